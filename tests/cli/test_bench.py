import json
import random
import shlex
import signal
import time

import pytest

from dialaride.compare.campaigns.config import load_campaign
from dialaride.compare.campaigns.store import load_runs
from dialaride.instances import InputError

from campaign_support import (
    command,
    finish,
    held_workers,
    install_methods,
    instance_folder,
    is_gone,
    query,
    start,
    stored_runs,
    wait_for,
)


@pytest.fixture
def here(tmp_path):
    return {"cwd": tmp_path, "env": install_methods(tmp_path / "methods")}


def assert_each_run_once(store, count):
    runs = load_runs(store, superseded=True)
    assert len(runs) == len(runs.drop_duplicates(["instance", "method", "repeat"])) == count
    assert set(runs.status) == {"optimal"}
    assert query(store, "PRAGMA integrity_check") == [("ok",)]


def test_a_bad_file_costs_the_others_nothing(tmp_path, here):
    (instance_folder(tmp_path / "set", 2) / "cut.json").write_text('{"format": ')
    objectives = ["--objective", "driver,person", "--objective", "person-wait"]
    done = command("bench", "set", "--methods", "brute-force", *objectives, **here)
    assert done.returncode == 2
    assert "cut.json" in done.stderr
    assert "Traceback" not in done.stderr
    assert "6 runs on 2 instances" in done.stdout
    assert stored_runs(tmp_path / "runs.sqlite") == 6


def test_a_conflict_exits_with_1_and_prints_a_command_that_shows_it(tmp_path, here):
    instance_folder(tmp_path / "set", 1, riders=5)
    done = command("bench", "set", "--methods", "liar,psaraftis-recursive", **here)
    assert done.returncode == 1
    [line] = [line for line in done.stdout.splitlines() if "dialaride compare" in line]
    shown = command(*shlex.split(line)[1:], **here)
    assert shown.returncode == 1
    assert "2 riders" in shown.stdout
    assert "conflict: liar" in shown.stdout


def test_an_error_exits_with_1(tmp_path, here):
    done = command("bench", instance_folder(tmp_path / "set", 1), "--methods", "crashes", **here)
    assert done.returncode == 1
    assert "not mended" in done.stdout


def test_flags_override_a_campaign_file_whose_paths_are_its_own(tmp_path, here):
    instance_folder(tmp_path / "study" / "set", 3)
    (tmp_path / "study" / "c.toml").write_text(
        'instances = ["set/[01].json"]\nmethods = ["brute-force"]\nstore = "s.sqlite"\n'
        "time-limit = 9\nrepeats = 3\n"
    )
    done = command("bench", "study/c.toml", "--repeats", 1, "--json", **here)
    assert (done.returncode, json.loads(done.stdout)["runs"]) == (0, 2)
    assert set(load_runs(tmp_path / "study" / "s.sqlite").time_limit) == {9}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("repeats = ", "not valid TOML"),
        ("repeat = 3", "did you mean 'repeats'"),
        ("repeats = true", "repeats must be a whole number"),
        ("methods = [1]", "methods must be text"),
        ('methods = "brute-farce"', "did you mean brute-force"),
        ("time_limit = -1", "time limit must be a positive"),
        ("time_limit = 1\ntime-limit = 2", "given twice"),
    ],
)
def test_a_bad_campaign_file_is_refused_by_name(tmp_path, text, message):
    (tmp_path / "c.toml").write_text(text)
    with pytest.raises(InputError, match=rf"c\.toml: .*{message}"):
        load_campaign(tmp_path / "c.toml")


def test_killed_at_random_moments_and_resumed_it_stores_each_run_once(tmp_path, here):
    store, rng = tmp_path / "runs.sqlite", random.Random(0)
    folder = instance_folder(tmp_path / "set", 40)
    arguments = ["bench", folder, "--methods", "brute-force,slow", "--repeats", 3, "--jobs", 2]
    for turn in range(4):
        before, process = stored_runs(store), start(*arguments, **here)
        # The first blow falls while the store is being made.
        wait_for(lambda: stored_runs(store) > before if turn else store.exists())  # noqa: B023
        time.sleep(rng.uniform(0, 0.05) * bool(turn))
        process.kill()
        assert finish(process).returncode == -signal.SIGKILL
    kept = len(load_runs(store))
    assert 0 < kept < 240
    done = command(*arguments, "--json", **here)
    assert (done.returncode, json.loads(done.stdout)["performed"]) == (0, 240 - kept)
    assert_each_run_once(store, 240)


def test_two_campaigns_share_a_new_store(tmp_path, here):
    folder = instance_folder(tmp_path / "set", 30)
    lists = ["slow,brute-force", "psaraftis-recursive,slow"]
    both = [start("bench", folder, "--methods", methods, **here) for methods in lists]
    assert [finish(process).returncode for process in both] == [0, 0]
    assert_each_run_once(tmp_path / "runs.sqlite", 90)


@pytest.mark.parametrize(("blow", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_stopped_campaign_keeps_its_runs_and_leaves_no_process(tmp_path, here, blow, code):
    store, folder = tmp_path / "runs.sqlite", instance_folder(tmp_path / "set", 1)
    limit = ["--time-limit", 9999]
    process = start("bench", folder, "--methods", "brute-force,held", *limit, **here)
    [worker] = wait_for(lambda: stored_runs(store) and held_workers(tmp_path / "methods"))
    process.send_signal(blow)
    done = finish(process)
    assert done.returncode == code
    assert "Traceback" not in done.stderr
    wait_for(lambda: is_gone(worker))
    assert list(load_runs(store).method) == ["brute-force"]
