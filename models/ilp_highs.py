"""The ILP of section 3.4 on HiGHS."""

from functools import partial

from ..instances import Claim, Task
from .highs import JUST_BRANCH, run_highs
from .ilp import solve_ilp
from .thesis_ilp import ThesisIlp

# The relaxation says next to nothing, so all that helps is to branch quickly.
_OPTIONS = {**JUST_BRANCH, "mip_allow_restart": False}


def solve(task: Task) -> Claim:
    return solve_ilp(task, ThesisIlp, partial(run_highs, options=_OPTIONS))
