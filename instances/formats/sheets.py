"""A spreadsheet's rows as text, from CSV or xlsx."""

import csv
import io
import os
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any, NamedTuple

from ..errors import InputError
from ..names import suggestion
from .text import read_text

_DELIMITERS = "\t;|,"  # Commas come last, since they may be decimal.
_SAMPLE_ROWS = 50
_MAX_ROWS = 100_000
_MAX_UNPACKED = 200 * 10**6


class Row(NamedTuple):
    """A row that is not empty, numbered as the user sees it, with its cells trimmed."""

    number: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    """``delimiter`` is None for a sheet of a workbook."""

    name: str
    rows: list[Row]
    delimiter: str | None = None


def is_workbook(path: str | os.PathLike[str]) -> bool:
    return _head(path).startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(
    path: str | os.PathLike[str], only: str | None = None, encoding: str | None = None
) -> list[Sheet]:
    """The sheets that hold anything, or the one called ``only``. A CSV file is one sheet."""
    if is_workbook(path):
        sheets = _read_workbook(path, only)
    else:
        sheets = [parse_csv(read_text(path, encoding))]
    if not (sheets := [sheet for sheet in sheets if sheet.rows]):
        raise InputError("the file is empty")
    return sheets


def the_only(sheets: list[Sheet], holding: str) -> Sheet:
    if len(sheets) > 1:
        names = ", ".join(repr(sheet.name) for sheet in sheets)
        raise InputError(f"the sheets {names} may each hold {holding}: choose one with --sheet")
    return sheets[0]


def parse_csv(text: str) -> Sheet:
    """Split ``text`` at the delimiter that gives the most rows of one width."""
    if stated := re.match(r'"?sep=([^\r\n"])"?(?=[\r\n])', text):  # Excel's own hint.
        text, delimiter = text[stated.end() :], stated[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda option: _regularity(text, option))
        if not _regularity(text, delimiter):
            delimiter = " "
    return Sheet("", _rows(_records(text, delimiter)), delimiter)


def _head(path: str | os.PathLike[str]) -> bytes:
    if not os.path.isfile(path):  # A pipe can be read only once; read_text names any fault.
        return b""
    try:
        with open(path, "rb") as file:
            return file.read(4)
    except OSError:
        return b""


def _regularity(text: str, delimiter: str) -> int:
    widths: Counter[int] = Counter()
    try:
        for _, cells in islice(_records(text[:1_000_000], delimiter), _SAMPLE_ROWS):
            widths[len(cells)] += len(cells) > 1
    except InputError:
        pass  # What came before the fault still counts.
    return max(widths.values(), default=0)


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if cells:
                yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"row {number}: {error}; is a quotation mark left open?") from None


def _rows(records: Iterable[tuple[int, list[str]]]) -> list[Row]:
    rows = []
    for number, cells in records:
        cells = [cell.replace("\u00a0", " ").strip().strip("\ufeff\u200b") for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not (len(cells) == 1 and cells[0].startswith("#")):
            rows.append(Row(number, cells))
        if len(rows) > _MAX_ROWS:
            raise InputError(f"the sheet is past the limit of {_MAX_ROWS:,} rows")
    return rows


def _read_workbook(path: str | os.PathLike[str], only: str | None) -> list[Sheet]:
    from openpyxl import load_workbook

    try:
        # An open file, because openpyxl would judge a path by its suffix.
        with open(path, "rb") as file, warnings.catch_warnings(action="ignore"):
            if sum(part.file_size for part in zipfile.ZipFile(file).infolist()) > _MAX_UNPACKED:
                raise InputError(f"the workbook unpacks to over {_MAX_UNPACKED // 10**6} MB")
            values = load_workbook(file, read_only=True, data_only=True)
            formulas = load_workbook(file, read_only=True)
            return [
                Sheet(name, _rows(_cells(values[name], formulas[name])))
                for name in _chosen(values, only)
            ]
    except InputError:
        raise
    except Exception as error:  # A damaged workbook raises almost anything.
        raise InputError(
            f"not a readable xlsx workbook ({error!s:.80}): save it as xlsx or CSV, "
            "without a password"
        ) from None


def _chosen(workbook: Any, only: str | None) -> list[str]:
    if only is None:
        return [sheet.title for sheet in workbook.worksheets if sheet.sheet_state == "visible"]
    if only not in workbook.sheetnames:
        raise InputError(f"there is no sheet {only!r}{suggestion(only, workbook.sheetnames)}")
    return [only]


def _cells(values: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    values.reset_dimensions()  # Some programs state a wrong size, which would cut rows off.
    formulas.reset_dimensions()
    for number, pair in enumerate(zip(values.rows, formulas.values, strict=True), 1):
        yield number, [_as_text(cell, formula) for cell, formula in zip(*pair, strict=True)]


def _as_text(cell: Any, formula: Any) -> str:
    """A formula that was saved without its result stays the text that it is."""
    value = cell.value
    if value is None:  # The type "str" marks a result that is empty text.
        return "" if formula is None or cell.data_type == "str" else str(formula)
    if isinstance(value, datetime) and value.year == 1904:  # Past 24:00, in a Mac's calendar.
        value -= datetime(1904, 1, 1)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime) and value.time() == time(0):
        return str(value if "h" in cell.number_format.lower() else value.date())
    return str(value)
