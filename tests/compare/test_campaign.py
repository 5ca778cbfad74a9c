import gc
import json
import weakref
from dataclasses import dataclass, replace

import numpy as np
import pytest
from campaign_support import held_workers, install_methods, is_gone, method, wait_for

from dialaride.compare import campaign_shrink, pool
from dialaride.compare.campaign import bench
from dialaride.compare.registry import Method
from dialaride.compare.store import (
    load_classifications,
    load_hosts,
    load_published,
    load_runs,
    stored_conflicts,
)
from dialaride.instances import InputError, Instance, Objective, check_tour
from dialaride.instances.files import load, save
from dialaride.instances.generators import scattered, villages
from support import awkward, case, optimum

EXACT = "psaraftis-recursive"
WHOLE = Instance(np.round(scattered(4, 1).distances), name="whole")


@pytest.fixture(scope="module", autouse=True)
def trial(tmp_path_factory):
    folder = tmp_path_factory.mktemp("methods")
    install_methods(folder)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        yield folder
    pool.stop_idle_workers()


@pytest.fixture
def store(tmp_path):
    return tmp_path / "runs.sqlite"


def table(store, *rows, header="file,cost,kind"):
    path = store.with_name("published.csv")
    path.write_text("\n".join([header, *rows]))
    return path


def test_every_combination_is_stored_with_its_checked_tour(store):
    instances = {f"awkward-{seed}": awkward(seed, 3) for seed in range(6)}
    summary = bench(
        instances.values(),
        methods=f"brute-force,{EXACT}",
        objectives=["driver", "person-wait"],
        repeats=2,
        seed=5,
        jobs=2,
        store=store,
    )
    runs = load_runs(store)
    assert summary.agree
    assert summary.runs == summary.performed == len(runs) == 48
    assert not runs.duplicated(["instance", "method", "objective", "repeat"]).any()
    assert (runs.seed == 5 + runs.repeat).all()
    for run in runs.itertuples():
        instance, objective = instances[run.instance], Objective(run.objective)
        if run.tour is None:
            assert (run.status, optimum(instance, objective)) == ("infeasible", np.inf)
        else:
            assert check_tour(instance, run.tour, objective).cost == run.cost
            assert run.cost == pytest.approx(optimum(instance, objective))


def test_a_run_records_its_circumstances(store):
    bench(WHOLE, methods=EXACT, store=store, time_limit=7, memory_limit="1GB", threads=2)
    [run], [host] = load_runs(store).itertuples(), load_hosts(store).itertuples()
    assert (run.time_limit, run.memory_limit, run.threads, run.riders) == (7, 10**9, 2, 4)
    assert run.seconds == pytest.approx(run.build_seconds + run.solve_seconds)
    assert f"numpy {np.__version__}" in run.versions
    assert run.host == host.host
    assert run.integral


def test_the_same_campaign_again_does_only_what_is_missing(store):
    bench(WHOLE, methods=EXACT, store=store)
    before = store.read_bytes()
    assert bench(WHOLE, methods=EXACT, store=store).performed == 0
    assert store.read_bytes() == before
    summary = bench(WHOLE, methods=[EXACT, "brute-force"], repeats=2, store=store)
    assert (summary.runs, summary.performed) == (4, 3)


@pytest.mark.parametrize("change", [{"threads": 2}, {"seed": 1}, {"seats": 2}])
def test_other_settings_make_another_run(store, change):
    bench(WHOLE, methods=EXACT, store=store)
    bench(WHOLE, methods=EXACT, store=store, **change)
    assert len(load_runs(store)) == 2


def test_content_identifies_an_instance_and_names_do_not(store, tmp_path):
    save(replace(WHOLE, name="copy", seats=9), tmp_path / "copy.json")
    namesake = replace(scattered(2, 0), name="whole")
    summary = bench([WHOLE, tmp_path / "copy.json", namesake], methods=EXACT, store=store)
    runs = load_runs(store)
    assert summary.instances == runs.instance_key.nunique() == len(runs) == 2
    assert set(runs.instance) == {"whole"}


def test_a_higher_limit_repeats_only_what_that_limit_ended(store):
    methods = [EXACT, *map(method, ["modest", "needs_time", "needs_memory"])]

    def performed(seconds, memory):
        limits = {"time_limit": seconds, "memory_limit": memory}
        return bench(WHOLE, methods=methods, store=store, **limits).performed

    assert [performed(3, "500MB"), performed(2, "400MB"), performed(3, "500MB")] == [4, 0, 0]
    assert performed(9, "500MB") == 1
    assert performed(9, "2GB") == 1
    assert performed(99, "8GB") == 0
    assert sorted(load_runs(store).status) == ["feasible", "optimal", "optimal", "optimal"]
    history = load_runs(store, superseded=True)
    assert sorted(history[history.superseded].limited_by) == ["memory", "time"]


def test_a_real_time_out_is_retried_under_a_higher_limit(store):
    for seconds in (0.02, 0.04):
        summary = bench(scattered(6, 0), methods="brute-force", store=store, time_limit=seconds)
        assert summary.performed == 1
    assert list(load_runs(store).limited_by) == ["time"]


