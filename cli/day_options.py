"""The options that give a day its times and parties."""

from typing import Annotated

import typer

Window = Annotated[
    str | None, typer.Option(metavar="TIME", help="The width of a rider's window, such as 15min.")
]
MaxRide = Annotated[
    str | None,
    typer.Option(metavar="LIMIT", help="The longest ride: as in 45min, or 1.5x the direct drive."),
]
Service = Annotated[
    str | None,
    typer.Option(metavar="TIME", help="The time at each rider's stop, as in 1min."),
]
Party = Annotated[int | None, typer.Option(help="The most persons who travel together.")]
