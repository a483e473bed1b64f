"""Lines and points in a plane, many at a time."""

import numpy as np
import shapely
from shapely import Geometry

from detailer.geometry.arrays import Floats, Ints, along_across, dot

ON_SIDE = 1e-7
"""mm. A line this near a side of a region lies on it, and so inside."""


def sides_of(region: Geometry) -> tuple[Floats, Floats]:
    """The starts and the ends of the sides of all its rings."""
    corners, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(region)), return_index=True)
    sides = np.flatnonzero(ring[1:] == ring[:-1])
    return corners[sides], corners[sides + 1]


def parts_inside(region: Geometry, axis: int, places: Floats) -> tuple[Ints, Floats]:
    """Of lines along an axis at some places across it: the line of each unbroken part inside a region, and its ends.
    They are in the order of the lines, and along each line.
    """
    start, end = (along_across(points, axis) for points in sides_of(region))
    found: list[tuple[int, float, float]] = []
    for beside in (places - ON_SIDE, places + ON_SIDE):
        line, side = np.nonzero((start[:, 1] < beside[:, None]) != (end[:, 1] < beside[:, None]))
        step = (end - start)[side]
        along = start[side, 0] + step[:, 0] * ((places[line] - start[side, 1]) / step[:, 1]).clip(0, 1)
        order = np.lexsort((along, line))
        found += zip(line[order][::2].tolist(), *along[order].reshape(-1, 2).T.tolist(), strict=True)
    parts: list[tuple[int, float, float]] = []
    for own, low, high in sorted(found):
        if parts and parts[-1][0] == own and low <= parts[-1][2]:
            low, high = parts[-1][1], max(parts.pop()[2], high)
        parts.append((own, low, high))
    table = np.array(parts).reshape(-1, 3)
    return table[:, 0].astype(np.intp), table[:, 1:]


def squared_distances(points: Floats, starts: Floats, ends: Floats) -> Floats:
    """(point, side): from each point to each side, which may be of no length."""
    step = ends - starts
    x, y = (points[:, None, k] - starts[:, k] for k in (0, 1))
    share = ((x * step[:, 0] + y * step[:, 1]) / np.maximum(dot(step, step), 1e-9)).clip(0, 1)
    return np.asarray((x - share * step[:, 0]) ** 2 + (y - share * step[:, 1]) ** 2)


def nearest_side(points: Floats, starts: Floats, ends: Floats) -> Ints:
    """For each point, the first of the sides that are nearest to it."""
    return np.asarray(np.sqrt(squared_distances(points, starts, ends)).round(6).argmin(axis=1))
