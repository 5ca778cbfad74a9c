"""The parts in which two plans differ, each of which can be taken over by itself.

On a long day annealing is seldom at its best everywhere at once, so its present plan often beats
the best one in some hour or district (partial transcription: Möbius and others, 1999).
"""

from collections import defaultdict

import numpy as np

from ...instances.arrays import Ints
from .fleet import Fleet


def cheaper_parts(fleet: Fleet, best: Ints, other: Ints) -> list[list[int]]:
    """Sets of nodes whose links in ``other`` are shorter than in ``best``. Both serve everyone.

    The nodes of a set have the same successors among them in both plans, so with a set taken over
    each stop still has one predecessor. The result need not be feasible, nor even a plan.
    """
    first = 2 * fleet.m
    ours, theirs = (np.where(links >= first, fleet.m, links).tolist() for links in (best, other))
    differing = [u for u, v in enumerate(ours) if v != theirs[u]]
    leader = {u: u for u in differing}

    def find(u: int) -> int:
        while leader[u] != u:
            leader[u] = u = leader[leader[u]]
        return u

    # Links belong together if they lead to one stop, or are driven with the bus not empty between.
    seen: dict[tuple[int, int], int] = {}
    for side, links in enumerate((ours, theirs), 1):
        trips = _trips(fleet, links)
        for u in differing:
            for key in ((0, links[u]), (side, trips[u])):
                leader[find(u)] = find(seen.setdefault(key, u))
    parts, saved = defaultdict(list), defaultdict[int, float](float)
    for u in differing:
        parts[find(u)].append(u)
        saved[find(u)] += _length(fleet, u, ours[u]) - _length(fleet, u, theirs[u])
    return [part for key, part in parts.items() if saved[key] > 0]


def _trips(fleet: Fleet, links: list[int]) -> list[int]:
    """By node, the pickup since which the bus is not empty as it leaves, or else the node."""
    trips, boarding = list(range(len(links))), fleet.boarding.tolist()
    for start in range(2 * fleet.m, len(links), 2):
        v, load, trip = links[start], 0, start
        while v != fleet.m:
            trip, load = trip if load else v, load + boarding[v]
            trips[v], v = trip if load else v, links[v]
    return trips


def _length(fleet: Fleet, u: int, v: int) -> float:
    is_idle = u >= 2 * fleet.m and v == fleet.m
    return 0.0 if is_idle else float(fleet.distances[fleet.place[u], v])
