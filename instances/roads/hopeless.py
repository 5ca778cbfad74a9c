"""Bookings that a bus could not serve even if it had no other."""

import math
import warnings
from collections.abc import Sequence

from ..instance import Instance
from ..timing.clock import clock_text, span_text
from ..wording import counted

_LISTED = 10


def warn_of_hopeless(instance: Instance, places: Sequence[str] | None) -> None:
    """``places`` say where each rider was booked. The buses must be alike."""
    notes = []
    for rider in range(1, instance.persons):
        if cause := obstacle(instance, rider):
            name = instance.rider_names[rider - 1] if instance.rider_names else f"rider {rider}"
            place = f"{places[rider - 1]}: " if places else ""
            notes.append(f"{place}{name:.60} cannot be served, even alone: {cause}")
    if len(notes) > _LISTED + 1:
        notes[_LISTED:] = [f"and {len(notes) - _LISTED} more bookings cannot be served"]
    for note in notes:
        warnings.warn(note, stacklevel=3)


def obstacle(instance: Instance, rider: int) -> str | None:
    """Why no bus can drive from its start to her two stops and on to its end, if none can."""
    persons, timing, m = int(instance.boarding[rider]), instance.timing, instance.persons
    if persons >= instance.capacity:
        return (
            f"{counted(persons, 'person')} and the driver need {persons + 1} seats, "
            f"and --seats is {instance.capacity}"
        )
    drop, slack = rider + m, timing.tolerance
    there, direct, back = timing.travel[[0, rider, drop], [rider, drop, m]].tolist()
    if math.isinf(there + direct + back):
        return "no route leads from the start by way of the two stops to the end"
    if direct > (limit := timing.max_ride[rider]) + slack:
        return f"the direct drive takes {_span(direct)}, and the longest ride is {_span(limit)}"
    time = timing.earliest[0]
    for before, stop, drive, name in (
        (0, rider, there, "at the pickup"),
        (rider, drop, direct, "at the drop-off"),
        (drop, m, back, "at its end"),
    ):
        time = max(time + timing.service[before] + drive, timing.earliest[stop])
        if time > timing.latest[stop] + slack:
            closes = "shift ends" if stop == m else "window closes"
            return (
                f"the bus is {name} at {clock_text(time, 's')} at the earliest, "
                f"and the {closes} at {clock_text(timing.latest[stop], 's')}"
            )
    least = timing.earliest[drop] - timing.latest[rider] - timing.service[rider]
    if least > limit + slack:
        return f"the windows make the ride last {_span(least)}, and the longest is {_span(limit)}"
    return None


def _span(seconds: float) -> str:
    return span_text(seconds, "s")
