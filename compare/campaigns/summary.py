"""What a campaign tells its caller, while it runs and at its end."""

import time
from collections import Counter
from dataclasses import dataclass
from typing import Any

from .store_verdicts import StoredConflict


@dataclass(frozen=True)
class Progress:
    """Where a campaign stands.

    ``total`` counts the runs that the store lacked, and is None outside the running of them.
    """

    activity: str
    done: int = 0
    total: int | None = None
    seconds_left: float | None = None


class Pace:
    """Estimates the time left. Its clock starts at the first result, after any compiling."""

    def __init__(self, total: int) -> None:
        self._total = total
        self._first: tuple[float, int] | None = None

    def with_left(self, runs: int) -> Progress:
        done, now = self._total - runs, time.monotonic()
        if done and self._first is None:
            self._first = (now, done)
        since, before = self._first or (now, done)
        seconds = (now - since) / (done - before) * runs if done > before else None
        return Progress("running", done, self._total, seconds)


@dataclass(frozen=True)
class Summary:
    """A campaign's outcome, the runs that were already stored included.

    Attributes
    ----------
    runs, performed
        The runs and classifications that the campaign asks for, and those done by this call.
    statuses
        For each method, and the classifier, how many runs have each status. A refuted claim is
        counted as "refuted" and as nothing else.
    conflicts
        Those on the campaign's instances, judged across all that the store holds.
    errors, bad_inputs
        A line for each run that ended in an error, and for each input that could not be read.
    published, improvements
        How many published costs were held against a tour, a bound or an ``infeasible``, and a
        line for each best-known one that was beaten.
    skipped
        A line for each set of constraints for which methods were left out, with their names.
    """

    store: str
    instances: int
    runs: int
    performed: int
    statuses: dict[str, Counter[str]]
    conflicts: tuple[StoredConflict, ...] = ()
    errors: tuple[str, ...] = ()
    bad_inputs: tuple[str, ...] = ()
    published: int = 0
    improvements: tuple[str, ...] = ()
    skipped: tuple[str, ...] = ()

    @property
    def agree(self) -> bool:
        return not self.conflicts and not self.errors

    def to_dict(self) -> dict[str, Any]:
        """The summary as ``--json`` prints it."""
        conflicts = [conflict.to_dict() for conflict in self.conflicts]
        return {**vars(self), "agree": self.agree, "conflicts": conflicts}
