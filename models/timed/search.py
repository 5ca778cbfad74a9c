"""A first tour that keeps the times: insertion, with riders taken out and put back."""

import math
from collections.abc import Iterator

import numpy as np

from ...instances import Objective, Task
from ...instances.arrays import Ints
from .insertion import Inserter, Plan
from .schedule import keeps_times

_MOST_REMOVED = 10


class Search:
    """Until everyone is served it saves driving, which leaves the most time. Then it saves cost.

    Finding no tour proves nothing.
    """

    def __init__(self, task: Task) -> None:
        self._task, self._m = task, task.instance.persons
        self._inserter = inserter = Inserter(task.instance)
        self._rng = np.random.default_rng(task.limits.seed)
        self._plan = inserter.planned(np.array([0, self._m]))
        self._unserved: list[int] = []
        self._untried = (1 + np.argsort(-inserter.closes[1 : self._m], kind="stable")).tolist()
        self._misses = np.ones(self._m)
        self._cost = self.least = math.inf

    def tours(self, rounds: int, until: float) -> Iterator[tuple[list[int], float]]:
        """Go on for so many rounds, or to that second. Yields each better tour, with its cost."""
        task = self._task
        while self._plan and self._untried and task.elapsed() < until:
            self._plan, missed = self._with(self._plan, [self._untried.pop()], Objective.DRIVER)
            self._unserved += missed
        for _ in range(rounds + 1):
            if self._plan is None or self._untried:
                return
            if not self._unserved:
                self._cost = self._inserter.cost(self._plan.tour, task.objective)
                if self._cost < self.least and self._is_feasible(self._plan.tour):
                    self.least = self._cost
                    yield self._plan.tour.tolist(), self._cost
            if self._m == 1 or task.elapsed() >= until:
                return
            self._plan = (
                self._repaired(self._plan) if self._unserved else self._improved(self._plan)
            )

    def _is_feasible(self, tour: Ints) -> bool:
        instance = self._task.instance
        is_drivable = np.isfinite(instance.distances[tour[:-1], tour[1:]]).all()
        return bool(is_drivable) and keeps_times(instance.timing, tour.tolist())

    def _repaired(self, plan: Plan) -> Plan:
        """Make way for an unserved rider. Those who were often left out count for more."""
        rider, *others = self._rng.permutation(self._unserved).tolist()
        smaller, removed = self._without(plan, self._step_near(plan, rider))
        riders = [rider, *removed]
        if self._rng.random() < 0.5:
            self._rng.shuffle(riders)
        changed, missed = self._with(smaller, riders, Objective.DRIVER)
        before = self._misses[rider], plan.busy[-1]
        is_worse = (self._misses[missed].sum(), changed.busy[-1]) > before
        self._misses[rider] += 1
        if is_worse:
            return plan
        self._unserved = others + missed
        return changed

    def _improved(self, plan: Plan) -> Plan:
        objective = self._task.objective
        smaller, removed = self._without(plan, int(self._rng.integers(len(plan.tour))))
        changed, missed = self._with(smaller, removed, objective)
        if missed or self._inserter.cost(changed.tour, objective) > self._cost:
            return plan
        return changed

    def _step_near(self, plan: Plan, rider: int) -> int:
        """A step about the time at which one of her stops is due."""
        stop = rider + self._m * self._rng.integers(2)
        first = np.searchsorted(plan.latest, self._inserter.opens[stop])
        last = np.searchsorted(plan.earliest, self._inserter.closes[stop])
        return int(self._rng.integers(min(first, last), max(first, last) + 1))

    def _without(self, plan: Plan, step: int) -> tuple[Plan, list[int]]:
        """Take out the riders of some stops around ``step``, unless the shortcut is too slow."""
        rng, tour = self._rng, plan.tour
        count = int(rng.integers(1, _MOST_REMOVED + 1))
        reach = count * int(rng.integers(1, 3))
        near = tour[max(step - reach // 2 - 1, 1) : min(step + reach // 2 + 1, len(tour) - 1)]
        riders = rng.permutation(np.unique(rng.permutation(near)[:count] % self._m))
        smaller = self._inserter.planned(tour[~np.isin(tour % self._m, riders)])
        return (smaller, riders.tolist()) if smaller else (plan, [])

    def _with(self, plan: Plan, riders: list[int], objective: Objective) -> tuple[Plan, list[int]]:
        """The plan with those of ``riders`` who fit, and the others."""
        missed = []
        for rider in riders:
            if longer := self._inserter.inserted(plan, rider, objective):
                plan = longer
            else:
                missed.append(rider)
        return plan, missed
