"""The thesis's evaluation (chapter 6), run as campaigns on one store."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ...instances import InputError, Instance, Limits
from ...instances.arrays import whole_number
from ...instances.files import PathLike
from ...instances.limits import DEFAULT_MEMORY
from ...instances.roads.build import read_line
from ..campaigns.campaign import DEFAULT_STORE, bench
from ..campaigns.summary import Progress
from ..reports.report import Report
from .study import FULL, QUICK, ROAD_RIDERS, Part, Study

DEFAULT_FOLDER = "reproduction"

Line = str | Sequence[str]


def reproduce(
    out: PathLike = DEFAULT_FOLDER,
    *,
    quick: bool = False,
    map: PathLike | None = None,
    lines: Sequence[Line] = (),
    count: int | None = None,
    jobs: int = 2,
    time_limit: float | None = None,
    memory_limit: str | float = DEFAULT_MEMORY,
    threads: int = 1,
    progress: Callable[[Progress], None] | None = None,
) -> Report:
    """Run the evaluation, and write report.html, report.md and report.csv into the folder ``out``.

    The runs are kept there too, so the same call again does only what is missing.

    Parameters
    ----------
    quick
        Fewer instances and shorter limits.
    map, lines
        An OpenStreetMap extract and, for each line on it, its villages in order: the road study.
    count
        The instances for each number of riders and gap, and the days on each line.
    time_limit
        For the runs that may meet one: those that are timed, and those past 12 riders.
    progress
        Called several times a second, with the part of the evaluation as the activity.
    """
    study = (QUICK if quick else FULL).adjusted(count, time_limit)
    limits = Limits.given(study.time_limit, memory_limit, threads)
    jobs = whole_number(jobs, "jobs", 1)
    if os.path.exists(out) and not os.path.isdir(out):
        raise InputError(f"{out}: --out names a folder for the runs and the report, not a file")
    tell = progress or (lambda _: None)
    roads = _road_days(map, [lines] if isinstance(lines, str) else lines, study, tell)
    return run_study(study, roads, Path(out), limits, jobs, tell)


def run_study(
    study: Study,
    roads: dict[str, list[Instance]],
    folder: Path,
    limits: Limits,
    jobs: int,
    tell: Callable[[Progress], None],
) -> Report:
    """``roads`` holds each line's days. Each part has a time limit of its own."""
    from ..reports.page_formats import writer_for
    from .contents import evaluation
    from .evidence import Evidence

    store, parts = folder / DEFAULT_STORE, study.parts(roads)
    for index, part in enumerate(parts, 1):
        _run_part(part, f"part {index} of {len(parts)}, {part.title}", store, limits, jobs, tell)
    tell(Progress("writing the report"))
    page, verdict = evaluation(Evidence(study, parts, store), jobs)
    for suffix in ("csv", "md", "html"):
        path = folder / f"report.{suffix}"
        writer_for(path)(page, path)
    return Report(path, verdict.tone != "bad", verdict.text)


def _run_part(
    part: Part, title: str, store: Path, limits: Limits, jobs: int, tell: Callable[[Progress], None]
) -> None:
    bench(
        (sample.instance for sample in part.samples),
        methods=part.methods,
        store=store,
        objectives=part.objective,
        classify=part.variants or False,
        jobs=jobs,
        time_limit=part.time_limit,
        memory_limit=f"{limits.memory / 1e6:f}",
        threads=limits.threads,
        retry_errors=True,
        progress=lambda state: tell(replace(state, activity=title)),
    )


def _road_days(
    map: PathLike | None, lines: Sequence[Line], study: Study, tell: Callable[[Progress], None]
) -> dict[str, list[Instance]]:
    """Drawn before anything is run, so that a misspelt village is found at once."""
    if (map is None) != (not lines):
        raise InputError("the road study needs both --map FILE and at least one --line A,B,C")
    if map is None:
        return {}
    tell(Progress("drawing days on the map"))
    days = {}
    for line in [read_line(map, villages) for villages in lines]:
        names = [village.name for village in line.villages]
        name = " – ".join((names[0], names[-1]))
        name = " – ".join(names) if name in days else name
        days[name] = [line.random_day(ROAD_RIDERS, seed) for seed in range(study.count)]
    return days
