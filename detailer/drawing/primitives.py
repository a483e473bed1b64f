"""What a sheet is made of. Lengths are millimetres on paper, y is up, and angles are degrees anticlockwise.

A layer is a key of `symbols/layers.toml`. Nothing here knows a file format.
An item's `mark` says which bars it draws or describes, by their number without a step: "10" for 10.1 and 10.2.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from detailer.geometry.arrays import Box, Point
from detailer.model.plate import Face

Align = Literal["left", "centre", "right"]

TEXT_HEIGHT = 2.5
SOME_SHEET = "00"
"""Ends a text that refers to a sheet, and keeps room for the number."""
TICK = 0.9
"""Half the width and height of a dimension's slash."""
EXTENSION_GAP = 1.0
EXTENSION_OVERRUN = 1.2


@dataclass(frozen=True)
class Line:
    """A polyline."""

    points: tuple[Point, ...]
    layer: str
    closed: bool = False
    mark: str = ""


@dataclass(frozen=True)
class Circle:
    """An unfilled circle."""

    centre: Point
    radius: float
    layer: str
    mark: str = ""


@dataclass(frozen=True)
class Dots:
    """Filled circles of one size."""

    centres: tuple[Point, ...]
    radius: float
    layer: str
    mark: str = ""


@dataclass(frozen=True)
class Text:
    """One line with no control codes. `height` is that of a capital, and `at` is half way up it."""

    at: Point
    string: str
    layer: str = "text"
    height: float = TEXT_HEIGHT
    align: Align = "left"
    angle: float = 0.0
    target: str = ""
    """The name of a panel. Once the sheets are composed, the number of its sheet replaces the string's `SOME_SHEET`."""
    mark: str = ""


@dataclass(frozen=True)
class Dimension:
    """The distance from `start` to `end` in the direction `angle`, on a line through `through`."""

    start: Point
    end: Point
    through: Point
    angle: float
    figure: Text
    layer: str = "dimension"

    @cached_property
    def lines(self) -> list[Line]:
        return dimension_lines(self.start, self.end, self.through, self.angle)


@dataclass(frozen=True)
class Symbol:
    """A figure that recurs under one name, with texts to fill in. Both are measured from `at`."""

    name: str
    at: Point
    layer: str
    figure: tuple[Line | Circle | Text, ...]
    fields: tuple[tuple[str, Text], ...]
    mark: str = ""

    @cached_property
    def parts(self) -> "list[Item]":
        """The figure and the texts, where they lie on paper."""
        return [moved(part, self.at) for part in (*self.figure, *(text for _, text in self.fields))]


Item = Line | Circle | Dots | Text | Dimension | Symbol


@dataclass(frozen=True)
class View:
    """What a plan or an elevation shows. Its items' coordinates times the scale are the plate's own x and y."""

    plate: str
    faces: tuple[Face, ...] = ()
    """Those whose main bars it has; none in a view of loops, links and the like."""
    window: Box | None = None
    """The part of a plate that is too large for one view, in the plate's millimetres."""


@dataclass(frozen=True)
class TableRow:
    """A row of a table of bars, with the cells that it leaves empty for being as above filled in."""

    cells: tuple[str, ...]
    mark: str
    box: Box


@dataclass(frozen=True)
class Panel:
    """A view, a table or a block of notes: what is placed on a sheet as one piece."""

    name: str
    items: tuple[Item, ...]
    box: Box
    scale: int | None = None
    """50 for a view at 1:50, whose coordinates times 50 are the structure's; None for what has no scale."""
    view: View | None = None
    rows: tuple[TableRow, ...] = ()

    @cached_property
    def size(self) -> Point:
        return self.box[2] - self.box[0], self.box[3] - self.box[1]


@dataclass(frozen=True)
class Placed:
    """A panel on a sheet."""

    panel: Panel
    at: Point
    """Where the lower left corner of the panel's box lies on the sheet."""


@dataclass(frozen=True)
class Sheet:
    """One sheet of a set, with its panels in the order of reading."""

    number: str
    paper: str
    size: Point
    items: tuple[Item, ...]
    """The frame, the title block and any stamp."""
    panels: tuple[Placed, ...]


@dataclass(frozen=True)
class Pen:
    """How one layer is drawn."""

    name: str
    colour: int
    """An AutoCAD colour index."""
    weight: float
    linetype: str = ""
    dashes: tuple[float, ...] = ()
    """Dash, gap, dash, gap, ...; none for a full line."""
    printed: bool = True


@dataclass(frozen=True)
class DrawingSet:
    """All the sheets of one element."""

    name: str
    sheets: tuple[Sheet, ...]
    pens: tuple[tuple[str, Pen], ...]
    """By layer."""
    font: str


def rectangle(box: Box, layer: str) -> Line:
    left, bottom, right, top = box
    return Line(((left, bottom), (right, bottom), (right, top), (left, top)), layer, closed=True)


def dimension_lines(start: Point, end: Point, through: Point, angle: float) -> list[Line]:
    """The dimension line, its two slashes, and the extension lines that it needs."""
    c, s = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    feet, slashes, extensions = [], [], []
    for x, y in (start, end):
        away = (through[1] - y) * c - (through[0] - x) * s
        fx, fy = x - away * s, y + away * c
        dx, dy = TICK * (c - s), TICK * (s + c)
        feet.append((fx, fy))
        slashes.append(((fx - dx, fy - dy), (fx + dx, fy + dy)))
        if abs(away) > EXTENSION_GAP:
            gap, over = math.copysign(EXTENSION_GAP, away), math.copysign(EXTENSION_OVERRUN, away)
            extensions.append(((x - gap * s, y + gap * c), (fx - over * s, fy + over * c)))
    return [Line(points, "dimension") for points in (tuple(feet), *slashes, *extensions)]


def moved(item: Item, shift: Point) -> Item:
    dx, dy = shift

    def to(point: Point) -> Point:
        return point[0] + dx, point[1] + dy

    match item:
        case Line():
            return Line(tuple(map(to, item.points)), item.layer, item.closed, item.mark)
        case Circle():
            return Circle(to(item.centre), item.radius, item.layer, item.mark)
        case Dots():
            return replace(item, centres=tuple(map(to, item.centres)))
        case Text():
            return Text(
                to(item.at), item.string, item.layer, item.height, item.align, item.angle, item.target, item.mark
            )
        case Symbol():
            return replace(item, at=to(item.at))
        case Dimension():
            figure = replace(item.figure, at=to(item.figure.at))
            return replace(item, start=to(item.start), end=to(item.end), through=to(item.through), figure=figure)
