"""Where the bound fails, what T* loses, and what riders put up with (figures 6.6 to 6.9)."""

from functools import partial

from pandas import DataFrame, Series

from ..reports.charts import Axis, Curve, boxes, curves
from ..reports.page import (
    Block,
    Cell,
    Figure,
    Paragraph,
    Section,
    Table,
    count,
    duration,
    number,
    percent,
)
from .evidence import Estimate, detours, failures, ratios
from .study import ONE_VILLAGE

_DETOUR_GAPS = (4, 8, 12)
_GAP = "mean gap between villages (km)"


def bound_section(cases: DataFrame) -> Section:
    title, failed = "Where the bound fails", failures(cases)
    if failed.empty:
        return Section(title, [Paragraph("The one-village bound failed on no instance.")])
    missed = failed[failed.positive]
    text = (
        "The thesis's figures 6.6 and 6.9. "
        f"The one-village bound fails on {len(failed):,} instances, most "
        f"often first in village {failed.village.mode()[0]:.0f}. On {len(missed):,} of them T* is "
        "optimal all the same: these are the missed positives. A shortfall is T*'s share of the "
        "first village that fails, less the lower bound on that share."
    )
    blocks: list[Block] = [Paragraph(text), _bound_table(cases, failed), _villages_figure(failed)]
    return Section(title, [*blocks, *_shortfall_figure(missed)])


def _bound_table(cases: DataFrame, failed: DataFrame) -> Table:
    rows = []
    for riders, own in cases.groupby("riders"):
        noes = failed[failed.riders == riders]
        missed = noes[noes.positive]
        rows.append(
            [
                count(riders),
                count(len(noes)),
                count(len(missed)),
                number(missed.shortfall.median(), ",.0f"),
                percent((missed.shortfall < 1000).mean(), 0),
                percent((missed.shortfall < 1000 * missed.gap).mean(), 0),
                duration(own.seconds[own[ONE_VILLAGE]].mean()),
                duration(noes.seconds.mean()),
            ]
        )
    columns = ["Riders", "Noes", "Missed positives", "Median shortfall", "Below 1,000"]
    columns += ["Below the mean gap", "Mean time of a yes", "Mean time of a no"]
    note = "All gaps together. Shortfalls are those of the missed positives, in person-metres."
    return Table("The one-village bound's noes", columns, rows, note)


def _villages_figure(failed: DataFrame) -> Figure:
    villages = range(1, failed["sample"].iloc[0].instance.clusters.count + 1)
    lines = [
        Curve(f"{riders} riders", style, villages, [(own.village == v).mean() for v in villages])
        for style, (riders, own) in enumerate(failed.groupby("riders"))
    ]
    axes = Axis("village, from the driver's start", whole=True), Axis("share of the noes")
    return Figure("The first village whose bound fails", partial(curves, {"": lines}, *axes))


def _shortfall_figure(missed: DataFrame) -> list[Figure]:
    gaps = sorted(missed.gap.unique())
    panels = {
        f"{riders} riders": {str(gap): own.shortfall[own.gap == gap] / 1000 for gap in gaps}
        for riders, own in missed.groupby("riders")
    }
    draw = partial(boxes, panels, _GAP, Axis("person-km"))
    return [Figure("Shortfall on the missed positives", draw, "Tukey's box plots.")] if gaps else []


def ratio_section(cases: DataFrame) -> Section:
    title, every = "What T* loses", ratios(cases)
    if every.empty:
        return Section(title, [Paragraph("T* was not beaten on any instance.")])
    worst = cases.loc[every.idxmax()]
    text = (
        "The thesis's figure 6.7. "
        "The ratio is T*'s cost over the optimum, where T* is not optimal. The worst "
        f"is {every.max():.3f}, on {worst['sample'].instance.name}. No theorem limits it."
    )
    beaten = cases.loc[every.index].assign(ratio=every)
    rows = [
        [count(riders), count(gap), count(len(stack)), *ratio_cells(stack)]
        for (riders, gap), stack in beaten.groupby(["riders", "gap"])
    ]
    columns = ["Riders", "Gap (km)", "Instances", "Mean ratio", "Worst ratio"]
    note = "Brackets hold a 95 % bootstrap interval, given from five instances on."
    table = Table("T*'s ratio, stack by stack", columns, rows, note, keys=2, folded=len(rows) > 16)
    nearest = beaten[beaten.gap == beaten.gap.min()]
    samples = {f"{n} ({len(own)})": own.ratio for n, own in nearest.groupby("riders")}
    draw = partial(boxes, {"": samples}, "riders (instances)", Axis("T* over the optimum"))
    figure = Figure(f"T*'s ratio at a mean gap of {beaten.gap.min()} km", draw)
    return Section(title, [Paragraph(text), figure, table])


def ratio_cells(cases: DataFrame) -> list[Cell]:
    """The mean ratio, and the worst."""
    values = ratios(cases)
    return [Estimate.mean(values).cell(".3f"), number(values.max(), ".3f")]


def detour_section(cases: DataFrame) -> Section:
    chosen = cases[cases.gap.isin(_DETOUR_GAPS)]
    stacks = {place: detours(stack) for place, stack in chosen.groupby(["riders", "gap"])}
    panels: dict[str, dict[str, Series]] = {}
    for (riders, gap), stack in stacks.items():
        panels.setdefault(f"{riders} riders", {})[str(gap)] = stack["mean"] / 1000
    text = (
        "The thesis's figure 6.8. "
        "A detour is the distance that a rider rides in the optimal tour, less her "
        "direct leg. Each instance counts with the mean over its riders."
    )
    rows = [[*map(count, place), *detour_cells(stack)] for place, stack in stacks.items()]
    table = Table("Detours in metres", ["Riders", "Gap (km)", *DETOUR_COLUMNS], rows, keys=2)
    draw = partial(boxes, panels, _GAP, Axis("mean detour (km)"))
    return Section("Riders' detours", [Paragraph(text), Figure("Mean detours", draw), table])


DETOUR_COLUMNS = ["Mean detour", "Lower quartile", "Upper quartile", "Longest of any rider"]


def detour_cells(tours: DataFrame) -> list[Cell]:
    """``tours`` is as `detours` gives it."""
    values = (*tours["mean"].quantile([0.25, 0.75]), tours.longest.max())
    return [Estimate.mean(tours["mean"]).cell(",.0f"), *(number(v, ",.0f") for v in values)]
