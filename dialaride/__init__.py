"""Solve the clustered Dial-a-Ride problem in independent ways, and compare them."""

from importlib import import_module
from importlib.metadata import version as _version
from typing import TYPE_CHECKING, Any

from ._moved import keep_old_paths as _keep_old_paths
from .compare.cross_check import compare  # Bound after the subpackage of that name, so it stays.
from .compare.dispatch import ClassifierError
from .compare.exporting import export
from .compare.listing import methods
from .compare.registry import Method
from .compare.solve_and_check import check, classify, solve
from .compare.verdict import Comparison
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
from .instances.generation.series import generate
from .instances.itinerary import itinerary

if TYPE_CHECKING:
    from . import policy
    from .compare.campaigns.campaign import bench
    from .compare.campaigns.store import load_runs
    from .compare.plot import plot
    from .compare.reports.report import report
    from .compare.reproduction.reproduce import reproduce
    from .instances.roads.build import build, read_line

# Imported on first use, because every worker process imports this package.
_LATE = {
    "bench": ".compare.campaigns.campaign",
    "build": ".instances.roads.build",
    "load_runs": ".compare.campaigns.store",
    "plot": ".compare.plot",
    "read_line": ".instances.roads.build",
    "report": ".compare.reports.report",
    "reproduce": ".compare.reproduction.reproduce",
}

__version__ = _version(__name__)
_keep_old_paths()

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
    "bench",
    "build",
    "check",
    "classify",
    "compare",
    "export",
    "generate",
    "itinerary",
    "load",
    "load_runs",
    "methods",
    "plot",
    "policy",
    "read_line",
    "report",
    "reproduce",
    "save",
    "solve",
]


def __getattr__(name: str) -> Any:
    if name == "policy":
        return import_module(".policy", __name__)
    if name not in _LATE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LATE[name], __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
