"""The instance document, formats ``dialaride/1`` and ``/2``, as JSON's objects and lists."""

import math
import re
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from ..clusters import Clusters
from ..errors import InputError
from ..geography import Geography
from ..instance import EXTENSIONS, Instance
from ..names import known_keys, unmodelled
from ..timing.fleet import Vehicle

FORMAT, EXTENDED_FORMAT = "dialaride/1", "dialaride/2"

_OPTIONAL = (
    "name",
    "seats",
    "unit",
    "rider_names",
    "village_names",
    "coordinates",
    "clusters",
    "geography",
)
_KEYS_FOR = {
    "time windows": "'windows'",
    "several vehicles": "'vehicles'",
    "a party size": "'party'",
    "service times": "'service'",
    "a limit on a ride or a tour": "'max_ride' and 'max_duration'",
}
_CLUSTERS = [field.name for field in fields(Clusters)]
_GEOGRAPHY = [field.name for field in fields(Geography) if field.name != "points"]


def from_document(document: Mapping[str, Any], default_name: str = "instance") -> Instance:
    """The instance that ``document`` describes. A key that is null counts as absent."""
    if isinstance(document, Mapping) and "format" in document:
        _check_format(document["format"])  # First, as a newer format will have other keys.
        _refuse_misplaced(document)
    optional = (*_OPTIONAL, *EXTENSIONS)
    known_keys(document, "the instance", ("format", "distances"), optional)
    given = {key: document[key] for key in optional if document.get(key) is not None}
    if "clusters" in given:
        given["clusters"] = Clusters(
            **known_keys(given["clusters"], "clusters", ["of"], _CLUSTERS[1:])
        )
    if "geography" in given:
        given["geography"] = _read_geography(given["geography"], given.get("coordinates"))
    instance = Instance(document["distances"], **{"name": default_name, **given})
    _refuse_infinity(document["distances"], "distances")
    _refuse_infinity(given.get("durations", ()), "durations")
    return instance


def to_document(instance: Instance) -> dict[str, Any]:
    """The document that ``from_document`` reads back as exactly ``instance``."""
    stated = EXTENDED_FORMAT if instance.is_extended else FORMAT
    document: dict[str, Any] = {"format": stated, "name": instance.name, "seats": instance.seats}
    document |= _present(instance, ["unit", "rider_names", "village_names", "distances"])
    document |= _present(instance, [*EXTENSIONS, "coordinates"])
    if "windows" in document:
        document["windows"] = [None if ends == [0, None] else ends for ends in document["windows"]]
    if instance.clusters is not None:
        document["clusters"] = _present(instance.clusters, _CLUSTERS)
    if instance.geography is not None:
        document["geography"] = _present(instance.geography, _GEOGRAPHY)
    return document


def _check_format(stated: Any) -> None:
    if stated in (FORMAT, EXTENDED_FORMAT):
        return
    if isinstance(stated, str) and re.fullmatch(r"dialaride/([3-9]|[1-9]\d+|2\.\d*[1-9])", stated):
        raise InputError(
            f"the format {stated!r:.40} is newer than {EXTENDED_FORMAT!r}, which this version "
            "reads: upgrade dialaride"
        )
    raise InputError(f"format must be {FORMAT!r} or {EXTENDED_FORMAT!r}, not {stated!r:.40}")


def _refuse_misplaced(document: Mapping[str, Any]) -> None:
    """Refuse what ``dialaride/2`` models, if it is stated in the older format or by another key."""
    for key in document:
        what = unmodelled(str(key))
        stating = f"the instance has the key {key!r:.40}"
        stating += f", which states {what}" if what else ""
        if key in EXTENSIONS and document["format"] == FORMAT:
            raise InputError(f"{stating}: that needs the format {EXTENDED_FORMAT!r}")
        if key not in EXTENSIONS and what in _KEYS_FOR:
            raise InputError(f"{stating}: {EXTENDED_FORMAT!r} has only {_KEYS_FOR[what]} for that")


def _read_geography(value: Any, coordinates: Any) -> Geography:
    given = known_keys(value, "geography", (), _GEOGRAPHY)
    if coordinates is None:
        raise InputError("geography needs coordinates: each location's longitude and latitude")
    return Geography(coordinates, **{key: given[key] for key in given if given[key] is not None})


def _refuse_infinity(rows: Any, place: str) -> None:
    """A number such as 1e999 is read as infinity, and would close a leg without saying so."""
    for origin, row in enumerate(rows):
        if math.inf in row:
            raise InputError(
                f"{place}[{origin}][{list(row).index(math.inf)}] is infinite or too large: "
                "write null for a leg that cannot be driven"
            )


def _present(source: Any, names: list[str]) -> dict[str, Any]:
    values = {name: getattr(source, name) for name in names}
    return {name: _plain(value) for name, value in values.items() if value is not None}


def _plain(value: Any) -> Any:
    """``value`` in JSON's types, with whole numbers as such and null for infinity."""
    if isinstance(value, np.ndarray):
        if value.ndim > 1:
            return [_plain(row) for row in value]
        whole = (np.abs(value) < 2**53) & (value == np.floor(value))
        if whole.all():
            return value.astype(np.int64).tolist()
        if not whole.any() and np.isfinite(value).all():
            return value.tolist()
        value = value.tolist()
    if isinstance(value, Vehicle):
        return _present(value, list(vars(value)))
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        if value == math.inf:
            return None
        return int(value) if value.is_integer() and abs(value) < 2**53 else value
    return value
