"""Reading an OpenStreetMap extract: the roads a bus may use, and the places along them."""

import os
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import osmium

from ..arrays import Floats, Ints
from ..errors import InputError
from ..globe import metres
from ..measure import Measure
from . import rules as road_rules
from .network import Network

_PER_DEGREE = 10**7  # Osmium's fixed point; a missing node lies far beyond 180 degrees.
_OTHER_NAMES = ("name:", "alt_name", "official_name", "short_name", "loc_name")
_BUILT_UP = {"residential", "living_street"}


@dataclass(frozen=True, eq=False)
class Place:
    """A node with a ``place`` tag, which is its ``kind``."""

    id: int
    name: str
    other_names: tuple[str, ...]
    kind: str
    point: Floats


@dataclass(frozen=True, eq=False)
class RoadMap:
    """``built_up`` holds points of residential streets and land."""

    network: Network
    places: list[Place]
    built_up: Floats

    def covers(self, point: Floats) -> bool:
        """Whether ``point`` lies among the roads, give or take a kilometre or so."""
        low, high = self._corners
        return bool(((low - 0.01 <= point) & (point <= high + 0.01)).all())

    @cached_property
    def _corners(self) -> tuple[Floats, Floats]:
        return self.network.points.min(axis=0), self.network.points.max(axis=0)


def read_map(path: str | os.PathLike[str], measure: Measure = Measure.DISTANCE) -> RoadMap:
    """Read OSM XML, plain or compressed, or PBF, whatever the file is called."""
    collector = _Collector()
    try:
        # An absolute path, because osmium would fetch a name that looks like an address.
        collector.read(osmium.io.File(os.path.abspath(path), _format(Path(path))))
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from None
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"{path}: not a whole OpenStreetMap extract (.osm, .osm.gz or .osm.pbf): {error}"
        ) from None
    network = collector.network(measure)
    if not len(network.ends):
        raise InputError(f"{path}: the map holds no road that a bus may use")
    return RoadMap(network, collector.places, collector.built_up())


def _format(path: Path) -> str:
    if path.exists() and not path.is_file():
        raise OSError("it is not a regular file")
    with path.open("rb") as file:
        head = file.read(32)
    if b"OSMHeader" in head:
        return "pbf"
    return "osm.gz" if head[:2] == b"\x1f\x8b" else "osm.bz2" if head[:3] == b"BZh" else "osm"


class _Collector:
    """Keeps what is needed in flat arrays, since a region has millions of nodes."""

    def __init__(self) -> None:
        self.places: list[Place] = []
        self.barriers = array("q")
        self.nodes = array("q")  # For each node of each way in turn: id, x, y.
        self.ways = array("d")  # For each way: nodes, forward, backward, may stop, built up, speed.

    def read(self, file: Any) -> None:
        # Nodes first and ways in a second pass: Overpass may write them the other way round.
        locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        locations.ignore_errors()
        keyed = osmium.filter.KeyFilter
        for node in _objects(file, osmium.osm.NODE, locations, keyed("place", "barrier")):
            self._add_node(node)
        for way in _objects(file, osmium.osm.WAY, keyed("highway", "landuse"), locations):
            self._add_way(way)
        self._locate_drawn_nodes(file)

    def _add_node(self, node: Any) -> None:
        tags = dict(node.tags)
        if "barrier" in tags and road_rules.blocks(tags):
            self.barriers.append(node.id)
        if "place" in tags and "name" in tags and node.location.valid():
            others = ";".join(tags[key] for key in tags if key.startswith(_OTHER_NAMES))
            point = np.array([node.lon, node.lat])
            names = tuple(filter(None, others.split(";")))
            self.places.append(Place(node.id, tags["name"], names, tags["place"], point))

    def _add_way(self, way: Any) -> None:
        tags = dict(way.tags)
        forward, backward = road_rules.directions(tags)
        built_up = tags.get("landuse") == "residential" or tags.get("highway") in _BUILT_UP
        if forward or backward:
            stop, speed = road_rules.may_stop(tags), road_rules.speed(tags)
        elif built_up:
            stop, speed = False, 1.0
        else:
            return
        self.ways.extend((len(way.nodes), forward, backward, stop, built_up, speed))
        for node in way.nodes:
            self.nodes.extend((node.ref, node.x, node.y))

    def _locate_drawn_nodes(self, file: Any) -> None:
        """Editors give new nodes negative ids, which osmium's index does not hold."""
        nodes = self._node_table()
        drawn = np.flatnonzero(nodes[:, 0] < 0)
        if len(drawn):
            found = {
                node.id: (node.location.x, node.location.y)
                for node in _objects(file, osmium.osm.NODE)
                if node.id < 0
            }
            for row in drawn:
                nodes[row, 1:] = found.get(nodes[row, 0], nodes[row, 1:])

    def _node_table(self) -> Ints:
        return np.frombuffer(self.nodes, np.int64).reshape(-1, 3)

    def _flattened(self) -> tuple[Floats, Ints, Floats, Any]:
        """The table of ways and, for each node of each: its way, its point, and whether known."""
        ways = np.frombuffer(self.ways).reshape(-1, 6)
        way_of = np.repeat(np.arange(len(ways)), ways[:, 0].astype(np.int64))
        points = self._node_table()[:, 1:] / _PER_DEGREE
        return ways, way_of, points, (np.abs(points) <= (180, 90)).all(axis=1)

    def built_up(self) -> Floats:
        ways, way_of, points, known = self._flattened()
        return points[known & (ways[way_of, 4] > 0)]

    def network(self, measure: Measure) -> Network:
        ways, way_of, points, known = self._flattened()
        known &= (ways[way_of, 1] + ways[way_of, 2]) > 0
        first = np.flatnonzero((way_of[:-1] == way_of[1:]) & known[:-1] & known[1:])
        rows, way = np.column_stack([first, first + 1]), way_of[first]

        cost = metres(points[first], points[first + 1])
        if measure is Measure.TIME:
            cost /= ways[way, 5]
        costs = np.where(ways[way, 1:3] > 0, _whole(cost, way)[:, None], np.inf)

        # Each segment gets its own copy of a barrier: a bus can reach it, but not pass.
        ids = self._node_table()[rows.ravel(), 0]
        barred = np.flatnonzero(np.isin(ids, self.barriers))
        ids[barred] = ids.max(initial=0) + 1 + np.arange(len(barred))
        _, once, ends = np.unique(ids, return_index=True, return_inverse=True)
        return Network(points[rows.ravel()[once]], ends.reshape(-1, 2), costs, ways[way, 3] > 0)


def _objects(file: Any, kind: Any, *handlers: Any) -> Iterator[Any]:
    with osmium.io.Reader(file, kind) as reader:
        objects: Iterator[Any] = osmium.OsmFileIterator(reader, *handlers)
        yield from (found for found in objects if found.visible)


def _whole(cost: Floats, way: Ints) -> Floats:
    """Round the running total along each way, so that rounding errors do not add up on it.

    With whole segments every distance is whole, and still the exact length of a shortest path.
    """
    total = np.concatenate([[0.0], np.cumsum(cost)])
    before = total[np.searchsorted(way, way)]
    return np.rint(total[1:] - before) - np.rint(total[:-1] - before)
