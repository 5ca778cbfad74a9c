"""OpenStreetMap's elements, as every reader hands them on."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple, Protocol

import numpy as np

from ...arrays import Floats, Ints
from .conditions import Tags

PER_DEGREE = 10**7
"""Coordinates are whole numbers of this fraction of a degree, as in osmium."""

Location = tuple[int, int]
NOWHERE: Location = (2**31 - 1, 2**31 - 1)
"""Osmium's location for a missing node, far beyond 180 degrees."""


class WayNode(NamedTuple):
    ref: int
    x: int
    y: int


class Member(NamedTuple):
    """``type`` is n, w or r."""

    type: str
    ref: int
    role: str


class Node(NamedTuple):
    id: int
    tags: Tags
    location: Location


class Way(NamedTuple):
    """``nodes`` last only until the next element is read. ``centre`` is Overpass's."""

    id: int
    tags: Tags
    nodes: Iterable[WayNode]
    centre: Location = NOWHERE


class Relation(NamedTuple):
    """``members`` last only until the next element is read."""

    id: int
    tags: Tags
    members: Iterable[Member]
    centre: Location = NOWHERE


class Extract(Protocol):
    """A map in which each element comes once, and none is deleted."""

    def nodes(self, keys: Collection[str]) -> Iterator[Node]:
        """The nodes that have one of ``keys``. They must be read before the ways."""

    def ways_and_relations(self, keys: Collection[str]) -> Iterator[Way | Relation]:
        """Those that have one of ``keys``."""

    def shapes(self, ways: Collection[int]) -> dict[int, list[WayNode]]:
        """The nodes of those of ``ways`` that the map holds, whatever their tags."""


def degrees(locations: Ints) -> Floats:
    """The longitudes and latitudes of those ``locations`` that are known."""
    points = np.reshape(locations, (-1, 2)) / PER_DEGREE
    return points[(np.abs(points) <= (180, 90)).all(axis=1)]


def points_of(nodes: Iterable[WayNode]) -> Floats:
    return degrees(np.array([(node.x, node.y) for node in nodes], np.int64))
