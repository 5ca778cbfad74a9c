"""The course of an exact solve with times: narrow the day, find a tour, bound it, run the model."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...instances import Claim, Status, Task
from ...instances.arrays import Floats
from ..budget import NO_TIME_TO_BUILD, NoTourError, OutOfTimeError, TooLargeError, require_memory
from ..proof import Answer, Proof
from .bound import leg_bound, ride_bound
from .narrowing import Narrowed, narrow
from .search import Search

Attempt = Callable[[Proof, Narrowed, Floats], None]
"""Builds a model on these distances, solves it, and offers the proof what it finds."""

# Narrowing takes size³ steps a round, and a few matrices.
_STEPS_PER_SECOND = 5e7
_BYTES_PER_LEG = 200

# The search before the model: its share of the time with a tour in hand, and without.
_SHARE_TO_IMPROVE, _SHARE_TO_FIND = 0.1, 0.3
_ROUNDS_PER_RIDER = 10

# Where no model is solved the search goes on, and leaves this much of the time for the answer.
_SHARE_TO_ANSWER = 0.05


def solve_timed(task: Task, attempt: Attempt) -> Claim:
    """Past a limit the model is not built, and the claim is the search's tour with a bound."""
    proof, search = Proof(task), Search(task)
    proof.offer(Answer(bound=leg_bound(task.instance, task.objective, None)))
    try:
        with proof.building():
            day = _narrowed(task)
        proof.offer(Answer(bound=leg_bound(task.instance, task.objective, day)))
        _first_tour(proof, search)
        proof.offer(Answer(bound=ride_bound(task, day)))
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
        _search(proof, search, _ROUNDS_PER_RIDER * task.instance.riders**2, 1 - _SHARE_TO_ANSWER)
    claim = proof.claim()
    if claim.status is Status.UNKNOWN:
        return replace(claim, reason=f"{claim.reason}; the insertion heuristic found no tour")
    return claim


def _narrowed(task: Task) -> Narrowed:
    size = len(task.instance.distances)
    require_memory(task, size**2 * _BYTES_PER_LEG)
    if size**3 > _STEPS_PER_SECOND * task.remaining():
        raise OutOfTimeError
    return narrow(task.instance, task)


def _first_tour(proof: Proof, search: Search) -> None:
    riders = proof.task.instance.riders
    for tour, cost in search.tours(2 * riders**2, _SHARE_TO_FIND * proof.task.limits.seconds):
        proof.suggest(tour, cost)
        _search(proof, search, min(_ROUNDS_PER_RIDER, riders - 1) * riders, _SHARE_TO_IMPROVE)
        break


def _search(proof: Proof, search: Search, rounds: int, share: float) -> None:
    for tour, cost in search.tours(rounds, share * proof.task.limits.seconds):
        proof.suggest(tour, cost)
