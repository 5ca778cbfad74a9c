"""What OpenStreetMap's tags let a bus do."""

import re
from collections.abc import Callable
from typing import NamedTuple

from ..bus import Bus
from . import size_limits
from .conditions import Tags, quoted, readings

# A small bus's usual speed in km/h on each class of road that is open to it unless tagged shut.
_SPEEDS = {
    "motorway": 90,
    "motorway_link": 50,
    "trunk": 80,
    "trunk_link": 45,
    "primary": 70,
    "primary_link": 40,
    "secondary": 60,
    "secondary_link": 40,
    "tertiary": 50,
    "tertiary_link": 35,
    "unclassified": 40,
    "busway": 40,
    "road": 30,
    "residential": 25,
    "service": 15,
    "living_street": 7,
}
_BY_PERMISSION = {"track", "pedestrian", "path", "cycleway", "footway"}
_SPEED_BY_PERMISSION = 15
_YARDS = {"parking_aisle", "driveway", "drive-through", "emergency_access"}

# The most specific key decides. Signs that ban cars ban buses too, unless these are exempt.
_BUS = ("bus", "psv")
_ANY_VEHICLE = (*_BUS, "motorcar", "motor_vehicle", "vehicle", "access")
_ALLOWED = {"yes", "designated", "official", "permissive", "destination", "discouraged"}

_PASSABLE = {
    "no",
    "entrance",
    "gate",
    "lift_gate",
    "swing_gate",
    "sliding_gate",
    "cattle_grid",
    "toll_booth",
    "border_control",
    "height_restrictor",
    "bus_trap",
    "sump_buster",
    "kerb",
}
_DIRECTIONS = (":forward", ":backward")


class Passage(NamedTuple):
    """Whether a bus may pass forwards and backwards.

    Each of ``doubts`` is a direction, 0 or 1, and a tag that is not decided but may shut it.
    """

    forward: bool
    backward: bool
    doubts: list[tuple[int, str]]


def along_way(tags: Tags, bus: Bus) -> Passage:
    return _passage(tags, bus, _directions)


def through_node(tags: Tags, bus: Bus) -> tuple[bool, list[str]]:
    """Whether a bus may pass, and the tags in doubt. A node has no direction, so both count."""
    passage = _passage(tags, bus, lambda each: (not _blocks(each),) * 2)
    doubts = [tag for _, tag in passage.doubts]
    if "barrier" in tags and tags.get("opening_hours", "24/7") != "24/7":
        doubts.append(quoted(tags, "opening_hours"))
    if tags.get("barrier") == "height_restrictor" and not size_limits.has_any(tags):
        doubts.append("'barrier=height_restrictor' without a height")
    return passage.forward and passage.backward, list(dict.fromkeys(doubts))


def is_ferry(tags: Tags) -> bool:
    return tags.get("route") in ("ferry", "shuttle_train")


def _passage(tags: Tags, bus: Bus, access: Callable[[Tags], tuple[bool, ...]]) -> Passage:
    def opens(each: Tags) -> tuple[bool, ...]:
        allowed = access(each)
        if not (any(allowed) and size_limits.has_any(each)):
            return allowed
        return tuple(allowed[i] and size_limits.fits(each, bus, _DIRECTIONS[i]) for i in (0, 1))

    certain, possible = readings(tags, bus)
    now = opens(certain)
    doubts = [(i, tag) for each, tag in possible for i in (0, 1) if now[i] > opens(each)[i]]
    if size_limits.has_any(certain):
        for i in (0, 1):
            doubts += [(i, tag) for tag in size_limits.undecided(certain, bus, _DIRECTIONS[i])]
    return Passage(now[0], now[1], doubts)


def _directions(tags: Tags) -> tuple[bool, bool]:
    """Whether a bus of any size may drive along the way, and against it."""
    if is_ferry(tags):
        return _on_a_ferry(tags)
    kind = tags.get("highway")
    if tags.get("area") == "yes" or not (kind in _SPEEDS or kind in _BY_PERMISSION):
        return False, False
    ordinary = kind in _SPEEDS and tags.get("service") not in _YARDS
    keys = _BUS if kind == "busway" or not ordinary else _ANY_VEHICLE
    along, against = _flow(tags)
    return (
        along and _permitted(tags, keys, ordinary, ":forward"),
        against and _permitted(tags, keys, ordinary, ":backward"),
    )


def _on_a_ferry(tags: Tags) -> tuple[bool, bool]:
    """Many ferries carry walkers only, so some tag must say that this one takes vehicles."""
    takes_vehicles = tags.get("ferry") in _SPEEDS or tags.get("hgv") in _ALLOWED
    default = takes_vehicles and _permitted(tags, ("access",), True)
    along, against = _flow(tags)
    return (
        along and _permitted(tags, _ANY_VEHICLE[:-1], default, ":forward"),
        against and _permitted(tags, _ANY_VEHICLE[:-1], default, ":backward"),
    )


def may_stop(tags: Tags) -> bool:
    """Whether riders can board on this road."""
    fast = tags["highway"].startswith("motorway") or tags.get("motorroad") == "yes"
    return not fast and tags.get("tunnel") != "yes"


def speed(tags: Tags) -> float:
    """Metres a second: the usual speed on this class of road, or the limit if that is lower."""
    kmh: float = _SPEEDS.get(tags["highway"], _SPEED_BY_PERMISSION)
    if limit := re.fullmatch(r"([1-9]\d{0,2}(?:\.\d+)?) ?(mph|km/h)?", tags.get("maxspeed", "")):
        kmh = min(kmh, float(limit[1]) * (1.609344 if limit[2] == "mph" else 1))
    return kmh / 3.6


def _blocks(tags: Tags) -> bool:
    """Whether a node is a barrier that stops a bus of any size."""
    if "barrier" not in tags:
        return False
    opens = tags["barrier"] in _PASSABLE and tags.get("locked") != "yes"
    # A bollard's access=yes is about those who fit past it.
    keys = _ANY_VEHICLE if opens else _ANY_VEHICLE[:-2]
    return not _permitted(tags, keys, opens)


def _permitted(tags: Tags, keys: tuple[str, ...], default: bool, direction: str = "") -> bool:
    for key in keys:
        if (value := tags.get(key + direction, tags.get(key, "unknown"))) != "unknown":
            return any(part.strip() in _ALLOWED for part in value.split(";"))
    return default


def _flow(tags: Tags) -> tuple[bool, bool]:
    oneway = tags.get("oneway:bus") or tags.get("oneway:psv")
    if oneway is None:
        if any(tags.get(f"busway{side}") == "opposite_lane" for side in ("", ":left", ":right")):
            return True, True
        implied = tags.get("highway") == "motorway" or tags.get("junction") in (
            "roundabout",
            "circular",
        )
        oneway = tags.get("oneway", "yes" if implied else "no")
    if oneway == "reversible":  # Its direction depends on the hour.
        return False, False
    return oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")
