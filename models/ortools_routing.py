"""OR-Tools' pickup-and-delivery routing model, searched by guided local search."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from ..instances import Claim, Instance, Objective, Status, Task
from .budget import refuse_large
from .scaling import Scaled
from .timed.schedule import keeps_times
from .timed.search import Search
from .timed.ticks import Ticks

_BYTES_PER_LEG = 150
_BYTES_PER_TIMED_LEG = 220
_LONGEST = 2**30
_LARGEST_OBJECTIVE = 2**58
_INSERTION_WORK_PER_SECOND = 500_000

# Limits that contradict each other are refuted tick by tick, so the ticks must not be too fine.
_TICK_BITS = 22

# With times its own first tours mostly fail, so the insertion heuristic gets this long to find one.
_SHARE_TO_START = 0.8
_START_ROUNDS_PER_PAIR = 10

# The search ends after this many moves a rider without a better tour, or this long without a move.
_PATIENCE = 25
_IDLE_SECONDS_PER_RIDER = 0.1

_NO_TOUR = "the local search found no tour, which proves nothing"


def warm_up() -> None:
    solve(Task(Instance(np.ones((4, 4)))))


def solve(task: Task) -> Claim:
    instance = task.instance
    per_leg = _BYTES_PER_TIMED_LEG if instance.is_timed else _BYTES_PER_LEG
    if refusal := refuse_large(task, instance.distances.size * per_leg):
        return refusal
    if instance.boarding.max() >= instance.capacity:
        return Claim(Status.UNKNOWN, reason="it found no seat for a rider")
    start = _start(task) if instance.is_timed else None
    ticks = Ticks.of(instance).coarsened(_TICK_BITS) if instance.is_timed else None
    if ticks and (ticks.opens > ticks.closes).any():
        return Claim(Status.UNKNOWN, reason="it found a window that closes before it opens")
    model = _Model(instance, task.objective)
    if ticks:
        model.keep_times(ticks)
    search = _Search(task, model)
    model.routing.AddAtSolutionCallback(search.take_solution)
    model.routing.AddSearchMonitor(model.routing.solver().CustomLimit(search.has_stalled))
    model.routing.solver().ReSeed(task.limits.seed)
    model.solve(_parameters(task), start.tour if start else None)
    return start if start and search.best.tour is None else search.best


def _start(task: Task) -> Claim | None:
    rounds = _START_ROUNDS_PER_PAIR * task.instance.riders**2
    for tour, _ in Search(task).tours(rounds, _SHARE_TO_START * task.limits.seconds):
        reason = "the time limit left the tour as the insertion heuristic's"
        task.report(claim := Claim(Status.FEASIBLE, tour, reason=reason))
        return claim
    return None


def _parameters(task: Task) -> Any:
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    # Inserting by the true objective starts far better than by distance, where there is time.
    strategies = routing_enums_pb2.FirstSolutionStrategy
    has_time = task.instance.riders**4 <= _INSERTION_WORK_PER_SECOND * task.remaining()
    parameters.first_solution_strategy = (
        strategies.LOCAL_CHEAPEST_COST_INSERTION
        if has_time and task.objective.per_aboard
        else strategies.LOCAL_CHEAPEST_INSERTION
    )
    parameters.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    parameters.time_limit.FromMilliseconds(max(int(1000 * task.remaining()), 1))
    return parameters


class _Model:
    """One vehicle. An undrivable leg is only very long, so that the search can move off it."""

    def __init__(self, instance: Instance, objective: Objective) -> None:
        self.m, size = instance.persons, len(instance.distances)
        self.manager = pywrapcp.RoutingIndexManager(size, 1, [0], [self.m])
        self.routing = pywrapcp.RoutingModel(self.manager)
        self.constant, self.boarding = 0, instance.boarding.tolist()

        drivable = np.isfinite(instance.distances)
        penalty = 1 if drivable.all() else size * self.m
        longest = min(_LONGEST, _LARGEST_OBJECTIVE // (penalty * size * 2 * instance.headcount))
        self.scaled = Scaled.of(instance.distances, longest)
        dearest = penalty * max(int(self.scaled.lengths.max()), 1)
        lengths = np.where(drivable, self.scaled.lengths, dearest)
        transit = self.routing.RegisterTransitMatrix(lengths.tolist())
        self.routing.SetArcCostEvaluatorOfAllVehicles(transit)
        self.routing.SetVehicleUsedWhenEmpty(True, 0)

        self.trips = [
            (self.manager.NodeToIndex(r), self.manager.NodeToIndex(r + self.m))
            for r in range(1, self.m)
        ]
        for pickup, drop in self.trips:
            self.routing.AddPickupAndDelivery(pickup, drop)
        if instance.capacity < instance.headcount:
            self._seats(instance.capacity)
        if objective.per_aboard:
            self._riders_pay(transit, size * dearest, objective)

    def keep_times(self, ticks: Ticks) -> None:
        """A dimension whose slack is the waiting. The bus may set out at any time."""
        horizon = int(ticks.closes.max())
        legs = np.minimum(ticks.legs, horizon + 1).astype(np.int64)
        transit = self.routing.RegisterTransitMatrix(legs.tolist())
        self.routing.AddDimension(transit, horizon, horizon, False, "time")
        clock = self.routing.GetDimensionOrDie("time")
        ends = [(self.routing.Start(0), self.routing.End(0)), *self.trips]
        for person, (first, last) in enumerate(ends):
            for index, v in ((first, person), (last, person + self.m)):
                clock.CumulVar(index).SetRange(int(ticks.opens[v]), int(ticks.closes[v]))
            if ticks.longest[person] < horizon:
                ride = clock.CumulVar(last) - clock.CumulVar(first)
                self.routing.solver().Add(ride <= int(ticks.longest[person]))

    def solve(self, parameters: Any, start: Sequence[int] | None) -> None:
        if start is None:
            self.routing.SolveWithParameters(parameters)
            return
        self.routing.CloseModelWithParameters(parameters)
        indices = [self.manager.NodeToIndex(v) for v in start[1:-1]]
        first = self.routing.solver().Assignment()
        self.routing.RoutesToAssignment([indices], False, True, first)
        self.routing.SolveFromAssignmentWithParameters(first, parameters)

    def _seats(self, capacity: int) -> None:
        boarding = self.routing.RegisterUnaryTransitVector(self.boarding)
        self.routing.AddDimension(boarding, 0, capacity - 1, True, "aboard")

    def _riders_pay(self, transit: int, horizon: int, objective: Objective) -> None:
        """A rider pays the odometer at her drop-off, less that at her pickup unless waits count.

        Costs cannot be negative, so a pickup pays what the odometer lacks to ``horizon``.
        """
        self.routing.AddDimension(transit, 0, horizon, True, "odometer")
        odometer = self.routing.GetDimensionOrDie("odometer")
        for (pickup, drop), party in zip(self.trips, self.boarding[1 : self.m], strict=True):
            odometer.SetCumulVarSoftUpperBound(drop, 0, party)
            if not objective.per_waiting:
                odometer.SetCumulVarSoftLowerBound(pickup, horizon, party)
                self.constant += party * horizon

    def tour(self) -> list[int]:
        indices = [self.routing.Start(0)]
        while not self.routing.IsEnd(indices[-1]):
            indices.append(self.routing.NextVar(indices[-1]).Value())
        return [self.manager.IndexToNode(index) for index in indices]


class _Search:
    """Keeps the best tour, and tells when the search has stopped improving."""

    def __init__(self, task: Task, model: _Model) -> None:
        self._task, self._model = task, model
        self.best = Claim(Status.UNKNOWN, reason=_NO_TOUR, build_seconds=task.elapsed())
        self._least, self._moves_since_best, self._moved_at = math.inf, 0, math.inf

    def take_solution(self) -> None:
        model, instance = self._model, self._task.instance
        self._moves_since_best += 1
        self._moved_at = self._task.elapsed()
        cost = model.routing.CostVar().Min() - model.constant
        if cost >= self._least:
            return
        tour = model.tour()
        is_drivable = np.isfinite(instance.distances[tour[:-1], tour[1:]]).all()
        if is_drivable and instance.is_timed and not keeps_times(instance.timing, tour):
            return  # It is late by less than the ticks can tell.
        self._least, self._moves_since_best = cost, 0
        if is_drivable:
            self.best = replace(
                self.best,
                status=Status.FEASIBLE,
                tour=tour,
                value=cost * model.scaled.unit,
                slack=model.scaled.most_lost(tour, instance.headcount),
                reason=None,
            )
            self._task.report(self.best)

    def has_stalled(self) -> bool:
        riders = self._task.instance.riders
        idle = self._task.elapsed() - self._moved_at
        is_stuck = idle > _IDLE_SECONDS_PER_RIDER * riders
        return is_stuck or self._moves_since_best > _PATIENCE * riders
