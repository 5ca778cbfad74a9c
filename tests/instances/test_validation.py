import math

import numpy as np
import pytest

from dialaride import Clusters, InputError, Instance, PartialInstance
from dialaride.instances import MAX_RIDERS, Limits
from dialaride.instances.limits import format_memory, parse_memory

PAIR = [[0, 1], [1, 0]]
TWO_RIDERS = Instance(np.ones((6, 6)))


@pytest.mark.parametrize(
    ("distances", "cause"),
    [
        ([], "0 rows"),
        (np.ones((3, 3)), "even number"),
        ([[0, 1], [1]], r"distances\[1\] has 1 entries"),
        ([[0, math.nan], [1, 0]], r"distances\[0\]\[1\] is nan"),
        ([[0, 1], [-1, 0]], r"distances\[1\]\[0\] is -1"),
        ([[0, "1"], [1, 0]], "must be a number"),
        ([[0, True], [1, 0]], "must be a number"),
        ([[0, 10**400], [1, 0]], "too large"),
        ([[0, 1e300], [1, 0]], "past the limit"),
        (np.ones(4), "must be a list"),
        (np.ones((2, 2, 2)), "must be a number"),
        (np.ones((2, 2), complex), "must be a number"),
        (np.ma.masked_equal(PAIR, 1), "masked"),
        ([[]] * (2 * MAX_RIDERS + 4), "past the limit of 2,000"),
    ],
)
def test_a_bad_matrix_is_refused_with_its_place(distances, cause):
    with pytest.raises(InputError, match=cause):
        Instance(distances)


def test_an_instance_keeps_a_read_only_copy():
    matrix = np.array([[5.0, 1.0], [2.0, 0.0]])
    instance = Instance(matrix)
    matrix[0, 1] = 9
    assert instance.distances.tolist() == [[0, 1], [2, 0]]
    assert not instance.distances.flags.writeable


def test_none_is_a_leg_that_cannot_be_driven():
    assert Instance([[0, None], [1, 0]]).distances[0, 1] == math.inf


@pytest.mark.parametrize("seats", [0, 1.5, True, "3"])
def test_seats_are_a_whole_number_that_counts_the_driver(seats):
    with pytest.raises(InputError, match="seats"):
        Instance(PAIR, seats)


@pytest.mark.parametrize(
    ("lists", "cause"),
    [
        ([[0]], "1 entries, but there are 2 locations"),
        ([[1, 1]], "must start in village 0"),
        ([[0, 0.5]], "not a village"),
        ([[0, 1], [0, 0]], "together or not at all"),
        ([[0, 1], [0, 0], [0, 0], [1, 1], []], "gaps has 0 entries, but needs 1"),
        ([[0, 1], [0, 0], [0, -1], [1, 1], [1]], r"to_exit\[1\] is -1"),
    ],
)
def test_bad_villages_are_refused(lists, cause):
    with pytest.raises(InputError, match=cause):
        Instance(PAIR, clusters=Clusters(*lists))


def test_line_distances_add_up_along_the_line_and_over_an_empty_village():
    along = Clusters([0, 2], [9, 2], [1, 9], [9, 30, 9], [400, 5000]).line_distances()
    assert along[0, 1] == along[1, 0] == 1 + 400 + 30 + 5000 + 2


def test_a_partial_instance_has_the_stops_between_its_stages():
    assert PartialInstance(TWO_RIDERS, ["wait", "travel"], ["travel", "finish"]).stops() == [1, 5]


@pytest.mark.parametrize(
    ("initial", "cause"),
    [(["wait"], "1 stages"), (["wait", "gone"], "a stage is"), (["finish", 0], "cannot go back")],
)
def test_bad_stages_are_refused(initial, cause):
    with pytest.raises(InputError, match=cause):
        PartialInstance(TWO_RIDERS, initial, ["travel", "travel"])


def test_a_partial_instance_needs_an_instance():
    with pytest.raises(InputError, match="an Instance"):
        PartialInstance(PAIR, [], [])


@pytest.mark.parametrize(
    ("text", "size"), [("4GB", 4e9), ("512 MiB", 2**29), ("1.5g", 1.5e9), (500, 5e8)]
)
def test_memory_is_read_with_its_unit(text, size):
    assert parse_memory(text) == size


@pytest.mark.parametrize(("size", "text"), [(0, "0 B"), (4e9, "4 GB"), (999.9e6, "1 GB")])
def test_memory_is_written_in_a_fitting_unit(size, text):
    assert format_memory(size) == text


@pytest.mark.parametrize(
    "given",
    [
        {"time_limit": math.nan},
        {"time_limit": -1},
        {"time_limit": "5"},
        {"memory_limit": "lots"},
        {"memory_limit": 4},
        {"memory_limit": 4 * 10**9},
        {"threads": 0},
        {"threads": 10**6},
        {"seed": 2**31},
    ],
)
def test_bad_limits_are_refused(given):
    with pytest.raises(InputError):
        Limits.given(**given)
