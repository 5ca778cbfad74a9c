"""A first plan for a fleet: insertion, with riders taken out and put back."""

import math
from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from ...instances import Objective, Task
from ..timed.insertion import Inserter, Plan
from ..timed.schedule import keeps_times
from .kinds import Kind

_MOST_REMOVED = 8

_Tours = dict[int, Plan]
"""By bus, for those that have riders."""


class FleetSearch:
    """Until everyone is served it saves driving, which leaves the most time. Then it saves cost.

    Finding no plan proves nothing.
    """

    def __init__(self, task: Task, kinds: list[Kind]) -> None:
        self._task, self._m, self._kinds = task, task.instance.persons, kinds
        self._kind_of = {bus: kind for kind in kinds for bus in kind.buses}
        self._of_kind = cache(partial(Inserter, task.instance))
        self._rng = np.random.default_rng(task.limits.seed)
        self._closes = self._inserter(kinds[0].buses[0]).closes[: self._m] if kinds else np.zeros(1)
        self._untried = (1 + np.argsort(-self._closes[1:], kind="stable")).tolist()
        self._tours: _Tours = {}
        self._unserved: list[int] = []
        self._misses = np.ones(self._m)
        self._cost = self.least = math.inf

    def tours(self, rounds: int, until: float) -> Iterator[tuple[list[int], float]]:
        """Go on for so many rounds, or to that second. Yields each better plan, with its cost."""
        task = self._task
        while self._untried and task.elapsed() < until:
            self._unserved += self._insert(self._tours, [self._untried.pop()], Objective.DRIVER)
        for _ in range(rounds + 1):
            if self._untried or not self._kinds:
                return
            if not self._unserved:
                self._cost = self._total(self._tours, task.objective)
                if self._cost < self.least and self._is_feasible():
                    self.least = self._cost
                    yield self._plan(), self._cost
            if task.elapsed() >= until:
                return
            self._tours = self._repaired() if self._unserved else self._improved()

    def _inserter(self, bus: int) -> Inserter:
        return self._of_kind(self._kind_of[bus].buses[0])

    def _total(self, tours: _Tours, objective: Objective) -> float:
        return math.fsum(self._inserter(b).cost(plan.tour, objective) for b, plan in tours.items())

    def _plan(self) -> list[int]:
        tours = [[0, self._m] for _ in self._task.instance.buses]
        for bus, plan in self._tours.items():
            tours[bus] = plan.tour.tolist()
        return [v for tour in tours for v in tour]

    def _is_feasible(self) -> bool:
        return all(
            np.isfinite(self._task.instance.distances[plan.tour[:-1], plan.tour[1:]]).all()
            and keeps_times(self._kind_of[bus].timing, plan.tour.tolist())
            for bus, plan in self._tours.items()
        )

    def _repaired(self) -> _Tours:
        """Make way for an unserved rider. Those who were often left out count for more."""
        rider, *others = self._rng.permutation(self._unserved).tolist()
        changed, removed = self._without_those_near(rider)
        riders = [rider, *removed]
        if self._rng.random() < 0.5:
            self._rng.shuffle(riders)
        missed = self._insert(changed, riders, Objective.DRIVER)
        before = self._misses[rider], self._total(self._tours, Objective.DRIVER)
        is_worse = (self._misses[missed].sum(), self._total(changed, Objective.DRIVER)) > before
        self._misses[rider] += 1
        if is_worse:
            return self._tours
        self._unserved = others + missed
        return changed

    def _improved(self) -> _Tours:
        objective = self._task.objective
        changed, removed = self._without_those_near(int(self._rng.integers(1, self._m)))
        if self._insert(changed, removed, objective):
            return self._tours
        return changed if self._total(changed, objective) <= self._cost else self._tours

    def _without_those_near(self, rider: int) -> tuple[_Tours, list[int]]:
        """Take out some riders who are due when she is, unless the shortcut is too slow."""
        rng, m = self._rng, self._m
        count = int(rng.integers(1, _MOST_REMOVED + 1))
        due = np.nan_to_num(self._closes[1:], posinf=0.0)
        near = 1 + np.lexsort((rng.random(m - 1), np.abs(due - due[rider - 1])))[: 2 * count]
        is_chosen = np.zeros(m, bool)
        is_chosen[rng.permutation(near)[:count]] = True
        tours, removed = dict(self._tours), []
        for bus, plan in self._tours.items():
            goes = is_chosen[plan.tour % m]
            if goes.any() and (smaller := self._inserter(bus).planned(plan.tour[~goes])):
                removed += plan.tour[goes & (plan.tour < m)].tolist()
                tours[bus] = smaller
        rng.shuffle(removed)
        return {bus: plan for bus, plan in tours.items() if len(plan.tour) > 2}, removed

    def _insert(self, tours: _Tours, riders: list[int], objective: Objective) -> list[int]:
        """Put each of ``riders`` in the bus where she adds least. Returns those who fit in none."""
        missed = []
        for rider in riders:
            if offers := list(self._offers(tours, rider, objective)):
                _, bus, tours[bus] = min(offers, key=lambda offer: offer[0])
            else:
                missed.append(rider)
        return missed

    def _offers(
        self, tours: _Tours, rider: int, objective: Objective
    ) -> Iterator[tuple[float, int, Plan]]:
        """From each bus that is out, and from one of each kind that is at home."""
        idle = (next((b for b in kind.buses if b not in tours), None) for kind in self._kinds)
        for bus in [*tours, *(bus for bus in idle if bus is not None)]:
            if not self._task.remaining():
                return
            inserter = self._inserter(bus)
            plan = tours.get(bus) or inserter.planned(np.array([0, self._m]))
            if plan and (longer := inserter.inserted(plan, rider, objective)):
                before = inserter.cost(plan.tour, objective) if bus in tours else 0.0
                yield inserter.cost(longer.tour, objective) - before, bus, longer
