"""A table of published costs, and which instance each of its rows is about."""

import csv
import io
import math
import os
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

from ...instances import InputError, Instance, Objective
from ...instances.arrays import whole_number
from ...instances.files import PathLike, load
from ...instances.formats.text import naming, read_text
from ...instances.names import squeezed
from ..content import instance_key

KINDS = ("optimal", "best-known")

_REQUIRED = ("file", "cost", "kind")
_COLUMNS = (*_REQUIRED, "objective", "seats", "riders")


@dataclass(frozen=True)
class _Entry:
    line: int
    file: Path
    objective: Objective
    seats: int | None
    riders: int | None
    cost: Decimal
    kind: str

    def holds_for(self, instance: Instance) -> bool:
        capacity = min(self.seats or instance.headcount, instance.headcount)
        return capacity == instance.capacity and self.riders in (None, instance.riders)

    def slack(self, instance: Instance) -> float:
        """A fractional cost may be off by half of its last printed digit."""
        return 0.0 if instance.is_integral else 0.5 * 10.0 ** int(self.cost.as_tuple().exponent)


class PublishedCosts:
    def __init__(self, path: PathLike) -> None:
        self._path = path
        self._entries: defaultdict[str, list[_Entry]] = defaultdict(list)
        with naming(path):
            for line, cells in _rows(read_text(path)):
                with naming(f"line {line}"):
                    entry = _entry(line, cells, Path(path).parent)
                for name in {entry.file.name.casefold(), entry.file.stem.casefold()}:
                    self._entries[name].append(entry)
            if not self._entries:
                raise InputError("it lists no cost")

    def about(self, key: str, instance: Instance, file: Path | None) -> list[dict[str, Any]]:
        """The store's rows for the costs that hold for ``instance``, which came from ``file``."""
        names = [instance.name, *([file.name, file.stem] if file else [])]
        named = {entry for name in names for entry in self._entries.get(name.casefold(), ())}
        found: dict[Objective, _Entry] = {}
        for entry in sorted(named, key=lambda entry: entry.line):
            if entry.holds_for(instance) and not _is_another(entry, key, instance, file):
                with naming(self._path):
                    _check(entry, found.setdefault(entry.objective, entry), instance)
        return [
            {
                "instance_key": key,
                "objective": str(entry.objective),
                "cost": float(entry.cost),
                "slack": entry.slack(instance),
                "kind": entry.kind,
            }
            for entry in found.values()
        ]


def _check(entry: _Entry, first: _Entry, instance: Instance) -> None:
    if (first.cost, first.kind) != (entry.cost, entry.kind):
        raise InputError(
            f"lines {first.line} and {entry.line} both give a {entry.objective} cost "
            f"for {instance.name}: keep one"
        )
    if instance.is_integral and not float(entry.cost).is_integer():
        raise InputError(
            f"line {entry.line}: no tour of {instance.name} can cost {entry.cost}, as its "
            "distances are whole: leave out thousands separators, or check how they are rounded"
        )


def _is_another(entry: _Entry, key: str, instance: Instance, file: Path | None) -> bool:
    """A name is weak evidence: if the listed file is there, its content decides.

    A row cannot state times, parties or buses, so for an instance with any a name is none at all.
    """
    if not os.path.isfile(entry.file):
        return bool(instance.constraints)
    if file is not None and entry.file.samefile(file) and len(instance.buses) == 1:
        return False
    try:
        listed = load(entry.file)
        return key not in map(instance_key, (listed, listed.with_seats(instance.capacity)))
    except InputError:
        return True


def _rows(text: str) -> Iterator[tuple[int, dict[str, str]]]:
    """The rows below the header, which is the first line that names the required columns."""
    for delimiter in ",;\t":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        header: list[str] = []
        try:
            for cells in reader:
                if header and any(map(str.strip, cells)):
                    yield reader.line_num, _named(header, cells, reader.line_num)
                elif not header and set(_REQUIRED) <= set(map(squeezed, cells)):
                    header = [squeezed(cell) for cell in cells]
        except csv.Error as error:
            raise InputError(f"line {reader.line_num}: not valid CSV: {error}") from None
        if header:
            return
    raise InputError(
        "a table of published costs needs a header with the columns file, cost and kind; "
        "objective, seats and riders may be added"
    )


def _named(header: list[str], cells: list[str], line: int) -> dict[str, str]:
    if any(map(str.strip, cells[len(header) :])):
        raise InputError(
            f"line {line}: it has {len(cells)} cells, but the header has {len(header)}"
        )
    if twice := [name for name in _COLUMNS if header.count(name) > 1]:
        raise InputError(f"the header has the column {twice[0]} twice: keep one")
    return dict.fromkeys(_COLUMNS, "") | dict(zip(header, map(str.strip, cells), strict=False))


def _entry(line: int, cells: Mapping[str, str], folder: Path) -> _Entry:
    if not cells["file"]:
        raise InputError("the file's name is missing")
    kind = next((kind for kind in KINDS if squeezed(kind) == squeezed(cells["kind"])), None)
    if kind is None:
        raise InputError(f"kind must be {' or '.join(KINDS)}, not {cells['kind']!r:.40}")
    return _Entry(
        line,
        folder / cells["file"].replace("\\", "/"),
        Objective(cells["objective"].lower() or Objective.DRIVER),
        _count(cells, "seats", 1),
        _count(cells, "riders", 0),
        _number(cells, "cost"),
        kind,
    )


def _number(cells: Mapping[str, str], column: str) -> Decimal:
    try:
        number = Decimal(cells[column])
        if 0 <= float(number) < math.inf and abs(number.adjusted()) < 300:
            return number
    except (InvalidOperation, ValueError):
        pass
    raise InputError(f"{column} must be a number such as 3214 or 32.14, not {cells[column]!r:.40}")


def _count(cells: Mapping[str, str], column: str, least: int) -> int | None:
    if not cells[column]:
        return None
    return whole_number(float(_number(cells, column)), column, least)
