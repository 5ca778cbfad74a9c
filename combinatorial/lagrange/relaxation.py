"""Good Lagrange multipliers, from a linear relaxation solved by a first-order method.

``x[u, v]`` says that a leg is driven, and ``flow[r, stage, u, v]`` that it is driven with rider r
at that stage. The constraints, and their multipliers:

* ``entering``: each location is entered once.
* ``linking``: a rider's three flows on a leg add up to its ``x``.
* ``potential``: a rider's flow is conserved, and moves up a stage at each of her stops.
* ``order``: of two stops of different riders, exactly one comes first.
* ``seating``: the riders aboard on a leg fit the seats.

The method is PDHG with Halpern's anchoring, reflection and restarts (Lu and Yang, 2024), in single
precision. Nothing rests on its accuracy: `potentials` makes a true bound of any multipliers.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...instances.arrays import Floats
from ..budget import Budget
from ..jit import approximate
from ..problem import ABOARD, DONE, WAITING, Problem

Singles = NDArray[np.float32]

_BARRED = 1e30
_ROW_WEIGHT = 4.0  # Of the sums over a location's legs, against the constraints on a single leg.
_ONE = np.float32(1)
_TWO = np.float32(2)
_ZERO = np.float32(0)


class Point(NamedTuple):
    x: Singles
    flow: Singles
    entering: Singles
    linking: Singles
    potential: Singles
    order: Singles
    seating: Singles


def relaxation_bytes(problem: Problem) -> int:
    return 110 * len(problem.weights) * problem.driver.size


def possible(problem: Problem) -> NDArray[np.bool_]:
    """``[r - 1, stage, u, v]``: whether a tour can drive from u to v with rider r at that stage."""
    m = len(problem.weights)
    rows, pickups, drops = np.arange(m - 1), np.arange(1, m), np.arange(m + 1, 2 * m)
    legs = np.isfinite(problem.driver) & ~np.eye(2 * m, dtype=bool)
    legs[:, 0] = legs[m] = legs[0, m:] = legs[:m, m] = legs[drops, pickups] = False
    leaves, enters = np.ones((2, m - 1, 3, 2 * m), bool)
    is_waiting, is_aboard, is_done = np.eye(3, dtype=bool)
    leaves[:, :, 0] = enters[rows, :, pickups] = is_waiting
    leaves[rows, :, pickups] = enters[rows, :, drops] = is_aboard
    leaves[rows, :, drops] = enters[:, :, m] = is_done
    return legs & leaves[..., None] & enters[:, :, None, :]


def most_aboard(problem: Problem) -> Floats:
    """The most riders aboard on each leg: one seat fewer before a pickup or after a drop-off."""
    m = len(problem.weights)
    limit = np.full(problem.driver.shape, float(problem.room))
    limit[:, 1:m] = limit[m + 1 :] = problem.room - 1
    return limit


class Relaxation:
    """The iteration's state, so that it can be taken further as a search gets harder."""

    def __init__(self, problem: Problem) -> None:
        riders, size = len(problem.weights) - 1, len(problem.driver)
        self.possible = possible(problem)
        legs = np.asarray(self.possible.any(axis=1).all(axis=0))
        short = np.sort(np.where(legs, problem.driver, np.inf), axis=1)[:, :3]
        self.scale = float(short[np.isfinite(short)].sum()) / (2 * size) or 1.0
        costs = problem.weights[1:, :, None, None] * problem.ridden
        self._leg_costs = self._singles(problem.driver, legs)
        self._flow_costs = self._singles(costs, self.possible)
        self._seats = most_aboard(problem).astype(np.float32)
        self._seated = problem.room < riders
        square = (size, size)
        shapes = square, costs.shape, size, (riders, *square), (riders, 3, size), square, square
        self.point = Point(*(np.zeros(shape, np.float32) for shape in shapes))
        self._anchor = Point(*(array.copy() for array in self.point))
        self.iterations, self._since_restart, self._balance = 0, 0, 1.0

    def _singles(self, costs: Floats, allowed: NDArray[np.bool_]) -> Singles:
        scaled = np.minimum(costs, 1e6 * self.scale) / self.scale
        return np.where(allowed, scaled, _BARRED).astype(np.float32)

    def advance(self, iterations: int, budget: Budget) -> None:
        """Go on until ``iterations`` are done in all, or the time is up."""
        batch = 1 + 20_000_000 // self._flow_costs.size
        while self.iterations < iterations and budget.remaining():
            due = max(30, (self.iterations - self._since_restart) // 4)
            count = min(due - self._since_restart, iterations - self.iterations, batch)
            costs = self._leg_costs, self._flow_costs, self._seats, self._seated
            _iterate(*costs, self.point, self._anchor, self._since_restart, count, self._balance)
            self.iterations += count
            self._since_restart += count
            if self._since_restart == due:
                self._restart()

    def _restart(self) -> None:
        """Anchor here, and balance the step sizes by how far either side has moved."""
        riders, size = len(self.point.flow), len(self.point.x)
        x, flow, entering, linking, potential, order, _ = map(_catch_up, self.point, self._anchor)
        primal = x * (riders + _ROW_WEIGHT) + flow * (1 + 3 * _ROW_WEIGHT)
        dual = 4 * linking + (entering + 2 * potential + 2 * order) * size / _ROW_WEIGHT
        if primal > 0 and dual > 0:
            self._balance = min(max((self._balance * (primal / dual) ** 0.5) ** 0.5, 1e-3), 1e3)
        self._since_restart = 0


def _catch_up(array: Singles, anchor: Singles) -> float:
    """Move ``anchor`` to ``array``, and return the square of the distance."""
    anchor -= array
    moved = float(np.vdot(anchor, anchor))
    anchor[...] = array
    return moved


@approximate
def _iterate(
    leg_costs: Singles,
    flow_costs: Singles,
    seats: Singles,
    seated: bool,
    point: Point,
    anchor: Point,
    done: int,
    count: int,
    balance: float,
) -> None:
    riders, size = len(flow_costs), len(leg_costs)
    legs, aboard = np.empty((size, size), np.float32), np.empty((size, size), np.float32)
    inflow, outflow = np.empty((riders, 3, size), np.float32), np.empty_like(point.potential)
    leg_step = np.float32(balance / (riders + _ROW_WEIGHT + seated))
    flow_step = np.float32(balance / (1 + 3 * _ROW_WEIGHT + seated))
    link_step, row_step = np.float32(0.5 / balance), np.float32(_ROW_WEIGHT / (size * balance))
    for k in range(done, done + count):
        pull = np.float32(1 / (k + 2))
        _move_legs(leg_costs, seats, point, anchor, leg_step, pull, legs)
        aboard.fill(0)
        inflow.fill(0)
        for r in range(riders):
            steps = flow_step, link_step, pull
            _move_rider(r, flow_costs, legs, point, anchor, steps, inflow, outflow, aboard)
        if seated:
            _move_seating(seats, legs, aboard, point, anchor, link_step, pull)
        _move_rows(legs, inflow, outflow, point, anchor, row_step, pull)


@approximate
def _move_legs(
    costs: Singles,
    seats: Singles,
    point: Point,
    anchor: Point,
    step: np.float32,
    pull: np.float32,
    reflected: Singles,
) -> None:
    x, start, linking, size = point.x, anchor.x, point.linking, len(costs)
    for u in range(size):
        for v in range(size):
            reflected[u, v] = costs[u, v] - point.entering[v] - seats[u, v] * point.seating[u, v]
        for r in range(len(linking)):
            for v in range(size):
                reflected[u, v] -= linking[r, u, v]
        for v in range(size):
            reflected[u, v] = _TWO * max(_ZERO, x[u, v] - step * reflected[u, v]) - x[u, v]
            x[u, v] = reflected[u, v] + pull * (start[u, v] - reflected[u, v])


@approximate
def _move_rider(
    r: int,
    costs: Singles,
    legs: Singles,
    point: Point,
    anchor: Point,
    steps: tuple[np.float32, np.float32, np.float32],
    inflow: Singles,
    outflow: Singles,
    aboard: Singles,
) -> None:
    """Step one rider's flows and her linking multipliers, and add up the reflected flows."""
    step, link_step, pull = steps
    size, pickup, drop = len(legs), r + 1, r + 1 + len(legs) // 2
    flow, start, potential, order = point.flow, anchor.flow, point.potential, point.order
    linking, seating = point.linking, point.seating
    arriving, excess = np.empty(size, np.float32), np.zeros((size, size), np.float32)
    for stage in range(3):
        for v in range(size):
            arriving[v] = potential[r, stage, v] + (order[drop, v] if stage < DONE else _ZERO)
            arriving[v] += order[pickup, v] if stage == WAITING else _ZERO
        if stage < DONE:
            own = pickup if stage == WAITING else drop
            arriving[own] = potential[r, stage + 1, own]
        seat = _ONE if stage == ABOARD else _ZERO
        for u in range(size):
            leaving, total = potential[r, stage, u], _ZERO
            for v in range(size):
                slope = costs[r, stage, u, v] + linking[r, u, v] + seat * seating[u, v]
                old = flow[r, stage, u, v]
                new = _TWO * max(_ZERO, old - step * (slope + arriving[v] - leaving)) - old
                flow[r, stage, u, v] = new + pull * (start[r, stage, u, v] - new)
                inflow[r, stage, v] += new
                excess[u, v] += new
                total += new
            outflow[r, stage, u] = total
        if stage <= ABOARD:  # The waiting flow is taken off again, which leaves the one aboard.
            sign = _ONE if stage == ABOARD else -_ONE
            for u in range(size):
                for v in range(size):
                    aboard[u, v] += sign * excess[u, v]
    for u in range(size):
        for v in range(size):
            new = linking[r, u, v] + link_step * (excess[u, v] - legs[u, v])
            linking[r, u, v] = new + pull * (anchor.linking[r, u, v] - new)


@approximate
def _move_seating(
    seats: Singles,
    legs: Singles,
    aboard: Singles,
    point: Point,
    anchor: Point,
    link_step: np.float32,
    pull: np.float32,
) -> None:
    for u in range(len(legs)):
        for v in range(len(legs)):
            step = _TWO * link_step / (len(legs) // 2 + seats[u, v] ** 2)
            old = point.seating[u, v]
            new = _TWO * max(_ZERO, old + step * (aboard[u, v] - seats[u, v] * legs[u, v])) - old
            point.seating[u, v] = new + pull * (anchor.seating[u, v] - new)


@approximate
def _move_rows(
    legs: Singles,
    inflow: Singles,
    outflow: Singles,
    point: Point,
    anchor: Point,
    step: np.float32,
    pull: np.float32,
) -> None:
    """Step the multipliers of the constraints that add up the legs at a location."""
    size, m = len(legs), len(legs) // 2
    for v in range(1, size):
        missing = _ONE
        for u in range(size):
            missing -= legs[u, v]
        new = point.entering[v] + _TWO * step * missing
        point.entering[v] = new + pull * (anchor.entering[v] - new)
    for r in range(m - 1):
        for s in range(r):
            for a in range(2):
                for b in range(2):
                    u, v = r + 1 + a * m, s + 1 + b * m
                    v_first = inflow[r, WAITING, v] + a * inflow[r, ABOARD, v]
                    u_first = inflow[s, WAITING, u] + b * inflow[s, ABOARD, u]
                    new = point.order[u, v] + step / 2 * (u_first + v_first - 1)
                    point.order[u, v] = point.order[v, u] = new + pull * (anchor.order[u, v] - new)
    for r in range(m - 1):
        for stage in range(2):
            own = r + 1 + stage * m
            inflow[r, stage + 1, own], inflow[r, stage, own] = inflow[r, stage, own], _ZERO
        inflow[r, WAITING, 0] = outflow[r, DONE, m] = _ONE
        for stage in range(3):
            for v in range(size):
                imbalance = inflow[r, stage, v] - outflow[r, stage, v]
                new = point.potential[r, stage, v] + step * imbalance
                point.potential[r, stage, v] = new + pull * (anchor.potential[r, stage, v] - new)
