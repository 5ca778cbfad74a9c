"""Random days on real roads (figures 6.10 and 6.13)."""

from functools import partial

from pandas import DataFrame, Series

from ...instances.geography import OSM_CREDIT
from ..campaigns.job import DEFAULT_VARIANT, TRUST_LINE
from ..reports.charts import Axis, boxes
from ..reports.page import Cell, Figure, Paragraph, Section, Table, count, number
from .evidence import Estimate, confirmed, detours, recall, unidirectional
from .study import ROAD_RIDERS
from .tours import DETOUR_COLUMNS, detour_cells, ratio_cells

_TITLE = "Real roads"

# Each quantity, with what the thesis's text gives for its rural, regional and intercity line.
_THESIS = {
    "Days": ("100", "100", "100"),
    "Mean gap (km)": ("1.2", "7.9", "129"),
    "Narrowest gap (km)": ("0.8", "2.4", "67"),
    "T* is optimal": ("0.77", "", "1"),
    "Line trusted: yeses": ("", "", "93"),
    "Line trusted: wrong yeses": ("0", "16", "0"),
    "Line trusted: precision": ("1", "0.61", "1"),
    "Line trusted: recall": ("0.05", "", "0.93"),
    "Line checked: yeses": ("", "", ""),
    "Line checked: wrong yeses": ("", "", ""),
    "Line checked: recall": ("", "", ""),
    "Mean ratio of a beaten T*": ("1.02", "1.07", ""),
    "Worst ratio": ("", "", ""),
}


def roads_section(cases: DataFrame) -> Section:
    if cases.empty:
        text = "The road study was skipped: it needs --map FILE and at least one --line A,B,C."
        return Section(_TITLE, [Paragraph(text, "warn")])
    lines = dict(list(cases.groupby("line", sort=False)))
    tours = {line: detours(days) for line, days in lines.items()}
    rows = [[line, *detour_cells(own)] for line, own in tours.items()]
    table = Table("Detours on the roads, in metres", ["Line", *DETOUR_COLUMNS], rows)
    samples = {f"line {n}": own["mean"] / 1000 for n, own in enumerate(tours.values(), 1)}
    draw = partial(boxes, {"": samples}, "", Axis("mean detour (km)"))
    key = " ".join(f"Line {n}: {line}." for n, line in enumerate(lines, 1))
    figure = Figure("Mean detours on the roads", draw, f"{key} Roads: {OSM_CREDIT}.")
    return Section(_TITLE, [Paragraph(_summary(cases)), _table(lines), figure, table])


def _summary(cases: DataFrame) -> str:
    (trusted, yeses), (checked, sound) = (
        confirmed(cases, v) for v in (TRUST_LINE, DEFAULT_VARIANT)
    )
    return (
        "The thesis's "
        f"figures 6.10 and 6.13, on {len(cases):,} random days of {ROAD_RIDERS} riders. Taking the "
        f"line's distances on trust, as the thesis does, the classifier says yes on {yeses:,} days "
        f"and is wrong on {yeses - trusted:,}. With a line under the roads, it says yes on "
        f"{sound:,} and is wrong on {sound - checked:,}."
    )


def _table(lines: dict[str, DataFrame]) -> Table:
    ours = [_column(days) for days in lines.values()]
    rows = [
        [quantity, *cells, *(Cell(text or "–", text or None) for text in thesis)]
        for (quantity, thesis), *cells in zip(_THESIS.items(), *ours, strict=True)
    ]
    columns = ["Quantity", *lines, "Thesis: rural", "Thesis: regional", "Thesis: intercity"]
    note = (
        "The thesis's lines are other lines on other roads, so no difference is tested. Its worst "
        "ratio on any of them is 1.28. Brackets hold 95 % intervals."
    )
    return Table("The road study", columns, rows, note)


def _column(days: DataFrame) -> list[Cell]:
    """In the order of the thesis's quantities."""
    (trusted, yeses), (checked, sound) = (confirmed(days, v) for v in (TRUST_LINE, DEFAULT_VARIANT))
    gaps = Series(days["sample"].iloc[0].instance.clusters.gaps) / 1000
    return [
        count(len(days)),
        number(gaps.mean(), ".1f"),
        number(gaps.min(), ".1f"),
        unidirectional(days).cell(),
        count(days[TRUST_LINE].sum()),
        count(yeses - trusted, "warn"),
        Estimate.share(trusted, yeses).cell(),
        recall(days, TRUST_LINE).cell(),
        count(days[DEFAULT_VARIANT].sum()),
        count(sound - checked, "bad"),
        recall(days, DEFAULT_VARIANT).cell(),
        *ratio_cells(days),
    ]
