"""The exact search: which sweeps to run, and what each proves.

The schedule counts nodes and iterations, not seconds, so a run with time to spare takes the same
course on any machine.
"""

import math
import sys
from contextlib import suppress
from dataclasses import replace

import numpy as np

from .budget import Budget, Spent
from .incumbent import Incumbent
from .lagrange.potentials import Potentials, potentials_of
from .lagrange.relaxation import Relaxation, relaxation_bytes
from .lines.line import Line
from .lines.village_bound import village_estimate
from .lines.village_tables import table_bytes
from .local_search import ceiling
from .meeting import best_tour
from .problem import Problem, mirrored
from .sweep import ROUNDING, Estimate, sweep

_TABLE_BYTES_A_SECOND = 100e6  # Well below the speed of building, which does not watch the clock.
_MOST_TABLE_BYTES = 300e6
_BRIEF_BYTES = 40
_LINE_BEAMS = (200, 4000)
_RIDERS_TO_A_SEAT = 4
_FIRST_BEAM = 20
_FEW_RIDERS, _WIDE_BEAM = 8, 500  # With so few, such a beam mostly spares the meetings.
# Over the riders squared: the iterations from which the full relaxation pays, and it has settled.
_FULL_ITERATIONS, _MOST_ITERATIONS = 8, 16
_MOST_ROUNDS = 4  # Of local search between two meetings, over the riders cubed.
_FEW_NODES = 10_000
_ITERATION_SECONDS = 2e-8  # Over the riders cubed. It matters only where the time is short.
_GROWTH = 6.0  # Of the nodes from one meeting to the next.
_LEAP = 30.0  # The most growth risked for a meeting that would finish the proof.


def prove(
    best: Incumbent,
    line: Line | None,
    budget: Budget,
    trusted: bool,
    most_table_bytes: float = _MOST_TABLE_BYTES,
) -> None:
    """Search until ``best`` is proved, or raise `Spent`.

    Its problem has at most `sweep.MAX_RIDERS` riders, and ``line`` is its line if it has one.
    Unless that is ``trusted`` to give the better bound, it gets only a brief try.
    """
    if is_trivial(best.problem):
        best.offer(np.arange(2) if len(best.problem.weights) == 1 else None)
        return best.raise_bound(math.inf)
    persons = len(best.problem.weights)
    best.improve((6 if persons < 16 else 10) * persons, budget)
    if line is not None and (size := table_bytes(line)) <= _table_room(budget, most_table_bytes):
        rest = budget.less(size)
        if trusted:
            _search_the_line(best, village_estimate(line), rest)
        elif size <= _brief_bytes(best.problem):
            brief = replace(rest, memory=min(rest.memory, _brief_bytes(best.problem)))
            with suppress(Spent):
                _search_the_line(
                    best, village_estimate(line._replace(rebates=0 * line.gaps)), brief
                )
    if not best.proved:
        _prove_by_meeting(best, budget)


def tables_suffice(line: Line, budget: Budget) -> bool:
    """Whether `prove` does without the relaxation on this line, if it is trusted."""
    fit = table_bytes(line) <= _table_room(budget, _MOST_TABLE_BYTES)
    fit = fit and not _has_few_seats(line.problem)
    return fit and ROUNDING * ceiling(line.problem) < 0.1  # Else rounding may hide a whole unit.


def has_small_villages(line: Line) -> bool:
    """Whether the villages' tables cost little beside the relaxation."""
    return table_bytes(line) <= _brief_bytes(line.problem)


def _brief_bytes(problem: Problem) -> int:
    """Filling so many takes about as long as the relaxation, whose time grows as riders⁴."""
    return _BRIEF_BYTES * max(len(problem.weights), 10) ** 4


def _table_room(budget: Budget, most: float) -> float:
    return min(most, budget.memory / 4, _TABLE_BYTES_A_SECOND * budget.remaining())


def _has_few_seats(problem: Problem) -> bool:
    """The tables know nothing of seats. Where there are few, the relaxation is the stronger."""
    return _RIDERS_TO_A_SEAT * problem.room <= problem.sizes.sum()


def is_trivial(problem: Problem) -> bool:
    """Whether some rider has no seat, or there is no rider. `prove` settles that at any size."""
    return problem.room < max(problem.sizes.max(), 1)


def _search_the_line(best: Incumbent, estimate: Estimate, budget: Budget) -> None:
    """Beams for a good tour, which prove it if they drop nothing that matters; then all nodes."""
    for width in _LINE_BEAMS:
        _sweep_forward(best, estimate, budget, width)
        if best.proved or _has_few_seats(best.problem):
            return
        best.improve(2 * width, budget)
    _sweep_forward(best, estimate, budget, None)


def _sweep_forward(best: Incumbent, estimate: Estimate, budget: Budget, width: int | None) -> None:
    noise = _noise(best, estimate)
    swept = sweep(best.problem, estimate, best.target + 2 * noise, budget, width)
    best.offer(best_tour(best.problem, swept))
    best.raise_bound(swept.dropped - noise)


