"""A tour as the list of stops that a driver follows."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, astuple, dataclass, fields
from enum import StrEnum
from itertools import accumulate, pairwise
from typing import Any

from .checker import TourCheck, check_tour
from .errors import InputError
from .files import Source, as_instance
from .formats.spreadsheet import write_csv
from .instance import Instance


class Action(StrEnum):
    START = "start"
    PICK_UP = "pick up"
    DROP_OFF = "drop off"
    END = "end"


@dataclass(frozen=True)
class Stop:
    """One line of an itinerary. A field with nothing to say is None.

    Attributes
    ----------
    step
        Counted from 0, the driver's start. Drawings number their stops alike.
    rider, village
        The name, or else the number: riders count from 1 and villages from 0.
    aboard
        The persons aboard on leaving, the driver included.
    distance
        Driven so far, in the instance's unit.
    detour
        At a drop-off, the distance that the rider rode less her direct leg.
    """

    step: int
    location: int
    action: Action
    rider: str | None
    village: str | None
    aboard: int
    distance: float
    detour: float | None
    longitude: float | None
    latitude: float | None

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"action": str(self.action)}


def itinerary(instance: Source, tour: Iterable[int]) -> list[Stop]:
    """The stops of ``tour``, which must pass the checker."""
    instance, tour = as_instance(instance), as_tour(tour)
    checked = check_tour(instance, tour)
    if not checked.feasible:
        raise InputError(refusal(instance, checked))
    legs = (float(instance.distances[u, v]) for u, v in pairwise(tour))
    stops: list[Stop] = []
    aboard = 0
    for location, distance in zip(map(int, tour), accumulate(legs, initial=0.0), strict=True):
        action, rider = action_at(instance, location), location % instance.persons
        aboard += int(instance.boarding[location]) or (-1 if location else 1)
        stop = Stop(
            len(stops),
            location,
            action,
            rider_at(instance, location),
            village_at(instance, location),
            aboard,
            distance,
            checked.detours[rider - 1] if action is Action.DROP_OFF else None,
            *_position(instance, location),
        )
        stops.append(stop)
    return stops


def as_tour(tour: Iterable[int]) -> list[int]:
    """The entries of what a user gave as a tour. The checker judges them."""
    if not isinstance(tour, str | bytes):
        with suppress(TypeError):
            return list(tour)
    raise InputError(f"a tour is a list of locations such as [0, 1, 3, 2], not {tour!r:.40}")


def write_itinerary(instance: Instance, tour: Iterable[int], path: str | os.PathLike[str]) -> None:
    """Write the itinerary as CSV, with a column for each field of `Stop`."""
    rows = [astuple(stop) for stop in itinerary(instance, tour)]
    write_csv(path, [field.name for field in fields(Stop)], rows)


def refusal(instance: Instance, checked: TourCheck) -> str:
    return f"{instance.name}: the tour fails the check: {'; '.join(checked.violations[:3])}"


def action_at(instance: Instance, location: int) -> Action:
    if location % instance.persons == 0:
        return Action.END if location else Action.START
    return Action.PICK_UP if location < instance.persons else Action.DROP_OFF


def rider_at(instance: Instance, location: int) -> str | None:
    rider, names = location % instance.persons, instance.rider_names
    if rider == 0:
        return None
    return names[rider - 1] if names else str(rider)


def village_at(instance: Instance, location: int) -> str | None:
    clusters = instance.clusters
    return None if clusters is None else village_name(instance, int(clusters.of[location]))


def village_name(instance: Instance, village: int) -> str:
    return instance.village_names[village] if instance.village_names else str(village)


def _position(instance: Instance, location: int) -> tuple[float | None, float | None]:
    if instance.geography is None:
        return None, None
    longitude, latitude = instance.geography.points[location].tolist()
    return longitude, latitude
