"""The event ILP on HiGHS."""

from functools import partial

from ..instances import Claim, Task
from .fleet.ilp import solve_fleet_ilp
from .highs import JUST_BRANCH, run_highs
from .timed.event_ilp import EventIlp
from .timed.ilp import solve_timed_ilp

# The relaxation is strong and the first tour good, so the time goes to branching.
_OPTIONS = {**JUST_BRANCH, "presolve": "off", "mip_heuristic_run_feasibility_jump": False}

# A fleet's model holds every arc. With presolve, HiGHS drops those that a good plan rules out.
_FLEET_OPTIONS = {**_OPTIONS, "presolve": "on"}


def solve(task: Task) -> Claim:
    if len(task.instance.buses) > 1:
        return solve_fleet_ilp(task, partial(run_highs, options=_FLEET_OPTIONS))
    return solve_timed_ilp(task, EventIlp, partial(run_highs, options=_OPTIONS))