def _prove_by_meeting(best: Incumbent, budget: Budget) -> None:
    """With the plain relaxation while the nodes are few, and then with the full one."""
    problem, riders = best.problem, len(best.problem.weights) - 1
    budget.check(relaxation_bytes(problem))
    budget, least = budget.less(relaxation_bytes(problem)), _FULL_ITERATIONS * riders**2
    plain = Relaxation(problem, plain=True)
    _meet_ever_wider(best, plain, budget, riders**3 // 8, 10)
    del plain
    if not best.proved:
        _meet_ever_wider(best, Relaxation(problem), budget, least, 60)


def _full_relaxation_pays(riders: int, pace: "_Pace", needed: float, budget: Budget) -> bool:
    """Whether there is time for it, and the meetings still to come would take longer.

    An iteration takes about as long as riders³ / 100 nodes.
    """
    steps = _FULL_ITERATIONS * riders**5
    if _ITERATION_SECONDS * steps > 0.5 * budget.remaining():
        return False
    growths = min(pace.growths_to(needed) / 2, 2)
    return pace.nodes > _FEW_NODES and pace.nodes * _GROWTH**growths > steps / 100


def _meet_ever_wider(
    best: Incumbent,
    relaxation: Relaxation,
    budget: Budget,
    least: int,
    effort: float,
) -> None:
    """Sweep from both ends, each as far as a *reach* in reduced cost, and widen the reach.

    Between meetings, the multipliers and the tour get effort in proportion to the next one's: at
    ``least`` so many iterations. A plain relaxation gives up once the full one would pay.
    """
    riders = len(best.problem.weights) - 1
    pace = _Pace(relaxation.scale, 4 * riders)
    while not best.proved:
        iterations = max(least, int(effort * _GROWTH * pace.nodes / riders**3))
        relaxation.advance(min(iterations, _MOST_ITERATIONS * riders**2), budget.part(0.4))
        potentials = potentials_of(relaxation)
        if potentials is None:
            return best.raise_bound(math.inf)
        noise = _noise(best, potentials.forward)
        best.raise_bound(potentials.root - noise)
        if not pace.reach and not best.proved:
            width = _WIDE_BEAM if riders <= _FEW_RIDERS else _FIRST_BEAM
            _sweep_forward(best, potentials.forward, budget, width)
        elif not best.proved:
            rounds = min(int(_GROWTH * pace.nodes / riders), _MOST_ROUNDS * riders**3)
            best.improve(rounds, budget.part(0.3))
        if not best.proved:
            needed = (best.target - potentials.root) / 2 + 2 * noise
            if relaxation.plain and _full_relaxation_pays(riders, pace, needed, budget):
                return
            reach = pace.next_reach(needed)
            pace.record(reach, meet(best, potentials, reach, budget))


def meet(best: Incumbent, potentials: Potentials, reach: float, budget: Budget) -> int:
    """Find the best tour within twice the ``reach`` of the root, and return the number of nodes.

    Reduced costs are never negative. So such a tour has a first part whose reduced costs stay
    within the reach, and after one more leg a last part that does too. The nodes grow
    exponentially with the reach, and meeting in the middle halves it.
    """
    problem, root = best.problem, potentials.root
    forward = sweep(problem, potentials.forward, root + reach, budget)
    rest = budget.less(forward.bytes)
    backward = sweep(mirrored(problem), potentials.backward, root + reach, rest)
    noise = _noise(best, potentials.forward)
    best.offer(best_tour(problem, forward, backward))
    best.raise_bound(forward.dropped + backward.dropped - root - 2 * noise)
    return forward.nodes + backward.nodes


class _Pace:
    """Chooses each reach from how steeply the nodes have grown with it."""

    def __init__(self, first_reach: float, nodes: int) -> None:
        self.reach, self.nodes, self._step = 0.0, nodes, first_reach

    def next_reach(self, needed: float) -> float:
        leap = self._step * math.log(_LEAP, _GROWTH) if self.reach else self._step
        return needed if needed <= self.reach + leap else self.reach + self._step

    def growths_to(self, needed: float) -> float:
        """How often the nodes would grow by `_GROWTH` on the way, if they did not slow down."""
        return (needed - self.reach) / self._step

    def record(self, reach: float, nodes: int) -> None:
        """The next step should multiply the nodes by `_GROWTH`, and at most doubles the reach."""
        growths = math.log(nodes / self.nodes, _GROWTH)
        step = (reach - self.reach) / growths if growths > 0 else reach
        self.reach, self.nodes, self._step = reach, nodes, min(max(step, reach / 20), reach)


def _noise(best: Incumbent, estimate: Estimate) -> float:
    return estimate.noise + ROUNDING * max(abs(best.target), sys.float_info.min)
