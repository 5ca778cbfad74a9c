"""Every bound against the exact cost to go of every node, and every pruning rule."""

import math
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest

from dialaride.combinatorial import brute_force
from dialaride.combinatorial.budget import Budget
from dialaride.combinatorial.incumbent import Incumbent
from dialaride.combinatorial.lagrange.potentials import from_multipliers, potentials_of
from dialaride.combinatorial.lagrange.relaxation import Relaxation, possible
from dialaride.combinatorial.lines.assumptions import line_or_obstacle
from dialaride.combinatorial.lines.blocks import bound_block, total_bound, village_blocks
from dialaride.combinatorial.lines.induced import induced_costs
from dialaride.combinatorial.lines.line import contract
from dialaride.combinatorial.lines.village_bound import village_estimate
from dialaride.combinatorial.lines.widening import widened
from dialaride.combinatorial.local_search import first_tour, penalised
from dialaride.combinatorial.meeting import best_tour
from dialaride.combinatorial.problem import mirrored, problem_of, tour_cost
from dialaride.combinatorial.search import meet
from dialaride.combinatorial.simple_bound import simple_bound
from dialaride.combinatorial.sweep import sweep
from dialaride.instances import Objective, check_tour
from dialaride.instances.generation.kinds import scattered, villages

from support import awkward, awkward_line, optimum

AMPLE = Budget(math.inf, 10**9)

pytestmark = pytest.mark.parametrize("objective", Objective)


def assert_below_the_cost_to_go(problem, estimate):
    """Returns the share of nodes at which the estimate is exact."""
    m = len(problem.weights)

    @cache
    def to_go(stages, at):
        if stages.count(1) > problem.room:
            return math.inf
        load = sum(problem.weights[r, stage] for r, stage in enumerate(stages))
        moves = [(r + stages[r] * m, advanced(stages, r)) for r in range(1, m) if stages[r] < 2]
        if not moves:
            return problem.driver[at, m] + load * problem.ridden[at, m]
        return min(
            problem.driver[at, v] + load * problem.ridden[at, v] + to_go(s, v) for v, s in moves
        )

    def advanced(stages, r):
        return (*stages[:r], stages[r] + 1, *stages[r + 1 :])

    states = [(0, *stages) for stages in product(range(3), repeat=m - 1)]
    stages = np.array(states, np.int8)
    seated = (stages == 1).sum(axis=1, keepdims=True) <= problem.room
    costs = np.where(seated & (stages < 2) & (np.arange(m) > 0), 0.0, np.inf)
    totals = costs.copy()
    estimate.add(stages, costs, math.inf, totals)
    nodes = np.argwhere(costs == 0)
    true = np.array([to_go(advanced(states[s], r), r + states[s][r] * m) for s, r in nodes])
    assert (totals[costs == 0] <= true + estimate.noise).all()
    return np.isclose(totals[costs == 0], true).mean()


def line_of(instance, objective):
    return line_or_obstacle(instance, problem_of(instance, objective), objective)


def solved_potentials(problem, iterations=300):
    relaxation = Relaxation(problem)
    relaxation.advance(iterations, AMPLE)
    return potentials_of(problem, relaxation)


def test_village_tables_never_exceed_the_cost_to_go(objective):
    exact = []
    for seed in range(120):
        instance = awkward_line(seed, 4) if seed % 3 else villages(4, 500 * (seed % 7), seed)
        line = line_of(instance, objective)
        exact.append(assert_below_the_cost_to_go(line.problem, village_estimate(line)))
    assert np.mean(exact) > 0.1


def test_village_tables_hold_in_a_contracted_block(objective):
    for seed in range(80):
        line = line_of(awkward_line(seed, 4), objective)
        ends = np.random.default_rng(seed).integers(0, len(line.through), 2)
        block = contract(line, int(ends.min()), int(ends.max()))
        if len(block.problem.weights) > 1:
            assert_below_the_cost_to_go(block.problem, village_estimate(block))


def test_potentials_of_any_multipliers_never_exceed_the_cost_to_go(objective):
    for seed in range(60):
        problem, rng = problem_of(awkward(seed, 4), objective), np.random.default_rng(seed)
        rider = np.arange(10) % 5
        order = (
            np.triu(rng.normal(size=(10, 10))) * (rider[:, None] != rider) * np.outer(rider, rider)
        )
        noise = rng.normal(size=(4, 3, 10)), order + order.T, rng.normal(size=(10, 10))
        for found in (
            from_multipliers(problem, possible(problem), *noise),
            solved_potentials(problem),
        ):
            if found is None:
                assert optimum(awkward(seed, 4), objective) == math.inf
            else:
                assert found.root <= optimum(awkward(seed, 4), objective) + found.forward.noise
                assert_below_the_cost_to_go(problem, found.forward)
                assert_below_the_cost_to_go(mirrored(problem), found.backward)


