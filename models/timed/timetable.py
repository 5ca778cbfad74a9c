"""The times of an ILP, for any model that says which legs it drives."""

import math
from collections import defaultdict
from collections.abc import Mapping

from ..flows import Term
from ..legs import Leg
from ..program import Program
from .ticks import Ticks

# A back end's tolerance could hide a leg that is shorter than this share of the widest window.
_NEGLIGIBLE = 2**-14


class Timetable:
    """``delay[v]`` is the time at v less its window's opening, a tick counting ``scale``."""

    def __init__(
        self, program: Program, driven: Mapping[Leg, Term], ticks: Ticks, scale: float
    ) -> None:
        self._program, self._driven, self._ticks, self._scale = program, driven, ticks, scale
        self._widths = ((ticks.closes - ticks.opens) * scale).tolist()
        self.delay = [program.measure(f"delay_{v}", most) for v, most in enumerate(self._widths)]
        self._legs_take_time()
        self._legs_narrow_windows()
        self._longest_rides()

    def forbid_instant_cycles(self) -> None:
        """Time rules out every subtour but those of no time. Their legs must raise a rank."""
        ticks = self._ticks
        instant = [leg for leg in self._driven if ticks.legs[leg] <= _NEGLIGIBLE * ticks.widest]
        stops = sorted({u for u, _ in instant} & {v for _, v in instant})
        rank = {v: self._program.measure(f"rank_{v}", len(stops) - 1) for v in stops}
        for u, v in instant:
            if u in rank and v in rank:
                self._program.require(
                    rank[v] >= rank[u] + 1 - len(stops) * (1 - self._driven[u, v])
                )

    def _push(self, u: int, v: int) -> float:
        """By how much the delay at v exceeds that at u, at least, if v follows."""
        ticks = self._ticks
        return float(ticks.opens[u] + ticks.legs[u, v] - ticks.opens[v]) * self._scale

    def _legs_take_time(self) -> None:
        for (u, v), driven in self._driven.items():
            if (most := self._widths[u] + self._push(u, v)) > 0:
                needed = self.delay[u] - self._widths[u] + most * driven
                self._program.require(self.delay[v] >= needed)

    def _legs_narrow_windows(self) -> None:
        """One leg enters and one leaves, so these sums hold, and they need no big M."""
        late, early = defaultdict(list), defaultdict(list)
        for (u, v), driven in self._driven.items():
            if (push := self._push(u, v)) > 0:
                late[v].append(push * driven)
            if (lost := self._widths[u] + push - self._widths[v]) > 0:
                early[u].append(lost * driven)
        total, require = self._program.total, self._program.require
        for v, terms in late.items():
            require(self.delay[v] >= total(terms))
        for u, terms in early.items():
            require(self.delay[u] <= self._widths[u] - total(terms))

    def _longest_rides(self) -> None:
        ticks, m = self._ticks, len(self._ticks.longest)
        for person, longest in enumerate(ticks.longest.tolist()):
            room = float(longest + ticks.opens[person] - ticks.opens[person + m]) * self._scale
            if math.isfinite(room) and room < self._widths[person + m]:
                self._program.require(self.delay[person + m] - self.delay[person] <= room)
