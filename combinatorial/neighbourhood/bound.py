"""A lower bound on a fleet's cost that is quick at any size."""

import numpy as np

from ...instances import Instance, Objective
from ..budget import Budget


def quick_bound(instance: Instance, objective: Objective, budget: Budget) -> float:
    """Each rider's stop is left once, at best by its shortest leg."""
    stops = (u for u in range(2 * instance.persons) if u % instance.persons)
    # The least of a row is its diagonal.
    return float(sum(np.partition(instance.distances[u], 1)[1] for u in stops)) * (1 - 1e-11)
