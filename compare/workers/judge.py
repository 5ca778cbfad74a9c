"""From a method's claim to a result: nothing is believed that the checker can test."""

import math
from collections.abc import Sequence
from dataclasses import replace
from numbers import Real

from ...instances import (
    Claim,
    Instance,
    Objective,
    PartialInstance,
    Result,
    Route,
    Status,
    TourCheck,
    check_tour,
)
from ...instances.partial import whole
from ...instances.wording import number


def judge(
    problem: Instance | PartialInstance,
    objective: Objective,
    method: str,
    claim: Claim,
    seconds: float | None = None,
) -> Result:
    """The result that ``claim`` amounts to, with its tour checked and its cost recomputed."""
    instance = whole(problem)
    routes = () if instance.is_extended else None
    result = Result(instance.name, method, objective, Status.ERROR, seconds=seconds, routes=routes)
    if fault := _malformed(claim):
        return replace(result, reason=fault)

    status = Status(claim.status)
    bound = float(claim.bound) if claim.bound is not None and math.isfinite(claim.bound) else None
    result = replace(result, status=status, bound=bound, reason=claim.reason, chosen=claim.chosen)
    if claim.tour is None:
        return result

    tour = list(claim.tour)
    checked = check_tour(problem, tour, objective)
    if checked.cost is None:
        reason = f"its tour fails the check: {'; '.join(checked.violations[:3])}"
        return replace(result, status=Status.ERROR, bound=None, reason=reason)
    cost = checked.cost
    result = replace(result, cost=cost, tour=tuple(map(int, tour)), routes=_routes(tour, checked))
    if flaw := _flaw(instance, claim, cost):
        return replace(result, status=Status.FEASIBLE, bound=None, reason=flaw, flaw=flaw)
    if status is Status.OPTIMAL:
        return replace(result, bound=cost)
    return replace(result, bound=None if bound is None else min(bound, cost))


def with_routes(instance: Instance, result: Result) -> Result:
    """``result``, which was not made by `judge`, with the routes of its tour."""
    if not instance.is_extended:
        return result
    tour = result.tour
    return replace(result, routes=() if tour is None else _routes(tour, check_tour(instance, tour)))


def _routes(tour: Sequence[int], checked: TourCheck) -> tuple[Route, ...] | None:
    return None if checked.times is None else (Route(0, tuple(map(int, tour)), checked.times),)


def _malformed(claim: object) -> str | None:
    if not isinstance(claim, Claim):
        return f"it returned {type(claim).__name__}, not a Claim"
    if not isinstance(claim.status, str) or claim.status not in list(Status):
        return f"{claim.status!r} is not a status"
    if (claim.status in (Status.OPTIMAL, Status.FEASIBLE)) != (claim.tour is not None):
        return f"it claimed {claim.status} {'without' if claim.tour is None else 'with'} a tour"
    if not isinstance(claim.tour, Sequence | None) and getattr(claim.tour, "ndim", 0) != 1:
        return "its tour is not a list of locations"
    for name in ("value", "slack", "bound", "build_seconds"):
        if not isinstance(
            getattr(claim, name), Real | None if name in ("value", "bound") else Real
        ):
            return f"its {name} is not a number"
    if not 0 <= claim.slack < math.inf:
        return f"its slack of {claim.slack} is negative or not finite"
    for name in ("reason", "chosen"):
        if not isinstance(getattr(claim, name), str | None):
            return f"its {name} is not text"
    return None


def _flaw(instance: Instance, claim: Claim, cost: float) -> str | None:
    tolerance = instance.tolerance(cost)
    # A solver's sum of doubles is never exact, even on whole numbers.
    noise = max(tolerance, 1e-12 * cost, 1e-9 * instance.is_integral)
    if claim.value is not None and not abs(claim.value - cost) <= claim.slack + noise:
        return (
            f"its own objective value is {number(claim.value)}, but its tour costs {number(cost)}"
        )
    if claim.bound is not None and claim.bound > cost + noise:
        return f"its bound of {number(claim.bound)} is above its own tour's cost of {number(cost)}"
    return None
