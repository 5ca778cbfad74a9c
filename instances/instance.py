"""The Dial-a-Ride instance (section 3.1)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .arrays import Floats, as_list, frozen, lengths, numbers, refuse_where, whole_number
from .clusters import Clusters
from .errors import InputError
from .geography import Geography
from .names import text, texts

MAX_RIDERS = 2_000

RELATIVE_TOLERANCE = 1e-7
"""How far above the optimum an ``optimal`` tour may be, on fractional distances."""


@dataclass(frozen=True, eq=False)
class Instance:
    """One vehicle and its riders, validated when built.

    With m persons, location 0 is the driver's start and m his end; rider r (1 to m − 1) is picked
    up at r and dropped at r + m.

    Parameters
    ----------
    distances
        The square matrix of legs, from row to column. None or infinity marks a leg that cannot
        be driven, and is held as infinity. The diagonal is never driven, and is held as 0.
    seats
        The most persons aboard, the driver included; None for no limit.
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

    def __post_init__(self) -> None:
        object.__setattr__(self, "distances", _read_matrix(self.distances))
        size = len(self.distances)
        if not isinstance(self.name, str):
            raise InputError(f"name must be text, not {self.name!r:.40}")
        if self.seats is not None:
            seats = whole_number(self.seats, "seats (which count the driver)", 1)
            object.__setattr__(self, "seats", seats)
        if self.coordinates is not None:
            object.__setattr__(self, "coordinates", _read_coordinates(self.coordinates, size))
        if self.clusters is not None:
            _check_clusters(self.clusters, size)
        self._read_names()
        if self.geography is not None:
            self._check_geography(self.geography)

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

    def _check_geography(self, geography: Geography) -> None:
        if not isinstance(geography, Geography):
            raise InputError(f"geography must be a Geography, not {type(geography).__name__}")
        if self.coordinates is None:
            points = _read_coordinates(geography.points, len(self.distances))
            object.__setattr__(self, "coordinates", points)
        elif not np.array_equal(self.coordinates, geography.points):
            raise InputError("coordinates must be the points of the geography")
        villages = 0 if self.clusters is None else self.clusters.count
        for name in ("outlines", "portals"):
            if (count := len(getattr(geography, name))) not in (0, villages):
                raise InputError(
                    f"geography.{name} has {count} entries, but there are {villages} villages"
                )

    @property
    def persons(self) -> int:
        """m: the riders and the driver. It is also the location at which every tour ends."""
        return len(self.distances) // 2

    @property
    def riders(self) -> int:
        return self.persons - 1

    @property
    def capacity(self) -> int:
        """The most persons that can be aboard: the seats, or everyone."""
        return self.persons if self.seats is None else min(self.seats, self.persons)

    @cached_property
    def is_integral(self) -> bool:
        """Whether all distances, and so all costs, are whole numbers."""
        return bool((self.distances == np.floor(self.distances)).all())

    def tolerance(self, cost: float) -> float:
        """The largest difference from ``cost`` that still counts as the same cost."""
        return 0.0 if self.is_integral else RELATIVE_TOLERANCE * abs(cost)

    def with_seats(self, seats: int | None) -> "Instance":
        """This instance with ``seats`` in place of its own; None keeps its own."""
        return self if seats is None else replace(self, seats=seats)


def refuse_too_many(riders: int) -> None:
    """Raise if ``riders`` is past the limit. Call it before building a matrix of that size."""
    if riders > MAX_RIDERS:
        raise InputError(f"{riders:,} riders are past the limit of {MAX_RIDERS:,}")


def _read_matrix(rows: Any) -> Floats:
    rows = as_list(rows, "distances")
    size = len(rows)
    refuse_too_many(size // 2 - 1)
    matrix = np.empty((size, size))
    for index, row in enumerate(rows):
        values = lengths(row, f"distances[{index}]", undrivable=True)
        if len(values) != size:
            raise InputError(
                f"distances[{index}] has {len(values)} entries, but the matrix has {size} rows: "
                "it must be square"
            )
        matrix[index] = values
    if size == 0 or size % 2:
        raise InputError(
            f"distances has {size} rows, but needs an even number: "
            "two for the driver and two for each rider"
        )
    np.fill_diagonal(matrix, 0.0)

    # No tour has more than size legs of weight size / 2, and doubles count exactly up to 2^53.
    longest = 2**53 // (size * size // 2)
    too_long = np.isfinite(matrix) & (matrix > longest)
    row = int(too_long.any(axis=1).argmax())
    cause = (
        f"past the limit of {longest:.3g} up to which costs add up exactly; "
        "use a larger unit, or null for a leg that cannot be driven"
    )
    refuse_where(too_long[row], matrix[row], f"distances[{row}]", cause)
    return frozen(matrix)


def _read_coordinates(rows: Any, size: int) -> Floats:
    rows = as_list(rows, "coordinates")
    if len(rows) != size:
        raise InputError(f"coordinates has {len(rows)} entries, but there are {size} locations")
    points = [numbers(row, f"coordinates[{index}]") for index, row in enumerate(rows)]
    for index, point in enumerate(points):
        if len(point) != 2 or not np.isfinite(point).all():
            raise InputError(f"coordinates[{index}] must be two finite numbers, x and y")
    return frozen(np.array(points))


def _check_clusters(clusters: Clusters, size: int) -> None:
    if not isinstance(clusters, Clusters):
        raise InputError(f"clusters must be a Clusters object, not {type(clusters).__name__}")
    of, end = clusters.of, size // 2
    if len(of) != size:
        raise InputError(f"clusters.of has {len(of)} entries, but there are {size} locations")
    if of[0] != 0:
        raise InputError(f"clusters.of[0] is {of[0]}, but the driver must start in village 0")
    if of[end] != clusters.count - 1:
        raise InputError(
            f"clusters.of[{end}] is {of[end]}, but the driver must end in the last village, "
            f"{clusters.count - 1}"
        )
