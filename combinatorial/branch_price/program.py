"""A linear program of equations whose columns have small whole entries, solved again and again."""

import numpy as np

from ...instances.arrays import Floats, Ints, Mask
from ..searching.budget import Budget
from .pricing.events import Shorts
from .simplex import Tableau, pivot_on, reduce, repair

_PRIMAL_SET, _DUAL_SET = 4, 8  # The columns that a run of pivots looks at, for each row.
_NUDGE = 1e-8  # Amounts are raised by about this much, so that no pivot stands still.
_TOLERANCE = 2e-12
_EASING = 1.3  # Of the tolerance after each run of pivots, so that rounding cannot keep them going.
_SPREAD = 1e-3  # Reduced costs are raised by about this share, so that no dual pivot stands still.
_TRIAL_PIVOTS = 40


class Program:
    """Column r has a 1 in row r alone and is always usable, so there is always a solution.

    Attributes
    ----------
    rows, costs, usable
        By column. See simplex.py for ``rows``.
    """

    def __init__(self, rows: Shorts, wanted: Floats) -> None:
        self.rows, self.wanted = rows, wanted
        self.costs, self.usable = np.zeros(len(rows)), np.zeros(len(rows), bool)
        self._nudges = np.random.default_rng(0).uniform(1, 2, len(rows))
        self.amounts, self.duals = wanted.copy(), np.zeros(len(wanted))
        self.start_from(np.arange(len(wanted)))

    @property
    def value(self) -> float:
        return float(self.wanted @ self.duals)

    @property
    def tolerance(self) -> float:
        return _TOLERANCE * float(np.abs(self.duals).sum())

    def start_from(self, basis: Ints) -> None:
        """Call this when the rows have changed."""
        self.basis, self._inverse, self._pivots = basis, np.zeros((0, 0)), 3 * len(basis)

    def reduced(self, columns: Ints) -> Floats:
        costs = self.costs[columns]
        reduce(self.rows, columns, self.duals, costs)
        return costs

    def solve(self, budget: Budget) -> None:
        usable = np.flatnonzero(self.usable)
        self._repair(usable, budget)
        self._optimise(usable, budget)

    def _repair(self, usable: Ints, budget: Budget) -> None:
        """By the dual method or, should that go on and on, by starting afresh."""
        size = len(self.basis)
        while (tableau := self._tableau()).amounts.min() < -1e-5 or not self.usable[
            self.basis
        ].all():
            budget.check()
            columns, reduced = self._near(usable)
            spare, most = np.empty(len(columns)), 10 * size
            made, _ = repair(self.rows, columns, reduced, spare, self.usable, tableau, most)
            self._pivots += made
            if made == most:
                self.start_from(np.arange(size))

    def _optimise(self, usable: Ints, budget: Budget) -> None:
        """By the primal method, on a set of columns that the most gainful ones keep joining."""
        size, tableau, slack = len(self.basis), self._tableau(), 1.0
        working, amounts = np.zeros(len(usable), bool), np.zeros(size)
        while (reduced := self.reduced(usable)).min() < -(tolerance := slack * self.tolerance):
            budget.check()
            if amounts.min() <= 0 or not self._pivots:
                amounts = np.maximum(tableau.amounts, 0) + _NUDGE * self._nudges[:size]
            working[least(reduced, _PRIMAL_SET * size)] = True
            among = usable[working], reduced[working], np.empty(np.count_nonzero(working))
            made = pivot_on(self.rows, *among, tableau._replace(amounts=amounts), tolerance)
            if not made:
                break
            self._pivots += made
            tableau, slack = self._tableau(), slack * _EASING
        self.amounts = tableau.amounts

    def trials(self, changes: list[tuple[Mask, Floats]]) -> list[float]:
        """About how much the value rises with each of these pairs of `usable` and `wanted`."""
        columns, reduced = self._near(np.flatnonzero(self.usable))
        rises, spare = [], np.empty(len(columns))
        for usable, wanted in changes:
            own = self.basis.copy(), self._inverse.copy(), wanted @ self._inverse, self.duals.copy()
            tableau, kept = Tableau(*own, *np.empty((3, len(wanted)))), usable[columns]
            near = columns[kept], reduced[kept]
            rises.append(repair(self.rows, *near, spare, usable, tableau, _TRIAL_PIVOTS)[1])
        return rises

    def _near(self, columns: Ints) -> tuple[Ints, Floats]:
        """Those for the dual method, with reduced costs that are above 0 and all different."""
        reduced, size = np.maximum(self.reduced(columns), 0), len(self.basis)
        kept = np.union1d(np.arange(size), least(reduced, _DUAL_SET * size))
        scale = _SPREAD * (np.median(np.abs(self.duals)) + np.median(reduced)) or 1e-9
        return columns[kept], reduced[kept] + scale * self._nudges[kept]

    def _tableau(self) -> Tableau:
        """With amounts and duals worked out anew, and the inverse too if it is old."""
        size = len(self.basis)
        if self._pivots >= 3 * size:
            self._inverse, self._pivots = self._inverted(), 0
        self.duals = self._inverse @ self.costs[self.basis]
        self.duals += self._inverse @ self.reduced(self.basis)
        amounts = self.wanted @ self._inverse
        return Tableau(self.basis, self._inverse, amounts, self.duals, *np.empty((3, size)))

    def _inverted(self) -> Floats:
        """The basis's inverse, or that of the first basis if rounding has spoilt this one."""
        rows, size = self.rows[self.basis], len(self.basis)
        lines, places = np.nonzero(np.arange(rows.shape[1] - 1) < rows[:, :1])
        entries = np.bincount(lines * size + rows[lines, places + 1], minlength=size * size)
        try:
            inverse = np.linalg.inv(entries.reshape(size, size))
            if np.abs(inverse).max() < 1e9:
                return np.ascontiguousarray(inverse)
        except np.linalg.LinAlgError:
            pass
        self.basis = np.arange(size)
        return np.eye(size)


def least(values: Floats, count: int) -> Ints:
    """The places of so many of the least."""
    if len(values) <= count:
        return np.arange(len(values))
    return np.sort(np.argpartition(values, count)[:count])
