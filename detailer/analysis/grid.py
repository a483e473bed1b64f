"""The grid lines. All plate axes with one direction in space share them, so that joints conform."""

import bisect
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from detailer.analysis.segments import SNAP, TOUCH
from detailer.analysis.sizing import limit_elements
from detailer.geometry.arrays import Floats, Frame, norm

GROWTH = 0.4
"""How much the element size grows with the distance from a fine spot."""


def stations(positions: Floats, sizes: Floats) -> Floats:
    """The inner points that divide a stretch into elements of the sizes wanted at `positions`."""
    count = np.r_[0, np.cumsum(np.diff(positions) * (1 / sizes[1:] + 1 / sizes[:-1]) / 2)]
    pieces = max(1, int(np.ceil(count[-1] - 0.1234)))  # Not round, so that round sizes do not fall on a tie.
    return np.asarray(np.interp(np.arange(1, pieces) * count[-1] / pieces, count, positions))


def samples(start: float, end: float, size: float) -> Floats:
    """Positions close enough to follow the finest grading."""
    return np.linspace(start, end, int(12.3 * (end - start) / size + 3.001234))  # off the ties, as in `stations`


@dataclass(eq=False)
class GridLines:
    """The grid lines across one direction in space."""

    direction: Floats
    size: float
    keys: list[float] = field(default_factory=list)
    """The lines that the geometry asks for, in order."""
    zones: list[tuple[float, float, float]] = field(default_factory=list)
    """From, to, and the element size between."""

    def nearest(self, position: float) -> float:
        at = bisect.bisect(self.keys, position)
        return min(self.keys[max(at - 1, 0) : at + 1], key=lambda key: abs(key - position), default=np.inf)

    def key(self, position: float, apart: float) -> float:
        """Add a line unless there is one within `apart`; give the line that stands for it."""
        nearest = self.nearest(position)
        if abs(nearest - position) <= apart:
            return nearest
        bisect.insort(self.keys, position)
        return position

    def lines(self, start: float, end: float) -> Floats:
        """The lines from `start` to `end`, and one beyond each."""
        keys = np.array(self.keys)
        first, last = np.searchsorted(keys, [start - self.size / 2, end + self.size / 2])
        keys = keys[first:last]
        low, high, fine = np.unique(np.reshape(self.zones, (-1, 3)), axis=0).T
        found = [keys]
        for a, b in zip(keys[:-1], keys[1:], strict=True):
            limit_elements((b - a) / self.size, self.size)
            near = (low < b + self.size / GROWTH) & (high > a - self.size / GROWTH)
            at = samples(a, b, self.size)
            away = np.maximum(low[near] - at[:, None], at[:, None] - high[near]).clip(0)
            found.append(stations(at, (fine[near] + GROWTH * away).min(axis=1, initial=self.size)))
        lines = np.sort(np.concatenate(found))
        lines = lines[(lines >= start - TOUCH) & (lines <= end + TOUCH)]
        return np.concatenate([[start - self.size], lines, [end + self.size]])


@dataclass(frozen=True)
class Axis:
    """One axis of one plate's grid: the shared lines in the plate's coordinates."""

    grid: GridLines
    sign: float
    offset: float

    def require(self, position: float) -> float:
        """Ask for a line that an edge or support runs along; give where it is put."""
        return self.sign * (self.grid.key(self.sign * position + self.offset, SNAP) - self.offset)

    def has(self, position: float) -> bool:
        shared = self.sign * position + self.offset
        return abs(self.grid.nearest(shared) - shared) < TOUCH

    def prefer(self, positions: Iterable[float]) -> None:
        """Ask for lines that are not worth a thin row of elements."""
        for position in positions:
            self.grid.key(self.sign * position + self.offset, 0.21 * self.grid.size)

    def refine(self, start: float, end: float, size: float) -> None:
        low, high = sorted((self.sign * start + self.offset, self.sign * end + self.offset))
        self.grid.zones.append((low, high, size))

    def lines(self, start: float, end: float) -> Floats:
        low, high = sorted((self.sign * start + self.offset, self.sign * end + self.offset))
        return np.sort(self.sign * (self.grid.lines(low, high) - self.offset))


def grid_axes(frames: Iterable[Frame], size: float) -> list[tuple[Axis, Axis]]:
    directions: list[GridLines] = []

    def axis(frame: Frame, direction: Floats) -> Axis:
        grid = next((r for r in directions if norm(np.cross(r.direction, direction)) < 1e-6), None)
        if grid is None:
            directions.append(grid := GridLines(direction, size))
        return Axis(grid, float(np.sign(grid.direction @ direction)), float(grid.direction @ frame.origin))

    return [(axis(frame, frame.axes[0]), axis(frame, frame.axes[1])) for frame in frames]
