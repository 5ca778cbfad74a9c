"""A part of all plans."""

import math
from dataclasses import dataclass

import numpy as np

from ..scheduling.best_plan import Plan
from .goals import Goal
from .lagrangian import Choices, Lagrangian
from .master import Start
from .pricing.events import Events
from .pricing.prices import Prices


@dataclass(eq=False)
class Node:
    """The plans on some events and with some choices. Those still sought have at least ``bound``.

    Attributes
    ----------
    prices, proof
        The best prices so far, and the bound of the best that were priced exactly.
    penalty
        Several times what a rider costs. The master pays by it for what it lacks.
    start
        Where its master begins, so that the work is the same on any thread and in any order.
    closed_for
        The gap for which moves were last closed.
    ceiling
        It has no plan of a higher value.
    """

    events: Events
    choices: Choices
    prices: Prices
    penalty: float
    start: Start
    bound: float = 0.0
    proof: Lagrangian | None = None
    closed_for: float = math.inf
    ceiling: float = math.inf

    def target(self, goal: Goal) -> float:
        """The highest value of a plan that is sought here."""
        return min(goal.target, self.ceiling)

    @property
    def nbytes(self) -> int:
        return self.events.nbytes + sum(tours.nbytes for tours in self.start.tours) + 20_000


def root(goal: Goal, events: Events) -> Node:
    m, buses = len(events.service) // 2, sum(len(kind.buses) for kind in goal.kinds)
    share = max(goal.target, 0) / m / 2 if goal.best.plan else goal.usual_leg
    prices = Prices(np.append(0, np.full(m - 1, share)), np.zeros(len(goal.kinds)))
    penalty = 3 * max(goal.usual_leg, 2 * share)
    choices = Choices(np.zeros(len(goal.groups), bool), 0, buses)
    return Node(events, choices, prices, penalty, _start(goal, goal.best.plan or [[]] * buses, m))


def _start(goal: Goal, plan: Plan, m: int) -> Start:
    tours = np.zeros((len(plan), 2 * m), np.int16)
    for line, tour in zip(tours, plan, strict=True):
        line[: len(tour)] = tour
    return Start([tours[[bus for bus in kind.buses if plan[bus]]] for kind in goal.kinds], [])
