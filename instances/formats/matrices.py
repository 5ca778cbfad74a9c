"""Instances without a map, from a matrix that the user already has."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..geography import OSM_CREDIT, Geography
from ..instance import Instance, refuse_too_many
from ..measure import Measure
from ..names import squeezed, suggestion
from .bookings import STOPS, Bookings
from .matrix_csv import read_sheet_matrix
from .osrm import read_osrm
from .sheets import is_workbook, parse_csv, read_sheets, the_only
from .text import naming, parse_json, read_text

_ORDER = "the driver's start, the pickups, the driver's end, the drop-offs"


@dataclass(frozen=True, eq=False)
class Matrix:
    """Distances between stops, which have ``labels`` or else are numbered from 0."""

    path: str
    distances: Floats
    labels: list[str] | None = None
    measure: Measure | None = None
    points: Floats | None = None

    def row_of(self, stop: str, place: str) -> int:
        labels = self.labels or [str(row) for row in range(len(self.distances))]
        rows = [row for row, label in enumerate(labels) if label == stop] or [
            row for row, label in enumerate(labels) if squeezed(label) == squeezed(stop)
        ]
        if len(rows) == 1 and stop:
            return rows[0]
        if len(rows) > 1:
            raise InputError(f"{place}: {stop!r:.40} labels several rows of {self.path}")
        hint = suggestion(stop, labels) or f"; they run from {labels[0]!r} to {labels[-1]!r}"
        raise InputError(f"{place}: {stop!r:.40} is not a stop of {self.path}{hint}")

    def instance(self, rows: list[int], name: str, riders: tuple[str, ...] | None) -> Instance:
        """The instance whose locations are these ``rows``."""
        refuse_too_many(len(rows) // 2 - 1)
        distances = self.distances[np.ix_(rows, rows)]
        distances[np.equal.outer(rows, rows)] = 0  # Two locations at one stop.
        with naming(self.path):
            return Instance(
                distances,
                name=name,
                rider_names=riders,
                unit=None if self.measure is None else self.measure.unit,
                geography=None if self.points is None else Geography(self.points[rows], OSM_CREDIT),
            )


def read_matrix(
    path: str | os.PathLike[str], measure: Measure | None = None, sheet: str | None = None
) -> Matrix:
    """Read CSV, xlsx or an OSRM table reply, which is recognised from the content."""
    with naming(path):
        if is_workbook(path):
            table = the_only(read_sheets(path, sheet), "the matrix")
        elif re.match(r"\s*\{", text := read_text(path)):
            distances, measure, points = read_osrm(parse_json(text), measure)
            return Matrix(str(path), distances, None, measure, points)
        elif not (table := parse_csv(text)).rows:
            raise InputError("the file is empty")
        return Matrix(str(path), *read_sheet_matrix(table), measure)


def rows_in_order(matrix: Matrix, stops: Sequence[str] | None, riders: int | None) -> list[int]:
    """Each location's row: those that ``stops`` lists, or all as they stand."""
    if stops is None:
        rows, source = list(range(len(matrix.distances))), f"{matrix.path}: the matrix has"
    else:
        rows, source = [matrix.row_of(stop, "--stops") for stop in stops], "--stops lists"
    if len(rows) % 2 or not rows or riders not in (None, len(rows) // 2 - 1):
        needed = "an even number" if riders is None else f"{2 * riders + 2} for {riders} riders"
        raise InputError(
            f"{source} {len(rows)} stops, but needs {needed}: {_ORDER}. --stops gives the row for "
            "each of these, as in 0,1,2,0,3,4 for two riders and a driver who returns"
        )
    return rows


def rows_by_name(
    matrix: Matrix, bookings: Bookings, start: str | None, end: str | None
) -> list[int]:
    """Each location's row, for bookings that name their stops."""
    table = bookings.table
    pickups, dropoffs = (
        [
            matrix.row_of(table.cell(row, kind), f"{bookings.path}: row {row.number}, {kind}")
            for row in table.rows
        ]
        for kind in STOPS
    )
    first = 0 if start is None else matrix.row_of(start, "--start")
    last = len(matrix.distances) - 1 if end is None else matrix.row_of(end, "--end")
    return [first, *pickups, last, *dropoffs]
