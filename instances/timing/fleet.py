"""The buses of an instance."""

from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

from ..arrays import as_list, whole_number
from ..errors import InputError
from ..names import known_keys, text
from .fields import read_limit, read_window

MAX_VEHICLES = 2_000


@dataclass(frozen=True)
class Vehicle:
    """One bus. A field that is None is the instance's; ``shift`` narrows the windows of 0 and m."""

    name: str | None = None
    seats: int | None = None
    shift: tuple[float, float] | None = None
    max_duration: float | None = None


def read_vehicles(value: Any) -> int | tuple[Vehicle, ...]:
    """A number of like buses, or each bus as a `Vehicle` or an object with its fields."""
    if isinstance(value, Real | str):
        return _counted(whole_number(value, "vehicles", 1))
    buses = as_list(value, "vehicles")
    if not _counted(len(buses)):
        raise InputError("vehicles is empty, but needs at least one bus")
    return tuple(_read_vehicle(bus, f"vehicles[{index}]") for index, bus in enumerate(buses))


def _counted(count: int) -> int:
    if count > MAX_VEHICLES:
        raise InputError(f"vehicles is past the limit of {MAX_VEHICLES:,} buses")
    return count


def _read_vehicle(bus: Any, place: str) -> Vehicle:
    keys = [field.name for field in fields(Vehicle)]
    given = known_keys(vars(bus) if isinstance(bus, Vehicle) else bus, place, (), keys)
    name, seats, shift, longest = map(given.get, keys)
    return Vehicle(
        None if name is None else text(name, f"{place}.name"),
        None if seats is None else whole_number(seats, f"{place}.seats (with the driver's)", 1),
        None if shift is None else read_window(shift, f"{place}.shift"),
        read_limit(longest, f"{place}.max_duration"),
    )
