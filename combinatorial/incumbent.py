"""The best tour and the best bound so far, and the local search that improves the tour."""

import math
from collections.abc import Callable
from functools import cached_property

from ..instances.arrays import Ints
from .budget import Budget
from .local_search import anneal, ceiling, first_tour, is_seated, penalised
from .problem import Problem, tour_cost

_RELATIVE_GAP = 2e-9
_HEAT = 0.3  # A run's first temperature, as a share of the mean leg's cost.


class Incumbent:
    """What is known of a problem.

    Parameters
    ----------
    integral
        Whether costs are whole, so that a better tour is better by at least 1.
    on_change
        Called when there is something new to report.
    """

    def __init__(
        self,
        problem: Problem,
        integral: bool = False,
        on_change: Callable[["Incumbent"], None] | None = None,
    ) -> None:
        self.problem, self.integral, self._on_change = problem, integral, on_change
        self.tour: Ints | None = None
        self.cost, self.bound = math.inf, 0.0
        self._runs = 0

    @cached_property
    def _penalised(self) -> Problem:
        return penalised(self.problem)

    @property
    def target(self) -> float:
        """A tour counts as better if it costs at most this."""
        if self.tour is None:
            return ceiling(self.problem)
        return self.cost - (1 if self.integral else max(_RELATIVE_GAP * self.cost, 1e-300))

    @property
    def proved(self) -> bool:
        """Whether the tour is optimal or, if there is none, none exists."""
        return self.bound > self.target

    def offer(self, tour: Ints | None) -> None:
        """Keep ``tour``, which respects precedence, if it is feasible and cheaper."""
        if tour is None or not is_seated(self.problem, tour):
            return
        cost = tour_cost(self.problem, tour)
        if cost < self.cost:
            self.tour, self.cost = tour, cost
            self._changed()

    def raise_bound(self, bound: float) -> None:
        """Note that no tour better than the present one costs less than ``bound``."""
        if self.integral and math.isfinite(bound):
            bound = math.ceil(bound)
        if min(bound, self.cost) > self.bound:
            self.bound = min(bound, self.cost)
            self._changed()

    def improve(self, rounds: int, budget: Budget) -> None:
        """One run of local search on each thread: by turns from the best tour, and afresh."""
        if not rounds or not self.problem.room:
            return
        problem = self._penalised

        def run(number: int) -> Ints:
            seed = (1_000_003 * budget.seed + number) % 2**32
            start = self.tour if number % 2 == 0 else None
            if start is None:
                start = first_tour(problem, seed)
            cost = tour_cost(self.problem._replace(driver=self.problem.ridden), start)
            heat = _HEAT * cost / len(start)
            return anneal(problem, start, rounds, heat, seed, budget.deadline)

        threads = budget.threads if rounds * len(problem.driver) > 100_000 else 1
        numbers = range(self._runs, self._runs + threads)
        self._runs += threads
        for tour in budget.map(run, numbers):
            self.offer(tour)

    def _changed(self) -> None:
        if self._on_change is not None:
            self._on_change(self)
