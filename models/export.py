"""An ILP as a file for any other solver."""

import os
from pathlib import Path

from ..instances import InputError, Instance, Objective
from ..instances.atomic import replacing
from .ilp import Model
from .program import Program
from .thesis_ilp import ThesisIlp
from .tight_ilp import TightIlp

MAX_VARIABLES = 400_000

_MODELS: dict[str, type[Model]] = {
    "ilp-highs": ThesisIlp,
    "ilp-cbc": ThesisIlp,
    "ilp-tight-highs": TightIlp,
    "ilp-tight-cbc": TightIlp,
}

# The significant digits that PuLP writes.
_DIGITS = {".mps": 13, ".lp": 12}


def export_model(
    instance: Instance, method_name: str, objective: Objective, path: str | os.PathLike[str]
) -> None:
    """Write the model of an ILP method as MPS or LP. Its optimum is the best tour's cost."""
    suffix, objective = Path(path).suffix.lower(), Objective(objective)
    if suffix not in _DIGITS:
        raise InputError(f"{path}: the name must end in .mps or .lp, which sets the format")
    if method_name not in _MODELS:
        raise InputError(f"{method_name!r} has no ILP to export: choose from {', '.join(_MODELS)}")
    kind = _MODELS[method_name]
    if (count := kind.variables(instance, objective)) > MAX_VARIABLES:
        raise InputError(
            f"{instance.name}: the model of {method_name} for {instance.riders:,} riders has about "
            f"{count:,} variables, past the limit of {MAX_VARIABLES:,} for an export"
        )

    program = Program()
    kind(program, instance, objective, instance.distances)
    if instance.is_integral:
        _refuse_rounding(instance, program, suffix)
    with replacing(path) as scratch:
        write = program.problem.writeMPS if suffix == ".mps" else program.problem.writeLP
        write(str(scratch))


def _refuse_rounding(instance: Instance, program: Program, suffix: str) -> None:
    """Costs on whole-number distances compare exactly, so none may lose a digit."""
    digits = _DIGITS[suffix]
    for cost in program.costs.values():
        if float(f"{cost:.{digits}g}") != cost:
            raise InputError(
                f"{instance.name}: a cost of {cost:.0f} has more than the {digits} digits that are "
                f"written to an {suffix} file: give the distances in a larger unit"
            )
