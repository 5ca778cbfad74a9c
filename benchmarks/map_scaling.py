"""Time and peak memory of `build` on a generated map, and on one ten times the size.

python benchmarks/map_scaling.py [--nodes 100000] [--repeats 3]
"""

import argparse
import json
import math
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import osmium

STEP = 0.0005  # Degrees between the nodes of a street.
BLOCK = 5  # Steps between crossings.
VILLAGES = ("A", "B", "C", "D", "E")


def write_map(path: Path, nodes: int) -> int:
    """Write a square grid of streets with villages along its diagonal; return its nodes."""
    side = BLOCK * round(math.sqrt(nodes / (2 * BLOCK - 1))) + 1

    def number(x: int, y: int) -> int:
        return x * side + y + 1

    def location(x: float, y: float) -> tuple[float, float]:
        return 11 + x * STEP, 50 + y * STEP

    written = 0
    with osmium.SimpleWriter(path) as writer:
        for x in range(side):
            for y in range(0, side, BLOCK if x % BLOCK else 1):
                writer.add_node(osmium.osm.mutable.Node(id=number(x, y), location=location(x, y)))
                written += 1
        # The line grows with the map, so that its searches have to cover all of it.
        for index, name in enumerate(VILLAGES):
            at = side * (index + 0.5) / len(VILLAGES)
            tags = {"place": "village", "name": name}
            node = osmium.osm.mutable.Node(
                id=side**2 + 1 + index, location=location(at, at), tags=tags
            )
            writer.add_node(node)
        ways = 0
        for street in range(0, side, BLOCK):
            tags = {"highway": "residential" if street % 50 else "secondary"}
            if street % 35 == BLOCK:
                tags["oneway"] = "yes"
            for first in range(0, side - 1, 2 * BLOCK):
                steps = range(first, min(first + 2 * BLOCK + 1, side))
                for refs in (
                    [number(street, s) for s in steps],
                    [number(s, street) for s in steps],
                ):
                    ways += 1
                    writer.add_way(osmium.osm.mutable.Way(id=ways, nodes=refs, tags=tags))
    return written


def measure_here(path: str) -> None:
    """Print what one build takes, beyond the imports."""
    import dialaride.instances.roads.line  # noqa: F401
    from dialaride.instances.roads.build import build

    def peak() -> float:
        per_megabyte = 1e6 if sys.platform == "darwin" else 1e6 / 1024
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / per_megabyte

    idle, wall, cpu = peak(), time.perf_counter(), time.process_time()
    build(map=path, villages=VILLAGES, riders=10, out=path + ".json")
    print(json.dumps([time.perf_counter() - wall, time.process_time() - cpu, peak() - idle]))


def measure(path: Path, repeats: int) -> list[float]:
    """The least of each figure over fresh processes."""
    command = [sys.executable, __file__, "--measure", str(path)]
    runs = [json.loads(subprocess.check_output(command)) for _ in range(repeats)]
    return [min(figures) for figures in zip(*runs, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=100_000, help="of the smaller map")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--measure", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        measure_here(options.measure)
        return
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for factor in (1, 10):
            path = Path(folder) / f"grid-{factor}.osm.pbf"
            rows.append([write_map(path, factor * options.nodes), *measure(path, options.repeats)])
    print("| map | road nodes | seconds | CPU seconds | peak memory (MB) |")
    print("|---|--:|--:|--:|--:|")
    for name, (nodes, wall, cpu, memory) in zip(("small", "large"), rows, strict=True):
        print(f"| {name} | {nodes:,} | {wall:.1f} | {cpu:.1f} | {memory:.0f} |")
    ratios = [f"{large / small:.1f}" if small else "" for small, large in zip(*rows, strict=True)]
    print(f"| ratio | {' | '.join(ratios)} |")


if __name__ == "__main__":
    main()
