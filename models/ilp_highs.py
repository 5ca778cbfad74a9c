"""The ILP of section 3.4 on HiGHS."""

from functools import partial

from ..instances import Claim, Task
from .highs import run_highs
from .ilp import solve_ilp
from .thesis_ilp import ThesisIlp

_OPTIONS: dict[str, object] = {}


def solve(task: Task) -> Claim:
    return solve_ilp(task, ThesisIlp, partial(run_highs, options=_OPTIONS))
