"""``dialaride report``."""

from pathlib import Path
from typing import Annotated

import typer

from ..compare.reports.report import Report, report
from .console import note, progress, say


def command(
    store: Annotated[Path, typer.Argument(metavar="STORE", help="A store that `bench` filled.")],
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="The report: an .html, .md or .csv file.")
    ] = Path("report.html"),
    methods: Annotated[
        list[str] | None,
        typer.Option(metavar="A,B", help="Compare these alone. Agreement is judged on all."),
    ] = None,
    pool_hosts: Annotated[
        bool, typer.Option("--pool-hosts", help="Compare times across machines that are alike.")
    ] = False,
) -> None:
    """Turn a store of runs into tables and plots.

    Exits with 1, after writing the report, if the store holds a conflict or an error.
    """
    chosen = ",".join(methods) if methods else None
    with progress(f"Writing {out}"):
        written = report(store, out, methods=chosen, pool_hosts=pool_hosts)
    conclude(written)


def conclude(written: Report) -> None:
    say(written.verdict, "" if written.agree else "bold red")
    note(f"Wrote {written.path}")
    if not written.agree:
        raise typer.Exit(1)
