"""What a campaign costs beside its runs, and what a second job gains. Run it on a quiet machine.

python benchmarks/harness.py [--tiny 2000] [--long 8]
"""

import argparse
import tempfile
import time
from pathlib import Path

from dialaride.compare.campaigns.campaign import bench
from dialaride.compare.campaigns.host import this_host
from dialaride.compare.campaigns.store import load_runs
from dialaride.compare.workers.pool import stop_idle_workers
from dialaride.instances.generation.kinds import scattered

LONG_RIDERS = 10


def timed(store, instances, method, jobs):
    """A whole campaign's wall time, its workers' start included, and the sum of its runs' own."""
    stop_idle_workers()
    started = time.perf_counter()
    bench(instances, methods=method, store=store, jobs=jobs, time_limit=600)
    wall = time.perf_counter() - started
    runs = load_runs(store)
    # A run that a limit ends takes as long on a shared core, and would flatter the second job.
    if len(runs) != len(instances) or set(runs.status) != {"optimal"}:
        raise SystemExit(f"not every run of {method} ended with a proof")
    return wall, runs.seconds.sum()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--tiny", type=int, default=2000, help="the number of tiny runs")
    parser.add_argument("--long", type=int, default=8, help="the number of long runs")
    counts = parser.parse_args()
    tiny = [scattered(2, seed) for seed in range(counts.tiny)]
    long = [scattered(LONG_RIDERS, seed) for seed in range(counts.long)]

    # Not in /tmp, which may be held in memory and make commits look free.
    with tempfile.TemporaryDirectory(dir=".") as name:
        folder = Path(name)
        wall, own = timed(folder / "tiny.sqlite", tiny, "brute-force", 1)
        one, each = timed(folder / "one.sqlite", long, "psaraftis-recursive", 1)
        two, _ = timed(folder / "two.sqlite", long, "psaraftis-recursive", 2)

    host = this_host()
    overhead = 1000 * (wall - own) / len(tiny)
    runs = f"{len(long)} runs of {each / len(long):.1f} s"
    print(f"{host.cpu}, {host.cores} cores, Python {host.python}\n")
    print("| measure | result | goal |\n|---|---|---|")
    print(
        f"| time added to a run, over {len(tiny):,} tiny ones | {overhead:.1f} ms | at most 10 ms |"
    )
    print(f"| two jobs' speed against one's, on {runs} | {one / two:.2f} | at least 1.6 |")


if __name__ == "__main__":
    main()
