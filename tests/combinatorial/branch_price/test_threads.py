"""How the tree and the neighbourhood search share the threads."""

import math
import time
from dataclasses import replace
from threading import Barrier, Event, Lock, get_ident

import pytest

from dialaride import generate
from dialaride.combinatorial import branch_and_price
from dialaride.combinatorial.branch_price import exact, splitting, tree, turns
from dialaride.combinatorial.branch_price.goals import SharedPlan
from dialaride.combinatorial.branch_price.pricing import pricer
from dialaride.combinatorial.neighbourhood.search import Search
from dialaride.combinatorial.searching.budget import Budget
from dialaride.instances import Limits, Objective, Status, Task, Vehicle

PATIENCE = 60  # Seconds, which pass only if a test fails.


@pytest.fixture(scope="module")
def day():
    turns.warm_up()
    return generate(30, kind="scattered", window="30min", max_ride="2x", vehicles=8, seed=7)[0]


@pytest.fixture(autouse=True)
def _many_nodes_at_once(monkeypatch):
    monkeypatch.setattr(turns, "_HEAD_START", 0)
    monkeypatch.setattr(splitting, "broken_cuts", lambda *_: [])


def solved(day, threads):
    return turns.solve(Task(day, Objective.DRIVER, Limits(2 * PATIENCE, threads=threads)))


def test_from_one_plan_any_number_of_threads_searches_the_same_nodes(monkeypatch, day):
    optimum, children, bounds = solved(day, 1).tours, splitting.Splitter.children, []

    def noted(self, node, *rest):
        found = children(self, node, *rest)
        bounds[-1].append((node.bound, len(node.events), len(found)))
        return found

    monkeypatch.setattr(splitting.Splitter, "children", noted)
    monkeypatch.setattr(tree, "_NODES_A_DIVE", math.inf)
    for threads in 1, 2, 3:
        bounds.append([])
        best = SharedPlan.of(day, Objective.DRIVER)
        best.offer(optimum)
        exact.Exact(day, Objective.DRIVER, best).run(Budget(math.inf, 10**9, threads))
        assert best.proved
    assert len(bounds[0]) >= 7
    assert sorted(bounds[0]) == sorted(bounds[1]) == sorted(bounds[2])


@pytest.mark.parametrize("threads", [2, 3])
def test_the_two_searches_run_side_by_side_on_no_more_threads_than_given(monkeypatch, day, threads):
    running, seen, lock = {"children": 0, "improve": 0}, set(), Lock()

    def count(owner, name, used):
        function = getattr(owner, name)

        def counted(*arguments):
            with lock:
                running[name] += used(*arguments)
                seen.add(tuple(running.values()))
            try:
                time.sleep(0.03)
                return function(*arguments)
            finally:
                with lock:
                    running[name] -= used(*arguments)

        monkeypatch.setattr(owner, name, counted)

    count(splitting.Splitter, "children", lambda *_: 1)
    count(Search, "improve", lambda _, rounds, budget, on_better: budget.threads)
    monkeypatch.setattr(turns, "_FIRST_TURN", 0.01)
    assert solved(day, threads).status is Status.OPTIMAL
    assert max(map(sum, seen)) == threads
    assert any(map(all, seen))


@pytest.mark.parametrize("method", [turns, branch_and_price])
def test_a_spare_thread_takes_over_labellings(monkeypatch, method):
    day = generate(12, kind="scattered", window="30min", max_ride="2x", vehicles=4, seed=1)[0]
    day = replace(day, vehicles=[Vehicle(seats=3 + bus % 2) for bus in range(4)])
    expected, seek, both = solved(day, 1).value, pricer.Pricer._seek, Barrier(2, timeout=PATIENCE)
    met = []

    def together(*arguments):
        if len(met) < 2:
            met.append(get_ident())
            both.wait()
        return seek(*arguments)

    monkeypatch.setattr(pricer, "_FEW_MOVES", 0)
    monkeypatch.setattr(pricer.Pricer, "_seek", together)
    claim = method.solve(Task(day, Objective.DRIVER, Limits(2 * PATIENCE, threads=2)))
    assert (claim.status, claim.value, len(set(met))) == (Status.OPTIMAL, expected, 2)


def test_a_turn_that_has_been_stopped_stays_so():
    reasons = iter([False, True, False, False])
    turn = turns._Borrowed(math.inf, 1, must_stop=lambda: next(reasons))
    assert [turn.remaining(), turn.remaining(), turn.less(0).remaining()] == [math.inf, 0, 0]


def test_a_turn_on_a_spare_thread_holds_up_neither_the_tree_nor_the_answer(monkeypatch, day):
    has_begun, children, improve = Event(), splitting.Splitter.children, Search.improve
    expected, left = solved(day, 1).value, []

    def endless(self, rounds, budget, on_better):
        if rounds < 10**9:
            return improve(self, rounds, budget, on_better)
        has_begun.set()
        while budget.remaining():
            time.sleep(0.001)
        return left.append(budget.deadline - time.monotonic())

    monkeypatch.setattr(Search, "improve", endless)
    monkeypatch.setattr(
        splitting.Splitter, "children", lambda *x: has_begun.wait(PATIENCE) and children(*x)
    )
    monkeypatch.setattr(turns, "_FIRST_TURN", PATIENCE)
    claim = solved(day, 2)
    assert (claim.status, claim.value) == (Status.OPTIMAL, expected)
    assert min(left) > 0
