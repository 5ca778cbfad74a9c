import json
import shutil

from commands import run
from support import CASES, ROOT


def test_the_example_becomes_a_map_with_its_credit(tmp_path):
    done = run("plot", ROOT / "examples" / "b85.json", "--out", tmp_path / "day.html", "--json")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["results"][0]["status"] == "optimal"
    page = (tmp_path / "day.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("OpenStreetMap", "Neudrossenfeld", "<h2>Optimum"))


def test_a_tour_that_fails_the_check_is_bad_input(tmp_path):
    done = run("plot", CASES / "no-riders.json", "--out", tmp_path / "a.svg", "--tour", "1,0")
    assert (done.returncode, done.stdout) == (2, "")
    assert "the tour starts at 1" in done.stderr


def test_the_instance_is_not_overwritten_by_its_drawing(tmp_path):
    path = shutil.copy(CASES / "no-riders.json", tmp_path / "day.svg")
    assert run("plot", path, "--out", path).returncode == 2
    assert path.read_bytes() == (CASES / "no-riders.json").read_bytes()
