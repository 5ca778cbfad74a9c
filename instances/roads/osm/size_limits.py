"""Limits on height, width, length and weight, on a way or a node."""

import math
from collections.abc import Iterator

from ..bus import Bus
from . import quantities
from .conditions import Tags, quoted

_LIMITS = {
    "maxheight": "height",
    "maxwidth": "width",
    "maxlength": "length",
    "maxweight": "weight",
    "maxweightrating": "weight",
}
_STEMS = (*_LIMITS, "maxaxleload")
_WHO = (":bus", ":psv", ":motorcar", ":motor_vehicle", ":vehicle", "", ":legal")
_UNLIMITED = {"", "none", "default", "no", "unsigned", "no_sign", "no_indications", "unknown"}

KEYS = tuple(
    f"{stem}{who}{ending}"
    for stem in _LIMITS
    for who in ("", ":physical", ":bus", ":psv")
    for ending in ("", ":forward", ":backward", ":conditional")
)
"""The keys by which a node with a limit is found."""


def has_any(tags: Tags) -> bool:
    return any(key.startswith(_STEMS) for key in tags)


def fits(tags: Tags, bus: Bus, direction: str) -> bool:
    """Whether ``bus`` keeps every limit that can be read, ``:forward`` or ``:backward``."""
    return all(limit is None or size <= limit for _, size, limit in _in_force(tags, bus, direction))


def undecided(tags: Tags, bus: Bus, direction: str) -> list[str]:
    """The limits of which it is not known whether ``bus`` keeps them."""
    keys = [key for key, _, limit in _in_force(tags, bus, direction) if limit is None]
    # How the weight is spread over the axles is not known.
    if (_limit(tags.get("maxaxleload", ""), "weight") or 0) < bus.weight:
        keys.append("maxaxleload")
    return [quoted(tags, key) for key in keys]


def _in_force(tags: Tags, bus: Bus, direction: str) -> Iterator[tuple[str, float, float | None]]:
    """Each key, the bus's size and the limit. The most specific sign decides, and any obstacle."""
    for stem, size in _LIMITS.items():
        for group in (_WHO, (":physical",)):
            endings = (direction, "", f":lanes{direction}", ":lanes")
            keys = (stem + who + ending for who in group for ending in endings)
            if key := next((key for key in keys if key in tags), None):
                yield key, getattr(bus, size), _limit(tags[key], size)


def _limit(text: str, size: str) -> float | None:
    """Of several lanes the roomiest, and of several values the strictest."""
    if text.strip().lower() in _UNLIMITED:
        return math.inf
    for mark, choose in (("|", max), (";", min)):
        if mark in text:
            limits = [_limit(part, size) for part in text.split(mark)]
            return None if None in limits else choose(filter(None, limits))
    return quantities.weight(text) if size == "weight" else quantities.length(text)
