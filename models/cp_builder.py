"""Building a CP-SAT model within a task's time."""

from collections.abc import Iterable
from typing import Any

from ortools.sat.python import cp_model

from ..instances import Task
from .budget import keep_building
from .flows import Term


class CpBuilder:
    """A `Builder`. To CP-SAT every variable is whole."""

    def __init__(self, task: Task) -> None:
        self.task, self.model = task, cp_model.CpModel()

    def variable(self, name: str, most: int = 1, *, whole: bool = True) -> Term:
        keep_building(self.task)
        return self.model.new_int_var(0, most, name)

    def total(self, terms: Iterable[Term]) -> Term:
        return cp_model.LinearExpr.sum(list(terms))

    def require(self, constraint: Any) -> None:
        keep_building(self.task)
        self.model.add(constraint)
