"""The event graph: a node is a location with the riders who are aboard when the bus leaves it."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...instances import Instance, Objective, Task
from ...instances.arrays import Floats, Ints
from ..budget import NoTourError, TooLargeError, keep_building
from ..legs import Mask
from .narrowing import Narrowed

MAX_ARCS = 400_000

Event = tuple[int, int]
"""A location, and a bit for each rider aboard."""


@dataclass(frozen=True)
class EventGraph:
    """Each feasible tour is a path from the start's event to the end's.

    Attributes
    ----------
    location, aboard, waiting
        By event. The persons who wait are None unless the events know them.
    earliest, latest
        By event, the range of its time in ticks.
    tails, heads
        By arc, its two events.
    """

    location: Ints
    aboard: Ints
    waiting: Ints | None
    earliest: Floats
    latest: Floats
    tails: Ints
    heads: Ints

    def only(self, arcs: Mask) -> "EventGraph":
        return replace(self, tails=self.tails[arcs], heads=self.heads[arcs])

    def costs(self, objective: Objective, distances: Floats) -> Floats:
        """By arc, what the events know of its cost."""
        weights = 1 + objective.per_aboard * self.aboard
        if self.waiting is not None:
            weights += objective.per_waiting * self.waiting
        return weights[self.tails] * distances[self.location[self.tails], self.location[self.heads]]


def too_many_arcs(limit: int) -> TooLargeError:
    return TooLargeError(
        f"its event graph is past the limit of {limit:,} arcs, "
        "as too many sets of riders can be aboard together"
    )


def event_graph(
    instance: Instance, day: Narrowed, task: Task | None = None, moves: "Moves | None" = None
) -> EventGraph:
    """The events that a bus can reach in time, and from which it can reach the end in time."""
    moves, start, end = moves or Moves(instance, day), (0, 0), (instance.persons, 0)
    earliest, aboard = {start: moves.opens[0]}, {start: 0}
    sources: dict[Event, list[Event]] = {start: []}
    queue, count = [(earliest[start], start)], 0
    while queue:
        time, event = heapq.heappop(queue)
        if time > earliest[event]:
            continue
        keep_building(task)
        for after, arrival in moves.after(event, time, aboard[event]):
            sources.setdefault(after, []).append(event)
            count += 1
            if arrival < earliest.get(after, math.inf):
                earliest[after], aboard[after] = arrival, aboard[event] + moves.boarding[after[0]]
                heapq.heappush(queue, (arrival, after))
        if count > MAX_ARCS:
            raise too_many_arcs(MAX_ARCS)
    if end not in earliest:
        raise NoTourError
    latest, arcs = _search_back(moves, sources, earliest, end)
    number = {event: index for index, event in enumerate(latest)}
    return EventGraph(
        np.array([location for location, _ in number]),
        np.array([aboard[event] for event in number]),
        None,
        np.array([earliest[event] for event in number]),
        np.array(list(latest.values())),
        np.array([number[tail] for tail, _ in arcs]),
        np.array([number[head] for _, head in arcs]),
    )


def _search_back(
    moves: "Moves", sources: dict[Event, list[Event]], earliest: dict[Event, float], end: Event
) -> tuple[dict[Event, float], list[tuple[Event, Event]]]:
    """Each event's latest time, and the arcs that can meet it."""
    latest, arcs = {end: moves.closes[end[0]]}, []
    queue = [(-latest[end], end)]
    while queue:
        negated, head = heapq.heappop(queue)
        if -negated < latest[head]:
            continue
        for tail in sources[head]:
            time = min(latest[head] - moves.legs[tail[0]][head[0]], moves.closes[tail[0]])
            if time >= earliest[tail]:
                arcs.append((tail, head))
                if time > latest.get(tail, -math.inf):
                    latest[tail] = time
                    heapq.heappush(queue, (-time, tail))
    return latest, arcs


class Moves:
    """Which event can follow which."""

    def __init__(self, instance: Instance, day: Narrowed) -> None:
        ticks, self._m, self._capacity = day.ticks, instance.persons, instance.capacity
        self.opens, self.closes = ticks.opens.tolist(), ticks.closes.tolist()
        self.legs, self.boarding = ticks.legs.tolist(), instance.boarding.tolist()
        self._heads = [np.flatnonzero(row).tolist() for row in day.legs]
        self._may_ride = bits(day.pairs.may_ride.T)
        self._must_ride = bits(~day.pairs.may_miss.T)  # One bus: no other could carry her.
        # By location, the last time from which each rider's drop-off is reached, soonest first.
        due = ticks.closes[self._m :] - day.shortest[:, self._m :]
        self._due = [
            sorted((row[r], 1 << r) for r in np.flatnonzero(riders).tolist())
            for row, riders in zip(due.tolist(), day.pairs.may_ride.T, strict=True)
        ]

    def after(self, event: Event, time: float, aboard: int) -> Iterator[tuple[Event, float]]:
        """The events that can follow, each with its earliest time."""
        (u, before), m = event, self._m
        for v in self._heads[u]:
            bit = 0 if v == m else 1 << v % m
            if bool(before & bit) != (v > m) or aboard + self.boarding[v] >= self._capacity:
                continue
            riders = before ^ bit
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


def bits(rows: Mask) -> list[int]:
    return [sum(1 << r for r in np.flatnonzero(row).tolist()) for row in rows]
