"""A floor's outline and openings, and the line of the ring along each of their edges."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import shapely
from shapely import Polygon

from detailer.geometry.arrays import Point
from detailer.inputs.figures import simple_ring
from detailer.inputs.table import Table
from detailer.model.floor import NEAR, Grid, LineSegment, Side, Support, place_name

FARTHEST_RING = 600.0
"""From an edge to a support or a grid line that is still taken as the ring's line."""
LEAST_EDGE = 100.0
SHORTEST_SIDE = 600.0
LARGEST = 200_000.0


@dataclass(frozen=True)
class Axes:
    """Turns what the file says in x and y into the floor's u and v, and back for messages."""

    span: int
    grid: Grid

    def uv(self, point: Point) -> Point:
        return (point[1], point[0]) if self.span == 0 else point

    def name(self, axis: int, at: float) -> str:
        return place_name(self.grid, self.span, axis, at)

    def shown(self, *points: Point) -> str:
        return " to ".join("({:.0f}, {:.0f})".format(*self.uv(point)) for point in points)

    def stretch(self, table: Table, points: Sequence[Point]) -> LineSegment | None:
        """The table's `line`."""
        line = _stretch(self.uv(points[0]), self.uv(points[1])) if len(points) == 2 else None
        if line is None or line.length < SHORTEST_SIDE:
            table.error("line", f"must be two points on a line along x or y, at least {SHORTEST_SIDE:g} mm apart.")
            return None
        return line


def _stretch(a: Point, b: Point) -> LineSegment | None:
    axis = next((axis for axis in (0, 1) if abs(a[1 - axis] - b[1 - axis]) < 1e-6), None)
    return None if axis is None else LineSegment(axis, a[1 - axis], min(a[axis], b[axis]), max(a[axis], b[axis]))


def read_figure(table: Table, points: list[Point], axes: Axes) -> Polygon | None:
    """Anticlockwise in (u, v), with no corner on a straight edge."""
    if (ring := simple_ring(table, "outline", points)) is None:
        return None
    corners = [axes.uv(point) for point in ring]
    for a, b in pairwise([*corners, corners[0]]):
        if _stretch(a, b) is None:
            table.error("outline", f"the edge {axes.shown(a, b)} is skew. A floor's edges must run along x or y.")
            return None
    figure = shapely.orient_polygons(Polygon(corners).normalize().simplify(0))
    left, low, right, high = figure.bounds
    if max(right - left, high - low) > LARGEST:
        table.error("outline", f"is over {LARGEST:g} mm across. Divide the floor at its movement joints.")
        return None
    return figure


def ring_sides(table: Table, figure: Polygon, supports: Sequence[Support], axes: Axes, shaft: str = "") -> list[Side]:
    """In order round the figure; none if they cannot be found."""
    lines = []
    for a, b in pairwise(figure.exterior.coords):
        edge = _stretch(a, b)
        assert edge is not None
        forward = 1 if b[edge.axis] > a[edge.axis] else -1
        out = (forward if edge.axis else -forward) * (-1 if shaft else 1)
        distance = _ring_distance(edge, out, supports, () if shaft else axes.grid)
        if distance < LEAST_EDGE - NEAR:
            table.error(
                "outline",
                f"the edge {axes.shown(a, b)} is {distance:.0f} mm from the middle of its support, which leaves no "
                f"room for the ring. Draw it along the support's far face, at least {LEAST_EDGE:g} mm away.",
            )
            return []
        lines.append((edge.axis, edge.at - out * distance, out, distance, forward))
    sides = []
    for i, (axis, at, out, distance, forward) in enumerate(lines):
        first, last = lines[i - 1][1], lines[(i + 1) % len(lines)][1]
        side = Side(axis, at, min(first, last), max(first, last), out, distance, shaft)
        if (last - first) * forward < SHORTEST_SIDE:
            where = axes.shown(side.point(first))
            table.error("outline", f"the ring's side at {where} is under {SHORTEST_SIDE:g} mm. Leave the step out.")
            return []
        sides.append(side)
    return sides


def _ring_distance(edge: LineSegment, out: int, supports: Sequence[Support], grid: Grid) -> float:
    beside = [s for s in supports if s.axis == edge.axis and min(s.end, edge.end) - max(s.start, edge.start) > 300]
    on_supports = [d for s in beside if -NEAR <= (d := (edge.at - s.at) * out) <= FARTHEST_RING]
    on_grid = [(edge.at - at) * out for _, axis, at in grid if axis == edge.axis]
    return min(on_supports or [d for d in on_grid if LEAST_EDGE <= d <= FARTHEST_RING] or [LEAST_EDGE])


def enclosed(sides: Sequence[Side]) -> Polygon:
    return Polygon([side.point(after.at) for side, after in pairwise([*sides, sides[0]])])
