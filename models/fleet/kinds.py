"""Buses that are alike form a kind, and no model tells them apart."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from ...instances import Instance, Timing
from ..timed.ticks import Ticks


@dataclass(frozen=True, eq=False)
class Kind:
    """Some of the instance's buses. The last three fields are in the finest ticks.

    Attributes
    ----------
    leaves, back, longest
        Let a bus set out just in time for its first stop, and end as it arrives. It keeps its own
        limits if and only if it sets out from ``leaves`` on, is back by ``back``, and is away for
        at most ``longest``.
    """

    buses: tuple[int, ...]
    capacity: int
    timing: Timing
    leaves: float
    back: float
    longest: float


def fleet_ticks(instance: Instance) -> tuple[list[Kind], Ticks]:
    """The kinds that could set out at all, and the riders' times.

    In those ticks, 0 and m are open while any bus may be out, and the driver has no limit.
    """
    m, shared, alike = instance.persons, Ticks.of(instance), defaultdict(list)
    for index, (bus, capacity) in enumerate(zip(instance.buses, instance.capacities, strict=True)):
        alike[capacity, bus.shift, bus.max_duration].append(index)
    kinds = []
    for (capacity, _, _), buses in alike.items():
        timing = instance.timing.for_bus(instance.buses[buses[0]])
        own = Ticks.of(instance, timing)
        leaves = max(own.opens[0], own.opens[m] - own.longest[0])
        back = min(own.closes[m], own.closes[0] + own.longest[0])
        if leaves <= min(own.closes[0], back) and own.opens[m] <= back and capacity > 1:
            kinds.append(Kind(tuple(buses), capacity, timing, leaves, back, own.longest[0]))
    return kinds, open_for(kinds, replace(shared, longest=np.append(np.inf, shared.longest[1:])))


def open_for(kinds: list[Kind], ticks: Ticks) -> Ticks:
    """``ticks`` with 0 and m open while a bus of any of ``kinds`` may be out."""
    opens, closes, ends = ticks.opens.copy(), ticks.closes.copy(), [0, len(ticks.longest)]
    opens[ends] = min((kind.leaves for kind in kinds), default=0.0)
    closes[ends] = max((kind.back for kind in kinds), default=0.0)
    return replace(ticks, opens=opens, closes=closes)
