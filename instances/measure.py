"""The settings of a road instance that the command needs before it loads any extra."""

from enum import StrEnum

from .errors import InputError

DEFAULT_MAX_SNAP = 200.0
"""The most metres by which a stop is moved onto a road."""


class Measure(StrEnum):
    """What a leg's length is."""

    DISTANCE = "distance"
    TIME = "time"

    @property
    def unit(self) -> str:
        return "m" if self is Measure.DISTANCE else "s"

    @classmethod
    def _missing_(cls, value: object) -> None:
        raise InputError(f"the measure must be distance or time, not {value!r:.40}")
