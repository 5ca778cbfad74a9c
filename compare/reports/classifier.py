"""The classifier's answers, scored against the exact methods' proofs."""

import numpy as np
from pandas import DataFrame, Series

from ..campaigns.job import TRUST_LINE
from .page import Block, Paragraph, Section, Table, count, duration, share
from .scores import CASE, cheaper, looked_up

_NOTE = (
    "An instance is positive if T*, the best unidirectional tour, costs what an exact method "
    "proved optimal; negative if a checked tour is cheaper than T*; and otherwise "
    "undecided. Precision is the share of positives among the decided yeses, and recall the share "
    "of yeses among the positives, with Wilson's 95 % intervals."
)


def judged(answers: DataFrame, runs: DataFrame) -> DataFrame:
    """``answers`` with ``positive`` and ``negative``: what is known of T*, whatever they said.

    ``runs`` must be `marked`. A certificate is not taken as evidence for itself, and nor is a
    proof by ``auto`` that rests on one.
    """
    proofs = runs[runs.solved & ~_certified(runs)]
    settled = looked_up(proofs.groupby(CASE).size(), answers) > 0
    best = looked_up(runs.groupby(CASE).best.min(), answers)
    # An answer that gave up early names no tour, but another, or the method tstar, may.
    tstar = np.fmin(
        answers.groupby(CASE).cost.transform("min"),
        looked_up(runs[runs.method == "tstar"].groupby(CASE).cost.min(), answers),
    )
    negative = cheaper(best, tstar, answers.integral) | answers.refuted
    return answers.assign(
        tstar=tstar,
        best=best,
        settled=settled,
        negative=negative.astype(bool),
        positive=(settled & tstar.notna() & ~negative).astype(bool),
    )


def classifier_section(answers: DataFrame, runs: DataFrame) -> Section:
    answers = answers[answers.village_count > 0]
    if answers.empty:
        text = "The store holds no answer of the classifier on an instance with villages."
        return Section("The classifier", [Paragraph(text)])
    rows = []
    for (objective, variant), own in judged(answers, runs).groupby(["objective", "variant"]):
        right, wrong = (own.certified & own.positive).sum(), (own.certified & own.negative).sum()
        rows.append(
            [
                objective,
                variant,
                count(len(own)),
                count(own.certified.sum()),
                count(own.positive.sum()),
                count(own.negative.sum()),
                count((~own.positive & ~own.negative).sum()),
                count(wrong, "warn" if variant == TRUST_LINE else "bad"),
                share(right, right + wrong),
                share(right, own.positive.sum()),
                duration(own.seconds.median() if own.host.nunique() == 1 else np.nan),
            ]
        )
    columns = ["Objective", "Variant", "Instances", "Yes", "Positive", "Negative", "Undecided"]
    columns += ["Wrong yes", "Precision", "Recall", "Median time"]
    blocks: list[Block] = [Table("Precision and recall", columns, rows, _NOTE, keys=2)]
    if answers.host.nunique() > 1:
        blocks.append(Paragraph("Where the answers come from several hosts, no time is given."))
    if (answers.variant == TRUST_LINE).any():
        text = f"A yes of {TRUST_LINE} is no proof, so a wrong one is not counted as a conflict."
        blocks.append(Paragraph(text))
    return Section("The classifier", blocks)


def _certified(runs: DataFrame) -> Series:
    return runs.chosen.isin(["tstar", "classifier"])
