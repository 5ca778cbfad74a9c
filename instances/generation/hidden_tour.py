"""A plausible tour that keeps the seats and the longest rides, for a timed day to be built on.

Riders are inserted in random order, each where she adds the least time. So they share the bus
wherever they can, and the tour is good without being the best.
"""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Ints
from ..instance import Instance

_PICKUPS_TRIED = 24


def hidden_tour(instance: Instance, rng: np.random.Generator) -> Floats:
    """The start of service at each location, on a tour that sets out at 0 and never waits."""
    m = instance.persons
    tour = np.array([0, m])
    for rider in rng.permutation(np.arange(1, m)).tolist():
        tours = (np.insert(tour, at, [rider, rider + m]) for at in _places(instance, tour, rider))
        tour = next(new for new in tours if (_slack(instance, new) >= 0).all())
    times = np.empty(2 * m)
    times[tour] = _times(instance, tour)
    return times


def _places(instance: Instance, tour: Ints, rider: int) -> Iterator[list[int]]:
    """The steps before which her two stops may go, quickest first.

    They keep the seats and her own limit. Only the two detours together may break another's.
    """
    timing, drop = instance.timing, rider + instance.persons
    travel, service, here, there = timing.travel, timing.service, tour[:-1], tour[1:]
    times, room, direct = _times(instance, tour), _room(instance, tour), travel[rider, drop]
    full = np.cumsum(instance.boarding[here]) + instance.boarding[rider] >= instance.capacity

    def added(first: int, last: int, busy: float) -> Floats:
        extra = travel[here, first] + busy + travel[last, there] - travel[here, there]
        return np.where(full | (extra > room), np.inf, extra)

    picking, dropping = added(rider, rider, service[rider]), added(drop, drop, service[drop])
    both = added(rider, drop, service[rider] + direct + service[drop])
    # An empty leg always takes her, and the last one is empty.
    found = [(both[leg], leg, leg) for leg in {int(both.argmin()), len(here) - 1}]
    arriving, fulls = times[:-1] + service[here] + travel[here, drop], np.cumsum(full)
    for leg in np.argsort(picking, kind="stable")[:_PICKUPS_TRIED].tolist():
        ride = travel[rider, there[leg]] + arriving - times[leg + 1]
        fits = (ride <= timing.max_ride[rider]) & (fulls == fulls[leg])
        total = np.where(fits, picking[leg] + dropping, np.inf)[leg + 1 :]
        if len(total) and np.isfinite(total.min()):
            found.append((total.min(), leg, leg + 1 + int(total.argmin())))
    return ([first + 1, last + 1] for _, first, last in sorted(found))


def _times(instance: Instance, tour: Ints) -> Floats:
    timing = instance.timing
    legs = timing.service[tour[:-1]] + timing.travel[tour[:-1], tour[1:]]
    return np.append(0.0, np.cumsum(legs))


def _rides(instance: Instance, tour: Ints) -> tuple[Ints, Ints]:
    """The steps of each pickup and of its drop-off."""
    steps = np.argsort(tour)
    return steps[1 : len(tour) // 2], steps[len(tour) // 2 + 1 :]


def _slack(instance: Instance, tour: Ints) -> Floats:
    """By how much each ride may grow."""
    timing, times, (first, last) = instance.timing, _times(instance, tour), _rides(instance, tour)
    return timing.max_ride[tour[first]] + timing.service[tour[first]] - times[last] + times[first]


def _room(instance: Instance, tour: Ints) -> Floats:
    """By how much each leg may grow: the least slack of those aboard."""
    room = np.full(len(tour) - 1, np.inf)
    if instance.max_ride is not None:
        (first, last), slack = _rides(instance, tour), _slack(instance, tour)
        for rider in np.argsort(-slack).tolist():
            room[first[rider] : last[rider]] = slack[rider]
    return room
