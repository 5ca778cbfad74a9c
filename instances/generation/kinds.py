"""Seeded instances: villages on a line (section 6.1), long lines, and scattered riders."""

import math

import numpy as np

from ..arrays import Floats, Ints, whole_number
from ..clusters import MAX_VILLAGES, Clusters
from ..errors import InputError
from ..instance import Instance, refuse_too_many

# Section 6.1, in metres.
_MEAN_WIDTH, _WIDTH_DEVIATION, _LEAST_WIDTH = 3000.0, 1000.0, 500.0
_GAP_DEVIATION = 2000.0
_STOP_CHANCE = 0.3

_SCATTERED_SIDE = 10_000.0
_LONGEST_SHORT_TRIP = 3


def villages(riders: int, gap: float, seed: int, count: int = 8) -> Instance:
    """``count`` square villages, ``gap`` metres apart on average and busier towards the end.

    The same seed at another gap gives the same villages and riders.
    """
    rng = _generator(riders, seed)
    count = whole_number(count, "the number of villages", 2)
    if count > MAX_VILLAGES:
        raise InputError(f"{count:,} villages are past the limit of {MAX_VILLAGES:,}")
    room = _capacities(riders, count)
    room[[0, -1]] -= 1  # The driver's two locations.
    trips = np.zeros((riders, 2), np.int64)
    for trip in trips:
        first = _draw_village(rng, room, None)
        trip[:] = sorted((first, _draw_village(rng, room, first)))
        room[trip] -= 1
    return _on_a_line(rng, trips, count, gap, f"villages-n{riders}-g{gap:g}-s{seed}")


def long_line(riders: int, gap: float, seed: int, stops: int = 6) -> Instance:
    """A line with a village for every two riders, who each travel one to three villages.

    No village has more than ``stops`` stops; for more than 6 the line is shorter in proportion.
    """
    rng = _generator(riders, seed)
    stops = whole_number(stops, "the stops in a village", 2)
    per_village = max(2 * stops // 3, stops - 2)
    count = max(2, math.ceil(2 * riders / per_village) + 1)
    room = np.full(count, stops)
    trips = np.zeros((riders, 2), np.int64)
    for trip in trips:
        while (pair := _draw_short_trip(rng, room)) is None:
            room = np.append(room, stops)
        trip[:] = pair
        room[trip] -= 1
    return _on_a_line(rng, trips, len(room), gap, f"line-n{riders}-g{gap:g}-s{seed}")


def scattered(riders: int, seed: int) -> Instance:
    """Every location uniform in a square of 10 km, with straight legs and no villages."""
    points = _generator(riders, seed).uniform(0, _SCATTERED_SIDE, (2 * riders + 2, 2))
    return Instance(_straight(points), name=f"scattered-n{riders}-s{seed}", coordinates=points)


def _generator(riders: int, seed: int) -> np.random.Generator:
    refuse_too_many(whole_number(riders, "riders", 0))
    return np.random.default_rng(whole_number(seed, "the seed", 0))


def _capacities(riders: int, count: int) -> Ints:
    """The most stops in each village: 6 in the last and falling to 3, or more if riders need it.

    The thesis gives 6, 3, 3, ... from the right for 6 riders, and 6, 5, ... for 12.
    """
    least = max(3, math.ceil((2 * riders + 2) / count))
    fall = max(1, 18 // max(riders, 1))
    return np.maximum(max(6, least + 2) - fall * np.arange(count)[::-1], least)


def _draw_village(rng: np.random.Generator, room: Ints, taken: int | None) -> int:
    """Walk leftwards over the villages with room, round and round, stopping at each by chance."""
    others = np.arange(len(room)) != taken
    free = np.flatnonzero(others & (room > 0))
    if not len(free):
        free = np.flatnonzero(others)
    return int(free[::-1][(rng.geometric(_STOP_CHANCE) - 1) % len(free)])


def _draw_short_trip(rng: np.random.Generator, room: Ints) -> tuple[int, int] | None:
    hops = np.arange(1, _LONGEST_SHORT_TRIP + 1)
    free = np.append(room > 0, np.zeros(_LONGEST_SHORT_TRIP, bool))
    starts = np.flatnonzero(free)
    rows, columns = np.nonzero(free[starts[:, None] + hops])
    if not len(rows):
        return None
    drawn = rng.integers(len(rows))
    return int(starts[rows[drawn]]), int(starts[rows[drawn]] + hops[columns[drawn]])


def _on_a_line(
    rng: np.random.Generator, trips: Ints, count: int, gap: float, name: str
) -> Instance:
    """Place each trip's two stops in square villages centred on the x-axis (figure 6.1)."""
    if not 0 <= gap <= 1e7:
        raise InputError(f"the gap must be from 0 to 10,000,000 metres, not {gap!r}")
    widths = np.maximum(rng.normal(_MEAN_WIDTH, _WIDTH_DEVIATION, count), _LEAST_WIDTH)
    gaps = np.maximum(gap + _GAP_DEVIATION * rng.standard_normal(count - 1), 0.0)
    of = np.concatenate([[0], trips[:, 0], [count - 1], trips[:, 1]])

    # From the access of each location's village. The driver runs from portal to portal.
    local = rng.uniform((0, -0.5), (1, 0.5), (len(of), 2)) * widths[of, None]
    local[0], local[len(of) // 2] = (0, 0), (widths[-1], 0)
    x, y = local.T
    clusters = Clusters(of, np.hypot(x, y), np.hypot(widths[of] - x, y), widths, gaps)

    along = clusters.line_distances()
    access = np.concatenate([[0.0], np.cumsum(widths[:-1] + gaps)])
    return Instance(
        np.where(np.isnan(along), _straight(local), along),
        name=name,
        coordinates=np.column_stack([access[of] + x, y]),
        clusters=clusters,
    )


def _straight(points: Floats) -> Floats:
    x, y = points.T
    return np.hypot(x[:, None] - x, y[:, None] - y)
