"""``dialaride check``"""

from typing import Annotated

import typer

from ..instances import Instance, Objective, TourCheck, check_tour
from ..instances.files import load
from ..instances.itinerary import action_at, rider_at
from ..instances.timing.clock import clock_text
from ..instances.wording import number
from .batch import FAILED
from .console import print_json, print_table, say
from .options import File, Json, ObjectiveOption, Seats, parse_tour


def command(
    file: File,
    tour: Annotated[
        str, typer.Option(metavar="0,1,3,2", help="Locations, from the driver's start to his end.")
    ],
    objective: ObjectiveOption = Objective.PERSON,
    seats: Seats = None,
    json: Json = False,
) -> None:
    """Judge anyone's tour: is it feasible, and what does it cost?"""
    instance = load(file).with_seats(seats)
    stops = parse_tour(tour)
    checked = check_tour(instance, stops, objective)
    if json:
        print_json({"instance": instance.name, "objective": objective, **checked.to_dict()})
    else:
        _print_check(instance, objective, checked)
        if checked.times:
            _print_times(instance, stops, checked.times)
    raise typer.Exit(0 if checked.feasible else FAILED)


def _print_check(instance: Instance, objective: Objective, checked: TourCheck) -> None:
    if not checked.feasible:
        say(f"{instance.name}: the tour is not feasible", "bold red")
        for violation in checked.violations:
            say(f"- {violation}")
        return
    say(f"{instance.name}: the tour is feasible, {objective} cost {number(checked.cost)}", "bold")
    rows = [
        (rider_at(instance, rider), "no direct leg" if detour is None else number(detour))
        for rider, detour in enumerate(checked.detours, 1)
    ]
    if rows:
        print_table(["rider", "detour"], rows, right=["detour"])


def _print_times(instance: Instance, tour: list[int], times: tuple[float, ...]) -> None:
    unit = instance.time_unit
    rows = [
        (stop, action_at(instance, stop), rider_at(instance, stop), clock_text(time, unit))
        for stop, time in zip(tour, times, strict=True)
    ]
    say()
    right = ["location"] if unit else ["location", "time"]
    print_table(["location", "action", "rider", "time"], rows, right=right)
