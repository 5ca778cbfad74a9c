"""What the times leave of a day before any search: narrower windows, an order, and fewer legs.

All of it is computed in ticks, so exactly, and from shortest times, as a detour may be quicker
than a leg. The rules that are marked "one bus" need every location to be on the same tour.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...instances import Instance, Task
from ...instances.arrays import Floats
from ..budget import NoTourError, keep_building
from ..legs import Mask, possible_legs
from .pairs import Pairs
from .ticks import Ticks

_MOST_ROUNDS = 8

# Rounds after the first are a gain but no need, so they stop at this share of the time limit.
_SHARE_OF_TIME = 0.05


@dataclass(frozen=True)
class Narrowed:
    """Every feasible tour keeps to this.

    Attributes
    ----------
    ticks
        With the narrower windows, and with every leg that is ruled out as undrivable.
    shortest
        The least time from the start of service at one location to that at a later one.
    precedes
        For two locations, whether the first comes before the second on every tour.
    """

    ticks: Ticks
    shortest: Floats
    precedes: Mask
    pairs: Pairs

    @property
    def legs(self) -> Mask:
        return np.isfinite(self.ticks.legs)


def narrow(instance: Instance, task: Task | None = None) -> Narrowed:
    """Apply each rule until little changes. Raises `NoTourError` if that leaves no tour."""
    ticks, precedes = Ticks.of(instance), plain_order(instance.persons)
    ticks = _without(ticks, ~possible_legs(instance.distances, instance.capacity))
    ticks = _without(ticks, ticks.opens[:, None] + ticks.legs > ticks.closes)
    _require(instance.boarding.max() < instance.capacity)
    for _ in range(_MOST_ROUNDS):
        known = np.isinf(ticks.legs).sum() + precedes.sum()
        shortest = shortest_ways(ticks.legs, task)
        ticks = _narrower_windows(ticks, shortest, precedes)
        pairs = Pairs(instance, ticks, shortest, ~precedes.T)
        precedes = _forced_order(pairs.may_precede)
        ticks = _narrower_windows(ticks, shortest, precedes)
        ticks = _without(ticks, _hopeless_legs(ticks, shortest, precedes, task))
        is_late = task is not None and task.elapsed() > _SHARE_OF_TIME * task.limits.seconds
        if is_late or known == np.isinf(ticks.legs).sum() + precedes.sum():
            break
    return Narrowed(
        _late_start(_narrower_windows(ticks, shortest, precedes)), shortest, precedes, pairs
    )


def plain_order(m: int) -> Mask:
    """The start comes first, the end last, and each pickup before its drop-off."""
    precedes = np.eye(2 * m, k=m, dtype=bool)
    precedes[0, :] = precedes[:, m] = True
    precedes[0, 0] = precedes[m, m] = False
    return precedes


def _require(condition: bool | np.bool_) -> None:
    if not condition:
        raise NoTourError


def _without(ticks: Ticks, legs: Mask) -> Ticks:
    return replace(ticks, legs=np.where(legs, np.inf, ticks.legs))


def shortest_ways(legs: Floats, task: Task | None) -> Floats:
    """Floyd and Warshall's algorithm."""
    shortest = legs.copy()
    np.fill_diagonal(shortest, 0.0)
    for via in range(len(legs)):
        keep_building(task)
        np.minimum(shortest, shortest[:, via, None] + shortest[via], out=shortest)
    return shortest


def _narrower_windows(ticks: Ticks, shortest: Floats, precedes: Mask) -> Ticks:
    """A location follows its predecessors and some leg, and a ride's ends stay within its limit."""
    m, gaps = len(ticks.longest), np.where(precedes, shortest, -np.inf)
    _require(
        (shortest.diagonal(m) <= ticks.longest).all() and np.isfinite(shortest[precedes]).all()
    )
    opens, closes = ticks.opens, ticks.closes
    for _ in range(3):
        arriving = (opens[:, None] + ticks.legs).min(axis=0)
        leaving = (closes - ticks.legs).max(axis=1)
        arriving[0], leaving[m] = opens[0], closes[m]
        opens = np.max([opens, arriving, (opens[:, None] + gaps).max(axis=0)], axis=0)
        closes = np.min([closes, leaving, (closes - gaps).min(axis=1)], axis=0)
        _require((opens <= closes).all())
        opens[:m] = np.maximum(opens[:m], opens[m:] - ticks.longest)
        closes[m:] = np.minimum(closes[m:], closes[:m] + ticks.longest)
        _require((opens <= closes).all())
    return replace(ticks, opens=opens, closes=closes)


def _forced_order(may_precede: Mask) -> Mask:
    """One bus: what cannot come after a location comes before it, and so do its predecessors."""
    precedes = ~may_precede.T
    np.fill_diagonal(precedes, False)
    while True:
        steps = precedes.astype(np.float32)
        longer = precedes | (np.einsum("uw,wv->uv", steps, steps) > 0)  # Stays on one thread.
        _require(not longer.diagonal().any())
        if (longer == precedes).all():
            return precedes
        precedes = longer


def _hopeless_legs(ticks: Ticks, shortest: Floats, precedes: Mask, task: Task | None) -> Mask:
    hopeless = precedes.T | (ticks.opens[:, None] + ticks.legs > ticks.closes)
    for u in range(len(hopeless)):
        keep_building(task)
        heads = np.flatnonzero(np.isfinite(ticks.legs[u]) & ~hopeless[u])
        earlier, later = _places_of_others(ticks, shortest, precedes, u, heads)
        hopeless[u, heads] = _strands_someone(ticks, shortest, u, heads, earlier, later)
    return hopeless


def _places_of_others(
    ticks: Ticks, shortest: Floats, precedes: Mask, u: int, heads: np.ndarray
) -> tuple[Mask, Mask]:
    """For each leg from ``u`` and each location: can it be at or before ``u``, and after it?"""
    opens, closes, legs = ticks.opens, ticks.closes, ticks.legs[u, heads]
    leaves_by = np.minimum(closes[heads] - legs, closes[u])[:, None]
    arrives = np.maximum(opens[u] + legs, opens[heads])[:, None]
    earlier = (opens + shortest[:, u] <= leaves_by) & ~precedes[u] & ~precedes[heads]
    later = (arrives + shortest[heads] <= closes) & ~precedes[:, u] & ~precedes[:, heads].T
    earlier[np.arange(len(heads)), heads] = later[:, u] = False
    return earlier, later


def _strands_someone(
    ticks: Ticks, shortest: Floats, u: int, heads: np.ndarray, earlier: Mask, later: Mask
) -> Mask:
    """One bus: on any leg each person is done, is waiting, or rides within her limit."""
    m = len(ticks.longest)
    ride = shortest[:m, u] + ticks.legs[u, heads, None] + shortest[heads, m:]
    done, waiting = earlier[:, :m] & earlier[:, m:], later[:, :m] & later[:, m:]
    aboard = earlier[:, :m] & later[:, m:] & (ride <= ticks.longest)
    return np.asarray(~(done | waiting | aboard).all(axis=1))


def _late_start(ticks: Ticks) -> Ticks:
    """Setting out later only to wait less breaks nothing, and keeps the start's window narrow."""
    useful = (ticks.opens - ticks.legs[0])[np.isfinite(ticks.legs[0])].min()
    opens = ticks.opens.copy()
    opens[0] = np.clip(useful, opens[0], ticks.closes[0])
    return replace(ticks, opens=opens)
