"""The options that every solving command takes."""

from pathlib import Path
from typing import Annotated

import typer

from ..instances import Objective

ObjectiveOption = Annotated[
    Objective, typer.Option(metavar="NAME", help="What to minimise: driver, person or person-wait.")
]
Seats = Annotated[
    int | None, typer.Option(help="Seats, the driver's included, in place of the file's.")
]
TimeLimit = Annotated[float, typer.Option(metavar="SECONDS", help="The limit for each solve.")]
MemoryLimit = Annotated[
    str, typer.Option(metavar="SIZE", help="The limit for each solve, such as 500MB or 4GB.")
]
Threads = Annotated[int, typer.Option(help="Threads for each solve.")]
Json = Annotated[bool, typer.Option("--json", help="Print one line of JSON for each instance.")]
Seed = Annotated[int, typer.Option(help="For methods that draw random numbers.")]
File = Annotated[
    Path, typer.Argument(metavar="FILE", readable=False, help="An instance.", show_default=False)
]
Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE", readable=False, help="Instances, or folders of them.", show_default=False
    ),
]
