"""The linear program that shares the riders among the tours found so far.

Its rows say in turn: each rider rides once or is left out; each kind's buses drive or stay at home;
not too many drive; not too many stay at home; not too many riders are left out; and the cuts.
Its columns are: one for each row, which for a rider or a kind makes up for a lack (see `cap`);
a bus at home for each kind; each group that may be left out; and the tours.
"""

from typing import NamedTuple

import numpy as np

from ...instances.arrays import Floats, Ints, Mask
from ..compiling.jit import lean
from ..scheduling.best_plan import Plan
from ..searching.budget import Budget
from .goals import Goal
from .lagrangian import Choices
from .pricing.events import Events, Shorts
from .pricing.label_store import trailing_zeros
from .pricing.prices import Cut, Prices, cut_words
from .program import Program, least

_MOST_COLUMNS = 12_000
MOST_CUTS = 256
TRACE = 1e-5  # A smaller amount counts as none.


class Start(NamedTuple):
    """All that a master needs to go on from where another stood. ``tours`` go by kind."""

    tours: list[Shorts]
    cuts: list[Cut]
    basis: Ints | None = None


class Master:
    def __init__(self, goal: Goal) -> None:
        self._goal, m, kinds = goal, len(goal.kinds[0].serves), len(goal.kinds)
        self._first_kind, self._driving = m - 1, m - 1 + kinds
        at_home, self._left_out, self._first_cut = range(self._driving + 1, self._driving + 4)
        first_home = self._first_cut + MOST_CUTS
        self._groups = slice(first_home + kinds, first_home + kinds + len(goal.groups))
        self._count = self._first_tour = self._groups.stop
        room = self._count + min(_MOST_COLUMNS, 100 * m)
        columns = [[row] for row in range(first_home)]
        columns += [[self._first_kind + kind, at_home] for kind in range(kinds)]
        columns += [[r - 1 for r in g.riders] + [self._left_out] * g.counted for g in goal.groups]
        rows = np.zeros((room, 2 * m + 2 + MOST_CUTS), np.int16)
        for line, column in zip(rows, columns, strict=False):
            line[: 1 + len(column)] = len(column), *column
        buses = [len(kind.buses) for kind in goal.kinds]
        self._buses = sum(buses)
        wanted = [1] * (m - 1) + buses + [self._buses, self._buses, goal.most_left_out]
        self._program = program = Program(rows, np.array(wanted, float))
        program.costs[self._groups] = [group.penalty for group in goal.groups]
        program.usable[: self._first_cut] = program.usable[first_home : self._count] = True
        self._tours, self._kinds = np.zeros((room, 2 * m), np.int16), np.zeros(room, np.int64)
        self._last_used, self._solves = np.zeros(room, np.int64), 0
        self.cuts: list[Cut] = []
        self._words = cut_words([], m)

    @property
    def value(self) -> float:
        return self._program.value

    def prices(self) -> Prices:
        duals, tolerance = self._program.duals, self._program.tolerance
        charges = zip(self.cuts, (-duals[self._first_cut :]).tolist(), strict=True)
        return Prices(
            np.append(0, duals[: self._first_kind]),
            duals[self._first_kind : self._driving] + duals[self._driving],
            max(-float(duals[self._left_out]), 0.0),
            {cut: charge for cut, charge in charges if charge > tolerance},
        )

    def add(self, kind: int, tours: Shorts) -> int:
        """Take the tours that gain at the present duals. Returns how many."""
        program, new = self._program, self._append(kind, tours)
        if len(new):
            gaining = new[program.reduced(new) < -2 * program.tolerance]
            self._move(gaining, int(new[0]))
            self._count -= len(new) - len(gaining)
            program.usable[self._count : new[-1] + 1] = False
            return len(gaining)
        return 0

    def start(self, count: int) -> Start:
        """The basis, and the most promising tours: so many for each row."""
        basis, first = self._program.basis.copy(), self._first_tour
        columns = np.union1d(self._promising(count), basis[basis >= first])
        columns = columns[np.argsort(self._kinds[columns], kind="stable")]
        places = np.arange(self._count)
        places[columns] = first + np.arange(len(columns))
        tours, kinds = self._trimmed(columns), self._kinds[columns]
        by_kind = [tours[kinds == kind] for kind in range(len(self._goal.kinds))]
        return Start(by_kind, self.cuts, places[basis])

    def start_from(self, start: Start) -> None:
        """Forget all else. `restrict` must follow."""
        program, self._count = self._program, self._first_tour
        program.usable[self._count :] = False
        self._set_cuts(start.cuts)
        for kind, tours in enumerate(start.tours):
            self._append(kind, tours)
        basis = np.arange(len(program.wanted)) if start.basis is None else start.basis.copy()
        program.start_from(basis)

    def _append(self, kind: int, tours: Shorts) -> Ints:
        if self._count + len(tours) > len(self._tours):
            self._forget()
        tours = tours[: len(self._tours) - self._count]
        new = np.arange(self._count, self._count + len(tours))
        if len(new):
            self._tours[new], self._kinds[new], self._last_used[new] = 0, kind, self._solves
            self._tours[new, : tours.shape[1]] = tours
            self._program.costs[new], self._program.usable[new] = self._costs(kind, tours), True
            self._write_rows(new)
            self._count += len(new)
        return new

    def _costs(self, kind: int, tours: Shorts) -> Floats:
        day = self._goal.kinds[kind].day
        tours = tours[:, : 1 + np.count_nonzero(tours.any(axis=0))]
        is_leg = tours[:, 1:] > 0
        lengths = np.where(is_leg, day.distances[tours[:, :-1], tours[:, 1:]], 0)
        boarding = np.where(is_leg, day.boarding[tours[:, :-1]], 0)
        taken = np.maximum(boarding, 0).cumsum(axis=1)
        waiting = taken[:, -1:] - taken
        weights = day.per_aboard * boarding.cumsum(axis=1) + day.per_waiting * waiting
        return day.fixed_cost + (lengths * (1 + weights)).sum(axis=1)

    def _write_rows(self, columns: Ints) -> None:
        firsts = self._first_kind + self._kinds[columns], self._driving, self._first_cut
        _write_rows(self._tours, columns, *firsts, *self._words, self._program.rows)

    def _move(self, columns: Ints, place: int) -> None:
        program = self._program
        own = self._tours, self._kinds, self._last_used
        for array in *own, program.rows, program.costs, program.usable:
            array[place : place + len(columns)] = array[columns]

    def _forget(self) -> None:
        """Drop the half of the tours that have been out of the basis for longest."""
        program, first = self._program, self._first_tour
        self._last_used[program.basis] = self._solves + 1
        recent = first + np.argsort(-self._last_used[first : self._count], kind="stable")
        kept = np.union1d(recent[: len(recent) // 2], program.basis[program.basis >= first])
        self._move(kept, first)
        is_tour, self._count = program.basis >= first, first + len(kept)
        program.basis[is_tour] = first + np.searchsorted(kept, program.basis[is_tour])
        program.usable[self._count :] = False

    def add_cuts(self, cuts: list[Cut]) -> None:
        """Make sure of these cuts, as far as there is room, and drop the others that are slack."""
        program, first, basis = self._program, self._first_cut, self._program.basis
        in_basis, asked = set(basis.tolist()), set(cuts)
        kept = [i for i, cut in enumerate(self.cuts) if first + i not in in_basis or cut in asked]
        known = set(self.cuts)
        new = [cut for cut in cuts if cut not in known][: MOST_CUTS - len(kept)]
        if not new:
            return
        self._set_cuts([self.cuts[i] for i in kept] + new)
        slacks = [first + place for place, i in enumerate(kept) if first + i in in_basis]
        slacks += range(first + len(kept), first + len(self.cuts))
        others = basis[(basis < first) | (basis >= first + MOST_CUTS)]
        program.start_from(np.append(others, slacks))
        self._write_rows(np.arange(self._first_tour, self._count))

    def _set_cuts(self, cuts: list[Cut]) -> None:
        program, first = self._program, self._first_cut
        self.cuts, self._words = cuts, cut_words(cuts, self._first_kind + 1)
        program.wanted = np.append(program.wanted[:first], np.ones(len(cuts)))
        program.usable[first : first + MOST_CUTS] = np.arange(MOST_CUTS) < len(cuts)

    def restrict(self, events: Events, choices: Choices) -> None:
        """From now on, only tours on these events count, and only plans with these choices."""
        program, tours = self._program, slice(self._first_tour, self._count)
        program.usable[tours] = events.has(self._tours[tours])
        program.usable[self._groups], program.wanted = ~choices.served, self._wanted(choices)

    def _wanted(self, choices: Choices) -> Floats:
        wanted = self._program.wanted.copy()
        wanted[self._driving : self._left_out] = choices.most, self._buses - choices.fewest
        return wanted

    def cap(self, prices: Prices, room: float, penalty: float) -> None:
        """A rider who is lacking costs her price and ``room``, and a bus ``penalty``."""
        costs = self._program.costs
        costs[: self._first_kind] = prices.riders[1:] + room
        costs[self._first_kind : self._driving] = penalty

    def solve(self, budget: Budget) -> None:
        self._program.solve(budget)
        self._solves += 1
        self._last_used[self._program.basis] = self._solves

    def rises(self, sides: list[tuple[Mask, Choices]]) -> list[float]:
        """About how much the value would rise with only these legs, and with these choices."""
        changes = []
        for legs, choices in sides:
            usable = self._program.usable.copy()
            _strike_out(self._tours[: self._count], legs, usable)
            usable[self._groups] = ~choices.served
            changes.append((usable, self._wanted(choices)))
        return self._program.trials(changes)

    def pays_penalty(self) -> bool:
        program = self._program
        return bool((program.basis[program.amounts > TRACE / 100] < self._driving).any())

    def used(self) -> tuple[Shorts, Floats, Ints]:
        """The solution's tours, their amounts and their kinds."""
        basis, amounts = self._program.basis, self._program.amounts
        chosen = (amounts > TRACE) & (basis >= self._first_tour)
        return self._tours[basis[chosen]], amounts[chosen], self._kinds[basis[chosen]]

    def promising(self, count: int) -> Shorts:
        """The tours with the least reduced costs: so many for each row."""
        return self._trimmed(self._promising(count))

    def _promising(self, count: int) -> Ints:
        program = self._program
        columns = self._first_tour + np.flatnonzero(program.usable[self._first_tour : self._count])
        return columns[least(program.reduced(columns), count * len(program.basis))]

    def _trimmed(self, columns: Ints) -> Shorts:
        tours = self._tours[columns]
        return tours[:, : 1 + np.count_nonzero(tours.any(axis=0))]

    def flows(self) -> Floats:
        """How much each leg is driven."""
        tours, amounts, _ = self.used()
        flows = np.zeros((tours.shape[1],) * 2)
        np.add.at(flows, (tours[:, :-1], tours[:, 1:]), amounts[:, None])
        flows[:, 0] = 0
        return flows

    def plan(self) -> Plan | None:
        """The solution, if its tours make a plan."""
        (tours, amounts, kinds), m = self.used(), self._first_kind + 1
        if (amounts < 1 - TRACE).any():
            return None
        plan: Plan = [[] for _ in range(self._buses)]
        free = [kind.buses[::-1] for kind in self._goal.kinds]
        for tour, kind in zip(tours, kinds, strict=True):
            if not free[kind]:
                return None
            plan[free[kind].pop()] = [0, *tour[tour > 0].tolist()]
        rides = np.bincount(tours[tours < m], minlength=m)
        for riders in (list(group.riders) for group in self._goal.groups):
            rides[riders] += not rides[riders].any()
        return plan if (rides[1:] == 1).all() else None


@lean
def _write_rows(
    tours: Shorts,
    columns: Ints,
    kind_rows: Ints,
    driving: int,
    first_cut: int,
    members: Ints,
    memory: Ints,
    rows: Shorts,
) -> None:
    m = len(members)
    for i, column in enumerate(columns):
        tour, line, count = tours[column], rows[column], 2
        line[1], line[2] = kind_rows[i], driving
        for stop in tour[1:]:
            if stop == m:
                break
            if stop < m:
                count += 1
                line[count] = stop - 1
        riders = count
        for word in range(members.shape[1]):
            halves = wholes = 0
            for row in line[3 : riders + 1]:
                wholes |= halves & members[row + 1, word]
                halves = (halves & memory[row + 1, word]) ^ members[row + 1, word]
            while wholes:
                count += 1
                line[count] = first_cut + 64 * word + trailing_zeros(wholes)
                wholes &= wholes - 1
        line[0] = count


@lean
def _strike_out(tours: Shorts, legs: Mask, usable: Mask) -> None:
    for column in range(len(tours)):
        place = 1
        while usable[column] and place < tours.shape[1] and tours[column, place]:
            usable[column] = legs[tours[column, place - 1], tours[column, place]]
            place += 1
