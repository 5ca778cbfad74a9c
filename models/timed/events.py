"""The event graph: a node is a location with the riders who are aboard when the bus leaves it."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...instances import Instance, Task
from ..budget import NoTourError, TooLargeError, keep_building
from ..legs import Mask
from .narrowing import Narrowed

MAX_ARCS = 400_000

Event = tuple[int, int]
"""A location, and a bit for each rider aboard."""


@dataclass(frozen=True)
class EventGraph:
    """Each feasible tour is a path from the start's event to the end's.

    ``load`` is the persons aboard after each event, without the driver.
    """

    arcs: list[tuple[Event, Event]]
    load: dict[Event, int]


def event_graph(instance: Instance, day: Narrowed, task: Task | None = None) -> EventGraph:
    """The events that a bus can reach in time, and from which it can reach the end in time."""
    moves, start, end = _Moves(instance, day), (0, 0), (instance.persons, 0)
    earliest, load = {start: moves.opens[0]}, {start: 0}
    sources: dict[Event, list[tuple[Event, float]]] = {start: []}
    queue, count = [(earliest[start], start)], 0
    while queue:
        time, event = heapq.heappop(queue)
        if time > earliest[event]:
            continue
        keep_building(task)
        for after, arrival in moves.after(event, time, load[event]):
            sources.setdefault(after, []).append((event, time))
            count += 1
            if arrival < earliest.get(after, math.inf):
                earliest[after], load[after] = arrival, load[event] + moves.boarding[after[0]]
                heapq.heappush(queue, (arrival, after))
        if count > MAX_ARCS:
            raise TooLargeError(
                f"its event graph is past the limit of {MAX_ARCS:,} arcs: "
                "too many sets of riders can be aboard together"
            )
    if end not in earliest:
        raise NoTourError
    return EventGraph(list(_arcs_in_time(moves, sources, end)), load)


def _arcs_in_time(
    moves: "_Moves", sources: dict[Event, list[tuple[Event, float]]], end: Event
) -> Iterator[tuple[Event, Event]]:
    """Search back from the end for each event's latest time, and keep the arcs that meet it."""
    latest = {end: moves.closes[end[0]]}
    queue = [(-latest[end], end)]
    while queue:
        negated, event = heapq.heappop(queue)
        if -negated < latest[event]:
            continue
        for source, earliest in sources[event]:
            time = min(latest[event] - moves.legs[source[0]][event[0]], moves.closes[source[0]])
            if time >= earliest:
                yield source, event
                if time > latest.get(source, -math.inf):
                    latest[source] = time
                    heapq.heappush(queue, (-time, source))


class _Moves:
    """Which event can follow which."""

    def __init__(self, instance: Instance, day: Narrowed) -> None:
        ticks, self._m, self._capacity = day.ticks, instance.persons, instance.capacity
        self.opens, self.closes = ticks.opens.tolist(), ticks.closes.tolist()
        self.legs, self.boarding = ticks.legs.tolist(), instance.boarding.tolist()
        self._heads = [np.flatnonzero(row).tolist() for row in day.legs]
        self._may_ride = _bits(day.pairs.may_ride.T)
        self._must_ride = _bits(~day.pairs.may_miss.T)  # One bus: no other could carry her.
        # By location, the last time from which each rider's drop-off is reached, soonest first.
        due = ticks.closes[self._m :] - day.shortest[:, self._m :]
        self._due = [
            sorted((row[r], 1 << r) for r in np.flatnonzero(riders).tolist())
            for row, riders in zip(due.tolist(), day.pairs.may_ride.T, strict=True)
        ]

    def after(self, event: Event, time: float, load: int) -> Iterator[tuple[Event, float]]:
        """The events that can follow, each with its earliest time."""
        (u, aboard), m = event, self._m
        for v in self._heads[u]:
            bit = 0 if v == m else 1 << v % m
            if bool(aboard & bit) != (v > m) or load + self.boarding[v] >= self._capacity:
                continue
            riders = aboard ^ bit
            if riders & ~self._may_ride[v] or self._must_ride[v] & ~riders:
                continue
            arrival = max(time + self.legs[u][v], self.opens[v])
            if arrival <= self.closes[v] and self._delivers(v, riders, arrival):
                yield (v, riders), arrival

    def _delivers(self, v: int, riders: int, time: float) -> bool:
        for due, bit in self._due[v]:
            if due >= time:
                break
            if riders & bit:
                return False
        return True


def _bits(rows: Mask) -> list[int]:
    return [sum(1 << r for r in np.flatnonzero(row).tolist()) for row in rows]
