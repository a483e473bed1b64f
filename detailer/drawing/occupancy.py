"""What is already on a view, and what it would cost to put something more there.

Plain floats throughout: most questions are settled by a few comparisons, in less time than a call to numpy takes.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from enum import IntEnum
from operator import itemgetter

import numpy as np
import shapely
from numpy.typing import ArrayLike

from detailer.geometry.arrays import Box, Floats

FORBIDDEN = 1e5


class Obstacle(IntEnum):
    """What takes up a piece of a view."""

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
    RANGE = 8
    FAINT = 9
    """A line that is interrupted where a text stands on it."""
    DASHED = 10
    """The same, but worth a short leader."""


_UNDRAWN = frozenset((Obstacle.RESERVED, Obstacle.GONE))
Prices = Sequence[float]
"""By Obstacle, in millimetres of leader: how long a leader is worth drawing to avoid each meeting."""
UNDER_TEXT: Prices = (FORBIDDEN, FORBIDDEN, FORBIDDEN, 200, 55, 20, 12, 0, 55, 5, 15)
ACROSS_LEADER: Prices = (2000, 3, 60, 0.5, 1.5, 10, 0, 0, 1.5, 0.3, 1.5)
ONLY_BARS: Prices = (0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0)
BARS_AND_RANGES: Prices = (0, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0)
ACROSS_LINE: Prices = (2000, 0.3, 5, 0, 0.2, 25, 0, 0, 0.2, 0.1, 0.2)
_DEAR = (0.0, *sorted({price for price in UNDER_TEXT if price > UNDER_TEXT[Obstacle.RESERVED]}))
_RANKS = [_DEAR.index(price) if price in _DEAR else 0 for price in UNDER_TEXT]
"""By Obstacle: the place of its price among the dear ones, or 0."""
_FACET, _NO_ROOM = 0.9, 4.5
"""On paper: the longest facet of a bend that is taken with the next, and a gap between dots that holds no text."""
_ROUNDING = np.float32(0.001)
_BAR_INK = 0.35
"""Half the width of a bar's line, and a little for the bulge of a bend."""

Turned = tuple[float, float, float, float, float, float]
"""A rectangle's centre, the direction of its width, and half its width and height."""
Patch = tuple[float, float, float, float, Turned | None, int]
"""A box; the rectangle within it, unless that is the box itself; and the ticket of what it is a part of."""
_TICKET = itemgetter(5)


def patch(x: float, y: float, c: float, s: float, width: float, height: float, ticket: int = -1) -> Patch:
    """A rectangle round (x, y), its width in the direction (c, s)."""
    a, b, cos, sin = width / 2, height / 2, abs(c), abs(s)
    dx, dy = cos * a + sin * b, sin * a + cos * b
    return x - dx, y - dy, x + dx, y + dy, (x, y, c, s, a, b) if cos * sin > 1e-6 else None, ticket


def stroke(start: Sequence[float], end: Sequence[float], ticket: int = -1, ink: float = 0.0) -> Patch:
    (x0, y0), (x1, y1) = start, end
    dx, dy, turned = x1 - x0, y1 - y0, None
    if abs(dx) > 0.3 and abs(dy) > 0.3:
        length = math.hypot(dx, dy)
        turned = x0 + dx / 2, y0 + dy / 2, dx / length, dy / length, length / 2 + ink, ink
    left, right = (x0, x1) if dx > 0 else (x1, x0)
    bottom, top = (y0, y1) if dy > 0 else (y1, y0)
    return left - ink, bottom - ink, right + ink, top + ink, turned, ticket


def _parted(one: Turned, other: Patch) -> bool:
    """Whether a side of `one` has all of `other` beyond it."""
    x, y, c, s, a, b = one
    x0, y0, x1, y1, turned, _ = other
    if turned:
        u, v, k, n, p, q = turned
        cos, sin = abs(c * k + s * n), abs(c * n - s * k)
    else:
        u, v, p, q, cos, sin = (x0 + x1) / 2, (y0 + y1) / 2, (x1 - x0) / 2, (y1 - y0) / 2, abs(c), abs(s)
    u, v = u - x, v - y
    return abs(v * c - u * s) > b + p * sin + q * cos or abs(u * c + v * s) > a + p * cos + q * sin


