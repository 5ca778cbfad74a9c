"""What every command prints with. Results go to `out`, everything else to `err`.

Nothing here reads markup, so users' text stays text.
"""

import errno
import json
import os
import re
import sys
import threading
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_LEAST_WRAPPED_WIDTH = 24
_PADDING = 2
_LOG_SECONDS = 10.0


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Leave it to the app: rich would exit with 1, which here means a conflict."""
        raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE))


out = _Console(markup=False, highlight=False, emoji=False)
err = _Console(markup=False, highlight=False, emoji=False, stderr=True)

_bars: list[Progress] = []


def safe(value: object, style: str = "") -> Text:
    """``value`` as text with its control characters spelt out; None is blank."""
    if isinstance(value, Text):
        return value
    text = "" if value is None else str(value)
    return Text(_CONTROL.sub(lambda found: ascii(found[0])[1:-1], text), style)


def say(line: object = "", style: str = "") -> None:
    """Print one line of results, unwrapped."""
    with _paused():
        out.print(safe(line, style), soft_wrap=True)


def note(line: object, style: str = "") -> None:
    """Print one line on standard error."""
    err.print(safe(line, style), soft_wrap=True)


def print_json(fields: Mapping[str, Any]) -> None:
    with _paused():
        print(json.dumps(fields, allow_nan=False), flush=True)


def print_table(
    headers: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    right: Collection[str] = (),
    wrap: Collection[str] = (),
) -> None:
    """Print a table in which nothing is ever cut off.

    The columns named in ``right`` are aligned to the right. Those in ``wrap`` take several lines
    where a terminal is too narrow; in a pipe or a file, each row is one line.
    """
    cells = [[safe(cell) for cell in row] for row in rows]
    widths = {
        header: max([cell_len(header), *(row[index].cell_len for row in cells)])
        for index, header in enumerate(headers)
    }
    gutters = _PADDING * (len(headers) - 1)
    if out.is_terminal and wrap:
        room = out.width - gutters - sum(widths[name] for name in headers if name not in wrap)
        for header in wrap:
            widths[header] = min(widths[header], max(room // len(wrap), _LEAST_WRAPPED_WIDTH))

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for header, width in widths.items():
        justify: Any = "right" if header in right else "left"
        table.add_column(safe(header), justify=justify, width=width, overflow="fold")
    for row in cells:
        table.add_row(*row)
    options = out.options.update(width=sum(widths.values()) + gutters)
    with _paused():
        for segments in out.render_lines(table, options, pad=False):
            line = Text.assemble(*((segment.text, segment.style or "") for segment in segments))
            line.rstrip()
            out.print(line, soft_wrap=True)


@contextmanager
def progress(description: str, total: int | None = None) -> Iterator[Callable[..., None]]:
    """Show on a terminal's standard error what is going on, and for how long.

    A log gets a line now and then instead, so short work leaves none.
    Yields ``update(description=None, advance=0)``. Results may be printed meanwhile.
    """
    columns = [SpinnerColumn(), TextColumn("{task.description}", markup=False)]
    counter = [] if total is None else [MofNCompleteColumn()]
    bar = Progress(
        *columns,
        *counter,
        TimeElapsedColumn(),
        console=err,
        transient=True,
        refresh_per_second=4,
        redirect_stdout=False,
        disable=not sys.stderr.isatty() or bool(_bars),
    )
    task = bar.add_task(safe(description).plain, total=total)

    def update(description: str | None = None, advance: int = 0) -> None:
        text = None if description is None else safe(description).plain
        bar.update(task, description=text, advance=advance)

    if _bars:  # The outermost one speaks for all.
        yield update
        return
    _bars.append(bar)
    try:
        with _logged(bar) if bar.disable else bar:
            yield update
    finally:
        _bars.remove(bar)


@contextmanager
def _logged(bar: Progress) -> Iterator[None]:
    done = threading.Event()

    def log() -> None:
        task, last = bar.tasks[0], ""
        while not done.wait(_LOG_SECONDS):
            count = "" if task.total is None else f" [{task.completed:.0f}/{task.total:.0f}]"
            if (line := f"working: {task.description}{count}") != last:
                note(last := line)

    threading.Thread(target=log, daemon=True).start()
    try:
        yield
    finally:
        done.set()


@contextmanager
def _paused() -> Iterator[None]:
    """Take the progress line off a terminal that results are printed on too."""
    bars = [bar for bar in _bars if not bar.disable and sys.stdout.isatty()]
    for bar in bars:
        bar.stop()
    yield
    for bar in bars:
        bar.start()
