"""What is already on a view, and what it would cost to put something more there."""

from enum import IntEnum

import numpy as np
import shapely
from numpy.typing import NDArray

from detailer.model.geometry import Box, Floats, norm

Shapes = NDArray[np.object_]

FORBIDDEN = 1e5


class Kind(IntEnum):
    TEXT = 0
    BAR = 1
    LEADER = 2
    CONCRETE = 3
    THIN = 4
    RESERVED = 5
    """Where a text that is not yet placed would like to stand."""
    SOLID = 6
    """The inside of cut concrete."""
    GONE = 7


# Costs by Kind, in millimetres of leader: how long a leader is worth drawing to avoid each meeting.
UNDER_TEXT = np.array([FORBIDDEN, FORBIDDEN, 400, 90, 45, 20, 12, 0])
ACROSS_LEADER = np.array([2000, 3, 25, 0.5, 1, 10, 0, 0])
ONLY_BARS = np.eye(len(Kind))[Kind.BAR]
ACROSS_LINE = np.array([2000, 0.3, 5, 0, 0.2, 25, 0, 0])


def boxes(centres: Floats, along: Floats, width: float, height: float) -> Shapes:
    """Rectangles round `centres` (n, 2), their width in the directions `along`."""
    across = along[..., ::-1] * (-1, 1)
    signs = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (width / 2, height / 2)
    corners = centres[:, None] + signs[:, :1] * along[..., None, :] + signs[:, 1:] * across[..., None, :]
    return np.asarray(shapely.polygons(corners))


class Space:
    def __init__(self) -> None:
        self._shapes: list[shapely.Geometry] = []
        self._kinds: list[int] = []
        self._strokes = np.empty((0, 2, 2))
        self._tree: shapely.STRtree | None = None

    def add(self, shape: shapely.Geometry, kind: Kind) -> int:
        """Returns a ticket for `release`."""
        self._shapes.append(shape)
        self._kinds.append(kind)
        self._tree = None
        return len(self._shapes) - 1

    def add_line(self, points: Floats, kind: Kind) -> None:
        strokes = np.stack([points[:-1], points[1:]], axis=1)
        long = norm(strokes[:, 1] - strokes[:, 0]) > 3
        if long.any():
            self._strokes = np.concatenate([self._strokes, strokes[long]])
        self.add(shapely.linestrings(points), kind)

    def release(self, ticket: int) -> None:
        self._kinds[ticket] = Kind.GONE

    def cost(self, shapes: Shapes, prices: Floats) -> Floats:
        """For each shape, the sum of the prices of all that it meets."""
        if self._tree is None:
            self._tree = shapely.STRtree(self._shapes)
        mine, theirs = self._tree.query(shapes, "intersects")
        weights = prices[np.array(self._kinds, dtype=int)[theirs]]
        return np.bincount(mine, weights, len(shapes)).astype(float)

    def crowding(self, starts: Floats, ends: Floats, gap: float) -> Floats:
        """For each line, how badly it runs beside others that are within `gap`: 1 for lying on one."""
        lengths = np.maximum(norm(ends - starts), 1e-9)
        along = (ends - starts) / lengths[:, None]
        offsets = self._strokes[None] - starts[:, None, None]
        u = np.einsum("nmek,nk->nme", offsets, along)
        v = np.einsum("nmek,nk->nme", offsets, along[:, ::-1] * (-1, 1))
        parallel = np.abs(v[..., 0] - v[..., 1]) < 0.1 * np.abs(u[..., 0] - u[..., 1])
        # Lines that follow each other closely end to end read as one, so they count too.
        shared = np.minimum(u.max(axis=2), lengths[:, None]) - np.maximum(u.min(axis=2), 0) + 4
        near = (1 - np.abs(v.mean(axis=2)) / gap).clip(0, 1) ** 2
        return np.asarray((parallel * near * (shared / 12).clip(0, 1)).sum(axis=1))

    @property
    def bounds(self) -> Box:
        pairs = zip(self._shapes, self._kinds, strict=True)
        drawn = [shape for shape, kind in pairs if kind not in (Kind.RESERVED, Kind.GONE)]
        left, bottom, right, top = shapely.total_bounds(drawn).tolist() if drawn else (0.0,) * 4
        return left, bottom, right, top
