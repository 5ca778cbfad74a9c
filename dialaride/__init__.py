"""Solve the clustered Dial-a-Ride problem in independent ways, and compare them."""

from importlib.metadata import version as _version

from .compare.comparing import compare  # Bound after the subpackage of that name, so it stays.
from .compare.comparison import Comparison
from .compare.exporting import export
from .compare.listing import methods
from .compare.registry import Method
from .compare.runner import ClassifierError
from .compare.verbs import check, classify, solve
from .instances import (
    Claim,
    Classification,
    Clusters,
    InputError,
    Instance,
    Objective,
    PartialInstance,
    Result,
    Status,
    Task,
    TourCheck,
)
from .instances.files import load, save
from .instances.generate import generate

__version__ = _version(__name__)

__all__ = [
    "Claim",
    "Classification",
    "ClassifierError",
    "Clusters",
    "Comparison",
    "InputError",
    "Instance",
    "Method",
    "Objective",
    "PartialInstance",
    "Result",
    "Status",
    "Task",
    "TourCheck",
    "check",
    "classify",
    "compare",
    "export",
    "generate",
    "load",
    "methods",
    "save",
    "solve",
]
