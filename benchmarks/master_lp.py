"""The master's own simplex method against a warm HiGHS, on the same linear programs.

python benchmarks/master_lp.py [TRIPS ...]

It notes the tours that the first node of an agency day brings in before each solve, and gives both
solvers that sequence. HiGHS keeps its basis, and runs its primal and its dual method.
"""

import math
import sys
import time

import highspy
import numpy as np
from agency_days import agency_day

from dialaride.combinatorial.branch_price.column_generation import Relaxation
from dialaride.combinatorial.branch_price.exact import warm_up
from dialaride.combinatorial.branch_price.goals import Goal
from dialaride.combinatorial.branch_price.node import root
from dialaride.combinatorial.branch_price.pricing.courses import loosest
from dialaride.combinatorial.branch_price.pricing.exploring import explore
from dialaride.combinatorial.branch_price.program import Program
from dialaride.combinatorial.scheduling.best_plan import BestPlan
from dialaride.combinatorial.scheduling.kinds import kinds_of
from dialaride.combinatorial.searching.budget import Budget
from dialaride.combinatorial.searching.crew import Crew
from dialaride.instances import Objective

AMPLE = Budget(math.inf, 4 * 10**9)
STRATEGIES = {"primal": 4, "dual": 1}


def programs(day):
    """The right-hand side; for each solve its new columns' rows and costs, its caps and value."""
    kinds = kinds_of(day, Objective.DRIVER, AMPLE)
    goal = Goal(kinds, day.groups, BestPlan.of(day, Objective.DRIVER))
    relaxation, steps, seen = Relaxation(goal, Crew(), lambda: None), [], set()
    program = relaxation.master._program

    def solve(budget):
        new = [j for j in np.flatnonzero(program.usable) if j not in seen]
        seen.update(new)
        Program.solve(program, budget)
        if len(seen) < 11_000:  # Later it would forget columns.
            caps = program.costs[: len(program.wanted)].copy()
            steps.append((program.rows[new], program.costs[new], caps, program.value))

    program.solve = solve
    relaxation.begin(node := root(goal, explore(loosest(kinds), AMPLE)))
    relaxation.solve(node, AMPLE)
    return program.wanted, steps


def own(wanted, steps):
    program, count = Program(np.concatenate([step[0] for step in steps]), wanted), 0
    for _, costs, caps, _ in steps:
        new = slice(count, count := count + len(costs))
        program.costs[new], program.usable[new] = costs, True
        program.costs[: len(caps)] = caps
        program.solve(AMPLE)
        yield program.value


def highs(wanted, steps, strategy):
    solver, none = highspy.Highs(), np.zeros(0, np.int32)
    options = {"output_flag": False, "presolve": "off", "threads": 1, "simplex_strategy": strategy}
    for option in options.items():
        solver.setOptionValue(*option)
    solver.addRows(len(wanted), wanted, wanted, 0, none, none, np.zeros(0))
    for rows, costs, caps, _ in steps:
        entries = rows[:, 1:][np.arange(rows.shape[1] - 1) < rows[:, :1]].astype(np.int32)
        starts = (rows[:, 0].cumsum() - rows[:, 0]).astype(np.int32)
        bounds = np.zeros(len(costs)), np.full(len(costs), np.inf)
        solver.addCols(
            len(costs), costs, *bounds, len(entries), starts, entries, np.ones(len(entries))
        )
        solver.changeColsCost(len(caps), np.arange(len(caps), dtype=np.int32), caps)
        solver.run()
        solver.getSolution()
        yield solver.getObjectiveValue()


def seconds(values, steps):
    began = time.process_time()
    if not np.allclose(list(values), [step[3] for step in steps], rtol=1e-6):
        raise SystemExit("the solvers disagree")
    return time.process_time() - began


def main():
    warm_up()
    print("| trips | solves | ours | HiGHS, primal | HiGHS, dual |\n|--:|--:|--:|--:|--:|")
    for trips in map(int, sys.argv[1:] or (50, 120, 170)):
        wanted, steps = programs(agency_day(trips))
        ours = seconds(own(wanted, steps), steps)
        theirs = (seconds(highs(wanted, steps, each), steps) for each in STRATEGIES.values())
        ratios = " | ".join(f"{each / ours:.1f} times" for each in theirs)
        print(f"| {trips} | {len(steps)} | {ours:.2f} s | {ratios} |", flush=True)


if __name__ == "__main__":
    main()
