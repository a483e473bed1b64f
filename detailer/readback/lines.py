"""Plane geometry of drawn lines, and of the concrete's edges that they run to."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike

from detailer.geometry.arrays import Floats, norm
from detailer.model.plate import Chain, Edge, Plate

SQUARE = 0.9998
"""The cosine of an angle that passes for none."""


def unit(vector: Floats) -> Floats:
    """Vectors scaled to a length of one."""
    return np.asarray(vector / np.maximum(norm(vector), 1e-9)[..., None])


def length_of(points: Floats) -> float:
    """The length of a line through some points."""
    return float(norm(np.diff(points, axis=0)).sum())


def distances(points: ArrayLike, lines: Sequence[Floats]) -> Floats:
    """(point, line): how far each point is from each line."""
    shapes = np.array([shapely.linestrings(line) for line in lines], dtype=object)
    return np.asarray(shapely.distance(shapely.points(np.reshape(points, (-1, 1, 2))), shapes), dtype=float)


def heading_at(line: Floats, point: Floats) -> Floats:
    """The direction of a line's piece that is nearest to a point."""
    pieces = np.stack([line[:-1], line[1:]], axis=1)
    return unit(np.diff(pieces[distances(point, list(pieces))[0].argmin()], axis=0)[0])


def nearest_side(plate: Plate, point: Floats) -> Edge:
    """The edge of a plate's concrete that is nearest to a point."""
    return plate.sides[int(shapely.distance([side.line for side in plate.sides], shapely.points(point)).argmin())]


def chain_of(plate: Plate, side: Edge) -> Chain:
    """The run of edges with no corner in it that a side belongs to."""
    return next(chain for chain in plate.chains if side in chain.sides)


def slants(plate: Plate, end: Floats, along: Floats) -> bool:
    """Whether the edge nearest to a bar's end is anywhere neither square to the bar nor parallel with it."""
    sides = chain_of(plate, nearest_side(plate, end)).sides
    return any(max(abs(side.inward @ along), abs(side.tangent @ along)) < SQUARE for side in sides)


def following(
    plate: Plate, points: Floats, heading: Floats, shown: int, reach: float, most: float = np.inf
) -> Floats | None:
    """How far each bar's end must move on to keep the shown one's distance from the edge that it runs to.

    None if the shown end is not within `reach` of one. An end that meets none within `most` stays level.
    """
    ahead = shapely.line_merge(shapely.MultiLineString([s.line for s in plate.sides if s.inward @ heading < -1e-3]))
    if not 0 < (gap := ahead.distance(shapely.points(points[shown]))) < reach:
        return None
    far = np.outer([-1, 1], heading) * plate.outline.length
    crossed = shapely.intersection(shapely.linestrings(points[:, None] + far), ahead.buffer(gap))
    pick = np.min if shapely.contains_xy(plate.concrete, *points[shown]) else np.max
    moves = np.zeros(len(points))
    for step, stop in ((1, len(points)), (-1, -1)):
        for i in range(shown + step, stop, step):
            parts = [part for part in shapely.get_parts(crossed[i]) if part.length]
            hits = [pick((shapely.get_coordinates(part) - points[i]) @ heading) for part in parts]
            options = [move for move in hits if abs(move) <= most] or [moves[i - step]]
            moves[i] = options[np.abs(np.subtract(options, moves[i - step])).argmin()]
    return moves
