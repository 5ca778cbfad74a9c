"""The villages of a line (the thesis's clusters, section 4.1)."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Ints, frozen, lengths, numbers, refuse_where
from .errors import InputError

MAX_VILLAGES = 10_000

_PORTAL_LISTS = ("to_access", "to_exit", "through", "gaps")


@dataclass(frozen=True, eq=False)
class Clusters:
    """Which village each location lies in and, optionally, the distances along the line.

    Parameters
    ----------
    of
        Each location's village, counted from 0 along the line.
    to_access, to_exit
        Each location's distance to its village's two portals.
    through
        Each village's distance from access to exit.
    gaps
        The distance from each exit to the next village's access.
    """

    of: Ints
    to_access: Floats | None = None
    to_exit: Floats | None = None
    through: Floats | None = None
    gaps: Floats | None = None

    def __post_init__(self) -> None:
        of = numbers(self.of, "clusters.of")
        bad = (of < 0) | (of >= MAX_VILLAGES) | (of != np.floor(of))
        refuse_where(bad, of, "clusters.of", f"not a village from 0 to {MAX_VILLAGES - 1}")
        if not len(of):
            raise InputError("clusters.of is empty, but it must give each location's village")
        object.__setattr__(self, "of", frozen(of.astype(np.int64)))

        missing = [name for name in _PORTAL_LISTS if getattr(self, name) is None]
        if len(missing) == len(_PORTAL_LISTS):
            return
        if missing:
            raise InputError(
                f"clusters lacks {', '.join(missing)}: "
                "to_access, to_exit, through and gaps come together or not at all"
            )
        self._read_list("to_access", len(of), "location in clusters.of")
        self._read_list("to_exit", len(of), "location in clusters.of")
        self._read_list("through", self.count, "village")
        self._read_list("gaps", self.count - 1, "pair of neighbouring villages")

    def _read_list(self, name: str, size: int, each: str) -> None:
        values = lengths(getattr(self, name), f"clusters.{name}")
        if len(values) != size:
            raise InputError(
                f"clusters.{name} has {len(values)} entries, but needs {size}: one for each {each}"
            )
        object.__setattr__(self, name, values)

    @property
    def count(self) -> int:
        """The number of villages, empty ones included."""
        return int(self.of.max()) + 1

    @property
    def has_portals(self) -> bool:
        return self.gaps is not None

    def portals(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Return ``to_access``, ``to_exit``, ``through`` and ``gaps``, which must be there."""
        to_access, to_exit, through, gaps = self.to_access, self.to_exit, self.through, self.gaps
        if to_access is None or to_exit is None or through is None or gaps is None:
            raise InputError("the villages have no portal distances")
        return to_access, to_exit, through, gaps

    def line_distances(self) -> Floats:
        """The distance along the line between any two locations; NaN within one village."""
        to_access, to_exit, through, gaps = self.portals()
        access = np.concatenate([[0.0], np.cumsum(through[:-1] + gaps)])
        leaving = to_exit - (access + through)[self.of]
        arriving = to_access + access[self.of]
        rightward = leaving[:, None] + arriving[None, :]
        distances = np.maximum(np.where(self.of[:, None] < self.of, rightward, rightward.T), 0.0)
        distances[self.of[:, None] == self.of] = np.nan
        return distances
