"""What stands in for the longest tour in a labelling that leaves that limit out.

Take any charge of at least 0 that never falls as a tour's end gets later. A tour is charged for
the earliest end that its last move allows, and is refunded the charge of the latest end that its
beginning allows. One that keeps the limit is refunded no less than it is charged, so a guide with
these charges hides none. One that is too long loses much of what it gained by that.
"""

import numpy as np

from ....instances.arrays import Floats, Ints
from ...scheduling.day import Day
from .courses import QUEUES, Calendar
from .events import END, Events

_SHARE = 0.7  # Of the gains. With all of them, short tours would be refunded too much.


def is_binding(day: Day) -> bool:
    """Whether the longest tour is shorter than the day."""
    return bool(day.longest[0] < day.closes[len(day.longest)] - day.opens[0])


class Overtime:
    """``charges`` go by a forward ``calendar``'s queues. It ``is_blank`` until it has learned."""

    def __init__(self, day: Day, calendar: Calendar) -> None:
        self._calendar, self._longest, self.binds = calendar, day.longest[0], is_binding(day)
        self.forget()

    def forget(self) -> None:
        self.charges, self.is_blank = np.zeros(QUEUES), self.binds

    def endings(self, events: Events) -> Floats:
        """The charge of each move to `END`, in the order of the backward network."""
        return self.charges[self._ends(events)]

    def refunds(self) -> Floats:
        """By queue. They are raised for the rounding that the charges bring into net costs."""
        return self.charges + 1e-9 * self.charges[-1]

    def learn(self, events: Events, starts: Floats, costs: Floats, limit: float) -> float:
        """From the latest starts and the charged net costs of a labelling's tours.

        What the tours from some start on gain by having no limit is what it is worth to end after
        their deadline. Returns about the least net cost after refunds.
        """
        if not np.isfinite(limit):
            return limit
        dues, last = self._queues(starts + self._longest), self._ends(events).max(initial=0)
        old, best = self.charges, np.full(QUEUES, limit)
        np.minimum.at(best, dues.clip(0, last), costs - old[last])
        best = np.minimum.accumulate(best[::-1])[::-1].clip(None, best[last])
        self.charges, self.is_blank = _SHARE * (best - best[0]), False
        return float((costs - old[dues]).min(initial=limit))

    def _ends(self, events: Events) -> Ints:
        net = events.backwards
        moves = net.moves[net.starts[END] : net.starts[END + 1]]
        return self._queues(events.earliest[events.tails[moves]] + events.spans[moves])

    def _queues(self, times: Floats) -> Ints:
        """A little early, so that no rounding puts an end in a later queue than its deadline."""
        calendar = self._calendar
        return np.clip((times - calendar.dawn) * calendar.queues - 0.01, 0, QUEUES - 1).astype(int)
