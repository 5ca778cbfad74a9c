"""Raising a line's bound where a block goes back and forth over one of its borders."""

import numpy as np

from ..budget import Budget, Spent
from .blocks import Block, bound_block
from .line import Line

_TOLL_TRIALS = 3


def widened(
    line: Line, blocks: list[Block], budget: Budget, most_riders: int, persist: bool = True
) -> list[Block]:
    """Settle each border that is crossed again: by another toll if one will do, else by a join.

    A border gets one new toll and one join at most, and each is within the budget, so the work
    grows linearly with the line. Unless told to ``persist``, the first failure ends it.
    """
    borders = _Borders(line, budget, most_riders)
    blocks, right = list(blocks), 1
    while right < len(blocks):
        pair = blocks[right - 1], blocks[right]
        try:
            settled = borders.settle(*pair)
        except Spent:
            if not persist:
                break
            settled = None
        if settled is None:
            right += 1
        else:  # What has changed may now cross the border before.
            blocks[right - 1 : right + 1] = settled
            right = max(right - 1, 1)
    return blocks


class _Borders:
    def __init__(self, line: Line, budget: Budget, most_riders: int) -> None:
        self._line, self._budget, self._most_riders = line, budget, most_riders
        self._tolled: set[int] = set()
        self._joined: set[int] = set()

    def settle(self, left: Block, right: Block) -> list[Block] | None:
        """What takes the place of two neighbours, or None to leave them."""
        gap = right.first
        if not (left.uses_right or right.uses_left) or gap in self._joined:
            return None
        if left.uses_right != right.uses_left and gap not in self._tolled:
            self._tolled.add(gap)
            if pair := self._with_another_toll(left, right):
                return pair
        self._joined.add(gap)
        return [self._bound(self._line, left, right)]

    def _with_another_toll(self, left: Block, right: Block) -> list[Block] | None:
        """Shift the driver's crossings to the side that wants them, until neither does."""
        toll, step = float(left.uses_right), 0.25
        for _ in range(_TOLL_TRIALS):
            tolls = self._line.tolls.copy()
            tolls[right.first] = toll
            line = self._line._replace(tolls=tolls)
            pair = [self._bound(line, left), self._bound(line, right)]
            if not pair[0].uses_right and not pair[1].uses_left:
                # A low toll can also make a way round by the portal cheaper than a real leg.
                if pair[0].phi + pair[1].phi < left.phi + right.phi:
                    break
                self._line = line
                return pair
            toll += step if pair[0].uses_right else -step
            step /= 2
            if (pair[0].uses_right and pair[1].uses_left) or not 0 < toll < 1:
                break
        return None

    def _bound(self, line: Line, *parts: Block) -> Block:
        order = np.concatenate([part.order for part in parts])
        first, last = parts[0].first, parts[-1].last
        return bound_block(line, first, last, order, self._budget, self._most_riders)
