"""Solving a step-indexed ILP on either back end."""

from ..instances import Claim, Task
from ..instances.arrays import Floats
from .budget import refuse_large
from .insertion import first_tour
from .program import BackEnd, Outcome, Program
from .proof import Proof
from .reading import Reading
from .thesis_ilp import ThesisIlp
from .tight_ilp import TightIlp
from .timed.ilp import solve_timed_ilp

Model = ThesisIlp | TightIlp


def solve_ilp(task: Task, kind: type[Model], back_end: BackEnd) -> Claim:
    if task.instance.is_timed:
        return solve_timed_ilp(task, kind, back_end)
    needed = kind.variables(task.instance, task.objective) * kind.bytes_per_variable
    if refusal := refuse_large(task, needed):
        return refusal
    proof = Proof(task, first_tour(task) if kind is TightIlp else None)
    return proof.run(lambda distances: _attempt(proof, kind, back_end, distances))


def _attempt(proof: Proof, kind: type[Model], back_end: BackEnd, distances: Floats) -> None:
    task = proof.task
    with proof.building():
        program = Program(task)
        model = kind(program, task.instance, task.objective, distances)
        if isinstance(model, TightIlp) and proof.best.tour is not None:
            model.start_from(proof.best.tour)
        # In 3.16 only minimising holds x_{e,r} at 0.
        reading = Reading(program, distances, overpays=kind is ThesisIlp)

    def take(outcome: Outcome) -> None:
        tour = None if outcome.values is None else model.order.tour(outcome.values)
        proof.offer(reading.answer(outcome, tour))

    back_end(program, task, take)
