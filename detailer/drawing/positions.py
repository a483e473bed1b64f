"""The bent bars, each drawn with its dimensions, and the schedule."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from math import ceil

import numpy as np

from detailer.drawing.callouts import span_text
from detailer.drawing.canvas import Canvas
from detailer.drawing.labels import Label
from detailer.drawing.page import COLUMN, Page, column_widths
from detailer.drawing.placing import LEVEL, Spots, reading, spots_at, square_to
from detailer.drawing.primitives import Panel, moved
from detailer.drawing.wording import Words
from detailer.model.element import Element
from detailer.model.geometry import Floats, norm
from detailer.model.marks import Position, positions
from detailer.model.schedule import bending_type, step_of
from detailer.model.shapes import Shape, centre_lines

_SKETCH = np.array([42.0, 22.0])
_SKETCH_ROWS = 5
_ROWS_IN_PANEL = 45
_LETTERS = "abcdefghijklmnopqrstuvwxyz"

Series = Sequence[Position]
"""One mark, or all the steps of one number."""


@lru_cache(maxsize=1)
def _series(element: Element) -> list[Series]:
    return [list(steps) for _, steps in groupby(positions(element.groups), lambda p: p.number)]


def position_panels(element: Element, words: Words) -> list[Panel]:
    sketches = [_sketch(series, words) for series in _series(element) if series[0].shape.angles]
    panels = []
    rows = ceil(len(sketches) / 3)
    count = ceil(rows / _SKETCH_ROWS)
    for part in range(count):
        some = sketches[3 * (rows * part // count) : 3 * (rows * (part + 1) // count)]
        cell = max(sketch.size[0] for sketch in some) + 4
        columns = 2 if len(sketches) <= 6 else 3
        page = Page(words("schedule.positions"), max(COLUMN, columns * cell))
        page.paragraph(words("schedule.positions_note"))
        for first in range(0, len(some), columns):
            row = some[first : first + columns]
            for i, sketch in enumerate(row):
                shift = i * page.width / columns - sketch.box[0], page.y - 1 - sketch.box[3]
                page.items += [moved(item, shift) for item in sketch.items]
            page.y -= max(sketch.size[1] for sketch in row) + 2
        panels.append(page.panel())
    return panels


def _sketch(series: Series, words: Words) -> Panel:
    canvas, shape = Canvas(None), series[-1].shape
    corners = _corners(shape)
    line = centre_lines(np.pad(corners, ((0, 0), (0, 1)))[None], 0, 2.4)[0, :, :2]
    with canvas.marking(str(series[0].number)):
        canvas.line(line, "bar_other")
    middle = corners.mean(axis=0)
    for i, (a, b) in enumerate(zip(corners, corners[1:], strict=False)):
        label = Label(f"{_LETTERS[i]}={span_text([position.shape.legs[i] for position in series])}")
        along = reading(b - a)
        out = square_to(along) * (1 if ((a + b) / 2 - middle) @ square_to(along) >= 0 else -1)
        level = out * (np.abs(out) @ label.size / 2 + 1.0)
        spots = [
            spots_at((a + b)[None] / 2 + np.outer([1, -1], out * 2.7), along, np.array([1.0, 6.0])),
            spots_at((a + b)[None] / 2 + level, LEVEL, 0.0 if norm(b - a) < label.size[0] else 3.0),
        ]
        canvas.label(label, (a + b) / 2, Spots.joined(spots), turn=False)
    for angle, corner in zip(shape.angles, corners[1:], strict=False):
        if abs(angle) != 90:
            around = corner + np.array([(x, y) for y in (2.8, -2.8, 0) for x in (-6, 6, 0)])
            at = line[norm(line - corner).argmin()]
            canvas.label(Label(f"{abs(angle)}°"), at, spots_at(around, LEVEL), turn=False)
    first, count = series[0], sum(position.count for position in series)
    lengths = span_text([position.shape.cut_length for position in series])
    title = Label(f"{count} {first.steel.letter}{shape.diameter} L={lengths}", str(first.number))
    kind = Label(words("schedule.kind", role=_roles(series, words), type=bending_type(shape), d=shape.mandrel))
    top = float(corners[:, 1].max())
    for label, y in ((title, top + 16), (kind, top + 10.5)):
        canvas.label(label, (0, y), spots_at(np.array([[label.size[0] / 2 - 12, y]]), LEVEL, -1000), turn=False)
    return canvas.finish(first.mark)


def _corners(shape: Shape) -> Floats:
    """The shape with its longest leg level, in proportion except that no leg is too short to see."""
    legs = np.array(shape.legs, dtype=float)
    headings = np.radians(np.cumsum([0, *shape.angles]))
    headings = headings - headings[len(legs) // 2 if len(legs) > 3 else legs.argmax()]
    units = np.column_stack([np.cos(headings), np.sin(headings)]).round(9)
    size = np.ptp(np.vstack([(0, 0), np.cumsum(units * legs[:, None], axis=0)]), axis=0)
    lengths = np.maximum(legs * (_SKETCH / np.maximum(size, 1)).min(), 9.0)
    corners = np.vstack([(0, 0), np.cumsum(units * lengths[:, None], axis=0)])
    return np.asarray(corners - corners.min(axis=0))


def _roles(series: Series, words: Words) -> str:
    return ", ".join(words(f"roles.{role}") for role in dict.fromkeys(r for p in series for r in p.roles))


def schedule_panels(element: Element, words: Words) -> list[Panel]:
    """A row for each mark. A stepped series takes one row, whatever its length."""
    series = _series(element)
    if not series:
        return []
    legs = max(len(steps[0].shape.legs) for steps in series)
    keys = ("mark", "type", "count", "grade", "diameter", "length", "step", "mass")
    head = [*(words(f"schedule.{key}") for key in keys), *_LETTERS[:legs]]
    head += [words(f"schedule.{key}") for key in ("angles", "mandrel", "note")]
    rows = [_row(steps, legs, words) for steps in series]
    used = [i for i in range(len(head)) if any(row[i] for row in rows)]
    head, *rows = ([row[i] for i in used] for row in (head, *rows))
    widths, panels = column_widths([head, *rows]), []
    share = -(-len(rows) // -(-len(rows) // _ROWS_IN_PANEL))
    for start in range(0, len(rows), share):
        page = Page(words("schedule.continued" if start else "schedule.title"), max(COLUMN, sum(widths)))
        page.name = words("schedule.title")
        marks = [str(steps[0].number) for steps in series[start : start + share]]
        page.table([head, *rows[start : start + share]], (0, 1, 3, len(head) - 1), widths, marks)
        if start + share >= len(rows):
            _totals(page, element, words)
        panels.append(page.panel())
    return panels


def _row(series: Series, legs: int, words: Words) -> list[str]:
    first, shape = series[0], series[0].shape
    steps = [step for position in series if (step := step_of(position, series)) is not None]
    sizes = [span_text([p.shape.legs[i] for p in series]) for i in range(len(shape.legs)) if shape.angles]
    angles = [str(abs(angle)) for angle in shape.angles]
    return [
        f"{first.mark}–{series[-1].mark}" if steps else first.mark,
        bending_type(shape),
        str(sum(position.count for position in series)),
        first.steel.grade,
        str(shape.diameter),
        span_text([position.shape.cut_length for position in series]),
        span_text(steps) if steps else "",
        words.number(sum(position.mass for position in series), 1),
        *sizes,
        *[""] * (legs - len(sizes)),
        f"{len(angles)}×{angles[0]}" if len(angles) > 1 and len(set(angles)) == 1 else "/".join(angles),
        str(shape.mandrel or ""),
        _roles(series, words) + (f", {words('schedule.galvanised')}" if first.galvanised else ""),
    ]


def _totals(page: Page, element: Element, words: Words) -> None:
    diameters = sorted({group.diameter for group in element.groups})
    masses = [sum(group.mass for group in element.groups if group.diameter == d) for d in diameters]
    rows = [["", *(f"Ø{d}" for d in diameters), words("schedule.total")]]
    for count in sorted({1, element.count}):
        name = words("schedule.mass") if element.count == 1 else words("schedule.copies", count=count)
        rows.append([name, *(words.number(count * mass, 1) for mass in (*masses, sum(masses)))])
    page.table(rows)
    if element.count > 1:
        page.paragraph(words("schedule.one_copy"))
    if any(group.stepped for group in element.groups):
        page.paragraph(words("schedule.stepped"))
