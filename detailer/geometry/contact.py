"""Finds the straight pieces of bar that come near each other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from detailer.geometry.arrays import Floats, Frame, Ints, Mask, Values, dot, norm, ranges, segment_distances
from detailer.geometry.bends import centre_lines
from detailer.geometry.boxes import meeting_boxes

TOUCH = 0.5
"""mm by which bars in contact may overlap: bends are cut into straight pieces."""
THIN = 130.0
_FEW_PAIRS = 30_000
"""So many pairs of boxes are all tried sooner than the boxes are sorted."""
SHORTEST_PAIR = 150.0
"""Bars that run side by side for less than this only pass each other."""


@dataclass(frozen=True, eq=False)
class Pieces:
    """Bars as straight pieces, one row a piece."""

    start: Floats
    end: Floats
    radius: Floats
    bar: Ints

    @staticmethod
    def of(paths: Floats, diameter: float, mandrel: float) -> "Pieces":
        lines = centre_lines(paths, diameter, mandrel)
        bar = np.repeat(np.arange(len(lines)), lines.shape[1] - 1)
        return Pieces(lines[:, :-1].reshape(-1, 3), lines[:, 1:].reshape(-1, 3), np.full(len(bar), diameter / 2), bar)

    @staticmethod
    def joined(parts: Sequence["Pieces"]) -> "Pieces":
        """All the pieces, their bars numbered on from part to part."""
        first = np.cumsum([0, *(part.bar[-1] + 1 if len(part.bar) else 0 for part in parts)])
        return Pieces(
            np.concatenate([np.zeros((0, 3)), *(part.start for part in parts)]),
            np.concatenate([np.zeros((0, 3)), *(part.end for part in parts)]),
            np.concatenate([np.zeros(0), *(part.radius for part in parts)]),
            np.concatenate([np.zeros(0, np.intp), *(p.bar + n for p, n in zip(parts, first, strict=False))]),
        )

    def __getitem__(self, chosen: Mask | Ints) -> "Pieces":
        rows = np.flatnonzero(chosen) if chosen.dtype == bool else chosen  # `take` is the fastest way to pick rows
        return Pieces(self.start.take(rows, 0), self.end.take(rows, 0), self.radius.take(rows), self.bar.take(rows))

    def within(self, frame: Frame) -> "Pieces":
        """The same pieces in a plate's own axes."""
        return Pieces(frame.to_local(self.start), frame.to_local(self.end), self.radius, self.bar)

    @cached_property
    def boxes(self) -> tuple[Floats, Floats]:
        """The least and the greatest corners, each (axis, piece)."""
        start, end = self.start.T.copy(), self.end.T.copy()
        return np.minimum(start, end) - self.radius, np.maximum(start, end) + self.radius

    @cached_property
    def extent(self) -> Floats:
        """The least and the greatest corner of the box round them all."""
        return np.array([self.boxes[0].min(axis=1, initial=np.inf), self.boxes[1].max(axis=1, initial=-np.inf)])

    @cached_property
    def clusters(self) -> tuple[Ints, Ints, "Pieces"]:
        """Each leg, and the short pieces of each bend together: the first piece, how many, and the box round them."""
        alone = norm(self.end - self.start) > 45
        first = np.flatnonzero(alone | np.roll(alone, 1) | (np.diff(self.bar, prepend=-1) != 0))
        low, high = np.minimum.reduceat(self.boxes[0], first, 1).T, np.maximum.reduceat(self.boxes[1], first, 1).T
        return first, np.diff(first, append=len(self.bar)), Pieces(low, high, np.zeros(len(first)), self.bar[first])

    @cached_property
    def sorted_by_direction(self) -> "Pieces":
        """Moved far apart by the axis that each follows most, so that bars which cross are no neighbours."""
        away = 1e7 * np.argmax(np.abs(self.end - self.start) * (1.0, 1.013, 1.027), axis=1)[:, None]
        return Pieces(self.start + away, self.end + away, self.radius, self.bar)

    @cached_property
    def long(self) -> "Pieces":
        return self[norm(self.end - self.start) > SHORTEST_PAIR]


def overlapping(low: Floats, high: Floats, box: Floats) -> Mask:
    """Which boxes (3, n) meet the box (2, 3)."""
    meets = (low <= box[1, :, None]) & (high >= box[0, :, None])
    return np.asarray(meets[0] & meets[1] & meets[2])


def clashes_among(pieces: Pieces, tolerance: float) -> tuple[Ints, Ints]:
    """The pairs of pieces that overlap by more than the tolerance, each once, that of the earlier bar first."""
    first, counts, boxes = pieces.clusters
    low, high = boxes.boxes
    i, j = meeting_boxes(low + tolerance / 2, high - tolerance / 2)
    others = boxes.bar[i] != boxes.bar[j]
    i, j = i[others], j[others]
    pair, step = ranges(counts[i] * counts[j])
    i, j = first[i[pair]] + step // counts[j[pair]], first[j[pair]] + step % counts[j[pair]]
    through = gaps(pieces[i], pieces[j]) < -tolerance
    return i[through], j[through]


