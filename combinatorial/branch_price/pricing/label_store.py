"""How labels are kept, and which dominates which."""

from typing import Any, NamedTuple

from numba.cpython.unsafe import numbers

from ....instances.arrays import Floats, Ints
from ...compiling.jit import helper, lean
from ...scheduling.clock import DUE, FIRST, TIME, clock_end, is_no_worse
from .courses import QUEUES, Calendar, Course
from .events import Numbers, Shorts

# A label's fields, of which WAIT and COST are real numbers. NEXT is the next in its queue. PEER is
# the next dearer one at its event, or -1 once it is dominated. LOAD counts the persons aboard.
# If waiting riders pay, WAIT is the distance so far or, backwards, the persons who board later.
EVENT, PARENT, NEXT, LOAD, SEATS, CHAIRS, RESTED, WAIT, PEER, COST, CLOCK = range(11)
USED, QUEUE, WORK, ENDS, COUNTERS = range(5)
SPARE = 0  # The place of one clock of an empty bus.

trailing_zeros: Any = numbers.trailing_zeros


class Store(NamedTuple):
    """``cells`` and ``reals`` are the same memory. ``firsts`` has each event's cheapest label, and
    ``heads`` and ``tails`` are the ends of the queues.
    """

    cells: Ints
    reals: Floats
    firsts: Ints
    heads: Ints
    tails: Ints
    counters: Ints


@helper
def file(
    course: Course, charges: Floats, store: Store, new: int, grain: float, is_whole: bool
) -> None:
    """Keep and queue the label in the first free place, unless it is dominated.

    Whole tours are all kept, in no order.
    """
    cells, reals, words = store.cells, store.reals, len(course.barred)
    event, cost = cells[new + EVENT], reals[new + COST]
    before, other = 0, store.firsts[event]
    while other and not is_whole and reals[other + COST] <= cost:
        if _dominates(store, other, new, words, charges, grain):
            return
        before, other = other, cells[other + PEER]
    store.counters[USED] = clock_end(reals, new + CLOCK) + words + (len(charges) + 63) // 64
    cells[new + PEER] = other
    if before:
        cells[before + PEER] = new
    else:
        store.firsts[event] = new
    if is_whole:
        store.counters[ENDS] += 1
        return
    before = new
    while other:
        if _dominates(store, new, other, words, charges, grain):
            cells[before + PEER], cells[other + PEER] = cells[other + PEER], -1
        else:
            before = other
        other = cells[before + PEER]
    enqueue(course.calendar, store, new)


@helper
def enqueue(calendar: Calendar, store: Store, new: int) -> None:
    queue = max(queue_of(calendar, store.reals[new + CLOCK + TIME]), store.counters[QUEUE])
    store.cells[new + NEXT] = 0
    if store.heads[queue]:
        store.cells[store.tails[queue] + NEXT] = new
    else:
        store.heads[queue] = new
    store.tails[queue] = new


@helper
def queue_of(calendar: Calendar, time: float) -> int:
    return int(min(max(time - calendar.dawn, 0.0) * calendar.queues, QUEUES - 1))


@helper
def _dominates(store: Store, a: int, b: int, words: int, charges: Floats, grain: float) -> bool:
    """Whether every way to finish b also finishes a, for no more. a costs no more so far.

    A cut of which only a has a rider may yet charge a once more than b.
    """
    cells, reals = store.cells, store.reals
    store.counters[WORK] += 1
    if reals[a + CLOCK + TIME] > reals[b + CLOCK + TIME] or cells[a + RESTED] < cells[b + RESTED]:
        return False
    if reals[a + CLOCK + FIRST + DUE] + grain < reals[b + CLOCK + FIRST + DUE]:
        return False
    bits, cost = clock_end(reals, a + CLOCK) - a, reals[a + COST]
    if not grain:
        if reals[a + WAIT] > reals[b + WAIT] or not is_no_worse(reals, a + CLOCK, b + CLOCK):
            return False
        for cell in range(bits, bits + words):
            if cells[a + cell] & ~cells[b + cell]:
                return False
    for word in range((len(charges) + 63) // 64):
        cell = bits + words + word
        cost += charges_of(charges, word, cells[a + cell] & ~cells[b + cell])
    return cost <= reals[b + COST]


@helper
def charges_of(charges: Floats, word: int, bits: int) -> float:
    total = 0.0
    while bits:
        total += charges[64 * word + trailing_zeros(bits)]
        bits &= bits - 1
    return total


@lean
def list_peers(cells: Ints, label: int, peers: Ints) -> None:
    for i in range(len(peers)):
        peers[i], label = label, cells[label + PEER]


@lean
def harvest(
    cells: Ints, stops: Numbers, ends: Ints, uses: Ints, most_uses: int, tours: Shorts
) -> int:
    """Write the tours of ``ends``, but not those that mostly repeat the stops of earlier ones."""
    count = 0
    for end in ends:
        label, length, used = end, 0, 0
        while label:
            used += uses[stops[cells[label + EVENT]]]
            label, length = cells[label + PARENT], length + 1
        if used > most_uses * (length - 2):
            continue
        label = end
        for place in range(length - 1, -1, -1):
            tours[count, place] = stops[cells[label + EVENT]]
            uses[tours[count, place]] += 0 < place < length - 1
            label = cells[label + PARENT]
        count += 1
        if count == len(tours):
            break
    return count
