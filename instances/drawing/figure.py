"""A drawing as a picture, SVG or PNG. The whole sheet is one plane, measured in pixels."""

import io
import warnings
from dataclasses import replace
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D
from PIL import Image, ImageColor

from ..arrays import Floats
from ..instance import Instance
from ..itinerary import action_at
from ..result import Result
from . import words
from .layout import Layout
from .marks import ARROW, MOST_NUMBERED, Marks, mark
from .pen import LETTER, Pen
from .placement import LABEL_SIZE
from .words import COLOURS, Table

_EDGE, _ROW, _TABLE_WIDTH, _MOST_ROWS = 24.0, 21.0, 560.0, 42
_MOST_LETTERS = 24

# With 72 pixels to the inch, matplotlib's points are pixels too.
_DPI, _PNG_DPI = 72, 108
# A name such as $x^2$ is a name, and in an SVG it stays text that can be searched.
_STYLE = {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "dialaride"}


def picture(instance: Instance, layout: Layout, results: list[Result], kind: str) -> bytes:
    """The file's content, where ``kind`` is "svg" or "png"."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(dpi=_DPI)
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        width, height = _sheet(Pen(axes), instance, layout, results)
        axes.set(xlim=(0, width), ylim=(height, 0))
        figure.set_size_inches(width / _DPI, height / _DPI)
        file = io.BytesIO()
        figure.savefig(file, format=kind, dpi=_PNG_DPI, metadata={"Date": None})
    return _paletted(file) if kind == "png" else file.getvalue()


def _paletted(png: io.BytesIO) -> bytes:
    """The same picture in 256 colours, which is a third of the size."""
    file, image = io.BytesIO(), Image.open(png).convert("RGB")
    image = image.quantize(method=Image.Quantize.MAXCOVERAGE)
    palette = np.array(image.getpalette()).reshape(-1, 3)
    for colour in map(ImageColor.getrgb, COLOURS.values()):  # Flat areas keep their exact colour.
        distances = np.linalg.norm(palette - colour, axis=1)
        if distances.min() < 12:
            palette[distances.argmin()] = colour
    image.putpalette(palette.ravel().tolist())
    image.save(file, "png", optimize=True)
    return file.getvalue()


def _sheet(pen: Pen, instance: Instance, layout: Layout, results: list[Result]) -> Floats:
    """Draw everything, and return the sheet's width and height."""
    drawn = [mark(instance, layout, result.tour) for result in results]
    listed = len(layout.points) <= _MOST_ROWS
    beside = listed and len(results) == 1 and not layout.is_wide
    if layout.is_wide:
        width = max(layout.width, 2 * _TABLE_WIDTH - 100)
    elif beside:
        width = layout.width + _EDGE + _TABLE_WIDTH
    else:
        width = len(results) * (max(layout.width, _TABLE_WIDTH) + _EDGE) - _EDGE
    half = (width + _EDGE) / 2

    pen = pen.at(_EDGE, _EDGE)
    pen.text(0, 10, words.printable(instance.name, int(width / 13)), size=20, weight="bold")
    pen.text(0, 34, words.summary(instance), colour="faint")
    top = bottom = 58.0
    for index, (result, marks) in enumerate(zip(results, drawn, strict=True)):
        x, y = (0.0, bottom) if layout.is_wide else (index * half, top)
        room = width if layout.is_wide or len(results) == 1 else half - _EDGE
        pen.text(x, y + 10, words.title(result), size=15, weight="bold")
        ground = y + 26 + pen.at(x, y + 22).paragraph(words.caption(result, results), room)
        _ground(pen.at(x, ground), layout)
        _marks(pen.at(x, ground), marks)
        bottom = max(bottom, ground + layout.height + 12)

    tables = [words.table(instance, result.tour) for result in results if listed]
    if beside:
        height = _table(pen.at(layout.width + _EDGE, ground), instance, tables[0], _TABLE_WIDTH)
        bottom = max(bottom, ground + height + 12)
    elif listed:
        if len(tables) == 1:
            tables = _halves(tables[0])
        elif layout.is_wide:  # Unlike the maps, they stand side by side, so they need names.
            for index, result in enumerate(results):
                pen.text(index * half, bottom + 10, words.title(result), weight="bold")
            bottom += _ROW
        bottom += 12 + max(
            _table(pen.at(index * half, bottom), instance, table, half - _EDGE)
            for index, table in enumerate(tables)
        )
    _key(pen.at(0, bottom + 8), drawn)
    bottom += 24 + _notes(pen.at(0, bottom + 24), instance, layout, results, width)
    return np.array([width, bottom]) + 2 * _EDGE


