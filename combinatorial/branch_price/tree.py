"""The nodes that wait, and the threads that take them, the least bound first."""

import heapq
import math
from itertools import count

from ..searching.budget import Budget
from ..searching.crew import Crew
from .goals import Goal
from .node import Node, root
from .pricing.events import Events
from .splitting import Splitter

_NODES_A_DIVE = 10  # Before the second; each later dive waits twice as long.


class Tree:
    """The exact search. It can be run again after a budget has ended it."""

    def __init__(self, goal: Goal, events: Events, crew: Crew) -> None:
        self._goal, self._crew = goal, crew
        self._splitters: dict[int, Splitter] = {}
        self._changed, self._order = crew.changed, count()
        self._open: list[tuple[float, int, Node]] = []
        self._active: list[Node] = []
        self._undecided = math.inf  # The least bound of a node that rounding left with no branch.
        self._held = self._dives = self._taken = 0
        self._has_failed = False
        self._push(root(goal, events))

    def run(self, budget: Budget) -> None:
        """Search until no node is left or the goal is outdated, or raise `Spent`."""
        self._has_failed, self._crew.working = False, 0
        try:
            budget.map(lambda thread: self._work(thread, budget), range(budget.threads))
        finally:
            self._crew.working = self._crew.wanted = 1

    def _work(self, thread: int, budget: Budget) -> None:
        while not self._is_over():
            if (node := self._take(budget.threads)) is None:
                self._stand_by(budget.threads)
                continue
            left: list[Node] | None = [node]
            try:
                own = budget.less(budget.memory - (budget.memory - self._held) / budget.threads)
                left = self._children(thread, node, own)
            except BaseException:
                self._has_failed = True
                raise
            finally:
                self._replace(node, left)

    def _is_over(self) -> bool:
        with self._changed:
            return self._has_failed or self._goal.is_outdated or not (self._open or self._active)

    def _children(self, thread: int, node: Node, budget: Budget) -> list[Node] | None:
        if node.bound > node.target(self._goal):
            return []
        budget.check(1)
        if thread not in self._splitters:
            self._splitters[thread] = Splitter(self._goal, self._crew, self._report)
        with self._changed:
            dives = self._taken > _NODES_A_DIVE * (2**self._dives - 1)
            self._dives += dives
        return self._splitters[thread].children(node, dives, budget)

    def _take(self, threads: int) -> Node | None:
        """The next node, if there is one and a thread for it."""
        crew, node = self._crew, None
        with self._changed:
            if self._has_work() and crew.working + crew.lent < threads:
                node = heapq.heappop(self._open)[2]
                self._held, self._taken = self._held - node.nbytes, self._taken + 1
                self._active.append(node)
                crew.working += 1
            crew.wanted = max(len(self._active) + self._has_work(), 1)
        return node

    def _stand_by(self, threads: int) -> None:
        """Help with another thread's node, or else wait for a change."""
        crew = self._crew
        with self._changed:
            is_free = crew.working + crew.lent < threads
            if not (is_free and crew.calls):
                if self._active and not (is_free and self._has_work()):
                    self._changed.wait()
                return
            crew.working += 1
        try:
            crew.help()
        finally:
            with self._changed:
                crew.working -= 1
                self._changed.notify_all()

    def _has_work(self) -> bool:
        """The plans above a ceiling wait until those below it are done with."""
        return bool(self._open) and all(self._open[0][0] < node.ceiling for node in self._active)

    def _replace(self, node: Node, children: list[Node] | None) -> None:
        with self._changed:
            if children is None:
                self._undecided = min(self._undecided, node.bound)
            for each in reversed(children or ()):
                self._push(each)
            self._active.remove(node)
            self._crew.working -= 1
            self._report()
            self._changed.notify_all()

    def _push(self, node: Node) -> None:
        self._held += node.nbytes
        heapq.heappush(self._open, (node.bound, -next(self._order), node))

    def _report(self) -> None:
        """A node says nothing of the plans above its ceiling, but another node has those."""
        with self._changed:
            bounds = [node.bound for node in self._active] + [entry[0] for entry in self._open[:1]]
            self._goal.raise_bound(min([self._undecided, *bounds]))
