"""Who has the threads: the exact search, or the one that it lends them to."""

from threading import Condition


class Crew:
    """Together the two searches never run on more threads than the solve has.

    Attributes
    ----------
    changed
        Guards all else, and wakes the threads that wait for work.
    working, wanted
        The threads on which the exact search runs, and those for which it has work.
    lent
        The threads that it must do without, once they have finished what they are doing.
    """

    def __init__(self) -> None:
        self.changed = Condition()
        self.working, self.wanted, self.lent = 1, 1, 0

    def borrow(self, threads: int, at_least: int) -> int:
        """Ask for those of ``threads`` that have no work. Returns how many, or 0 for not yet."""
        with self.changed:
            self.lent = max(threads - self.wanted, at_least)
            return self.lent if self.working + self.lent <= threads else 0

    def give_back(self) -> None:
        with self.changed:
            self.lent = 0
            self.changed.notify_all()
