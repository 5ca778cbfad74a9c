"""The figures that the thesis gives in its text, each beside ours."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ...instances.wording import counted
from ..reports.page import Cell, Paragraph, Row, Section, Table, count, duration, number
from .evidence import (
    Estimate,
    Evidence,
    confirmed,
    detours,
    failures,
    ratios,
    recall,
    unidirectional,
)
from .study import ONE_VILLAGE, STACKS, TIMING, WAITING

SECONDS_AT_12 = {"psaraftis": 120.0, "tstar": 0.02}

_LAST_VILLAGE = 8
_CONSISTENT, _UNTESTED = "consistent", "not tested"

_CAUSES = (
    "Nothing here was tuned towards the thesis's figures, and four things can part them from ours. "
    "The thesis specifies its generator only in part, and how often turning back pays depends on "
    "how crowded the villages are and on the narrowest gaps. Its bound enumerates partitions, and "
    "ours is a shortest path, so the two need not fail in the same village. For person-wait it "
    "keeps the weights of the person objective in its bound, while ours counts the waiting riders. "
    "And its times come from other code on another machine."
)


@dataclass(frozen=True)
class _Comparison:
    figure: str
    quantity: str
    thesis: str
    ours: Cell
    finding: str = _UNTESTED


def finding(ours: Estimate, theirs: Estimate) -> str:
    """Whether the 95 % interval of the difference holds 0.

    It is put together from the two intervals, as Newcombe does for two shares.
    """
    if math.isnan(ours.low):
        return _UNTESTED
    if ours.least - theirs.most > math.hypot(ours.least - ours.low, theirs.high - theirs.most):
        return "ours is higher"
    if theirs.least - ours.most > math.hypot(ours.high - ours.most, theirs.least - theirs.low):
        return "ours is lower"
    return _CONSISTENT


def thesis_section(evidence: Evidence) -> Section:
    parts = (_times, _shares, _bound, _tours, _waiting)
    rows = [row for part in parts for row in part(evidence)]
    rows.sort(key=lambda row: row.figure)
    tested = [row for row in rows if row.finding != _UNTESTED]
    apart = [row for row in tested if row.finding != _CONSISTENT]
    text = (
        f"With {counted(evidence.study.count, 'instance')} in each stack, ours are consistent with "
        f"{len(tested) - len(apart)} of the {len(tested)} figures that can be tested, at the 95 % "
        f"level, and differ from {len(apart)}."
    )
    cells: list[Row] = [
        [row.figure, row.quantity, row.thesis, row.ours, _finding_cell(row.finding)] for row in rows
    ]
    note = (
        "S(n, d) is the stack with n riders and a mean gap of d km, and A(n) all stacks with n "
        "riders. Brackets hold 95 % intervals. A test allows for the thesis's own sample size, or "
        "its rounding. Times, extremes and figures pooled over gaps, which share their seeds, are "
        "not tested. Consistent means only that these samples show no difference."
    )
    columns = ["Figure", "Quantity", "Thesis", "Ours", "Finding"]
    table = Table("The thesis's figures and ours", columns, cells, note, keys=2)
    explanation = Paragraph(_CAUSES), _sensitivity(evidence)
    return Section("Beside the thesis", [Paragraph(text), table, *explanation])


def _sensitivity(evidence: Evidence) -> Table:
    """How far the draw of the gaps alone moves the share of unidirectional optima."""
    rows: list[Row] = []
    for riders, stack in evidence.cases(STACKS, gap=4).groupby("riders"):
        narrow = stack["sample"].map(lambda sample: sample.instance.clusters.gaps.min() < 1000)
        halves = [stack[narrow], stack[~narrow]]
        rows.append(
            [count(riders), count(narrow.sum()), *(unidirectional(h).cell() for h in halves)]
        )
    columns = ["Riders", "Instances with a gap below 1 km", "Share among them", "Among the others"]
    note = (
        "Unidirectional optima at a mean gap of 4 km. The further the two columns are apart, the "
        "more the share depends on how a generator draws its narrowest gaps."
    )
    return Table("What one narrow gap does", columns, rows, note)


def _finding_cell(text: str) -> Cell:
    return Cell(text, text, "good" if text == _CONSISTENT else "" if text == _UNTESTED else "warn")


def _tested(
    figure: str, quantity: str, thesis: str, theirs: Estimate, ours: Estimate, style: str = ".2f"
) -> _Comparison:
    return _Comparison(figure, quantity, thesis, ours.cell(style), finding(ours, theirs))


def _times(evidence: Evidence) -> Iterator[_Comparison]:
    runs = evidence.runs[(evidence.runs.kind == TIMING) & (evidence.runs.riders == 12)]
    for method, name, thesis in [
        ("psaraftis", "Psaraftis' algorithm", "about 120 s"),
        ("tstar", "T*", "under 20 ms"),
    ]:
        own = runs[runs.method == method]
        seconds = own.seconds.mean() if own.limited_by.isna().all() else math.nan
        yield _Comparison("6.2", f"Mean time of {name}, 12 riders", thesis, duration(seconds))
    cases = evidence.cases(STACKS, 12)
    seconds = cases.seconds[cases[ONE_VILLAGE]].mean()
    yield _Comparison("6.6", "Mean time of a one-village yes in A(12)", "4.2 s", duration(seconds))


def _shares(evidence: Evidence) -> Iterator[_Comparison]:
    for riders, thesis, theirs in [
        (6, "about 0.90", (90, 100)),
        (8, "about 0.90", (90, 100)),
        (10, "0.55 (55 of 100)", (55, 100)),
        (12, "0.36 (18 of 50)", (18, 50)),
    ]:
        ours = unidirectional(evidence.cases(STACKS, riders, 4))
        quantity = f"Unidirectional optima in S({riders}, 4)"
        yield _tested("6.4", quantity, thesis, Estimate.share(*theirs), ours)
    ours = unidirectional(evidence.cases(STACKS, gap=18))
    yield _tested(
        "6.4", "Unidirectional optima at 18 km", "all 350", Estimate.share(350, 350), ours
    )

    ours = recall(evidence.cases(STACKS, 6, 8), ONE_VILLAGE)
    above = Estimate(0.8, 1, 0.8, 1)
    yield _tested("6.5", "Recall of the one-village bound in S(6, 8)", "above 0.8", above, ours)
    right, yeses = confirmed(evidence.cases(STACKS), ONE_VILLAGE)
    yield _Comparison(
        "6.5", "Precision of the one-village bound, all stacks", "1", _part(right, yeses)
    )


def _bound(evidence: Evidence) -> Iterator[_Comparison]:
    failed = failures(evidence.cases(STACKS))
    six = failed[failed.riders == 6]
    last = _part((six.village == _LAST_VILLAGE).sum(), len(six))
    yield _Comparison(
        "6.6", "Noes in A(6) that reach the last village", "about 0.45 (of 218)", last
    )
    missed = failed[failed.positive]
    near = _part((missed.shortfall < 1000 * missed.gap).sum(), len(missed))
    yield _Comparison("6.9", "Missed positives short by less than the mean gap", "nearly all", near)


def _tours(evidence: Evidence) -> Iterator[_Comparison]:
    rounded = Estimate(1.025, 1.035, 1.025, 1.035)
    for riders in (10, 12):
        ours = Estimate.mean(ratios(evidence.cases(STACKS, riders, 4)))
        quantity = f"Mean ratio of a T* that is not optimal, S({riders}, 4)"
        yield _tested("6.7", quantity, "1.03", rounded, ours, ".3f")
    worst = ratios(evidence.cases(STACKS)).max()
    yield _Comparison("6.7", "Worst ratio in all stacks", "about 1.1", number(worst, ".3f"))

    six, ten = (detours(evidence.cases(STACKS, riders, 4))["mean"] for riders in (6, 10))
    for name, quantile, thesis in [("Lower", 0.25, "1,750 m"), ("Upper", 0.75, "2,250 m")]:
        quantity = f"{name} quartile of the mean detour in S(6, 4)"
        yield _Comparison("6.8", quantity, thesis, number(six.quantile(quantile), ",.0f", " m"))
    yield _Comparison(
        "6.8", "Longest mean detour in S(10, 4)", "6,100 m", number(ten.max(), ",.0f", " m")
    )


def _waiting(evidence: Evidence) -> Iterator[_Comparison]:
    cases = evidence.cases(WAITING)
    turning = _part(cases.negative.sum(), len(cases), ".4f")
    quantity = "person-wait: no unidirectional optimum, A(6) to A(10)"
    yield _Comparison("text", quantity, "5 instances", turning)
    for gap, thesis, hits in [(4, "about 0.07", 7), (24, "1", 100)]:
        ours = recall(evidence.cases(WAITING, 6, gap), ONE_VILLAGE)
        quantity = f"person-wait: one-village recall in S(6, {gap})"
        yield _tested("text", quantity, thesis, Estimate.share(hits, 100), ours)


def _part(hits: int, trials: int, style: str = ".2f") -> Cell:
    if not trials:
        return number(math.nan)
    return Cell(f"{hits / trials:{style}} ({hits:,} of {trials:,})", hits / trials)
