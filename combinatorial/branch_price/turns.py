"""`bounded-dp` for a fleet, even of one: the exact and the neighbourhood search take turns."""

import math
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from threading import Event

from ...instances import Claim, Task
from ..compiling.jit import now
from ..neighbourhood import search as neighbourhood
from ..neighbourhood.quick_bound import quick_bound
from ..scheduling.best_plan import BestPlan
from ..searching.best_known import reporter
from ..searching.budget import Budget, Spent
from ..searching.crew import Crew
from . import exact
from .goals import SharedPlan

_FIRST_ROUNDS = 10  # For each rider.
_FIRST_TURN = 1.0  # Seconds.
_HEAD_START = 0.4  # Seconds for the tree to take the first plan, before that is bettered.
_GLANCE = 0.02  # Seconds between two looks for a free thread.
_FAVOUR = 4  # How many times as long the turn of the exact search is, if it is promising.


def warm_up() -> None:
    """Compile every kernel that a fleet can need."""
    neighbourhood.warm_up()
    exact.warm_up()


def prepare(task: Task) -> None:
    warm_up()


def solve(task: Task) -> Claim:
    """The optimum, or the best plan and bound within the limits."""
    instance, budget = task.instance, Budget.of(task)
    best = SharedPlan.of(instance, task.objective, reporter(task))
    turns = _Turns(task, best, budget)
    turns.improve(0, alone := replace(budget, threads=1))
    if not instance.riders:  # There is nothing to choose.
        best.raise_bound(math.inf)
        return best.claim()
    best.raise_bound(quick_bound(instance, task.objective, budget.part(0.1), best.left_out))
    # On one thread, so that the tree begins with the same plan on any number of them.
    turns.improve(_FIRST_ROUNDS * instance.riders, alone.part(0.1).at_most(_FIRST_TURN))
    task.report(best.claim())
    reason = turns.prove()
    turns.improve_to_the_end()
    return best.claim(reason)


@dataclass(frozen=True)
class _Shared(Budget):
    """The exact search checks its budget often, and there it gives way to the other."""

    give_way: Callable[[], None] = lambda: None

    def check(self, memory: float = 0) -> None:
        self.give_way()
        super().check(memory)


@dataclass(frozen=True)
class _Borrowed(Budget):
    """The neighbourhood search asks often what time is left. There its threads help the exact
    search if that calls. Once it ``must_stop`` it has no time left, even if the reason passes.
    """

    crew: Crew = field(default_factory=Crew)
    must_stop: Callable[[], bool] = lambda: False
    has_stopped: Event = field(default_factory=Event)

    def remaining(self) -> float:
        self.crew.help()
        if self.must_stop():
            self.has_stopped.set()
        return 0.0 if self.has_stopped.is_set() else super().remaining()


class _Turns:
    """They double in length.

    On several threads the neighbourhood search takes its turns beside the exact one. It takes them
    early on threads that have no other work, and breaks such a turn off when they have.
    """

    def __init__(self, task: Task, best: BestPlan, budget: Budget) -> None:
        self._best, self._budget = best, budget
        self._search = neighbourhood.Search(task.instance, task.objective, budget.seed)
        self._exact = exact.Exact(task.instance, task.objective, best)
        self._seconds, self._began = _FIRST_TURN, now()
        self._had = 0.0  # The neighbourhood search's seconds so far.

    def prove(self) -> str:
        self._began, is_over = now(), Event()
        with ThreadPoolExecutor(1) as pool:
            beside = pool.submit(self._go_beside, is_over) if self._budget.threads > 1 else None
            try:
                return self._exact.run(_Shared(**vars(self._budget), give_way=self._give_way))
            finally:
                is_over.set()
                if beside:
                    beside.result()

    def improve(self, rounds: int, turn: Budget) -> None:
        search, best = self._search, self._best
        if best.proved:
            return
        if best.plan is not None and (best.left_out, best.cost) < (search.left_out, search.cost):
            search.offer(best.plan)
        search.improve(rounds, turn, lambda: best.offer(search.tours))
        best.offer(search.tours)

    def improve_to_the_end(self) -> None:
        while not self._best.proved and self._budget.remaining():
            self._take_turn(self._budget, 8 * _FAVOUR * self._seconds)

    def _give_way(self) -> None:
        if self._budget.threads == 1 and self._is_due():
            self._take_turn(self._budget, self._length())
        if self._best.proved:
            raise Spent("the proof")

    def _go_beside(self, is_over: Event) -> None:
        crew, threads = self._exact.crew, self._budget.threads

        def must_stop() -> bool:
            return is_over.is_set() or (crew.wanted + crew.lent > threads and not self._is_due())

        is_over.wait(min(_HEAD_START, 0.05 * self._budget.remaining()))
        while not is_over.wait(_GLANCE):
            if own := crew.borrow(threads, at_least=self._is_due()):
                budget = _Borrowed(**vars(self._budget), crew=crew, must_stop=must_stop)
                try:
                    self._take_turn(replace(budget, threads=own), self._length())
                finally:
                    crew.give_back()

    def _is_due(self) -> bool:
        """Whether the neighbourhood search is owed a turn, or all the time that is left."""
        budget, favour = self._budget, _FAVOUR if self._exact.is_promising else 1
        owed = (now() - self._began - self._had) / favour - self._had
        return owed > min(self._length(), budget.remaining())

    def _length(self) -> float:
        return self._seconds * (1 if self._exact.is_promising else 2)

    def _take_turn(self, budget: Budget, seconds: float) -> None:
        # The search cools over its turn, so a short one at the end would be wasted.
        began, is_last = now(), self._budget.remaining() < 1.5 * seconds
        self.improve(sys.maxsize, budget if is_last else budget.at_most(seconds))
        self._had += now() - began
        if now() - began > seconds / 2:
            self._seconds *= 2
