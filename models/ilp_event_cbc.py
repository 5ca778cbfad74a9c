"""The event ILP on CBC."""

from functools import partial

from ..instances import Claim, Task
from .cbc import run_cbc
from .fleet.ilp import solve_fleet_ilp
from .timed.event_ilp import EventIlp
from .timed.ilp import solve_timed_ilp

# The relaxation is strong and the first tour good, so the time goes to branching.
_OPTIONS = {"cuts": "off", "heuristics": "off", "preprocess": "off"}


def solve(task: Task) -> Claim:
    back_end = partial(run_cbc, options=_OPTIONS)
    if len(task.instance.buses) > 1:
        return solve_fleet_ilp(task, back_end)
    return solve_timed_ilp(task, EventIlp, back_end)
