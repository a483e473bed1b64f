"""The bars of an element that have been placed, and whether there is room for more."""

from collections.abc import Callable
from enum import IntEnum

import numpy as np

from detailer.geometry.arrays import Floats, Ints, Mask, Values, dot, norm
from detailer.geometry.contact import SHORTEST_PAIR, TOUCH, Pieces, alongside, gaps, hemmed_in, neighbours, overlapping
from detailer.geometry.plane import squared_distances

ClearSpacing = Callable[[Values], Floats]
"""The clear distance that parallel bars of a diameter need, EN 1992-1-1 8.2."""

NEIGHBOURHOOD = 120.0
"""mm round a new bar within which a placed one can matter: a neighbour, or that neighbour's own."""

MOST_PAIRS = 100_000
"""Of a place and a placed piece that are tested at once, which bounds the memory."""

_LOW, _HIGH, _START, _END = (slice(row, row + 3) for row in (0, 3, 6, 9))
_RADIUS, _BAR, _ROWS = 12, 13, 14
"""The rows of the table of pieces: the corners of a piece's box, its ends, its radius and its bar."""
_MIXING = np.sqrt([2.0, 3.0, 5.0, 7.0, 11.0])
"""Turns five round figures into one that tells them apart."""


class Clearance(IntEnum):
    """How a new bar would lie among the placed ones, from best to worst."""

    CLEAR = 0
    PAIRED = 1
    """Closer to one parallel bar than the clear spacing, as in a lap."""
    CROWDED = 2
    """One of three parallel bars that lie so close."""
    BLOCKED = 3
    """It passes through a bar."""


