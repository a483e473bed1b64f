"""Plane geometry of straight segments, held as arrays of (n, 2 ends, 2)."""

from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon

from detailer.geometry.arrays import Floats, dot, norm

TOUCH = 0.1
"""mm. Things this close differ only by rounding."""
SNAP = 5.0
"""mm. The mesh makes one of lines and corners that are this close."""


def cross(a: Floats, b: Floats) -> Floats:
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])


def left_of(vectors: Floats) -> Floats:
    """The vectors turned a quarter anticlockwise."""
    return np.stack([-vectors[..., 1], vectors[..., 0]], axis=-1)


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / norm(vectors)[..., None])


def rings(region: Polygon) -> list[Floats]:
    """The corners of each ring, with the region on the left and no corner repeated."""
    parts = shapely.get_parts(shapely.orient_polygons(region))
    closed = [shapely.get_coordinates(ring) for ring in shapely.get_rings(parts)]
    return [ring[:-1][norm(np.diff(ring, axis=0)) > 1e-9] for ring in closed]


@lru_cache(maxsize=64)  # every joint and line load of a plate is clipped to the same region
def boundary(region: Polygon) -> Floats:
    """The sides of all the rings. The array is shared, and cannot be written to."""
    sides = np.concatenate([np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in rings(region)])
    sides.flags.writeable = False
    return sides


def nearest_on(points: Floats, starts: Floats, ends: Floats) -> Floats:
    """The nearest point of each segment, pair by pair."""
    run = ends - starts
    share = (dot(points - starts, run) / dot(run, run)).clip(0, 1)
    return np.asarray(starts + share[..., None] * run)


def within(start: Floats, end: Floats, region: Polygon, tolerance: float = TOUCH) -> Floats:
    """(n, 2): the stretches of a line in the region or on its boundary, as distances from its start.

    An overlay would lose a sloping line that rounding has put just outside the edge that it follows.
    """
    length = float(norm(end - start))
    if length < TOUCH:
        return np.empty((0, 2))
    direction = (end - start) / length
    sides = boundary(region) - start
    along, off = sides @ direction, cross(direction, sides)
    crossing = (off[:, 0] * off[:, 1] < 0) & (np.abs(off).max(axis=1) > tolerance)
    (a, b), (p, q) = along[crossing].T, off[crossing].T
    cuts = np.concatenate([(0, length), a + (b - a) * p / (p - q), along[np.abs(off) <= tolerance]])
    cuts = np.unique(cuts.clip(0, length))
    middles = start + (cuts[:-1] + cuts[1:])[:, None] / 2 * direction
    inside = shapely.dwithin(region, shapely.points(middles), tolerance)
    padded = np.concatenate([[False], inside, [False]])
    stretches = cuts[padded[1:] != padded[:-1]].reshape(-1, 2)
    return np.asarray(stretches[stretches[:, 1] - stretches[:, 0] > 2 * tolerance])


def clipped(start: Floats, end: Floats, region: Polygon, tolerance: float = TOUCH) -> Floats:
    """The segments of a line that are in the region or on its boundary."""
    shares = within(start, end, region, tolerance) / max(float(norm(end - start)), TOUCH)
    return np.asarray(start + shares[..., None] * (end - start))


def sight(points: Floats, direction: Floats, segments: Floats) -> Floats:
    """How far one sees from each point in one direction, before a segment is in the way."""
    run = segments[:, 1] - segments[:, 0]
    slant = cross(direction, run)
    facing = np.abs(slant) > 1e-9
    to_start = segments[facing, 0] - points[:, None]
    distance, share = cross(to_start, run[facing]) / slant[facing], cross(to_start, direction) / slant[facing]
    hit = (distance > TOUCH) & (np.abs(share - 0.5) <= 0.5 + 1e-9)
    return np.asarray(np.where(hit, distance, np.inf).min(axis=1, initial=np.inf))
