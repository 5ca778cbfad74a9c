"""A primal simplex method for columns of zeros and ones, with a dense inverse of the basis.

No proof rests on it: it only proposes prices, plans and branches.
"""

from typing import NamedTuple

import numpy as np

from ...instances.arrays import Floats, Ints
from ..timed.lean import helper, lean

_LEAST_PIVOT = 1e-7


class Tableau(NamedTuple):
    """``inverse[r]`` is column r of the inverse. ``entering`` and ``short_list`` are spare room."""

    basis: Ints
    inverse: Floats
    amounts: Floats
    duals: Floats
    entering: Floats
    short_list: Ints


@lean
def pivot_on(
    rows: Ints, costs: Floats, columns: Ints, tableau: Tableau, tolerance: float, most: int
) -> bool:
    """Bring in ``columns`` until none gains, which gives True, or for ``most`` pivots.

    ``rows[j]`` holds the number of column j's rows, and then those. Between two scans of all
    columns, only those that gained in the last scan are looked at.
    """
    listed, age = 0, 0
    for _ in range(most):
        best, least = -1, -tolerance
        for i in range(listed if age < 12 else 0):
            gain = _reduced(rows, costs, tableau.duals, tableau.short_list[i])
            if gain < least:
                best, least = tableau.short_list[i], gain
        if best < 0:
            listed, age = 0, 0
            for column in columns:
                gain = _reduced(rows, costs, tableau.duals, column)
                if gain < 0.2 * least and gain < -tolerance:
                    tableau.short_list[listed] = column
                    listed += 1
                    if gain < least:
                        best, least = column, gain
        if best < 0 or not _pivot(rows, tableau, best, least):
            return True
        age += 1
    return False


@helper
def _reduced(rows: Ints, costs: Floats, duals: Floats, column: int) -> float:
    cost = costs[column]
    for i in range(1, rows[column, 0] + 1):
        cost -= duals[np.uint64(rows[column, i])]
    return cost


@helper
def _pivot(rows: Ints, tableau: Tableau, column: int, reduced: float) -> bool:
    basis, inverse, amounts, duals, entering, _ = tableau
    size = len(basis)
    for i in range(size):
        entering[i] = 0.0
    for place in range(1, rows[column, 0] + 1):
        line = inverse[rows[column, place]]
        for i in range(size):
            entering[i] += line[i]
    out, step = -1, np.inf
    for i in range(size):
        if entering[i] > _LEAST_PIVOT and amounts[i] < step * entering[i]:
            out, step = i, amounts[i] / entering[i]
    if out < 0:
        return False
    for i in range(size):
        amounts[i] = max(amounts[i] - step * entering[i], 0.0)
    amounts[out], basis[out] = step, column
    for r in range(size):
        line = inverse[r]
        factor = line[out] / entering[out]
        if factor != 0:
            for i in range(size):
                line[i] -= factor * entering[i]
            line[out] = factor
            duals[r] += reduced * factor
    return True
