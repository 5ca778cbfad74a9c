"""The ILPs with times. The back end solves a relaxation, and a late tour is cut off."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ...instances import Claim, Instance, Objective, Task
from ...instances.arrays import Floats
from ..budget import TIME_LIMIT, require_memory
from ..flows import count_ordered_variables
from ..legs import Leg, follow
from ..program import BackEnd, Outcome, Program, Values, evaluated
from ..proof import Proof
from ..reading import Reading
from ..thesis_ilp import ThesisIlp
from ..tight_ilp import TightIlp
from .event_ilp import EventIlp
from .events import event_graph
from .narrowing import Narrowed
from .schedule import forbidden_legs
from .solving import solve_timed
from .ticks import Ticks
from .timetable import Timetable

TimedModel = ThesisIlp | TightIlp | EventIlp

# A window has up to 2^20 ticks and spans up to 2^10 in the model. So a tick is far above the back
# ends' feasibility tolerances, and they never have to tell two nearly equal times apart.
_TICK_BITS, _SPAN_BITS = 20, 10


def solve_timed_ilp(task: Task, kind: type[TimedModel], back_end: BackEnd) -> Claim:
    return solve_timed(task, partial(_attempt, kind, back_end))


def timed_model(
    kind: type[TimedModel],
    program: Program,
    instance: Instance,
    objective: Objective,
    distances: Floats,
    day: Narrowed,
    admit: Callable[[int], None],
) -> TimedModel:
    """The model without its times. ``admit`` first gets its number of variables, and may raise."""
    if kind is EventIlp:
        graph = event_graph(instance, day, program.task)
        admit(len(graph.arcs))
        return EventIlp(program, instance, objective, distances, day, graph)
    if kind is TightIlp:
        admit(count_ordered_variables(instance, objective, distances, day.precedes))
        return TightIlp(program, instance, objective, distances, day.precedes)
    admit(ThesisIlp.variables(instance, objective))
    return ThesisIlp(program, instance, objective, distances)


def add_times(model: TimedModel, ticks: Ticks, scale: float) -> None:
    timetable = Timetable(model.program, model.driven, ticks, scale)
    if isinstance(model, EventIlp):  # The others' steps leave no subtour.
        timetable.forbid_instant_cycles()


def _attempt(
    kind: type[TimedModel], back_end: BackEnd, proof: Proof, day: Narrowed, distances: Floats
) -> None:
    task = proof.task

    def admit(variables: int) -> None:
        require_memory(task, variables * kind.bytes_per_variable)

    with proof.building():
        program = Program(task)
        model = timed_model(kind, program, task.instance, task.objective, distances, day, admit)
        ticks = day.ticks.coarsened(_TICK_BITS)
        add_times(model, ticks, math.ldexp(1.0, min(_SPAN_BITS - math.frexp(ticks.widest)[1], 0)))
        reading = Reading(program, distances, overpays=kind is ThesisIlp)
    cuts: list[list[Leg]] = []

    def take(outcome: Outcome) -> None:
        used = None if outcome.values is None else _used(model, outcome.values)
        cuts[:] = [] if used is None else forbidden_legs(task.instance.timing, used)
        if used is None or cuts:
            stopped = outcome.stopped or (TIME_LIMIT if cuts else None)
            proof.offer(reading.answer(replace(outcome, stopped=stopped), None))
        else:
            proof.offer(reading.answer(outcome, follow(used)))

    while True:
        if proof.best.tour is not None and not isinstance(model, ThesisIlp):
            model.start_from(proof.best.tour)
        back_end(program, task, take)
        if not cuts or not task.remaining() or proof.claim().status.is_proof:
            return
        program.task = None  # The model is built: a cut is worth adding until the time is up.
        for legs in cuts:
            program.require(program.total(model.driven[leg] for leg in legs) <= len(legs) - 1)


def _used(model: TimedModel, values: Values) -> list[Leg]:
    return [leg for leg, driven in model.driven.items() if evaluated(driven, values) > 0.5]
