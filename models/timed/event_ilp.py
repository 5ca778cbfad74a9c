"""An ILP on the event graph, after Gaul, Klamroth and Stiglmayr, with its times on locations."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from pulp import LpAffineExpression, LpVariable

from ...instances import Instance, Objective
from ...instances.arrays import Floats
from ..legs import Leg
from ..program import Program
from .events import EventGraph
from .narrowing import Narrowed
from .timetable import Timetable

Costs = list[tuple[LpVariable, float]]


class EventIlp:
    """A unit of flow through the events that enters each location once.

    Seats, pairing and precedence hold on any path, and each arc has a known load. The times,
    which must be added, also rule out subtours. Whole legs leave one path, so the arcs come out
    whole without being declared so.
    """

    bytes_per_variable = 4_000

    def __init__(
        self,
        program: Program,
        instance: Instance,
        objective: Objective,
        distances: Floats,
        day: Narrowed,
        graph: EventGraph,
    ) -> None:
        self.program, self._instance, self._day = program, instance, day
        self._graph = graph = graph.only(np.isfinite(graph.costs(objective, distances)))
        self._arcs = [program.variable(f"arc_{i}", whole=False) for i in range(len(graph.tails))]
        self._from, self._to = graph.location[graph.tails], graph.location[graph.heads]
        self._conserve()
        self.driven = self._legs()
        self._enter_once()
        costs = list(zip(self._arcs, graph.costs(objective, distances).tolist(), strict=True))
        if objective.per_waiting and graph.waiting is None:
            costs += self._waiting(day, distances)
        program.minimise(costs)

    def start_from(self, tour: list[int]) -> None:
        legs = set(pairwise(tour))
        if legs <= self.driven.keys():
            self.program.start = {driven.name: leg in legs for leg, driven in self.driven.items()}

    def add_times(self, timetable: Timetable) -> None:
        """An event's range of times is narrower than its location's."""
        graph, ticks = self._graph, self._day.ticks
        legs = ticks.legs[self._from, self._to]
        leaves_by = np.minimum(graph.latest[graph.heads] - legs, ticks.closes[self._from])
        arrives = graph.earliest[graph.tails] + legs
        timetable.narrow_windows(self._arcs, self._from, self._to, leaves_by, arrives, ticks.unit)
        if graph.waiting is None:  # Events in layers have no cycle.
            timetable.forbid_instant_cycles()

    def _conserve(self) -> None:
        graph = self._graph
        balance: dict[int, Costs] = defaultdict(list)
        for arc, a, b in zip(self._arcs, graph.tails.tolist(), graph.heads.tolist(), strict=True):
            balance[a].append((arc, -1))
            balance[b].append((arc, 1))
        for event, terms in balance.items():
            if graph.location[event] % self._instance.persons:
                self.program.require(LpAffineExpression(terms) == 0)

    def _legs(self) -> dict[Leg, LpVariable]:
        along = defaultdict(list)
        for arc, u, v in zip(self._arcs, self._from.tolist(), self._to.tolist(), strict=True):
            along[u, v].append(arc)
        driven = {(u, v): self.program.variable(f"driven_{u}_{v}") for u, v in along}
        for leg, arcs in along.items():
            self.program.require(self.program.total(arcs) == driven[leg])
        return driven

    def _enter_once(self) -> None:
        """The end too: that is what makes it one bus."""
        entering = defaultdict(list)
        for (_, v), driven in self.driven.items():
            entering[v].append(driven)
        for v in range(1, 2 * self._instance.persons):
            self.program.require(self.program.total(entering[v]) == 1)

    def _waiting(self, day: Narrowed, distances: Floats) -> Costs:
        """An event does not know who still waits. They are a flow that each pickup takes from.

        On a leg it is those who surely wait, and a variable for those who may.
        """
        m, program = self._instance.persons, self.program
        party, precedes = self._instance.boarding[:m], day.precedes
        balance: dict[int, Costs] = defaultdict(list)
        costs: Costs = []
        for (u, v), driven in self.driven.items():
            sure, gone = precedes[u, :m] | precedes[v, :m], precedes[:m, u] | precedes[:m, v]
            if v < m:
                sure[v] = True
            if u < m:
                gone[u] = True
            parts: Costs = [(driven, int(party[sure].sum()))]
            if doubt := int(party[~sure & ~gone].sum()):
                parts.append((program.variable(f"waiting_{u}_{v}", doubt, whole=False), 1))
                program.require(parts[1][0] <= doubt * driven)
            balance[v] += parts
            balance[u] += [(part, -factor) for part, factor in parts]
            costs += [(part, factor * distances[u, v]) for part, factor in parts]
        for v, terms in balance.items():
            if v % m:
                program.require(LpAffineExpression(terms) == (int(party[v]) if v < m else 0))
        return costs
