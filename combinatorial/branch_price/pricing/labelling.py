"""Running one labelling within a budget, and reading its labels."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

import numpy as np

from ....instances.arrays import Floats, Ints
from ...scheduling.clock import TIME
from ...searching.budget import Budget
from .courses import QUEUES, Course
from .events import END, START, Network, Shorts
from .label_store import CLOCK, COST, COUNTERS, ENDS, USED, WORK, Store, harvest, list_peers
from .labels import Guide, Terms, label_on

_WORK_A_CALL = 2_000_000  # The clock is read between calls.
_MOST_USES = 10
_MOST_ENDS = 3000

_NONE, NO_CHARGES = np.zeros(0, np.int64), np.zeros(0)
UNGUIDED = Guide(_NONE, np.zeros(0), _NONE, 0.0, np.zeros(0), NO_CHARGES)


class Labelling:
    """The labels' memory, which grows as it is needed and serves one labelling after another."""

    def __init__(self) -> None:
        # The counters change all the time, so they must share no cache line with another thread's.
        cells, (heads, counters, tails) = np.empty(4096, np.int64), np.zeros((3, QUEUES), np.int64)
        self._store = Store(cells, cells.view(float), _NONE, heads, tails, counters[:COUNTERS])

    @property
    def nbytes(self) -> int:
        return self._store.cells.nbytes

    @property
    def work(self) -> int:
        return int(self._store.counters[WORK])

    def run(self, course: Course, net: Network, terms: Terms, guide: Guide, budget: Budget) -> None:
        budget.check()
        self._net, self._limit = net, terms.limit
        store = self._store = self._store._replace(firsts=np.zeros(len(net.stops), np.int64))
        store.heads[:] = store.counters[:] = 0
        while not label_on(course, net, terms, guide, store, enough := self.work + _WORK_A_CALL):
            budget.check()
            if self.work <= enough:
                budget.check(3 * self.nbytes)
                cells, used = np.empty(2 * len(store.cells), np.int64), store.counters[USED]
                cells[:used] = store.cells[:used]
                store = self._store = store._replace(cells=cells, reals=cells.view(float))

    def guide(self, moves: int = 0, least_dues: float = -np.inf) -> Guide:
        """It holds until the next run. Without ``moves``, threads can share it."""
        return Guide(*self._store[:3], least_dues, np.full(moves, np.inf), NO_CHARGES)

    def least(self) -> float:
        """The least net cost of a tour, or the limit if that is less."""
        return float(self._ends()[1].min(initial=self._limit))

    def starts(self) -> tuple[Floats, Floats]:
        """After a run backwards, when each tour can set out at the latest, and its net cost."""
        ends, costs = self._ends()
        return -self._store.reals[ends + CLOCK + TIME], costs

    def tours(self, persons: int, most: int) -> Shorts:
        """After a run forwards, cheap and varied tours as rows padded with 0."""
        ends, costs = self._ends()
        ends, uses = ends[np.argsort(costs)[:_MOST_ENDS]], np.zeros(2 * persons, np.int64)
        tours = np.zeros((most, 2 * persons), np.int16)
        return tours[: harvest(self._store.cells, self._net.stops, ends, uses, _MOST_USES, tours)]

    def _ends(self) -> tuple[Ints, Floats]:
        store, last = self._store, END if self._net.first == START else START
        ends = np.empty(store.counters[ENDS], np.int64)
        list_peers(store.cells, store.firsts[last], ends)
        return ends, store.reals[ends + COST]


class Labellings:
    """As many as are in use at once, on any threads. ``work`` is that of all runs."""

    def __init__(self) -> None:
        self._busy: list[Labelling] = []
        self._free: list[Labelling] = []
        self.work, self._lock = 0, Lock()

    @contextmanager
    def run(
        self, course: Course, net: Network, terms: Terms, guide: Guide, budget: Budget
    ) -> Iterator[Labelling]:
        with self._lock:
            own = self._free.pop() if self._free else Labelling()
            if sum(each.nbytes for each in self._free) > budget.memory / 4:
                self._free.clear()
            others = sum(each.nbytes for each in self._busy + self._free)
            self._busy.append(own)
        try:
            own.run(course, net, terms, guide, budget.less(others))
            with self._lock:
                self.work += own.work
            yield own
        finally:
            with self._lock:
                self._busy.remove(own)
                self._free.append(own)
