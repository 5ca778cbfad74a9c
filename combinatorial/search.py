"""The exact search: which sweeps to run, and what each proves.

The schedule counts nodes and iterations, not seconds, so a run that ends with a proof takes the
same course on any machine.
"""

import math
from dataclasses import replace

from .budget import Budget
from .incumbent import Incumbent
from .line import Line
from .meeting import best_tour
from .potentials import Potentials, potentials_of
from .problem import mirrored
from .relaxation import Relaxation, relaxation_bytes
from .sweep import ROUNDING, Estimate, sweep
from .village_tables import table_bytes, village_estimate

_MOST_TABLE_BYTES = 600e6
_BEAM_WIDTHS = (200, 4000)
_GROWTH = 6.0  # Of the nodes from one meeting to the next.
_LEAP = 30.0  # The most growth risked for a meeting that would finish the proof.


def prove(best: Incumbent, line: Line | None, budget: Budget) -> None:
    """Search until ``best`` is proved, or raise `Spent`.

    Its problem has from 1 to `sweep.MAX_RIDERS` riders, and ``line`` is its line if it has one.
    """
    best.improve(10 * len(best.problem.weights), budget)
    if line is not None and table_bytes(line) <= min(_MOST_TABLE_BYTES, budget.memory / 4):
        _prove_on_a_line(best, line, budget)
    else:
        _prove_by_meeting(best, budget)


def _prove_on_a_line(best: Incumbent, line: Line, budget: Budget) -> None:
    """Beams for a good tour, which prove it if they drop nothing that matters; then all nodes."""
    estimate = village_estimate(line)
    rest = replace(budget, memory=budget.memory - int(table_bytes(line)))
    for width in _BEAM_WIDTHS:
        _sweep_forward(best, estimate, rest, width)
        if best.proved:
            return
        best.improve(4 * width, budget)
    _sweep_forward(best, estimate, rest, None)


def _sweep_forward(best: Incumbent, estimate: Estimate, budget: Budget, width: int | None) -> None:
    noise = _noise(best, estimate)
    swept = sweep(best.problem, estimate, best.target + 2 * noise, budget, width)
    best.offer(best_tour(best.problem, swept))
    best.raise_bound(swept.dropped - noise)


def _prove_by_meeting(best: Incumbent, budget: Budget) -> None:
    """Sweep from both ends, each as far as a ``reach`` in reduced cost, and widen the reach.

    Reduced costs are never negative. So a tour whose reduced costs add up to less than the two
    reaches starts in the one sweep and ends in the other, and the rest cost at least the root
    plus both reaches. The nodes grow exponentially with the reach, and this halves it.
    """
    problem, riders = best.problem, len(best.problem.weights) - 1
    budget.check(relaxation_bytes(problem))
    relaxation = Relaxation(problem)
    rest = replace(budget, memory=budget.memory - relaxation_bytes(problem))
    reach, nodes, steepness = 0.0, 0, 0.0
    while not best.proved:
        effort = nodes * _GROWTH
        iterations = _iterations(riders, effort)
        relaxation.advance(iterations, budget.part(0.3))
        potentials = potentials_of(problem, relaxation)
        if potentials is None:
            return best.raise_bound(math.inf)
        noise = _noise(best, potentials.forward)
        best.raise_bound(potentials.root - noise)
        if not nodes and not best.proved:
            _sweep_forward(best, potentials.forward, rest, 50)
        best.improve(int(effort / (2 * riders)), budget.part(0.3))
        if best.proved:
            return

        needed = (best.target - potentials.root) / 2 + 2 * noise
        if not nodes:
            wider = relaxation.scale
        elif (needed - reach) * steepness <= math.log(_LEAP):
            wider = needed
        else:
            wider = reach + math.log(_GROWTH) / steepness
        wider = max(min(wider, needed), noise)
        count = _meet(best, potentials, wider, rest)
        # The logarithm of the nodes per unit of reach; never so flat that the reach more than doubles.
        rise = math.log(count / max(nodes, 4 * riders) + 1e-9) / max(
            wider - reach, wider / 100, 1e-300
        )
        steepness = max(rise, math.log(_GROWTH) / max(wider, 1e-300))
        reach, nodes = wider, count


def _iterations(riders: int, effort: float) -> int:
    """About as long on the relaxation as on a sweep of ``effort`` nodes, within reason."""
    return int(min(max(2 * riders**2, 10 * effort / riders**3), 30_000))


def _meet(best: Incumbent, potentials: Potentials, reach: float, budget: Budget) -> int:
    """Returns the number of nodes."""
    problem, root = best.problem, potentials.root
    forward = sweep(problem, potentials.forward, root + reach, budget)
    rest = replace(budget, memory=budget.memory - forward.bytes)
    backward = sweep(mirrored(problem), potentials.backward, root + reach, rest)
    noise = _noise(best, potentials.forward)
    best.offer(best_tour(problem, forward, backward))
    best.raise_bound(forward.dropped + backward.dropped - root - 2 * noise)
    return forward.nodes + backward.nodes


def _noise(best: Incumbent, estimate: Estimate) -> float:
    return estimate.noise + ROUNDING * abs(best.target)
