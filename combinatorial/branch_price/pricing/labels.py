"""The labelling: the cheapest paths through the events that keep one bus's limits.

A label is the beginning of a tour or, on a backward course, its end. It is a run of cells: the
fields below, a clock (see scheduling/clock.py), the bits of the riders whom it can no longer pick
up, and the bits of the cuts of which it has one rider. A label is named by its first cell; 0 is
none. `label_store.py` has the dominance.
"""

from typing import NamedTuple

import numpy as np

from ....instances.arrays import Floats, Ints
from ...compiling.jit import helper, lean
from ...scheduling.clock import COUNT, DUE, EACH, FIRST, LEFT, TIME, advance, clock_end, set_out
from ...scheduling.day import Day
from .courses import QUEUES, TICKS, Course
from .events import Network
from .label_store import (
    CHAIRS,
    CLOCK,
    COST,
    EVENT,
    LOAD,
    NEXT,
    PARENT,
    PEER,
    QUEUE,
    RESTED,
    SEATS,
    SPARE,
    USED,
    WAIT,
    WORK,
    Store,
    charges_of,
    enqueue,
    file,
    queue_of,
)

# Where the break stands on a leg.
_NOWHERE, _AT_ORIGIN, _AT_DESTINATION, _WAYS = range(4)


class Terms(NamedTuple):
    """What one labelling charges and seeks.

    Attributes
    ----------
    prices, members, memory, charges
        The riders' prices, the cuts as `cut_words` gives them, and their charges.
    limit
        No tour with a higher net cost is wanted.
    grain
        0, or else dominance is rough and loses tours: it looks only at cost, cuts, time and the
        break, and at the driver's `DUE` to within this much.
    endings
        If there are any, what each move from the first event is charged. See overtime.py.
    """

    prices: Floats
    members: Ints
    memory: Ints
    charges: Floats
    limit: float
    grain: float
    endings: Floats


class Guide(NamedTuple):
    """The labels of a labelling in the other direction, on a day that is no tighter.

    Each wanted tour's remainder is dominated by one of them. So a label is of no use unless one
    that fits it brings the net cost within the limit. There is no guide if ``firsts`` is empty.

    Attributes
    ----------
    least_dues
        Two labels keep the longest tour only if the driver's `DUE`s add up to this.
    through
        By move, unless it is empty; it is lowered to the least such net cost.
    refunds
        If its labels were charged for their endings, what the limit rises by. They go by the queue
        of the driver's `DUE`.
    """

    cells: Ints
    reals: Floats
    firsts: Ints
    least_dues: float
    through: Floats
    refunds: Floats


@lean
def label_on(
    course: Course, net: Network, terms: Terms, guide: Guide, store: Store, most_work: int
) -> bool:
    """Extend labels until none is left, which gives True, or until work or room runs out."""
    cells, counters = store.cells, store.counters
    words = len(course.barred) + terms.members.shape[1]
    if counters[USED] == 0:
        _begin(course, net, store, words)
    while counters[QUEUE] < QUEUES:
        label = store.heads[counters[QUEUE]]
        if label == 0:
            counters[QUEUE] += 1
            continue
        event = cells[label + EVENT]
        size = clock_end(store.reals, label + CLOCK) - label + EACH + words
        needed = _WAYS * size * (net.starts[event + 1] - net.starts[event])
        if counters[WORK] > most_work or counters[USED] + needed > len(cells):
            return False
        store.heads[counters[QUEUE]] = cells[label + NEXT]
        if cells[label + PEER] >= 0:
            for place in range(net.starts[event], net.starts[event + 1]):
                _extend(course, net, terms, guide, store, label, place)
    return True


@helper
def _begin(course: Course, net: Network, store: Store, words: int) -> None:
    """A bus sets out, and another so late that it is spared its break."""
    day, cells, reals = course.day, store.cells, store.reals
    store.counters[USED] = SPARE + FIRST + EACH
    for is_late in range(2):
        new = store.counters[USED]
        bits = new + CLOCK + FIRST + EACH
        for cell in range(new, bits + words):
            cells[cell] = 0
        for word in range(len(course.barred)):
            cells[bits + word] = course.barred[word]
        set_out(day, reals, new + CLOCK)
        time = max(day.opens[0], day.pause.out_from) if is_late else day.opens[0]
        if time <= day.closes[0] and time < np.inf:
            reals[new + CLOCK + TIME] = time
            reals[new + COST] = 0.0 if course.is_backward else day.fixed_cost
            cells[new + EVENT] = net.first
            cells[new + RESTED] = is_late or day.pause.home_by == np.inf
            cells[new + PEER], store.firsts[net.first] = store.firsts[net.first], new
            store.counters[USED] = bits + words
            enqueue(course.calendar, store, new)


