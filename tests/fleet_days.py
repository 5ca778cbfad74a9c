"""Small awkward days for several buses."""

from dataclasses import replace

import numpy as np

from dialaride.instances.timing.constraints import FLEET, TIMES

from support import awkward, awkward_line
from timed_days import by_chance_one_sided, random_tour


def awkward_fleet(seed, riders, only=FLEET):
    """A day for 2 or 3 buses, with some of the constraints in ``only``. See `fleet_and_tours`."""
    return fleet_and_tours(seed, riders, only)[0]


def fleet_and_tours(seed, riders, only=FLEET):
    """An awkward fleet, and the tours around whose schedules its limits were drawn.

    It is awkward as `timed_days.day_and_tour` is. Besides, half of the fleets have unlike buses,
    with seats, shifts and longest tours above or below the instance's; a fifth have no times; and
    the leg from 0 to m, which a bus at home does not drive, may be closed.
    """
    rng, m = np.random.default_rng([seed, riders, 2]), riders + 1
    base = awkward_line(seed, riders) if rng.random() < 0.25 else awkward(seed, riders)
    count = int(rng.integers(2, 4))
    owner, order = rng.integers(0, count, m), random_tour(rng, m)
    tours = [[s for s in order if s % m == 0 or owner[s % m] == bus] for bus in range(count)]

    distances = base.distances.copy()
    longest = distances[np.isfinite(distances)].max()
    if rng.random() < 0.3:  # A depot near everything makes a further bus cheap.
        distances[0], distances[:, m] = np.floor(distances[0] / 8), np.floor(distances[:, m] / 8)
    for tour in tours:
        legs = tour[:-1], tour[1:]
        distances[legs] = np.minimum(distances[legs], longest)  # Opens the closed ones.
    if rng.random() < 0.15:
        distances[0, m] = np.inf

    party = rng.integers(1, 4, riders) if "party" in only and rng.random() < 0.5 else None
    day = replace(base, name=f"awkward-fleet-{seed}", distances=distances, seats=None, party=party)
    fields, buses = {}, [{} for _ in tours]
    if rng.random() < 0.6:
        for bus, tour in zip(buses, tours, strict=True):
            needed = 1 + int(np.cumsum(day.boarding[tour]).max())
            bus["seats"] = max(needed + int(rng.choice([-1, 0, 0, 0, 0, 1])), 1)
    if set(only) & set(TIMES) and rng.random() < 0.8:
        fields = _times(rng, day, tours, buses, only)
    return replace(day, **fields, **_fleet(rng, buses)), tours


def _fleet(rng, buses):
    """Like buses with the loosest limits of any, or unlike ones, of which one takes the day's."""
    keys = [key for key in ("seats", "max_duration") if key in buses[0]]
    if rng.random() < 0.5:
        shared = {key: bus.pop(key) for key in keys for bus in [buses[rng.integers(len(buses))]]}
        return shared | {"vehicles": buses}
    shared = {key: max(bus[key] for bus in buses) for key in keys}
    if "shift" in buses[0] and rng.random() < 0.5:
        shifts = np.array([bus["shift"] for bus in buses])
        return shared | {"vehicles": [{"shift": [shifts.min(), shifts.max()]}] * len(buses)}
    return shared | {"vehicles": len(buses)}


def _times(rng, day, tours, buses, only):
    """The instance's times. Each bus's own limits go into its entry of ``buses``."""
    m, digits, own_times = day.persons, rng.choice([0, 0, 1, 12]), rng.random() < 0.8
    top = rng.choice([3, 20]) if own_times else day.distances[np.isfinite(day.distances)].mean() + 1

    def draw(most, shape, zeros):
        return np.round(rng.uniform(0, most, shape), digits) * (rng.random(shape) >= zeros)

    def room(shape, most):
        """What a limit leaves over the tours' own time: often nothing, and seldom less."""
        short = rng.choice([1, top]) if digits == 0 else rng.choice([1e-4, 0.1, top])
        return np.where(rng.random(shape) < 0.35 / m, -np.round(short, 4), draw(most, shape, 0.35))

    durations = draw(top, (2 * m, 2 * m), 0.15) if own_times else None
    service = draw(top / 3, 2 * m, 0.3) if rng.random() < 0.7 else None
    stay = np.zeros(2 * m) if service is None else service
    times, spans = np.zeros(2 * m), []
    for tour in tours:
        drives = (durations if own_times else day.distances)[tour[:-1], tour[1:]]
        busy = np.append(0, np.nan_to_num(drives, posinf=0) + stay[tour[:-1]])
        times[tour] = np.round(np.cumsum(busy + draw(2 * top, len(tour), 0.65)), 12)
        spans.append(times[[0, m]])
    times[0], times[m] = np.min(spans), np.max(spans)
    found, width = {"durations": durations, "service": service}, rng.choice([1, 3, 8]) * top

    if "windows" in only and rng.random() < 0.9:
        closes = np.maximum(times + room(2 * m, width), 0)
        opens = np.clip(times - draw(width, 2 * m, 0.35), 0, closes)
        opens[rng.random(2 * m) < 0.1], closes[rng.random(2 * m) < 0.1] = 0, np.inf
        windows = np.column_stack([opens, closes])
        windows[rng.random(2 * m) < rng.choice([0.2, 0.6])] = 0, np.inf
        found["windows"] = by_chance_one_sided(rng, windows)
    if "windows" in only and rng.random() < 0.5:
        for bus, (first, last) in zip(buses, spans, strict=True):
            bus["shift"] = [first, max(last + room((), width), first)]
    if "max_ride" in only and rng.random() < 0.75:
        rides = np.maximum(times[m + 1 :] - times[1:m] - stay[1:m] + room(m - 1, 2 * top), 0)
        each = np.where(rng.random(m - 1) < 0.2, np.inf, rides)
        found["max_ride"] = each if rng.random() < 0.85 else rides.max(initial=0)
    if "max_duration" in only and rng.random() < 0.5:
        for bus, (first, last) in zip(buses, spans, strict=True):
            bus["max_duration"] = max(float(last - first + room((), 2 * top)), 0)
    return found
