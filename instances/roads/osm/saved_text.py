"""XML and JSON as editors and the Overpass API write them."""

import json
import warnings
from collections.abc import Mapping
from io import BufferedIOBase
from typing import Any
from xml.parsers import expat

from ...errors import InputError
from ...formats.text import MAX_FILE_BYTES
from .elements import NOWHERE, PER_DEGREE, Location, Member
from .gathered import Gathered, Record

_KINDS = {"node": "n", "way": "w", "relation": "r"}
_MALFORMED = (KeyError, TypeError, ValueError, AttributeError, OverflowError)


def gather_json(file: BufferedIOBase) -> Gathered:
    document = _parsed(file)
    if not isinstance(document, dict) or not isinstance(document.get("elements"), list):
        raise InputError(
            "it is JSON, but has no list of elements as Overpass writes it: "
            "export the raw OSM data, not GeoJSON"
        )
    _heed(str(document.get("remark") or ""))
    gathered = Gathered()
    for index, element in enumerate(document["elements"]):
        try:
            if element["type"] in _KINDS:
                _add_json(gathered, element)
        except _MALFORMED as error:
            raise InputError(f"elements[{index}] {_fault(error)}") from None
    return gathered


def gather_xml(file: BufferedIOBase) -> Gathered:
    # A shell's redirection may save UTF-16 under a declaration that still says UTF-8.
    encoding = "utf-16" if b"\0" in file.read(4) else None
    file.seek(0)
    parser, reader = expat.ParserCreate(encoding), _XmlReader()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = reader.text, _refuse_entity
    try:
        parser.ParseFile(file)
    except InputError:
        raise
    except expat.ExpatError as error:
        raise ValueError(error) from None
    except _MALFORMED as error:
        raise InputError(f"line {parser.CurrentLineNumber} {_fault(error)}") from None
    return reader.gathered


def _parsed(file: BufferedIOBase) -> Any:
    data = bytearray()
    while chunk := file.read(2**24):
        data += chunk
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"JSON is read up to {MAX_FILE_BYTES // 10**6} MB: use XML or PBF")
    return json.loads(data)


def _add_json(gathered: Gathered, element: dict[str, Any]) -> None:
    record = _record(element)
    record.tags = {
        key: str(value) for key, value in element.get("tags", {}).items() if value
    } or None
    if "center" in element:
        record.location = _location(element["center"])
    if element["type"] == "way":
        record.refs = [_id(ref) for ref in element.get("nodes", ())]
        record.shape = [_location(point) for point in element.get("geometry", ())]
    elif element["type"] == "relation":
        record.members = []
        for each in element.get("members", ()):
            record.members.append(member := _member(each))
            shape = [_location(point) for point in each.get("geometry", ())]
            gathered.add(member.type, member.ref, Record(location=_location(each), shape=shape))
    gathered.add(_KINDS[element["type"]], _id(element["id"]), record)


class _XmlReader:
    def __init__(self) -> None:
        self.gathered = Gathered()
        self._open: list[tuple[str, int, Record]] = []  # An element, and then a member of it.
        self._remark: list[str] | None = None
        self._began = False

    def start(self, name: str, given: dict[str, str]) -> None:
        if not self._began and name != "osm":
            raise InputError(f"it is no OpenStreetMap extract: it starts with <{name:.40}>")
        self._began = True
        if name in _KINDS:
            self._open.append((_KINDS[name], _id(given["id"]), _record(given)))
        elif name == "remark":
            self._remark = []
        elif self._open:
            self._add_part(name, given, self._open[-1][2])

    def _add_part(self, name: str, given: dict[str, str], record: Record) -> None:
        if name == "tag":
            record.tags = record.tags or {}
            record.tags[given["k"]] = given.get("v", "")
        elif name == "nd":
            record.refs, record.shape = record.refs or [], record.shape or []
            record.refs += [_id(given["ref"])] if "ref" in given else []
            record.shape.append(_location(given))
        elif name == "center":
            record.location = _location(given)
        elif name == "member":
            record.members = record.members or []
            record.members.append(member := _member(given))
            self._open.append((member.type, member.ref, Record(location=_location(given))))

    def end(self, name: str) -> None:
        if self._open and (name in _KINDS or name == "member"):
            self.gathered.add(*self._open.pop())
        elif name == "remark":
            _heed("".join(self._remark or ()))
            self._remark = None

    def text(self, text: str) -> None:
        if self._remark is not None:
            self._remark.append(text)


def _record(given: Mapping[str, Any]) -> Record:
    deleted = given.get("action") == "delete" or given.get("visible") in (False, "false")
    return Record(int(given.get("version", 0)), deleted, location=_location(given))


def _member(given: Mapping[str, Any]) -> Member:
    return Member(_KINDS[given["type"]], _id(given["ref"]), str(given.get("role", "")))


def _id(value: Any) -> int:
    if abs(number := int(value)) >= 2**60:
        raise ValueError(f"the id {number!s:.30} is too large")
    return number


def _location(given: Mapping[str, Any] | None) -> Location:
    if not given or given.get("lat") is None:
        return NOWHERE
    lon, lat = float(given["lon"]), float(given["lat"])
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        return NOWHERE
    return round(lon * PER_DEGREE), round(lat * PER_DEGREE)


def _heed(remark: str) -> None:
    """Overpass ends a reply that it could not finish with a remark, and calls it a success."""
    remark = " ".join(remark.split())
    if any(word in remark.lower() for word in ("error", "timed out", "out of memory")):
        raise InputError(
            f"the map is incomplete, as Overpass remarks {remark!r:.200}: "
            "ask again, for a smaller area or with a higher [timeout:] or [maxsize:]"
        )
    if remark:
        warnings.warn(f"the map has the remark {remark!r:.200}", stacklevel=2)


def _fault(error: Exception) -> str:
    cause = f"{error!s:.40} is missing" if isinstance(error, KeyError) else f"{error!s:.100}"
    return f"is no OpenStreetMap element: {cause}"


def _refuse_entity(*_: object) -> None:
    raise InputError("it declares an XML entity, which no OpenStreetMap file does")
