"""Every way to set a sequence of rectangles in rows and columns that keep its order. Lengths are whole cells.

A stretch of the sequence is two shorter ones, side by side or one above the other. So its least height at each
width, and its least width at each height, follow from theirs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Cells = tuple[int, int]
Curves = NDArray[np.int16]
_NEVER = 10000


@dataclass(frozen=True)
class Split:
    """One way to divide a stretch of rectangles in two."""

    count: int
    """Of the rectangles in the first part, which is the left or the upper one."""
    axis: int
    """0 for parts side by side."""
    least: Cells
    """What each part needs along that axis."""


class Slicing:
    """`least[axis][count, start, room]`: what `count` rectangles need along an axis, given the room across it."""

    def __init__(self, least: tuple[Curves, Curves], plain: "Slicing | None" = None) -> None:
        self.least, self.plain = least, plain or self

    @staticmethod
    def of(shapes: Sequence[Sequence[Cells]], limit: Cells, most: int) -> "Slicing":
        """Of stretches of up to `most` rectangles, each of which may take any of its shapes."""
        slicing = Slicing(_blank(most, len(shapes), limit))
        for start, options in enumerate(shapes):
            slicing._allow(1, slice(start, start + 1), options)
        for count in range(2, most + 1):
            if not slicing._join(count, range(1, count)):
                break
        return slicing

    def ending_in(self, corner: Sequence[Cells], within: int | None = None) -> "Slicing":
        """With one more rectangle after each stretch of the first `within`. It comes to lie at the lower right."""
        (most, starts, height), width = self.least[0].shape, self.least[1].shape[2]
        total = min(starts - 1, within or starts)
        slicing = Slicing(_blank(most - 1, total, (width - 1, height - 1)), self)
        slicing._allow(0, slice(None), corner)
        for count in range(1, min(most - 1, total) + 1):
            if not slicing._join(count, range(1, count + 1)):
                break
        return slicing

    def fits(self, room: Cells) -> NDArray[np.bool_]:
        """By count and start."""
        return np.asarray(self.least[1][:, :, room[0]] <= room[1])

    def splits(self, start: int, count: int, room: Cells) -> Iterator[Split]:
        """The ways to divide a stretch so that both parts fit."""
        counts = np.arange(1, count + (self.plain is not self))
        for axis in (1, 0):
            first = self.plain.least[axis][counts, start, room[1 - axis]].tolist()
            second = self.least[axis][count - counts, start + counts, room[1 - axis]].tolist()
            for k, least in enumerate(zip(first, second, strict=True), 1):
                if sum(least) <= room[axis]:
                    yield Split(k, axis, least)

    def _allow(self, count: int, starts: slice, shapes: Sequence[Cells]) -> None:
        for shape in shapes:
            for axis, least in enumerate(self.least):
                part = least[count, starts, shape[1 - axis] :]
                np.minimum(part, shape[axis], out=part)

    def _join(self, count: int, firsts: range) -> bool:
        """Fills in the stretches of `count` rectangles, whose first part may have any of the counts `firsts`.

        False if none of them fits within the limit, for then no longer one does.
        """
        starts = self.least[0].shape[1] - count
        found = [least[count, :starts] for least in self.least]
        heads = np.array(firsts)[:, None]
        tails = count - heads, heads + np.arange(starts)
        for best, plain, least in zip(found, self.plain.least, self.least, strict=True):
            sums = least[tails]
            sums += plain[firsts.start : firsts.stop, :starts]
            sums.min(axis=0, initial=_NEVER, out=best)
        for best, other in zip(found, found[::-1], strict=True):
            np.minimum(best, _inverse(other, best.shape[1]), out=best)
        widths, heights = found
        return bool((widths[:, -1] < heights.shape[1]).any())


def _blank(most: int, total: int, limit: Cells) -> tuple[Curves, Curves]:
    widths, heights = (np.full((most + 1, total + 1, across + 1), _NEVER, dtype=np.int16) for across in limit[::-1])
    return widths, heights


def _inverse(curves: Curves, size: int) -> Curves:
    """Of curves that never rise: the first place where each is down to 0, to 1, and so on."""
    drops = curves < size
    drops[:, 1:] &= curves[:, 1:] < curves[:, :-1]
    rows, places = np.divmod(np.flatnonzero(drops), curves.shape[1])
    reached = np.full((len(curves), size), _NEVER, dtype=np.int16)
    reached[rows, curves[rows, places]] = places
    return np.minimum.accumulate(reached, axis=1)
