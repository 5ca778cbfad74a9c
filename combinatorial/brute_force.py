"""Every feasible tour, one after another: the reference for tiny instances."""

import math
from collections.abc import Iterator

from ..instances import Claim, Instance, Objective, Status, Task

MAX_RIDERS = 7  # 681,080,400 tours, by Theorem 3.1.


def solve(task: Task) -> Claim:
    if task.instance.riders > MAX_RIDERS:
        return Claim(Status.UNSUPPORTED, reason=f"it enumerates up to {MAX_RIDERS} riders")
    best, best_cost = None, math.inf
    for count, (cost, tour) in enumerate(all_tours(task.instance, task.objective)):
        if cost < best_cost:
            best, best_cost = tour, cost
        if count % 1024 == 1023 and not task.remaining():
            reason = "the time limit ended the enumeration"
            if best is None:
                return Claim(Status.UNKNOWN, reason=reason)
            return Claim(Status.FEASIBLE, best, best_cost, reason=reason)
    if best is None:
        return Claim(Status.INFEASIBLE)
    return Claim(Status.OPTIMAL, best, best_cost)


def all_tours(instance: Instance, objective: Objective) -> Iterator[tuple[float, list[int]]]:
    """Yield the cost and the locations of each order that respects precedence and seats.

    An order with a leg that cannot be driven costs infinity.
    """
    distances, m, capacity = instance.distances.tolist(), instance.persons, instance.capacity

    def extend(
        tour: list[int], cost: float, waiting: frozenset[int], aboard: frozenset[int]
    ) -> Iterator[tuple[float, list[int]]]:
        legs, weight = distances[tour[-1]], objective.weight(len(aboard), len(waiting))
        if not waiting and not aboard:
            yield cost + weight * legs[m], [*tour, m]
        if len(aboard) + 1 < capacity:
            for r in waiting:
                yield from extend([*tour, r], cost + weight * legs[r], waiting - {r}, aboard | {r})
        for r in aboard:
            yield from extend([*tour, r + m], cost + weight * legs[r + m], waiting, aboard - {r})

    return extend([0], 0.0, frozenset(range(1, m)), frozenset())
