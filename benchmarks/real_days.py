"""Proofs and bounds at the size of a real day. Run it on a quiet machine.

python benchmarks/real_days.py [--method bounded-dp] [--time-limit 60] [--days 4] [--seed 0]
    [--jobs N] [SECTION ...]

Every solve has the `driver` objective and 4 GB, and runs in a worker as it does for users. It needs
the public files in DIALARIDE_DATA. `threads` runs one solve at a time, whatever --jobs says.
"""

import argparse
import csv
from dataclasses import replace
from statistics import fmean, median

import numpy as np
from agency_days import DATA, EVERY_RULE, OPERATOR, agency_day, published, with_rules
from exact_methods import print_sections, require_agreement, run_all, settings, span, times

from dialaride import Objective, load
from dialaride.instances.limits import format_memory


def solved(days, method=None, **options):
    method = method or settings.method
    return run_all(days, method, Objective.DRIVER, seconds=settings.time_limit, **options)


def drawn(trips, rules=(), count=None):
    seeds = range(settings.seed, settings.seed + (count or settings.days))
    return [agency_day(trips, seed, rules) for seed in seeds]


def outcome(run):
    """The time of a proof, or else the gap."""
    result = run.result
    if result.status.is_proof:
        return span(result.seconds)
    if result.cost is None or result.bound is None:
        return str(result.status)
    return f"gap {1 - result.bound / result.cost:.2%}"


def summary(runs):
    proved = sum(run.result.status.is_proof for run in runs)
    memory = format_memory(max(run.peak_memory for run in runs))
    return (
        f"{proved} of {len(runs)}",
        span(median(times(runs))),
        memory,
        ", ".join(map(outcome, runs)),
    )


def sizes():
    """The agency's own days, and days drawn from them."""
    yield "trips", "proved", "median", "memory", "each"
    yield ", ".join(str(day.riders) for day in published()), *summary(solved(published()))
    for trips in 100, 130, 170:
        yield trips, *summary(solved(drawn(trips)))


def rules():
    """The same days without rules; with wheelchairs, three garages and breaks; and with all."""
    yield "trips", "rules", "proved", "median", "memory", "each"
    for trips, count in (50, 10), (120, None):
        for name, chosen in ("none", ()), ("three", OPERATOR), ("all", EVERY_RULE):
            yield trips, name, *summary(solved(drawn(trips, chosen, count)))


def wheelchair_day():
    """The agency's 170 trips with wheelchairs, beside ortools-routing."""
    day = load(DATA / "agency/wheelchairs/day-170.json")
    days = {
        "as published": day,
        "with breaks": with_rules(day, ["break"]),
        "6 buses, serving most": replace(day, vehicles=day.buses[:6]).serving_most(),
    }
    yield "day", "method", "left out", "cost", "proof", "memory"
    for method in settings.method, "ortools-routing":
        for name, run in zip(days, solved(days.values(), method), strict=True):
            result, memory = run.result, format_memory(run.peak_memory)
            yield name, method, result.left_out, result.cost, outcome(run), memory


def wide_windows():
    """The `R` files, as shares of the best known costs."""
    with open(DATA / "wide-windows/published.csv", newline="") as file:
        known = {row["file"]: float(row["cost"]) for row in csv.DictReader(file)}
    runs, shares = solved([load(DATA / "wide-windows" / name) for name in known]), []
    yield "file", "cost", "bound"
    for (name, cost), result in zip(known.items(), (run.result for run in runs), strict=True):
        shares.append((result.cost if result.status.is_proof else result.bound) / cost)
        if shares[-1] > 1 + 0.005 / cost:
            raise SystemExit(f"{name}: a plan for {cost} is known, but {result}")
        yield name, f"{(result.cost or float('inf')) / cost:.3f}", f"{shares[-1]:.3f}"
    yield "mean", "", f"{fmean(shares):.3f}"


def widened():
    """Cordeau's files as Gschwind and Irnich widened them: twice the seats, windows 15 longer."""
    days = [load(path) for path in sorted(DATA.glob("time-windows/[ab]*.txt"))]
    runs = solved([_widened(day) for day in days])
    yield "proved", "median", "memory", "each"
    yield summary(runs)


def _widened(day):
    windows = day.windows.copy()
    windows[np.arange(len(windows)) % day.persons > 0, 1] += 15
    return replace(day, windows=windows, seats=2 * day.seats - 1)  # One is the driver's.


def threads():
    """The days that one thread proves in over 10 s, on two. Each pair of runs is back to back."""
    yield "day", "one thread", "two threads", "times as fast"
    pairs = []
    for day in (day for trips in (115, 125, 135) for day in drawn(trips)):
        one = solved([day])
        if one[0].result.status.is_proof and times(one)[0] > 10:
            two = solved([day], threads=2)
            require_agreement(one, two)
            pairs.append(times(one + two))
            yield day.name, *map(outcome, one + two), f"{pairs[-1][0] / pairs[-1][1]:.2f}"
    if pairs:
        slow, fast = np.sum(pairs, axis=0)
        yield "all", span(slow), span(fast), f"{slow / fast:.2f}"
        yield "median", "", "", f"{median(one / two for one, two in pairs):.2f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--method", default="bounded-dp")
    parser.add_argument("--time-limit", type=float, default=60, help="for each solve")
    parser.add_argument("--days", type=int, default=4, help="drawn for each size")
    parser.add_argument("--seed", type=int, default=0, help="the first drawn day's")
    print_sections(parser, (sizes, rules, wheelchair_day, wide_windows, widened, threads))


if __name__ == "__main__":
    main()
