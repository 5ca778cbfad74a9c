"""The problem and its data: instances, tours, results, file formats and generators."""

from .checker import TourCheck, check_tour
from .classification import Classification, VillageBound
from .clusters import Clusters
from .errors import InputError
from .instance import MAX_RIDERS, Instance
from .limits import Limits
from .objective import Objective
from .partial import PartialInstance, Stage
from .result import Result, Status
from .task import Claim, Task

__all__ = [
    "MAX_RIDERS",
    "Claim",
    "Classification",
    "Clusters",
    "InputError",
    "Instance",
    "Limits",
    "Objective",
    "PartialInstance",
    "Result",
    "Stage",
    "Status",
    "Task",
    "TourCheck",
    "VillageBound",
    "check_tour",
]
