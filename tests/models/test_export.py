from dataclasses import replace

import numpy as np
import pytest

from dialaride.instances import InputError, Instance, Objective
from dialaride.instances.generation import kinds
from dialaride.models.export import export_model

from model_checks import solved
from support import awkward, optimum
from timed_days import awkward_day, timed_cases, timed_optimum


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize(("method", "most"), [("ilp-cbc", 2), ("ilp-tight-highs", 4)])
def test_another_solver_finds_the_true_cost_in_the_file(tmp_path, suffix, method, most):
    path = tmp_path / f"model{suffix}"
    for seed in range(9):
        instance, objective = awkward(seed, seed % (most + 1)), list(Objective)[seed // 3]
        export_model(instance, method, objective, path)
        assert solved(path) == pytest.approx(optimum(instance, objective), rel=1e-7)


@pytest.mark.parametrize(
    ("method", "most"), [("ilp-cbc", 2), ("ilp-tight-highs", 3), ("ilp-event-highs", 4)]
)
def test_a_file_keeps_the_times_without_any_cut(tmp_path, method, most):
    days = [(awkward_day(seed, 1 + seed % most), list(Objective)[seed % 3]) for seed in range(24)]
    days += [(day, goal) for day, goal, _ in timed_cases()[::4] if day.riders <= most]
    for number, (day, objective) in enumerate(days):
        path = tmp_path / ("model.mps" if number % 2 else "model.lp")
        export_model(day, method, objective, path)
        assert solved(path) == pytest.approx(timed_optimum(day, objective), rel=1e-7), day.name


@pytest.mark.parametrize("max_duration", [None, 0])
def test_an_event_file_has_no_subtour_of_no_time(tmp_path, max_duration):
    distances = np.full((6, 6), 100)
    distances[np.ix_([2, 5], [2, 5])] = distances[np.ix_([1, 4], [1, 4])] = 1
    distances[0, 1] = distances[4, 3] = 1
    day = Instance(distances, durations=np.zeros((6, 6)), max_duration=max_duration)
    export_model(day, "ilp-event-cbc", Objective.DRIVER, tmp_path / "model.lp")
    assert solved(tmp_path / "model.lp") == timed_optimum(day, Objective.DRIVER) > 200


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize("method", ["ilp-highs", "ilp-tight-cbc", "ilp-event-cbc"])
def test_an_instance_without_drivable_legs_exports_as_infeasible(tmp_path, method, suffix):
    path = tmp_path / f"model{suffix}"
    export_model(Instance(np.full((4, 4), np.inf)), method, Objective.PERSON, path)
    assert solved(path) == np.inf


@pytest.mark.parametrize(
    ("instance", "method", "name", "message"),
    [
        (kinds.scattered(1, 0), "ilp-highs", "model.txt", r"\.mps or \.lp"),
        (kinds.scattered(1, 0), "psaraftis", "model.lp", "no ILP"),
        (kinds.scattered(100, 0), "ilp-highs", "model.lp", "past the limit"),
        (kinds.scattered(100, 0), "ilp-tight-cbc", "model.mps", "past the limit"),
        (Instance(np.full((4, 4), 1e12 + 1)), "ilp-highs", "model.lp", "12 digits"),
        (kinds.scattered(401, 0), "ilp-event-highs", "model.lp", "past the limit"),
        (
            replace(kinds.scattered(2, 0), durations=np.full((6, 6), 9e11), max_ride=1e12),
            "ilp-tight-highs",
            "model.lp",
            "12 digits",
        ),
    ],
)
def test_a_refused_export_writes_nothing(tmp_path, instance, method, name, message):
    with pytest.raises(InputError, match=message):
        export_model(instance, method, Objective.PERSON, tmp_path / name)
    assert not list(tmp_path.iterdir())
