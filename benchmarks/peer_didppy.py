"""didppy as a method, so that it runs under the same limits and checker as ours.

The model has Psaraftis' states. Its dual bound is each rider's shortest way, plus a spanning tree
over what the driver has yet to visit. Every leg must be drivable.
"""

import didppy as dp
import numpy as np

from dialaride import Claim, Status, Task

SOLVERS = ("APPS", "CAASDy")  # CABS and DFBB are slower on both kinds of instance.


def solve(task: Task) -> Claim:
    model = _model(task)
    built = task.elapsed()
    solver = getattr(dp, task.options["solver"])(model, time_limit=task.remaining(), quiet=True)
    solution = solver.search()
    if solution.cost is None:
        return Claim(Status.UNKNOWN, reason="the time limit", build_seconds=built)
    tour = [0, *(int(step.name) for step in solution.transitions)]
    status = Status.OPTIMAL if solution.is_optimal else Status.FEASIBLE
    return Claim(status, tour, solution.cost, slack=1e-9 * solution.cost, build_seconds=built)


def _model(task: Task) -> dp.Model:
    instance, objective, m = task.instance, task.objective, task.instance.persons
    shortest = instance.distances.copy()
    for via in range(2 * m):
        shortest = np.minimum(shortest, shortest[:, [via]] + shortest[[via]])

    model = dp.Model(float_cost=True)
    location = model.add_object_type(number=2 * m)
    unserved = model.add_set_var(object_type=location, target=list(range(1, 2 * m)))
    waiting = model.add_set_var(object_type=location, target=list(range(1, m)))
    aboard = model.add_set_var(object_type=location, target=[])  # By their drop-offs.
    at = model.add_element_var(object_type=location, target=0)
    distance = model.add_float_table(instance.distances.tolist())
    weight = 1 + objective.per_aboard * aboard.len() + objective.per_waiting * waiting.len()

    def serve(stop: int, effects: list, conditions: list) -> None:
        cost = weight * distance[at, stop] + dp.FloatExpr.state_cost()
        effects = [*effects, (unserved, unserved.remove(stop)), (at, stop)]
        model.add_transition(dp.Transition(str(stop), cost, conditions, effects))

    for r in range(1, m):
        boards = [(waiting, waiting.remove(r)), (aboard, aboard.add(r + m))]
        serve(r, boards, [waiting.contains(r), aboard.len() < instance.capacity - 1])
        serve(r + m, [(aboard, aboard.remove(r + m))], [aboard.contains(r + m)])
    serve(m, [], [waiting.is_empty(), aboard.is_empty(), unserved.contains(m)])
    model.add_base_case([unserved.is_empty()])

    way = model.add_float_table(shortest.tolist())
    ride = model.add_float_table([shortest[r, r + m] for r in range(m)] + [0.0] * m)
    edge = model.add_float_table(np.minimum(instance.distances, instance.distances.T).tolist())
    riders = objective.per_aboard * (ride[waiting] + way[at, aboard])
    riders += objective.per_waiting * way[at, waiting]
    model.add_dual_bound(riders + edge.minimum_spanning_tree(unserved.add(at)))
    return model
