"""Plane geometry of drawn lines, and of the concrete's edges that they run to."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike

from detailer.model.geometry import Floats, norm
from detailer.model.plate import Edge, Plate

SQUARE = 0.9998
"""The cosine of an angle that passes for none."""


def unit(vector: Floats) -> Floats:
    return np.asarray(vector / np.maximum(norm(vector), 1e-9)[..., None])


def normal(direction: Floats) -> Floats:
    return np.asarray(direction[..., ::-1] * (-1, 1))


def length_of(points: Floats) -> float:
    return float(norm(np.diff(points, axis=0)).sum())


def distances(points: ArrayLike, lines: Sequence[Floats]) -> Floats:
    """(point, line)."""
    shapes = np.array([shapely.linestrings(line) for line in lines], dtype=object)
    return np.asarray(shapely.distance(shapely.points(np.reshape(points, (-1, 1, 2))), shapes), dtype=float)


def heading_at(line: Floats, point: Floats) -> Floats:
    """The direction of a line's piece that is nearest to a point."""
    pieces = np.stack([line[:-1], line[1:]], axis=1)
    return unit(np.diff(pieces[distances(point, list(pieces))[0].argmin()], axis=0)[0])


def nearest_side(plate: Plate, point: Floats) -> Edge:
    return plate.sides[int(shapely.distance([side.line for side in plate.sides], shapely.points(point)).argmin())]


def exits(plate: Plate, point: Floats, heading: Floats) -> tuple[Floats, Floats]:
    """Where the line through a point leaves the concrete, measured from it, and the sine of the angle there."""
    starts, ends = (np.array([getattr(side, end) for side in plate.sides]) - point for end in ("start", "end"))
    a, b = starts @ normal(heading), ends @ normal(heading)
    sines = -np.array([side.inward for side in plate.sides]) @ heading
    met = (a * b <= 0) & (sines > 1e-3)
    share = (a[met] / (a[met] - b[met]))[:, None]
    return (starts[met] + share * (ends[met] - starts[met])) @ heading, sines[met]


def following(plate: Plate, points: Floats, heading: Floats, shown: int, reach: float) -> Floats | None:
    """How far each bar's end must move on to keep the shown one's distance from the edge that it is at.

    None if the shown end is at no edge.
    """
    hits, sines = exits(plate, points[shown], heading)
    if not len(hits) or abs(gap := float((hits * sines)[np.abs(hits).argmin()])) > reach:
        return None
    moves = np.zeros(len(points))
    for step, stop in ((1, len(points)), (-1, -1)):
        for i in range(shown + step, stop, step):
            hits, sines = exits(plate, points[i], heading)
            options = np.append(hits - gap / sines, [] if len(hits) else [moves[i - step]])
            moves[i] = options[np.abs(options - moves[i - step]).argmin()]
    return moves
