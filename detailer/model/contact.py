"""Finds the straight pieces of bar that come near each other."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from detailer.model.geometry import Floats, Ints, Mask, dot, norm, segment_distances
from detailer.model.shapes import centre_lines

TOUCH = 0.5
"""mm by which bars in contact may overlap: bends are cut into straight pieces."""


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
        first = np.cumsum([0, *(part.bar.max(initial=-1) + 1 for part in parts)])
        return Pieces(
            np.concatenate([np.zeros((0, 3)), *(part.start for part in parts)]),
            np.concatenate([np.zeros((0, 3)), *(part.end for part in parts)]),
            np.concatenate([np.zeros(0), *(part.radius for part in parts)]),
            np.concatenate([np.zeros(0, np.intp), *(p.bar + n for p, n in zip(parts, first, strict=False))]),
        )

    def __getitem__(self, chosen: Mask | Ints) -> "Pieces":
        return Pieces(self.start[chosen], self.end[chosen], self.radius[chosen], self.bar[chosen])

    def boxes(self, margin: float = 0.0) -> tuple[Floats, Floats]:
        reach = self.radius[:, None] + margin
        return np.minimum(self.start, self.end) - reach, np.maximum(self.start, self.end) + reach


def neighbours(a: Pieces, b: Pieces, margin: float = 0.0) -> tuple[Ints, Ints]:
    """The pairs whose boxes come within the margin. Give both in the axes of the plate that `a` lies in."""
    (a_low, a_high), (b_low, b_high) = a.boxes(margin), b.boxes()
    close = np.flatnonzero(((b_high >= a_low.min(axis=0, initial=np.inf))
                            & (b_low <= a_high.max(axis=0, initial=-np.inf))).all(axis=1))  # fmt: skip
    if len(a_low) * len(close) < 40_000:
        i, j = np.nonzero(((a_low[:, None] <= b_high[close]) & (a_high[:, None] >= b_low[close])).all(axis=2))
        return i, close[j]
    tree = shapely.STRtree(shapely.linestrings(np.stack([b_low[close, :2], b_high[close, :2]], axis=1)))
    i, j = tree.query(shapely.linestrings(np.stack([a_low[:, :2], a_high[:, :2]], axis=1)))
    j = close[j]
    level = (a_low[i, 2] <= b_high[j, 2]) & (a_high[i, 2] >= b_low[j, 2])
    return i[level], j[level]


def gaps(a: Pieces, b: Pieces) -> Floats:
    """The clear distance between pieces, pair by pair; negative where they pass through each other."""
    return segment_distances(a.start, a.end, b.start, b.end) - a.radius - b.radius


def side_by_side(a: Pieces, b: Pieces) -> tuple[Floats, Floats]:
    """Pair by pair, the stretch along `a` that `b` runs parallel beside; empty if it is not parallel."""
    length, other = norm(a.end - a.start), b.end - b.start
    unit = (a.end - a.start) / np.maximum(length, 1e-9)[:, None]
    ends = np.sort([dot(b.start - a.start, unit), dot(b.end - a.start, unit)], axis=0)
    parallel = np.abs(dot(unit, other)) > 0.9998 * norm(other)
    return np.maximum(ends[0], 0), np.where(parallel, np.minimum(ends[1], length), 0.0)
