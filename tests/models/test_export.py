import highspy
import numpy as np
import pytest

from dialaride.instances import InputError, Instance, Objective
from dialaride.instances.generation import kinds
from dialaride.models.export import export_model

from support import awkward, optimum


def solved(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return np.inf
    return highs.getObjectiveValue()


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize(("method", "most"), [("ilp-cbc", 2), ("ilp-tight-highs", 4)])
def test_another_solver_finds_the_true_cost_in_the_file(tmp_path, suffix, method, most):
    path = tmp_path / f"model{suffix}"
    for seed in range(9):
        instance, objective = awkward(seed, seed % (most + 1)), list(Objective)[seed // 3]
        export_model(instance, method, objective, path)
        assert solved(path) == pytest.approx(optimum(instance, objective), rel=1e-7)


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize("method", ["ilp-highs", "ilp-tight-cbc"])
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
    ],
)
def test_a_refused_export_writes_nothing(tmp_path, instance, method, name, message):
    with pytest.raises(InputError, match=message):
        export_model(instance, method, Objective.PERSON, tmp_path / name)
    assert not list(tmp_path.iterdir())
