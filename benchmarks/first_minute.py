"""A newcomer's waits, beside those with another installation. Run it on a quiet machine.

python benchmarks/first_minute.py OTHER/bin/dialaride [--repeats 9] [--warm-only]

The first answer starts from an empty kernel cache, and is timed once. The other commands are
timed in turns, on a terminal as a user runs them, and count by their median. Both installations
run with Python's byte code cached, as pip leaves it.
"""

import argparse
import os
import pty
import re
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from dialaride.compare.campaigns.host import this_host

SOLVE = ("solve", str(Path(__file__).resolve().parent.parent / "examples" / "b85.json"))
OURS = str(Path(sys.executable).with_name("dialaride"))
PROVED = re.compile(r"optimal, person cost ([\d.]+)")


def timed(program, arguments, env):
    """The seconds until the command has ended, and what it showed."""
    screen, terminal = pty.openpty()
    shown, started = b"", time.perf_counter()
    with subprocess.Popen([program, *arguments], stdout=terminal, stderr=terminal, env=env) as run:
        os.close(terminal)
        with suppress(OSError):  # How Linux says that the last writer has gone.
            while chunk := os.read(screen, 1 << 16):
                shown += chunk
    seconds = time.perf_counter() - started
    os.close(screen)
    if run.returncode:
        raise SystemExit(f"{program} {' '.join(arguments)} failed:\n{shown.decode()}")
    return seconds, shown.decode()


def first_answers(envs):
    """Each installation's seconds for a solve. They must prove the same cost."""
    runs = [timed(program, SOLVE, env) for program, env in envs.items()]
    costs = {tuple(PROVED.findall(shown)) for _, shown in runs}
    if len(costs) != 1 or () in costs:
        raise SystemExit(f"the installations do not prove the same cost: {costs}")
    return [seconds for seconds, _ in runs]


def medians(envs, arguments, repeats):
    rounds = [[timed(p, arguments, env)[0] for p, env in envs.items()] for _ in range(repeats)]
    return [statistics.median(column) for column in zip(*rounds, strict=True)]


def environment(kernels):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    return env if kernels is None else {**env, "NUMBA_CACHE_DIR": str(kernels)}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("other", help="the other installation's dialaride command")
    parser.add_argument("--repeats", type=int, default=9)
    parser.add_argument(
        "--warm-only", action="store_true", help="use the kernels in the user's cache"
    )
    given = parser.parse_args()

    rows = []
    with tempfile.TemporaryDirectory() as folder:
        envs = {
            program: environment(None if given.warm_only else Path(folder, str(index)))
            for index, program in enumerate((given.other, OURS))
        }
        for program, env in envs.items():  # Writes the byte code, and compiles no kernel.
            timed(program, (*SOLVE, "--method", "brute-force"), env)
        first = first_answers(envs)
        if not given.warm_only:
            rows.append(("first `solve examples/b85.json`", *first, 3, 8))
        rows.append(("the same again", *medians(envs, SOLVE, given.repeats), 2, 4))
        rows.append(("`--help`", *medians(envs, ("--help",), given.repeats), 2, 6))

    host = this_host()
    print(f"{host.cpu}, {host.cores} cores, Python {host.python}\n")
    print("| command | other | this | times as fast | must | target |\n|---|---|---|---|---|---|")
    for name, other, ours, must, target in rows:
        print(f"| {name} | {other:.2f} s | {ours:.2f} s | {other / ours:.1f} | {must} | {target} |")


if __name__ == "__main__":
    main()
