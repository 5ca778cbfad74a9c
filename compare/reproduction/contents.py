"""The evaluation's report: the order of its sections, the times, and what was run."""

from functools import partial

from pandas import DataFrame

from ...instances.wording import counted
from ..reports.agreement import fault_tables, verdict
from ..reports.charts import Curve, curves
from ..reports.figures import riders_axes, riders_curves, riders_note
from ..reports.machines import machines_section, mixture_notices
from ..reports.page import (
    BLANK,
    Block,
    Cell,
    Figure,
    Page,
    Paragraph,
    Row,
    Section,
    Table,
    count,
    duration,
)
from ..reports.scores import Scores, common_limit
from .evidence import Evidence
from .roads import roads_section
from .shares import shares_section
from .study import BEYOND, ROADS, STACKS, TIMING, TIMING_GAP, WAITING
from .thesis import SECONDS_AT_12, thesis_section
from .tours import bound_section, detour_section, ratio_section

_BEYOND = (
    "The thesis ends at 12 riders. Here bounded-dp decides alone, and it shares its search with "
    "the full classifier, so their agreement is weaker evidence."
)
_GENERATOR = (
    "From the thesis: eight square villages on a line, 3 km wide on average (deviation 1 km, at "
    "least 500 m); gaps with a deviation of 2 km, at least 0; riders who head right, between two "
    "villages found by walking leftwards from the last and stopping at each with a chance of 30 %; "
    "enough seats; and the same villages and riders at every gap. Our choices, where it is silent: "
    "a village has room for 6 stops at the end of the line, falling by 18 // riders a village to 3 "
    "(to 4 at 12 riders, and more room throughout from 16 on); the driver's two locations take up "
    "room; a walk that passes the first village starts again; "
    "and widths and gaps below their least value are raised to it, not drawn again."
)


def evaluation(evidence: Evidence, jobs: int) -> tuple[Page, Paragraph]:
    """The page, and its verdict on agreement."""
    runs, answers, stacks = evidence.history, evidence.answers, evidence.cases(STACKS)
    finding = verdict(runs, answers, evidence.conflicts)
    sections = [
        Section("Agreement", [finding, *fault_tables(runs, answers, evidence.conflicts)]),
        thesis_section(evidence),
        _timing_section(evidence.runs[evidence.runs.kind == TIMING]),
        shares_section(
            "Unidirectional optima and recall", "The thesis's figures 6.4 and 6.5.", stacks
        ),
        bound_section(stacks),
        ratio_section(stacks),
        detour_section(stacks),
        shares_section(
            "The person-wait objective",
            "The end of the thesis's section 6.1.",
            evidence.cases(WAITING),
        ),
        roads_section(evidence.cases(ROADS)),
        shares_section("Past the thesis", _BEYOND, evidence.cases(BEYOND)),
        _setup_section(evidence, jobs),
        machines_section(evidence.hosts, runs, answers),
    ]
    subtitle = (
        "Chapter 6 of Fabian Feitsch, Public Transportation in Rural Areas: The Clustered "
        "Dial-a-Ride Problem, master's thesis, Würzburg, 2018."
    )
    shown = [section for section in sections if section.blocks]
    return Page("The thesis's evaluation, reproduced", subtitle, shown), finding


def _timing_section(runs: DataFrame) -> Section:
    scores = Scores(runs[runs.exact], common_limit(runs))
    lines = riders_curves(runs, scores)
    styles = {line.label.split()[0]: line.style for line in lines}
    lines += [
        Curve(f"thesis: {method}", styles[method], [12], [seconds], line="")
        for method, seconds in SECONDS_AT_12.items()
        if method in styles
    ]
    note = f"{riders_note(scores)} The two large points are the thesis's, from its own machine."
    draw = partial(curves, {"": lines}, *riders_axes(runs))
    each = counted(runs.groupby("riders").instance_key.nunique().max(), "instance")
    text = f"The thesis's figure 6.2, and more: {each} of each size, at gaps of {TIMING_GAP} km."
    blocks: list[Block] = [Paragraph(text), *mixture_notices(runs)]
    return Section(
        "Running time", [*blocks, Figure("Time against riders", draw, note), _times(runs)]
    )


def _times(runs: DataFrame) -> Table:
    def cell(own: DataFrame) -> Cell:
        if own.empty:
            return BLANK
        if (own.status == "unsupported").all():
            return Cell("unsupported", "unsupported")
        done = own.solved if own.exact.all() else own.cost.notna()
        if done.all():
            return duration(own.seconds.mean())
        return Cell(f"{done.sum()} of {len(own)}", f"{done.sum()} of {len(own)}")

    sizes = sorted(runs.riders.unique())
    rows = [
        [label, *(cell(own[own.riders == riders]) for riders in sizes)]
        for label, own in runs.groupby("label", observed=True)
    ]
    note = (
        "The mean time to a proof or, for a heuristic, to its tour. Where a run did not get there, "
        "the number that did is given instead. A dash: not run."
    )
    return Table("Mean time by number of riders", ["Method", *map(str, sizes)], rows, note)


def _setup_section(evidence: Evidence, jobs: int) -> Section:
    rows: list[Row] = [
        [
            part.title,
            count(len(part.samples)),
            count(max(sample.instance.riders for sample in part.samples)),
            ", ".join((*part.methods, *(f"classifier ({name})" for name in part.variants))),
            f"{part.time_limit:g} s",
        ]
        for part in evidence.parts
    ]
    columns = ["Part", "Instances", "Most riders", "Run", "Time limit"]
    table = Table("The parts", columns, rows, f"{counted(jobs, 'run')} at a time.")
    return Section("What was run", [Paragraph(_GENERATOR), table])
