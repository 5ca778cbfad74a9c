"""A saved reply of OSRM's table service."""

import warnings
from typing import Any

import numpy as np

from ..arrays import Floats, as_list, lengths, numbers
from ..errors import InputError
from ..measure import Measure
from ..names import squeezed

_TABLES = {Measure.DISTANCE: "distances", Measure.TIME: "durations"}


def read_osrm(reply: Any, measure: Measure | None) -> tuple[Floats, Measure, Floats | None]:
    """The matrix, what it measures, and each row's longitude and latitude if they are given."""
    if isinstance(reply, dict) and squeezed(str(reply.get("code", "ok"))) != "ok":
        raise InputError(f"OSRM answered {reply['code']!r:.40}: {reply.get('message', '')!s:.200}")
    held = [each for each, key in _TABLES.items() if isinstance(reply, dict) and key in reply]
    if not held or "format" in reply:
        raise InputError("it is JSON, but no OSRM table reply with durations or distances")
    measure = measure or held[0]
    key = _TABLES[measure]
    if measure not in held:
        raise InputError(f"the reply has no {key}: ask OSRM with annotations={key[:-1]}")
    rows = [
        lengths(row, f"{key}[{index}]", undrivable=True)
        for index, row in enumerate(as_list(reply[key], key))
    ]
    if not rows:
        raise InputError(f"{key} is empty")
    for index, row in enumerate(rows):
        if len(row) != len(rows):
            raise InputError(
                f"{key}[{index}] has {len(row)} entries, but there are {len(rows)} rows: the table "
                "must be square, so ask OSRM without sources and destinations"
            )
    if reply.get("fallback_speed_cells"):
        warnings.warn("some legs are OSRM's straight-line guesses (fallback_speed)", stacklevel=2)
    return np.array(rows), measure, _locations(reply, len(rows))


def _locations(reply: dict[str, Any], size: int) -> Floats | None:
    given = [
        _waypoints(reply[key], key, size) for key in ("sources", "destinations") if reply.get(key)
    ]
    if given and (differ := (given[0] != given[-1]).any(axis=1)).any():
        index = differ.argmax()
        raise InputError(
            f"sources[{index}] and destinations[{index}] are different places, but rows and "
            "columns must be the same locations: ask OSRM without sources and destinations"
        )
    return given[0] if given else None


def _waypoints(waypoints: Any, key: str, size: int) -> Floats:
    points = [
        numbers(each.get("location") if isinstance(each, dict) else each, f"{key}[{i}].location")
        for i, each in enumerate(as_list(waypoints, key))
    ]
    if len(points) != size or any(len(point) != 2 for point in points):
        raise InputError(f"{key} must give a longitude and a latitude for each of the {size} rows")
    return np.array(points)
