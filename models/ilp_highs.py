"""The ILP of section 3.4 on HiGHS."""

from functools import partial

from ..instances import Claim, Task
from .highs import run_highs
from .ilp import solve_ilp
from .thesis_ilp import ThesisIlp

# The relaxation says next to nothing, so all that helps is to branch quickly.
_OPTIONS = {
    "mip_pscost_minreliable": 0,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
}


def solve(task: Task) -> Claim:
    return solve_ilp(task, ThesisIlp, partial(run_highs, options=_OPTIONS))
