"""The three objectives (section 3.1): a leg costs its distance times a weight."""

from enum import StrEnum
from typing import NoReturn

from .errors import InputError


class Objective(StrEnum):
    """A leg weighs 1 for the driver, ``per_aboard`` a rider aboard and ``per_waiting`` a rider
    who has not been picked up."""

    DRIVER = "driver"
    PERSON = "person"
    PERSON_WAIT = "person-wait"

    @classmethod
    def _missing_(cls, value: object) -> NoReturn:
        raise InputError(f"unknown objective {value!r}: choose one of {', '.join(cls)}")

    @property
    def per_aboard(self) -> int:
        return int(self is not Objective.DRIVER)

    @property
    def per_waiting(self) -> int:
        return int(self is Objective.PERSON_WAIT)

    def weight(self, aboard: int, waiting: int) -> int:
        """The weight of a leg with so many riders aboard and waiting, the driver not counted."""
        return 1 + self.per_aboard * aboard + self.per_waiting * waiting
