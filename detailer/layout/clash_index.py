"""The bars of an element that have been placed, and whether there is room for more."""

from collections.abc import Callable
from enum import IntEnum

import numpy as np

from detailer.geometry.arrays import Floats, Ints, Mask, Values, dot, norm
from detailer.geometry.contact import TOUCH, Pieces, alongside, gaps, hemmed_in, neighbours, overlapping

ClearSpacing = Callable[[Values], Floats]
"""The clear distance that parallel bars of a diameter need, EN 1992-1-1 8.2."""

NEIGHBOURHOOD = 120.0
"""mm round a new bar within which a placed one can matter: a neighbour, or that neighbour's own."""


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
        self._parts: list[Pieces] = []
        self._extents = np.zeros((0, 2, 3))

    def add(self, pieces: Pieces) -> None:
        """Takes up the room of some bars."""
        if len(pieces.bar):
            self._parts.append(pieces)
            self._extents = np.concatenate([self._extents, pieces.extent[None]])

    def copy(self) -> "ClashIndex":
        """An index to try bars in, which leaves this one as it is."""
        other = ClashIndex(self._clear_spacing)
        other._parts, other._extents = list(self._parts), self._extents
        return other

    def near(self, extent: Floats) -> Pieces:
        """The placed pieces that can matter to bars inside a box, given as its least and greatest corner."""
        box = extent + np.array([[-NEIGHBOURHOOD], [NEIGHBOURHOOD]])
        parts = np.flatnonzero(overlapping(self._extents[:, 0].T, self._extents[:, 1].T, box))
        return Pieces.joined([self._parts[i][overlapping(*self._parts[i].boxes, box)] for i in parts])

    def blocked(self, new: Pieces, placed: Pieces | None = None) -> Mask:
        """Whether each new bar passes through a placed one. It is quicker than the whole `clearance`."""
        placed = self.near(new.extent) if placed is None else placed
        i, j = neighbours(new, placed, -TOUCH)
        return np.bincount(new.bar[i[gaps(new[i], placed[j]) < -TOUCH]], minlength=new.bar[-1] + 1) > 0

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

    def _has_neighbour(self, new: Pieces, beside: Pieces, low: Floats, high: Floats, placed: Pieces) -> Ints:
        """Of pairs that lie side by side from `low` to `high`: those whose placed bar is already one of a pair."""
        unit = (new.end - new.start) / norm(new.end - new.start)[:, None]
        foot = beside.start + unit * dot(new.start - beside.start, unit)[:, None]
        shared = Pieces(foot + low[:, None] * unit, foot + high[:, None] * unit, beside.radius, beside.bar)
        pair, other, _, _ = alongside(shared, placed, self._clear_spacing)
        return np.asarray(pair[shared.bar[pair] != placed.bar[other]])
