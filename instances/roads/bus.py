"""The bus's size, which decides the roads that it fits."""

from dataclasses import dataclass
from numbers import Real

from ..errors import InputError

# No road vehicle is larger, so a figure past these is in another unit.
_MOST = {"height": 10, "width": 10, "length": 100, "weight": 200}


@dataclass(frozen=True)
class Bus:
    """Metres, and the laden weight in tonnes. The defaults are a minibus's."""

    height: float = 2.8
    width: float = 2.1
    length: float = 7.0
    weight: float = 5.0

    def __post_init__(self) -> None:
        for name, most in _MOST.items():
            value = getattr(self, name)
            if (
                isinstance(value, bool)
                or not isinstance(value, Real)
                or value <= 0
                or not value <= most
            ):
                unit = "tonnes" if name == "weight" else "metres"
                raise InputError(
                    f"--{name} must be above 0 and at most {most} {unit}, not {value!r:.40}"
                )

    @classmethod
    def given(cls, **size: float | None) -> "Bus":
        return cls(**{name: value for name, value in size.items() if value is not None})