@helper
def _extend(
    course: Course, net: Network, terms: Terms, guide: Guide, store: Store, label: int, place: int
) -> None:
    """File the labels that make one more move: without a break, and with one at either end."""
    day, cells, reals, m = course.day, store.cells, store.reals, len(course.day.longest)
    head, at = net.heads[place], label + CLOCK
    u, v = net.stops[cells[label + EVENT]], net.stops[head]
    latest, length = min(net.latest[head], day.closes[v]), day.distances[u, v]
    store.counters[WORK] += 1
    if reals[at + TIME] + day.service[u] + day.travel[u, v] > latest:
        return
    cost = reals[label + COST] + length * (1 + day.per_aboard * cells[label + LOAD])
    wait = reals[label + WAIT]
    if course.is_backward:
        cost += length * wait
        if u == 0 and len(terms.endings):
            cost += terms.endings[place - net.starts[net.first]]
    else:
        wait += length * day.per_waiting
    limit = terms.limit
    if len(guide.refunds):
        limit += guide.refunds[queue_of(course.calendar, reals[at + FIRST + DUE])]
    if len(guide.firsts):
        best = guide.firsts[head]
        if best == 0 or cost + guide.reals[best + COST] > limit:
            return
    if length + day.travel[u, v] == np.inf or (v < m and not _may_board(day, store, label, v)):
        return
    may_rest = not cells[label + RESTED] and cells[label + LOAD] == 0
    for way in range(_WAYS if may_rest else 1):
        new, is_rested = store.counters[USED], cells[label + RESTED] or way != _NOWHERE
        if way != _NOWHERE:
            before = day.service[u] + (day.travel[u, v] if way == _AT_DESTINATION else 0.0)
            if not _rest(day, reals, at, before):
                continue
        until = latest if is_rested else min(latest, _last_chance(day, v))
        source, boards = at if way == _NOWHERE else SPARE, v < m and day.longest[v] < np.inf
        store.counters[WORK] += 3
        if not advance(day, reals, source, reals, new + CLOCK, u, v, until, boards):
            continue
        cells[new + EVENT], cells[new + PARENT], cells[new + RESTED] = head, label, is_rested
        reals[new + COST], reals[new + WAIT] = cost, wait
        if len(guide.firsts):
            whole = _least_whole(guide, store, new, day.service[v], limit)
            if whole > limit:
                continue
            if len(guide.through):
                guide.through[net.moves[place]] = min(guide.through[net.moves[place]], whole)
        _serve(course, terms, store, label, new, v)
        if v != m or reals[new + COST] <= terms.limit:
            file(course, terms.charges, store, new, terms.grain, v == m)


@helper
def _may_board(day: Day, store: Store, label: int, v: int) -> bool:
    cells = store.cells
    if cells[clock_end(store.reals, label + CLOCK) + (v >> 6)] >> (v & 63) & 1:
        return False
    if cells[label + SEATS] + day.seats[v] > day.room:
        return False
    return cells[label + CHAIRS] + day.chairs[v] <= day.places


@helper
def _last_chance(day: Day, v: int) -> float:
    """The latest time at v for a bus that has not had its break."""
    return day.pause.home_by if v == len(day.longest) else max(day.pause.home_by, day.pause.closes)


@helper
def _rest(day: Day, reals: Floats, at: int, before: float) -> bool:
    """Write the empty bus's clock at `SPARE`, with a break that starts ``before`` or more later.

    It is as if the last stop had been served so late that the leg needs no time for the break.
    """
    pause, left = day.pause, reals[at + FIRST + LEFT]
    start = max(reals[at + TIME] + before, pause.opens)
    for cell in range(FIRST + EACH):
        reals[SPARE + cell] = reals[at + cell]
    reals[SPARE + TIME], reals[SPARE + FIRST + LEFT] = (
        start + pause.length - before,
        left - pause.length,
    )
    reals[SPARE + FIRST + DUE] = min(reals[at + FIRST + DUE], pause.closes + left - before)
    return start <= pause.closes


@helper
def _least_whole(guide: Guide, store: Store, new: int, service: float, limit: float) -> float:
    """The least net cost of the new label, before its stop is served, with one of the guide's."""
    reals, others = store.reals, guide.reals
    least, other = np.inf, guide.firsts[store.cells[new + EVENT]]
    least_due = -np.inf
    if reals[new + CLOCK + COUNT]:  # The driver leaves the clock at the tour's end.
        least_due = guide.least_dues - reals[new + CLOCK + FIRST + DUE]
    while other and reals[new + COST] + others[other + COST] <= min(least, limit):
        store.counters[WORK] += 1
        if (
            reals[new + CLOCK + TIME] + service + others[other + CLOCK + TIME] <= 0
            and (store.cells[new + RESTED] or guide.cells[other + RESTED])
            and others[other + CLOCK + FIRST + DUE] >= least_due
        ):
            waits = reals[new + WAIT] * others[other + WAIT]
            least = min(least, reals[new + COST] + others[other + COST] + waits)
        other = guide.cells[other + PEER]
    return least


@helper
def _serve(course: Course, terms: Terms, store: Store, label: int, new: int, v: int) -> None:
    """Write the new label's loads and bits, and what its stop earns and is charged."""
    day, calendar, cells, reals = course.day, course.calendar, store.cells, store.reals
    m, words = len(day.longest), len(course.barred)
    cells[new + LOAD] = cells[label + LOAD] + day.boarding[v]
    cells[new + SEATS] = cells[label + SEATS] + day.seats[v]
    cells[new + CHAIRS] = cells[label + CHAIRS] + day.chairs[v]
    old, bits = clock_end(reals, label + CLOCK), clock_end(reals, new + CLOCK)
    late = max(reals[new + CLOCK + TIME] - calendar.since[v], 0.0)
    tick = int(min(late * calendar.pace[v], TICKS - 1))
    for word in range(words):
        cells[bits + word] = cells[old + word] | calendar.missed[v, tick, word]
    if v < m:
        cells[bits + (v >> 6)] |= 1 << (v & 63)
    rider = v - m if course.is_backward else v
    is_pickup = 0 < rider < m
    for word in range(terms.members.shape[1]):
        halves = cells[old + words + word]
        if is_pickup:
            reals[new + COST] += charges_of(
                terms.charges, word, halves & terms.members[rider, word]
            )
            halves = (halves & terms.memory[rider, word]) ^ terms.members[rider, word]
        cells[bits + words + word] = halves
    if is_pickup:
        reals[new + COST] -= terms.prices[rider]
        if course.is_backward:
            reals[new + WAIT] += day.per_waiting * day.boarding[rider]
        else:
            reals[new + COST] += reals[new + WAIT] * day.boarding[rider]
    elif course.is_backward and v == m:
        reals[new + COST] += day.fixed_cost
