"""A user's package of deliberately wrong methods, installed through real entry points."""

import inspect
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

from dialaride import Claim, Status
from dialaride.instances import check_tour

BEHAVIOURS = {}

_MODULE = """
from dialaride import Method
from wrong_methods import {name} as solve

METHOD = Method("{label}", __name__, "wrong on purpose", "wrong", suits_riders=1)
"""


def install(folder):
    """Lay the package out in ``folder``; return the environment in which it is installed."""
    folder = Path(folder)
    points = ["[dialaride.methods]", "unloadable = no_such_module:METHOD"]
    for name, label in BEHAVIOURS.items():
        (folder / f"wrong_{name}.py").write_text(_MODULE.format(name=name, label=label))
        points.append(f"{label} = wrong_{name}:METHOD")
    (folder / "wrong_methods.py").write_text(inspect.getsource(sys.modules[__name__]))
    metadata = folder / "wrong_methods-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: wrong-methods\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text("\n".join(points) + "\n")
    return {"PYTHONPATH": str(folder), "WRONG_PIDS": str(folder / "pids")}


def _method(function):
    BEHAVIOURS[function.__name__] = function.__name__.replace("_", "-")
    return function


def one_by_one(instance):
    """A tour that serves each rider alone: feasible, and seldom optimal."""
    m = instance.persons
    return [0, *(stop for rider in range(1, m) for stop in (rider, rider + m)), m]


def _start_child(**options):
    child = subprocess.Popen(["sleep", "300"], **options)
    with open(os.environ["WRONG_PIDS"], "a") as file:
        file.write(f"{os.getpid()} {child.pid}\n")


@_method
def false_optimal(task):
    return Claim(Status.OPTIMAL, one_by_one(task.instance))


@_method
def false_infeasible(task):
    return Claim(Status.INFEASIBLE)


@_method
def false_bound(task):
    cost = check_tour(task.instance, one_by_one(task.instance), task.objective).cost
    return Claim(Status.UNKNOWN, bound=cost)


@_method
def value_mismatch(task):
    return Claim(Status.OPTIMAL, one_by_one(task.instance), value=1.0)


@_method
def invalid_tour(task):
    return Claim(Status.OPTIMAL, [0, task.instance.persons])


@_method
def crash(task):
    raise RuntimeError("[/bold] went wrong")


@_method
def segfault(task):
    signal.raise_signal(signal.SIGSEGV)


@_method
def hang(task):
    task.report(Claim(Status.OPTIMAL, one_by_one(task.instance)))
    _start_child()
    time.sleep(300)


@_method
def memory_hog(task):
    held = b"x" * (2 * task.limits.memory)
    time.sleep(300)
    return held


@_method
def chatty(task):
    print("chatter from Python")
    os.write(1, b"chatter from a library\n")
    return Claim(Status.FEASIBLE, one_by_one(task.instance))


@_method
def leaves_children(task):
    _start_child()
    _start_child(start_new_session=True)
    return Claim(Status.FEASIBLE, one_by_one(task.instance))
