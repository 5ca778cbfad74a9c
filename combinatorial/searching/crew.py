"""The threads of a solve, as an exact search shares them with another search and among its jobs."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from functools import partial
from threading import Condition
from typing import Any

Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]


class Crew:
    """No more threads ever run than the solve has.

    Attributes
    ----------
    changed
        Guards all else, and wakes the threads that wait for work.
    working, wanted
        The threads on which the exact search runs, and those for which it has lasting work.
    lent
        The threads that it must do without, once they have finished what they are doing.
    calls
        How many threads have a `call` open.
    """

    def __init__(self) -> None:
        self.changed = Condition()
        self.working, self.wanted, self.lent = 1, 1, 0
        self.calls = 0
        self._jobs: deque[Callable[[], None]] = deque()

    def borrow(self, threads: int, at_least: int) -> int:
        """Ask for those of ``threads`` that have no work. Returns how many, or 0 for not yet."""
        with self.changed:
            self._lend(max(threads - self.wanted, at_least))
            return self.lent if self.working + self.lent <= threads else 0

    def give_back(self) -> None:
        with self.changed:
            self._lend(0)

    def _lend(self, threads: int) -> None:
        if threads != self.lent:
            self.lent = threads
            self.changed.notify_all()

    @contextmanager
    def call(self, threads: int) -> Iterator[Map]:
        """Gather the spare ones of ``threads``, for a `map` that they `help` with."""
        if self.wanted >= threads:
            yield map
            return
        self._count_calls(1)
        try:
            yield self._map
        finally:
            self._count_calls(-1)

    def help(self) -> None:
        """Do other threads' jobs for as long as one calls."""
        while self.calls:
            with self.changed:
                self.changed.wait_for(lambda: self._jobs or not self.calls)
            self._do_jobs()

    def _count_calls(self, change: int) -> None:
        with self.changed:
            self.calls += change
            self.changed.notify_all()

    def _map(self, function: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
        futures: list[Future[Any]] = []
        with self.changed:
            for item in items:
                futures.append(Future())
                self._jobs.append(partial(_settle, futures[-1], function, item))
            self.changed.notify_all()
        self._do_jobs()
        wait(futures)
        return [future.result() for future in futures]

    def _do_jobs(self) -> None:
        while True:
            with self.changed:
                if not self._jobs:
                    return
                job = self._jobs.popleft()
            job()


def _settle(future: Future[Any], function: Callable[[Any], Any], item: Any) -> None:
    try:
        future.set_result(function(item))
    except BaseException as error:
        future.set_exception(error)
