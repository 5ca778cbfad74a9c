"""Compile the kernels once, so that the tests' processes do not each compile them."""

import dialaride
from dialaride.compare.registry import all_methods
from dialaride.instances.generation.kinds import long_line, scattered, villages

if __name__ == "__main__":
    compiled = [method for method in all_methods() if "numba" in method.backends]
    # A method may compile only what an instance needs, so here is one of each kind.
    timed = [dialaride.generate(3, window="15min", vehicles=count)[0] for count in (1, 2)]
    fleet = dialaride.generate(3, window="15min", vehicles=2)
    for instance in (*timed, *fleet, villages(8, 0, 0), scattered(8, 0), long_line(40, 20_000, 0)):
        comparison = dialaride.compare(instance, compiled, time_limit=1)
        if not comparison.agree:
            raise SystemExit(f"{instance.name}: {comparison.verdict}")
