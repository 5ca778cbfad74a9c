"""Running any method: ``auto`` directs from here, and every other runs in a worker."""

from collections.abc import Mapping
from typing import Any

from ..instances import Instance, Limits, Objective, PartialInstance
from .registry import AUTO, Method
from .selection import auto
from .workers.isolated import ClassifierError, Run, run_classifier, run_isolated

__all__ = ["ClassifierError", "Run", "run_classifier", "run_method"]


def run_method(
    problem: Instance | PartialInstance,
    method: Method,
    objective: Objective,
    limits: Limits,
    options: Mapping[str, Any] | None = None,
) -> Run:
    """Solve under hard limits. Whatever the method does, this returns a checked result."""
    if method == AUTO:
        given = options or {}
        return auto.run(
            problem, objective, limits, given.get("policy"), given.get("soonest", False)
        )
    return run_isolated(problem, method, objective, limits, options)
