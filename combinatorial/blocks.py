"""Bounds for blocks of neighbouring villages. Those of any split of the line add up to a bound.

A block's bound Φ is the optimum of the line contracted around it. If that optimum passes through
the block once, it is a piece of a real tour. If it goes back to L, or on to R and returns, it has
spent a neighbour's distance for nothing, and the block is widened by that neighbour. Once no block
does, the pieces make a tour that costs the sum of the bounds, and so is optimal.
"""

from dataclasses import dataclass

import numpy as np

from ..instances.arrays import Ints
from .budget import Budget, Spent
from .full_table import cheapest_tour
from .incumbent import Incumbent
from .induced import entry_fee
from .line import Line, contract
from .problem import DONE, WAITING, tour_cost
from .search import prove
from .sweep import MAX_RIDERS, ROUNDING

_FULL_TABLE_RIDERS = 11


@dataclass(frozen=True, eq=False)
class Block:
    """The villages from ``first`` to ``last``.

    Attributes
    ----------
    phi
        No tour induces less in them.
    order
        Their riders' stops, in the best order known for passing through once.
    uses_left, uses_right
        Whether the contracted optimum is cheaper than that by returning to or from that side.
    """

    first: int
    last: int
    phi: float
    order: Ints
    uses_left: bool
    uses_right: bool


def village_blocks(line: Line, tour: Ints, budget: Budget) -> list[Block]:
    """Each village alone. ``tour`` is any whole tour; raises `Spent` if one is out of reach."""
    stops = tour[1:-1][np.argsort(line.of[tour[1:-1]], kind="stable")]
    borders = np.searchsorted(line.of[stops], np.arange(len(line.through) + 1))
    return budget.map(
        lambda c: bound_block(line, c, c, stops[borders[c] : borders[c + 1]], budget, MAX_RIDERS),
        range(len(line.through)),
    )


def widened(line: Line, blocks: list[Block], budget: Budget, most_riders: int) -> list[Block]:
    """Join blocks to the neighbours they use, as far as each join stays within the budget.

    There are fewer joins than villages, and a block that fails to widen is not tried again, so
    the work grows linearly with the line.
    """
    settled: list[Block] = []
    ahead = blocks[::-1]
    while ahead:
        block = ahead.pop()
        before = settled[-1:] if block.uses_left else []
        after = ahead[-1:] if block.uses_right else []
        parts = [*before, block, *after]
        if len(parts) > 1:
            order = np.concatenate([part.order for part in parts])
            try:
                wide = bound_block(line, parts[0].first, parts[-1].last, order, budget, most_riders)
            except Spent:
                pass
            else:
                del settled[len(settled) - len(before) :], ahead[len(ahead) - len(after) :]
                ahead.append(wide)
                continue
        settled.append(block)
    return settled


def joined_tour(line: Line, blocks: list[Block]) -> Ints:
    """The blocks' orders in turn. It respects precedence, but perhaps not seats or closed legs."""
    return np.concatenate([[0], *(block.order for block in blocks), [len(line.problem.weights)]])


def total_bound(line: Line, blocks: list[Block]) -> float:
    return sum(block.phi for block in blocks) * (1 - ROUNDING) - line.slack


def bound_block(
    line: Line, first: int, last: int, order: Ints, budget: Budget, most_riders: int
) -> Block:
    """``order`` holds the block's stops, each pickup before its drop-off."""
    budget.check()
    block = contract(line, first, last)
    m, right = len(block.problem.weights), len(block.through)
    if m - 1 > most_riders:
        raise Spent(f"the limit of {most_riders} riders in a block")

    # One pass: board at L, serve the stops, leave at R.
    stops = np.flatnonzero(np.arange(2 * m) % m)
    local = dict(zip(block.origins.tolist(), range(2 * m), strict=True))
    inside = np.array([local[stop] for stop in order.tolist()], np.int64)
    sides = block.of[stops]
    once = np.concatenate([[0], stops[sides < 0], inside, stops[sides == right], [m]])

    bound, tour = _optimum(block, once, budget)
    phi = bound - entry_fee(block)
    sides = block.of[tour[1:-1]]
    uses_left = bool((np.diff((sides < 0).astype(int)) > 0).any())
    uses_right = bool((np.diff((sides == right).astype(int)) < 0).any())
    if not uses_left and not uses_right:
        order = block.origins[tour[1:-1][(sides >= 0) & (sides < right)]]
    return Block(first, last, phi, order, uses_left, uses_right)


def _optimum(block: Line, once: Ints, budget: Budget) -> tuple[float, Ints]:
    """A bound that is the contracted optimum, and a tour that meets it: ``once`` if that does."""
    riders = len(block.problem.weights) - 1
    if riders == 0 or (len(block.through) == 1 and riders <= _FULL_TABLE_RIDERS):
        stages = np.full(riders, WAITING), np.full(riders, DONE)
        found = cheapest_tour(block.problem, *stages, budget.deadline)
        if found is None:
            raise Spent("the time limit")
        bound, tour = found[0], np.array(found[1])
    else:
        best = Incumbent(block.problem)
        best.offer(once)
        prove(best, block, budget)
        assert best.tour is not None
        bound, tour = best.bound, best.tour
    as_cheap = tour_cost(block.problem, once) <= tour_cost(block.problem, tour) * (1 + ROUNDING)
    return bound, once if as_cheap else tour
