"""Finds the closed loops among a layer's lines, over small gaps, doubled lines and overshoots. In mm."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely import LineString, Polygon

from detailer.geometry.arrays import Floats, Point

if TYPE_CHECKING:
    from detailer.inputs.dxf import Stroke

GAP = 5.0
"""Ends this near are meant to meet, and lines this near are one line."""
OVERSHOOT = 50.0
_GRID = 0.01
_MOST_ENDS = 12
"""At one place, to look for their crossing among."""


@dataclass(frozen=True, eq=False)
class Loop:
    polygon: Polygon
    parts: tuple[Polygon, ...] = ()
    """If lines divide it."""


@dataclass
class Linework:
    loops: list[Loop] = field(default_factory=list)
    strays: list[LineString] = field(default_factory=list)
    """Lines that close nothing."""
    knots: list[tuple[Polygon, Point]] = field(default_factory=list)
    """Closed polylines that cross themselves: the area of each, and where."""
    smooth: set[Point] = field(default_factory=set)
    """The points that lie inside curves, as `spot` gives them."""


def spot(point: Sequence[float]) -> Point:
    return round(point[0] / _GRID), round(point[1] / _GRID)


def close(strokes: Sequence[Stroke]) -> Linework:
    """A closed polyline is a loop by itself, whatever it touches. All other lines are joined."""
    found, loose = Linework(), []
    for stroke in strokes:
        points = np.round(stroke.points / _GRID) * _GRID
        found.smooth.update(spot(points[i]) for i in stroke.smooth)
        if np.ptp(points, axis=0).max() <= (GAP if stroke.closed else _GRID):
            continue
        line = np.vstack([points, points[:1]]) if stroke.closed else points
        if len(line) > 3 and math.dist(line[0], line[-1]) <= GAP < np.ptp(points, axis=0).max():
            _add_closed(found, line)
        else:
            loose.append(line)
    loops, strays = _loops(loose)
    found.loops = _distinct(found.loops + loops)
    rings = shapely.STRtree([loop.polygon.exterior for loop in found.loops])
    found.strays = [stray for stray in found.strays + strays if not _harmless(stray, rings)]
    return found


def _harmless(stray: LineString, rings: shapely.STRtree) -> bool:
    """A speck, the overshoot of a corner, or a line that doubles a part of a loop."""
    beside = rings.geometries.take(rings.query(stray, "dwithin", GAP))
    if stray.length <= (2 * OVERSHOOT if len(beside) else GAP):  # both lines of a corner make one stray
        return True
    return bool(stray.difference(shapely.union_all(shapely.buffer(beside, GAP))).length <= GAP)


def _add_closed(found: Linework, line: Floats) -> None:
    if (line[0] == line[-1]).all() and (polygon := Polygon(line)).is_valid:
        found.loops.append(Loop(polygon))
        return
    loops, strays = _loops([line])
    faces = [face for loop in loops for face in loop.parts or [loop.polygon]]
    if len(faces) > 1:
        meeting = shapely.shortest_line(faces[0].exterior, faces[1].exterior).coords[0]
        found.knots.append((shapely.union_all(faces), meeting))
    else:
        found.loops += loops
        found.strays += strays


def _loops(lines: list[Floats]) -> tuple[list[Loop], list[LineString]]:
    if not lines:
        return [], []
    joined = _joined(lines)
    noded = shapely.union_all(joined + _bridges(joined), grid_size=_GRID)
    faces, cuts, dangles, spoilt = (shapely.get_parts(each) for each in shapely.polygonize_full([noded]))
    strays = shapely.line_merge(shapely.MultiLineString([*cuts, *dangles, *spoilt]))
    filled = [Polygon(face.exterior) for face in faces]
    rings = [face.exterior for face in filled]
    loops = []
    for group in _groups(rings, 0.0):
        wide = [filled[i] for i in group if not filled[i].buffer(-GAP / 2 - _GRID).is_empty]
        for whole in shapely.get_parts(shapely.union_all([filled[i] for i in group])):
            if parts := tuple(face for face in wide if whole.contains(face.representative_point())):
                loops.append(Loop(Polygon(whole.exterior), parts if len(parts) > 1 else ()))
    return loops, list(shapely.get_parts(strays))


def _groups(figures: Sequence[shapely.Geometry], reach: float) -> list[list[int]]:
    """The indices of those that are linked by steps of at most `reach`."""
    tree, left, groups = shapely.STRtree(figures), set(range(len(figures))), []
    for first in range(len(figures)):
        group = [first] * (first in left)
        left.discard(first)
        for i in group:
            near = left.intersection(tree.query(figures[i], "dwithin", reach).tolist())
            left -= near
            group += sorted(near)
        groups += [group] * bool(group)
    return groups


def _joined(lines: list[Floats]) -> list[LineString]:
    """With the ends that nearly meet moved to one point."""
    lines = [line.copy() for line in lines]
    ends = [(line, end, inner) for line in lines for end, inner in ((0, 1), (-1, -2))]
    points = np.array([line[end] for line, end, _ in ends])
    directions = points - [line[inner] for line, _, inner in ends]
    for group in _groups(list(shapely.points(points)), GAP):
        # A run of tiny facets is no corner.
        if len(group) > 1 and _GRID / 2 < np.ptp(points[group], axis=0).max() <= 3 * GAP:
            corner = _corner(points[group[:_MOST_ENDS]], directions[group[:_MOST_ENDS]])
            for i in group:
                ends[i][0][ends[i][1]] = corner
    return [line for line in map(LineString, lines) if line.length]


def _corner(ends: Floats, directions: Floats) -> Floats:
    """Where the two squarest of the lines cross, so that neither is turned."""
    units = directions / np.maximum(np.hypot(*directions.T), 1e-9)[:, None]

    def cross(a: Floats, b: Floats) -> float:
        return float(a[0] * b[1] - a[1] * b[0])

    i, j = max(combinations(range(len(ends)), 2), key=lambda pair: abs(cross(units[pair[0]], units[pair[1]])))
    sine, reach = cross(units[i], units[j]), cross(ends[j] - ends[i], units[j])
    return np.asarray(ends[i] + units[i] * (reach / sine if abs(reach) < 2 * GAP * abs(sine) else 0.0))


def _bridges(lines: list[LineString]) -> list[LineString]:
    """From each end to a hair past each line that it stops just short of: straight on, if that reaches."""
    tree, found = shapely.STRtree(lines), []
    for line in lines:
        points = shapely.get_coordinates(line)
        for end, inner in (points[:2], points[:-3:-1]):
            tip = shapely.Point(end)
            onward = LineString([end, end + (end - inner) / (math.dist(end, inner) or 1) * 2 * GAP])
            for other in tree.geometries.take(tree.query(tip, "dwithin", GAP)[:_MOST_ENDS]):
                if tip.distance(other) > 0 and not line.intersection(other).dwithin(tip, 2 * GAP):
                    ahead = onward.intersection(other)
                    way = shapely.shortest_line(tip, other if ahead.is_empty else ahead)
                    found.append(_lengthened(*shapely.get_coordinates(way)))
    return found


def _lengthened(start: Floats, end: Floats) -> LineString:
    return LineString([start, end + (end - start) / (math.dist(start, end) or 1) * 5 * _GRID])


def _distinct(loops: list[Loop]) -> list[Loop]:
    """The largest first, and each once."""
    loops = sorted(loops, key=lambda loop: -loop.polygon.area)
    tree, doubles = shapely.STRtree([loop.polygon for loop in loops]), set[int]()
    for i, loop in enumerate(loops):
        for j in tree.query(loop.polygon).tolist() if i not in doubles else ():
            other = loops[j].polygon
            if j > i and np.abs(np.subtract(loop.polygon.bounds, other.bounds)).max() <= GAP:
                doubles.update([j] * bool(loop.polygon.hausdorff_distance(other) <= GAP))
    return [loop for i, loop in enumerate(loops) if i not in doubles]
