"""Which run comes next."""

import math
from typing import NamedTuple

import numpy as np

from .runs import Outcome

# The lengths of runs, in rounds for each rider.
_FIRST_RUN, _GROWTH, _LONGEST_RUN = 15, 4, 15_360
_LAST_GROWTH = 8  # With less than so many times a run's length left, it becomes the last one.
_LAST_SHARE = 0.8
_FIRST_HEAT, _LEAST_HEAT, _MOST_HEAT = 0.6, 0.45, 3.0
_MELTED = 0.08  # How much more than a good plan one costs that has lost its shape.
_HASTY = 0.06  # How much more one costs after a run as short as the first.
_REHEATS = (0.5, 0.36, 0.43)  # Their heats in turn, as shares of the one that melts.
_REHEATS_A_RUN, _REHEAT_LENGTH = 6, 1 / 16


class Stint(NamedTuple):
    """A run from the best plan or from a new one, in at most this ``share`` of the time left."""

    hot: float
    rounds: int
    share: float
    is_reheat: bool = False
    is_anew: bool = False


class Course:
    """One long run beats the best of many short ones, but gives no good plan early.

    So runs grow, and the last takes most of what is left. Short *reheats* follow it, which do not
    quite melt the best plan. Given the time, it all begins again from a new plan. The heat that
    melts a plan differs tenfold between days, and so is learned from the runs themselves.
    """

    def __init__(self, m: int) -> None:
        self._m, self._melting, self._pace = m, _FIRST_HEAT, math.inf
        self._longest = self._reheats = 0  # The longest run so far, and the reheats since the last.

    @property
    def is_grown(self) -> bool:
        return self._longest >= _LONGEST_RUN * self._m

    def next(self, most: int, seconds: float) -> Stint:
        """With so many rounds and seconds left."""
        if not self._longest:
            return Stint(_FIRST_HEAT, min(_FIRST_RUN * self._m, most), 0.95)
        left = min(most, self._pace * seconds)
        rounds = min(_GROWTH * self._longest, _LONGEST_RUN * self._m)
        if left < min(self._longest, rounds) / 2 or (
            self.is_grown and self._reheats < _REHEATS_A_RUN
        ):
            hot = self._melting * _REHEATS[self._reheats % len(_REHEATS)]
            rounds = max(int(_REHEAT_LENGTH * self._longest), _FIRST_RUN * self._m)
            return Stint(hot, min(most, rounds), 1.0, is_reheat=True)
        if left < (2 if self.is_grown else _LAST_GROWTH) * rounds:
            rounds = math.ceil(_LAST_SHARE * min(most, 2 * left))
        return Stint(self._melting, rounds, _LAST_SHARE, is_anew=self.is_grown)

    def note(self, stint: Stint, outcome: Outcome, seconds: float) -> None:
        if 0 < seconds < math.inf and outcome.rounds:
            self._pace = outcome.rounds / seconds
        self._reheats = self._reheats + 1 if stint.is_reheat else 0
        if stint.is_reheat or _was_broken_off(stint, outcome):
            return
        # In the first run the cost falls for want of a good plan, whatever the heat.
        if self._longest and len(outcome.cooling) >= 5 and outcome.rounds >= _FIRST_RUN * self._m:
            heats, costs = np.transpose(outcome.cooling)
            excess = np.convolve(costs - costs[-1], np.ones(5) / 5, "same")
            excess += _HASTY * (_FIRST_RUN * self._m / outcome.rounds) ** 0.25
            melted = heats[excess > _MELTED].min(initial=1.5 * stint.hot)
            self._melting = min(max(melted**0.8 * stint.hot**0.2, _LEAST_HEAT), _MOST_HEAT)
        self._longest = max(self._longest, outcome.rounds)


def _was_broken_off(stint: Stint, outcome: Outcome) -> bool:
    """A run that ends while it is hot says nothing of the heat that melts a plan."""
    return len(outcome.cooling) >= 5 and outcome.cooling[-1][0] > stint.hot / 3