def neighbours(a: Pieces, b: Pieces, margin: float = 0.0) -> tuple[Ints, Ints]:
    """The pairs whose boxes come within the margin."""
    close = np.flatnonzero(overlapping(*b.boxes, a.extent + np.array([[-margin], [margin]])))
    boxes = a.boxes[0] - margin, a.boxes[1] + margin, *(v.take(close, 1) for v in b.boxes)
    if len(a.bar) * len(close) < _FEW_PAIRS:
        meet = (boxes[0][:, :, None] <= boxes[3][:, None]) & (boxes[1][:, :, None] >= boxes[2][:, None])
        i, j = np.nonzero(meet[0] & meet[1] & meet[2])
        return i, close[j]
    axes = np.argsort(a.extent[0] - a.extent[1]).tolist()
    found = _sweep(boxes, np.arange(len(a.bar)), np.arange(len(close)), axes, THIN + 2 * margin)
    return np.concatenate([i for i, _ in found]), close[np.concatenate([j for _, j in found])]


def _sweep(
    boxes: tuple[Floats, ...], i: Ints, j: Ints, axes: list[int], thin: float, depth: int = 0
) -> list[tuple[Ints, Ints]]:
    """Sorts along one axis the boxes that are thin on it; those that are not go on to the next axis."""
    a_low, a_high, b_low, b_high = boxes
    k, found = axes[min(depth, 2)], []
    if not (len(i) and len(j)):
        return [(i[:0], j[:0])]
    if depth < 2 and len(i) * len(j) > 40_000:
        thin_a, thin_b = a_high[k][i] - a_low[k][i] < thin, b_high[k][j] - b_low[k][j] < THIN
        found = _sweep(boxes, i[~thin_a], j, axes, thin, depth + 1)
        found += _sweep(boxes, i[thin_a], j[~thin_b], axes, thin, depth + 1)
        i, j = i[thin_a], j[thin_b]
    elif depth < 2:
        k = axes[0]
    j = j[np.argsort(b_low[k][j])]
    first = np.searchsorted(np.maximum.accumulate(b_high[k][j]), a_low[k][i])
    counts = np.maximum(np.searchsorted(b_low[k][j], a_high[k][i], side="right") - first, 0)
    i, j = i.repeat(counts), j.take(np.arange(counts.sum()) + (first + counts - counts.cumsum()).repeat(counts))
    for axis in (*(axis for axis in axes if axis != k), k):
        meet = np.flatnonzero(
            (a_low[axis].take(i) <= b_high[axis].take(j)) & (a_high[axis].take(i) >= b_low[axis].take(j))
        )
        i, j = i[meet], j[meet]
    return [*found, (i, j)]


def gaps(a: Pieces, b: Pieces) -> Floats:
    """The clear distance between pieces, pair by pair; negative where they pass through each other."""
    return segment_distances(a.start, a.end, b.start, b.end) - a.radius - b.radius


def alongside(a: Pieces, b: Pieces, room: Callable[[Values], Floats]) -> tuple[Ints, Ints, Floats, Floats]:
    """The parallel pairs with less than `room` for their diameter between them; and from and to where along `a`."""
    margin = float(room(2 * max(a.radius.max(initial=0), b.radius.max(initial=0))))
    i, j = neighbours(a.sorted_by_direction, b.sorted_by_direction, margin)
    if not len(i):
        return i, j, np.zeros(0), np.zeros(0)
    p, q = a[i], b[j]
    own, other = p.end - p.start, q.end - q.start
    length = norm(own)
    unit = own / length[:, None]
    ends = dot(q.start - p.start, unit), dot(q.end - p.start, unit)
    low, high = np.maximum(np.minimum(*ends), 0), np.minimum(np.maximum(*ends), length)
    kept = np.flatnonzero((np.abs(dot(unit, other)) > 0.9998 * norm(other)) & (high - low > SHORTEST_PAIR))
    p, q = p[kept], q[kept]
    kept = kept[gaps(p, q) < room(2 * np.maximum(p.radius, q.radius)) - TOUCH]
    return i[kept], j[kept], low[kept], high[kept]


def hemmed_in(pieces: Ints, low: Floats, high: Floats) -> Ints:
    """Of the pairs from `alongside`: the pieces that have two neighbours at once."""
    order = np.lexsort((low, pieces))
    pieces, low, high = pieces[order], low[order], high[order]
    twice = (pieces[1:] == pieces[:-1]) & (np.minimum(high[1:], high[:-1]) - low[1:] > SHORTEST_PAIR)
    return np.unique(pieces[1:][twice])
