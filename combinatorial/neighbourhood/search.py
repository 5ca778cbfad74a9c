"""The search as its callers see it: a best plan so far, which more rounds improve."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from threading import Lock

import numpy as np

from ...instances import Instance, Objective
from ...instances.arrays import Ints
from ..searching.budget import Budget
from .annealer import NOTHING, Annealer
from .climate import COLD, Climate
from .course import Course
from .crossing import crossings
from .fleet import fleet_of
from .listing import Found, Tours, is_plan, listing_of, tours_of
from .quick_bound import quick_bound
from .recombining import Stock
from .route_check import blank_steps, settle
from .runs import Run, count_parts

_NEWS_EVERY = 0.03  # Seconds.
_WORK_A_ROUND = 15  # For recombining, which so gets about a thirtieth of the time.
_FEWEST_ROUNDS = 1_000  # A shorter run has met too few routes for that.


class Search:
    """A large-neighbourhood search. Without a deadline, the same calls give the same costs.

    Attributes
    ----------
    tours
        The best plan: for each bus its tour from 0 to m, or ``[]`` if it is idle. None for no plan.
    cost
        That plan's cost, or infinity.
    left_out
        How many riders without a penalty it leaves out, or infinity. Plans compare by this first.
    bound
        A plan that leaves none of them out and costs no more ends the search. Callers may raise it.
    """

    def __init__(self, instance: Instance, objective: Objective, seed: int) -> None:
        self.tours: list[list[int]] | None = None
        self.cost, self.left_out, self.bound = math.inf, math.inf, 0.0
        self._fleet = fleet = fleet_of(instance, objective)
        self._buses = [kind.buses for kind in instance.kinds]
        self._dice, self._lock = np.random.default_rng(seed % 2**64), Lock()
        self._annealers, self._judge = [Annealer(fleet, seed)], Annealer(fleet, seed)
        self._best, self._stock = self._judge.best, Stock(fleet)
        self._on_better: Callable[[], None] = lambda: None
        self._course, self._told, self._told_at = Course(fleet.m), self._best, -math.inf
        leaders = np.unique(fleet.riders["leader"][1:])
        keys = fleet.stops["closes"][leaders], -fleet.riders["rank"][leaders]
        self._leaders = self._untried = leaders[np.lexsort(keys)]
        if instance.riders or len(instance.buses) > 1:
            self._take(self._best)
        else:
            self._drive_without_riders()

    def improve(
        self, rounds: int, budget: Budget, on_better: Callable[[], None] = lambda: None
    ) -> None:
        """Search for so many rounds or up to the deadline. ``on_better`` hears of gains."""
        if self._fleet.m == 1:
            return
        self._on_better = on_better
        if len(self._untried):
            self._untried = self._annealers[0].construct(self._untried, budget)
            self._tell(self._annealers[0].best)
        while len(self._annealers) < budget.threads:
            self._annealers.append(Annealer(self._fleet, int(self._dice.integers(2**62))))
        while rounds > 0 and budget.remaining() and self._can_gain():
            rounds -= self._run(rounds, budget)

    def _run(self, most: int, budget: Budget) -> int:
        """One run on each thread, or one in parts, and what comes of them. Returns its rounds."""
        fleet, annealers, earlier = self._fleet, self._annealers[: budget.threads], self._best
        left, climate = budget.remaining(), Climate.around(fleet, earlier)
        stint, began = self._course.next(most, left), time.monotonic()
        run = Run(climate, stint.hot, stint.rounds, budget.part(stint.share), self._tell)
        # Where runs need not grow, threads do more with a plan each.
        threads = 1 if self._course.is_grown else len(annealers)
        if not stint.is_anew and count_parts(fleet, earlier.listing, threads) > 1:
            outcomes = [run.cool_in_parts(annealers, earlier, int(self._dice.integers(2**62)))]
        else:
            for annealer in annealers:
                annealer.start(NOTHING if stint.is_anew else earlier.listing)
                annealer.construct(
                    self._dice.permutation(self._leaders) if stint.is_anew else NOTHING, budget
                )
            outcomes = budget.map(run.cool, annealers)
        self._course.note(stint, outcomes[0], time.monotonic() - began if left < math.inf else 0)
        rounds, plans = outcomes[0].rounds, [earlier, *(outcome.best for outcome in outcomes)]
        self._recombine(plans, replace(run, rounds=rounds, budget=budget))
        return rounds

    def _recombine(self, plans: list[Found], run: Run) -> None:
        """Improve the best plan by parts of these, and by the routes of all runs."""
        before, annealer, budget = self._best, self._annealers[0], run.budget
        brief = budget.part(0.1)
        for other in (plan for plan in plans if plan != self._best and brief.remaining()):
            for listing in crossings(self._fleet, lambda: self._best.listing, other.listing):
                if not brief.remaining():
                    break
                self._try(listing)
        if not budget.remaining() or run.rounds < _FEWEST_ROUNDS:
            return
        for each in self._annealers:
            self._stock.drain(each.pool)
        work, price = _WORK_A_ROUND * run.rounds, 3 * run.climate.price
        shared = self._stock.recombine(self._best, price, work, budget.part(0.15))
        if shared is not None:
            self._try(shared)
        if self._best < before:
            annealer.start(self._best.listing)
            replace(run, hot=2 * COLD, rounds=run.rounds // 40).cool(annealer)

    def _tell(self, found: Found) -> bool:
        """Take a run's best plan, on any thread. Returns whether a better one is conceivable."""
        with self._lock:
            self._take(found)
            if self._best < self._told and time.monotonic() > self._told_at + _NEWS_EVERY:
                self._told, self._told_at = self._best, time.monotonic()
                self._on_better()
        return self._can_gain()

    def offer(self, tours: Tours) -> None:
        """Adopt a plan, one tour for each bus, if it keeps all rules and beats the best."""
        if len(tours) != sum(map(len, self._buses)) or not is_plan(self._fleet, tours):
            raise ValueError("a plan has a tour for each bus, and serves each rider once at most")
        if self._fleet.m > 1 and self._try(listing_of(self._fleet, self._buses, tours)):
            self._untried = self._untried[:0]

    def _can_gain(self) -> bool:
        return self.left_out > 0 or self.cost * (1 - 1e-9) > self.bound

    def _try(self, listing: Ints) -> bool:
        return self._judge.start(listing) and self._take(self._judge.best)

    def _take(self, found: Found) -> bool:
        if found > self._best or (self.tours is not None and found == self._best):
            return False
        self._best = found
        if found.rank < self._fleet.m:
            self.tours = tours_of(self._fleet, self._buses, found.listing)
            self.cost, self.left_out = found.cost, found.rank
        return self.tours is not None

    def _drive_without_riders(self) -> None:
        """A lone bus drives from 0 to m all the same."""
        steps = blank_steps(2)
        steps["node"] = 2, 3
        if (cost := settle(self._fleet, steps, np.zeros(4, np.int64), 0, 1)) < math.inf:
            self.tours, self.cost, self.left_out = [[0, 1]], cost, 0


@cache
def warm_up() -> None:
    """Compile, or load, every kernel of the search and of its bound."""
    instance, ample = Instance(np.ones((6, 6)), vehicles=2), Budget(math.inf, 10**9)
    Search(instance, Objective.PERSON, 0).improve(5 * _FEWEST_ROUNDS, ample)
    quick_bound(instance, Objective.PERSON, ample)
