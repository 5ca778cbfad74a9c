"""The ILP of section 3.4 on CBC."""

from functools import partial

from ..instances import Claim, Task
from .cbc import run_cbc
from .ilp import solve_ilp
from .thesis_ilp import ThesisIlp

# The relaxation says next to nothing, so all that helps is to branch quickly.
_OPTIONS = {"cuts": "off", "heuristics": "off", "strong": 0, "trust": 0}


def solve(task: Task) -> Claim:
    return solve_ilp(task, ThesisIlp, partial(run_cbc, options=_OPTIONS))
