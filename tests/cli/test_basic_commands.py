import csv
import os
import subprocess
from dataclasses import replace

import pytest

import dialaride

from commands import DIALARIDE, json_lines, run
from support import CASES, ROOT

ONE_RIDER = dialaride.Instance(
    [[0, 2, 10, 8], [2, 0, 8, 6], [10, 8, 0, 2], [8, 6, 2, 0]], name="one"
)
BRUTE_FORCE = ("--method", "brute-force")


@pytest.fixture
def file(tmp_path):
    dialaride.save(ONE_RIDER, tmp_path / "one.json")
    return tmp_path / "one.json"


def test_version():
    assert run("--version").stdout == f"dialaride {dialaride.__version__}\n"


def test_a_bad_file_costs_the_others_nothing(file, tmp_path):
    (tmp_path / "cut.json").write_text(file.read_text()[:60])
    (tmp_path / "empty").mkdir()
    done = run("solve", "absent.json", "empty", ".", *BRUTE_FORCE, "--json", cwd=tmp_path)
    (result,) = json_lines(done)
    assert done.returncode == 2
    assert result.pop("seconds") >= 0
    assert result == {
        "instance": "one",
        "method": "brute-force",
        "objective": "person",
        "status": "optimal",
        "cost": 16,
        "bound": 16,
        "tour": [0, 1, 3, 2],
        "reason": None,
    }
    errors = [line.split(": ")[1] for line in done.stderr.splitlines() if "error" in line]
    assert errors == ["absent.json", "empty", "cut.json"]


def test_solve_prints_and_saves_the_itinerary_with_names_as_text(tmp_path):
    named = replace(ONE_RIDER, name="\x1b[2J[/b]é", rider_names=["[red]Ann:smile:"])
    dialaride.save(named, tmp_path / "day.json")
    arguments = ["solve", "day.json", *BRUTE_FORCE, "--itinerary", "stops.csv"]
    done = run(*arguments, cwd=tmp_path, env={"PYTHONIOENCODING": "ascii"})
    assert done.stdout.startswith("\\x1b[2J[/b]\\xe9: optimal, person cost 16")
    assert done.stdout.count("[red]Ann:smile:") == 2
    with (tmp_path / "stops.csv").open(encoding="utf-8-sig") as saved:
        assert [stop["location"] for stop in csv.DictReader(saved)] == ["0", "1", "3", "2"]


def test_a_narrow_terminal_cuts_no_number(tmp_path):
    dialaride.save(dialaride.Instance(ONE_RIDER.distances * (10**13 + 1)), tmp_path / "far.json")
    env = {"COLUMNS": "30", "FORCE_COLOR": "1"}
    done = run("compare", tmp_path, "--methods", "psaraftis-recursive", env=env)
    (row,) = [line for line in done.stdout.splitlines() if "psaraftis-recursive" in line]
    assert row.count("160000000000016") == 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "--method", "brute"], "unknown method 'brute'"),
        (["solve", "--itinerary", "one.json"], "must end in .csv"),
        (["solve", "one.json", "--itinerary", "a.csv"], "saves one tour"),
        (["compare", "--methods", ","], "no method is named"),
        (["compare", "one.json", "--time-limit", "nan"], "time limit"),
        (["classify", "one.json", "--seats", "0"], "--seats"),
        (["check", "--tour", "0,x"], "entry 2 is 'x'"),
    ],
)
def test_bad_usage_is_refused_once_with_exit_code_2(file, arguments, cause):
    done = run(*arguments, file, cwd=file.parent)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.count(cause) == 1


def test_check_judges_a_tour(file):
    good = run("check", file, "--tour", "[0, 1, 3, 2]", "--objective", "driver", "--json")
    (checked,) = json_lines(good)
    assert (good.returncode, checked["cost"], checked["detours"]) == (0, 10, [0])
    bad = run("check", file, "--tour", "0,3,1,2")
    assert bad.returncode == 1
    assert "rider 1 is dropped" in bad.stdout


def test_classify_certifies_a_line_and_declines_one_with_a_bypass():
    files = CASES / "villages-certified.json", CASES / "villages-with-bypass.json"
    line, bypass = json_lines(run("classify", *files, "--exact", "--json"))
    assert (line["certified"], line["unidirectional"]) == (True, True)
    assert not bypass["certified"]
    assert bypass["reason"]
    assert "certified: the best unidirectional tour" in run("classify", files[0]).stdout


def test_generate_then_compare_beside_a_users_own_modules(tmp_path):
    for name in ("models", "compare"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('shadowed')")
    options = ["--riders", 2, "--gap", "4km", "--count", 2, "--seed", 9, "--out", "days"]
    made = run("generate", *options, cwd=tmp_path)
    done = run("compare", "days", "--methods", "brute-force,ortools-cpsat", "--json", cwd=tmp_path)
    names = ["villages-n2-g4000-s9", "villages-n2-g4000-s10"]
    assert made.stdout.split() == [f"days/{name}.json" for name in names]
    assert [(line["instance"], line["agree"]) for line in json_lines(done)] == [
        (name, True) for name in names
    ]


def test_the_examples_are_lines_with_portals():
    for name, riders in (("three-riders", 3), ("eight-riders", 8)):
        example = dialaride.load(ROOT / "examples" / f"{name}.json")
        assert (example.name, example.riders, example.clusters.has_portals) == (name, riders, True)


@pytest.mark.parametrize("arguments", [["methods"], ["methods", "--json"], ["--help"]])
def test_a_closed_pipe_is_quiet(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*DIALARIDE, *arguments], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")