@pytest.mark.parametrize("seats", [None, 3])
def test_the_relaxation_comes_close_to_the_optimum(objective, seats):
    instances = [scattered(6, seed).with_seats(seats) for seed in range(8)]
    roots = [solved_potentials(problem_of(i, objective), 3000).root for i in instances]
    assert sum(roots) > 0.97 * sum(optimum(instance, objective) for instance in instances)


def test_a_meeting_finds_the_optimum_or_bounds_it_at_any_reach(objective):
    proofs = 0
    for seed in range(60):
        instance = awkward(seed, 6) if seed % 2 else scattered(6, seed)
        problem, best_cost = problem_of(instance, objective), optimum(instance, objective)
        potentials = solved_potentials(problem, 20)
        if math.isinf(best_cost):
            continue
        for share in (0.0, 0.3, 0.45, 0.51):
            best = Incumbent(problem)
            meet(best, potentials, share * (best_cost - potentials.root) + 1e-6, AMPLE)
            assert best.bound <= best_cost * (1 + 1e-12)
        assert best.cost == pytest.approx(best_cost)
        proofs += best.proved
    assert proofs > 40


def test_a_beam_holds_the_optimum_or_reports_a_dropped_total_below_it(objective):
    missed = 0
    for seed in range(60):
        instance = awkward(seed, 6)
        problem = problem_of(instance, objective)
        if (potentials := solved_potentials(problem, 5)) is None:
            continue
        swept = sweep(problem, potentials.forward, 1e12, AMPLE, width=2)
        tour = best_tour(problem, swept)
        cost = math.inf if tour is None else check_tour(instance, tour, objective).cost
        assert min(cost, swept.dropped) <= optimum(instance, objective) + 1e-6
        missed += cost > optimum(instance, objective) + 1e-6
    assert missed > 10


def test_the_simple_bound_never_exceeds_the_optimum(objective):
    for seed in range(150):
        instance = awkward(seed, 1 + seed % 5)
        assert simple_bound(problem_of(instance, objective), math.inf) <= optimum(
            instance, objective
        )
    instance = scattered(6, 0)
    assert (
        simple_bound(problem_of(instance, objective), math.inf) > optimum(instance, objective) / 3
    )


def test_induced_costs_add_up_to_the_cost_of_any_tour(objective):
    for seed in range(100):
        instance = awkward_line(seed, 5) if seed % 2 else villages(5, 3000, seed)
        line = line_of(replace(instance, seats=None), objective)
        tour = first_tour(penalised(problem_of(scattered(5, seed), objective)), seed)
        check = check_tour(replace(instance, seats=None), tour, objective)
        if check.feasible:
            assert induced_costs(line, tour).sum() == pytest.approx(check.cost)


def test_no_tour_induces_less_in_a_block_than_its_phi(objective):
    for seed in range(100):
        instance = awkward_line(seed, 3) if seed % 3 else villages(3, 300, seed, count=4)
        line = line_of(instance, objective)
        tours = [np.array(t) for c, t in brute_force.all_tours(instance, objective) if c < math.inf]
        shares = np.array([induced_costs(line, tour) for tour in tours])
        count = len(line.through) if tours else 0
        for first, last in ((a, b) for b in range(count) for a in range(b + 1)):
            order = [v for v in tours[0][1:-1] if first <= line.of[v] <= last]
            block = bound_block(line, first, last, np.array(order, np.int64), AMPLE, 39)
            assert block.phi <= shares[:, first : last + 1].sum(axis=1).min() + 1e-6


def test_widening_raises_the_bound_to_the_optimum_on_a_true_line(objective):
    for seed in range(60):
        instance = villages(7, 1000 * (seed % 4), seed) if seed % 2 else awkward_line(seed, 6)
        line = line_of(instance, objective)
        tour = first_tour(penalised(line.problem), seed)
        alone = village_blocks(line, tour, AMPLE)
        low, high = total_bound(line, alone), total_bound(line, widened(line, alone, AMPLE, 39))
        assert low <= high * (1 + 1e-7) + 1e-9
        assert high <= optimum(instance, objective) + 1e-9
        if seed % 2:
            assert high == pytest.approx(optimum(instance, objective), rel=1e-7)


def test_a_mirrored_tour_costs_the_same(objective):
    problem = problem_of(replace(awkward(1, 5), seats=None), objective)
    tour = first_tour(penalised(problem), 0)
    assert tour_cost(mirrored(problem), (tour[::-1] + 6) % 12) == pytest.approx(
        tour_cost(problem, tour)
    )