class Occupancy:
    """The rectangles that a view's lines and texts take. Each thing that is added gets a ticket to release it by."""

    def __init__(self) -> None:
        self._patches: list[Patch] = []
        self._kinds: list[Obstacle] = []
        self._solids: list[shapely.Geometry] = []
        self._strokes, self._new_strokes = np.empty((0, 4)), list[tuple[float, ...]]()
        self._table, self._tabled = np.empty((6, 0), np.float32), 0
        """A column for each dear box of the first `_tabled` patches: left, bottom, -right, -top, rank and ticket."""
        self.frame: Box = (-math.inf, -math.inf, math.inf, math.inf)
        """What a text on a leader had better stay inside, so that the view takes no more paper."""

    def add(self, shape: shapely.Geometry, kind: Obstacle) -> int:
        """Returns a ticket for `release`. An area takes up its whole box, unless it is solid."""
        if kind is Obstacle.SOLID:
            shapely.prepare(shape)
            self._solids.append(shape)
            return self.add_patches([], kind)
        if shape.geom_type == "LineString":
            return self.add_line(shapely.get_coordinates(shape), kind)
        left, bottom, right, top = shape.bounds
        return self.add_patches([(left, bottom, right, top, None, -1)], kind)

    def add_patches(self, patches: Sequence[Patch], kind: Obstacle) -> int:
        ticket = len(self._kinds)
        self._kinds.append(kind)
        self._patches += [(*part[:5], ticket) for part in patches]
        return ticket

    def add_line(self, points: Floats | Sequence[Sequence[float]], kind: Obstacle) -> int:
        ticket, corners = len(self._kinds), points.tolist() if isinstance(points, np.ndarray) else points
        self._kinds.append(kind)
        ink, start, count = _BAR_INK * (kind is Obstacle.BAR), corners[0], len(corners)
        for i, end in enumerate(corners[1:], 2):
            # The facets of a small bend are taken together.
            if i < count and math.dist(start, corners[i]) < _FACET:
                continue
            self._patches.append(stroke(start, end, ticket, ink))
            if math.dist(start, end) > 3:
                self._new_strokes.append((*start, *end))
            start = end
        return ticket

    def add_dots(self, centres: Sequence[Sequence[float]], radius: float) -> None:
        """A row of them with no room for a text in between is one strip."""
        strips: list[list[float]] = []
        for x, y in centres:
            last = strips[-1] if strips else [math.inf] * 4
            both = [min(last[0], x), min(last[1], y), max(last[2], x), max(last[3], y)]
            sides = both[2] - both[0], both[3] - both[1]
            if min(sides) < 0.2 and max(sides) - max(last[2] - last[0], last[3] - last[1]) < _NO_ROOM:
                strips[-1] = both
            else:
                strips.append([x, y, x, y])
        self.add_patches(
            [(a - radius, b - radius, c + radius, d + radius, None, -1) for a, b, c, d in strips], Obstacle.BAR
        )

    def release(self, ticket: int) -> None:
        if _RANKS[self._kinds[ticket]]:
            self._table = self._table[:, self._table[5] != ticket]
        self._kinds[ticket] = Obstacle.GONE
        # Every later search would have to pass over them. They are in the order of their tickets.
        start, end = bisect_left(self._patches, ticket, key=_TICKET), bisect_right(self._patches, ticket, key=_TICKET)
        del self._patches[start:end]
        self._tabled -= min(end, self._tabled) - min(start, self._tabled)

    def near(self, box: Sequence[float]) -> list[Patch]:
        left, bottom, right, top = box
        return [p for p in self._patches if p[0] <= right and p[2] >= left and p[1] <= top and p[3] >= bottom]

    def cost(self, mine: Patch, prices: Prices, among: Sequence[Patch] | None = None, most: float = math.inf) -> float:
        """The sum of the prices of all that a rectangle or a stroke meets, or as much of it as reaches `most`."""
        left, bottom, right, top, turned, _ = mine
        kinds, met, total = self._kinds, [], 0.0
        for other in self._patches if among is None else among:
            if other[0] > right or other[2] < left or other[1] > top or other[3] < bottom:
                continue
            price = prices[kinds[other[5]]]
            if not price or other[5] in met:
                continue
            if not (turned and _parted(turned, other)) and not (other[4] and _parted(other[4], mine)):
                met.append(other[5])
                if (total := total + price) >= most:
                    break
        return total

    def solid(self, centres: ArrayLike) -> Floats:
        """What it costs a text to stand at each point for the cut concrete there."""
        x, y = np.asarray(centres, dtype=float).T
        costs = np.zeros(len(x))
        for solid in self._solids:
            costs += UNDER_TEXT[Obstacle.SOLID] * shapely.intersects_xy(solid, x, y)
        return costs

    @property
    def has_solids(self) -> bool:
        return bool(self._solids)

    def least_costs(self, low: Floats, high: Floats) -> Floats:
        """For many boxes (2, n) at once: the dearest thing under each, of those that lie along x or y."""
        kinds = self._kinds
        fresh = [
            (left, bottom, -right, -top, rank, ticket)
            for left, bottom, right, top, turned, ticket in self._patches[self._tabled :]
            if not turned and (rank := _RANKS[kinds[ticket]])
        ]
        self._tabled = len(self._patches)
        if fresh:  # single precision is ample for paper, and halves the time of the comparisons
            self._table = np.concatenate([self._table, np.array(fresh, np.float32).T], axis=1)
        # A thing lies under a box if none of its four figures is greater than the box's.
        limits = np.concatenate([high, -low], dtype=np.float32) - _ROUNDING
        table = self._table.compress((self._table[:4] <= limits.max(axis=1, keepdims=True)).all(axis=0), axis=1)
        met = (table[:4, :, None] <= limits[:, None]).all(axis=0)
        ranks = met.view(np.uint8) * table[4, :, None].astype(np.uint8)
        return np.asarray(np.take(_DEAR, ranks.max(axis=0, initial=0)))

    def crowding(self, starts: Floats, ends: Floats, gap: float) -> Floats:
        """For lines of much the same direction, how badly each runs beside others within `gap`: 1 for lying on one."""
        if self._new_strokes:
            self._strokes, self._new_strokes = np.concatenate([self._strokes, self._new_strokes]), []
        dx, dy = (ends[len(ends) // 2] - starts[len(ends) // 2]).tolist()
        length = max(math.hypot(dx, dy), 1e-9)
        turn = np.array([[dx, -dy], [dy, dx]]) / length
        u0, v0, u1, v1 = (self._strokes.reshape(-1, 2) @ turn).reshape(-1, 4).T
        parallel = np.abs(v0 - v1) < 0.1 * np.abs(u0 - u1)
        low, high, side = np.minimum(u0, u1)[parallel], np.maximum(u0, u1)[parallel], (v0 + v1)[parallel] / 2
        first, last = starts @ turn, ends @ turn
        # Lines that follow each other closely end to end read as one, so they count too.
        shared = np.minimum(high, last[:, :1]) - np.maximum(low, first[:, :1]) + 4
        near = np.maximum(1 - np.abs(side - first[:, 1:]) / gap, 0)
        return np.asarray((near * near * np.minimum(np.maximum(shared, 0), 12)).sum(axis=1) / 12)

    def boxes(self, kind: Obstacle) -> list[Box]:
        return [p[:4] for p in self._patches if self._kinds[p[5]] is kind]

    @property
    def bounds(self) -> Box:
        shown = [kind not in _UNDRAWN for kind in self._kinds]
        drawn = [p for p in self._patches if shown[p[5]]] + [s.bounds for s in self._solids if not s.is_empty]
        left, bottom, right, top = (map(itemgetter(side), drawn or [(0.0,) * 4]) for side in range(4))
        return min(left), min(bottom), max(right), max(top)
