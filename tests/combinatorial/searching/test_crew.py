"""Lending threads, and sharing jobs among them."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from dialaride.combinatorial.searching.budget import Spent
from dialaride.combinatorial.searching.crew import Crew


def test_only_spare_threads_are_lent_unless_one_is_due():
    crew = Crew()
    assert crew.borrow(4, at_least=0) == 3
    crew.give_back()
    crew.working = crew.wanted = 4
    assert (crew.borrow(4, at_least=0), crew.lent) == (0, 0)
    assert (crew.borrow(4, at_least=1), crew.lent) == (0, 1)
    crew.working = 3
    assert crew.borrow(4, at_least=1) == 1


def test_jobs_come_back_in_order_and_so_does_a_helpers_limit():
    crew, both = Crew(), Barrier(2, timeout=60)

    def job(number):
        both.wait()
        if number < 0:
            raise Spent("the memory limit")
        return number**2

    with ThreadPoolExecutor(1) as pool, crew.call(2) as share:
        helper = pool.submit(crew.help)
        assert share(job, range(6)) == [0, 1, 4, 9, 16, 25]
        with pytest.raises(Spent, match="memory"):
            share(job, [-1, -2])
    assert (helper.exception(), crew.calls) == (None, 0)


def test_no_call_is_made_while_every_thread_has_its_own_work():
    crew = Crew()
    crew.wanted = 2
    with crew.call(2) as share:
        assert (crew.calls, list(share(abs, [-1, 2]))) == (0, [1, 2])
