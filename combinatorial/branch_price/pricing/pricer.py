"""Pricing for every kind of bus, by labellings that guide one another."""

from typing import NamedTuple

import numpy as np

from ....instances.arrays import Floats, Mask
from ...scheduling.kinds import Kind
from ...searching.budget import Budget
from .courses import Course, courses_of, loosest, without_limits
from .events import Events, Shorts
from .labelling import NO_CHARGES, UNGUIDED, Labelling
from .labels import Guide, Terms
from .overtime import Overtime
from .prices import Prices, cut_words


class Priced(NamedTuple):
    """By kind: cheap tours, and the least net cost or else the limit."""

    tours: list[Shorts]
    least: Floats


def terms_of(prices: Prices, limit: float) -> Terms:
    charges = np.array(list(prices.cuts.values()), float)
    bits = cut_words(list(prices.cuts), len(prices.riders))
    return Terms(prices.riders, *bits, charges, float(limit), 0.0, NO_CHARGES)


class Pricer:
    def __init__(self, kinds: list[Kind]) -> None:
        self._persons, loose = len(kinds[0].serves), loosest(kinds)
        self._loose, *self._own = courses_of([without_limits(loose, slice(1)), *kinds])
        self._overtime, self.work = Overtime(loose, self._loose.forward.calendar), 0
        self._labellings = [Labelling() for _ in range(3)]
        self.forget()

    def forget(self) -> None:
        """How much the last tours gained says nothing of the next."""
        self._gains = [np.inf] * len(self._own)
        self._overtime.forget()

    def _run(
        self, slot: int, course: Course, events: Events, terms: Terms, guide: Guide, budget: Budget
    ) -> Labelling:
        labelling = self._labellings[slot]
        others = sum(each.nbytes for each in self._labellings if each is not labelling)
        net = events.backwards if course.is_backward else events.forwards
        labelling.run(course, net, terms, guide, budget.less(others))
        self.work += labelling.work
        return labelling

    def _guide(self, events: Events, terms: Terms, budget: Budget) -> tuple[Guide, float]:
        """For all kinds at once, and about the least net cost. It learns charges for the next."""
        overtime, course = self._overtime, self._loose.backward
        for _ in range(2 if overtime.is_blank else 1):
            refunds = overtime.refunds()
            own = terms._replace(limit=terms.limit + refunds[-1], endings=overtime.endings(events))
            loose = self._run(0, course, events, own, UNGUIDED, budget)
            floor = overtime.learn(events, *loose.starts(), terms.limit)
        return loose.guide(len(events))._replace(refunds=refunds), floor

    def rough(self, events: Events, prices: Prices, grain: float, budget: Budget) -> Priced:
        """With no bound. The driver's deadlines are alike within this share of the longest tour."""
        terms, found = terms_of(prices, 0.0), []
        for courses, limit in zip(self._own, prices.buses.tolist(), strict=True):
            own = terms._replace(limit=limit, grain=float(grain * courses.forward.day.longest[0]))
            labelling = self._run(1, courses.forward, events, own, UNGUIDED, budget)
            found.append((labelling.tours(self._persons), labelling.least()))
        return Priced([tours for tours, _ in found], np.array([least for _, least in found]))

    def exact(self, events: Events, prices: Prices, budget: Budget) -> Priced:
        """While tours gain much, only those are sought at first that gain half as much as last."""
        terms, found = terms_of(prices, prices.buses.max()), []
        guide, floor = self._guide(events, terms, budget)
        for kind, limit in enumerate(prices.buses.tolist()):
            lower = max(limit - self._gains[kind] / 2, limit - 0.7 * (limit - floor))
            for own in (lower, limit) if limit - lower > 0.1 * (limit - floor) > 0 else (limit,):
                course, terms = self._own[kind].forward, terms._replace(limit=own)
                labelling = self._run(1, course, events, terms, guide, budget)
                if labelling.least() < own:
                    break
            self._gains[kind] = limit - labelling.least()
            found.append((labelling.tours(self._persons), labelling.least()))
        return Priced([tours for tours, _ in found], np.array([least for _, least in found]))

    def within(self, events: Events, prices: Prices, limits: Floats, budget: Budget) -> Mask:
        """The moves of all tours whose net costs are within their kinds' limits, and few others."""
        terms, kept = terms_of(prices, limits.max()), np.zeros(len(events), bool)
        first, _ = self._guide(events, terms, budget)
        for courses, limit in zip(self._own, limits.tolist(), strict=True):
            terms, day = terms._replace(limit=limit), courses.forward.day
            binds = day.longest[0] < day.closes[self._persons] - day.opens[0]
            least_dues = float(day.longest[0] - day.service[0]) if binds else -np.inf
            ahead = self._run(1, courses.forward, events, terms, first, budget)
            guide = ahead.guide(len(events), least_dues)
            self._run(2, courses.backward, events, terms, guide, budget)
            kept |= guide.through < np.inf
        return kept
