"""Psaraftis' states, pruned by lower bounds against a good tour."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..instances import Claim, Objective, Status, Task
from ..instances.generation.kinds import long_line, scattered, villages
from .assumptions import line_or_obstacle
from .blocks import joined_tour, total_bound, village_blocks
from .budget import Budget, Spent
from .incumbent import Incumbent
from .line import Line
from .potentials import potentials_of
from .problem import problem_of
from .relaxation import Relaxation, relaxation_bytes
from .search import is_trivial, prove
from .simple_bound import simple_bound
from .sweep import MAX_RIDERS
from .tstar import best_unidirectional
from .widening import widened

_WHOLE_RIDERS = MAX_RIDERS
_RELAXED_RIDERS = 60
_RELAXED_ITERATIONS = 4000


def warm_up() -> None:
    for instance in (villages(7, 0, 0), scattered(7, 0), long_line(MAX_RIDERS + 1, 20_000, 0)):
        solve(Task(instance))
    simple_bound(problem_of(scattered(2, 0), Objective.PERSON), math.inf)


def solve(task: Task) -> Claim:
    if task.instance.is_timed:
        from .timed import bounded_dp as timed  # Late, so that untimed solves never load it.

        return timed.solve(task)

    def report(best: Incumbent) -> None:
        if task.elapsed() > 0.1:  # Spares short runs the messages.
            task.report(_claim_of(best, None))

    problem = problem_of(task.instance, task.objective)
    best = Incumbent(problem, task.instance.is_integral, report)
    return _claim_of(best, optimise(task, best))


def _claim_of(best: Incumbent, reason: str | None) -> Claim:
    if best.tour is None and best.proved:
        return Claim(Status.INFEASIBLE)
    if best.tour is None:
        return Claim(Status.UNKNOWN, bound=best.bound, reason=reason)
    if best.proved:
        return Claim(Status.OPTIMAL, best.tour.tolist(), best.cost)
    return Claim(Status.FEASIBLE, best.tour.tolist(), best.cost, bound=best.bound, reason=reason)


def optimise(task: Task, best: Incumbent) -> str | None:
    """Prove ``best``, or improve it for as long as there is time and say what was in the way."""
    instance, budget = task.instance, Budget.of(task)
    found = line_or_obstacle(instance, best.problem, task.objective)
    line = None if isinstance(found, str) else found

    if instance.riders <= _WHOLE_RIDERS or is_trivial(best.problem):
        try:
            prove(best, line, budget)
            return None
        except Spent as limit:
            reason = f"{limit} ended the search"
    else:
        reason = f"the search takes up to {MAX_RIDERS} riders at once"
        _bound_in_pieces(task, best, line, budget)
    if not best.proved:
        best.raise_bound(simple_bound(best.problem, budget.part(0.1).deadline + 0.01))
    rounds = 200 * instance.riders
    while not best.proved and budget.remaining() and instance.riders > 1:
        best.improve(rounds, budget)
        rounds *= 2
    return reason


def _bound_in_pieces(task: Task, best: Incumbent, line: Line | None, budget: Budget) -> None:
    """Past the search's reach: a line block by block, and anything else by the relaxation."""
    brief = replace(task, limits=replace(task.limits, seconds=task.limits.seconds / 4))
    if tour := best_unidirectional(brief, best.problem).tour:
        best.offer(np.array(tour))
    else:
        best.improve(1, budget)
    if line is not None and best.tour is not None:
        with suppress(Spent):
            share = budget.part(0.6)
            blocks = widened(line, village_blocks(line, best.tour, share), share, MAX_RIDERS)
            best.offer(joined_tour(line, blocks))
            return best.raise_bound(total_bound(line, blocks))
    if task.instance.riders <= _RELAXED_RIDERS and relaxation_bytes(best.problem) < budget.memory:
        relaxation = Relaxation(best.problem)
        relaxation.advance(_RELAXED_ITERATIONS, budget.part(0.2))
        potentials = potentials_of(best.problem, relaxation)
        best.raise_bound(potentials.root - potentials.forward.noise if potentials else math.inf)
