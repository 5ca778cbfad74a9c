"""The course of a fleet's exact solve: narrow the day, find a plan, bound it, run the model."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...instances import Claim, Status, Task
from ...instances.arrays import Floats
from ..budget import NO_TIME_TO_BUILD, NoTourError, OutOfTimeError, TooLargeError, rest_of
from ..proof import Answer, Proof
from ..timed.solving import require_room_to_narrow, run_search
from .bound import fleet_leg_bound, fleet_ride_bound
from .kinds import fleet_ticks
from .narrowing import FleetDay, narrow_fleet
from .plans import FleetProof
from .search import FleetSearch

Attempt = Callable[[Proof, FleetDay, Floats], None]
"""Builds a model on these distances, solves it, and offers the proof what it finds."""

# The search gets so many rounds a rider, and this share of the time that is left: at once, then
# on a day that narrowing has not refuted, then to improve its plan, and where no model is solved.
_TO_TRY, _TO_FIND, _TO_IMPROVE, _TO_GO_ON = (1, 0.9), (10, 0.15), (1, 0.05), (400, 0.95)


def solve_fleet(task: Task, attempt: Attempt) -> Claim:
    """Past a limit the model is not built, and the claim is the search's plan with a bound."""
    instance = task.instance
    if not instance.riders:
        return Claim(Status.OPTIMAL, value=0.0, tours=[[] for _ in instance.buses])
    proof, search = FleetProof(task), FleetSearch(task, fleet_ticks(instance)[0])
    proof.offer(Answer(bound=fleet_leg_bound(instance, task.objective)))
    try:
        run_search(proof, search, *_TO_TRY, until_found=True)
        day = _narrowed(proof)
        run_search(proof, search, *_TO_FIND, until_found=True)
        run_search(proof, search, *_TO_IMPROVE)
        proof.run(lambda useful: attempt(proof, day, np.where(day.legs, useful, np.inf)))
    except NoTourError:
        proof.offer(Answer(bound=math.inf, stopped=None))
        return proof.claim()
    except OutOfTimeError:
        proof.offer(Answer(stopped=NO_TIME_TO_BUILD))
    except TooLargeError as error:
        proof.offer(Answer(stopped=str(error)))
    if not proof.claim().status.is_proof and proof.best.stopped and task.remaining():
        run_search(proof, search, *_TO_GO_ON)
    claim = proof.claim()
    if claim.status is Status.UNKNOWN:
        return replace(claim, reason=f"{claim.reason}; the insertion heuristic found no plan")
    return claim


def _narrowed(proof: Proof) -> FleetDay:
    task = proof.task
    with proof.building():
        require_room_to_narrow(task)
        day = narrow_fleet(task.instance, rest_of(task))
        proof.offer(Answer(bound=fleet_leg_bound(task.instance, task.objective, day.legs)))
        if task.objective.per_aboard:
            proof.offer(Answer(bound=fleet_ride_bound(rest_of(task), day.legs)))
    return day
