"""The options that every solving command takes."""

from typing import Annotated

import typer

from ..instances import Objective

ObjectiveOption = Annotated[Objective, typer.Option(help="What a leg's distance is weighted by.")]
Seats = Annotated[
    int | None, typer.Option(help="Seats, the driver's included, in place of the file's.")
]
TimeLimit = Annotated[float, typer.Option(metavar="SECONDS", help="The limit for each solve.")]
MemoryLimit = Annotated[
    str, typer.Option(metavar="SIZE", help="The limit for each solve, such as 500MB or 4GB.")
]
Threads = Annotated[int, typer.Option(help="Threads for each solve.")]
Json = Annotated[bool, typer.Option("--json", help="Print one line of JSON for each instance.")]
