"""`bounded-dp` for one bus without times: Psaraftis' states, pruned against a good tour."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..instances import Claim, Status, Task
from . import warming
from .budget import Budget, Spent
from .incumbent import Incumbent
from .lagrange.potentials import potentials_of
from .lagrange.relaxation import Relaxation, relaxation_bytes
from .lines.blocks import village_blocks
from .lines.fitting import Fit, fitted_line
from .lines.line import Line
from .lines.widening import Widening
from .problem import problem_of
from .search import has_small_villages, is_trivial, prove, tables_suffice
from .simple_bound import simple_bound
from .sweep import MAX_RIDERS
from .tstar import best_unidirectional

_WHOLE_RIDERS = MAX_RIDERS
BLOCK_RIDERS = 18
_RELAXED_RIDERS = 60
_RELAXED_ITERATIONS = 4000


def prepare(task: Task) -> None:
    """Load only the kernels that this instance can come to need."""
    instance = task.instance
    if warming.blocks.cache_info().currsize:
        return
    if instance.clusters is None:
        needs_search = instance.riders <= _RELAXED_RIDERS
        return warming.lagrangian_search() if needs_search else warming.local_search()
    warming.fitting()
    fit = fitted_line(instance.clusters, problem_of(instance, task.objective), task.objective)
    small = instance.riders <= _WHOLE_RIDERS
    fresh = Budget.of(Task(instance, limits=task.limits))  # Loading has run the task's clock.
    if small and fit.exact and tables_suffice(fit.line, fresh.part(0.5)):
        return warming.village_search()
    warming.blocks()


def solve(task: Task) -> Claim:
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
    clusters = instance.clusters
    fit = None if clusters is None else fitted_line(clusters, best.problem, task.objective)

    if instance.riders <= _WHOLE_RIDERS or is_trivial(best.problem):
        try:
            _prove_whole(task, best, fit, budget)
            return None
        except Spent as limit:
            reason = f"{limit} ended the search"
    else:
        reason = f"the search takes up to {MAX_RIDERS} riders at once"
        _bound_in_pieces(task, best, fit, budget)
    if not best.proved:
        best.raise_bound(simple_bound(best.problem, budget.part(0.1).deadline + 0.01))
    rounds = 200 * instance.riders
    while not best.proved and budget.remaining() and instance.riders > 1:
        best.improve(rounds, budget)
        rounds *= 2
    return reason


def _prove_whole(task: Task, best: Incumbent, fit: Fit | None, budget: Budget) -> None:
    """Off the line, what a bound for all villages loses adds up, so blocks are tried first."""
    if fit is None:
        return prove(best, None, budget, False)
    many = task.instance.riders > BLOCK_RIDERS and not is_trivial(best.problem)
    if many and not fit.exact and has_small_villages(fit.line):
        _prove_in_blocks(task, best, fit.line, budget.part(0.3), BLOCK_RIDERS, persist=False)
    if not best.proved:
        prove(best, fit.line, budget, fit.exact)


def _prove_in_blocks(
    task: Task, best: Incumbent, line: Line, budget: Budget, most_riders: int, persist: bool
) -> None:
    brief = replace(task, limits=replace(task.limits, seconds=task.limits.seconds / 4))
    if tour := best_unidirectional(brief, best.problem, line.of).tour:
        best.offer(np.array(tour))
    else:
        best.improve(1, budget)
    if best.tour is not None:
        with suppress(Spent):
            blocks = village_blocks(line, best.tour, budget)
            Widening(line, blocks, budget, most_riders).prove(best, persist)


def _bound_in_pieces(task: Task, best: Incumbent, fit: Fit | None, budget: Budget) -> None:
    """Past the search's reach: a line block by block, and what is left by the relaxation."""
    if fit is None:
        best.improve(1, budget)
    else:
        _prove_in_blocks(task, best, fit.line, budget.part(0.6), MAX_RIDERS, persist=True)
    if best.proved:
        return
    if task.instance.riders <= _RELAXED_RIDERS and relaxation_bytes(best.problem) < budget.memory:
        relaxation = Relaxation(best.problem, plain=True)
        relaxation.advance(_RELAXED_ITERATIONS, budget.part(0.2))
        potentials = potentials_of(relaxation)
        best.raise_bound(potentials.root - potentials.forward.noise if potentials else math.inf)
