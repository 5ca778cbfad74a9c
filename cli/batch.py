"""Running a command over many files, so that a bad one costs the others nothing."""

from collections.abc import Callable, Sequence
from pathlib import Path

import typer

from ..instances import InputError, Instance
from ..instances.arrays import whole_number
from ..instances.files import instance_paths, load
from .console import note, progress, say

FAILED, BAD_INPUT = 1, 2

Step = Callable[[str], None]


def for_each_instance(
    files: Sequence[Path], seats: int | None, handle: Callable[[Instance, Step], bool], spaced: bool
) -> None:
    """Call ``handle(instance, step)``, which returns whether all went well, and exit accordingly.

    ``step`` shows what is being worked on. If ``spaced``, a blank line parts the instances.
    """
    if seats is not None:
        whole_number(seats, "--seats (which count the driver)", 1)
    paths, code, handled = instance_paths(files), 0, False
    with progress("reading", len(paths) if len(paths) > 1 else None) as update:
        for path in paths:
            update(f"reading {path.name}")
            try:
                instance = load(path).with_seats(seats)
                if spaced and handled:
                    say()
                handled = True
                if not handle(instance, _step(update, instance.name)):
                    code = max(code, FAILED)
            except InputError as error:
                print_error(error)
                code = BAD_INPUT
            update(advance=1)
    raise typer.Exit(code)


def print_error(error: Exception) -> None:
    for line in f"error: {error}".split("\n"):
        note(line, "red")


def _step(update: Callable[[str], None], name: str) -> Step:
    return lambda step: update(f"{name}: {step}")
