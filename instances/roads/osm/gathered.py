"""A map held in memory, so that repeats can be merged and deleted elements left out."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

from .elements import NOWHERE, Location, Member, Node, Relation, Way, WayNode

_UNNAMED = 2**61  # Above every real id; from here on, nodes are numbered that come without one.


@dataclass(slots=True)
class Record:
    """What one mention of an element says. Version 0 is none; ``location`` may be a centre."""

    version: int = 0
    deleted: bool = False
    tags: dict[str, str] | None = None
    location: Location = NOWHERE
    refs: list[int] | None = None
    shape: list[Location] | None = None
    members: list[Member] | None = None

    def complete(self, other: "Record") -> None:
        """Take from another mention of the same version what this one lacks."""
        self.version = self.version or other.version
        self.deleted |= other.deleted
        self.location = other.location if self.location == NOWHERE else self.location
        self.tags = self.tags or other.tags
        self.refs = self.refs or other.refs
        self.members = self.members or other.members
        if not self.shape or (other.shape and NOWHERE in self.shape and NOWHERE not in other.shape):
            self.shape = other.shape


class Gathered:
    """An `Extract` of everything that was added."""

    def __init__(self) -> None:
        self._records: dict[str, dict[int, Record]] = {"n": {}, "w": {}, "r": {}}

    def add(self, kind: str, number: int, record: Record) -> None:
        """Of two versions the later stands."""
        known = self._records[kind].setdefault(number, record)
        if 0 < known.version < record.version:
            self._records[kind][number] = record
        elif known is not record and not 0 < record.version < known.version:
            known.complete(record)

    def nodes(self, keys: Collection[str]) -> Iterator[Node]:
        for number, record, tags in self._tagged("n", keys):
            yield Node(number, tags, self._locations.get(number, record.location))

    def ways_and_relations(self, keys: Collection[str]) -> Iterator[Way | Relation]:
        for number, record, tags in self._tagged("w", keys):
            yield Way(number, tags, self._nodes_of(record), record.location)
        for number, record, tags in self._tagged("r", keys):
            yield Relation(number, tags, record.members or (), record.location)

    def shapes(self, ways: Collection[int]) -> dict[int, list[WayNode]]:
        records = {number: self._records["w"].get(number) for number in ways}
        return {
            number: self._nodes_of(record)
            for number, record in records.items()
            if record and not record.deleted
        }

    def _tagged(self, kind: str, keys: Collection[str]) -> Iterator[tuple[int, Record, dict]]:
        wanted = set(keys)
        for number, record in self._records[kind].items():
            if record.tags and not record.deleted and not wanted.isdisjoint(record.tags):
                yield number, record, record.tags

    def _nodes_of(self, way: Record) -> list[WayNode]:
        if way.refs:
            return [WayNode(ref, *self._locations.get(ref, NOWHERE)) for ref in way.refs]
        # Geometry without the nodes' ids: ways meet where they share a location.
        ids = self._ids
        return [WayNode(ids.setdefault(at, _UNNAMED + len(ids)), *at) for at in way.shape or ()]

    @cached_property
    def _locations(self) -> dict[int, Location]:
        """From the ways' geometry, unless the node itself says otherwise."""
        locations: dict[int, Location] = {}
        for way in self._records["w"].values():
            if way.refs and way.shape and len(way.refs) == len(way.shape):
                pairs = zip(way.refs, way.shape, strict=True)
                locations.update(pair for pair in pairs if pair[1] != NOWHERE)
        for number, node in self._records["n"].items():
            if node.deleted or node.location != NOWHERE:
                locations[number] = NOWHERE if node.deleted else node.location
        return locations

    @cached_property
    def _ids(self) -> dict[Location, int]:
        return {location: number for number, location in self._locations.items()}
