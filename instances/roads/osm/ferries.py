"""Ferries, which are mapped as one way, or as a relation of several."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from ...globe import metres
from . import quantities
from .conditions import Tags
from .elements import Extract, Relation, Way, WayNode, points_of

USUAL_KMH = 10
"""The speed of a ferry whose duration is not known."""


class Crossing(NamedTuple):
    """``speed`` is in metres a second, or None if no duration is tagged."""

    way: Way
    speed: float | None


class Ferries:
    def __init__(self) -> None:
        self._tags: dict[int, Tags] = {}
        self._nodes: dict[int, list[WayNode]] = {}
        self._routes: list[tuple[Tags, list[int]]] = []

    def add(self, found: Way | Relation) -> None:
        if isinstance(found, Way):
            self._tags[found.id] = found.tags
            self._nodes[found.id] = [WayNode(node.ref, node.x, node.y) for node in found.nodes]
        else:
            sailed = [m for m in found.members if m.role in ("", "forward", "backward")]
            self._routes.append((found.tags, [m.ref for m in sailed if m.type == "w"]))

    @property
    def members(self) -> set[int]:
        return {way for _, ways in self._routes for way in ways}

    def crossings(self, extract: Extract, roads: Collection[int]) -> Iterator[Crossing]:
        """Each way, with its relation's tags where it has none. ``roads`` are members on land."""
        nodes = self._nodes | extract.shapes(self.members - self._nodes.keys() - set(roads))
        tags = dict(self._tags)
        speeds = {way: _speed(tags[way], [nodes[way]]) for way in tags}
        for shared, members in self._routes:
            ways = [way for way in members if way in nodes]
            whole = all(way in nodes or way in roads for way in members)
            speed = _speed(shared, [nodes[way] for way in ways]) if whole else None
            for way in ways:
                tags[way] = {**shared, "oneway": "no", **tags.get(way, {})}
                speeds[way] = speeds.get(way) or speed
        for way in tags:
            yield Crossing(Way(way, tags[way], nodes[way]), speeds[way])


def _speed(tags: Tags, ways: list[list[WayNode]]) -> float | None:
    seconds = quantities.duration(tags.get("duration", ""))
    length = sum(metres(line[:-1], line[1:]).sum() for line in map(points_of, ways))
    return float(length / seconds) if seconds and length else None
