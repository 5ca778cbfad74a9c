"""A lower bound on a fleet's cost that is quick at any size.

A plan gives each stop and each bus's start a successor, so it is an assignment over the legs that
some route could drive. A stop that is left out is its own successor. Breaks are ignored, and no
triangle inequality is assumed.
"""

import math

import numpy as np

from ...instances import Instance, Objective
from ...instances.arrays import Floats
from ..scheduling.day import Day, bus_days, read_only
from ..scheduling.shortest import plain_bound, search_from, shortest_times
from ..searching.budget import Budget
from .assignment import assignment_bound
from .fleet import fleet_of

_MOST_SECONDS = 10.0
_MOST_STEPS = 1e9  # Of the searches for the riders' shortest ways.
_STEPS_A_SECOND = 2e8
_BYTES_A_LEG = 32


def quick_bound(
    instance: Instance, objective: Objective, budget: Budget, left_out: float = math.inf
) -> float:
    """A true bound, which is weaker when the budget is short. It is finite even without a plan.

    It holds for the plans that leave out at most ``left_out`` riders without a penalty.
    """
    if not instance.riders:
        return 0.0
    budget = budget.at_most(_MOST_SECONDS)
    day, (penalties, counts) = _loosest_day(instance, objective), _shares(instance, left_out)
    # This holds for a fleet too: every stop is left, and so is 0 by at least one bus.
    bound = plain_bound(day, budget.part(0.3)) if np.isinf(penalties).all() else 0.0
    if bound == math.inf:
        return 0.0
    if budget.remaining() and _BYTES_A_LEG * day.distances.size < budget.memory:
        if instance.is_timed:
            day = _with_shortest_times(day, budget.part(0.3))
        costs = _legs(day)
        rest = 0.0
        if day.per_aboard and not _charge_riders(day, costs, budget.part(0.5)):
            rest = max(bound * (1 - 1e-10) - plain_bound(day._replace(per_aboard=0), budget), 0)
        costs[0] += day.fixed_cost
        rest -= _allow_leaving_out(costs, penalties, counts, left_out)
        must_drive = bool(np.isinf(penalties).any())
        bound = max(bound, rest + _successors(costs, len(instance.buses), must_drive, budget))
    return float(math.ceil(bound)) if instance.is_integral else bound


def _shares(instance: Instance, left_out: float) -> tuple[Floats, Floats]:
    """By rider, her share of her group's penalty and count. The first is infinite if she stays."""
    penalties, counts = np.zeros((2, instance.riders))
    for group in instance.groups:
        riders = np.array(group.riders) - 1
        penalties[riders] = math.inf if group.counted > left_out else group.penalty / len(riders)
        counts[riders] = group.counted / len(riders)
    return penalties, counts


def _loosest_day(instance: Instance, objective: Objective) -> Day:
    """The day of a bus that can drive any route that one of the fleet can, for no more."""
    fleet, m = fleet_of(instance, objective), instance.persons
    days = [day for _, day in bus_days(instance, objective, garages=False)]
    stops, ends = fleet.stops[: 2 * m], fleet.stops[2 * m :].reshape(-1, 2)
    opens, closes = stops["opens"].copy(), stops["closes"].copy()
    opens[[0, m]], closes[[0, m]] = ends["opens"].min(axis=0), ends["closes"].max(axis=0)

    def nearest(matrix: Floats) -> Floats:
        if len(matrix) == 2 * m:
            return matrix
        legs = matrix[: 2 * m, : 2 * m].copy()
        legs[0, 1:] = matrix[ends["place"][:, 0], 1 : 2 * m].min(axis=0)
        legs[:, m] = matrix[: 2 * m, ends["place"][:, 1]].min(axis=1)
        legs[m, m] = 0
        return read_only(legs)

    return days[0]._replace(
        distances=nearest(fleet.distances),
        travel=nearest(fleet.travel),
        opens=opens,
        closes=closes,
        longest=np.max([day.longest for day in days], axis=0),
        seats=np.abs([day.seats for day in days]).min(axis=0) * np.sign(days[0].boarding),
        room=max(day.room for day in days),
        fixed_cost=min(day.fixed_cost for day in days),
    )


