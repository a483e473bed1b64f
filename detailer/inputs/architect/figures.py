"""A loop as an engineer counts its edges: straight ones and curves, anticlockwise from the lowest corner."""

import math
from collections.abc import Set
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString, Polygon

from detailer.geometry.arrays import Floats, Point
from detailer.inputs.architect.closing import GAP, spot

SAG = 10.0
"""mm between an arc and the middle of one of its facets."""
_WIDEST_FACET = math.radians(30)
_SQUARE = 1.0
"""mm: an edge that is off x or y by no more than this is meant to run along it."""


@dataclass(frozen=True)
class DrawnFigure:
    runs: list[list[Point]]
    """The points along each edge: two, or the corners of a curve's facets."""
    circle: tuple[Point, float] | None = None
    """The centre and the diameter, if it is one."""

    @property
    def ring(self) -> list[Point]:
        return [point for run in self.runs for point in run[:-1]]

    def follows(self, polygon: Polygon) -> bool:
        """Whether it is a sound polygon, and no farther from the drawn one than facets and gaps explain."""
        ring = self.ring
        if len(ring) < 3 or min(math.dist(a, b) for a, b in pairwise([*ring, ring[0]])) < 1:
            return False
        return bool(Polygon(ring).is_valid and Polygon(ring).hausdorff_distance(polygon) <= _astray(polygon))


def _astray(polygon: Polygon) -> float:
    """The drawn polygon is in facets too, which lie farther from a longer curve."""
    return float(SAG + GAP + polygon.length / 500)


def figure_of(polygon: Polygon, smooth: Set[Point], hole: bool) -> DrawnFigure:
    """Facets lie on the concrete's side of an arc, so that no cover is lost."""
    ring = list(shapely.orient_polygons(shapely.remove_repeated_points(polygon)).exterior.coords[:-1])
    curved = [spot(point) in smooth for point in ring]
    corners = [i for i, flag in enumerate(curved) if not flag]
    round_ = _circle(np.array(ring)) if len(corners) < len(ring) / 2 else None
    if round_ and polygon.area > 0.98 * math.pi * round_[1] ** 2:
        (x, y), radius = round_
        run = _arc((x, y), radius, -math.pi / 2, math.tau, outside=hole)
        return DrawnFigure([[_rounded(point) for point in run]], (_rounded((x, y)), round(2 * radius, 1)))
    corners = corners or [min(range(len(ring)), key=lambda i: ring[i][::-1])]
    twice = ring + ring
    runs = _merged([twice[a : b + 1] for a, b in pairwise([*corners, corners[0] + len(ring)])])
    starts = _squared(runs)
    runs = [
        [start, *map(_rounded, _facets(run, hole)[1:-1]), end]
        for run, (start, end) in zip(runs, pairwise([*starts, starts[0]]), strict=True)
    ]
    lowest = min(y for _, y in starts)
    first = starts.index(min(start for start in starts if start[1] <= lowest + GAP))
    return DrawnFigure(runs[first:] + runs[:first])


def _rounded(point: Point) -> Point:
    return round(float(point[0]), 1) + 0.0, round(float(point[1]), 1) + 0.0


def _merged(runs: list[list[Point]]) -> list[list[Point]]:
    """Straight pieces in line become one edge."""
    middle = np.mean([run[0] for run in runs], axis=0)
    first = max(range(len(runs)), key=lambda i: (len(runs[i]) > 2, math.dist(runs[i][0], middle)))
    merged: list[list[Point]] = []
    straight: list[Point] = []
    for run in [*runs[first:], *runs[:first], []]:
        if len(run) == 2:
            straight = [*straight, run[1]] if straight else list(run)
        else:
            merged += [[a, b] for a, b in pairwise(_corners(straight))] + [run] * bool(run)
            straight = []
    return [run for run in merged if LineString(run).length > GAP] or merged


def _corners(points: list[Point]) -> list[Point]:
    kept: list[Point] = []
    for point in LineString(points).simplify(GAP).coords if points else ():
        while len(kept) > 1 and LineString([kept[-2], point]).distance(shapely.Point(kept[-1])) <= GAP:
            kept.pop()
        kept.append(point)
    return kept


def _squared(runs: list[list[Point]]) -> list[Point]:
    """The edges' first points. A drawing's rounding would give bars of stepped length."""
    starts = [list(_rounded(run[0])) for run in runs]
    for i in [*range(len(runs))] * 2:
        here, after = starts[i], starts[(i + 1) % len(runs)]
        for axis in (0, 1):
            if len(runs[i]) == 2 and abs(here[axis] - after[axis]) <= _SQUARE:
                here[axis] = after[axis] = min(here[axis], after[axis], key=lambda at: (abs(at - round(at, -1)), at))
    return [(x, y) for x, y in starts]


def _facets(run: list[Point], hole: bool) -> list[Point]:
    """Of a circular arc, as few as keep within SAG of it. Another curve keeps nearly all of its own."""
    if len(run) == 2 or LineString(run).hausdorff_distance(LineString([run[0], run[-1]])) <= _SQUARE:
        return [run[0], run[-1]]
    points = np.array(run)
    if (circle := _circle(points)) is None:
        return list(LineString(run).simplify(GAP / 2).coords)
    angles = np.unwrap(np.arctan2(*(points - circle[0]).T[::-1]))
    sweep = float(angles[-1] - angles[0])
    return _arc(*circle, float(angles[0]), sweep, outside=(sweep > 0) == hole)


def _circle(points: Floats) -> tuple[Point, float] | None:
    """The centre and the radius of a circle through all the points."""
    middle = points.mean(axis=0)
    offsets = points - middle
    fit = np.linalg.lstsq(np.column_stack([2 * offsets, np.ones(len(points))]), (offsets**2).sum(axis=1))[0]
    radii = np.hypot(*(offsets - fit[:2]).T)
    radius = float(np.median(radii))
    x, y = (middle + fit[:2]).tolist()
    return ((x, y), radius) if np.abs(radii - radius).max() <= min(GAP, radius / 100) else None


def _arc(centre: Point, radius: float, start: float, sweep: float, outside: bool) -> list[Point]:
    """Chords of an arc, or with `outside` its tangents. An even number puts a corner or a tangent at the crown."""
    widest = min(_WIDEST_FACET, 2 * math.acos(radius / (radius + SAG)))
    steps = 2 * max(1, math.ceil(abs(sweep) / 2 / widest - 1e-9))
    inner = [i + 0.5 for i in range(steps)] if outside else list(range(1, steps))
    reach = radius / math.cos(sweep / steps / 2) if outside else radius
    return [
        (centre[0] + r * math.cos(start + sweep * i / steps), centre[1] + r * math.sin(start + sweep * i / steps))
        for i, r in [(0, radius), *((i, reach) for i in inner), (steps, radius)]
    ]
