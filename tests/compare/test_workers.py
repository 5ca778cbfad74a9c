import os
import signal
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from dialaride import Instance, Objective
from dialaride.compare.workers import pool
from dialaride.compare.workers.serving import Request
from dialaride.instances import Limits

JOBS = """
import os, subprocess, sys, time

def pid(task):
    time.sleep(task.options.get("pause", 0))
    return os.getpid()

def leave(task):
    sys.exit(3)

def exhaust(task):
    raise MemoryError

def unsendable(task):
    return lambda: None

def start_child(task):
    return subprocess.Popen(["sleep", "300"]).pid

def hoard(task, held=[]):
    held.append(b"x" * 50_000_000)
    return os.getpid()

def report_for_ever(task):
    while True:
        task.report(7)
"""


@pytest.fixture
def call(tmp_path, monkeypatch):
    (tmp_path / "jobs.py").write_text(JOBS)
    monkeypatch.syspath_prepend(tmp_path)

    def call(function, module="jobs", **options):
        problem, limits = Instance([[0, 1], [1, 0]]), Limits(options.pop("seconds", 60))
        request = Request(module, function, problem, Objective.PERSON, limits, options)
        return pool.call(tmp_path, request)

    return call


def test_a_healthy_worker_is_reused_and_a_dead_one_replaced(call):
    first = call("pid").value
    assert call("pid").value == first != os.getpid()
    os.kill(first, signal.SIGKILL)
    os.waitid(os.P_PID, first, os.WEXITED | os.WNOWAIT)
    assert call("pid").value not in (first, None)


def test_a_worker_that_keeps_memory_is_not_reused(call):
    first, second = call("hoard"), call("hoard")
    assert first.value != second.value
    assert second.usage.peak_memory >= 49_000_000


def test_each_thread_has_a_worker_to_itself(call):
    with ThreadPoolExecutor(2) as threads:
        assert len(set(threads.map(lambda _: call("pid", pause=0.3).value, range(2)))) == 2


def test_every_way_to_fail_is_a_reply(call):
    assert "exited with code 3" in call("leave").crash
    assert "out of memory" in call("exhaust").limit
    assert "pickle" in call("unsendable").crash.lower()
    assert "could not be loaded" in call("pid", module="absent").crash


def test_reporting_without_pause_does_not_escape_the_time_limit(call):
    reply = call("report_for_ever", seconds=0.01)
    assert reply.value == 7
    assert "time limit" in reply.limit


def test_a_child_is_ended_before_the_next_method_runs(call):
    child = call("start_child").value
    try:
        psutil.Process(child).wait(timeout=5)
    except psutil.TimeoutExpired:
        assert psutil.Process(child).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        pass
