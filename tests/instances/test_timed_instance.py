import json
import math
from dataclasses import replace

import numpy as np
import pytest

from dialaride import InputError, Instance, Objective, PartialInstance, check, generate, load, save
from dialaride.instances.formats.document import from_document, to_document
from dialaride.instances.generation.hidden_tour import hidden_times
from dialaride.instances.subset import with_riders
from dialaride.instances.timing.clock import clock_text, parse_ride_limit, parse_span, span_text

from timed_days import TIMED, awkward_day, timed_optimum

ONE = Instance(np.full((4, 4), 10))


@pytest.mark.parametrize("path", sorted(TIMED.glob("*.json")), ids=lambda path: path.stem)
def test_every_case_is_saved_as_it_was(path, tmp_path):
    save(load(path), tmp_path / "again.json")
    given = {key: value for key, value in json.loads(path.read_text()).items() if value is not None}
    assert {"seats": None} | given == json.loads((tmp_path / "again.json").read_text())


def test_the_format_is_the_oldest_that_holds_the_instance():
    document = to_document(ONE) | {"format": "dialaride/2", "windows": None}
    assert to_document(from_document(document))["format"] == "dialaride/1"
    with pytest.raises(InputError, match=r"'durations': that needs the format 'dialaride/2'"):
        from_document(to_document(ONE) | {"durations": document["distances"]})


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"durations": [[0] * 4] * 3}, "durations has 3 entries, but needs 4"),
        ({"durations": [[0, -1, 0, 0]] * 4}, r"durations\[0\]\[1\] is -1"),
        ({"service": [0, math.inf, 0, 0]}, r"service\[1\] .* finite"),
        ({"windows": [None, [9, 8], None, None]}, r"windows\[1\] ends at 8, before it begins"),
        ({"windows": [None, ["8:00", 9], None, None]}, r"windows\[1\]\[0\] must be a number"),
        ({"windows": [None, [1], None, None]}, "two times"),
        ({"windows": [None, [0, 1e13], None, None]}, "past the limit"),
        ({"party": [0]}, r"party\[0\] must be a whole number"),
        ({"party": [10**30]}, "past the limit"),
        ({"party": [1000], "distances": np.full((4, 4), 1e13)}, "add up exactly"),
        ({"max_ride": 1, "distances": np.full((4, 4), 1e13)}, "for a time"),
        ({"max_ride": [1, 2]}, "one for each rider"),
        ({"max_ride": True}, "max_ride must be a number"),
        ({"max_duration": math.nan}, "max_duration must be a number"),
        ({"time_unit": "h"}, "'s' or 'min'"),
        ({"vehicles": 0}, "at least 1"),
        ({"vehicles": 10**9}, "past the limit"),
        ({"vehicles": []}, "at least one bus"),
        ({"vehicles": [{"seat": 3}]}, "did you mean 'seats'"),
    ],
)
def test_a_fault_is_refused_with_its_place(fields, message):
    with pytest.raises(InputError, match=message):
        replace(ONE, **fields)


def test_only_what_can_rule_a_tour_out_is_a_constraint():
    idle = replace(ONE, windows=[None] * 4, party=[1], max_ride=[None], vehicles=1, service=[1] * 4)
    assert (idle.is_extended, idle.is_timed, idle.constraints) == (True, False, ())
    assert replace(idle, party=[2], max_ride=0).constraints == ("max_ride", "party")


def test_one_listed_bus_shows_in_the_views():
    bus = {"seats": 3, "shift": [5, 90.5], "max_duration": 70}
    day = replace(ONE, seats=9, party=[4], max_duration=50, vehicles=[bus])
    timing = day.timing
    assert (day.seats, day.capacity, day.headcount, day.with_seats(7).capacity) == (3, 3, 5, 5)
    assert (timing.earliest.tolist(), timing.latest[2]) == ([5, 0, 5, 0], 90.5)
    assert (timing.max_duration, timing.tolerance) == (70, 1e-6)


def test_a_partial_instance_refuses_the_constraints_by_name():
    with pytest.raises(InputError, match="partial instance does not model party sizes"):
        PartialInstance(replace(ONE, party=[2]), ["travel"], ["finish"])


def test_riders_keep_their_own_times_and_parties_when_reordered():
    for seed in range(25):
        day = replace(awkward_day(seed, 3), rider_names=("a", "b", "c"))
        turned = with_riders(day, [3, 1, 2])
        assert timed_optimum(turned, Objective.PERSON) == pytest.approx(
            timed_optimum(day, Objective.PERSON)
        )
        assert with_riders(turned, [1]).rider_names == ("c",)
        assert with_riders(day, []).riders == 0


def test_times_as_people_type_and_read_them():
    typed = ["15min", "15", 15, " 0.25 H", "900s", "14 min 60 s"]
    assert {parse_span(text, "it") for text in typed} == {900}
    assert [parse_ride_limit(text, "it").on(100) for text in ("1.15x", "45min")] == [115, 2700]
    assert [clock_text(t, "min") for t in (485, 485.5, 1510)] == ["08:05", "08:05:30", "01:10+1"]
    assert [span_text(t, "s") for t in (0, 0.5, 3900)] == ["0 min", "0.5 s", "1 h 5 min"]
    for text in ("", "soon", "-5min", "0.5x", "1:30", "9999999h"):
        with pytest.raises(InputError, match="the limit"):
            parse_ride_limit(text, "the limit")


@pytest.mark.parametrize("kind", ["villages", "line", "scattered"])
@pytest.mark.parametrize("window", ["0s", "15min"])
def test_a_generated_day_has_a_tour_on_which_riders_share_the_bus(kind, window):
    settings = {"max_ride": "1.5x", "service": "1min", "party": 3, "seats": 7}
    (day,) = generate(30, kind=kind, seed=4, window=window, **settings)
    assert day.timing.is_whole
    assert day.constraints == ("windows", "max_ride", "party")
    assert (day.distances == generate(30, kind=kind, seed=4)[0].distances).all()
    tour = np.argsort(hidden_times(day, np.random.default_rng([4, 1]).spawn(3)[1]), kind="stable")
    tour = [*(stop for stop in tour if stop != day.persons), day.persons]
    assert check(day, tour).violations == ()
    steps = np.sign(day.boarding[tour])
    assert (np.cumsum(steps)[steps > 0] > 1).sum() >= 10  # Pickups with someone else aboard.


def test_a_party_that_no_bus_could_seat_is_not_generated():
    with pytest.raises(InputError, match="more seats"):
        generate(3, party=3, seats=3)
