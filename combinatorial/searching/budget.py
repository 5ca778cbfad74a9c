"""What a search may spend."""

import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import TypeVar

from ...instances import Task
from ..compiling.jit import CLOCK, deadline_of, now

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


class Spent(Exception):
    """A limit was reached; the message names it."""


@dataclass(frozen=True)
class Budget:
    """A deadline on the kernels' clock, bytes of memory, threads, and the seed."""

    deadline: float
    memory: int
    threads: int = 1
    seed: int = 0

    @classmethod
    def of(cls, task: Task) -> "Budget":
        return cls(deadline_of(task), task.limits.memory, task.limits.threads, task.limits.seed)

    def remaining(self) -> float:
        return max(self.deadline - now(), 0.0)

    def part(self, share: float) -> "Budget":
        """This budget with only ``share`` of the time that is left."""
        return replace(self, deadline=now() + share * self.remaining())

    def at_most(self, seconds: float) -> "Budget":
        """This budget with no more than so much time."""
        return replace(self, deadline=min(self.deadline, now() + seconds))

    def less(self, memory: float) -> "Budget":
        """This budget with so many bytes taken."""
        return replace(self, memory=self.memory - int(memory))

    def check(self, memory: float = 0) -> None:
        """Raise `Spent` if the time is up, or if ``memory`` bytes are more than can be had."""
        if memory > 0.9 * self.memory:
            raise Spent("the memory limit")
        if time.clock_gettime(CLOCK) > self.deadline:
            raise Spent("the time limit")

    def map(self, function: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
        """Apply ``function`` on the threads; kernels release the interpreter's lock."""
        items = list(items)
        if self.threads == 1 or len(items) == 1:
            return [function(item) for item in items]
        with ThreadPoolExecutor(self.threads) as pool:
            return list(pool.map(function, items))
