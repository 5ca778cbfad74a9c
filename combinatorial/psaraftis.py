"""The full dynamic program (Algorithm 3), compiled. It also solves partial instances."""

import numpy as np

from ..instances import Claim, PartialInstance, Stage, Status, Task
from ..instances.generators import scattered
from .full_table import Stretch, best_orders, refusal
from .jit import deadline_of
from .problem import problem_of


def warm_up() -> None:
    solve(Task(scattered(2, 0)))


def solve(task: Task) -> Claim:
    part, m = PartialInstance.of(task.problem), task.instance.persons
    initial, final = np.array(part.initial, np.int64), np.array(part.final, np.int64)
    moving = np.flatnonzero(final > initial)
    counts = (final - initial)[moving]
    if reason := refusal(counts, task.limits.memory):
        return Claim(Status.UNSUPPORTED, reason=reason)

    problem = problem_of(task.instance, task.objective)
    aboard = part.initial.count(Stage.TRAVEL)
    if aboard > problem.room:
        return Claim(Status.INFEASIBLE)
    first_load, last_load = (problem.weights[range(1, m), s].sum() for s in (initial, final))
    costs, orders = np.zeros(1), np.zeros((1, 1), np.int64)
    if len(moving):
        stretch = Stretch(moving + 1 + m * initial[moving], counts, first_load, aboard)
        costs, orders = best_orders(problem, stretch, orders[0], costs, deadline_of(task))
    if not len(costs):
        return Claim(Status.UNKNOWN, reason="the time limit came before the table was full")

    lasts = orders[:, -1]
    costs = costs + problem.driver[lasts, m] + last_load * problem.ridden[lasts, m]
    best = costs.argmin()
    if np.isinf(costs[best]):
        return Claim(Status.INFEASIBLE)
    return Claim(Status.OPTIMAL, [*orders[best].tolist(), m], float(costs[best]))
