"""What a tree minimises: the cost, or first of all the number of riders left out."""

import math
from collections.abc import Sequence
from functools import cached_property
from threading import RLock
from typing import Any

import numpy as np

from ...instances.rules.view import Group
from ..scheduling.best_plan import BestPlan, Plan
from ..scheduling.kinds import Kind, zeroed


class SharedPlan(BestPlan):
    """The best plan, for threads that all improve it."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._lock = RLock()

    def offer(self, plan: Plan | None) -> None:
        with self._lock:
            super().offer(plan)

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            super().raise_bound(bound)


class Goal:
    """The least cost of the plans that leave out no more than the best one does at first.

    Attributes
    ----------
    groups
        Those that may be left out.
    """

    def __init__(self, kinds: list[Kind], groups: Sequence[Group], best: BestPlan) -> None:
        self.kinds, self.best, self.is_whole = kinds, best, best.integral
        self.groups = [group for group in groups if group.penalty < math.inf]
        self.most_left_out = int(min(best.left_out, sum(group.counted for group in self.groups)))
        self._cost, self._lock = best.cost, RLock()

    @property
    def target(self) -> float:
        """The highest value of a plan that is still sought.

        It never rises, though the best plan's cost does when it gives way to one that serves more.
        """
        return self.best.target_at(self._least_cost())

    def _least_cost(self) -> float:
        with self._lock:
            self._cost = min(self._cost, self.best.cost)
            return self._cost

    @property
    def is_outdated(self) -> bool:
        """Whether the best plan now serves more, so that most plans sought here are of no use."""
        return self.best.left_out < self.most_left_out

    @cached_property
    def usual_leg(self) -> float:
        lengths = self.kinds[0].day.distances
        lengths = lengths[(lengths > 0) & np.isfinite(lengths)]
        return float(np.quantile(lengths, 0.5, method="lower")) if len(lengths) else 1.0

    @property
    def has_one_value_for_tours(self) -> bool:
        """Whether all plans on one plan's legs have its value, whichever buses drive them."""
        days = [kind.day for kind in self.kinds]
        return not self.groups and len({(id(day.distances), day.fixed_cost) for day in days}) == 1

    def raise_bound(self, bound: float) -> None:
        """Note that no plan that is still sought has a lower value."""
        cost = self._least_cost()  # Read once, as another thread may change the best plan.
        self.best.raise_bound(bound if bound <= self.best.target_at(cost) else cost)


class Count(Goal):
    """Nothing costs anything, but for 1 for each rider who is left out without a penalty."""

    def __init__(self, kinds: list[Kind], groups: Sequence[Group], best: BestPlan) -> None:
        days = (k.day._replace(distances=zeroed(k.day.distances), fixed_cost=0.0) for k in kinds)
        super().__init__(
            [kind._replace(day=day) for kind, day in zip(kinds, days, strict=True)],
            [Group(g.riders, g.counted, 0) for g in groups if g.penalty < math.inf],
            best,
        )
        self.is_whole, self._everyone = True, sum(group.penalty for group in self.groups)

    @property
    def target(self) -> float:
        return min(self.best.left_out - 1, self._everyone)

    def raise_bound(self, bound: float) -> None:
        if bound > self._everyone and self.best.plan is None:
            self.best.raise_bound(math.inf)
        self.best.raise_fewest(math.ceil(min(bound, self._everyone)))
