import os
import shutil

import numpy as np
import pytest
from typer.testing import CliRunner

import dialaride
from dialaride import InputError
from dialaride.cli.app import app

from support import ROOT

MATRIX = [[0, 2, 10, 8], [2, 0, 8, 6], [10, 8, 0, 2], [8, 6, 2, 0]]
EXAMPLE = ROOT / "examples" / "three-riders.json"


@pytest.mark.parametrize("path", [10**6, np.zeros((2, 2)), "", "a\0b"])
@pytest.mark.parametrize(
    "verb",
    [
        dialaride.load,
        lambda path: dialaride.load_runs(path),
        lambda path: dialaride.save(MATRIX, path),
        lambda path: dialaride.solve(MATRIX, policy=path),
        lambda path: dialaride.export(MATRIX, out=path),
        lambda path: dialaride.plot(MATRIX, path),
        lambda path: dialaride.generate(2, out=path),
        lambda path: dialaride.build(matrix=path),
        lambda path: dialaride.report("runs.sqlite", path),
    ],
)
def test_what_is_no_path_is_bad_input(verb, path):
    with pytest.raises(InputError, match="a file's path"):
        verb(path)


def test_a_fit_does_not_overwrite_its_store(tmp_path):
    store = tmp_path / "runs.sqlite"
    dialaride.bench(MATRIX, methods="brute-force", store=store)
    before = store.read_bytes()
    with pytest.raises(InputError, match="would overwrite this input"):
        dialaride.policy.fit(store, store)
    assert store.read_bytes() == before


@pytest.mark.parametrize(
    ("verb", "flag", "name"), [("solve", "--itinerary", "a.csv"), ("export", "--out", "a.lp")]
)
def test_a_command_does_not_overwrite_its_instance(tmp_path, verb, flag, name):
    file = os.fspath(shutil.copy(EXAMPLE, tmp_path / name))
    assert "would overwrite this input" in str(
        CliRunner().invoke(app, [verb, file, flag, file]).exception
    )
    assert dialaride.load(file).riders == 3


def test_a_file_in_a_folders_place_is_named(tmp_path):
    (tmp_path / "day").touch()
    with pytest.raises(InputError, match="day is a file, not a folder"):
        dialaride.save(MATRIX, tmp_path / "day" / "a.json")


def test_methods_given_twice_add_up():
    flags = ["--methods", "brute-force", "--methods", "psaraftis-recursive"]
    shown = CliRunner().invoke(app, ["compare", str(EXAMPLE), *flags]).stdout
    assert "brute-force" in shown
    assert "psaraftis-recursive" in shown


def test_a_list_is_no_methods_name():
    with pytest.raises(InputError, match="one method's name"):
        dialaride.solve(MATRIX, ["tstar"])


def test_an_itinerary_takes_a_matrix_and_refuses_no_tour():
    assert [stop.distance for stop in dialaride.itinerary(MATRIX, [0, 1, 3, 2])] == [0, 2, 8, 10]
    with pytest.raises(InputError, match="a tour is a list"):
        dialaride.itinerary(EXAMPLE, None)


@pytest.mark.parametrize("given", [MATRIX, np.array(MATRIX), [MATRIX], [np.array(MATRIX)]])
def test_a_campaign_takes_a_matrix_as_one_instance(tmp_path, given):
    summary = dialaride.bench(given, methods="brute-force", store=tmp_path / "runs.sqlite")
    assert (summary.instances, summary.runs) == (1, 1)


def test_no_policy_is_learned_from_runs_without_a_proof(tmp_path):
    path = tmp_path / "runs.sqlite"
    dialaride.bench(dialaride.generate(40, kind="scattered"), methods="brute-force", store=path)
    with pytest.raises(InputError, match="no run in it ended with a proof"):
        dialaride.policy.fit(path)


def test_auto_is_no_second_opinion_on_the_method_it_chose(tmp_path):
    path = tmp_path / "runs.sqlite"
    dialaride.bench(MATRIX, methods="auto", store=path, time_limit=2)
    dialaride.bench(MATRIX, methods=dialaride.load_runs(path).chosen[0], store=path, time_limit=2)
    assert "no proof was compared" in dialaride.report(path, tmp_path / "report.csv").verdict


def test_an_unknown_method_in_a_policy_is_placed(tmp_path):
    path = tmp_path / "policy.json"
    path.write_text('{"format": "dialaride-policy/1", "tree": [{"method": "dp", "share": 1}]}')
    with pytest.raises(InputError, match=r"policy.json: tree\[0\].method: unknown method"):
        dialaride.solve(MATRIX, policy=path)
