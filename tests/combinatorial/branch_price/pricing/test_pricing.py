"""The events and the labellings, against every tour of small days with an operator's rules."""

import math
from contextlib import ExitStack
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from dialaride.combinatorial.branch_price.pricing import pricer
from dialaride.combinatorial.branch_price.pricing.courses import QUEUES, courses_of, loosest
from dialaride.combinatorial.branch_price.pricing.exploring import explore
from dialaride.combinatorial.branch_price.pricing.labelling import UNGUIDED, Labelling, Labellings
from dialaride.combinatorial.branch_price.pricing.overtime import Overtime
from dialaride.combinatorial.branch_price.pricing.pricer import Pricer, terms_of
from dialaride.combinatorial.branch_price.pricing.prices import Cut, Prices
from dialaride.combinatorial.plain.brute_force import feasible_tours
from dialaride.combinatorial.scheduling.kinds import kinds_of
from dialaride.combinatorial.searching.budget import Budget
from dialaride.combinatorial.searching.crew import Crew
from dialaride.instances import Objective

from rule_days import awkward_rules

AMPLE = Budget(math.inf, 10**9)
SEEDS = range(120)


@cache
def case(seed):
    """The kinds, their events, random prices with cuts, and by kind each tour and its net cost."""
    rng, m = np.random.default_rng(seed), 5 if seed % 4 == 0 else 4
    day, objective = awkward_rules(seed, m - 1), list(Objective)[seed % 3]
    kinds = kinds_of(day, objective, AMPLE)
    scale = 8 * max(np.median(day.distances[np.isfinite(day.distances)]), 1)
    triples = [np.isin(range(m), rng.permutation(m - 1)[:3] + 1) for _ in range(seed % 2 * 70 + 2)]
    charges = rng.uniform(0, scale / len(triples), len(triples))
    cuts = [Cut(riders, riders | (rng.random(m) < 0.5)) for riders in triples]
    riders = np.append(0, rng.uniform(-0.2, 1, m - 1)) * scale
    buses = rng.uniform(-0.3, 0.3, len(kinds)) * scale
    prices = Prices(riders, buses, 0.0, dict(zip(cuts, charges, strict=True)))
    groups = [group for size in range(1, m) for group in combinations(range(1, m), size)]
    found = []
    for kind in kinds:
        tours, costs = [], []
        for group in groups:
            paid = cache(lambda pickups: paid_for(pickups, prices))
            for cost, tour in feasible_tours(day, objective, bus=kind.buses[0], riders=group):
                tours.append(tour + [0] * (2 * m - len(tour)))
                costs.append(cost - paid(tuple(stop for stop in tour if 0 < stop < m)))
        found.append((np.array(tours, np.int16).reshape(-1, 2 * m), np.array(costs)))
    return kinds, explore(loosest(kinds), AMPLE), prices, found


def paid_for(pickups, prices):
    paid = prices.riders[list(pickups)].sum()
    for cut, charge in prices.cuts.items():
        marks = "".join("x" if cut.riders[r] else "" if cut.memory[r] else " " for r in pickups)
        paid -= charge * ("xx" in marks)
    return paid


def test_every_tour_is_a_path_through_the_events():
    for seed in SEEDS:
        _, events, _, found = case(seed)
        assert all(events.has(tours).all() for tours, _ in found), seed


@pytest.mark.parametrize("direction", ["forward", "backward"])
def test_a_labelling_finds_the_least_net_cost(direction):
    for seed in SEEDS:
        kinds, events, prices, found = case(seed)
        net, labelling = getattr(events, f"{direction}s"), Labelling()
        for courses, (_, costs) in zip(
            courses_of([loosest(kinds), *kinds])[1:], found, strict=True
        ):
            labelling.run(getattr(courses, direction), net, terms_of(prices, 1e99), UNGUIDED, AMPLE)
            assert labelling.least() == pytest.approx(costs.min(initial=1e99)), seed


@pytest.fixture(params=["as usual", "with any charges", "by shifts"])
def _each_way(request, monkeypatch):
    """Any charges for overtime must do that never fall, however large and uneven."""
    rng, forget = np.random.default_rng(0), Pricer.forget

    def learn(self, *_):
        self.charges, self.is_blank = rng.exponential(10 ** rng.uniform(-2, 3), QUEUES).cumsum(), 0
        return -math.inf

    def split(self):
        forget(self)
        self._has_shifts = self._overtime.binds = True

    if request.param == "with any charges":
        monkeypatch.setattr(Overtime, "learn", learn)
        monkeypatch.setattr(Overtime, "forget", learn)
    elif request.param == "by shifts":
        monkeypatch.setattr(Pricer, "forget", split)
        monkeypatch.setattr(pricer, "_FEW_MOVES", 0)


@pytest.mark.usefixtures("_each_way")
def test_a_guide_hides_no_cheapest_tour():
    for seed in SEEDS:
        kinds, events, prices, found = case(seed)
        least = [costs.min(initial=x) for (_, costs), x in zip(found, prices.buses, strict=True)]
        assert Pricer(kinds, Crew()).exact(events, prices, AMPLE).least == pytest.approx(least), (
            seed
        )


def test_labellings_that_are_over_give_up_their_memory():
    kinds, events, prices, _ = case(1)
    job = courses_of(kinds)[0].forward, events.forwards, terms_of(prices, 0), UNGUIDED
    labellings = Labellings()
    with ExitStack() as stack:
        sizes = [stack.enter_context(labellings.run(*job, AMPLE)).nbytes for _ in range(9)]
    with labellings.run(*job, Budget(math.inf, 5 * sizes[0])) as last:
        assert labellings.work == 10 * last.work > 0


def test_the_shifts_share_out_the_first_moves():
    counts = set()
    for seed in SEEDS:
        events = case(seed)[1]
        moves = [move for net in events.shifts for move in range(*net.starts[:2])]
        assert moves == np.flatnonzero(events.tails == 0).tolist(), seed
        counts.add(len(events.shifts))
    assert counts >= {1, 2}


def test_rough_pricing_gives_only_tours_that_can_be_driven():
    count = 0
    for seed in SEEDS:
        kinds, events, prices, found = case(seed)
        given = Pricer(kinds, Crew()).rough(events, prices, 0.1, AMPLE).tours
        for tours, (feasible, _) in zip(given, found, strict=True):
            assert set(map(bytes, tours)) <= set(map(bytes, feasible)), seed
            count += len(tours)
    assert count > 200


@pytest.mark.usefixtures("_each_way")
def test_closing_moves_keeps_the_tours_within_the_limits_and_few_others():
    lost = dearer = 0
    for seed in SEEDS:
        kinds, events, prices, found = case(seed)
        limits = np.array([np.quantile(costs, 0.1) if len(costs) else 0.0 for _, costs in found])
        limits += 1e-9 * np.abs(prices.riders).sum()
        left = events.only(Pricer(kinds, Crew()).within(events, prices, limits, AMPLE))
        for (tours, costs), limit in zip(found, limits, strict=True):
            assert left.has(tours)[costs <= limit].all(), seed
            lost, dearer = lost + sum(~left.has(tours)), dearer + sum(costs > limit)
    assert lost > dearer / 2
