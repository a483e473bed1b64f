"""A floor of precast units on walls and beams, as the engineer described it.

Plan coordinates here are (u, v): the units span along v, so whatever carries them runs along u.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import Polygon

from detailer.geometry.arrays import Floats, Point
from detailer.model.materials import Materials
from detailer.model.spec import Detailing

NEAR = 1.0
"""mm within which two coordinates are the same."""
Grid = tuple[tuple[str, int, float], ...]
"""Each line's name, the axis along which it runs, and its place."""


@dataclass(frozen=True)
class LineSegment:
    """A piece of a line along u (axis 0) or along v (axis 1)."""

    axis: int
    at: float
    start: float
    end: float

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    def point(self, along: float, offset: float = 0.0) -> Point:
        return (along, self.at + offset) if self.axis == 0 else (self.at + offset, along)

    def covers(self, along: float, slack: float = NEAR) -> bool:
        return self.start - slack <= along <= self.end + slack

    def holds(self, point: Point, slack: float = NEAR) -> bool:
        return abs(point[1 - self.axis] - self.at) <= slack and self.covers(point[self.axis], slack)

    def shared(self, other: "LineSegment") -> float:
        """The length that the two have in common."""
        in_line = self.axis == other.axis and abs(self.at - other.at) <= NEAR
        return max(min(self.end, other.end) - max(self.start, other.start), 0.0) if in_line else 0.0

    def band(self, low: float, high: float, beyond: float = 0.0) -> Polygon:
        """Between two offsets from the line."""
        (a, b), (c, d) = self.point(self.start - beyond, low), self.point(self.end + beyond, high)
        return shapely.box(min(a, c), min(b, d), max(a, c), max(b, d))


@dataclass(frozen=True)
class Support(LineSegment):
    """A wall or a beam. A wall along v carries no units."""

    name: str
    kind: Literal["wall", "beam"]
    width: float


@dataclass(frozen=True)
class Side(LineSegment):
    """The line of the ring along one edge of the floor or of a shaft."""

    out: int
    """The sign of the direction that leaves the floor."""
    edge: float
    """From the line to the edge."""
    shaft: str = ""


@dataclass(frozen=True)
class Post:
    """A square column under a beam."""

    name: str
    at: Point
    size: float
    vehicle: str = ""

    @property
    def footprint(self) -> Polygon:
        return shapely.Point(self.at).buffer(self.size / 2, cap_style="square")


@dataclass(frozen=True)
class Flight:
    """A stair flight where it rests on its landing. The loads are the whole flight's."""

    name: str
    bearing: LineSegment
    permanent: float
    imposed: float


@dataclass(frozen=True)
class Wind:
    axis: int
    """Along which it blows."""
    load: float
    """Characteristic, for each mm of the floor's edge."""
    sway: float | None
    """The storey's design sway force; None for the national share of its weight."""
    supports: tuple[float, ...]
    """Where the stiffening walls stand, measured across the wind."""


@dataclass(frozen=True)
class Units:
    width: float
    thickness: float
    bearing: float
    """How far an end lies on its support."""
    surface: str
    kind: str


@dataclass(frozen=True, eq=False)
class Floor:
    id: str
    span: int
    """The project's axis that is v: 0 for x."""
    concrete: Polygon
    """The outline less every opening."""
    sides: tuple[Side, ...]
    net: Polygon
    """What the sides enclose."""
    openings: tuple[tuple[str, Polygon], ...]
    supports: tuple[Support, ...]
    posts: tuple[Post, ...]
    grid: Grid
    units: Units
    tie_spacing: float
    beam_depth: float
    storeys: int
    storey_height: float
    permanent: float
    imposed: float
    category: str
    materials: Materials
    grout: tuple[str, float]
    """Its class and f_ck."""
    consequence: str
    flights: tuple[Flight, ...] = ()
    winds: tuple[Wind, ...] = ()
    count: int = 1
    level: float | None = None
    detailing: Detailing = Detailing()
    parameters: Mapping[str, float] = field(default_factory=dict)
    annex: str = "FI"
    kind: str = "floor"

    def turned(self, points: ArrayLike) -> Floats:
        """From (u, v, ...) to the project's (x, y, ...), or back."""
        result = np.array(points, dtype=float)
        if self.span == 0:
            result[..., :2] = result[..., 1::-1].copy()
        return result

    def xy(self, point: Point) -> Point:
        return (point[1], point[0]) if self.span == 0 else point

    def direction(self, axis: int) -> str:
        """The project's name for u or v."""
        return "xy"[self.span if axis else 1 - self.span]

    def has(self, point: Point) -> bool:
        return bool(shapely.intersects_xy(self.net, *point))

    @cached_property
    def bearing_lines(self) -> tuple[LineSegment, ...]:
        """The walls and beams that carry units, joined where one carries another on."""
        lines: list[LineSegment] = []
        for support in sorted((s for s in self.supports if s.axis == 0), key=lambda s: (s.at, s.start)):
            joins = lines and lines[-1].holds(support.point(support.start))
            lines.append(LineSegment(0, support.at, lines.pop().start if joins else support.start, support.end))
        return tuple(lines)

    def spans(self, point: Point) -> tuple[float, float]:
        """Of the units that end at a point of a bearing line, towards -v and +v; 0 where there are none."""
        u, v = point
        others = [line.at - v for line in self.bearing_lines if line.covers(u) and abs(line.at - v) > NEAR]
        below, above = (
            min((way * d for d in others if way * d > 0), default=0.0) if self.has((u, v + 10 * way)) else 0.0
            for way in (-1, 1)
        )
        return below, above

    def side_at(self, point: Point, axis: int) -> Side | None:
        return next((side for side in self.sides if side.axis == axis and side.holds(point)), None)

    def supports_on(self, line: LineSegment) -> list[Support]:
        return [support for support in self.supports if support.shared(line) > NEAR]

    def half_gap(self, line: LineSegment) -> float:
        """From a bearing line to the ends of the units, where they come nearest."""
        return min(support.width for support in self.supports_on(line)) / 2 - self.units.bearing

    def half_gap_at(self, point: Point) -> float:
        widths = [support.width for support in self.supports if support.axis == 0 and support.holds(point)]
        return max(widths) / 2 - self.units.bearing if widths else 0.0

    def line_name(self, line: LineSegment) -> str:
        return self.name_of(line.axis, line.at)

    def name_of(self, axis: int, at: float) -> str:
        return place_name(self.grid, self.span, axis, at)


def place_name(grid: Grid, span: int, axis: int, at: float) -> str:
    """A line by its name in the grid, or else by its coordinate."""
    names = (name for name, along, place in grid if along == axis and abs(place - at) <= NEAR)
    return next(names, f"{'xy'[span if axis == 0 else 1 - span]}={at:.0f}")
