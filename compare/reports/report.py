"""A store's runs as a comparison of methods."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...instances.paths import check_output
from ..campaigns.store_file import StorePath


@dataclass(frozen=True)
class Report:
    """Where a report was written, and what it says of agreement.

    ``agree`` is false if the store holds a conflict or a run that ended in an error.
    """

    path: Path
    agree: bool
    verdict: str


def report(
    store: StorePath,
    out: str | os.PathLike[str] = "report.html",
    *,
    methods: str | Sequence[str] | None = None,
    pool_hosts: bool = False,
) -> Report:
    """Write the comparison of the runs in ``store`` to ``out``: an .html, .md or .csv file.

    Parameters
    ----------
    methods
        Compare the times and gaps of these alone. Agreement is always judged on all.
    pool_hosts
        Compare times across machines, which is fair only if they are alike.
    """
    from .contents import comparison
    from .page_formats import writer_for

    check_output(out, store)
    write = writer_for(out)
    if isinstance(methods, str):
        methods = [name.strip() for name in methods.split(",") if name.strip()]
    page, verdict = comparison(store, methods or (), pool_hosts)
    write(page, Path(out))
    return Report(Path(out), verdict.tone != "bad", verdict.text)
