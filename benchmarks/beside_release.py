"""Untimed instances here and in another installation, taken in turn. Run it on a quiet machine.

python benchmarks/beside_release.py PYTHON [--quick]

PYTHON is the interpreter of the other one. It stops if the two disagree on a result.
"""

import argparse
import json
import math
import subprocess
import sys
from statistics import median

SERVE = """
import json, sys, dialaride
for line in sys.stdin:
    method, objective, settings = json.loads(line)
    (instance,) = dialaride.generate(**settings)
    if method == "classify":
        found = dialaride.classify(instance, objective=objective)
        answer = found.certified
    else:
        found = dialaride.solve(instance, method, objective=objective)
        answer = found.status
    print(json.dumps([answer, found.cost, found.seconds]), flush=True)
"""
LINE, SCATTERED = {"kind": "line", "gap": 12_000}, {"kind": "scattered"}
QUICK = (
    ("psaraftis", "person", {"riders": 12, "gap": 4000}),
    ("tstar", "person", {"riders": 100, **LINE}),
    ("classify", "person", {"riders": 6, "gap": 8000}),
    ("classify", "person", {"riders": 12, "gap": 8000}),
    ("classify", "person", {"riders": 100, **LINE}),
    ("bounded-dp", "person", {"riders": 12, "gap": 4000}),
    ("bounded-dp", "person", {"riders": 18, "gap": 4000}),
    ("bounded-dp", "person", {"riders": 20, "gap": 12_000}),
    ("bounded-dp", "person", {"riders": 100, **LINE}),
    ("bounded-dp", "person", {"riders": 12, **SCATTERED}),
    ("bounded-dp", "driver", {"riders": 7, **SCATTERED}),
    ("bounded-dp", "driver", {"riders": 12, **SCATTERED}),
    ("bounded-dp", "person", {"riders": 12, "seats": 3, **SCATTERED}),
)
SLOW = (
    ("classify", "person", {"riders": 1000, **LINE}),
    ("bounded-dp", "person", {"riders": 1000, **LINE}),
    ("bounded-dp", "person", {"riders": 24, "gap": 4000}),
    ("bounded-dp", "person", {"riders": 30, "gap": 12_000}),
    ("bounded-dp", "person", {"riders": 20, **SCATTERED}),
    ("bounded-dp", "person", {"riders": 30, **SCATTERED}),
    ("ilp-tight-highs", "person", {"riders": 6, "gap": 4000}),
    ("ortools-cpsat", "person", {"riders": 7, "gap": 4000}),
)


def ask(process: subprocess.Popen[str], request: object) -> tuple[object, float, float]:
    print(json.dumps(request), file=process.stdin, flush=True)
    return tuple(json.loads(process.stdout.readline()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("python")
    parser.add_argument("--quick", action="store_true", help="only the rows of milliseconds")
    options = parser.parse_args()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    both = [
        subprocess.Popen([p, "-P", "-c", SERVE], **pipes) for p in (sys.executable, options.python)
    ]
    print(
        "| method | objective | instances | median here | median there | ratio |\n"
        + "|---" * 6
        + "|"
    )
    for row in QUICK + (() if options.quick else SLOW):
        method, objective, settings = row
        here, there = [], []
        for seed in range(10):
            request = method, objective, {**settings, "seed": seed}
            turns = [[ask(each, request) for each in both] for _ in range(5 if row in QUICK else 1)]
            (answer, cost, _), (other, other_cost, _) = turns[0]
            if answer != other or not math.isclose(cost, other_cost, rel_tol=1e-8):
                raise SystemExit(f"{request}: {turns[0]}")
            here.append(min(ours[2] for ours, _ in turns))
            there.append(min(theirs[2] for _, theirs in turns))
        ratio = median(ours / theirs for ours, theirs in zip(here, there, strict=True))
        cells = (f"{1000 * median(seconds):.4g} ms" for seconds in (here, there))
        kind = ", ".join(f"{key} {value}" for key, value in settings.items())
        print(
            f"| {method} | {objective} | {kind} | {' | '.join(cells)} | {ratio:.2f} |", flush=True
        )


if __name__ == "__main__":
    main()
