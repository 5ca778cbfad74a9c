"""``dialaride.policy``: learn, load and score the selection policy that ``auto`` follows."""

from ..policy import Policy
from ..policy import load_policy as load
from .fitting import fit
from .scoring import Evaluation, evaluate

__all__ = ["Evaluation", "Policy", "evaluate", "fit", "load"]
