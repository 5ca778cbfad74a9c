"""What the times leave of a fleet's day. No rule here needs two riders to share a bus."""

from dataclasses import dataclass, replace

import numpy as np

from ...instances import Instance, Task
from ...instances.arrays import Floats
from ..budget import NoTourError, keep_building
from ..legs import Mask, possible_legs
from ..timed.narrowing import Narrowed, plain_order, shortest_ways
from ..timed.pairs import Pairs
from ..timed.ticks import Ticks
from .kinds import Kind, fleet_ticks, open_for

_ROUNDS = 2


@dataclass(frozen=True)
class FleetDay(Narrowed):
    """Every feasible plan keeps to this. ``precedes`` and ``pairs`` speak of stops on one tour."""

    kinds: list[Kind]

    def aboard_from(self, u: int) -> Mask:
        """For the leg from ``u`` to each location, and each person: can she be a rider on it?"""
        ticks, m = self.ticks, len(self.ticks.longest)
        aboard = np.zeros((2 * m, m), bool)
        v = np.flatnonzero(np.isfinite(ticks.legs[u]))[:, None]
        r = np.flatnonzero(self.pairs.may_ride[:, u])
        to_u, leg, from_v = self.shortest[r, u], ticks.legs[u, v], self.shortest[v, r + m]
        at_v = np.maximum(np.maximum(ticks.opens[r] + to_u, ticks.opens[u]) + leg, ticks.opens[v])
        picked_by = np.minimum(ticks.closes[v] - leg, ticks.closes[u]) - to_u
        aboard[v, r] = (
            ((self.pairs.may_ride[r, v] & (v != r)) | (v == r + m))
            & (at_v <= np.minimum(ticks.closes[v], ticks.closes[r + m] - from_v))
            & (np.maximum(to_u + leg, at_v - picked_by) + from_v <= ticks.longest[r])
        )
        return aboard


def narrow_fleet(instance: Instance, task: Task | None = None) -> FleetDay:
    """For a day with riders. Raises `NoTourError` if the rules leave no plan."""
    (kinds, ticks), precedes = fleet_ticks(instance), plain_order(instance.persons)
    if all(instance.boarding.max() >= kind.capacity for kind in kinds):
        raise NoTourError
    legs = possible_legs(instance.distances, instance.capacity)
    ticks = replace(ticks, legs=np.where(legs, ticks.legs, np.inf))
    for _ in range(_ROUNDS):
        shortest = shortest_ways(ticks.legs, task)
        ticks = _narrower_windows(ticks, shortest)
        pairs = Pairs(instance, ticks, shortest, ~precedes.T)
        legs = _usable_legs(FleetDay(ticks, shortest, precedes, pairs, kinds), task)
        ticks = replace(ticks, legs=np.where(legs, ticks.legs, np.inf))
    ticks = _narrower_windows(ticks, shortest)
    kinds = _shorter_shifts(kinds, ticks)
    return FleetDay(open_for(kinds, ticks), shortest, precedes, pairs, kinds)


def _narrower_windows(ticks: Ticks, shortest: Floats) -> Ticks:
    """A rider's stop has a leg in and a leg out, and her ride lies between its least and limit."""
    m = len(ticks.longest)
    pickups, drops, stops = slice(1, m), slice(m + 1, None), np.arange(2 * m) % m > 0
    direct, longest = shortest.diagonal(m)[1:], ticks.longest[1:]
    if np.isinf(direct).any() or (direct > longest).any():
        raise NoTourError
    opens, closes = ticks.opens.copy(), ticks.closes.copy()
    for _ in range(3):
        opens[stops] = np.maximum(opens, (opens[:, None] + ticks.legs).min(axis=0))[stops]
        closes[stops] = np.minimum(closes, (closes - ticks.legs).max(axis=1))[stops]
        if (opens > closes).any():
            raise NoTourError
        opens[pickups] = np.maximum(opens[pickups], opens[drops] - longest)
        opens[drops] = np.maximum(opens[drops], opens[pickups] + direct)
        closes[pickups] = np.minimum(closes[pickups], closes[drops] - direct)
        closes[drops] = np.minimum(closes[drops], closes[pickups] + longest)
    if (opens > closes).any():
        raise NoTourError
    return replace(ticks, opens=opens, closes=closes)


def _usable_legs(day: FleetDay, task: Task | None) -> Mask:
    """A leg is on time, and carries whoever gets on at its start or off at its end."""
    ticks, m = day.ticks, len(day.ticks.longest)
    usable = day.pairs.may_precede & (ticks.opens[:, None] + ticks.legs <= ticks.closes)
    for u in range(2 * m):
        keep_building(task)
        aboard = day.aboard_from(u)
        usable[u, m + 1 :] &= aboard[m:].diagonal()[1:]
        if 0 < u < m:
            usable[u] &= aboard[:, u]
    return usable


def _shorter_shifts(kinds: list[Kind], ticks: Ticks) -> list[Kind]:
    """No bus sets out before some first stop needs it, or returns later than from any last stop."""
    first, last = ticks.legs[0], ticks.legs[:, len(ticks.longest)]
    leaves = (ticks.opens - first).min(where=np.isfinite(first), initial=np.inf)
    back = (ticks.closes + last).max(where=np.isfinite(last), initial=-np.inf)
    kinds = [replace(k, leaves=max(k.leaves, leaves), back=min(k.back, back)) for k in kinds]
    if kinds := [kind for kind in kinds if kind.leaves <= kind.back]:
        return kinds
    raise NoTourError
