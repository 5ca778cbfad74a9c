"""The tight ILP on HiGHS."""

from functools import partial

from ..instances import Claim, Task
from .highs import run_highs
from .ilp import solve_ilp
from .tight_ilp import TightIlp

_OPTIONS: dict[str, object] = {}


def solve(task: Task) -> Claim:
    return solve_ilp(task, TightIlp, partial(run_highs, options=_OPTIONS))
