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
from dialaride.instances import Clusters, Instance, Objective, Task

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
