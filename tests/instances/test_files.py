import csv
import json
import random
import re

import numpy as np
import pytest

from dialaride import InputError, Objective, generate, load, save
from dialaride.instances.files import as_instance, instance_paths

from support import CASES, DATA, needs_data, optimum

NODES = (
    "NODE_COORD_SECTION\n+0 0 0\n-0 0 1\n+1 1.5 2\n-1 6 8\nPRECEDENCE_SECTION\n+0 -0\n+1 -1\nEOF\n"
)
EUCLIDEAN = f"NAME: tiny\nTYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\n{NODES}"
DUMITRESCU = "5\n1 0 0\n2 0 9 1 5\n3 3 4 0 4\n4 6 8 1 3\n5 0 2.5 0 2\n-999\n"
GRUBHUB = json.dumps(
    {
        "nodes": ["+0", "-0", "+1", "-1"],
        "precedence": {"+0": "-0", "+1": "-1"},
        "edges": [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 7, 0]],
    }
)


def explicit(layout="LOWER_DIAG_ROW", weights="0\n1 0\n2 4 0\n3 5 6 0"):
    return EUCLIDEAN.replace(
        "EUC_2D\n", f"EXPLICIT\nEDGE_WEIGHT_FORMAT : {layout}\nEDGE_WEIGHT_SECTION\n{weights}\n"
    )


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "day.dat").write_text(text)
        return load(tmp_path / "day.dat")

    return read


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5\n2 4 0 6 3 5 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
    ],
)
def test_every_tsplib_layout_gives_the_same_matrix(read, layout, weights):
    matrix = [[0, 2, 1, 3], [2, 0, 4, 6], [1, 4, 0, 5], [3, 6, 5, 0]]
    assert read(explicit(layout, weights)).distances.tolist() == matrix


def test_a_one_way_matrix_runs_from_row_to_column(read):
    for text in (GRUBHUB, explicit("FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4 0 6 3 5 7 0")):
        distances = read(text).distances
        assert (distances[1, 3], distances[3, 1]) == (6, 7)


def test_straight_legs_round_halves_up(read):
    assert read(EUCLIDEAN).distances[0].tolist() == [0, 3, 1, 10]


def test_dumitrescu_riders_follow_their_partners(read):
    instance = read(DUMITRESCU)
    assert instance.distances[0].tolist() == [0, 5, 3, 0, 10, 9]
    assert instance.name == "day"


