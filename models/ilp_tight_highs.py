"""The tight ILP on HiGHS."""

from functools import partial

from ..instances import Claim, Task
from .highs import JUST_BRANCH, run_highs
from .ilp import solve_ilp
from .tight_ilp import TightIlp

# The first tour is good and the relaxation strong but large, so the time goes to branching.
_OPTIONS = {**JUST_BRANCH, "presolve": "off", "mip_heuristic_run_feasibility_jump": False}


def solve(task: Task) -> Claim:
    return solve_ilp(task, TightIlp, partial(run_highs, options=_OPTIONS))
