"""What each rider has asked for, in seconds and persons."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from ...errors import InputError
from ...timing.clock import RideLimit, clock_text
from .amounts import parse_limit, parse_party, parse_service, unit_in
from .cells import Booking, Cell, plain
from .ends import End
from .headings import ENDS

_T = TypeVar("_T")
_OPEN = (0.0, math.inf, 0.0, math.inf)


@dataclass(frozen=True)
class Terms:
    """``ends`` are those of her two windows, in the order of `ENDS`.

    ``service`` and ``max_ride`` are None where her row leaves them to the options.
    """

    ends: tuple[float, ...] = _OPEN
    party: int = 1
    service: int | None = None
    max_ride: RideLimit | None = None

    @property
    def has_window(self) -> bool:
        return self.ends != _OPEN

    @property
    def is_timed(self) -> bool:
        return self.has_window or bool(self.service) or self.max_ride is not None


def terms_of(booking: Booking, times: list[tuple[End, int]], width: int | None) -> Terms:
    """``width`` is that of the window which a wished time gets."""
    return Terms(
        _windows(times, width),
        _read(booking, "party", lambda text, _: parse_party(text)) or 1,
        _read(booking, "service", parse_service),
        _read(booking, "max_ride", parse_limit),
    )


def _read(booking: Booking, role: str, parse: Callable[[str, str | None], _T]) -> _T | None:
    if (cell := booking.cells.get(role)) is None:
        return None
    try:
        return parse(plain(cell.text), unit_in(plain(cell.heading)))
    except InputError as error:
        raise cell.error(error) from None


def _windows(times: list[tuple[End, int]], width: int | None) -> tuple[float, ...]:
    stated: dict[int, tuple[Cell, int]] = {}
    for end, seconds in times:
        other, before = stated.setdefault(end.which, (end.cell, seconds))
        if before != seconds:
            raise end.cell.error(
                f"and {other.text!r:.40} in {other.place} both give the {ENDS[end.which]}: "
                "empty one, or leave its column out with --ignore-columns"
            )
    _refuse_disorder(stated)
    ends = [stated[which][1] if which in stated else _OPEN[which] for which in range(4)]
    for end, seconds in times:
        is_closed = end.which ^ 1 in stated
        if end.needs_width and width is None and not is_closed:
            raise end.cell.error(
                f"is a wished time, which needs a window {'before' if end.which else 'after'} it: "
                "add --window, like --window 15min, or leave the column out with --ignore-columns"
            )
        if width is not None and (end.needs_width or (end.wish and not is_closed)):
            if end.which:
                ends[2] = max(ends[2], seconds - width)
            else:
                ends[1] = min(ends[1], seconds + width)
    return tuple(map(float, ends))


def _refuse_disorder(stated: dict[int, tuple[Cell, int]]) -> None:
    for opens, closes in ((0, 1), (2, 3), (0, 3)):
        if opens in stated and closes in stated and stated[closes][1] < stated[opens][1]:
            (cell, last), (other, first) = stated[closes], stated[opens]
            raise cell.error(
                f"puts the {ENDS[closes]} at {clock_text(last, 's')}, before the {ENDS[opens]} at "
                f"{clock_text(first, 's')}{f' in {other.place}' * (other != cell)}: correct one, "
                f"or write {clock_text(last % 86_400, 's')}+1 for the next day"
            )
