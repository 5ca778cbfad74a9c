"""Saved replies of routing services' matrix calls, each recognised by its keys."""

import warnings
from typing import Any

import numpy as np

from ..arrays import Floats, as_list, whole_number
from ..errors import InputError
from ..measure import Measure
from ..names import squeezed
from .google_replies import distance_matrix, route_matrix
from .reply_tables import Leg, an_object, by_leg, locations, square, within
from .stated_matrix import UNITS, StatedMatrix, converted

_DISTANCE, _TIME = Measure.DISTANCE, Measure.TIME
_PLURAL = {_DISTANCE: "distances", _TIME: "durations"}
_UNKNOWN = "it is JSON, but no matrix of OSRM, Valhalla, openrouteservice, GraphHopper or Google"


def read_reply(reply: Any) -> StatedMatrix:
    if isinstance(reply, list) and reply and all(isinstance(each, dict) for each in reply):
        _refuse_error(reply[-1])  # Google ends a stream with its error.
        return route_matrix(reply)
    if not isinstance(reply, dict) or "format" in reply:
        raise InputError(_UNKNOWN)
    _refuse_error(reply)
    if "sources_to_targets" in reply:
        return _valhalla(reply)
    if "rows" in reply:
        return distance_matrix(reply)
    if reply.keys() & {"times", "weights", "solution", "job_id", "hints"}:
        return _graphhopper(reply)
    if reply.keys() & _PLURAL.values():
        return _openrouteservice(reply) if _query(reply) else _osrm(reply)
    raise InputError(_UNKNOWN)


def _refuse_error(reply: dict[str, Any]) -> None:
    if error := reply.get("error"):
        service = "Valhalla" if "error_code" in reply else "the service"
        raise InputError(
            f"{service} answered with an error: {within(error, 'message') or error!r:.200}"
        )
    if squeezed(str(reply.get("code", "ok"))) != "ok":
        raise InputError(f"OSRM answered {reply['code']!r:.40}: {reply.get('message', '')!s:.200}")
    if "message" in reply and not reply.keys() & {"distances", "durations", "times", "solution"}:
        raise InputError(f"the service answered with an error: {reply['message']!r:.200}")
    if (status := reply.get("status")) in ("waiting", "processing"):
        raise InputError(f"GraphHopper's job is still {status}: save its solution when finished")
    if isinstance(status, str) and status.isupper() and status != "OK":
        raise InputError(f"Google answered {status!r:.40}: {reply.get('error_message', '')!s:.200}")


def _osrm(reply: dict[str, Any]) -> StatedMatrix:
    tables = _in_metres(_tables(reply, _PLURAL), reply.get("units") or "m")
    if reply.get("fallback_speed_cells"):
        warnings.warn("some legs are OSRM's straight-line guesses (fallback_speed)", stacklevel=2)
    advice = {each: f"ask OSRM with annotations={key[:-1]}" for each, key in _PLURAL.items()}
    points = locations(reply, ("sources", "destinations"), _size(tables))
    return StatedMatrix(tables, points=points, advice=advice)


def _openrouteservice(reply: dict[str, Any]) -> StatedMatrix:
    tables = _in_metres(_tables(reply, _PLURAL), within(_query(reply), "units") or "m")
    advice = {each: f"ask with {key[:-1]!r} among the metrics" for each, key in _PLURAL.items()}
    points = locations(reply, ("sources", "destinations"), _size(tables))
    return StatedMatrix(tables, points=points, advice=advice)


def _query(reply: dict[str, Any]) -> Any:
    """The request, which openrouteservice repeats; under ``info`` before its version 5."""
    return within(reply, "metadata", "query") or within(reply, "info", "query")


def _valhalla(reply: dict[str, Any]) -> StatedMatrix:
    body = reply["sources_to_targets"]
    if isinstance(body, dict):  # The concise form.
        tables = _tables(body, _PLURAL)
    else:
        tables = by_leg(_valhalla_entries(body), _valhalla_leg)
    tables = _in_metres(tables, reply.get("units") or "km")
    return StatedMatrix(tables, points=locations(reply, ("sources", "targets"), _size(tables)))


def _valhalla_entries(body: Any) -> list[tuple[int, int, Any]]:
    entries = []
    for origin, row in enumerate(as_list(body, "sources_to_targets")):
        for destination, entry in enumerate(row if isinstance(row, list) else [row]):
            place = f"sources_to_targets[{origin}][{destination}]"
            given = {"from_index": origin, "to_index": destination} | an_object(entry or {}, place)
            pair = [
                whole_number(given[key], f"{place}.{key}", 0) for key in ("from_index", "to_index")
            ]
            entries.append((pair[0], pair[1], entry))
    return entries


def _valhalla_leg(entry: dict[str, Any]) -> Leg:
    leg = {each: entry[each.value] for each in Measure if each.value in entry}
    if not leg:
        raise InputError("it has neither a distance nor a time")
    return None if None in leg.values() else leg


def _graphhopper(reply: dict[str, Any]) -> StatedMatrix:
    if "job_id" in reply and "solution" not in reply:
        raise InputError("it is GraphHopper's receipt for a job: save the job's solution")
    solution = an_object(reply.get("solution", reply), "solution")
    keys = {_DISTANCE: "distances", _TIME: "times"}
    advice = {each: f"ask with {key!r} among the out_arrays" for each, key in keys.items()}
    if not solution.keys() & keys.values():
        raise InputError(f"GraphHopper's reply has no distances or times: {advice[_DISTANCE]}")
    # Its Java client writes the largest whole number in place of null.
    tables = {
        each: np.where(table >= 2**31 - 1, np.inf, table)
        for each, table in _tables(solution, keys).items()
    }
    return StatedMatrix(tables, advice=advice)


def _tables(holder: dict[str, Any], keys: dict[Measure, str]) -> dict[Measure, Floats]:
    given = {each: key for each, key in keys.items() if holder.get(key) is not None}
    tables = {each: square(holder[key], key) for each, key in given.items()}
    if not tables:
        raise InputError(f"the reply has no {' and no '.join(keys.values())}")
    if len({len(table) for table in tables.values()}) > 1:
        raise InputError(f"{' and '.join(keys.values())} differ in their number of rows")
    return tables


def _size(tables: dict[Measure, Floats]) -> int:
    return len(next(iter(tables.values())))


def _in_metres(tables: dict[Measure, Floats], unit: Any) -> dict[Measure, Floats]:
    if _DISTANCE not in tables:
        return tables
    if (factor := UNITS[_DISTANCE].get(str(unit).lower())) is None:
        raise InputError(f"the reply's unit {unit!r:.40} is not known: ask for m, km or miles")
    return tables | {_DISTANCE: converted(tables[_DISTANCE], factor)}
