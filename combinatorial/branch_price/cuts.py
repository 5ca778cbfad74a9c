"""Finding the cuts that the master's solution breaks."""

import numpy as np

from ...instances.arrays import Floats, Ints
from ..compiling.jit import helper, kernel
from .pricing.events import Shorts
from .pricing.label_store import charges_of
from .pricing.prices import Cut, words

_LEAST_EXCESS = 0.05
_MOST_FOUND, _MOST_NEW = 100_000, 40
_MOST_EACH = 2  # New cuts of one rider.
_NEAR = 1 / 16  # Of the day.


def broken_cuts(tours: Shorts, amounts: Floats, times: Floats) -> list[Cut]:
    """Those come first that are much broken and whose riders' ``times`` are close, since labels
    soon forget them.
    """
    m = len(times)
    pickups = [tour[(tour > 0) & (tour < m)] for tour in tours]
    rides = np.zeros((len(tours), m), bool)
    for line, riders in zip(rides, pickups, strict=True):
        line[riders] = True
    triples, excess = _broken_triples(words(rides[amounts < 1].T), amounts[amounts < 1])
    spans = np.ptp(times[triples], axis=1) / (np.ptp(times[1:]) or 1.0)
    cuts: list[Cut] = []
    uses = np.zeros(m, int)
    for triple in triples[np.argsort(-excess / (_NEAR + spans))[:2000]]:
        if uses[triple].max() < _MOST_EACH and len(cuts) < _MOST_NEW:
            uses[triple] += 1
            paying = np.flatnonzero(rides[:, triple].sum(axis=1) > 1)
            cuts.append(_cut(m, triple, [pickups[tour] for tour in paying]))
    return cuts


@kernel
def _broken_triples(tours: Ints, amounts: Floats) -> tuple[Ints, Floats]:
    """The tours with two or more of three riders add up to the pairs less twice the triples.

    ``tours`` has the bits of each person's.
    """
    m, count = len(tours), 0
    pairs = np.zeros((m, m))
    triples, excess = np.empty((_MOST_FOUND, 3), np.int64), np.empty(_MOST_FOUND)
    for a in range(m):
        for b in range(a + 1, m):
            pairs[a, b] = _shared(tours, amounts, a, b, b)
    for a in range(m):
        for b in range(a + 1, m):
            for c in range(b + 1, m if pairs[a, b] else 0):
                over = pairs[a, b] + pairs[a, c] + pairs[b, c] - 1
                if over > _LEAST_EXCESS and count < _MOST_FOUND:
                    excess[count] = over - 2 * _shared(tours, amounts, a, b, c)
                    triples[count, 0], triples[count, 1], triples[count, 2] = a, b, c
                    count += excess[count] > _LEAST_EXCESS
    return triples[:count], excess[:count]


@helper
def _shared(tours: Ints, amounts: Floats, a: int, b: int, c: int) -> float:
    total = 0.0
    for word in range(tours.shape[1]):
        total += charges_of(amounts, word, tours[a, word] & tours[b, word] & tours[c, word])
    return total


def _cut(m: int, triple: Ints, tours: list[Shorts]) -> Cut:
    """With just the memory for all these sequences of pickups to count."""
    riders = np.zeros(m, bool)
    riders[triple] = True
    memory = riders.copy()
    for pickups in tours:
        places = np.flatnonzero(riders[pickups])
        nearest = np.diff(places).argmin()
        memory[pickups[places[nearest] : places[nearest + 1]]] = True
    return Cut(riders, memory)
