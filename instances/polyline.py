"""Lines on the globe as short text: the encoded polyline format, to six decimals."""

import re
from typing import Any

import numpy as np

from .arrays import Floats
from .errors import InputError

DECIMALS = 6

_NUMBER = "[_-~]{0,6}[?-^]"  # Five bits to a character; all but the last carry a sixth.


def encode(points: Floats) -> str:
    """Write ``points``, each a longitude and a latitude."""
    whole = np.rint(points[:, ::-1] * 10**DECIMALS).astype(np.int64)
    characters = []
    for step in np.diff(whole, axis=0, prepend=0).ravel().tolist():
        bits = ~(step << 1) if step < 0 else step << 1
        while bits >= 32:
            characters.append(chr(95 + (bits & 31)))
            bits >>= 5
        characters.append(chr(63 + bits))
    return "".join(characters)


def decode(line: Any, place: str) -> Floats:
    """Read a line of at least two points, each a longitude and a latitude."""
    if not isinstance(line, str) or not re.fullmatch(f"(?:{_NUMBER}{_NUMBER}){{2,}}", line):
        raise InputError(f"{place} must be an encoded polyline, not {line!r:.40}")
    steps = []
    bits = shift = 0
    for code in line.encode():
        bits |= ((code - 63) & 31) << shift
        shift += 5
        if code < 95:
            steps.append(~(bits >> 1) if bits & 1 else bits >> 1)
            bits = shift = 0
    return np.reshape(steps, (-1, 2)).cumsum(axis=0)[:, ::-1] / 10**DECIMALS
