"""The one judge of tours. It shares no code with any method."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from numbers import Integral
from typing import Any

from .errors import InputError
from .instance import Instance
from .objective import Objective
from .partial import PartialInstance, Stage
from .timing.constraints import ONE_BUS, refusal
from .timing.schedule import schedule


@dataclass(frozen=True)
class TourCheck:
    """The verdict on a tour.

    Attributes
    ----------
    cost
        None unless the tour is feasible.
    violations
        A sentence for each rule that the tour breaks.
    detours
        For each rider in turn, the distance ridden less her direct leg: negative where that leg
        is not the shortest way, and None where it cannot be driven or the tour does not carry
        her all the way. Empty unless the tour is feasible.
    times
        The start of service at each of the tour's locations. Empty unless the tour is feasible,
        and None on a ``dialaride/1`` instance.
    """

    cost: float | None
    violations: tuple[str, ...] = ()
    detours: tuple[float | None, ...] = ()
    times: tuple[float, ...] | None = None

    @property
    def feasible(self) -> bool:
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        return {
            "feasible": self.feasible,
            "cost": self.cost,
            "violations": list(self.violations),
            "detours": list(self.detours),
            **({} if self.times is None else {"times": list(self.times)}),
        }


def check_tour(
    problem: Instance | PartialInstance,
    tour: Iterable[int],
    objective: Objective = Objective.PERSON,
) -> TourCheck:
    """Judge ``tour``, a list of locations, on the original distances."""
    part = PartialInstance.of(problem)
    instance, tour = part.instance, list(tour)
    if reason := refusal(instance.constraints, ONE_BUS, "the checker"):
        raise InputError(f"{instance.name}: {reason}")
    times: tuple[float, ...] | None = () if instance.is_extended else None
    violations = _visits(part, tour)
    if violations:
        return TourCheck(None, tuple(violations), times=times)

    tour = [int(location) for location in tour]
    legs = [float(instance.distances[u, v]) for u, v in pairwise(tour)]
    loads = _loads(part, tour)
    order, closed = _order(part, tour), _closed_legs(tour, legs)
    violations = [*order, *_seats(part, tour, loads), *closed]
    if times is not None and not order and not closed:
        times, late = schedule(instance, tour, [aboard for aboard, _ in loads])
        violations += late
    if violations:
        return TourCheck(None, tuple(violations), times=None if times is None else ())
    cost = math.fsum(leg * objective.weight(*load) for leg, load in zip(legs, loads, strict=True))
    return TourCheck(cost, (), _detours(instance, tour, legs), times)


def _visits(part: PartialInstance, tour: list[Any]) -> list[str]:
    m = part.instance.persons
    foreign = [
        f"{stop!r} is not a location: they run from 0 to {2 * m - 1}"
        for stop in tour
        if isinstance(stop, bool) or not isinstance(stop, Integral) or not 0 <= int(stop) < 2 * m
    ]
    if foreign:
        return foreign
    due, visits = {0, m, *part.stops()}, Counter(tour)
    found = [f"location {stop} is never visited" for stop in sorted(due - set(visits))]
    found += [f"location {stop} is not to be served" for stop in sorted(set(visits) - due)]
    found += [f"location {stop} is visited {n} times" for stop, n in visits.items() if n > 1]
    if tour and tour[0] != 0:
        found.append(f"the tour starts at {tour[0]}, not at the driver's start, 0")
    if tour and tour[-1] != m:
        found.append(f"the tour ends at {tour[-1]}, not at the driver's end, {m}")
    return found


def _loads(part: PartialInstance, tour: list[int]) -> list[tuple[int, int]]:
    """The persons aboard and waiting on each leg, the driver not counted."""
    boarding = part.instance.boarding.tolist()
    aboard, waiting = (
        sum(boarding[rider] for rider, stage in enumerate(part.initial, 1) if stage is wanted)
        for wanted in (Stage.TRAVEL, Stage.WAIT)
    )
    loads = [(aboard, waiting)]
    for stop in tour[1:-1]:
        aboard += boarding[stop]
        if boarding[stop] > 0:
            waiting -= boarding[stop]
        loads.append((aboard, waiting))
    return loads


def _order(part: PartialInstance, tour: list[int]) -> list[str]:
    m = part.instance.persons
    step = {location: index for index, location in enumerate(tour)}
    return [
        f"rider {rider} is dropped (at {rider + m}) before being picked up"
        for rider in range(1, m)
        if rider in step and step.get(rider + m, math.inf) < step[rider]
    ]


def _seats(part: PartialInstance, tour: list[int], loads: list[tuple[int, int]]) -> list[str]:
    seats = part.instance.seats
    return [
        f"{aboard + 1} persons are aboard after location {stop}, but the seats are {seats}"
        for stop, (aboard, _) in zip(tour, loads, strict=False)
        if seats is not None and aboard + 1 > seats
    ]


def _closed_legs(tour: list[int], legs: list[float]) -> list[str]:
    return [
        f"the leg from {u} to {v} cannot be driven"
        for (u, v), leg in zip(pairwise(tour), legs, strict=True)
        if math.isinf(leg)
    ]


def _detours(instance: Instance, tour: list[int], legs: list[float]) -> tuple[float | None, ...]:
    m = instance.persons
    step = {location: index for index, location in enumerate(tour)}

    def detour(rider: int) -> float | None:
        direct = float(instance.distances[rider, rider + m])
        if rider not in step or rider + m not in step or math.isinf(direct):
            return None
        return math.fsum(legs[step[rider] : step[rider + m]]) - direct

    return tuple(detour(rider) for rider in range(1, m))
