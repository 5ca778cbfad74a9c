"""What was stored with a release still opens, and what was written against it still runs.

Each folder in release/ is named after a commit, and that commit wrote its files. ``read.json`` is
what it read back from its store and policy. Never write them again with later code.
"""

import importlib
import json
import shutil

import pytest

import dialaride
from dialaride.compare.campaigns import store

import surface
from support import ROOT

pytestmark = pytest.mark.parametrize(
    "release", sorted((ROOT / "tests" / "release").iterdir()), ids=lambda path: path.name
)


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


@pytest.fixture
def runs(release, tmp_path):
    return shutil.copy(release / "runs.sqlite", tmp_path)


@pytest.mark.parametrize("name", ["matrix", "villages", "roads"])
def test_an_instance_opens_whole(release, name, tmp_path):
    dialaride.save(dialaride.load(release / "days" / f"{name}.json"), tmp_path / "again.json")
    assert recorded(tmp_path, "again") == recorded(release / "days", name)


def test_an_instance_with_geography_is_still_drawn_on_its_roads(release, tmp_path):
    dialaride.plot(release / "days" / "roads.json", out=tmp_path / "map.html")
    page = (tmp_path / "map.html").read_text()
    assert "Mühle" in page
    assert "OpenStreetMap" in page


@pytest.mark.parametrize("reader", ["runs", "classifications", "hosts", "published"])
def test_the_store_opens_whole(release, runs, reader):
    then = recorded(release, "read")[f"load_{reader}"]
    frame = getattr(store, f"load_{reader}")(runs)[then["columns"]]
    now = frame.to_json(orient="split", index=False, date_format="iso", double_precision=15)
    assert then["data"]
    assert json.loads(now) == then


def test_the_stores_instances_are_those_of_the_files(release, runs):
    stored = [instance for _, instance in store.load_instances(runs)]
    assert len(stored) == 3
    for instance in stored:
        saved = dialaride.load(release / "days" / f"{instance.name}.json")
        assert (instance.distances == saved.distances).all()
        assert instance.capacity == saved.capacity


def test_a_campaign_resumes_in_the_store(release, runs, tmp_path):
    before = len(dialaride.load_runs(runs))
    same = {"store": runs, "objectives": "person,driver", "classify": "default,one-village"}
    methods, days = "psaraftis,tstar,bounded-dp,auto", release / "days"
    assert dialaride.bench(days, methods=methods, **same).performed == 0
    fitted = dialaride.bench(days, methods="auto", policy=release / "policy.json", store=runs)
    assert fitted.performed == 0
    more = dialaride.bench(days, methods=methods, repeats=2, **same)
    assert (more.performed, more.agree) == (24, True)
    assert len(dialaride.load_runs(runs)) == before + 24
    dialaride.report(runs, out=tmp_path / "report.html")
    assert "bounded-dp" in (tmp_path / "report.html").read_text()


def test_a_policy_opens_whole_and_is_followed(release):
    policy = dialaride.policy.load(release / "policy.json")
    assert policy.to_dict() == recorded(release, "policy")
    assert list(map(list, policy.rules())) == recorded(release, "read")["rules"]
    result = dialaride.solve(release / "days" / "roads.json", policy=policy)
    assert (result.status, result.chosen) == ("optimal", "psaraftis")


def test_every_name_and_argument_remains(release):
    now = surface.names()
    for name, then in recorded(release, "surface")["names"].items():
        placed = [parameter for parameter in then if parameter[1] == "POSITIONAL_OR_KEYWORD"]
        assert now[name][: len(placed)] == placed, name
        assert all(parameter in now[name] for parameter in then), name
        added = [parameter for parameter in now[name] if parameter not in then]
        assert all(default or kind.startswith("VAR") for _, kind, default in added), name


def test_every_flag_remains(release):
    now = surface.flags()
    for command, then in recorded(release, "surface")["flags"].items():
        assert set(then) - set(now[command]) == set(), command


def test_every_json_field_remains(release, tmp_path):
    now = surface.json_fields(tmp_path)
    for command, then in recorded(release, "surface")["json"].items():
        assert set(then) - set(now[command]) == set(), command


def test_every_method_and_module_remains(release):
    then = recorded(release, "surface")
    assert set(then["methods"]) <= {method.name for method in dialaride.methods()}
    for module, names in then["modules"].items():
        assert set(names) - set(dir(importlib.import_module(module))) == set(), module


def test_a_plug_in_method_still_runs(release, monkeypatch):
    monkeypatch.syspath_prepend(release)
    taxi = importlib.import_module("taxi").METHOD
    # A worker learns the caller's path when it starts, and this method is a kind of its own.
    result = dialaride.solve(release / "days" / "matrix.json", taxi, time_limit=5, seed=3)
    assert (result.status, result.tour, result.cost) == ("feasible", (0, 1, 3, 2), 16.5)
    assert result.reason == "(5.0, 4000000000, 1, 3, 2) True"
