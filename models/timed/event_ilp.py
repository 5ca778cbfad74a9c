"""An ILP on the event graph, after Gaul, Klamroth and Stiglmayr, with its times on locations."""

from collections import defaultdict
from itertools import pairwise

from pulp import LpAffineExpression, LpVariable

from ...instances import Instance, Objective
from ...instances.arrays import Floats
from ..legs import Leg
from ..program import Program
from .events import Event, EventGraph
from .narrowing import Narrowed

Costs = list[tuple[LpVariable, float]]


class EventIlp:
    """A unit of flow through the events that enters each location once.

    Seats, pairing and precedence hold on any path, and each arc has a known load. The caller adds
    the times, which also rule out subtours. Whole legs leave one path, so arcs need not be whole.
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
        self.program, self._instance = program, instance
        self._arcs = {
            arc: program.variable(f"arc_{number}", whole=False)
            for number, arc in enumerate(graph.arcs)
            if distances[arc[0][0], arc[1][0]] < float("inf")
        }
        self._conserve()
        self.driven = self._legs()
        self._enter_once()
        costs: Costs = [
            (arc, objective.weight(graph.load[a], 0) * distances[a[0], b[0]])
            for (a, b), arc in self._arcs.items()
        ]
        if objective.per_waiting:
            costs += self._waiting(day, distances)
        program.minimise(costs)

    def start_from(self, tour: list[int]) -> None:
        legs = set(pairwise(tour))
        for leg, driven in self.driven.items():
            self.program.start[driven.name] = leg in legs

    def _conserve(self) -> None:
        balance: dict[Event, Costs] = defaultdict(list)
        for (a, b), arc in self._arcs.items():
            balance[a].append((arc, -1))
            balance[b].append((arc, 1))
        for (location, _), terms in balance.items():
            if location % self._instance.persons:
                self.program.require(LpAffineExpression(terms) == 0)

    def _legs(self) -> dict[Leg, LpVariable]:
        along = defaultdict(list)
        for (a, b), arc in self._arcs.items():
            along[a[0], b[0]].append(arc)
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
        balance, costs = defaultdict(list), []
        for (u, v), driven in self.driven.items():
            sure, gone = precedes[u, :m] | precedes[v, :m], precedes[:m, u] | precedes[:m, v]
            if v < m:
                sure[v] = True
            if u < m:
                gone[u] = True
            parts = [(driven, int(party[sure].sum()))]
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
