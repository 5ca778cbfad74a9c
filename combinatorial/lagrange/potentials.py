"""A Lagrangian assignment bound for every state, from any multipliers.

The potential of a node adds a term for each rider's stage at its location, a term for each pair
of unserved stops, and ``entry[v]`` for each location v still to be entered. The *reduced cost*
of a leg is its cost less the fall in potential. Apart from ``entry[v]`` it is a sum with one term
for each rider, which depends on her stage alone. Taking each at its least gives a floor for the
leg, and ``entry[v]`` is the least floor of a leg into v. So no reduced cost is negative, whatever
the multipliers, and every tour costs the start's potential plus its reduced costs.

A seat price is added for each rider aboard and refunded for each seat, which never raises the
cost of a leg that respects the seats.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ...instances.arrays import Floats
from ..jit import kernel
from ..problem import ABOARD, DONE, WAITING, Problem
from ..sweep import ROUNDING, Estimate, Stages
from .relaxation import Relaxation, most_aboard


class Potentials(NamedTuple):
    """The bound at the start, and estimates for the problem and for its mirror.

    A node's total in either is ``root`` plus the reduced costs on the way to it.
    """

    root: float
    forward: Estimate
    backward: Estimate


def potentials_of(problem: Problem, relaxation: Relaxation) -> Potentials | None:
    """None if some location cannot be entered, so that there is no tour."""
    point = relaxation.point
    multipliers = (
        relaxation.scale * np.nan_to_num(array.astype(np.float64), posinf=0, neginf=0)
        for array in (point.potential, point.order, point.seating)
    )
    return from_multipliers(problem, relaxation.possible, *multipliers)


def from_multipliers(
    problem: Problem, possible: np.ndarray, potential: Floats, order: Floats, seating: Floats
) -> Potentials | None:
    """``order`` is symmetric, and 0 at the driver's ends and between one rider's two stops."""
    m = len(problem.weights)
    rows, pickups, drops = np.arange(m - 1), np.arange(1, m), np.arange(m + 1, 2 * m)
    pairs = np.zeros_like(potential)  # With each stop, over the rider's unserved ones.
    pairs[:, WAITING], pairs[:, ABOARD] = order[pickups] + order[drops], order[drops]
    arriving = potential + pairs
    arriving[rows, WAITING, pickups] = potential[rows, ABOARD, pickups]
    arriving[rows, ABOARD, drops] = potential[rows, DONE, drops]

    seating = np.maximum(seating, 0)
    floors = problem.driver - most_aboard(problem) * seating
    _add_least_terms(problem, possible, arriving, potential, seating, floors)
    entry = floors.min(axis=0)
    if np.isinf(entry[1:]).any():
        return None

    terms = potential - potential[:, DONE, m, None, None]
    terms[:, WAITING] += (entry[pickups] + entry[drops])[:, None]
    terms[:, ABOARD] += entry[drops, None]
    root = float(terms[:, WAITING, 0].sum() + entry[m] - order.sum() / 2)
    noise = ROUNDING * float(
        sum(np.abs(array).max(axis=(1, 2)).sum() for array in (terms, potential))
        + np.abs(order).sum()
        + 2 * m * m * seating.max()
    )
    forward = partial(_estimate, terms, pairs, entry[m], False)
    backward = partial(_estimate, -terms, -pairs, root - entry[m], True)
    return Potentials(root, Estimate(forward, noise), Estimate(backward, noise))


@kernel
def _add_least_terms(
    problem: Problem,
    possible: np.ndarray,
    arriving: Floats,
    leaving: Floats,
    seating: Floats,
    floors: Floats,
) -> None:
    for r in range(len(possible)):
        for u in range(len(floors)):
            for v in range(len(floors)):
                least = np.inf
                for stage in range(3):
                    if possible[r, stage, u, v]:
                        cost = problem.weights[r + 1, stage] * problem.ridden[u, v]
                        cost += seating[u, v] if stage == ABOARD else 0.0
                        least = min(least, cost + arriving[r, stage, v] - leaving[r, stage, u])
                floors[u, v] += least


@kernel
def _estimate(
    terms: Floats,
    pairs: Floats,
    constant: float,
    mirror: bool,
    all_stages: Stages,
    costs: Floats,
    ceiling: float,
    totals: Floats,
) -> None:
    """See `Estimate`. Sums over the riders are carried from one state to the next.

    In the mirror, a rider's next stop is the last that she made on the way forwards.
    """
    m, size = len(terms) + 1, terms.shape[2]
    stages = np.zeros(m, np.int8)
    term_sum, pair_sum, unserved = np.zeros(size), np.zeros(size), np.ones(size)
    for r in range(m - 1):
        for v in range(size):
            term_sum[v] += terms[r, WAITING, v]
            pair_sum[v] += pairs[r, WAITING, v]
    for s in range(len(all_stages)):
        for r in range(1, m):
            old, new = stages[r], DONE - all_stages[s, r] if mirror else all_stages[s, r]
            if new != old:
                for v in range(size):
                    term_sum[v] += terms[r - 1, new, v] - terms[r - 1, old, v]
                    pair_sum[v] += pairs[r - 1, new, v] - pairs[r - 1, old, v]
                stages[r], unserved[r], unserved[r + m] = new, new == WAITING, new != DONE
        pickups = drops = 0.0
        for r in range(1, m):
            pickups += unserved[r] * pair_sum[r]
            drops += unserved[r + m] * pair_sum[r + m]
        shared = constant - (pickups + drops) / 2
        for r in range(1, m):
            if costs[s, r] < np.inf:
                stage = stages[r]
                v = r + (stage - mirror) * m
                total = costs[s, r] + shared + term_sum[v]
                if not mirror:
                    total += terms[r - 1, stage + 1, v] - terms[r - 1, stage, v] + pair_sum[v]
                totals[s, r] = total
