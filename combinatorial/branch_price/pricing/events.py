"""The network in which tours are sought.

An event is a stop together with the riders who are aboard after it. A move leads from one event to
the next, so a tour is a path from `START` to `END`.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....instances.arrays import Floats, Ints, Mask
from ...compiling.jit import lean
from ...scheduling.day import Day

START, END = 0, 1
_SHIFTS = np.array([0, 1, 2, 4, 16])  # Their edges, in sixteenths of the first moves.

Numbers = NDArray[np.int32]
Shorts = NDArray[np.int16]


class Network(NamedTuple):
    """Events in one direction. Places ``starts[e]`` to ``starts[e + 1]`` have e's moves.

    ``moves`` are their numbers in the `Events`, and ``first`` is the event to set out from.
    """

    stops: Numbers
    latest: Floats
    starts: Ints
    heads: Numbers
    moves: Ints
    first: int


@dataclass(frozen=True, eq=False)
class Events:
    """No tour is at an event outside its ``earliest`` and ``latest``, or makes a move in less than
    its ``spans``. Events go in the order of time, and moves in that of their ``tails``.
    """

    service: Floats
    stops: Numbers
    earliest: Floats
    latest: Floats
    tails: Numbers
    heads: Numbers
    spans: Floats

    @classmethod
    def of(cls, day: Day, stops: Ints, earliest: Floats, tails: Ints, heads: Ints) -> "Events":
        order = np.append([START, END], 2 + np.argsort(earliest[2:], kind="stable"))
        number = np.empty(len(order), np.int32)
        number[order] = np.arange(len(order))
        moves = np.argsort(number[tails], kind="stable")
        u, v = stops[tails[moves]], stops[heads[moves]]
        own = stops[order].astype(np.int32), earliest[order], day.closes[stops[order]]
        moved = number[tails[moves]], number[heads[moves]], day.service[u] + day.travel[u, v]
        events = cls(day.service, *own, *moved)
        return events.only(np.ones(len(tails), bool))

    def __len__(self) -> int:
        return len(self.tails)

    @property
    def nbytes(self) -> int:
        return 20 * len(self.stops) + 16 * len(self) + 1000

    def only(self, moves: Mask) -> "Events":
        """These moves, less those that are then on no path within the events' times."""
        tails, heads, spans = self.tails[moves], self.heads[moves], self.spans[moves]
        earliest, before = np.full((2, len(self.stops)), np.inf)
        _reach(tails, heads, spans, self.earliest, self.latest, START, earliest)
        _reach(heads, tails, spans, -self.latest, -earliest, END, before)
        kept = (earliest[tails] + spans <= -before[heads]) & (before[tails] < np.inf)
        kept &= before[heads] < np.inf
        tails, heads, used = tails[kept], heads[kept], np.zeros(len(self.stops), bool)
        used[[START, END]] = used[tails] = used[heads] = True
        number = np.cumsum(used, dtype=np.int32) - np.int32(1)
        times = earliest[used], -before[used]
        moved = number[tails], number[heads], spans[kept]
        return Events(self.service, self.stops[used], *times, *moved)

    def on(self, legs: Mask) -> "Events":
        return self.only(legs[self.stops[self.tails], self.stops[self.heads]])

    def legs(self) -> Mask:
        legs = np.zeros((len(self.service),) * 2, bool)
        legs[self.stops[self.tails], self.stops[self.heads]] = True
        return legs

    @cached_property
    def forwards(self) -> Network:
        starts = _starts(self.tails, len(self.stops))
        return Network(self.stops, self.latest, starts, self.heads, np.arange(len(self)), START)

    @cached_property
    def shifts(self) -> list[Network]:
        """The forward network several times over, so that each first move is in one of them.

        The earliest buses have by far the most ways to go on. `END` gets the first moves that are
        left over, but no label goes on from there.
        """
        net = self.forwards
        edges = np.unique(net.starts[END] * _SHIFTS // _SHIFTS[-1]).tolist()
        shifts = [net._replace(starts=np.append(own, net.starts[2:])) for own in pairwise(edges)]
        return shifts or [net]

    @cached_property
    def backwards(self) -> Network:
        """For a day that is `mirrored`."""
        stops = (self.stops + len(self.service) // 2) % len(self.service)
        moves, starts = np.argsort(self.heads, kind="stable"), _starts(self.heads, len(stops))
        latest = -self.earliest - self.service[self.stops]
        return Network(stops, latest, starts, self.tails[moves], moves, END)

    def has(self, tours: Shorts) -> Mask:
        """Which of the tours, padded with 0, are paths here."""
        return self._follow(tours)[0]

    def of_tours(self, tours: Shorts) -> "Events":
        """Only the moves of these tours. Where two share an event, each can go on as the other."""
        return self.only(self._follow(tours)[1])

    def _follow(self, tours: Shorts) -> tuple[Mask, Mask]:
        found, moves = np.zeros(len(tours), bool), np.zeros(len(self), bool)
        _follow(self.forwards, tours, found, moves)
        return found, moves


def _starts(events: NDArray[Any], count: int) -> Ints:
    return np.append(0, np.bincount(events, minlength=count).cumsum())


@lean
def _reach(
    tails: Numbers,
    heads: Numbers,
    spans: Floats,
    opens: Floats,
    closes: Floats,
    first: int,
    times: Floats,
) -> None:
    """Lower ``times`` to the earliest on any path from ``first``."""
    times[first], is_lowered = opens[first], True
    while is_lowered:
        is_lowered = False
        for i in range(len(tails)):
            move = i if first == START else len(tails) - 1 - i
            head = heads[move]
            time = max(times[tails[move]] + spans[move], opens[head])
            if time < times[head] and time <= closes[head]:
                times[head], is_lowered = time, True


@lean
def _follow(net: Network, tours: Shorts, found: Mask, moves: Mask) -> None:
    for tour in range(len(tours)):
        event, place = START, 1
        while event != END:
            move, last = net.starts[event], net.starts[event + 1]
            while move < last and net.stops[net.heads[move]] != tours[tour, place]:
                move += 1
            if move == last:
                break
            event, place, moves[move] = net.heads[move], place + 1, True
        found[tour] = event == END
