"""The classifier's answer: is the best unidirectional tour optimal?"""

from dataclasses import asdict, dataclass
from typing import Any

from .objective import Objective
from .wording import number


@dataclass(frozen=True)
class VillageBound:
    """One village's share of T* (``psi``), and a lower bound on its share of any tour (``phi``).

    ``phi`` is None where it was not computed.
    """

    psi: float | None
    phi: float | None


@dataclass(frozen=True)
class Classification:
    """Whether T*, the best unidirectional tour, is proved optimal.

    Attributes
    ----------
    certified
        True is a proof. False proves nothing, and ``reason`` names the cause.
    villages
        The one-village bounds, in line order; empty where the classifier declined outright.
    blocks
        The first and last village of each block whose joint bound was needed.
    cost, tour
        T* and its cost, if there is one.
    exact, unidirectional
        Whether a search was asked to decide the question, and its answer: None at a limit.
    doubts
        If not certified, the first and last village of each stretch whose order is in doubt.
    """

    instance: str
    objective: Objective
    certified: bool
    reason: str | None = None
    villages: tuple[VillageBound, ...] = ()
    blocks: tuple[tuple[int, int], ...] = ()
    cost: float | None = None
    tour: tuple[int, ...] | None = None
    seconds: float | None = None
    exact: bool = False
    unidirectional: bool | None = None
    doubts: tuple[tuple[int, int], ...] = ()

    @property
    def verdict(self) -> str:
        best = "the best unidirectional tour"
        if self.cost is not None:
            best += f" ({self.objective} cost {number(self.cost)})"
        verdict = f"certified: {best} is optimal" if self.certified else "not certified"
        if self.reason:
            verdict += f"{';' if self.certified else ':'} {self.reason}"
        if self.certified or not self.exact:
            return verdict
        if self.unidirectional is None:
            return f"{verdict}; the search did not decide"
        if self.cost is None and not self.unidirectional:
            return f"{verdict}; no unidirectional tour is optimal"
        return f"{verdict}; by search, {best} is {'' if self.unidirectional else 'not '}optimal"

    def __str__(self) -> str:
        return f"{self.instance}: {self.verdict}"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """What a notebook shows."""
        printer.text(str(self))

    def to_dict(self) -> dict[str, Any]:
        """The classification as ``--json`` prints it."""
        fields = {
            "instance": self.instance,
            "objective": str(self.objective),
            "certified": self.certified,
            "reason": self.reason,
            "villages": [asdict(village) for village in self.villages],
            "blocks": [list(block) for block in self.blocks],
            "doubts": [list(doubt) for doubt in self.doubts],
            "cost": self.cost,
            "tour": None if self.tour is None else list(self.tour),
            "seconds": self.seconds,
        }
        if self.exact:
            fields["unidirectional"] = self.unidirectional
        return fields
