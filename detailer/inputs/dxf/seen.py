"""What is seen in a drawing, in the drawing's own unit and the axes of its model space or layout."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from detailer.geometry.arrays import Box, Floats, Point

_LETTER = 0.74
"""The width of an average sign over the height of a capital."""
_TURNS = np.radians(np.arange(0, 360, 7.5))
_CIRCLE = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])


@dataclass(frozen=True, eq=False)
class Stroke:
    """A line, a polyline or a curve. Arcs are in facets of at most 7.5°."""

    points: Floats
    """(n, 2); a closed stroke does not repeat its first."""
    layer: str
    closed: bool = False
    smooth: tuple[int, ...] = ()
    """The points that lie within a curve, and are no corners."""


@dataclass(frozen=True, eq=False)
class Disc:
    centre: Point
    radius: float
    layer: str
    filled: bool = False


@dataclass(frozen=True, eq=False)
class Writing:
    """One line of text with its control codes resolved."""

    text: str
    layer: str
    at: Point
    """Half way up a capital: at the left end, the middle or the right end, by `align`."""
    height: float
    angle: float = 0.0
    """Degrees anticlockwise."""
    align: float = 0.0
    """0 left, 0.5 centred, 1 right."""
    tag: str = ""
    """Of an attribute, or of the definition of one; a definition's text is its default value."""
    tips: tuple[Point, ...] = ()
    """Where the arrows of its own multileader point."""
    follows: bool = False
    """It carries on the one before it in the picture: as the next line of a text, or a block's next attribute."""

    @cached_property
    def direction(self) -> Floats:
        return np.array([math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))])

    @cached_property
    def ends(self) -> Floats:
        """(2, 2): about where the line starts and ends."""
        shares = np.array([[-self.align], [1 - self.align]])
        return np.asarray(self.at + shares * _LETTER * self.height * len(self.text) * self.direction)


@dataclass(frozen=True, eq=False)
class Leader:
    points: Floats
    """(n, 2), from the arrow's tip."""
    layer: str


@dataclass(frozen=True, eq=False)
class Measure:
    """A linear dimension."""

    ends: Floats
    """(2, 2): the ends of its dimension line."""
    layer: str
    text: str = ""
    """What was typed in place of the measured figure; <> stands for that figure."""


@dataclass(frozen=True, eq=False)
class Viewport:
    """A layout's viewport."""

    shows: Box
    """In model space."""
    scale: float
    """Units of model space in one of the layout."""
    centre: Point
    """In the layout."""
    frozen: frozenset[str] = frozenset()
    """The layers that it does not show, in lower case."""


@dataclass(eq=False)
class Picture:
    """Model space, a layout or a block."""

    name: str = ""
    strokes: list[Stroke] = field(default_factory=list)
    discs: list[Disc] = field(default_factory=list)
    writings: list[Writing] = field(default_factory=list)
    leaders: list[Leader] = field(default_factory=list)
    measures: list[Measure] = field(default_factory=list)
    windows: list[Viewport] = field(default_factory=list)
    unread: list[tuple[str, str]] = field(default_factory=list)
    """The kind and the layer of each entity that may show something and cannot be read, such as an image."""

    def __len__(self) -> int:
        return len(self.strokes) + len(self.discs) + len(self.writings) + len(self.leaders) + len(self.measures)

    def add(self, other: "Picture", matrix: Floats, layer: Callable[[str], str | None] = lambda name: name) -> None:
        """Adds the other's items, moved by a (3, 2) matrix. `layer` renames their layers; None leaves an item out."""
        turn, shift = matrix[:2], matrix[2]
        size = math.sqrt(abs(turn[0, 0] * turn[1, 1] - turn[0, 1] * turn[1, 0]))
        even = abs((turn**2).sum() - 2 * size**2) <= 1e-6 * size**2

        def to(point: Point) -> Point:
            x, y = (point @ turn + shift).tolist()
            return x, y

        for stroke in other.strokes:
            if (name := layer(stroke.layer)) is not None:
                self.strokes.append(Stroke(stroke.points @ turn + shift, name, stroke.closed, stroke.smooth))
        for disc in other.discs:
            if (name := layer(disc.layer)) is None:
                continue
            if even or disc.filled:
                self.discs.append(Disc(to(disc.centre), disc.radius * size, name, disc.filled))
            else:
                ring = (disc.centre + disc.radius * _CIRCLE) @ turn + shift
                self.strokes.append(Stroke(ring, name, True, tuple(range(len(ring)))))
        for text in other.writings:
            if (name := layer(text.layer)) is not None:
                x, y = (text.direction @ turn).tolist()
                angle, tips = math.degrees(math.atan2(y, x)), tuple(map(to, text.tips))
                moved = replace(text, layer=name, at=to(text.at), height=text.height * size, angle=angle, tips=tips)
                self.writings.append(moved)
        for leader in other.leaders:
            if (name := layer(leader.layer)) is not None:
                self.leaders.append(Leader(leader.points @ turn + shift, name))
        for measure in other.measures:
            if (name := layer(measure.layer)) is not None:
                self.measures.append(Measure(measure.ends @ turn + shift, name, measure.text))
        self.unread += [(kind, name) for kind, own in other.unread if (name := layer(own)) is not None]


@dataclass(frozen=True, eq=False)
class Scan:
    model: Picture
    layouts: tuple[Picture, ...]
    unit: float | None
    """mm in the unit that the header names, if it names one. Headers are often wrong."""
    layers: tuple[str, ...]
    """All of them, used or not."""
    switched_off: tuple[str, ...]
    """The layers that hold something but are off or frozen. What is on them is left out."""
    properties: dict[str, str]
    """The drawing's custom properties."""
    version: str
    """As in R2010."""
