"""Finding broken cuts, against a look at every three riders."""

from itertools import combinations

import numpy as np
import pytest

from dialaride.combinatorial.branch_price import cuts
from dialaride.combinatorial.branch_price.pricing.prices import words


@pytest.mark.parametrize("copies", [1, 15])
def test_it_finds_just_the_triples_that_are_broken(copies):
    count = 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        rides = rng.permuted(np.tile(np.arange(6)[:, None] < 2, 10), axis=0).repeat(copies, axis=0)
        amounts = rng.uniform(0.3, 0.5, len(rides)) / copies
        paid = {t: amounts[rides[:, t].sum(axis=1) > 1].sum() for t in combinations(range(10), 3)}
        expected = {t: total - 1 for t, total in paid.items() if total - 1 > cuts._LEAST_EXCESS}
        triples, excess = cuts._broken_triples(words(rides.T), amounts)
        assert dict(zip(map(tuple, triples), excess, strict=True)) == pytest.approx(expected), seed
        count += len(expected)
    assert count > 5
