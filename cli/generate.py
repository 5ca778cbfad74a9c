"""``dialaride generate``"""

from pathlib import Path
from typing import Annotated

import typer

from ..instances.generation.series import Kind, save_in, series
from ..instances.generation.timed import Day
from .console import progress, say
from .day_options import MaxRide, Party, Service, Window


def command(
    riders: Annotated[int, typer.Option(help="Riders in each instance.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to save them in.")],
    gap: Annotated[
        str | None,
        typer.Option(
            metavar="DISTANCE",
            help="The mean gap between villages: metres, or as in 4km.",
            show_default="8km",
        ),
    ] = None,
    count: Annotated[int, typer.Option(help="How many instances.")] = 1,
    seed: Annotated[int, typer.Option(help="The first one's seed; the others count on.")] = 0,
    kind: Annotated[
        Kind, typer.Option(help="A few villages, no villages, or a long line with short trips.")
    ] = Kind.VILLAGES,
    villages: Annotated[
        int | None, typer.Option(help="How many, for the kind villages.", show_default="8")
    ] = None,
    seats: Annotated[
        int | None, typer.Option(help="Seats, the driver's included.", show_default="no limit")
    ] = None,
    window: Window = None,
    max_ride: MaxRide = None,
    service: Service = None,
    party: Party = None,
    vehicles: Annotated[int, typer.Option(help="Like buses, which can serve the day.")] = 1,
) -> None:
    """Draw seeded instances, and print their files' paths."""
    day = Day.given(window, max_ride, service, party, vehicles)
    with progress("generating", count) as update:
        for instance in series(riders, gap, count, seed, kind, villages, seats, day=day):
            say(save_in(out, instance))
            update(advance=1)
