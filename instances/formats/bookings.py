"""The day's bookings, from CSV or xlsx."""

import os
import re
import warnings
from collections.abc import Collection
from dataclasses import dataclass

from ..errors import InputError
from ..globe import Position
from ..instance import refuse_too_many
from ..names import squeezed, unmodelled
from .columns import Table, point_headings, read_table

STOPS = ("pickup", "dropoff")

_PICKUP = "pickup|pick|pu|from|origin|orig|start|source|src|board|abhol|abholung|einstieg|von"
_DROPOFF = "dropoff|drop|do|to|destination|dest|end|target|delivery|alight|ziel|ausstieg|nach"
_HEADINGS = {
    "rider": "(rider|passenger|customer|client|full)name|rider|name|passenger|customer|client"
    "|person|fahrgast|kunde",
    "id": "(rider|passenger|customer|booking|request|trip)?(id|no|nr|number|ref)"
    "|booking|request|buchung|buchungsn(r|ummer)",
    **point_headings("pickup", _PICKUP),
    **point_headings("dropoff", _DROPOFF),
}
_EXAMPLE = "rider, pickup_lat, pickup_lon, dropoff_lat, dropoff_lon"

# Headings that state a constraint here, though not as keys of an instance.
_TIMES = (
    f"({_PICKUP}|{_DROPOFF}|depart|departure|arrive|arrival|desired|requested)?(time|at|by|zeit)"
    "|departure|arrival|uhrzeit|abfahrts?(zeit)?|ankunfts?(zeit)?|wunschzeit"
)
_PARTY = "seats|(passenger|person|rider|seat|head)?count|pl(ä|ae)tze|sitzpl(ä|ae)tze|fahrg(ä|ae)ste"


@dataclass(frozen=True)
class Bookings:
    """One rider in each row of ``table``."""

    path: str
    table: Table

    @property
    def names(self) -> tuple[str, ...] | None:
        table = self.table
        names = [table.cell(row, "rider") or table.cell(row, "id") for row in table.rows]
        if not any(names):
            return None
        return tuple(name or f"rider {rider}" for rider, name in enumerate(names, 1))

    def stops(self, kind: str) -> list[Position]:
        """Each rider's pickup, or each one's dropoff, as a point."""
        stops = []
        for row in self.table.rows:
            if (point := self.table.point(row, kind)) is None:
                raise InputError(f"row {row.number} has no {kind}: fill it in, or remove the row")
            stops.append(Position(f"{self.path}: row {row.number}, {kind}", point))
        return stops


def read_bookings(
    path: str | os.PathLike[str],
    ignore: Collection[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
) -> Bookings:
    """Read the bookings. A column that states a constraint is refused, unless in ``ignore``."""
    table = read_table(path, _HEADINGS, STOPS, _EXAMPLE, sheet, encoding)
    for kind in STOPS:
        if not (table.has_pair(kind) or kind in table.columns):
            raise InputError(
                f"row {table.header.number} names no {kind} columns: the header is like {_EXAMPLE}"
            )
    refuse_too_many(len(table.rows))
    _account_for_other_columns(table, {squeezed(name) for name in ignore}, path)
    if not table.rows:
        warnings.warn(f"{path}: there are no bookings, so the driver travels alone", stacklevel=2)
    return Bookings(str(path), table)


def _account_for_other_columns(table: Table, ignored: set[str], path: object) -> None:
    unused, constraints = [], {}
    for index, heading in enumerate(table.header.cells):
        values = {row.cells[index] for row in table.rows} - {""}
        if index in table.columns.values() or not (heading or values):
            continue
        what = _constraint(heading)
        binds = values - {"1"} if what == "a party size" else values
        if what and binds and squeezed(heading) not in ignored:
            constraints[heading] = what
        else:
            unused.append(repr(heading) if heading else f"column {index + 1}")
    if constraints:
        stated = ", ".join(f"{heading!r} states {what}" for heading, what in constraints.items())
        option = ",".join(heading.replace(",", "") for heading in constraints)
        raise InputError(
            f"row {table.header.number}: the column {stated}; that is not modelled, and a tour "
            f"might break it; to go on without, add --ignore-columns {option!r}"
        )
    if unused:
        warnings.warn(f"{path}: columns left unused: {', '.join(unused)}", stacklevel=3)


def _constraint(heading: str) -> str | None:
    key = squeezed(heading[:200])
    if re.fullmatch(_TIMES, key):
        return "time windows"
    return "a party size" if re.fullmatch(_PARTY, key) else unmodelled(heading)
