"""The Dial-a-Ride instance (section 3.1)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from . import validation
from .arrays import Floats, Ints, frozen, has_whole_numbers, whole_number
from .clusters import Clusters
from .errors import InputError
from .geography import Geography
from .names import text, texts
from .timing import fields
from .timing.constraints import TIMES, Constraint
from .timing.fleet import Vehicle, read_vehicles
from .timing.view import Timing, filled_in
from .validation import MAX_RIDERS, refuse_too_many

__all__ = ["EXTENSIONS", "MAX_RIDERS", "RELATIVE_TOLERANCE", "Instance", "refuse_too_many"]

RELATIVE_TOLERANCE = 1e-7
"""How far above the optimum an ``optimal`` tour may be, on fractional distances."""

EXTENSIONS = (
    *("time_unit", "vehicles", "durations", "service", "windows"),
    *("party", "max_ride", "max_duration"),
)
"""The fields that ``dialaride/2`` adds."""


@dataclass(frozen=True, eq=False)
class Instance:
    """The riders and the bus or buses that serve them, validated when built.

    With m persons, location 0 is the driver's start and m his end; rider r (1 to m − 1) is picked
    up at r and dropped at r + m. A party counts as one person in this numbering.

    Parameters
    ----------
    distances
        The square matrix of legs, from row to column. None or infinity marks a leg that cannot
        be driven, and is held as infinity. The diagonal is never driven, and is held as 0.
    seats
        The most persons aboard, the driver included; None for no limit. Where ``vehicles`` lists
        one bus with seats of its own, these are they.
    name
        What results call this instance.
    coordinates
        An x and a y for each location, used only for drawing.
    clusters
        The villages, if the locations lie along a line.
    rider_names, village_names
        What output calls the riders, from rider 1 on, and the villages, in line order.
    unit
        What the distances are measured in, such as "m" or "s".
    geography
        The map behind the instance. With it, ``coordinates`` are longitudes and latitudes.
    durations
        Driving times, shaped like ``distances``, which serve as times without them. A leg
        without a duration cannot be driven, and its distance is held as infinity too.
    service, windows
        For each location, the time spent there, and the earliest and latest start of service.
    party
        For each rider, the persons who travel together.
    max_ride
        For each rider or for all, the longest time from the end of service at the pickup to its
        start at the drop-off.
    max_duration
        The longest time from the start of service at 0 to that at m.
    time_unit
        "s" or "min", if times count from midnight and print as clock times.
    vehicles
        A number of like buses, or for each its name, seats, shift and max_duration.

    The fields from ``durations`` on hold what was given. Methods read `timing`, `boarding`,
    `capacities` and `buses`, in which the defaults are filled in.
    """

    distances: Floats
    seats: int | None = None
    name: str = "instance"
    coordinates: Floats | None = None
    clusters: Clusters | None = None
    rider_names: tuple[str, ...] | None = None
    village_names: tuple[str, ...] | None = None
    unit: str | None = None
    geography: Geography | None = None
    durations: Floats | None = None
    service: Floats | None = None
    windows: Floats | None = None
    party: Ints | None = None
    max_ride: Floats | float | None = None
    max_duration: float | None = None
    time_unit: str | None = None
    vehicles: int | tuple[Vehicle, ...] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "distances", validation.read_matrix(self.distances))
        size = len(self.distances)
        if not isinstance(self.name, str):
            raise InputError(f"name must be text, not {self.name!r:.40}")
        if self.seats is not None:
            seats = whole_number(self.seats, "seats (which count the driver)", 1)
            object.__setattr__(self, "seats", seats)
        if self.coordinates is not None:
            object.__setattr__(
                self, "coordinates", validation.read_coordinates(self.coordinates, size)
            )
        if self.clusters is not None:
            validation.check_clusters(self.clusters, size)
        self._read_names()
        if self.geography is not None:
            points = validation.points_on_map(self.geography, self.coordinates, self.clusters, size)
            object.__setattr__(self, "coordinates", points)
        if self.is_extended:
            self._read_extensions()
        validation.refuse_inexact_sums(self.distances, self.headcount)

    def _read_extensions(self) -> None:
        size = len(self.distances)
        readers: dict[str, Callable[[Any], Any]] = {
            "durations": lambda rows: fields.read_durations(rows, size),
            "service": lambda values: fields.read_service(values, size),
            "windows": lambda rows: fields.read_windows(rows, size),
            "party": lambda values: fields.read_party(values, self.riders),
            "max_ride": lambda value: fields.read_max_ride(value, self.riders),
            "max_duration": lambda value: fields.read_limit(value, "max_duration"),
            "time_unit": fields.read_time_unit,
            "vehicles": read_vehicles,
        }
        for name, read in readers.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, read(value))
        # A method that knows only distances and seats must find these two constraints there.
        if self.durations is not None:
            distances = np.where(np.isinf(self.durations), np.inf, self.distances)
            object.__setattr__(self, "distances", frozen(distances))
        if len(self.buses) == 1:
            object.__setattr__(self, "seats", self.buses[0].seats)
        if self.durations is None and self.is_timed:
            fields.refuse_as_times(self.distances)

    def _read_names(self) -> None:
        if self.unit is not None:
            text(self.unit, "unit")
        if self.rider_names is not None:
            names = texts(self.rider_names, "rider_names", self.riders, "rider")
            object.__setattr__(self, "rider_names", names)
        if self.village_names is not None:
            if self.clusters is None:
                raise InputError("village_names needs clusters, to say where each location lies")
            names = texts(self.village_names, "village_names", self.clusters.count, "village")
            object.__setattr__(self, "village_names", names)

    @property
    def persons(self) -> int:
        """m: the riders and the driver. It is also the location at which every tour ends."""
        return len(self.distances) // 2

    @property
    def riders(self) -> int:
        return self.persons - 1

    @property
    def capacity(self) -> int:
        """The most persons that can be aboard: the seats of the largest bus, or everyone."""
        if self.vehicles is None:
            return min(self.seats or self.headcount, self.headcount)
        return max(self.capacities)

    @cached_property
    def capacities(self) -> tuple[int, ...]:
        """For each bus, the most persons that can be aboard, its driver included."""
        everyone = self.headcount
        return tuple(min(bus.seats or everyone, everyone) for bus in self.buses)

    @property
    def headcount(self) -> int:
        """Everyone in every party, and one driver. Without parties it is m."""
        return self.persons if self.party is None else 1 + int(self.party.sum())

    @cached_property
    def boarding(self) -> Ints:
        """By location, the persons who get on: negative at a drop-off, and 0 at 0 and m."""
        sizes = np.ones(self.riders, np.int64) if self.party is None else self.party
        return frozen(np.concatenate([[0], sizes, [0], -sizes]))

    @cached_property
    def buses(self) -> tuple[Vehicle, ...]:
        """Each bus, with the instance's seats and max_duration where it has none of its own."""
        given = self.vehicles or 1
        return tuple(
            replace(
                bus,
                seats=bus.seats or self.seats,
                max_duration=self.max_duration if bus.max_duration is None else bus.max_duration,
            )
            for bus in ((Vehicle(),) * given if isinstance(given, int) else given)
        )

    @cached_property
    def timing(self) -> Timing:
        """The times of the one bus. With several, those they share: see `Timing.for_bus`."""
        travel = self.distances
        if self.durations is not None:
            closed = np.isinf(self.distances)
            travel = np.where(closed, np.inf, self.durations) if closed.any() else self.durations
        limits = self.max_ride, self.max_duration
        shared = filled_in(travel, self.service, self.windows, *limits, self.buses)
        return shared.for_bus(self.buses[0]) if len(self.buses) == 1 else shared

    @property
    def is_extended(self) -> bool:
        """Whether it is a ``dialaride/2`` instance, whose results have routes."""
        return any(getattr(self, name) is not None for name in EXTENSIONS)

    @cached_property
    def constraints(self) -> tuple[Constraint, ...]:
        """Those that it really has: not parties of one, say, or windows without ends."""
        if not self.is_extended:
            return ()
        shifts = [bus.shift for bus in self.buses if bus.shift]
        windows = [*shifts, *(() if self.windows is None else self.windows.tolist())]
        present = {
            Constraint.WINDOWS: any(first > 0 or last < np.inf for first, last in windows),
            Constraint.MAX_RIDE: self.max_ride is not None and np.isfinite(self.max_ride).any(),
            Constraint.MAX_DURATION: any(bus.max_duration is not None for bus in self.buses),
            Constraint.PARTY: self.headcount > self.persons,
            Constraint.VEHICLES: len(self.buses) > 1,
        }
        return tuple(constraint for constraint in Constraint if present[constraint])

    @property
    def is_timed(self) -> bool:
        """Whether it has a window, a shift, or a limit on a ride or a tour."""
        return any(constraint in TIMES for constraint in self.constraints)

    @cached_property
    def is_integral(self) -> bool:
        """Whether all distances, and so all costs, are whole numbers."""
        return has_whole_numbers(self.distances)

    def tolerance(self, cost: float) -> float:
        """The largest difference from ``cost`` that still counts as the same cost."""
        return 0.0 if self.is_integral else RELATIVE_TOLERANCE * abs(cost)

    def with_seats(self, seats: int | None) -> "Instance":
        """This instance with ``seats`` in every bus; None keeps its own."""
        if seats is None:
            return self
        vehicles = self.vehicles
        if isinstance(vehicles, tuple):
            vehicles = tuple(replace(bus, seats=None) for bus in vehicles)
        return replace(self, seats=seats, vehicles=vehicles)
