"""The ILP of section 3.4 on CBC."""

from functools import partial

from ..instances import Claim, Task
from .cbc import run_cbc
from .ilp import solve_ilp
from .thesis_ilp import ThesisIlp

_OPTIONS: dict[str, object] = {}


def solve(task: Task) -> Claim:
    return solve_ilp(task, ThesisIlp, partial(run_cbc, options=_OPTIONS))
