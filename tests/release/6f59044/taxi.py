"""The plug-in method of that release's manual, with all that it says a method may use."""

from dialaride import Claim, Method, Status, Task, check

METHOD = Method("taxi", "taxi", "one rider at a time", family="taxi", exact=False)


def warm_up() -> None:
    check([[0, 1], [1, 0]], [0, 1])


def solve(task: Task) -> Claim:
    m, limits = task.instance.persons, task.limits
    tour = [0, *(stop for rider in range(1, m) for stop in (rider, rider + m)), m]
    checked = check(task.instance, tour, objective=task.objective)
    if not checked.feasible:
        return Claim(Status.UNSUPPORTED, reason="the riders cannot be served one by one")
    task.report(Claim(Status.FEASIBLE, tour))
    seen = limits.seconds, limits.memory, limits.threads, limits.seed, task.objective.weight(1, 1)
    reason = f"{seen} {task.remaining() > 0}"
    return Claim(Status.FEASIBLE, tour, checked.cost, 0.0, 0.0, reason, 0.0)
