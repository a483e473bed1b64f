"""The bent bars, each drawn with its dimensions."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from math import ceil

import numpy as np

from detailer.drawing.callouts import span_text
from detailer.drawing.canvas import Canvas
from detailer.drawing.labels import Label
from detailer.drawing.page import Page, even_parts
from detailer.drawing.placing import LEVEL, Spots, reading, spots_at, square_to
from detailer.drawing.primitives import Panel, moved
from detailer.drawing.sheet_layout import Flow
from detailer.drawing.wording import Words
from detailer.geometry.arrays import Floats, norm
from detailer.geometry.bends import centre_lines
from detailer.model.element import Element
from detailer.model.marks import Position, positions
from detailer.model.schedule import bending_type
from detailer.model.shapes import Shape

_SKETCH = np.array([42.0, 22.0])
_MOST_SKETCHES, _MOST_COLUMNS, _MOST_ROWS = 64, 14, 12
_NARROWEST = 110.0
LETTERS = "abcdefghijklmnopqrstuvwxyz"

Series = Sequence[Position]
"""One mark, or all the steps of one number."""


@lru_cache(maxsize=1)
def series_of(element: Element) -> list[Series]:
    return [list(steps) for _, steps in groupby(positions(element.groups), lambda p: p.number)]


def position_flows(element: Element, words: Words) -> list[Flow]:
    sketches = [_sketch(series, words) for series in series_of(element) if series[0].shape.angles]
    return [_sketch_flow(some, words) for some in even_parts(sketches, _MOST_SKETCHES)]


def _sketch_flow(sketches: Sequence[Panel], words: Words) -> Flow:
    cell = max(sketch.size[0] for sketch in sketches) + 2
    counts = sorted({ceil(len(sketches) / rows) for rows in range(1, len(sketches) + 1)})
    counts = [count for count in counts if count <= _MOST_COLUMNS and len(sketches) <= _MOST_ROWS * count]

    def page_of(columns: int, drawn: bool) -> Panel:
        page = Page(words("schedule.positions"), max(_NARROWEST, columns * cell))
        page.paragraph(words("schedule.positions_note"))
        for first in range(0, len(sketches), columns):
            row = sketches[first : first + columns]
            for i, sketch in enumerate(row if drawn else ()):
                shift = i * page.width / columns - sketch.box[0], page.y - 1 - sketch.box[3]
                page.items += [moved(item, shift) for item in sketch.items]
            page.y -= max(sketch.size[1] for sketch in row) + 2
        return page.panel()

    return Flow([page_of(count, False).size for count in counts], lambda i: page_of(counts[i], True))


def _sketch(series: Series, words: Words) -> Panel:
    canvas, shape = Canvas(None), series[-1].shape
    corners = _corners(shape)
    line = centre_lines(np.pad(corners, ((0, 0), (0, 1)))[None], 0, 2.4)[0, :, :2]
    with canvas.marking(str(series[0].number)):
        canvas.line(line, "bar_other")
    middle = corners.mean(axis=0)
    for i, (a, b) in enumerate(zip(corners, corners[1:], strict=False)):
        label = Label(f"{LETTERS[i]}={span_text([position.shape.legs[i] for position in series])}")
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
    kind = Label(words("schedule.kind", role=roles_text(series, words), type=bending_type(shape), d=shape.mandrel))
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


def roles_text(series: Series, words: Words) -> str:
    return ", ".join(words(f"roles.{role}") for role in dict.fromkeys(r for p in series for r in p.roles))
