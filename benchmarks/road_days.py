"""Random days on two real lines: is any certificate or any `optimal` wrong?

    python benchmarks/road_days.py north-bayreuth.osm.gz [--days 100] [--riders 10]

The reference is `psaraftis`, the full dynamic program. Exits with 1 if anything is wrong.
"""

import argparse
import sys
from collections import Counter

from dialaride import Instance, Status, classify, solve
from dialaride.instances.roads.build import read_line
from dialaride.instances.roads.departure import harmonised

LINES = {
    "B 85": "Unterkonnersreuth,Unterwaiz,Altenplos,Altdrossenfeld,Neudrossenfeld",
    "St 2183": "Crottendorf,Zettlitz,Ramsenthal,Sandreuth,Hettersreuth,Harsdorf",
}
COLUMNS = (
    "days",
    "unidirectional optimum",
    "certified",
    "wrong certificates",
    "optimal claims",
    "wrong optimal claims",
    "errors",
)


def judge(day: Instance, methods: list[str], objective: str) -> Counter[str]:
    """One day's contribution to each column. Road distances are whole, so costs compare exactly."""
    reference = solve(day, "psaraftis", objective=objective)
    if reference.status is not Status.OPTIMAL:
        sys.exit(f"{day.name}: the reference ended {reference.status}: {reference.reason}")
    tstar = solve(day, "tstar", objective=objective)
    verdict = classify(day, objective=objective)
    results = [solve(day, method, objective=objective) for method in methods]
    claims = [result for result in results if result.status is Status.OPTIMAL]
    unidirectional = tstar.cost == reference.cost
    counts = (
        1,
        unidirectional,
        verdict.certified,
        verdict.certified and not (unidirectional and verdict.cost == reference.cost),
        len(claims),
        sum(claim.cost != reference.cost for claim in claims),
        sum(result.status is Status.ERROR for result in [tstar, *results]),
    )
    return Counter(dict(zip(COLUMNS, map(int, counts), strict=True)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", help="an OpenStreetMap extract of the country north of Bayreuth")
    parser.add_argument("--days", type=int, default=100)
    parser.add_argument("--riders", type=int, default=10)
    parser.add_argument("--methods", default="auto,bounded-dp", help="whose claims are checked")
    parser.add_argument("--objective", default="person")
    options = parser.parse_args()

    print(f"| line | distances | {' | '.join(COLUMNS)} |")
    print("|---|---|" + "--:|" * len(COLUMNS))
    faults = 0
    for name, villages in LINES.items():
        line = read_line(options.map, villages)
        days = [line.random_day(options.riders, seed) for seed in range(options.days)]
        for kind, series in (("as built", days), ("harmonised", map(harmonised, days))):
            total: Counter[str] = Counter()
            for day in series:
                total += judge(day, options.methods.split(","), options.objective)
            cells = " | ".join(str(total[column]) for column in COLUMNS)
            print(f"| {name} | {kind} | {cells} |", flush=True)
            faults += total["wrong certificates"] + total["wrong optimal claims"] + total["errors"]
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()
