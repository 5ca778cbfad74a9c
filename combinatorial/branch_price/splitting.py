"""The work on one node: columns, closed moves and cuts, and then a branch."""

import math
from collections.abc import Callable
from dataclasses import replace

from ..searching.budget import Budget
from ..searching.crew import Crew
from .branching import Side, any_branch, best_branch, likeliest
from .column_generation import Relaxation
from .cuts import broken_cuts
from .goals import Goal
from .node import Node

_LEAST_GAIN = 0.05  # The share of the gap that a round of cuts must close for another to follow.
# Gaps, as shares of what a rider costs.
_DIVE_GAP, _FIRST_CEILING, _WIDEST_CLOSING = 0.2, 0.55, 1.0
_MOST_CUT = 0.01  # What cuts may be hoped to add to a bound, as a share of it.
_FEW_MOVES = 15  # For each rider. It does not pay to narrow so few.
_HANDED_DOWN = 12  # Tours for each of the master's rows.


class Splitter:
    """Each thread has its own, with its own master."""

    def __init__(self, goal: Goal, crew: Crew, on_rise: Callable[[], None]) -> None:
        self._goal, self._relaxation = goal, Relaxation(goal, crew, on_rise)
        day = goal.kinds[0].day
        self._times = day.opens[: len(day.longest)].clip(-1e18, 1e18)

    def children(self, node: Node, dives: bool, budget: Budget) -> list[Node] | None:
        """The likelier first. None if rounding leaves the node with neither proof nor branch."""
        goal, master = self._goal, self._relaxation.master
        self._relaxation.begin(node)
        self._close_moves(node, budget)
        self._relaxation.solve(node, budget)
        if dives and self._is_wide(node, 2 * _DIVE_GAP):
            cut = self._dive(node, budget)
            value = min(cut.bound, node.bound * (1 + _MOST_CUT))
            if halves := self._by_value(replace(node, start=cut.start), value):
                return halves
            self._relaxation.begin(cut)
            self._relaxation.solve(node, budget)
        self._cut(node, budget)
        if node.bound > node.target(goal):
            return []
        flows, node = master.flows(), replace(node, start=master.start(_HANDED_DOWN))
        if halves := self._by_value(node, node.bound):
            return halves
        gap = self._relaxation.gap(node)
        if sides := best_branch(goal, node, master, flows, gap) or any_branch(node, flows):
            return [_child(node, side) for side in sides]
        if not node.events.has(master.used()[0]).all():
            return [node]
        # With a plan whose legs are all forced, only its tours are left.
        return [] if master.plan() is not None and goal.has_one_value_for_tours else None

    def _width(self, node: Node, share: float) -> float:
        return share * node.bound / len(self._times)

    def _is_wide(self, node: Node, share: float) -> bool:
        """Whether it has many moves, and a gap of more than this share of what a rider costs."""
        is_open = 0 < self._width(node, share) < self._relaxation.aim(node) - node.bound
        return is_open and len(node.events) > _FEW_MOVES * len(self._times)

    def _by_value(self, node: Node, value: float) -> list[Node]:
        """The plans up to a little above ``value``, which need few moves, and all others."""
        assert node.proof is not None
        margin = max(self._width(node, _FIRST_CEILING), 0.6 * (node.bound - node.proof.bound()))
        if node.ceiling < math.inf or not self._is_wide(node, _FIRST_CEILING):
            return []
        if value + 1.5 * margin >= (aim := self._relaxation.aim(node)):
            return [replace(node, ceiling=aim)]  # The others are too few for a search of their own.
        is_whole = self._goal.is_whole
        ceiling = math.floor(value + margin) if is_whole else value + margin
        return [replace(node, ceiling=ceiling), replace(node, bound=ceiling + is_whole)]

    def _dive(self, node: Node, budget: Budget) -> Node:
        """Seek a plan among the most promising moves, where cuts are cheap to find too.

        Returns the node of those moves, once it is cut. It proves nothing.
        """
        goal, relaxation, master = self._goal, self._relaxation, self._relaxation.master
        assert node.proof is not None
        width = self._width(node, _DIVE_GAP)
        events = relaxation.within(node, node.proof.bound() + width, budget)
        hoped = node.bound * (1 + _MOST_CUT)
        node = cut = replace(node, events=events, ceiling=hoped, closed_for=width)
        relaxation.solve(cut, budget)
        self._cut(cut, budget)
        cut.start, cut.ceiling = master.start(_HANDED_DOWN), math.inf
        while node.bound <= goal.target and (side := likeliest(goal, node, master.flows())):
            relaxation.solve(node := _child(node, side), budget)
        return cut

    def _cut(self, node: Node, budget: Budget) -> None:
        """Add cuts for as long as that pays."""
        goal, relaxation, before = self._goal, self._relaxation, -math.inf
        while node.bound <= node.target(goal):
            value, (tours, amounts, _) = relaxation.master.value, relaxation.master.used()
            self._close_moves(node, budget)
            if not 0 < _LEAST_GAIN * relaxation.gap(node) < value - before:
                return
            if not (cuts := broken_cuts(tours, amounts, self._times)):
                return
            relaxation.solve(node, budget, cuts)
            before = value

    def _close_moves(self, node: Node, budget: Budget) -> None:
        """Whenever a small gap has shrunk by a fifth."""
        target = self._relaxation.aim(node)
        gap = target - node.proof.bound() if node.proof else math.inf
        widest = math.inf if node.ceiling < math.inf else self._width(node, _WIDEST_CLOSING)
        if gap < min(0.8 * node.closed_for, widest):
            node.events, node.closed_for = self._relaxation.within(node, target, budget), gap


def _child(node: Node, side: Side) -> Node:
    legs, choices = side
    return replace(node, events=node.events.on(legs), choices=choices)
