"""The tight ILP on CBC."""

from functools import partial

from ..instances import Claim, Task
from .cbc import run_cbc
from .ilp import solve_ilp
from .tight_ilp import TightIlp

# The first tour is good and the relaxation strong but large, so the time goes to branching.
_OPTIONS = {"cuts": "off", "heuristics": "off", "preprocess": "off"}


def solve(task: Task) -> Claim:
    return solve_ilp(task, TightIlp, partial(run_cbc, options=_OPTIONS))