def _notes(
    pen: Pen, instance: Instance, layout: Layout, results: list[Result], width: float
) -> float:
    notes = words.reading_notes(instance, results)
    if len(layout.points) > MOST_NUMBERED:
        notes = ["The stops are too many to number."]
    if len(layout.points) > _MOST_ROWS:
        notes.append("Drawn as .html, the itinerary is listed too.")
    height = pen.paragraph(" ".join(notes + layout.notes), width)
    credit = words.printable(instance.geography.credit) if instance.geography else ""
    return height + pen.at(0, height).paragraph(credit, width)


def _ground(pen: Pen, layout: Layout) -> None:
    frame = pen.box(0, 0, layout.width, layout.height, "ground")
    rings = [ring for village in layout.villages for ring in village.rings]
    pen.shapes(rings, COLOURS["village"], edgecolors=COLOURS["outline"], linewidths=0.8)
    pen.lines(layout.roads, COLOURS["road"], 1.3).set_clip_path(frame)
    if layout.metres is not None:
        length, text = words.scale_bar(layout.metres)
        pen.box(14, layout.height - 16, length, 3, "ink")
        pen.text(14, layout.height - 27, f"{text}    ↑ N")


def _marks(pen: Pen, marks: Marks) -> None:
    for kind, _ in words.key({line.kind for line in marks.lines}):
        lines = [line for line in marks.lines if line.kind == kind]
        pen.lines([line.points for line in lines], COLOURS[kind], [line.width for line in lines],
                  dashed=kind in words.DASHED)  # fmt: skip
    heads = [Affine2D().rotate_deg(angle).transform(ARROW) + at for _, at, angle in marks.arrows]
    colours = [line.colour for line, _, _ in marks.arrows]
    pen.shapes(heads, colours, edgecolors="white", linewidths=0.6)
    leaders = [np.array([b.anchor, b.centre]) for b in marks.badges if b.centre is not None]
    pen.lines(leaders, COLOURS["ink"], 0.7)
    pen.dots([(badge.anchor, badge.action) for badge in marks.badges])
    for text, (x, y) in marks.labels:
        pen.text(x, y, text, size=LABEL_SIZE, colour="name", ha="center", weight="bold")
    for badge in marks.badges:
        if badge.centre is not None:
            pen.badge(badge.centre[0], badge.centre[1], badge.action, badge.text)


def _halves(table: Table) -> list[Table]:
    rows = list(table.rows.items())
    middle = len(rows) // 2
    return [replace(table, rows=dict(part)) for part in (rows[:middle], rows[middle:])]


def _table(pen: Pen, instance: Instance, table: Table, width: float) -> float:
    """Draw the table, and return its height."""
    columns = zip(table.header, *table.rows.values(), strict=True)
    letters = np.array([min(max(map(len, column)), _MOST_LETTERS) + 2.0 for column in columns])
    width = min(width, 2 * LETTER * letters.sum())
    edges = np.concatenate([[0], np.cumsum(letters)]) * width / letters.sum()
    size = min(12.0, 12 * width / letters.sum() / LETTER)

    def cells(pen: Pen, row: list[str], first: int, **style: Any) -> None:
        for index, cell in list(enumerate(row))[first:]:
            right = index >= table.first_number
            x = edges[index + 1] - 4 if right else edges[index] + 4
            text = words.printable(cell, _MOST_LETTERS)
            pen.text(x, _ROW / 2, text, size=size, ha="right" if right else "left", **style)

    cells(pen, table.header, 0, colour="faint")
    for location, row in table.rows.items():
        pen = pen.at(0, _ROW)
        pen.box(0, 0, width, 0.6, "road")
        pen.badge(16, _ROW / 2 + 0.3, action_at(instance, location), row[0], radius=8.5)
        cells(pen, row, 1)
    return _ROW * (len(table.rows) + 1)


def _key(pen: Pen, drawn: list[Marks]) -> None:
    for action, meaning in words.BADGE_KEY.items():
        pen.badge(7, 0, action, "", radius=6)
        pen.text(19, 0, meaning)
        pen = pen.at(36 + LETTER * len(meaning), 0)
    for kind, meaning in words.key({line.kind for marks in drawn for line in marks.lines}):
        pen.lines([np.array([[0, 0], [22, 0]])], COLOURS[kind], 2.5, dashed=kind in words.DASHED)
        pen.text(28, 0, meaning)
        pen = pen.at(44 + LETTER * len(meaning), 0)
