"""Timed days that are harder than those of `generate`: short legs, and many requests open at once.

A bus drives a random tour with a given number aboard on average, and the limits are drawn around
its times, so each day is feasible. Times are minutes, and not rounded.
"""

import numpy as np

from dialaride import Instance


def dense_day(
    riders: int,
    seed: int,
    *,
    side: float = 10,
    window: float | None = 15,
    ride: float | None = 30,
    seats: int | None = 7,
    both_ends: bool = False,
    unbooked: float = 0,
    shift: float | None = None,
) -> Instance:
    """A day in a square whose side takes ``side`` minutes, with half a minute at each stop.

    A window is at one of a rider's stops, or at ``both_ends``; a share ``unbooked`` of the riders
    has none. ``shift`` is the longest tour, as a multiple of the hidden one's time.
    """
    rng, m = np.random.default_rng([seed, riders]), riders + 1
    points = rng.uniform(0, side, (2 * m, 2))
    legs = np.hypot(*(points[:, None] - points).T)
    service = np.where(np.arange(2 * m) % m, 0.5, 0)
    times = _drive(rng, legs + service[:, None], ride or np.inf, (seats or 9) - 1)
    windows = np.tile([0, np.inf], (2 * m, 1))
    if window is not None:
        booked = 1 + np.flatnonzero(rng.random(riders) >= unbooked)
        ends = m * rng.integers(0, 2, len(booked))
        stops = np.append(booked, booked + m) if both_ends else booked + ends
        opens = 360 + times[stops] - rng.uniform(0, window, len(stops))
        windows[stops] = np.column_stack([opens, opens + window])
    return Instance(
        legs,
        seats,
        f"dense-n{riders}-s{seed}",
        service=service,
        windows=windows,
        max_ride=ride,
        max_duration=shift and shift * times[m],
        time_unit="min",
    )


def _drive(rng: np.random.Generator, legs: np.ndarray, ride: float, room: int) -> np.ndarray:
    """The times of a tour that takes the riders in order, and drops them when it must or likes."""
    m = len(legs) // 2
    times, aboard, here, rider = np.zeros(2 * m), [], 0, 1

    def can_drop_all(stop: int, riders: list[int]) -> bool:
        time = times[stop] = times[here] + legs[here, stop]
        if stop > m and time - times[stop - m] > ride:
            return False
        for r in riders:
            time, stop = time + legs[stop, r + m], r + m
            if time - times[r] > ride:
                return False
        return True

    while rider < m or aboard:
        picks = rider < m and len(aboard) < room and (not aboard or rng.random() < 0.55)
        if picks and can_drop_all(rider, [*aboard, rider]):
            here, aboard, rider = rider, [*aboard, rider], rider + 1
            continue
        for r in (int(rng.choice(aboard)), aboard[0]):
            if can_drop_all(r + m, rest := [other for other in aboard if other != r]):
                break
        here, aboard = r + m, rest
    times[m] = times[here] + legs[here, m]
    return times
