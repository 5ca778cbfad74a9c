"""Psaraftis' table, filled forwards over every state (Algorithm 3).

A state is a number in mixed radix, with one digit for each rider who has a stop to make: how many
of them she has made. Serving a stop raises one digit, so counting upwards reaches every state
after all that lead to it. ``table[state, i]`` is the least cost of reaching the state with the
i-th of these riders served last. It is the minimum over all predecessors, not the first found.
"""

import math
from typing import NamedTuple

import numpy as np

from ..instances.arrays import Floats, Ints
from ..instances.limits import format_memory
from .jit import kernel, now
from .problem import ABOARD, Problem, load_change


class Stretch(NamedTuple):
    """Stops to be served in the best order, from a given load and number of riders aboard.

    The i-th rider concerned makes ``counts[i]`` stops: ``firsts[i]``, and her drop-off if two.
    """

    firsts: Ints
    counts: Ints
    load: float
    aboard: int


def refusal(counts: Ints, memory: int) -> str | None:
    """Why the table for riders with these numbers of stops does not fit, or None."""
    needed = 8 * len(counts) * math.prod(int(count) + 1 for count in counts)
    if needed <= 0.95 * memory:
        return None
    size = format_memory(needed) if needed < 10**15 else "over 1,000 TB"
    return f"its table would need {size}, and the memory limit is {format_memory(memory)}"


def cheapest_tour(
    problem: Problem, initial: Ints, final: Ints, deadline: float
) -> tuple[float, list[int]] | None:
    """The best tour from the riders' ``initial`` stages to their ``final`` ones, and its cost.

    The cost is infinite if there is no tour. None means that the deadline passed.
    """
    m, moving = len(problem.weights), np.flatnonzero(final > initial)
    first_load, last_load = (problem.weights[np.arange(1, m), s].sum() for s in (initial, final))
    aboard = int((initial == ABOARD).sum())
    if aboard > problem.room:
        return math.inf, []
    costs, orders = np.zeros(1), np.zeros((1, 1), np.int64)
    if len(moving):
        firsts, counts = moving + 1 + m * initial[moving], (final - initial)[moving]
        stretch = Stretch(firsts, counts, first_load, aboard)
        costs, orders = best_orders(problem, stretch, orders[0], costs, deadline)
    if not len(costs):
        return None
    lasts = orders[:, -1]
    costs = costs + problem.driver[lasts, m] + last_load * problem.ridden[lasts, m]
    return float(costs.min()), [*orders[costs.argmin()].tolist(), m]


@kernel
def best_orders(
    problem: Problem, stretch: Stretch, sources: Ints, costs: Floats, deadline: float
) -> tuple[Floats, Ints]:
    """Serve the stretch, coming from any of ``sources``, each reached at the given cost.

    Returns, for each rider concerned, the least cost of finishing with her, and that order with
    its source in front. Both are empty if the deadline passed.
    """
    riders, m = len(stretch.firsts), len(problem.weights)
    strides = np.ones(riders + 1, np.int64)
    strides[1:] = np.cumprod(stretch.counts + 1)
    table = np.empty((strides[-1], riders))
    origins = np.zeros(riders, np.int64)
    for i, stop in enumerate(stretch.firsts):
        arrivals = costs.copy()
        for j, source in enumerate(sources):
            arrivals[j] += problem.driver[source, stop]
            arrivals[j] += stretch.load * problem.ridden[source, stop]
        origins[i] = sources[arrivals.argmin()]
        seated = stretch.aboard + (stop < m) <= problem.room
        table[strides[i], i] = arrivals.min() if seated else np.inf

    if not _fill(problem, stretch, strides, table, deadline):
        return np.empty(0), np.empty((0, 0), np.int64)
    orders = np.zeros((riders, stretch.counts.sum() + 1), np.int64)
    for i in range(riders):
        if table[-1, i] < np.inf:
            first = _trace(problem, stretch, strides, table, i, orders[i])
            orders[i, 0] = origins[first]
    return table[-1].copy(), orders


@kernel
def _fill(
    problem: Problem, stretch: Stretch, strides: Ints, table: Floats, deadline: float
) -> bool:
    driver, ridden, weights, room = problem
    firsts, counts, load, aboard = stretch
    riders, m = len(firsts), len(weights)
    made = np.zeros(riders, np.int64)
    lasts, costs = np.empty(riders, np.uint64), np.empty(riders)
    for state in range(1, len(table) - 1):
        if state % 16384 == 0 and now() > deadline:
            return False
        i = 0
        while made[i] == counts[i]:  # Count up by one, carrying.
            for _ in range(counts[i]):
                made[i] -= 1
                stop = firsts[i] + made[i] * m
                load -= load_change(weights, stop)
                aboard -= 1 if stop < m else -1
            i += 1
        stop = firsts[i] + made[i] * m
        load += load_change(weights, stop)
        aboard += 1 if stop < m else -1
        made[i] += 1

        served = 0
        for i in range(riders):
            if made[i]:
                lasts[served], costs[served] = firsts[i] + (made[i] - 1) * m, table[state, i]
                served += 1
        for i in range(riders):
            if made[i] < counts[i]:
                stop, best = firsts[i] + made[i] * m, np.inf
                if aboard + (1 if stop < m else -1) <= room:
                    to = np.uint64(stop)
                    for j in range(served):
                        leg = driver[lasts[j], to] + load * ridden[lasts[j], to]
                        best = min(best, costs[j] + leg)
                table[state + strides[i], i] = best
    return True


@kernel
def _trace(
    problem: Problem, stretch: Stretch, strides: Ints, table: Floats, i: int, order: Ints
) -> int:
    """Walk back from the last state, ended by rider ``i``. Returns the rider served first."""
    m, made, state = len(problem.weights), stretch.counts.copy(), len(table) - 1
    load = stretch.load
    for j, first in enumerate(stretch.firsts):
        for stop in range(first, first + made[j] * m, m):
            load += load_change(problem.weights, stop)
    for step in range(len(order) - 1, 0, -1):
        made[i] -= 1
        state -= strides[i]
        stop = order[step] = stretch.firsts[i] + made[i] * m
        load -= load_change(problem.weights, stop)
        best = np.inf
        for j in range(len(made)):
            if made[j]:
                last = stretch.firsts[j] + (made[j] - 1) * m
                leg = problem.driver[last, stop] + load * problem.ridden[last, stop]
                if table[state, j] + leg < best:
                    best, i = table[state, j] + leg, j
    return i
