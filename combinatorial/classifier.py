"""Is T* optimal? It is if the lower bounds Φ add up to its cost (Theorem 4.3).

The sum is tested rather than each village, which allows for rounding once, and for blocks.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..instances import Classification, Clusters, Instance, Status, Task, VillageBound
from ..instances.arrays import Floats
from ..instances.generation.kinds import villages
from . import bounded_dp
from .budget import Budget, Spent
from .incumbent import Incumbent
from .lines.assumptions import line_or_obstacle
from .lines.blocks import Block, joined_tour, total_bound, village_blocks
from .lines.induced import induced_costs
from .lines.widening import widened
from .problem import Problem, problem_of
from .search import prove
from .tstar import NO_TOUR, best_unidirectional

BLOCK_RIDERS = 18
BLOCK_MEMORY = 128 * 10**6
"""The budget of one block: the riders with a stop in it, and the bytes for its search."""


class _Refuted(Exception):
    """A tour cheaper than T* turned up, so there is nothing left to decide."""


def warm_up() -> None:
    bounded_dp.warm_up()
    classify(Task(villages(7, 0, 0)))


def classify(task: Task) -> Classification:
    """Takes the options ``exact``, ``widen`` and ``trust_line`` of `isolated.run_classifier`."""
    instance, exact = task.instance, bool(task.options.get("exact"))
    problem = problem_of(instance, task.objective)
    tstar = best_unidirectional(task, problem)
    found = Classification(instance.name, task.objective, False, tstar.reason, exact=exact)
    if tstar.tour is None or tstar.value is None:
        none_exists = (tstar.reason or "").startswith(NO_TOUR)
        return replace(found, unidirectional=False if exact and none_exists else None)
    found = replace(found, cost=tstar.value, tour=tuple(tstar.tour))
    if task.options.get("trust_line") and instance.clusters and instance.clusters.has_portals:
        trusting = replace(
            task, problem=_on_the_line(instance, instance.clusters), options={"widen": False}
        )
        return replace(classify(trusting), cost=found.cost, tour=found.tour)

    threshold = tstar.value - instance.tolerance(tstar.value) / 2

    def stop_if_refuted(best: Incumbent) -> None:
        if best.cost < threshold:
            raise _Refuted

    best = Incumbent(problem, instance.is_integral, stop_if_refuted)
    best.offer(np.array(tstar.tour))
    found = _by_bounds(task, best, found, threshold)
    if not exact:
        return found
    if not found.certified and best.cost >= threshold:
        task.report(found)
        with suppress(_Refuted):
            limit = bounded_dp.optimise(task, best)
            found = replace(found, reason=f"{found.reason}; {limit}") if not best.proved else found
    decided = found.certified or best.proved or best.cost < threshold
    return replace(found, unidirectional=best.cost >= threshold if decided else None)


def _by_bounds(
    task: Task, best: Incumbent, found: Classification, threshold: float
) -> Classification:
    """Certify if the bound reaches ``threshold``: T*'s cost, less what makes no difference."""
    line = line_or_obstacle(task.instance, best.problem, task.objective)
    if isinstance(line, str):
        return replace(found, reason=line)
    tour, budget = np.array(found.tour), Budget.of(task)
    psi = induced_costs(line, tour)
    try:
        blocks = village_blocks(line, tour, budget)
    except Spent as limit:
        unbounded = tuple(VillageBound(share, None) for share in psi.tolist())
        return replace(found, villages=unbounded, reason=f"{limit} came before each village's Φ")
    bounds = (VillageBound(float(psi[b.first]), min(b.phi, float(psi[b.first]))) for b in blocks)
    found = replace(found, villages=tuple(bounds))

    if _rounded(task, total_bound(line, blocks)) < threshold and task.options.get("widen", True):
        task.report(found)
        budget = replace(budget, memory=min(budget.memory, BLOCK_MEMORY))
        with suppress(Spent, _Refuted):
            if task.instance.riders <= BLOCK_RIDERS:  # The whole line is one block.
                prove(best, line, budget)
                blocks = [Block(0, len(psi) - 1, best.bound, tour[1:-1], False, False)]
            else:
                blocks = widened(line, blocks, budget, BLOCK_RIDERS, persist=False)
                best.offer(joined_tour(line, blocks))
        found = replace(found, blocks=tuple((b.first, b.last) for b in blocks if b.last > b.first))
    if best.cost < threshold:
        reason = f"T* is not optimal: a tour that goes back and forth costs {best.cost:.10g}"
        return replace(found, reason=reason)
    if best.proved or _rounded(task, total_bound(line, blocks)) >= threshold:
        return replace(found, certified=True)
    return replace(found, reason=_shortfall(task, best.problem, blocks, psi))


def _rounded(task: Task, bound: float) -> float:
    return math.ceil(bound) if task.instance.is_integral else bound


def _shortfall(task: Task, problem: Problem, blocks: list[Block], psi: Floats) -> str:
    shares = {block: psi[block.first : block.last + 1].sum() for block in blocks}
    worst = max(blocks, key=lambda block: shares[block] - block.phi)
    place = f"villages {worst.first} to {worst.last}"
    if worst.first == worst.last:
        place = f"village {worst.first}"
    reason = f"the bound falls short at {place}: Ψ is {shares[worst]:.10g}, Φ {worst.phi:.10g}"
    if problem.room < task.instance.riders:
        roomy = replace(task, problem=replace(task.instance, seats=None))
        free = best_unidirectional(roomy, problem._replace(room=task.instance.riders))
        if free.status is Status.FEASIBLE and (free.value or 0) < psi.sum() * (1 - 1e-9):
            return f"{reason}; the seats make T* dearer, and the bound does not count seats"
    return reason


def _on_the_line(instance: Instance, clusters: Clusters) -> Instance:
    along = clusters.line_distances()
    return replace(instance, distances=np.where(np.isnan(along), instance.distances, along))
