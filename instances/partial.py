"""Partial instances (section 3.1): take the riders from given stages to given later ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from .arrays import as_list
from .errors import InputError
from .instance import Instance
from .timing.constraints import refusal


class Stage(IntEnum):
    """How far a rider has come: the number of her stops that are done."""

    WAIT = 0
    TRAVEL = 1
    FINISH = 2


@dataclass(frozen=True, eq=False)
class PartialInstance:
    """An instance of which only the stops between ``initial`` and ``final`` are to be served.

    Both give a stage for each rider, as a `Stage` or as "wait", "travel" or "finish". A tour
    still runs from location 0 to m, and its last leg is weighted by those still aboard.
    """

    instance: Instance
    initial: Sequence[Stage]
    final: Sequence[Stage]

    def __post_init__(self) -> None:
        if not isinstance(self.instance, Instance):
            raise InputError(f"instance must be an Instance, not {type(self.instance).__name__}")
        if reason := refusal(self.instance.constraints, (), "a partial instance"):
            raise InputError(f"{self.instance.name}: {reason}")
        for name in ("initial", "final"):
            stages = _read_stages(getattr(self, name), name, self.instance.riders)
            object.__setattr__(self, name, stages)
        for rider, (first, last) in enumerate(zip(self.initial, self.final, strict=True), 1):
            if first > last:
                raise InputError(
                    f"rider {rider} cannot go back from {first.name.lower()} to {last.name.lower()}"
                )

    @classmethod
    def of(cls, problem: "Instance | PartialInstance") -> "PartialInstance":
        """``problem`` itself, or the partial instance that serves all of its riders."""
        if isinstance(problem, PartialInstance):
            return problem
        # Not validated: with no rider under way, every constraint keeps its meaning.
        part, riders = object.__new__(cls), problem.riders
        stages = {"initial": (Stage.WAIT,) * riders, "final": (Stage.FINISH,) * riders}
        vars(part).update(instance=problem, **stages)
        return part

    def stops(self) -> list[int]:
        """The locations that a tour must visit between 0 and m."""
        m = self.instance.persons
        return [
            rider + stage * m
            for rider, (first, last) in enumerate(zip(self.initial, self.final, strict=True), 1)
            for stage in range(first, last)
        ]


def whole(problem: Instance | PartialInstance) -> Instance:
    """The instance that ``problem`` is, or is a part of."""
    return problem.instance if isinstance(problem, PartialInstance) else problem


def _read_stages(values: Any, place: str, riders: int) -> tuple[Stage, ...]:
    values = as_list(values, place)
    if len(values) != riders:
        raise InputError(f"{place} has {len(values)} stages, but there are {riders} riders")
    try:
        return tuple(Stage[v.upper()] if isinstance(v, str) else Stage(v) for v in values)
    except (KeyError, ValueError) as error:
        raise InputError(f"{place}: a stage is wait, travel or finish ({error})") from None
