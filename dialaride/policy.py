"""Learn, load and score the selection policy that ``auto`` follows."""

from .compare.selection.fitting import fit
from .compare.selection.policy import Policy
from .compare.selection.policy import load_policy as load
from .compare.selection.scoring import Evaluation, evaluate

__all__ = ["Evaluation", "Policy", "evaluate", "fit", "load"]
