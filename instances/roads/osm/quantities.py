"""Lengths, weights and durations as mappers write them. Each is None if it cannot be read."""

import re

_NUMBER = r"(\d{1,9}(?:[.,]\d{1,9})?|[.,]\d{1,9})"
_METRES = {"": 1, "m": 1, "meter": 1, "metre": 1, "cm": 0.01, "mm": 0.001, "in": 0.0254}
_FEET = re.compile(rf"{_NUMBER} ?(?:'|ft\.?|feet|foot)[ -]?(?:{_NUMBER} ?(?:in\.?|inch(?:es)?)?)?")
_MARKS = str.maketrans({"\u2032": "'", "\u2019": "'", "\u00b4": "'", "\u2033": '"', "\u201d": '"'})

_POUND = 0.00045359237
_TONNES = {
    **dict.fromkeys(("", "t", "to", "tonne"), 1),
    "kg": 0.001,
    "lb": _POUND,
    "st": 2000 * _POUND,
    "ton": 2000 * _POUND,  # Of the tons that may be meant, the short one is the strictest.
    "lt": 2240 * _POUND,
}

_CLOCK = re.compile(r"(\d{1,3}):([0-5]?\d)(?::([0-5]?\d))?(?: ?h)?")
_ISO = re.compile(rf"p(?:{_NUMBER}d)?(?:t(?:{_NUMBER}h)?(?:{_NUMBER}m)?(?:{_NUMBER}s)?)?")
_WORDS = re.compile(rf"(?:{_NUMBER} ?h(?:ours?|rs?)?)? ?(?:{_NUMBER} ?(?:m|mins?|minutes?)?)?")


def length(text: str) -> float | None:
    """Metres, which are also meant where there is no unit."""
    text = _plain(text).translate(_MARKS).replace("''", "in").replace('"', "in")
    if feet := _FEET.fullmatch(text):
        return _total(feet, 0.3048, 0.0254)
    return _with_unit(text, _METRES)


def weight(text: str) -> float | None:
    """Tonnes, which are also meant where there is no unit."""
    # Nobody signs a fraction of a kilogram or a pound, so there a mark sets off thousands.
    return _with_unit(re.sub(r"(?<=\d)[., ](?=\d{3} ?(kg|lb))", "", _plain(text)), _TONNES)


def duration(text: str) -> float | None:
    """Seconds, from ``mm``, ``hh:mm``, ``hh:mm:ss``, ISO 8601, or words as in ``1 h 30 min``."""
    text = _plain(text)
    if match := _ISO.fullmatch(text):
        return _total(match, 86_400, 3600, 60, 1)
    if match := _CLOCK.fullmatch(text):
        return _total(match, 3600, 60, 1)
    match = _WORDS.fullmatch(text)
    return _total(match, 3600, 60) if match else None


def _plain(text: str) -> str:
    return " ".join(text.lower().split())


def _with_unit(text: str, units: dict[str, float]) -> float | None:
    match = re.fullmatch(rf"{_NUMBER} ?([a-z]*)\.?", text)
    if match is None or (unit := match[2].removesuffix("s")) not in units:
        return None
    return _total(match, units[unit])


def _total(match: re.Match[str], *units: float) -> float | None:
    """The first groups, each in its unit, added up. Zero is a mistake in all these tags."""
    parts = zip(match.groups(), units, strict=False)
    return round(sum(float(n.replace(",", ".")) * unit for n, unit in parts if n), 6) or None
