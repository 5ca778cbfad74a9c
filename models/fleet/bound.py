"""A fleet's bounds that need no back end, for when a limit stops the model."""

import math

import numpy as np

from ...instances import Instance, Objective, Task
from ..legs import Mask, possible_legs
from ..timed.narrowing import shortest_ways

# Far more than doubles lose in a sum of 8,000 terms.
_ROUNDING = 1e-11


def fleet_leg_bound(instance: Instance, objective: Objective, legs: Mask | None = None) -> float:
    """A plan leaves each rider's stop once and enters it once, and leaves 0 at least once.

    So it pays the cheapest leg out of each, and then the least that is left of a leg into each.
    A leg from a pickup weighs at least the party that got on.
    """
    m = instance.persons
    legs = possible_legs(instance.distances, instance.capacity) if legs is None else legs
    leaving, entering = [], np.full(2 * m, np.inf)
    for u in (u for u in range(2 * m) if u != m):
        weight = 1 + objective.per_aboard * max(instance.boarding[u], 0)
        costs = np.where(legs[u], weight * instance.distances[u], np.inf)
        leaving.append(costs.min())
        if math.isinf(leaving[-1]):
            return math.inf
        entering = np.minimum(entering, costs - leaving[-1])
    return (math.fsum(leaving) + math.fsum(entering[1:])) * (1 - _ROUNDING)


def fleet_ride_bound(task: Task, legs: Mask) -> float:
    """The drivers' least way, and for each rider the shortest one that she pays for."""
    instance, objective, m = task.instance, task.objective, task.instance.persons
    ways = shortest_ways(np.where(legs, instance.distances, np.inf), task)
    rides, waits = ways.diagonal(m)[1:], ways[0, 1:m]
    if np.isinf(rides + waits).any():
        return math.inf
    paid = objective.per_aboard * rides + objective.per_waiting * waits
    riders = math.fsum(instance.boarding[1:m] * paid) * (1 - _ROUNDING)
    return fleet_leg_bound(instance, Objective.DRIVER, legs) + riders
