"""Fills what the rectangles leave with triangles, without dividing any given edge."""

from collections import deque
from collections.abc import Callable

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from detailer.analysis.segments import cross, left_of, unit
from detailer.geometry.arrays import Floats, Ints, Mask, dot, norm

Inside = Callable[[Floats], Mask]
Pair = tuple[int, int]

ROW = 0.7
"""The height of the first row of triangles over its base."""


def fill(points: Floats, edges: Ints, lined: Floats, inside: Inside, size: float) -> tuple[Floats, Ints]:
    """The given points followed by new ones, and anticlockwise triangles with sides of about `size`.

    The segments `lined` get regular rows of triangles, in which the forces at a support are smoother.
    """
    fences = shapely.STRtree(shapely.linestrings(points[edges]))
    points = np.concatenate([points, _rows(lined, fences, inside, size)])
    given = len(points)
    triangles = _triangulate(points, edges, inside)
    for _ in range(12):
        added = _refinements(points[triangles], fences, inside, size)
        if not len(added):
            break
        points = np.concatenate([points, added])
        triangles = _triangulate(points, edges, inside)
    for _ in range(2):
        points = _smoothed(points, triangles, given)
        triangles = _triangulate(points, edges, inside)
    return points, triangles


def _rows(lined: Floats, fences: shapely.STRtree, inside: Inside, size: float) -> Floats:
    """Two staggered rows of points on each side of the segments, where there is room."""
    run = lined[:, 1] - lined[:, 0]
    heights = np.minimum(ROW * norm(run), 0.4 * size)
    step = heights[:, None] * left_of(unit(run))
    middles = lined.mean(axis=1)
    second = [lined[:, end] + side * 2.3 * step for end in (0, 1) for side in (1, -1)]
    points = np.concatenate([middles + step, middles - step, *second])
    heights, lengths = np.tile(heights, 6), np.tile(norm(run), 6)
    usable = inside(points)
    usable[fences.query(shapely.points(points), "dwithin", 0.85 * heights)[0]] = False
    usable[_crowding(points, fences, size)] = False
    return _thinned(points[usable], np.minimum(0.7 * lengths, 1.2 * heights)[usable])


def _crowding(points: Floats, fences: shapely.STRtree, size: float) -> Ints:
    """The points that are so close to an edge that they would make a flat triangle with it."""
    point, fence = fences.query(shapely.points(points), "dwithin", size / 2)
    lines = fences.geometries[fence]
    return np.asarray(point[shapely.distance(shapely.points(points[point]), lines) < 0.3 * shapely.length(lines)])


def _refinements(corners: Floats, fences: shapely.STRtree, inside: Inside, size: float) -> Floats:
    """Points that break up large and thin triangles: their circumcentres, or else their centroids."""
    a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    to_centre = left_of(dot(b, b)[:, None] * a - dot(a, a)[:, None] * b) / (2 * cross(a, b)[:, None])
    radii = norm(to_centre)
    shortest = norm(corners - np.roll(corners, 1, axis=1)).min(axis=1)
    poor = np.flatnonzero((radii > 0.75 * size) | (radii > 1.15 * shortest))
    poor = poor[np.argsort(-radii[poor].round(3), kind="stable")]
    centroids = corners[poor].mean(axis=1)
    points = np.concatenate([corners[poor, 0] + to_centre[poor], centroids])
    room = np.r_[radii[poor], norm(corners[poor] - centroids[:, None]).min(axis=1)]
    usable = inside(points) & (room > 0.7 * np.tile(np.minimum(shortest[poor], size), 2))
    usable[_crowding(points, fences, size)] = False
    usable[len(poor) :] &= ~usable[: len(poor)]
    return _thinned(points[usable], np.minimum(room[usable], size))


def _thinned(points: Floats, room: Floats) -> Floats:
    """The points that have no earlier one of them within their `room`."""
    taken = np.zeros(len(points), bool)
    for index, near in enumerate(KDTree(points).query_ball_point(points, room)):
        taken[index] = not taken[near].any()
    return np.asarray(points[taken])


