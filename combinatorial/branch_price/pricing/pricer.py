"""Pricing for every kind of bus, by labellings that guide one another."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ....instances.arrays import Floats, Mask
from ...scheduling.kinds import Kind
from ...searching.budget import Budget
from ...searching.crew import Crew, Map
from .courses import courses_of, loosest, without_limits
from .events import Events, Network, Shorts
from .labelling import NO_CHARGES, UNGUIDED, Labellings
from .labels import Guide, Terms
from .overtime import Overtime, is_binding
from .prices import Prices, cut_words

_KIND = attrgetter("kind")
_MOST_TOURS = 100
_FEW_MOVES, _LITTLE_WORK = 1000, 150_000  # It does not pay to share out so little.


class Priced(NamedTuple):
    """By kind: cheap tours, and the least net cost or else the limit."""

    tours: list[Shorts]
    least: Floats


class _Job(NamedTuple):
    kind: int
    net: Network
    terms: Terms


class _Found(NamedTuple):
    kind: int
    tours: Shorts
    least: float


def terms_of(prices: Prices, limit: float) -> Terms:
    charges = np.array(list(prices.cuts.values()), float)
    bits = cut_words(list(prices.cuts), len(prices.riders))
    return Terms(prices.riders, *bits, charges, float(limit), 0.0, NO_CHARGES)


class Pricer:
    """Each kind is a job that the ``crew`` may take over. So is each of its `Events.shifts`, while
    most labels differ only in when they set out: those seldom dominate one another anyway.

    The jobs are the same on any number of threads.
    """

    def __init__(self, kinds: list[Kind], crew: Crew) -> None:
        self._persons, self._crew, loose = len(kinds[0].serves), crew, loosest(kinds)
        self._loose, *self._own = courses_of([without_limits(loose, slice(1)), *kinds])
        self._overtime = Overtime(loose.day, self._loose.forward.calendar)
        self._labellings = Labellings()
        self.forget()

    @property
    def work(self) -> int:
        return self._labellings.work

    def forget(self) -> None:
        """What it has learned from the last prices says nothing of the next."""
        self._gains, self._has_shifts = np.full(len(self._own), np.inf), False
        self._overtime.forget()

    def rough(self, events: Events, prices: Prices, grain: float, budget: Budget) -> Priced:
        """With no bound. The driver's deadlines are alike within this share of the longest tour."""
        terms, jobs = terms_of(prices, 0.0), []
        for kind, limit in enumerate(prices.buses.tolist()):
            own = float(grain * self._own[kind].forward.day.longest[0])
            jobs.append(_Job(kind, events.forwards, terms._replace(limit=limit, grain=own)))
        with self._call(events, len(jobs), budget) as share:
            return _joined(list(share(partial(self._seek, UNGUIDED, _MOST_TOURS, budget), jobs)))

    def exact(self, events: Events, prices: Prices, budget: Budget) -> Priced:
        """While tours gain much, only those are sought at first that gain half as much as last."""
        terms, limits, began = terms_of(prices, prices.buses.max()), prices.buses, self.work
        nets = events.shifts if self._has_shifts else [events.forwards]
        with (
            self._call(events, len(limits) * len(nets), budget) as share,
            self._guide(events, terms, budget) as (guide, floor),
        ):
            guided, most = self.work, _MOST_TOURS // min(len(nets), 2)
            seek = partial(self._seek, guide, most, budget)
            lower = np.maximum(limits - self._gains / 2, limits - 0.7 * (limits - floor))
            lower = np.where(limits - lower > 0.1 * np.abs(limits - floor), lower, limits)
            found = list(share(seek, _jobs(nets, terms, dict(enumerate(lower)))))
            again = np.flatnonzero((_joined(found).least >= lower) & (lower < limits)).tolist()
            found = [each for each in found if each.kind not in again]
            found += share(seek, _jobs(nets, terms, {kind: limits[kind] for kind in again}))
        priced, each = _joined(found), (self.work - guided) / len(limits)
        self._gains = limits - priced.least
        self._has_shifts = self._overtime.binds and each > max(1.5 * (guided - began), _LITTLE_WORK)
        return priced

    def within(self, events: Events, prices: Prices, limits: Floats, budget: Budget) -> Mask:
        """The moves of all tours whose net costs are within their kinds' limits, and few others."""
        terms, has_shifts = terms_of(prices, limits.max()), len(events) > _FEW_MOVES
        nets = events.shifts if has_shifts and self._overtime.binds else [events.forwards]
        jobs = _jobs(nets, terms, dict(enumerate(limits)))
        with (
            self._call(events, len(jobs), budget) as share,
            self._guide(events, terms, budget) as (guide, _),
        ):
            kept = list(share(partial(self._moves, events, guide, budget), jobs))
        return np.logical_or.reduce(kept)

    def _call(self, events: Events, jobs: int, budget: Budget) -> AbstractContextManager[Map]:
        return self._crew.call(budget.threads if jobs > 1 and len(events) > _FEW_MOVES else 1)

    @contextmanager
    def _guide(self, events: Events, terms: Terms, budget: Budget) -> Iterator[tuple[Guide, float]]:
        """For all kinds at once, and about the least net cost. It learns charges for the next."""
        overtime, course = self._overtime, self._loose.backward
        for is_last in (False, True) if overtime.is_blank else (True,):
            refunds = overtime.refunds()
            own = terms._replace(limit=terms.limit + refunds[-1], endings=overtime.endings(events))
            with self._labellings.run(course, events.backwards, own, UNGUIDED, budget) as loose:
                floor = overtime.learn(events, *loose.starts(), terms.limit)
                if is_last:
                    yield loose.guide()._replace(refunds=refunds), floor

    def _seek(self, guide: Guide, most: int, budget: Budget, job: _Job) -> _Found:
        course = self._own[job.kind].forward
        with self._labellings.run(course, job.net, job.terms, guide, budget) as ahead:
            return _Found(job.kind, ahead.tours(self._persons, most), ahead.least())

    def _moves(self, events: Events, first: Guide, budget: Budget, job: _Job) -> Mask:
        (forward, backward), run = self._own[job.kind], self._labellings.run
        day = forward.day
        least_dues = float(day.longest[0] - day.service[0]) if is_binding(day) else -np.inf
        with run(forward, job.net, job.terms, first, budget) as ahead:
            guide = ahead.guide(len(events), least_dues)
            with run(backward, events.backwards, job.terms, guide, budget):
                return guide.through < np.inf


def _jobs(nets: list[Network], terms: Terms, limits: dict[int, float]) -> list[_Job]:
    return [
        _Job(kind, net, terms._replace(limit=float(limit)))
        for kind, limit in limits.items()
        for net in nets
    ]


def _joined(found: list[_Found]) -> Priced:
    kinds = [list(own) for _, own in groupby(sorted(found, key=_KIND), _KIND)]
    return Priced(
        [np.concatenate([each.tours for each in own]) for own in kinds],
        np.array([min(each.least for each in own) for own in kinds]),
    )
