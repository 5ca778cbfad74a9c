"""TSPLIB files with Grubhub's labels and a PRECEDENCE_SECTION."""

import re
from array import array
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..instance import Instance, refuse_too_many
from .benchmark import OTHER_PROBLEM, Line, lines, rounded_distances
from .grubhub import location_order

_NODES, _WEIGHTS, _PAIRS = "NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "PRECEDENCE_SECTION"

# A symmetric matrix's columns above the diagonal are its rows below it.
_TRIANGLES = {
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), (np.tril_indices, 0)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), (np.tril_indices, -1)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), (np.triu_indices, 0)),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), (np.triu_indices, 1)),
}
_CHOICES = {
    "TYPE": ("TSP", "ATSP", "TSPPD", "PDTSP"),
    "EDGE_WEIGHT_TYPE": ("EXPLICIT", "EUC_2D"),
    "EDGE_WEIGHT_FORMAT": ("FULL_MATRIX", *_TRIANGLES, "FUNCTION"),
    "NODE_COORD_TYPE": ("TWOD_COORDS",),
    "DISPLAY_DATA_TYPE": ("COORD_DISPLAY", "NO_DISPLAY"),
}
_KEYS = ("NAME", "COMMENT", "DIMENSION", *_CHOICES)
_CONSTRAINTS = {
    "WINDOW": "time windows",
    "VEHICLE": "a fleet of vehicles",
    "CAPACITY": "a capacity (for seats, use --seats)",
    "DEMAND": "loads",
    "SERVICE": "service times",
}
_KEYWORD = re.compile(r"([A-Za-z][\w-]*+)\s*+:?\s*+(.*)")


@dataclass
class _File:
    values: dict[str, str] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)
    size: int = 0

    def value(self, key: str) -> str:
        if key not in self.values:
            raise InputError(f"{key} is missing")
        return self.values[key].upper()

    def section(self, name: str) -> list[Line]:
        if name not in self.sections:
            raise InputError(f"{name} is missing; is the file cut short, or for another problem?")
        return self.sections[name]


def looks_like_tsplib(text: str) -> bool:
    key = rf"^[^\S\n]*+(?:{'|'.join(_KEYS)})[^\S\n]*+:"
    return re.search(key, text[:4096], re.IGNORECASE | re.MULTILINE) is not None


def read_tsplib(text: str, default_name: str) -> Instance:
    file = _split(text)
    file.value("DIMENSION")
    labels, points = _nodes(file.section(_NODES), file.size)
    pairs = [_pair(line) for line in file.section(_PAIRS)]
    order = location_order(labels, pairs, _NODES, _PAIRS)
    matrix = _distances(file, points)[np.ix_(order, order)]
    return Instance(matrix, name=file.values.get("NAME") or default_name, coordinates=points[order])


def _split(text: str) -> _File:
    file, rest = _File(), lines(text)
    section: list[Line] | None = None
    for line in rest:
        keyword = _KEYWORD.fullmatch(line.text)
        key, value = (keyword[1].upper(), keyword[2]) if keyword else ("", "")
        if key in ("", "NAN", "INF"):
            if section is None:
                raise line.error(f"expected 'KEY: value' or a section, not {line.text!r:.40}")
            section.append(line)
        elif key == "EOF":
            if extra := (line if value else next(rest, None)):
                raise extra.error("nothing may follow EOF")
        elif key != "COMMENT" and (key in file.values or key in file.sections):
            raise line.error(f"{key} appears twice")
        elif key in (_NODES, _WEIGHTS, _PAIRS):
            section = file.sections[key] = [Line(line.number, value)] if value else []
        else:
            _set_value(file, line, key, value)
            section = None
    return file


def _set_value(file: _File, line: Line, key: str, value: str) -> None:
    if key not in _KEYS:
        stated = next((what for word, what in _CONSTRAINTS.items() if word in key), None)
        cause = f"states {stated}, which is not supported" if stated else "is not supported"
        raise line.error(f"{key:.40} {cause}: {OTHER_PROBLEM}")
    if key in _CHOICES and value.upper() not in _CHOICES[key]:
        raise line.error(f"{key} {value!r:.40} is not supported, only {', '.join(_CHOICES[key])}")
    if key == "DIMENSION":
        file.size = line.whole(value)
        refuse_too_many(file.size // 2 - 1)
    file.values[key] = value


def _nodes(rows: list[Line], size: int) -> tuple[list[str], Floats]:
    if len(rows) != size:
        raise InputError(f"{_NODES} has {len(rows)} nodes, but DIMENSION is {size}")
    for row in rows:
        if len(row.words) != 3:
            raise row.error(f"expected 'label x y', not {row.text!r:.40}")
    points = [[row.real(word) for word in row.words[1:]] for row in rows]
    return [row.words[0] for row in rows], np.array(points)


def _pair(line: Line) -> tuple[str, str]:
    if len(line.words) != 2:
        raise line.error(f"expected a pair such as '+1 -1', not {line.text!r:.40}")
    return line.words[0], line.words[1]


def _distances(file: _File, points: Floats) -> Floats:
    if file.value("EDGE_WEIGHT_TYPE") == "EUC_2D":
        if _WEIGHTS in file.sections:
            raise InputError(f"{_WEIGHTS} would be ignored under EUC_2D: state EXPLICIT")
        return rounded_distances(points)
    layout, size = file.value("EDGE_WEIGHT_FORMAT"), file.size
    if layout == "FULL_MATRIX":
        return _weights(file, size * size).reshape(size, size)
    if layout not in _TRIANGLES:
        raise InputError(f"EDGE_WEIGHT_FORMAT {layout} does not go with EXPLICIT weights")
    indices, offset = _TRIANGLES[layout]
    rows, columns = indices(size, offset)
    matrix = np.zeros((size, size))
    matrix[rows, columns] = matrix[columns, rows] = _weights(file, len(rows))
    return matrix


def _weights(file: _File, count: int) -> Floats:
    weights = array("d")
    for line in file.section(_WEIGHTS):
        values = [line.real(word) for word in line.words]
        if min(values) < 0:
            raise line.error(f"{min(values):g} is negative, but a distance cannot be")
        weights.extend(values)
    if len(weights) != count:
        raise InputError(
            f"{_WEIGHTS} has {len(weights)} numbers, but {file.value('EDGE_WEIGHT_FORMAT')} "
            f"needs {count} for {file.size} nodes"
        )
    return np.array(weights)
