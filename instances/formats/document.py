"""The instance document, format ``dialaride/1``, as JSON's objects and lists."""

import math
import re
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from ..clusters import Clusters
from ..errors import InputError
from ..geography import Geography
from ..instance import Instance
from ..names import known_keys

FORMAT = "dialaride/1"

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
_CLUSTERS = [field.name for field in fields(Clusters)]
_GEOGRAPHY = [field.name for field in fields(Geography) if field.name != "points"]


def from_document(document: Mapping[str, Any], default_name: str = "instance") -> Instance:
    """The instance that ``document`` describes. A key that is null counts as absent."""
    if isinstance(document, Mapping) and "format" in document:
        _check_format(document["format"])  # First, as a newer format will have other keys.
    known_keys(document, "the instance", ("format", "distances"), _OPTIONAL)
    given = {key: document[key] for key in _OPTIONAL if document.get(key) is not None}
    if "clusters" in given:
        given["clusters"] = Clusters(
            **known_keys(given["clusters"], "clusters", ["of"], _CLUSTERS[1:])
        )
    if "geography" in given:
        given["geography"] = _read_geography(given["geography"], given.get("coordinates"))
    instance = Instance(document["distances"], **{"name": default_name, **given})
    _refuse_infinity(document["distances"])
    return instance


def to_document(instance: Instance) -> dict[str, Any]:
    """The document that ``from_document`` reads back as exactly ``instance``."""
    document: dict[str, Any] = {"format": FORMAT, "name": instance.name, "seats": instance.seats}
    document |= _present(instance, ["unit", "rider_names", "village_names", "distances"])
    document |= _present(instance, ["coordinates"])
    if instance.clusters is not None:
        document["clusters"] = _present(instance.clusters, _CLUSTERS)
    if instance.geography is not None:
        document["geography"] = _present(instance.geography, _GEOGRAPHY)
    return document


def _check_format(stated: Any) -> None:
    if stated == FORMAT:
        return
    if isinstance(stated, str) and re.fullmatch(r"dialaride/([2-9]|[1-9]\d+|1\.\d*[1-9])", stated):
        raise InputError(
            f"the format {stated!r:.40} is newer than {FORMAT!r}, which this version reads: "
            "upgrade dialaride"
        )
    raise InputError(f"format must be {FORMAT!r}, not {stated!r:.40}")


def _read_geography(value: Any, coordinates: Any) -> Geography:
    given = known_keys(value, "geography", (), _GEOGRAPHY)
    if coordinates is None:
        raise InputError("geography needs coordinates: each location's longitude and latitude")
    return Geography(coordinates, **{key: given[key] for key in given if given[key] is not None})


def _refuse_infinity(rows: Any) -> None:
    """A number such as 1e999 is read as infinity, and would close a leg without saying so."""
    for origin, row in enumerate(rows):
        if math.inf in row:
            raise InputError(
                f"distances[{origin}][{list(row).index(math.inf)}] is infinite or too large: "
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
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        if value == math.inf:
            return None
        return int(value) if value.is_integer() and abs(value) < 2**53 else value
    return value
