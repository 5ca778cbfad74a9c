"""Users' numbers as validated, read-only arrays."""

from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

_PLAIN = {int, float}


def whole_number(value: Any, place: str, least: int) -> int:
    """Return ``value`` as an int, if it is a whole number of at least ``least``."""
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole or value < least:
        raise InputError(f"{place} must be a whole number of at least {least}, not {value!r:.40}")
    return int(value)


def has_whole_numbers(array: Floats) -> bool:
    """Whether no entry has a fraction. It goes by parts, as a copy may not fit the memory."""
    parts = (array[start : start + 128] for start in range(0, len(array), 128))
    return all((part == np.floor(part)).all() for part in parts)


def as_list(values: Any, place: str) -> Any:
    """Return ``values`` as something with a length that can be indexed by position."""
    if hasattr(values, "__array__"):
        if type(values) is not np.ndarray and np.ma.is_masked(values):  # asarray drops a mask.
            raise InputError(f"{place} has masked entries: fill them first")
        values = np.asarray(values)
        if values.ndim:
            return values
    elif isinstance(values, list | tuple | range):
        return values
    raise InputError(f"{place} must be a list, not {values!r:.40}")


def numbers(values: Any, place: str, *, null: float | None = None) -> Floats:
    """Read a flat list of numbers, none of them NaN. ``null`` stands in for None, if given."""
    values = as_list(values, place)
    numeric = isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "iuf"
    if not numeric and not set(map(type, values)) <= _PLAIN:
        values = [null if value is None else value for value in values]
        for index, value in enumerate(values):
            if isinstance(value, bool) or not isinstance(value, Real):
                raise InputError(f"{place}[{index}] must be a number, not {value!r:.40}")
    try:
        array = np.array(values, dtype=np.float64)
    except OverflowError:
        raise InputError(f"{place} holds a number that is too large") from None
    refuse_where(np.isnan(array), array, place, "which is not a number")
    return array


def lengths(values: Any, place: str, *, undrivable: bool = False) -> Floats:
    """Read a flat list of distances; None and infinity pass only if ``undrivable``."""
    array = numbers(values, place, null=np.inf if undrivable else None)
    refuse_where(array < 0, array, place, "but a distance cannot be negative")
    if not undrivable:
        refuse_where(np.isinf(array), array, place, "but it must be finite")
    return frozen(array + 0.0)  # Adding zero turns -0.0 into 0.0.


def refuse_where(bad: NDArray[np.bool_], array: Floats, place: str, cause: str) -> None:
    """Raise for the first entry of ``array`` that is ``bad``."""
    if bad.any():
        index = int(bad.argmax())
        raise InputError(f"{place}[{index}] is {array[index]:g}, {cause}")


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
