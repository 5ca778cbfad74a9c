"""``dialaride reproduce``."""

from pathlib import Path
from typing import Annotated

import typer

from ..compare.campaigns.summary import Progress
from ..compare.reproduction.reproduce import DEFAULT_FOLDER, reproduce
from ..instances.limits import DEFAULT_MEMORY
from .console import note, progress
from .options import MemoryLimit, Threads
from .report import conclude


def command(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder for the runs and the report.")
    ] = Path(DEFAULT_FOLDER),
    quick: Annotated[
        bool, typer.Option("--quick", help="Fewer instances and shorter limits.")
    ] = False,
    map: Annotated[
        Path | None, typer.Option(metavar="FILE", help="An OpenStreetMap extract to study.")
    ] = None,
    line: Annotated[
        list[str] | None,
        typer.Option(metavar="A,B,C", help="A line's villages on the map, in order. Repeatable."),
    ] = None,
    count: Annotated[
        int | None,
        typer.Option(
            metavar="K", help="Instances for each size and gap.", show_default="100, or 10 if quick"
        ),
    ] = None,
    jobs: Annotated[int, typer.Option(metavar="N", help="Runs at once.")] = 2,
    time_limit: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help="The limit for each timed solve, and each past 12 riders.",
            show_default="3, or 1 if quick",
        ),
    ] = None,
    memory_limit: MemoryLimit = DEFAULT_MEMORY,
    threads: Threads = 1,
) -> None:
    """Run the thesis's evaluation and report ours beside it. The same command again resumes."""
    with progress("preparing") as update:
        try:
            written = reproduce(
                out,
                quick=quick,
                map=map,
                lines=line or (),
                count=count,
                jobs=jobs,
                time_limit=time_limit,
                memory_limit=memory_limit,
                threads=threads,
                progress=lambda state: update(_line(state)),
            )
        except KeyboardInterrupt:
            note("stopped: the finished runs are stored, and the same command resumes")
            raise
    conclude(written)


def _line(state: Progress) -> str:
    return f"{state.activity}: {state.done:,} of {state.total:,}" if state.total else state.activity
