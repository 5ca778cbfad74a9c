"""Metres from degrees. A point is a longitude and a latitude, in that order."""

import math
from dataclasses import dataclass

import numpy as np

from .arrays import Floats

_RADIUS = 6_371_009.0  # The earth's mean radius.
_DEGREE = math.radians(_RADIUS)


@dataclass(frozen=True, eq=False)
class Position:
    """A point that the user asked for, and what a message calls it."""

    place: str
    point: Floats


def metres(start: Floats, end: Floats) -> Floats:
    """The great-circle distance between points, by the haversine."""
    start, end = np.radians(start), np.radians(end)
    east, north = (np.sin((end - start) / 2) ** 2).T
    haversine = north + np.cos(start.T[1]) * np.cos(end.T[1]) * east
    return 2 * _RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


@dataclass(frozen=True, eq=False)
class Plane:
    """A flat map in metres east and north of ``origin``, true to scale near it."""

    origin: Floats

    @property
    def scale(self) -> Floats:
        """The metres in a degree of longitude and of latitude."""
        return np.array([_DEGREE * math.cos(math.radians(self.origin[1])), _DEGREE])

    def flat(self, points: Floats) -> Floats:
        return (points - self.origin) * self.scale

    def degrees(self, points: Floats) -> Floats:
        return points / self.scale + self.origin


def spoken(point: Floats) -> str:
    """A point as people write it: latitude first."""
    return f"{point[1]:.5f}, {point[0]:.5f}"
