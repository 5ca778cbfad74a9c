"""A fleet on CP-SAT: routes from one depot, with a path along them for each rider."""

import math
from collections import defaultdict

import numpy as np
from ortools.sat.python import cp_model

from ...instances import Task
from ...instances.arrays import Floats
from ..budget import NoTourError, keep_building, require_memory
from ..cp_builder import CpBuilder
from ..flows import Term
from ..legs import Leg, Mask, listed
from ..proof import Answer
from ..scaling import Scaled
from ..timed.ticks import Ticks
from .durations import limit_durations
from .narrowing import FleetDay
from .paths import count_waiting, path, waiting_legs
from .plans import Drive, drives_of, read_plan

_BYTES_PER_VARIABLE = 8_000


class Routes(CpBuilder):
    """The model. A rider's path keeps her two stops on one route and in order, and takes seats.

    It knows no events, so it is a witness apart from the event ILP.
    """

    def __init__(self, task: Task, day: FleetDay, distances: Floats, longest: int) -> None:
        """No scaled leg is above ``longest``."""
        instance, objective, legs = task.instance, task.objective, np.isfinite(distances)
        super().__init__(task)
        self._day = day
        self._late: list[list[Drive]] = []
        count = self._count(legs)
        # CP-SAT needs the sum of all costs to fit 62 bits.
        self.scaled = Scaled.of(distances, min(longest, 2**61 // (instance.headcount * count)))
        self.driven = {(u, v): self.variable(f"driven_{u}_{v}") for u, v in listed(legs)}
        self._routes()
        self.drives = self._kinds()
        self._weights = [(leg, driven, 1) for leg, driven in self.driven.items()]
        self._rides(legs)
        if objective.per_waiting:
            for rider, own in waiting_legs(day, legs):
                self._pay(rider, path(self, self.driven, f"waits_{rider}", (0, rider), listed(own)))
        self.cost = self.total(
            int(factor * self.scaled.lengths[leg]) * part for leg, part, factor in self._weights
        )
        self.model.minimize(self.cost)

    def keep_times(self, ticks: Ticks) -> None:
        opens, closes = ticks.opens.astype(int).tolist(), ticks.closes.astype(int).tolist()
        m = len(ticks.longest)
        delay = [self.variable(f"delay_{v}", closes[v] - opens[v]) for v in range(2 * m)]
        between = {(u, v): driven for (u, v), driven in self.driven.items() if u and v != m}

        def at_most(term: Term, limit: float, most: float, driven: Term) -> None:
            if limit < most:
                self.model.add(term <= int(limit)).only_enforce_if(driven)

        def measure(name: str, most: float) -> Term:
            return self.variable(name, int(most))

        for (u, v), driven in between.items():
            room = opens[v] - opens[u] - ticks.legs[u, v]
            at_most(delay[u] - delay[v], room, closes[u] - opens[u], driven)
        step = ticks.unit / self._day.ticks.unit
        for (k, u, v), drive in self.drives.items():
            kind, leg = self._day.kinds[k], ticks.legs[u, v]
            if u == 0:
                at_most(-delay[v], opens[v] - leg - kind.leaves // step, 0, drive)
            elif v == m:
                at_most(delay[u], kind.back // step - leg - opens[u], closes[u] - opens[u], drive)
        for rider, longest in enumerate(ticks.longest.tolist()):
            if longest < closes[rider + m] - opens[rider]:
                room = int(longest) + opens[rider] - opens[rider + m]
                self.require(delay[rider + m] - delay[rider] <= room)
        limit_durations(self._day, ticks, self.drives, between, delay, measure, at_most)

    def cut_off_late_tours(self) -> bool:
        """Forbid what made the solutions so far late, and return whether any was."""
        late, self._late = self._late, []
        for drives in late:
            self.model.add_bool_or([~self.drives[drive] for drive in drives])
        return bool(late)

    def start_from(self, plan: list[int]) -> None:
        self.model.clear_hints()
        used = drives_of(plan, self._day.kinds)
        for drive, variable in self.drives.items():
            self.model.add_hint(variable, drive in used)

    def answer(self, solution: cp_model.CpSolver | cp_model.CpSolverSolutionCallback) -> Answer:
        used = [drive for drive, variable in self.drives.items() if solution.value(variable)]
        plan, late = read_plan(self.task.instance, self._day.kinds, used)
        if plan is None:
            self._late += late
            return Answer()
        paid = (
            factor * self.scaled.lost[leg] for leg, x, factor in self._weights if solution.value(x)
        )
        return Answer(plan, solution.value(self.cost) * self.scaled.unit, under=math.fsum(paid))

    def _count(self, legs: Mask) -> int:
        """The variables, unless they are past the memory limit."""
        task, day = self.task, self._day
        each = _BYTES_PER_VARIABLE * task.limits.threads
        count = 1 + int(legs.sum()) * (1 + len(day.kinds))
        for u in range(len(legs)):
            keep_building(task)
            count += int(day.aboard_from(u)[legs[u]].sum())
        if task.objective.per_waiting:
            count += count_waiting(day, legs, math.inf)
        require_memory(task, count * each)
        return count

    def _routes(self) -> None:
        """To CP-SAT, 0 and m are one depot, and the drop-offs close the gap."""
        m = self.task.instance.persons
        node = [*range(m), 0, *range(m, 2 * m - 1)]
        arcs = [(node[u], node[v], driven) for (u, v), driven in self.driven.items()]
        if min(len({arc[end] for arc in arcs}) for end in (0, 1)) < 2 * m - 1:
            raise NoTourError
        self.model.add_multiple_circuit(arcs)

    def _kinds(self) -> dict[Drive, Term]:
        """One kind of bus drives a leg, and the kind that enters a stop leaves it."""
        kinds, m = self._day.kinds, self.task.instance.persons
        drives = {(0, u, v): driven for (u, v), driven in self.driven.items()}
        if len(kinds) > 1:
            balance = defaultdict(list)
            for (u, v), driven in self.driven.items():
                for k in range(len(kinds)):
                    drives[k, u, v] = drive = self.variable(f"drive_{k}_{u}_{v}")
                    balance[k, u].append(-drive)
                    balance[k, v].append(drive)
                self.require(self.total(drives[k, u, v] for k in range(len(kinds))) == driven)
            for (_, v), terms in balance.items():
                if v % m:
                    self.require(self.total(terms) == 0)
        firsts = [v for u, v in self.driven if u == 0]
        for k, kind in enumerate(kinds):
            self.require(self.total(drives[k, 0, v] for v in firsts) <= len(kind.buses))
        return drives

    def _rides(self, legs: Mask) -> None:
        instance, kinds, m = self.task.instance, self._day.kinds, self.task.instance.persons
        may_ride: dict[int, list[Leg]] = {rider: [] for rider in range(1, m)}
        for u in range(2 * m):
            for v, rider in listed(self._day.aboard_from(u) & legs[u, :, None]):
                may_ride[rider].append((u, v))
        aboard = defaultdict(list)
        for rider, own in may_ride.items():
            rides = path(self, self.driven, f"rides_{rider}", (rider, rider + m), own)
            if self.task.objective.per_aboard:
                self._pay(rider, rides)
            for leg, part in rides.items():
                aboard[leg].append((int(instance.boarding[rider]), part))
        fewest = min(kind.capacity for kind in kinds)
        for (u, v), parts in aboard.items():
            if sum(party for party, _ in parts) >= fewest:
                seats = ((kind.capacity - 1) * self.drives[k, u, v] for k, kind in enumerate(kinds))
                self.require(self.total(party * part for party, part in parts) <= self.total(seats))

    def _pay(self, rider: int, on: dict[Leg, Term]) -> None:
        party = int(self.task.instance.boarding[rider])
        self._weights += [(leg, part, party) for leg, part in on.items()]
