"""OR-Tools' pickup-and-delivery routing model, searched by guided local search."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from ..instances import Claim, Instance, Objective, Status, Task
from .budget import refuse_large
from .scaling import Scaled

_BYTES_PER_LEG = 150
_LONGEST = 2**30
_LARGEST_OBJECTIVE = 2**58
_INSERTION_WORK_PER_SECOND = 500_000

# The search ends after this many moves a rider without a better tour, or this long without a move.
_PATIENCE = 25
_IDLE_SECONDS_PER_RIDER = 0.1

_NO_TOUR = "the local search found no tour, which proves nothing"


def warm_up() -> None:
    solve(Task(Instance(np.ones((4, 4)))))


def solve(task: Task) -> Claim:
    instance = task.instance
    if refusal := refuse_large(task, instance.distances.size * _BYTES_PER_LEG):
        return refusal
    if instance.riders and instance.capacity == 1:
        return Claim(Status.UNKNOWN, reason="it found no seat for a rider")
    model = _Model(instance, task.objective)
    search = _Search(task, model)
    model.routing.AddAtSolutionCallback(search.take_solution)
    model.routing.AddSearchMonitor(model.routing.solver().CustomLimit(search.has_stalled))
    model.routing.solver().ReSeed(task.limits.seed)
    model.routing.SolveWithParameters(_parameters(task))
    return search.best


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
        self.constant = 0

        drivable = np.isfinite(instance.distances)
        penalty = 1 if drivable.all() else size * self.m
        longest = min(_LONGEST, _LARGEST_OBJECTIVE // (penalty * size * size))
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
        if instance.capacity < self.m:
            self._seats(instance.capacity)
        if objective.per_aboard:
            self._riders_pay(transit, size * dearest, objective)

    def _seats(self, capacity: int) -> None:
        riders = self.m - 1
        boarding = self.routing.RegisterUnaryTransitVector([0, *[1] * riders, 0, *[-1] * riders])
        self.routing.AddDimension(boarding, 0, capacity - 1, True, "aboard")

    def _riders_pay(self, transit: int, horizon: int, objective: Objective) -> None:
        """A rider pays the odometer at her drop-off, less that at her pickup unless waits count.

        Costs cannot be negative, so a pickup pays what the odometer lacks to ``horizon``.
        """
        self.routing.AddDimension(transit, 0, horizon, True, "odometer")
        odometer = self.routing.GetDimensionOrDie("odometer")
        for pickup, drop in self.trips:
            odometer.SetCumulVarSoftUpperBound(drop, 0, 1)
            if not objective.per_waiting:
                odometer.SetCumulVarSoftLowerBound(pickup, horizon, 1)
                self.constant += horizon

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
        self._least, self._moves_since_best = cost, 0
        tour = model.tour()
        if np.isfinite(instance.distances[tour[:-1], tour[1:]]).all():
            self.best = replace(
                self.best,
                status=Status.FEASIBLE,
                tour=tour,
                value=cost * model.scaled.unit,
                slack=model.scaled.most_lost(tour, model.m),
                reason=None,
            )
            self._task.report(self.best)

    def has_stalled(self) -> bool:
        riders = self._task.instance.riders
        idle = self._task.elapsed() - self._moved_at
        is_stuck = idle > _IDLE_SECONDS_PER_RIDER * riders
        return is_stuck or self._moves_since_best > _PATIENCE * riders
