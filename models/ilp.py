"""Solving either ILP on either back end, and allowing for floating-point tolerances."""

import math

import numpy as np

from ..instances import Claim, Task
from ..instances.arrays import Floats
from .budget import refuse_large
from .insertion import first_tour
from .program import BackEnd, Outcome, Program
from .proof import Answer, Proof
from .scaling import common_unit
from .thesis_ilp import ThesisIlp
from .tight_ilp import TightIlp

Model = ThesisIlp | TightIlp

# The back ends' tolerances are absolute, from 1e-7 to 1e-5. With the largest cost scaled to
# between 2^17 and 2^18, the share that is taken off their bound is at least 2.6e-4.
_COST_BITS = 18
_BOUND_ERROR = 2e-9


def solve_ilp(task: Task, kind: type[Model], back_end: BackEnd) -> Claim:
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
        largest = max(program.costs.values(), default=0.0)
        exponent = _COST_BITS - math.frexp(largest)[1]
        program.scale_objective(exponent)
    unit = common_unit(distances)

    def take(outcome: Outcome) -> None:
        bound = math.ldexp(outcome.bound, -exponent) * (1 - _BOUND_ERROR) - _BOUND_ERROR * largest
        bound = max(bound, 0.0)
        proof.offer(_answer(model, outcome, unit * float(np.ceil(bound / unit)) if unit else bound))

    back_end(program, task, take)


def _answer(model: Model, outcome: Outcome, bound: float) -> Answer:
    values = outcome.values
    if values is None:
        return Answer(bound=bound, stopped=outcome.stopped)
    # Every variable with a cost is whole on a tour; rounding removes the back end's tolerance.
    value = math.fsum(cost * round(values[part.name]) for part, cost in model.program.costs.items())
    # In 3.16 only minimising holds x_{e,r} at 0, so the tour may cost less, down to the bound.
    overpaid = max(value - bound, 0.0) if isinstance(model, ThesisIlp) else 0.0
    return Answer(model.order.tour(values), value, bound, outcome.stopped, over=overpaid)
