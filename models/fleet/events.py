"""The event graphs of a fleet, one for each kind of bus."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache

from ...instances import Constraint, Instance, Task
from ..budget import NoTourError, TooLargeError
from ..timed.events import MAX_ARCS, Event, EventGraph, Moves, bits, event_graph, too_many_arcs
from .kinds import Kind, open_for
from .narrowing import FleetDay

# Trails multiply where the limits are loose, and then cost more than their stronger bound saves.
# So they get so many moves for each plain one, and so many for all kinds together.
_TRAIL_MOVES_PER_MOVE, _MOST_TRAIL_MOVES = 5, 60_000


def fleet_graphs(instance: Instance, day: FleetDay, task: Task | None) -> dict[int, EventGraph]:
    """The events of each kind that can serve anyone, within its seats and its shift."""
    graphs = {}
    for k, kind in enumerate(day.kinds):
        with suppress(NoTourError):
            graphs[k] = _graph(instance, day, kind, task)
        if sum(len(graph.tails) for graph in graphs.values()) > MAX_ARCS:
            raise too_many_arcs(MAX_ARCS)
    return graphs


def _graph(instance: Instance, day: FleetDay, kind: Kind, task: Task | None) -> EventGraph:
    moves = _FleetMoves(instance, day, kind)
    plain = event_graph(instance, day, task, moves)
    most = min(_TRAIL_MOVES_PER_MOVE * moves.made, _MOST_TRAIL_MOVES // len(day.kinds))
    if Constraint.MAX_RIDE in instance.constraints and moves.made < most:
        with suppress(TooLargeError):
            return event_graph(instance, day, task, _TrailMoves(instance, day, kind, most))
    return plain


class _FleetMoves(Moves):
    """Nobody need be aboard, as another bus may carry her. Those who are must fit the leg."""

    def __init__(self, instance: Instance, day: FleetDay, kind: Kind) -> None:
        super().__init__(instance, replace(day, ticks=open_for([kind], day.ticks)))
        self._capacity, self._must_ride = kind.capacity, [0] * len(self.opens)
        self._may_be_on = cache(lambda u: bits(day.aboard_from(u)))
        self.made = 0

    def after(self, event: Event, time: float, aboard: int) -> Iterator[tuple[Event, float]]:
        allowed = self._may_be_on(event[0])
        for after, arrival in super().after(event, time, aboard):
            if not event[1] & ~allowed[after[0]]:
                self.made += 1
                yield after, arrival


class _TrailMoves(_FleetMoves):
    """An event also knows its trail: the stops since the first pickup of those who are aboard.

    So it knows how long each has ridden. In place of the riders' bits it has the trail's number.
    """

    def __init__(self, instance: Instance, day: FleetDay, kind: Kind, most: int) -> None:
        super().__init__(instance, day, kind)
        self._trails: list[tuple[tuple[int, ...], int]] = [((), 0)]
        self._numbers: dict[tuple[int, ...], int] = {(): 0}
        self._longest, self._to_drop = (
            day.ticks.longest.tolist(),
            day.shortest[:, self._m :].tolist(),
        )
        self._moves_left = most

    def after(self, event: Event, time: float, aboard: int) -> Iterator[tuple[Event, float]]:
        trail, before = self._trails[event[1]]
        for (v, riders), arrival in super().after((event[0], before), time, aboard):
            if v not in trail and self._rides_in_time(trail, before, v, arrival):
                self._moves_left -= 1
                yield (v, self._number((*trail, v), riders)), arrival
        if self._moves_left < 0:
            raise TooLargeError

    def _rides_in_time(self, trail: tuple[int, ...], riders: int, v: int, arrival: float) -> bool:
        """A ride lasts at least its legs, and at least from its latest pickup to ``arrival``."""
        ridden, latest, head = 0.0, self.closes[v], v
        for u in reversed(trail):
            leg, head = self.legs[u][head], u
            ridden, latest = ridden + leg, min(latest - leg, self.closes[u])
            if (
                riders >> u & 1
                and max(ridden, arrival - latest) + self._to_drop[v][u] > self._longest[u]
            ):
                return False
        return True

    def _number(self, stops: tuple[int, ...], riders: int) -> int:
        trail = stops[next((i for i, u in enumerate(stops) if riders >> u & 1), len(stops)) :]
        if trail not in self._numbers:
            self._numbers[trail] = len(self._trails)
            self._trails.append((trail, riders))
        return self._numbers[trail]