def _smoothed(points: Floats, triangles: Ints, given: int) -> Floats:
    """Move each new point towards the middle of its neighbours, unless that flattens a triangle."""
    centres = np.repeat(points[triangles].mean(axis=1), 3, axis=0)
    counts = np.bincount(triangles.ravel(), minlength=len(points))
    sums = np.stack([np.bincount(triangles.ravel(), c, len(points)) for c in centres.T], axis=1)
    moved = np.where(counts[:, None] > 0, sums / counts.clip(1)[:, None], points)
    moved[:given] = points[:given]
    least = np.minimum(_roundness(points[triangles]), 0.6) - 1e-9
    while (worse := _roundness(moved[triangles]) < least).any():
        moved[triangles[worse]] = points[triangles[worse]]
    return moved


def _roundness(corners: Floats) -> Floats:
    """1 for an equilateral triangle, 0 for a flat one."""
    sides = corners - np.roll(corners, 1, axis=1)
    return np.asarray(2 * np.sqrt(3) * cross(sides[:, 0], sides[:, 1]) / dot(sides, sides).sum(axis=1))


def _triangulate(points: Floats, edges: Ints, inside: Inside) -> Ints:
    """The constrained Delaunay triangles that are inside."""
    centred = points - points.mean(axis=0)
    # Far corners keep straight rows of points off the hull, where they would give flat triangles.
    far = 3 * np.abs(centred).max() * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    padded = np.concatenate([centred, far])
    triangles = Delaunay(padded).simplices.astype(np.intp)
    present = triangles * len(padded) + np.roll(triangles, -1, axis=1)
    missing = edges[~np.isin(edges[:, 0] * len(padded) + edges[:, 1], present)]
    if len(missing):
        flipper = _Flipper(padded, triangles)
        for a, b in missing.tolist():
            flipper.enforce(a, b)
        triangles = flipper.triangles()
    triangles = triangles[(triangles < len(points)).all(axis=1)]
    return np.asarray(triangles[inside(points[triangles].mean(axis=1))])


class _Flipper:
    """Brings edges into a triangulation by swapping the diagonals that cross them (Sloan's method)."""

    def __init__(self, points: Floats, triangles: Ints) -> None:
        self.points: list[list[float]] = points.tolist()
        self.apex: dict[Pair, int] = {}
        for a, b, c in triangles.tolist():
            self._add(a, b, c)

    def triangles(self) -> Ints:
        return np.array([(a, b, c) for (a, b), c in self.apex.items() if a < b and a < c], dtype=np.intp)

    def enforce(self, a: int, b: int) -> None:
        crossing = deque(self._crossed(a, b))
        for _ in range(100 + 10 * len(crossing) ** 2):
            if not crossing:
                break
            u, v = crossing.popleft()
            p, q = self.apex[u, v], self.apex[v, u]
            if self._cross(u, v, p, q):
                del self.apex[u, v], self.apex[v, u]
                self._add(u, q, p)
                self._add(v, p, q)
                u, v = p, q
            if self._cross(a, b, u, v):
                crossing.append((u, v))

    def _crossed(self, a: int, b: int) -> list[Pair]:
        """The edges met on a walk from a to b."""
        found = [edge for edge, apex in self.apex.items() if apex == a and self._cross(a, b, *edge)][:1]
        while found and (apex := self.apex[found[-1][::-1]]) != b:
            right, left = found[-1]
            found.append((right, apex) if self._side(a, b, apex) > 0 else (apex, left))
        return found

    def _add(self, a: int, b: int, c: int) -> None:
        self.apex[a, b], self.apex[b, c], self.apex[c, a] = c, a, b

    def _side(self, a: int, b: int, c: int) -> int:
        (ax, ay), (bx, by), (cx, cy) = self.points[a], self.points[b], self.points[c]
        area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)
        return (area > 1e-5) - (area < -1e-5)

    def _cross(self, a: int, b: int, u: int, v: int) -> bool:
        return self._side(a, b, u) * self._side(a, b, v) < 0 and self._side(u, v, a) * self._side(u, v, b) < 0
