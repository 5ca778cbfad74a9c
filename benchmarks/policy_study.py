"""Fit the policy that ships, and score it on other instances. Run it on a quiet machine.

python benchmarks/policy_study.py fit STORE                  writes the built-in policy
python benchmarks/policy_study.py score STORE --data FOLDER  FOLDER holds the Grubhub files

Both fill their store first, and resume if stopped. Use a new store after changing a method.
"""

import argparse
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import dialaride
from dialaride import Instance, Objective
from dialaride.compare.registry import find_method
from dialaride.instances.generation.kinds import long_line, scattered, villages

SHIPPED = Path(__file__).parent.parent / "compare" / "selection" / "default_policy.json"
SECONDS = 5
QUICK = ("psaraftis", "bounded-dp")
OTHERS = ("brute-force", "psaraftis-recursive", "ilp-tight-highs", "ortools-cpsat")


def generated(seeds: range, sizes: tuple[int, ...], gaps: tuple[int, ...]) -> Iterator[Instance]:
    for seed, riders in product(seeds, sizes):
        yield from (villages(riders, gap, 100 * seed + riders) for gap in gaps)
        yield scattered(riders, 100 * seed + riders)
    for seed, riders in product(seeds[:3], (20, 50, 100, 300, 1000)):
        yield long_line(riders, 12_000, 100 * seed)


def run(instances: list[Instance], methods: tuple[str, ...], jobs: int, **options: object) -> None:
    """Each method on the instances that it suits, as `compare` would choose them."""
    for name in methods:
        suited = [instance for instance in instances if not find_method(name).unsuited(instance)]
        summary = dialaride.bench(suited, methods=name, time_limit=SECONDS, jobs=jobs, **options)
        print(f"{name}: {dict(summary.statuses[name])}", flush=True)
        if summary.conflicts or summary.errors:
            raise SystemExit(f"{summary.conflicts} {summary.errors}")


def fit(store: Path, jobs: int) -> None:
    instances = list(generated(range(10, 14), (*range(1, 15), 16, 18, 20), (4000, 12_000, 24_000)))
    instances += [villages(n, 8000, 1500 + n).with_seats(3 + n % 3) for n in range(4, 19)]
    short = [instance for instance in instances if instance.riders <= 20]
    run(instances, QUICK, 1, store=store, objectives=["driver", "person"])
    run(short, QUICK, 1, store=store, objectives="person-wait")
    run(short, OTHERS[:2], jobs, store=store, objectives=list(Objective))
    run(short[::5], OTHERS[2:], jobs, store=store)
    for where, schedule in dialaride.policy.fit(store, SHIPPED).rules():
        print(f"| {where} | {schedule} |")


def score(store: Path, jobs: int, data: Path) -> None:
    instances = list(generated(range(5), (*range(2, 17, 2), 20), (4000, 8000, 12_000, 18_000)))
    real = [dialaride.load(path) for path in sorted((data / "grubhub").glob("grubhub-*.tsp"))]
    for members, objective in ((instances, "person"), (real, "driver")):
        run(members, ("auto", *QUICK), 1, store=store, objectives=objective, repeats=3)
        run(members, OTHERS, jobs, store=store, objectives=objective, classify="one-village")
    evaluation = dialaride.policy.evaluate(store, "default")
    print(f"\n| | proved of {evaluation.trials} | mean | × virtual best | PAR10 |")
    print("|---|--:|--:|--:|--:|")
    for row in evaluation.scores:
        cells = (
            row.solved,
            f"{1000 * row.mean:.2f} ms",
            f"{row.to_virtual_best:.2f}",
            f"{row.par10:.4f} s",
        )
        print(f"| {row.name} | {' | '.join(map(str, cells))} |")
    print("", *evaluation.notes, sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("action", choices=["fit", "score"])
    parser.add_argument("store", type=Path)
    parser.add_argument("--data", type=Path)
    parser.add_argument("--jobs", type=int, default=1, help="runs of the slow methods at once")
    options = parser.parse_args()
    if options.action == "fit":
        fit(options.store, options.jobs)
    elif options.data is None:
        parser.error("score needs --data")
    else:
        score(options.store, options.jobs, options.data)


if __name__ == "__main__":
    main()