def test_errors_stand_until_they_are_retried(store, trial):
    settings = {"methods": [EXACT, method("crashes")], "store": store}
    assert "not mended" in bench(WHOLE, **settings).errors[0]
    (trial / "mended").touch()
    again = bench(WHOLE, **settings, time_limit=999)
    assert (again.performed, again.agree) == (0, False)
    retried = bench(WHOLE, **settings, retry_errors=True)
    assert (retried.performed, retried.agree, len(load_runs(store))) == (1, True, 2)


@dataclass(frozen=True)
class Named:
    name: str

    def to_dict(self):
        return vars(self)


def test_the_policy_is_part_of_autos_key_only(store, monkeypatch):
    from dialaride.compare import campaign_job

    given, run = [], campaign_job.run_method

    def spy(instance, chosen, objective, limits, options):
        given.append((chosen.name, options))
        return run(instance, chosen, objective, limits)

    monkeypatch.setattr(campaign_job, "run_method", spy)
    methods = [EXACT, Method("auto", "dialaride.combinatorial.brute_force")]
    for name in "aba":
        bench(WHOLE, methods=methods, store=store, policy=Named(name))
    assert given == [(EXACT, {}), *(("auto", {"policy": Named(name)}) for name in "ab")]


def test_without_methods_those_that_suit_run(store, monkeypatch):
    from dialaride.compare import campaign_plan

    known = [replace(method("slow"), suits_riders=2), replace(method("modest"), suits_riders=9)]
    monkeypatch.setattr(campaign_plan, "all_methods", lambda: known)
    bench([scattered(2, 0), scattered(3, 0)], store=store)
    runs = load_runs(store)
    pairs = sorted(zip(runs.riders, runs.method, strict=True))
    assert pairs == [(2, "modest"), (2, "slow"), (3, "modest")]


def test_instances_are_not_held_in_memory(store):
    alive, most = weakref.WeakSet(), []

    def instances():
        for seed in range(8):
            gc.collect(0)
            most.append(len(alive))
            alive.add(instance := scattered(1, seed))
            yield instance

    assert bench(instances(), methods=EXACT, store=store).runs == 8
    assert max(most) <= 2


def test_progress_counts_the_missing_runs_and_estimates_the_rest(store):
    bench(WHOLE, methods=[method("slow")], store=store)
    seen = []
    bench(WHOLE, methods=[method("slow")], store=store, repeats=9, progress=seen.append)
    running = [state for state in seen if state.total is not None]
    assert {state.total for state in running} == {8}
    assert (running[0].seconds_left, running[-1].done, running[-1].seconds_left) == (None, 8, 0)
    assert all(state.seconds_left > 0 for state in running if 0 < state.done < 8)


def test_an_interrupt_keeps_what_was_done_and_ends_the_worker(store, trial):
    def interrupt(state):
        if state.done and held_workers(trial):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        bench(WHOLE, methods=[EXACT, method("held")], store=store, progress=interrupt)
    wait_for(lambda: all(map(is_gone, held_workers(trial))), seconds=20)
    assert list(load_runs(store).method) == [EXACT]


def test_lines_are_classified_once_for_each_objective_and_variant(store):
    instances = [case("villages-certified.json"), WHOLE]
    variants = ["default", "one-village"]
    bench(instances, methods=EXACT, store=store, repeats=2, classify=variants)
    found, runs = load_classifications(store), load_runs(store)
    assert sorted(found.variant) == variants
    assert found.certified.all()
    assert not found.refuted.any()
    assert found.cost[0] == pytest.approx(runs[runs.instance == found.instance[0]].cost.min())
    assert sum(psi for psi, _ in found.villages[0]) == pytest.approx(found.cost[0])


def test_classifying_can_be_turned_off(store):
    bench(villages(2, 4000, 0), methods=EXACT, store=store, classify=False)
    assert load_classifications(store).empty


def test_a_conflict_across_campaigns_is_shrunk_to_an_instance_that_shows_it(store):
    instance, liar = villages(7, 4000, 3), method("liar")
    assert bench(instance, methods=[liar], store=store, classify=False, repeats=2).agree
    summary = bench(instance, methods=[EXACT, liar], store=store, classify=False)
    [conflict] = summary.conflicts
    assert (conflict.kind, conflict.method, conflict.witness) == ("optimal", "liar", EXACT)
    assert summary.statuses["liar"] == {"refuted": 1}
    runs = load_runs(store)
    assert (runs.refuted == (runs.method == "liar")).all()

    small = load(conflict.reproducer)
    assert (small.riders, small.clusters.count) == (2, 8)
    assert bench(small, methods=[EXACT, liar], store=store.with_stem("b"), classify=False).conflicts


def test_conflicts_on_other_instances_do_not_fail_a_campaign(store):
    assert bench(WHOLE, methods=[EXACT, method("denier")], store=store).conflicts
    assert bench(scattered(2, 0), methods=EXACT, store=store).agree
    assert [conflict.kind for conflict in stored_conflicts(store)] == ["infeasible"]


