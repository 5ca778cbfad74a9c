"""What the next run learns from the last."""

import numpy as np

from dialaride.combinatorial.neighbourhood.course import Course
from dialaride.combinatorial.neighbourhood.runs import Outcome


def next_heat(share):
    """After a run with so much of its cooling done, in which the plan never melted."""
    course = Course(10)
    course.note(course.next(10**9, 100), Outcome(None, 150, []), 0.01)
    stint = course.next(10**9, 100)
    cooling = [(stint.hot * 0.05**progress, 1.0) for progress in np.linspace(0, share, 30)]
    course.note(stint, Outcome(None, stint.rounds, cooling), 0.01)
    return course.next(10**9, 100).hot / stint.hot


def test_only_a_run_that_has_cooled_changes_the_heat():
    assert next_heat(1) > next_heat(0.2) == 1
