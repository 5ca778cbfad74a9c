"""The captions, tables, keys and colours that pictures and pages share."""

import math
from dataclasses import dataclass

import numpy as np

from ..instance import Instance
from ..itinerary import Action, Stop, action_at, itinerary, rider_at, village_at
from ..result import Result, Status
from ..wording import counted

GIVEN = "given"
"""The method of a result that holds the user's own tour."""

# Told apart by colour-blind readers; in grey, by fill and dashes.
COLOURS = {
    "leg": "#1f5fa8",
    "back": "#d9480f",
    "trip": "#5b6570",
    "closed": "#e0a0a8",
    "ink": "#1c2430",
    "faint": "#5b6570",
    "pickup": "#0b7a55",
    "ground": "#f7f6f1",
    "road": "#c9c6bc",
    "village": "#f0e4c3",
    "outline": "#c4ab6c",
    "name": "#5f4a12",
    "paper": "#ffffff",
}
DASHED = ("trip", "closed")

# The fill, the rim and the number.
BADGE_COLOURS = {
    Action.START: ("ink", "ink", "paper"),
    Action.PICK_UP: ("pickup", "pickup", "paper"),
    Action.DROP_OFF: ("paper", "ink", "ink"),
    Action.END: ("ink", "ink", "paper"),
}
BADGE_KEY = {Action.START: "start, end", Action.PICK_UP: "pick up", Action.DROP_OFF: "drop off"}

_KEY = {
    "leg": "leg",
    "back": "leg back to an earlier village",
    "trip": "rider's trip",
    "closed": "cannot be driven",
}
_LARGER_UNITS = {"m": ("km", 1000, 2), "s": ("min", 60, 1)}


@dataclass(frozen=True)
class Table:
    """``rows`` maps each location to its cells; those from ``first_number`` on are numbers."""

    header: list[str]
    rows: dict[int, list[str]]
    first_number: int


def printable(text: str, most: int = 200) -> str:
    """``text`` on one line, without the control characters that XML forbids, cut to length."""
    text = "".join(letter if letter.isprintable() else " " for letter in text[: most + 1])
    return text if len(text) <= most else text[: most - 1] + "…"


def village_label(instance: Instance, name: str) -> str:
    if instance.village_names:
        return printable(name, 24)
    few = instance.clusters is not None and instance.clusters.count <= 40
    return f"village {name}" if few else name


def summary(instance: Instance) -> str:
    parts = [counted(instance.riders, "rider")]
    if instance.clusters is not None:
        parts.append(counted(instance.clusters.count, "village"))
    if instance.seats is not None:
        parts.append(counted(instance.seats, "seat"))
    if closed := int(np.isinf(instance.distances).sum()):
        parts.append(f"{counted(closed, 'leg')} that cannot be driven")
    return ", ".join(parts)


def title(result: Result) -> str:
    """What the tour is. Only a proof makes it the optimum."""
    if result.tour is None:
        return "No tour exists" if result.status is Status.INFEASIBLE else "No tour found"
    if result.status is Status.OPTIMAL:
        return "Optimum"
    return {GIVEN: "Given tour", "tstar": "T*: villages in order"}.get(result.method, "Tour found")


def caption(result: Result, results: list[Result]) -> str:
    """The status, the cost, and how the cost stands to the cheapest of ``results``."""
    status = str(result.status) if result.method == GIVEN else f"{result.status} ({result.method})"
    if result.cost is None:
        # Beside a proof, the reason of auto says only why it chose its method.
        explains = result.reason and not (result.chosen and result.status.is_proof)
        return printable(f"{status}: {result.reason}" if explains else status, 300)
    text = f"{printable(status)}, {result.objective} cost {_number(result.cost)}"
    least = min(other.cost for other in results if other.cost is not None)
    if result.cost > least > 0:
        share = 100 * (result.cost / least - 1)
        return f"{text}, {share:.1f} % dearer" if share >= 0.1 else f"{text}, under 0.1 % dearer"
    return text if result.status is Status.OPTIMAL else f"{text}, not proved optimal"


def key(kinds: set[str]) -> list[tuple[str, str]]:
    """The kinds of line in a drawing, each with its meaning."""
    return [(kind, meaning) for kind, meaning in _KEY.items() if kind in kinds]


def reading_notes(instance: Instance, results: list[Result]) -> list[str]:
    toured = any(result.tour is not None for result in results)
    notes = ["Stops are numbered in driving order." if toured else "The numbers are the riders'."]
    if instance.geography is None:
        notes += ["A thicker leg has more persons aboard."] * toured
        notes.append("Stops that would overlap are moved apart.")
    return notes


def table(instance: Instance, tour: tuple[int, ...] | None) -> Table:
    """The itinerary, or without a tour the locations."""
    header = ["Stop", "Action", "Rider", "Village"]
    if tour is None:
        rows = {
            location: _place(instance, location, badge_text(instance, location))
            for person in range(instance.persons)
            for location in (person, person + instance.persons)
        }
        header[0] = "Mark"
    else:
        stops = itinerary(instance, tour)
        unit, size, digits = _unit(instance, stops[-1].distance)
        header += [
            "Aboard",
            *(f"{name} ({unit})" if unit else name for name in ("So far", "Detour")),
        ]
        rows = {stop.location: _row(instance, stop, size, digits) for stop in stops}
    if instance.clusters is not None:
        return Table(header, rows, 4)
    return Table(header[:3] + header[4:], {at: row[:3] + row[4:] for at, row in rows.items()}, 3)


def badge_text(instance: Instance, location: int) -> str:
    """What marks a location that has no step: its rider's number, or S and E."""
    letters = {Action.START: "S", Action.END: "E"}
    return letters.get(action_at(instance, location), str(location % instance.persons))


def scale_bar(metres: float) -> tuple[float, str]:
    """The pixels and the text of a round length, where a pixel is so many ``metres``."""
    power = 10 ** math.floor(math.log10(120 * metres))
    length = max(step * power for step in (1, 2, 5) if step * power <= 120.001 * metres)
    return length / metres, f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"


def _place(instance: Instance, location: int, mark: str) -> list[str]:
    names = rider_at(instance, location), village_at(instance, location)
    return [mark, str(action_at(instance, location)), *(printable(name or "") for name in names)]


def _row(instance: Instance, stop: Stop, size: int, digits: int) -> list[str]:
    lengths = [
        "" if x is None else f"{x / size:z,.{digits}f}" for x in (stop.distance, stop.detour)
    ]
    return [*_place(instance, stop.location, str(stop.step)), str(stop.aboard), *lengths]


def _unit(instance: Instance, total: float) -> tuple[str, int, int]:
    """The unit of a table, how many of the instance's units it is, and the decimals."""
    if instance.unit in _LARGER_UNITS:
        return _LARGER_UNITS[instance.unit]
    digits = 0 if instance.is_integral or not total else 3 - math.floor(math.log10(total))
    return printable(instance.unit or "", 9), 1, min(max(digits, 0), 12)


def _number(value: float) -> str:
    return f"{value:,.2f}".removesuffix(".00") if value >= 100 else f"{value:.6g}"