def test_conflicts_left_for_lack_of_time_are_shrunk_by_the_next_campaign(store, monkeypatch):
    settings = {"methods": [EXACT, method("denier")], "store": store}
    with monkeypatch.context() as patch:
        patch.setattr(campaign_shrink, "_budget", lambda limits: 0)
        assert bench(WHOLE, **settings).conflicts[0].reproducer is None
    assert load(bench(WHOLE, **settings).conflicts[0].reproducer).riders == 0


def test_a_dearer_feasible_tour_is_no_conflict(store):
    assert bench(WHOLE, methods=[EXACT, method("modest")], store=store).agree
    assert load_runs(store).cost.nunique() == 2


@pytest.mark.parametrize(
    ("excess", "kind", "accused", "improved"),
    [
        (0, "optimal", [], 0),
        (0, "best-known", [], 0),
        (1, "optimal", ["published"], 0),
        (1, "best-known", [], 1),
        (-1, "optimal", [EXACT], 0),
        (-1, "best-known", [EXACT], 0),
    ],
)
def test_results_are_judged_against_published_costs(
    store, monkeypatch, excess, kind, accused, improved
):
    monkeypatch.setattr(campaign_shrink, "_REFERENCES", ["brute-force"])
    published = table(store, f"sets/whole.tsp,{optimum(WHOLE, Objective.DRIVER) + excess},{kind}")
    summary = bench(WHOLE, methods=EXACT, objectives="driver", store=store, published=published)
    assert [conflict.method for conflict in summary.conflicts] == accused
    assert (summary.published, len(summary.improvements)) == (1, improved)
    assert load_runs(store).refuted[0] == (EXACT in accused)


@pytest.mark.parametrize(
    "settings", [{"objectives": "person"}, {"objectives": "driver", "seats": 2}]
)
def test_a_published_cost_holds_only_for_its_objective_and_seats(store, settings):
    published = table(store, "whole.tsp,1,optimal")
    with pytest.warns(UserWarning, match="no published cost applies"):
        assert bench(WHOLE, methods=EXACT, store=store, published=published, **settings).agree


def test_a_published_cost_is_not_applied_to_a_namesake(store, tmp_path):
    save(WHOLE, tmp_path / "whole.json")
    published = table(store, "whole.json,1,optimal,person", header="file,cost,kind,objective")
    namesake = replace(scattered(4, 2), name="whole")
    bench([namesake, WHOLE], methods=[method("modest")], store=store, published=published)
    runs = load_runs(store)
    assert list(load_published(store).instance_key) == list(runs[runs.integral].instance_key)


def test_a_fractional_cost_may_be_rounded_and_a_slip_corrected(store):
    instance = scattered(3, 0)
    cost = optimum(instance, Objective.DRIVER)
    for printed, agree in [
        (f"{cost + 0.2:.1f}", False),
        (f"{cost:.1f}", True),
        (round(cost), True),
    ]:
        published = table(store, f"{instance.name},{printed},optimal")
        settings = {"objectives": "driver", "store": store, "published": published}
        assert bench(instance, methods=EXACT, **settings).agree == agree


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["whole,abc,optimal"], "line 2: cost must be a number"),
        (["whole,nan,optimal"], "line 2: cost must be a number"),
        (["", "whole,3,maybe"], "line 3: kind must be optimal or best-known"),
        (["whole,3,214,optimal"], "line 2: it has 4 cells"),
        (["whole,3,optimal", "whole,4,optimal"], "lines 2 and 3 both give"),
        ([], "it lists no cost"),
    ],
)
def test_a_bad_table_of_costs_is_refused_with_its_place(store, rows, message):
    with pytest.raises(InputError, match=rf"published\.csv: {message}"):
        bench(WHOLE, methods=EXACT, store=store, published=table(store, *rows))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"methods": "psaraftes"}, "did you mean"),
        ({"objectives": "cheap"}, "unknown objective"),
        ({"objectives": []}, "at least one objective"),
        ({"repeats": 0}, "repeats must be"),
        ({"repeats": 10**9}, "past the limit"),
        ({"repeats": 2, "seed": 2**31 - 1}, "seed must be below"),
        ({"jobs": 0}, "jobs must be"),
        ({"seats": 0}, "seats"),
        ({"classify": "lax"}, "unknown variant"),
        ({"policy": Named("a")}, "add auto"),
    ],
)
def test_bad_settings_are_refused_before_a_store_is_made(store, settings, message):
    with pytest.raises(InputError, match=message):
        bench(WHOLE, **{"methods": EXACT, **settings}, store=store)
    assert not store.exists()


def test_the_summary_is_json(store):
    summary = bench(WHOLE, methods=[EXACT, method("denier")], store=store)
    printed = json.loads(json.dumps(summary.to_dict()))
    assert (printed["agree"], printed["conflicts"][0]["method"]) == (False, "denier")
