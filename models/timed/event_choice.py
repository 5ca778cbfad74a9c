"""Which event graph the ILP gets, and how much of it."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ...instances import Instance, Task
from ...instances.arrays import Floats
from ..budget import TIME_LIMIT, NoTourError, TooLargeError, rest_of
from ..proof import Answer, Proof
from .events import MAX_ARCS, EventGraph, event_graph, too_many_arcs
from .layers import BYTES_PER_ARC, MAX_LAYERED_ARCS, LayeredGraph, layered_graph
from .narrowing import Narrowed

_FIRST_ARCS, _GROWTH = 500, 3

# Far more than doubles lose in a path's sum of fractions. Whole costs add up exactly.
_ROUNDING = 1e-11


def whole_graph(instance: Instance, day: Narrowed) -> EventGraph:
    """A graph that holds every feasible tour."""
    layered = _layered(instance, day, MAX_ARCS, None)
    return layered.graph if layered else event_graph(instance, day)


def growing_graphs(
    proof: Proof, day: Narrowed, distances: Floats
) -> Iterator[tuple[EventGraph, float]]:
    """Ever more arcs, each time with the least cost of a tour that needs one of the others.

    They come in the order of the cheapest path over them, until the best tour is no dearer.
    """
    task = proof.task
    most_arcs = min(MAX_LAYERED_ARCS, task.limits.memory // BYTES_PER_ARC)
    with proof.building():
        layered = _layered(task.instance, day, most_arcs, rest_of(task))
        graph = layered.graph if layered else event_graph(task.instance, day, rest_of(task))
    if layered is None:
        yield graph, math.inf
        return
    through = layered.cheapest_through(graph.costs(task.objective, distances))
    noise = 0.0 if task.instance.is_integral else _ROUNDING
    left_out, count = float(through.min()), _FIRST_ARCS
    if math.isinf(left_out):
        raise NoTourError
    proof.offer(Answer(bound=left_out * (1 - noise), stopped=TIME_LIMIT))
    while True:
        last = min(count, len(through)) - 1
        dearest = min(max(np.partition(through, last)[last], left_out), proof.best.most)
        chosen = (through <= dearest * (1 + noise)) & np.isfinite(through)
        if (count := int(chosen.sum())) > MAX_ARCS:
            raise too_many_arcs(MAX_ARCS)
        left_out = float(through.min(where=~chosen, initial=np.inf))
        yield graph.only(chosen), left_out * (1 - noise)
        if left_out >= proof.best.most:
            return
        count *= _GROWTH


def _layered(
    instance: Instance, day: Narrowed, most_arcs: int, task: Task | None
) -> LayeredGraph | None:
    """None if they are too many. Without times nothing would keep them few."""
    if instance.is_timed:
        with suppress(TooLargeError):
            return layered_graph(instance, day, most_arcs, task)
    return None