class ClashIndex:
    """All pieces are in one set of axes, which the caller chooses."""

    def __init__(self, clear_spacing: ClearSpacing) -> None:
        self._clear_spacing = clear_spacing
        self._tables: list[Floats] = []
        """One for each time that bars were added, with a column for each piece."""
        self._extents = np.zeros((2, 3, 0))
        """The least and the greatest corner of the box round each table's pieces."""

    def add(self, pieces: Pieces) -> None:
        """Takes up the room of some bars."""
        if len(pieces.bar):
            numbers = pieces.bar + (self._tables[-1][_BAR, -1] + 1 if self._tables else 0)
            rows = *pieces.boxes, pieces.start.T, pieces.end.T, pieces.radius[None], numbers[None]
            self._tables.append(np.concatenate(rows))
            self._extents = np.concatenate([self._extents, pieces.extent[..., None]], axis=2)

    def copy(self) -> "ClashIndex":
        """An index to try bars in, which leaves this one as it is."""
        other = ClashIndex(self._clear_spacing)
        other._tables, other._extents = list(self._tables), self._extents
        return other

    def near(self, extent: Floats) -> Pieces:
        """The placed pieces that can matter to bars inside a box, given as its least and greatest corner."""
        box = extent + np.array([[-NEIGHBOURHOOD], [NEIGHBOURHOOD]])
        tables = (
            self._tables[k] for k in np.flatnonzero(overlapping(self._extents[0], self._extents[1], box)).tolist()
        )
        table = np.concatenate([np.zeros((_ROWS, 0)), *tables], axis=1)
        near = table.take(np.flatnonzero(overlapping(table[_LOW], table[_HIGH], box)), axis=1)
        return Pieces(near[_START].T.copy(), near[_END].T.copy(), near[_RADIUS], near[_BAR].astype(np.intp))

    def blocked(self, new: Pieces, placed: Pieces | None = None) -> Mask:
        """Whether each new bar passes through a placed one. It is quicker than the whole `clearance`."""
        placed = self.near(new.extent) if placed is None else placed
        i, j = neighbours(new, placed, -TOUCH)
        through = i[gaps(new[i], placed[j]) < -TOUCH] if len(i) else i
        return np.bincount(new.bar[through], minlength=new.bar[-1] + 1) > 0

    def clearance(self, new: Pieces, placed: Pieces | None = None) -> Ints:
        """The `Clearance` of each new bar, taken alone. `placed` is `near` of them, if the caller has it already."""
        result = np.full(new.bar[-1] + 1 if len(new.bar) else 0, Clearance.CLEAR, dtype=np.intp)
        placed = self.near(new.extent) if placed is None else placed
        if not len(result) or not len(placed.bar):
            return result
        result[self.blocked(new, placed)] = Clearance.BLOCKED
        new, placed = new[result[new.bar] == Clearance.CLEAR].long, placed.long
        if len(new.bar) and len(placed.bar):
            i, j, low, high = alongside(new, placed, self._clear_spacing)
            result[new.bar[i]] = Clearance.PAIRED
            if len(i):
                third = self._has_neighbour(new[i], placed[j], low, high, placed)
                result[new.bar[np.concatenate([hemmed_in(i, low, high), i[third]])]] = Clearance.CROWDED
        return result

    def hems_in(self, new: Pieces, placed: Pieces) -> bool:
        """Whether some new bars together leave a placed one too little room on both sides."""
        new, placed = new.long, placed.long
        if not len(new.bar) or not len(placed.bar):
            return False
        i, _, low, high = alongside(placed, new, self._clear_spacing)
        return bool(len(hemmed_in(i, low, high)))

    def clear_in_section(self, starts: Floats, run: Floats, diameter: float, placed: Pieces) -> Mask:
        """Which of some parallel straight bars would be `CLEAR`. Each is `run` long from one of `starts`, which lie in
        one plane square to it. Seen along them a row of placed bars is one line, so very many places are soon tried.
        """
        length = float(norm(run))
        along = run / length
        across = np.cross(along, np.eye(3)[np.abs(along).argmin()])
        axes = np.array([across, np.cross(along, across)]) / norm(across)
        ends = np.stack([(points - starts[0]) @ along for points in (placed.start, placed.end)])
        shared = np.minimum(ends.max(axis=0), length) - np.maximum(ends.min(axis=0), 0)
        seen = np.column_stack([placed.start @ axes.T, placed.end @ axes.T])
        parallel = (norm(seen[:, 2:] - seen[:, :2]) < 0.02 * np.ptp(ends, axis=0)) & (shared > SHORTEST_PAIR)
        spacing = self._clear_spacing(np.maximum(2 * placed.radius, diameter))
        needed = placed.radius + diameter / 2 + parallel * spacing - TOUCH
        table = np.column_stack([seen, needed])[shared > -placed.radius - diameter / 2].round(1)
        table = table[np.unique(table @ _MIXING, return_index=True)[1]]
        points = starts @ axes.T
        corners = table[:, :4].reshape(-1, 2, 2)
        apart = np.maximum(corners.min(axis=1) - points.max(axis=0), points.min(axis=0) - corners.max(axis=1))
        table = table[apart.max(axis=1) < table[:, 4]]
        parts = np.array_split(points, 1 + len(points) * len(table) // MOST_PAIRS)
        return np.concatenate([_clear_of_lines(part, table) for part in parts])

    def _has_neighbour(self, new: Pieces, beside: Pieces, low: Floats, high: Floats, placed: Pieces) -> Ints:
        """Of pairs that lie side by side from `low` to `high`: those whose placed bar is already one of a pair."""
        unit = (new.end - new.start) / norm(new.end - new.start)[:, None]
        foot = beside.start + unit * dot(new.start - beside.start, unit)[:, None]
        shared = Pieces(foot + low[:, None] * unit, foot + high[:, None] * unit, beside.radius, beside.bar)
        pair, other, _, _ = alongside(shared, placed, self._clear_spacing)
        return np.asarray(pair[shared.bar[pair] != placed.bar[other]])


def _clear_of_lines(points: Floats, lines: Floats) -> Mask:
    """Which points of a plane keep their distance from all lines, each given as its two ends and that distance."""
    return np.asarray((squared_distances(points, lines[:, :2], lines[:, 2:4]) >= lines[:, 4] ** 2).all(axis=1))
