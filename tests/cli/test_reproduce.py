import subprocess
import sys
from dataclasses import replace

from typer.testing import CliRunner

from dialaride.cli.app import app
from dialaride.compare.reproduction.study import QUICK

from stores import Cells
from support import DATA, needs_data

B85 = "Unterkonnersreuth,Unterwaiz,Altenplos,Altdrossenfeld,Neudrossenfeld"


def quick_run(monkeypatch, folder, *arguments):
    """In this process, so that the study can be cut down to a second or two."""
    small = replace(QUICK, riders=(6,), gaps=(4,), beyond_riders=(), timed_riders=(2,))
    study = replace(small, timed_methods=("psaraftis",))
    monkeypatch.setattr(sys.modules["dialaride.compare.reproduction.reproduce"], "QUICK", study)
    command = ["reproduce", "--quick", "--count", "2", "--out", str(folder), *arguments]
    assert CliRunner().invoke(app, command, catch_exceptions=False).exit_code == 0
    return Cells(folder / "report.csv")


def test_without_a_map_the_road_study_is_skipped_with_a_note(monkeypatch, tmp_path):
    cells = quick_run(monkeypatch, tmp_path)
    assert "The road study was skipped" in cells.notices
    assert cells["The parts", "the thesis's stacks", "Instances"] == 2


@needs_data
def test_a_line_on_a_map_gets_its_days(monkeypatch, tmp_path):
    roads = str(DATA / "roads" / "north-bayreuth.osm.gz")
    cells = quick_run(monkeypatch, tmp_path, "--map", roads, "--line", B85)
    assert cells["The road study", "Days", "Unterkonnersreuth – Neudrossenfeld"] == 2


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "notes").write_text("mine")
    command = [sys.executable, "-m", "dialaride", "reproduce", "--out", "notes"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 2
    assert "notes: --out names a folder" in done.stderr