def _with_shortest_times(day: Day, budget: Budget) -> Day:
    """The day with windows that leave time for each ride, if the budget allows."""
    shortest, m = shortest_times(day, budget), len(day.longest)
    if shortest is None:
        return day
    on, off = np.arange(1, m), np.arange(m + 1, 2 * m)
    ride = np.nan_to_num(day.service[on] + shortest[on, off], posinf=0)
    opens, closes = day.opens.copy(), day.closes.copy()
    opens[off] = np.maximum(opens[off], opens[on] + ride)
    closes[on] = np.minimum(closes[on], closes[off] - ride)
    return day._replace(shortest=shortest, opens=opens, closes=closes)


def _legs(day: Day) -> Floats:
    """The distances, with infinity for each leg that no route has."""
    m, costs = len(day.longest), np.array(day.distances)
    on, off = np.arange(1, m), np.arange(m + 1, 2 * m)
    party = np.abs(day.seats)
    # For the rider who leaves at each drop-off, when she is on her way at the earliest.
    boarded = day.opens[on] + day.service[on]
    for u in range(2 * m):
        leg = day.service[u] + day.travel[u]
        arrival = np.maximum(day.opens[u] + leg, day.opens)
        barred = arrival > day.closes
        # Whoever is dropped next was aboard at u.
        before = np.where(on == u, 0, day.shortest[on, u] + leg[off])
        is_late = (boarded + before > day.closes[off]) | (
            day.service[on] + before > day.longest[on]
        )
        barred[off] |= is_late | ((party[u] + party[off] > day.room) & (on != u))
        if 0 < u < m:  # Whoever boards at u is aboard at the next stop.
            onward = day.service + day.shortest[:, u + m]
            onward[u + m] = 0
            barred |= (arrival + onward > day.closes[u + m]) | (leg + onward > day.longest[u])
            barred[on] |= party[u] + party[on] > day.room
        barred[[0, u, u % m]] = True
        costs[u, barred] = np.inf
    costs[0, m:] = costs[:m, m] = costs[m] = np.inf
    return costs


def _charge_riders(day: Day, costs: Floats, budget: Budget) -> bool:
    """Add to each leg from a pickup its party's shortest ride by that leg, and shortest wait.

    False, with the costs unchanged, if that would take too long.
    """
    m, size = len(day.longest), len(costs)
    # A ride can pass only the stops that are open during it.
    passable = (day.closes >= day.opens[1:m, None]) & (day.opens <= day.closes[m + 1 :, None])
    passable[:, [0, m]] = False
    if (passable.sum(axis=1) ** 2.0).sum() > min(_MOST_STEPS, _STEPS_A_SECOND * budget.remaining()):
        return False
    stay, spare, wait = np.zeros(size), np.empty(size), np.zeros(size)
    if day.per_waiting:
        search_from(read_only(costs), stay, 0, np.arange(1, size), spare, wait)
    backwards = read_only(costs.T)
    for rider in range(1, m):
        rest = np.full(size, np.inf)
        search_from(backwards, stay, rider + m, np.flatnonzero(passable[rider - 1]), spare, rest)
        costs[rider] += day.boarding[rider] * (wait[rider] + costs[rider] + rest)
    return True


def _allow_leaving_out(costs: Floats, penalties: Floats, counts: Floats, left_out: float) -> float:
    """Let each stop follow itself for half of its rider's penalty. Returns what to take off again.

    Each rider who counts pays a toll on top, so a plan pays at most ``left_out`` tolls. Any toll is
    valid. This one is about what the dearest riders who must then be served cost at least.
    """
    m, toll = len(costs) // 2, 0.0
    on, off = np.arange(1, m), np.arange(m + 1, 2 * m)
    cheapest = costs.min(axis=1)
    dearest = np.sort((cheapest[on] + cheapest[off])[counts > 0])[::-1]
    if 0 < left_out < len(dearest):
        toll = 2 * float(np.nan_to_num(dearest[int(left_out)], posinf=0))
    costs[on, on] = costs[off, off] = (penalties + toll * counts) / 2
    return toll and toll * left_out * (1 + 1e-11)


def _successors(costs: Floats, buses: int, must_drive: bool, budget: Budget) -> float:
    """The assignment. Row 0 is a bus that must set out, and row m one that may stay at home."""
    m = len(costs) // 2
    starts = np.full(min(buses, m - 1), m)
    starts[0] = 0 if must_drive else m
    costs[m], costs[m, m] = costs[0], 0
    stops = np.delete(np.arange(2 * m), [0, m])
    columns = np.append(stops, np.full(len(starts), m))
    return assignment_bound(costs, np.append(stops, starts), columns, budget)
