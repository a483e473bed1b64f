"""Which points of a rectangular grid lie inside a region."""

import numpy as np
import shapely
from shapely import Geometry

from detailer.geometry.arrays import Floats, Mask, ranges
from detailer.geometry.plane import sides_of

NEAR_EDGE = 1e-4
"""mm. Shapely decides for the points that are this near the region's boundary."""
FEW_POINTS = 400
"""Shapely decides for all the points of a grid this small."""


def inside_grid(region: Geometry, xs: Floats, ys: Floats) -> Mask:
    """(x, y): as `shapely.contains_xy` has it, in a fraction of its time. The coordinates rise."""
    result = np.zeros((len(xs), len(ys)), dtype=bool)
    if region.is_empty:
        return result
    left, low, right, high = region.bounds
    box = slice(*np.searchsorted(xs, (left, right))), slice(*np.searchsorted(ys, (low, high)))
    xs, ys, found = xs[box[0]], ys[box[1]], result[box]
    if region.geom_type == "Polygon" and region.area >= (right - left) * (high - low):  # a rectangle
        found[:] = np.outer(xs > left, ys > low)
        return result
    doubtful = np.ones(found.shape, dtype=bool)
    if found.size > FEW_POINTS and region.geom_type in ("Polygon", "MultiPolygon"):
        found[:], doubtful = _by_crossings(region, xs, ys)
    i, j = np.nonzero(doubtful)
    shapely.prepare(region)
    found[i, j] = shapely.contains_xy(region, xs[i], ys[j])
    return result


def _by_crossings(region: Geometry, xs: Floats, ys: Floats) -> tuple[Mask, Mask]:
    """(x, y): whether an odd number of the region's sides pass below each point, and whether one may pass through."""
    starts, ends = sides_of(region)
    first, last = np.sort(np.searchsorted(xs, [starts[:, 0], ends[:, 0]]), axis=0)
    side, step = ranges(last - first)
    column, start, end = first[side] + step, starts[side], ends[side]
    level = start[:, 1] + (xs[column] - start[:, 0]) * (end[:, 1] - start[:, 1]) / (end[:, 0] - start[:, 0])
    row, past = np.searchsorted(ys, [level - NEAR_EDGE, level + NEAR_EDGE])
    crossings, doubtful = np.zeros((2, len(xs), len(ys) + 1), dtype=bool)
    np.logical_xor.at(crossings, (column, row), True)
    doubtful[column[past > row], row[past > row]] = True
    at_corner, past = np.searchsorted(xs, [starts[:, 0] - NEAR_EDGE, starts[:, 0] + NEAR_EDGE])
    doubtful[at_corner[past > at_corner]] = True
    return np.logical_xor.accumulate(crossings[:, :-1], axis=1), doubtful[:, :-1]
