"""``dialaride.policy``: learn, load and score the selection policy that ``auto`` follows."""

from .policy import Policy
from .policy import load_policy as load
from .policy_evaluate import Evaluation, evaluate
from .policy_fit import fit

__all__ = ["Evaluation", "Policy", "evaluate", "fit", "load"]
