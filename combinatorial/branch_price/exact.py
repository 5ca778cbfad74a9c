"""What can be proved of a fleet's day."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from ...instances import Instance, Objective
from ...instances.arrays import Ints, Mask
from ..flows.tolls import rising_bounds
from ..scheduling.best_plan import BestPlan
from ..scheduling.day import part_of
from ..scheduling.kinds import Kind, kinds_of
from ..searching.budget import Budget, Spent
from ..searching.crew import Crew
from .cuts import broken_cuts
from .goals import Count, Goal, SharedPlan
from .lagrangian import Choices
from .master import Master
from .pricing.courses import loosest
from .pricing.events import Events
from .pricing.exploring import explore
from .tree import Tree

MOST_RIDERS = 250  # The master's inverse is dense.
_MOST_FOLLOWED = 1000
_FEW_EVENTS = 100_000
_EVENTS_A_SECOND = 5_000  # More could not be priced often enough.
_COUNTING = 0.6  # The share of the time in which the number left out comes before the cost.


class Exact:
    """On several threads, ``best`` must be a `SharedPlan`.

    Attributes
    ----------
    is_promising
        Whether the events are so few that a proof or a tight bound is in reach, and the number of
        riders left out is settled.
    """

    def __init__(self, instance: Instance, objective: Objective, best: BestPlan) -> None:
        self._instance, self._objective, self._best = instance, objective, best
        self.is_promising, self.crew = True, Crew()

    def run(self, budget: Budget) -> str:
        """Returns what ended the search, should there be no proof."""
        try:
            reason = self._run(budget)
        except Spent as limit:
            reason = f"{limit} ended the search"
        if self._instance.riders > MOST_RIDERS:
            return f"the exact search takes up to {MOST_RIDERS} riders"
        return reason

    def _run(self, budget: Budget) -> str:
        instance, best = self._instance, self._best
        if instance.riders > _MOST_FOLLOWED and best.plan is not None:
            return ""
        kinds, needed = kinds_of(instance, self._objective, budget), _needed(instance)
        if best.plan is None and is_overbooked(kinds, needed, self.crew, budget.part(0.3)):
            best.raise_bound(math.inf)
        if best.proved or instance.riders > _MOST_FOLLOWED:
            return ""
        kind, spare = loosest(kinds), budget.less(budget.threads * fixed_bytes(kinds))
        fits = instance.riders <= MOST_RIDERS and spare.memory > 0
        events = explore(kind, spare, _FEW_EVENTS) if fits else None
        if events is None:
            self.is_promising = False
            self._follow_riders(kind, budget)
            if not fits:
                raise Spent("the memory limit")
            if (events := explore(kind, spare, _EVENTS_A_SECOND * budget.remaining())) is None:
                raise Spent("the time limit")
        self._search(kinds, events, spare.less(4 * events.nbytes))
        return "rounding hides whether a better plan exists"

    def _follow_riders(self, kind: Kind, budget: Budget) -> None:
        """A group that is too large to be left out any more counts as one that must be served."""
        groups = [g for g in self._instance.groups if g.counted <= self._best.left_out]
        for bound in rising_bounds(kind, groups, budget):
            self._best.raise_bound(bound)

    def _search(self, kinds: list[Kind], events: Events, budget: Budget) -> None:
        """First the count and then the cost, which gets a bound even if the count is unproved."""
        best, groups = self._best, self._instance.groups
        if not any(group.counted for group in groups if group.penalty < math.inf):
            return Tree(Goal(kinds, groups, best), events, self.crew).run(budget)
        counting = Tree(Count(kinds, groups, best), events, self.crew)
        was_promising, self.is_promising = self.is_promising, False
        with suppress(Spent):
            counting.run(budget.part(_COUNTING))
            self.is_promising = was_promising
        while not best.proved:
            left_out = best.left_out
            Tree(Goal(kinds, groups, best), events, self.crew).run(budget)
            if best.left_out == left_out:
                counting.run(budget)
            if best.left_out == left_out:
                return


@cache
def warm_up() -> None:
    """Compile every kernel, on days with two riders."""
    instance, ample = Instance(np.ones((6, 6)), vehicles=2), Budget(math.inf, 10**9)
    best = BestPlan.of(instance, Objective.PERSON)
    Exact(instance, Objective.PERSON, best).run(ample)
    kinds = kinds_of(instance, Objective.PERSON, ample)
    timed = replace(instance, windows=np.tile([0, 9], (6, 1)))
    list(rising_bounds(kinds_of(timed, Objective.PERSON, ample)[0], (), ample))
    broken_cuts(np.zeros((1, 6), np.int16), np.ones(1), np.zeros(3))
    master = Master(Goal(kinds, (), best))
    master.solve(ample)
    master.rises([(np.ones((6, 6), bool), Choices(np.zeros(0, bool), 0, 2))])


def fixed_bytes(kinds: list[Kind]) -> int:
    """About what the search holds besides its events, labels and nodes."""
    m = len(kinds[0].serves)
    return 100_000 * m + (100 * len(kinds) + 600) * m * m


def _needed(instance: Instance) -> Mask:
    """By person, whether every plan serves her."""
    needed = np.zeros(instance.persons, bool)
    for group in instance.groups:
        needed[list(group.riders)] = group.penalty == math.inf
    return needed


def is_overbooked(kinds: list[Kind], needed: Mask, crew: Crew, budget: Budget) -> bool:
    """Whether some needed riders have no plan, even by themselves and on shortest times."""
    if not np.logical_or.reduce([kind.serves for kind in kinds])[needed].all():
        return True
    for riders in _crowds(kinds, needed):
        with suppress(Spent):
            budget.check()
            persons = np.append(0, riders)
            parts = [Kind(k.buses, part_of(k.day, riders), k.serves[persons]) for k in kinds]
            budget.check(fixed_bytes(parts))
            best, part = SharedPlan(parts[0].day, True), budget.part(0.5)
            if (events := explore(loosest(parts), part)) is not None:
                Tree(Goal(parts, (), best), events, crew).run(part)
            if best.proved and best.plan is None:
                return True
    return False


def _crowds(kinds: list[Kind], needed: Mask) -> Iterator[Ints]:
    """Ever more riders, whose last chances of a pickup lie as close together as any."""
    m = len(needed)
    closes = np.max([np.where(k.serves, k.day.closes[:m], -np.inf) for k in kinds], axis=0)
    riders = np.flatnonzero(np.isfinite(closes) & needed)
    riders = riders[np.argsort(closes[riders])]
    size = 4 + 2 * sum(len(kind.buses) for kind in kinds)
    while size <= min(len(riders), m // 2, MOST_RIDERS):
        spans = closes[riders[size - 1 :]] - closes[riders[: len(riders) - size + 1]]
        first = int(spans.argmin())
        yield riders[first : first + size]
        size *= 2
