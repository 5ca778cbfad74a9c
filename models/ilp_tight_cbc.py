"""The tight ILP on CBC."""

from functools import partial

from ..instances import Claim, Task
from .cbc import run_cbc
from .ilp import solve_ilp
from .tight_ilp import TightIlp

_OPTIONS: dict[str, object] = {}


def solve(task: Task) -> Claim:
    return solve_ilp(task, TightIlp, partial(run_cbc, options=_OPTIONS))
