"""Instances and references that tests of every folder share."""

import csv
import json
import math
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from dialaride.combinatorial import psaraftis_recursive
from dialaride.instances import Clusters, Instance, Objective, Task, check_tour

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
DATA = Path(os.environ.get("DIALARIDE_DATA", ROOT.parent / "shared" / "data"))

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public data is not here")


def case(name):
    document = json.loads((CASES / name).read_text())
    clusters = Clusters(**document["clusters"]) if "clusters" in document else None
    return Instance(
        document["distances"], document["seats"], name, document.get("coordinates"), clusters
    )


def expected_values():
    """Each case's file, objective, optimum and best unidirectional cost; inf for no such tour."""

    def number(text):
        return math.inf if text == "none" else float(text) if text else None

    with (CASES / "expected.csv").open() as file:
        return [
            (name, Objective(objective), number(optimum), number(unidirectional))
            for name, objective, optimum, unidirectional in list(csv.reader(file))[1:]
        ]


def awkward(seed, riders):
    """Asymmetric and not metric; by chance also whole, tied, closed or short of seats."""
    rng = np.random.default_rng(seed)
    size = 2 * riders + 2
    distances = rng.uniform(0, rng.choice([4, 100, 10_000]), (size, size))
    if rng.random() < 0.5:
        distances = np.floor(distances)
    if rng.random() < 0.4:
        distances[rng.random((size, size)) < rng.choice([0.1, 0.45])] = np.inf
    instance = Instance(distances, name=f"awkward-{seed}")
    return replace(instance, seats=int(rng.integers(2, 5))) if rng.random() < 0.4 else instance


def optimum(problem, objective):
    """The optimum by the plain recursion, which is tested against brute force; inf for no tour."""
    claim = psaraftis_recursive.solve(Task(problem, objective))
    assert claim.status.is_proof
    return math.inf if claim.tour is None else claim.value


def awkward_line(seed, riders, bypass=False):
    """A line on which only what the bounds need holds: no leg between villages is shorter than it.

    Portal distances and legs within a village are arbitrary. By chance there are tiny gaps, empty
    villages, trips within one, ties, legs longer than the line, closed legs and few seats.
    """
    rng = np.random.default_rng(seed)
    count, size = int(rng.integers(1, 7)), 2 * riders + 2
    trips = np.sort(rng.integers(0, count, (riders, 2)), axis=1)
    of = np.concatenate([[0], trips[:, 0], [count - 1], trips[:, 1]])
    whole = rng.random() < 0.5

    def draw(top, shape):
        return rng.integers(0, top, shape) * 1.0 if whole else rng.uniform(0, top, shape)

    top = rng.choice([4, 100])
    gaps = draw(rng.choice([1, top, 5 * top]), count - 1)
    clusters = Clusters(of, draw(top, size), draw(top, size), draw(top, count), gaps)
    along = clusters.line_distances()
    if rng.random() < 0.3:
        along += draw(top, along.shape) * (rng.random(along.shape) < 0.3)
    if bypass:
        along[rng.random(along.shape) < rng.choice([0.02, 0.3])] *= rng.choice([0, 0.5, 0.99])
    distances = np.where(np.isnan(along), draw(rng.choice([top, 4 * top]), along.shape), along)
    if rng.random() < 0.2:
        distances[rng.random(along.shape) < 0.1] = np.inf
    seats = int(rng.integers(2, 6)) if rng.random() < 0.25 else None
    return Instance(distances, seats, f"awkward-line-{seed}", clusters=clusters)


def checked_cost(task, claim):
    """The checker's cost of the claim's tour, which its own value must match; inf for no tour."""
    if claim.tour is None:
        return math.inf
    check = check_tour(task.problem, claim.tour, task.objective)
    assert check.violations == ()
    assert claim.value == pytest.approx(check.cost, rel=1e-12)
    return check.cost
