"""How often T* is optimal, and how often the classifier proves it (figures 6.4 and 6.5)."""

from collections.abc import Callable
from functools import partial

from pandas import DataFrame

from ...instances.wording import counted
from ..campaigns.job import DEFAULT_VARIANT
from ..reports.charts import SHARE_SPAN, Axis, Curve, curves
from ..reports.page import Block, Figure, Paragraph, Section, Table, count
from .evidence import Estimate, confirmed, recall, undecided, unidirectional
from .study import ONE_VILLAGE

_SHARES: dict[str, Callable[[DataFrame], Estimate]] = {
    "T* is optimal": unidirectional,
    "Recall, one-village bound": partial(recall, variant=ONE_VILLAGE),
    "Recall, full classifier": partial(recall, variant=DEFAULT_VARIANT),
}


def shares_section(title: str, source: str, cases: DataFrame) -> Section:
    """``source`` says what in the thesis this answers to."""
    if cases.empty:
        return Section(title, [])
    blocks: list[Block] = [Paragraph(f"{source} {_summary(cases)}")]
    if left := undecided(cases):
        text = (
            f"{counted(left, 'instance')} of {len(cases):,} could not be decided within the time "
            "limit. None is dropped: a share is then given from its least to its greatest possible "
            "value, the line follows the least, and the band covers both."
        )
        blocks.append(Paragraph(text, "warn"))
    return Section(title, [*blocks, _figure(cases), _table(cases)])


def _summary(cases: DataFrame) -> str:
    positives = cases[cases.positive]
    right, yeses = confirmed(cases, DEFAULT_VARIANT)
    text = (
        f"T* is proved optimal on {len(positives):,} of {counted(len(cases), 'instance')}, and is "
        f"beaten on {cases.negative.sum():,}"
    )
    if cases.negative.any():
        text += f", at mean gaps of up to {cases.gap[cases.negative].max()} km"
    return (
        f"{text}. The one-village bound certifies {positives[ONE_VILLAGE].sum():,} of the former, "
        f"and the full classifier {positives[DEFAULT_VARIANT].sum():,}. An exact search decided "
        f"{yeses:,} of the full classifier's yeses, and refuted {yeses - right:,}."
    )


def _figure(cases: DataFrame) -> Figure:
    panels = {
        f"{riders} riders": [_curve(own, name, style) for style, name in enumerate(_SHARES)]
        for riders, own in cases.groupby("riders")
    }
    x = Axis("mean gap between villages (km)", ticks=sorted(cases.gap.unique()))
    y = Axis("share", span=SHARE_SPAN)
    note = (
        "Bands are Wilson's 95 % intervals. Recall is the share certified where T* is optimal. The "
        "full classifier bounds blocks of villages by a search, and on a small instance the whole "
        "line is one block: its recall then shows that the search ended, not that a bound is tight."
    )
    return Figure("Unidirectional optima and recall", partial(curves, panels, x, y), note)


def _curve(cases: DataFrame, name: str, style: int) -> Curve:
    points = {gap: _SHARES[name](stack) for gap, stack in cases.groupby("gap")}
    least, low, high = zip(*((p.least, p.low, p.high) for p in points.values()), strict=True)
    return Curve(name, style, list(points), least, (low, high), line=("-", "--", ":")[style])


def _table(cases: DataFrame) -> Table:
    rows = [
        [
            count(riders),
            count(gap),
            count(len(stack)),
            count(undecided(stack)),
            *(share(stack).cell() for share in _SHARES.values()),
        ]
        for (riders, gap), stack in cases.groupby(["riders", "gap"])
    ]
    columns = ["Riders", "Gap (km)", "Instances", "Undecided", *_SHARES]
    return Table("The shares, stack by stack", columns, rows, keys=2, folded=len(rows) > 20)
