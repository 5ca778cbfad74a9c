"""Branch and price. A good first plan would hide a bound that is too high, so most run without."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from numba.core.event import install_recorder

from dialaride import generate, load
from dialaride.combinatorial import bounded_dp, branch_and_price
from dialaride.combinatorial.branch_price import (
    branching,
    column_generation,
    exact,
    master,
    splitting,
    tree,
)
from dialaride.combinatorial.branch_price import turns as fleet
from dialaride.combinatorial.branch_price.goals import Goal
from dialaride.combinatorial.branch_price.pricing.courses import loosest
from dialaride.combinatorial.branch_price.pricing.exploring import explore
from dialaride.combinatorial.scheduling.best_plan import BestPlan
from dialaride.combinatorial.scheduling.kinds import kinds_of
from dialaride.combinatorial.searching.budget import Budget, Spent
from dialaride.combinatorial.searching.crew import Crew
from dialaride.compare.running.judge import judge
from dialaride.instances import Instance, Limits, Objective, Status, Task
from dialaride.instances.generation.kinds import scattered

from fleet_days import awkward_fleet
from rule_days import awkward_rules, rule_cases, wrong_plan
from support import DATA, needs_data
from timed_days import awkward_day, timed_optimum, wrong_claim

AMPLE = Budget(math.inf, 10**9)
# Days of four riders whose first linear program proves nothing.
FRACTIONAL = (157, 185, 218, 251, 311, 402, 411, 513, 575, 609, 791, 826, 865, 891, 897)


@pytest.fixture(autouse=True, scope="module")
def _compiled():
    fleet.warm_up()


def solved(day, objective=Objective.DRIVER, **limits):
    return judge(day, objective, "", bounded_dp.solve(Task(day, objective, Limits(**limits))))


def assert_proves(day, objective, **limits):
    result = judge(
        day, objective, "", branch_and_price.solve(Task(day, objective, Limits(**limits)))
    )
    assert wrong_plan(result, day, objective) is None, day.name
    assert result.status.is_proof, day.name
    return result


def test_it_agrees_with_brute_force():
    statuses = Counter()
    for seed in range(45):
        day, objective = awkward_fleet(seed, 1 + seed % 4), list(Objective)[seed % 3]
        result = solved(day, objective)
        assert wrong_claim(result, day, timed_optimum(day, objective)) is None, seed
        statuses[result.status] += 1
    assert set(statuses) == {Status.OPTIMAL, Status.INFEASIBLE}


def test_a_lone_bus_can_go_the_fleets_way():
    days = [awkward_day(seed, 1 + seed % 4) for seed in range(60)]
    days += [Instance([[0, 5], [5, 0]], max_duration=limit) for limit in (4, 5)]
    statuses = Counter()
    for number, day in enumerate(days):
        objective = list(Objective)[number % 3]
        result = judge(day, objective, "", fleet.solve(Task(day, objective)))
        assert wrong_claim(result, day, timed_optimum(day, objective)) is None, number
        statuses[result.status] += 1
    assert set(statuses) == {Status.OPTIMAL, Status.INFEASIBLE}


def test_the_tree_alone_agrees_with_brute_force_under_the_rules():
    days = [(awkward_rules(seed, 1 + seed % 4), list(Objective)[seed % 3]) for seed in range(80)]
    assert {assert_proves(*each).status for each in days} == {Status.OPTIMAL, Status.INFEASIBLE}


@pytest.mark.parametrize("method", [bounded_dp, branch_and_price])
def test_it_proves_the_values_of_the_rules_cases(method):
    for day, objective, left_out, cost in rule_cases():
        result = judge(day, objective, "", method.solve(Task(day, objective)))
        assert result.status.is_proof, day.name
        assert (math.inf if result.cost is None else result.cost) == pytest.approx(cost), day.name
        assert cost == math.inf or result.left_out == left_out, day.name


def recorded(monkeypatch, module, name):
    """What the function returns from now on."""
    outcomes, function = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *x: outcomes.append(function(*x)) or outcomes[-1])
    return outcomes


def test_cuts_lose_no_better_plan(monkeypatch):
    found = recorded(monkeypatch, splitting, "broken_cuts")
    for seed in FRACTIONAL:
        assert_proves(awkward_rules(seed, 4), list(Objective)[seed % 3])
    assert sum(map(bool, found)) > len(FRACTIONAL) / 2


@pytest.mark.parametrize("kind", ["_on_legs", "_on_groups", "_on_buses"])
def test_branches_lose_no_better_plan(monkeypatch, kind):
    monkeypatch.setattr(splitting, "broken_cuts", lambda *_: [])
    for other in {"_on_legs", "_on_buses"} - {kind}:
        monkeypatch.setattr(branching, other, lambda *_: [])
    found = recorded(monkeypatch, branching, kind)
    for seed in FRACTIONAL:
        assert_proves(awkward_rules(seed, 4), list(Objective)[seed % 3])
    assert any(found)


@pytest.mark.parametrize("threads", [1, 2])
def test_dives_ceilings_and_recombined_tours_lose_no_better_plan(monkeypatch, threads):
    monkeypatch.setattr(splitting, "broken_cuts", lambda *_: [])
    for name, value in ("_FEW_MOVES", 0), ("_DIVE_GAP", 0.01), ("_FIRST_CEILING", 0.02):
        monkeypatch.setattr(splitting, name, value)
    monkeypatch.setattr(column_generation, "_WORK_A_ROUND", 1)
    dives, halves = (recorded(monkeypatch, splitting.Splitter, f) for f in ("_dive", "_by_value"))
    for seed in FRACTIONAL:
        assert_proves(awkward_rules(seed, 4), list(Objective)[seed % 3], threads=threads)
    assert min(len(dives), sum(map(bool, halves))) > len(FRACTIONAL) / 2


def test_the_bound_is_reported_as_it_rises():
    day = generate(14, kind="scattered", window="30min", max_ride="2x", vehicles=4, seed=1)[0]
    reports = []
    claim = branch_and_price.solve(Task(day, Objective.DRIVER, report=reports.append))
    bounds = [report.bound for report in reports]
    assert bounds == sorted(bounds)
    assert 0 < bounds[-1] <= claim.value


@pytest.mark.parametrize(("scale", "huge"), [(1e-9, 1), (1e-9, 1e18), (1, 1e9), (1e9, 1)])
def test_the_size_of_the_distances_does_not_matter(scale, huge):
    for seed in range(3):
        distances = scattered(4, seed).distances * scale
        distances[np.random.default_rng(seed).random((10, 10)) < 0.2] *= huge
        day = Instance(distances, vehicles=2, seats=3)
        assert_proves(day, Objective.PERSON_WAIT)


def test_a_search_that_is_often_interrupted_and_forgets_tours_ends_alike(monkeypatch):
    day = generate(14, kind="scattered", window="30min", max_ride="2x", vehicles=4, seed=1)[0]
    expected, calls = solved(day), iter(range(1, 10**6))

    def check(self, memory=0):
        if next(calls) % 97 == 0:
            raise Spent("the time limit")

    monkeypatch.setattr(master, "_MOST_COLUMNS", 200)
    best, kinds = BestPlan.of(day, Objective.DRIVER), kinds_of(day, Objective.DRIVER, AMPLE)
    search = tree.Tree(Goal(kinds, (), best), explore(loosest(kinds), AMPLE), Crew())
    monkeypatch.setattr(Budget, "check", check)
    stops = 0
    while not best.proved:
        try:
            search.run(AMPLE)
        except Spent:
            stops += 1
        assert best.bound <= expected.cost
    assert stops
    assert (expected.status, best.cost) == (Status.OPTIMAL, expected.cost)


def test_a_tree_gives_up_once_the_best_plan_serves_more(monkeypatch):
    day = generate(8, kind="scattered", window="30min", max_ride="2x", vehicles=3, seed=1)[0]
    day, children = day.serving_most(), splitting.Splitter.children
    optimum, nodes = bounded_dp.solve(Task(day, Objective.DRIVER)), []
    best, kinds = BestPlan.of(day, Objective.DRIVER), kinds_of(day, Objective.DRIVER, AMPLE)

    def overtaken(self, node, *rest):
        nodes.append(node)
        best.offer(optimum.tours)
        return [node] if len(nodes) == 1 else children(self, node, *rest)

    monkeypatch.setattr(splitting.Splitter, "children", overtaken)
    tree.Tree(Goal(kinds, day.groups, best), explore(loosest(kinds), AMPLE), Crew()).run(AMPLE)
    assert (len(nodes), best.proved) == (1, False)


def test_only_infeasible_days_are_called_overbooked(monkeypatch):
    monkeypatch.setattr(exact, "_crowds", lambda *_: [np.array([1, 3, 4])])
    found = 0
    for seed in range(60):
        day = awkward_fleet(seed, 4)
        kinds = kinds_of(day, Objective.DRIVER, AMPLE)
        if exact.is_overbooked(kinds, np.arange(5) > 0, Crew(), AMPLE):
            assert timed_optimum(day, Objective.DRIVER) == math.inf, seed
            found += 1
    assert found >= 5


def test_a_crowd_proves_a_large_day_infeasible():
    m = 301
    windows = np.tile([0, math.inf], (2 * m, 1))
    windows[1:m] = 100 * np.arange(1, m)[:, None]
    windows[m + 1 :, 1] = windows[1:m, 1] + 5
    windows[[8, 9]], windows[[m + 8, m + 9]] = windows[7], windows[m + 7]
    day = Instance(np.ones((2 * m, 2 * m)), windows=windows, vehicles=2)
    assert solved(day).status is Status.INFEASIBLE


def test_no_riders_and_no_distances_cost_nothing():
    assert solved(Instance([[0, math.inf], [1, 0]], vehicles=2)).cost == 0
    result = solved(Instance(np.zeros((82, 82)), vehicles=3), seconds=1000)
    assert (result.status, result.cost) == (Status.OPTIMAL, 0)


@pytest.mark.parametrize(
    ("riders", "limits", "reason"),
    [(30, {}, "time limit"), (130, {"memory": 16 * 10**6}, "memory"), (251, {}, "250 riders")],
)
def test_a_limit_leaves_a_plan_a_bound_and_its_name(riders, limits, reason):
    result = solved(replace(scattered(riders, 0), vehicles=3), seconds=0.5, **limits)
    assert result.status is Status.FEASIBLE
    assert 0 < result.bound < result.cost
    assert reason in result.reason


def test_nothing_compiles_after_the_warm_up():
    with install_recorder("numba:compile") as recorder:
        for seed in FRACTIONAL[:3]:
            solved(awkward_rules(seed, 4), list(Objective)[seed % 3])
        solved(generate(20, window="5min", max_ride="1.1x", vehicles=2)[0])
    assert not recorder.buffer


@needs_data
@pytest.mark.parametrize(("name", "cost"), [("a2-16", 294.25), ("b3-24", 394.51)])
def test_it_proves_the_published_optimum(name, cost):
    result = solved(load(DATA / "time-windows" / f"{name}.txt"))
    assert (result.status, round(result.cost, 2)) == (Status.OPTIMAL, cost)
