"""The course of an exact solve with times: narrow the day, find a tour, bound it, run the model."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Protocol

import numpy as np

from ...instances import Claim, Status, Task
from ...instances.arrays import Floats
from ..budget import (
    NO_TIME_TO_BUILD,
    NoTourError,
    OutOfTimeError,
    TooLargeError,
    require_memory,
    rest_of,
)
from ..proof import Answer, Proof
from .bound import leg_bound, ride_bound
from .narrowing import Narrowed, narrow
from .search import Search

Attempt = Callable[[Proof, Narrowed, Floats], None]
"""Builds a model on these distances, solves it, and offers the proof what it finds."""

# Narrowing takes size³ steps a round, and a few matrices.
_STEPS_PER_SECOND = 5e7
_BYTES_PER_LEG = 200

# Before the model, the search gets so many rounds a rider, and this share of the time that is left:
# at once, then on a day that narrowing has not refuted, and then to improve its tour.
_TO_TRY, _TO_FIND, _TO_IMPROVE = (5, 0.9), (50, 0.3), (10, 0.1)

# Where no model is solved, the search goes on and leaves just enough time for the answer.
_TO_GO_ON = (400, 0.95)


class Heuristic(Protocol):
    def tours(self, rounds: int, until: float) -> Iterator[tuple[list[int], float]]: ...


def solve_timed(task: Task, attempt: Attempt) -> Claim:
    """Past a limit the model is not built, and the claim is the search's tour with a bound."""
    proof, search = Proof(task), Search(task)
    proof.offer(Answer(bound=leg_bound(task.instance, task.objective, None)))
    try:
        run_search(proof, search, *_TO_TRY, until_found=True)
        with proof.building():
            require_room_to_narrow(task)
            day = narrow(task.instance, rest_of(task))
            proof.offer(Answer(bound=leg_bound(task.instance, task.objective, day)))
            proof.offer(Answer(bound=ride_bound(rest_of(task), day)))
        run_search(proof, search, *_TO_FIND, until_found=True)
        run_search(proof, search, *_TO_IMPROVE)
        claim = proof.run(lambda useful: attempt(proof, day, np.where(day.legs, useful, np.inf)))
        if claim.status.is_proof or proof.best.stopped != NO_TIME_TO_BUILD:
            return claim
    except NoTourError:
        proof.offer(Answer(bound=math.inf, stopped=None))
        return proof.claim()
    except OutOfTimeError:
        proof.offer(Answer(stopped=NO_TIME_TO_BUILD))
    except TooLargeError as error:
        if not task.instance.is_timed:
            return Claim(Status.UNSUPPORTED, reason=str(error))
        proof.offer(Answer(stopped=str(error)))
    if not proof.claim().status.is_proof:
        run_search(proof, search, *_TO_GO_ON)
    claim = proof.claim()
    if claim.status is Status.UNKNOWN:
        return replace(claim, reason=f"{claim.reason}; the insertion heuristic found no tour")
    return claim


def require_room_to_narrow(task: Task) -> None:
    size = len(task.instance.distances)
    require_memory(task, size**2 * _BYTES_PER_LEG)
    if size**3 > _STEPS_PER_SECOND * task.remaining():
        raise OutOfTimeError


def run_search(
    proof: Proof, search: Heuristic, rounds: int, share: float, until_found: bool = False
) -> None:
    if until_found and proof.best.tour is not None:
        return
    task, riders = proof.task, proof.task.instance.riders
    rounds = min(rounds, riders**2 // 4) * riders  # A few riders have few places to go.
    for tour, cost in search.tours(rounds, task.elapsed() + share * task.remaining()):
        proof.suggest(tour, cost)
        if until_found:
            return
