"""Column generation: raising one node's bound."""

import math
from collections.abc import Callable, Sequence

from ..searching.budget import Budget
from ..searching.crew import Crew
from .goals import Goal
from .lagrangian import Lagrangian
from .master import Master
from .node import Node
from .pricing.events import Events
from .pricing.pricer import Priced, Pricer
from .pricing.prices import Cut

_FIRST_STEP, _LEAST_STEP = 0.7, 0.15
_ROOM, _WIDENING = 0.05, 3  # How far a dual may rise, as a share of the node's penalty.
_WORK_A_ROUND, _MOST_ROUNDS = 200_000, 10
_COARSE, _FINE = 1.0, 0.05  # The grains of rough pricing, on all moves and on few.
_CORE = 6  # Tours for each row.
_USUAL_GAP = 0.005
_TAIL = 0.1  # The share of the gap that is not worth further columns.


class Relaxation:
    """``on_rise`` is called whenever a node's bound has risen."""

    def __init__(self, goal: Goal, crew: Crew, on_rise: Callable[[], None]) -> None:
        self._goal, self._on_rise = goal, on_rise
        self.pricer, self.master = Pricer(goal.kinds, crew), Master(goal)
        self._last_work, self._aim = 0, math.inf

    def begin(self, node: Node) -> None:
        """Forget all earlier nodes."""
        self.master.start_from(node.start)
        self.pricer.forget()
        self._last_work, self._aim = 0, self._goal.target

    def aim(self, node: Node) -> float:
        """The node's target, were there no plans but its own since it began.

        Every choice goes by this, so that other threads can end its work but not lead it astray.
        """
        return min(max(self._aim, self._goal.target), node.ceiling)

    def gap(self, node: Node) -> float:
        """How far the node's best plan may be expected to lie above the master's value."""
        return min(self.aim(node) - self.master.value, _USUAL_GAP * self.master.value)

    def solve(self, node: Node, budget: Budget, cuts: Sequence[Cut] = ()) -> None:
        """Raise the node's bound until it passes the target, or until more columns gain little.

        On few moves the duals are free to drift far off, and labels then dominate little. So they
        are capped a little above the best prices, and the caps rise for as long as one binds.
        """
        master, goal, penalty = self.master, self._goal, node.penalty
        master.add_cuts([*node.prices.cuts, *cuts])
        master.restrict(node.events, node.choices)
        if node.proof is None:
            master.cap(node.prices, penalty, penalty)
            self._generate(node, -math.inf, False, budget)
        while True:
            master.cap(node.prices, _ROOM * penalty, penalty)
            self._generate(node, node.proof.bound() if node.proof else -math.inf, True, budget)
            if node.bound > node.target(goal) or not master.pays_penalty():
                return
            if penalty > 1e16 * (goal.target + 1):
                return
            penalty *= _WIDENING

    def _generate(self, node: Node, record: float, is_exact: bool, budget: Budget) -> None:
        """Price between the best prices and the duals, which swing widely (Wentges, 1997).

        The step towards the duals grows while it gains half of what the master promises.
        """
        master, pricer, step = self.master, self.pricer, _FIRST_STEP
        self._solve_master(budget)
        while node.bound <= node.target(self._goal) and not self._is_spent(node, record):
            self._recombine(node, step, budget)
            prices, work = node.prices.towards(master.prices(), step), pricer.work
            if is_exact:
                found = pricer.exact(node.events, prices, budget)
            else:
                found = pricer.rough(node.events, prices, _COARSE, budget)
            self._last_work = pricer.work - work
            proof = Lagrangian(self._goal, node.choices, prices, found.least)
            gain, promised = proof.bound() - record, step * (master.value - record)
            if gain > 0:
                node.prices, record = prices, proof.bound()
            if gain > 0 and is_exact:
                node.proof, node.bound = proof, max(node.bound, record)
                self._on_rise()
            if not self._add(found, budget):
                if step == 1:
                    return
                step = min(3 * step, 1)
            elif gain > promised / 2:
                step = min(1.5 * step, 1)
            elif gain <= 0:
                step = max(step * 0.6, _LEAST_STEP)

    def _recombine(self, node: Node, step: float, budget: Budget) -> None:
        """Price on the moves of the master's best tours, for about the work of one real pricing."""
        if rounds := min(self._last_work // _WORK_A_ROUND, _MOST_ROUNDS):
            events = node.events.of_tours(self.master.promising(_CORE))
            for _ in range(rounds):
                prices = node.prices.towards(self.master.prices(), step)
                if not self._add(self.pricer.rough(events, prices, _FINE, budget), budget):
                    return

    def _is_spent(self, node: Node, bound: float) -> bool:
        """Whether the master's value is so near the bound that more columns gain little."""
        return self.master.value - bound < _TAIL * self.gap(node)

    def _add(self, found: Priced, budget: Budget) -> int:
        added = sum(self.master.add(kind, tours) for kind, tours in enumerate(found.tours))
        if added:
            self._solve_master(budget)
        return added

    def _solve_master(self, budget: Budget) -> None:
        self.master.solve(budget)
        if (plan := self.master.plan()) is not None:
            self._goal.best.offer(plan)
            self._aim = min(self._aim, self.master.value * (1 - 1e-7) - self._goal.is_whole)

    def within(self, node: Node, target: float, budget: Budget) -> Events:
        """The node's events, less those that its proof shows to be in no plan up to ``target``."""
        assert node.proof is not None
        prices, limits = node.proof.prices, node.proof.limits(target)
        return node.events.only(self.pricer.within(node.events, prices, limits, budget))
