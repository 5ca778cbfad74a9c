"""Google's two matrix services. Their values are metres and seconds, whatever units were asked."""

import re
import warnings
from typing import Any

from ..arrays import as_list, whole_number
from ..errors import InputError
from ..measure import Measure
from .reply_tables import SAME_PLACES, Leg, by_leg, square_rows, within
from .stated_matrix import StatedMatrix

_NO_ROUTE = ("ZERO_RESULTS", "NOT_FOUND", "MAX_ROUTE_LENGTH_EXCEEDED")
_NOT_FOUND = 5  # The code of that status in the Routes API.
_INDICES = ("originIndex", "destinationIndex")


def distance_matrix(reply: dict[str, Any]) -> StatedMatrix:
    """A reply of the Distance Matrix API, whose addresses label the rows."""
    rows = square_rows([within(row, "elements") for row in as_list(reply["rows"], "rows")], "rows")
    entries = [(i, j, entry) for i, row in enumerate(rows) for j, entry in enumerate(row)]
    lost = [(i, j) for i, j, entry in entries if i != j and within(entry, "status") == "NOT_FOUND"]
    if lost:
        warnings.warn(
            f"Google did not find a place of {len(lost)} legs, such as that from {lost[0][0]} to "
            f"{lost[0][1]}: they count as legs that cannot be driven",
            stacklevel=2,
        )
    return StatedMatrix(by_leg(entries, _element), labels=_addresses(reply, len(rows)))


def route_matrix(elements: list[dict[str, Any]]) -> StatedMatrix:
    """A reply of the Routes API's computeRouteMatrix, which leaves out every field that is 0."""
    elements = [{_camel(key): value for key, value in each.items()} for each in elements]
    if not any(key in each for each in elements for key in _INDICES):
        raise InputError(
            "it is a JSON list, but no route matrix of Google with originIndex and destinationIndex"
        )
    entries = []
    has_distances = any("distanceMeters" in each for each in elements)
    for index, each in enumerate(elements):
        pair = [whole_number(each.get(key, 0), f"[{index}].{key}", 0) for key in _INDICES]
        entries.append((pair[0], pair[1], each))
    advice = {
        Measure.DISTANCE: "ask with distanceMeters in the field mask",
        Measure.TIME: "ask with duration in the field mask",
    }
    return StatedMatrix(by_leg(entries, lambda each: _route(each, has_distances)), advice=advice)


def _element(entry: dict[str, Any]) -> Leg:
    if (status := entry.get("status", "OK")) in _NO_ROUTE:
        return None
    if status != "OK":
        raise InputError(f"Google answered {status!r:.40}")
    time = entry.get("duration_in_traffic") or entry.get("duration")
    values = {Measure.DISTANCE: entry.get("distance"), Measure.TIME: time}
    leg = {each: value for each in values if (value := within(values[each], "value")) is not None}
    if not leg:
        raise InputError("it has neither a distance nor a duration")
    return leg


def _route(entry: dict[str, Any], has_distances: bool) -> Leg:
    code = within(entry, "status", "code")
    if code and code != _NOT_FOUND:
        raise InputError(f"Google answered {within(entry, 'status', 'message') or code!r:.200}")
    if code or entry.get("condition") == "ROUTE_NOT_FOUND":
        return None
    time = entry.get("duration", entry.get("staticDuration"))
    if time is None and "distanceMeters" not in entry and entry.get("condition") != "ROUTE_EXISTS":
        raise InputError("it is not known whether it has a route: put condition in the field mask")
    leg = {Measure.DISTANCE: entry.get("distanceMeters", 0)} if has_distances else {}
    if time is not None:
        if not re.fullmatch(r"\d{1,15}(\.\d+)?s", str(time)):
            raise InputError(f"its duration must be like '90s', not {time!r:.40}")
        leg[Measure.TIME] = float(time[:-1])
    return leg


def _addresses(reply: dict[str, Any], size: int) -> list[str] | None:
    origins, destinations = (
        reply.get(f"{end}_addresses", reply.get(f"{end}Addresses"))
        for end in ("origin", "destination")
    )
    if origins and destinations and origins != destinations:
        raise InputError(
            "origin_addresses and destination_addresses differ, but rows and columns must be the "
            f"same locations: {SAME_PLACES}"
        )
    if not isinstance(origins, list) or len(origins) != size:
        return None
    return [str(address) for address in origins]


def _camel(key: str) -> str:
    """Google's Python client saves ``origin_index`` for ``originIndex``."""
    return re.sub("_([a-z])", lambda match: match[1].upper(), key)
