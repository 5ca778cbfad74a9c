import subprocess
import sys

from dialaride.compare.campaigns.campaign import bench
from dialaride.instances.generation.kinds import villages

from stores import run, store_of


def report(folder, *arguments):
    command = [sys.executable, "-m", "dialaride", "report", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_a_campaign_becomes_one_page_with_the_verdict_first(tmp_path):
    instances = [villages(riders, 4000, 0) for riders in (2, 3)]
    methods = ["brute-force", "psaraftis-recursive"]
    bench(instances, methods=methods, store=tmp_path / "runs.sqlite", classify=False)
    done = report(tmp_path, "runs.sqlite")
    assert done.returncode == 0
    assert done.stdout.startswith("The methods agree")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["report.html", "runs.sqlite"]
    page = (tmp_path / "report.html").read_text()
    assert page.index("The methods agree") < page.index("<table")
    assert page.count("<img") == 2


def test_a_conflict_is_reported_and_sets_exit_code_1(tmp_path):
    store_of(tmp_path, run("a", cost=101), run("b"))
    assert report(tmp_path, "runs.sqlite", "--out", "r.csv").returncode == 1
    assert "a calls 101 optimal" in (tmp_path / "r.csv").read_text()


def test_an_unknown_format_is_refused(tmp_path):
    done = report(tmp_path, "runs.sqlite", "--out", "r.pdf")
    assert done.returncode == 2
    assert "r.pdf" in done.stderr
    assert ".html, .md or .csv" in done.stderr


def test_a_file_that_is_no_store_is_refused(tmp_path):
    (tmp_path / "runs.sqlite").write_text("my notes")
    done = report(tmp_path, "runs.sqlite")
    assert done.returncode == 2
    assert "not a store" in done.stderr
    assert not (tmp_path / "report.html").exists()