def test_partners_count_rows_where_ids_repeat(read):
    shifted = DUMITRESCU.replace("\n3 3", "\n1 3").replace("\n4 6", "\n3 6")
    assert np.array_equal(read(shifted).distances, read(DUMITRESCU).distances)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("rider,from,to\n", "no known format"),
        ("[[0, 1], [1, 0]]", "holds a list"),
        ('{"code": "Ok", "durations": []}', "OSRM"),
        ("2 32 480 3 30\n0 0 0 0 0 0 1440\n", "line 1: it announces 32 .*cut short"),
        (DUMITRESCU.replace("0 4\n", "0 4 0 90\n"), "line 4: .*time windows"),
        (DUMITRESCU.replace("0 4\n", "0 2\n"), "line 4: .*name each other"),
        (DUMITRESCU.replace("0 4\n", "2 4\n"), "line 4: the type is 2"),
        (DUMITRESCU.replace("2.5", "2,5"), "line 6: '2,5' .*decimal point"),
        (DUMITRESCU.replace("5\n", "7\n", 1), "announces 7 nodes, but 5"),
        (DUMITRESCU + "6 1 1\n", "line 8: nothing may follow"),
        ("999999999\n", "past the limit"),
        (EUCLIDEAN.replace(": 4", ": 999999999"), "past the limit"),
        (EUCLIDEAN.replace(": 4", ": 6"), "4 nodes, but DIMENSION is 6"),
        ("CAPACITY: 3\n" + EUCLIDEAN, "line 1: CAPACITY states a capacity"),
        ("VEHICLES: 2\n" + EUCLIDEAN, "line 1: VEHICLES states a fleet"),
        (EUCLIDEAN.replace("EOF", "TIME_WINDOW_SECTION"), "line 13: .*time windows"),
        (EUCLIDEAN.replace("EOF", "FIXED_EDGES_SECTION"), "FIXED_EDGES_SECTION is not supported"),
        (EUCLIDEAN.replace("TYPE: TSP", "TYPE: CVRP"), "'CVRP' is not supported"),
        (EUCLIDEAN.replace("EUC_2D", "GEO"), "'GEO' is not supported"),
        (EUCLIDEAN.replace("+1 -1", "+1 -1\n-1 -0"), "'-1' before '-0' is not supported"),
        (EUCLIDEAN.replace("+1 -1\n", ""), r"lacks the pair \+1 -1"),
        (EUCLIDEAN.replace("-1 6", "+1 6"), r"\+1 appears twice"),
        (EUCLIDEAN + "CAPACITY: 3\n", "nothing may follow EOF"),
        (explicit().replace("EXPLICIT", "EUC_2D"), "would be ignored"),
        (explicit("UPPER_ROW", "1 2 3"), "3 numbers, but UPPER_ROW needs 6"),
        (explicit("UPPER_ROW", "1 2 3\nnan 5 6"), "line 8: 'nan'"),
        (explicit("UPPER_ROW", "1 2 3\n4 -5 6"), "line 8: -5 is negative"),
        (GRUBHUB.replace("{", '{"windows": [], ', 1), "'windows' is not supported"),
        (GRUBHUB.replace("7, 0", "7"), r"edges\[3\] has 3 entries"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_input_names_the_file_the_place_and_the_cause(read, text, cause):
    with pytest.raises(InputError, match=f"day.dat: .*{cause}") as caught:
        read(text)
    assert str(caught.value).count("day.dat") == 1


@pytest.mark.parametrize("text", [explicit(), DUMITRESCU, GRUBHUB], ids=len)
def test_a_file_cut_anywhere_is_refused(read, text):
    for length in range(len(text.removesuffix("EOF\n").rstrip())):
        with pytest.raises(InputError):
            read(text[:length])


def test_any_damage_gives_an_instance_or_an_input_error(read):
    rng = random.Random(0)
    document = (CASES / "villages-some-empty.json").read_text()
    junk = ["", "\n", "-1", "0", "1e400", "9" * 30, "null", "[]", "{}", "true", '"x"', "EOF", "²"]
    outcomes = set()
    for _ in range(600):
        text = rng.choice([explicit(), EUCLIDEAN, DUMITRESCU, GRUBHUB, document])
        pieces = re.findall(r'"[^"]*"|\[[^\[\]]*\]|[-+\w.]+|\s+|.', text)
        for _ in range(rng.randint(1, 2)):
            pieces[rng.randrange(len(pieces))] = rng.choice(rng.choice([junk, pieces]))
        try:
            outcomes.add(type(read("".join(pieces))).__name__)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"Instance", "refused"}


def test_saving_and_loading_changes_nothing(tmp_path):
    for instance in (load(CASES / "closed-roads.json"), *generate(4, seats=3)):
        save(instance, tmp_path / "copy.json")
        copy = load(tmp_path / "copy.json")
        assert np.array_equal(copy.distances, instance.distances)
        assert (copy.name, copy.seats) == (instance.name, instance.seats)


def test_a_folder_stands_for_its_instances_damaged_ones_included(tmp_path):
    files = {"d10.json": "", "d2.txt": DUMITRESCU[:9], "d1": EUCLIDEAN, "notes.txt": "to do"}
    files |= {"LICENSE": "MIT", "expected.csv": "1,2", ".hidden.json": GRUBHUB}
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-16")
    (tmp_path / "older").mkdir()
    with pytest.warns(UserWarning, match="notes.txt: passed over") as warned:
        assert [path.name for path in instance_paths([tmp_path])] == ["d1", "d2.txt", "d10.json"]
    assert len(warned) == 1


def test_as_instance_refuses_what_stands_for_none():
    with pytest.raises(InputError, match="not NoneType"):
        as_instance(None)


@needs_data
def test_published_files_have_their_riders_and_the_small_ones_their_optimum():
    with (DATA / "published.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        instance = load(DATA / row["file"])
        assert instance.riders == int(row["riders"])
        if instance.riders <= 6:
            assert optimum(instance, Objective.DRIVER) == float(row["cost"]), row["file"]


@needs_data
def test_both_forms_of_a_grubhub_file_agree():
    paths = sorted((DATA / "grubhub").glob("*.json"))
    assert paths
    for path in paths:
        assert np.array_equal(load(path).distances, load(path.with_suffix(".tsp")).distances)
