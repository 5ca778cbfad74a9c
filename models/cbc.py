"""PuLP's bundled CBC as a back end. PuLP's own adapter can neither stop it nor read its bound."""

import math
import re
import subprocess
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pulp

from ..instances import Task
from .budget import TIME_LIMIT
from .program import Outcome, Program

_EXACT = {"ratioGap": 0, "allowableGap": 0, "increment": 1e-6}

# CBC does not look at the clock during a linear program. Past the limit it gets this long.
_OVERRUN_SECONDS = 0.7

# It prints a bound to three decimals.
_PRINTED_ERROR = 1e-3


def run_cbc(
    program: Program, task: Task, take: Callable[[Outcome], None], options: Mapping[str, Any]
) -> None:
    with tempfile.TemporaryDirectory(prefix="dialaride-cbc-") as scratch:
        folder = Path(scratch)
        program.problem.writeMPS(str(folder / "model.mps"))
        settings = {
            **_EXACT,
            **options,
            **_write_advice(program, folder),
            "threads": task.limits.threads if task.limits.threads > 1 else 0,
            "randomCbcSeed": task.limits.seed or 2**31 - 1,  # To CBC, 0 means the time of day.
            "timeMode": "elapsed",
            "seconds": max(task.remaining(), 0.01),
        }
        command = [pulp.PULP_CBC_CMD.pulp_cbc_path, "model.mps"]
        command += [word for name, value in settings.items() for word in (f"-{name}", str(value))]
        try:
            done = subprocess.run(
                [*command, "-solve", "-solution", "solution.txt"],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                timeout=task.remaining() + _OVERRUN_SECONDS,
            )
        except subprocess.TimeoutExpired:
            take(Outcome(stopped=TIME_LIMIT))
            return
        solution = folder / "solution.txt"
        if done.returncode or not solution.exists():
            take(Outcome(stopped=f"CBC gave up with exit code {done.returncode}"))
        else:
            take(_read(program, solution.read_text(), done.stdout, task.remaining() > 0))


def _write_advice(program: Program, folder: Path) -> dict[str, str]:
    """Write the start and the branching priorities, and return the settings that load them."""
    settings = {}
    if program.start:
        settings["mipStart"] = "start.txt"
        lines = (f"{i} {name} {value:d}\n" for i, (name, value) in enumerate(program.start.items()))
        (folder / "start.txt").write_text("".join(lines))
    if program.decisive:
        settings["priorityIn"] = "priorities.csv"
        lines = (f"{variable.name},1\n" for variable in program.decisive)
        (folder / "priorities.csv").write_text("name,priority\n" + "".join(lines))
    return settings


def _read(program: Program, solution: str, log: str, in_time: bool) -> Outcome:
    verdict, *lines = solution.splitlines()
    if verdict.startswith(("Infeasible", "Integer infeasible")):
        # CBC also says this when the clock stops its preprocessing.
        return Outcome(bound=math.inf) if in_time else Outcome(stopped=TIME_LIMIT)

    values = dict.fromkeys((variable.name for variable in program.variables), 0.0)
    for line in lines:
        *_, name, value, _ = line.split()
        values[name] = float(value)
    if verdict.startswith("Optimal") and in_time:
        return Outcome(values, float(verdict.split()[-1]))
    printed = re.search(r"^Lower bound:\s+([\d.]+)$", log, re.MULTILINE)
    bound = float(printed[1]) - _PRINTED_ERROR if printed else 0.0
    return Outcome(values if program.accepts(values) else None, bound, TIME_LIMIT)
