"""Covers the marked cells of a small grid with few rectangles."""

import numpy as np
from scipy import ndimage

from detailer.model.geometry import Floats, Mask

Cells = tuple[slice, slice]


def cover(marked: Mask, waste: Floats, penalty: float) -> list[Cells]:
    """Rectangles that do not overlap. `waste` is the cost of covering each cell, `penalty` of one rectangle."""
    boxes = marked.copy()
    while True:  # grown until the boxes of separate patches are apart
        found: list[Cells] = ndimage.find_objects(ndimage.label(boxes)[0])
        before = boxes.sum()
        for box in found:
            boxes[box] = True
        if boxes.sum() == before:
            return [part for box in found for part in _split(marked, waste, box, penalty)]


def _split(marked: Mask, waste: Floats, box: Cells, penalty: float) -> list[Cells]:
    """Takes the most wasteful empty rectangle out of a box, if that pays for the rectangles it leaves."""
    if not marked[box].any():
        return []
    tight = ndimage.find_objects(marked[box].astype(np.int8))[0]
    x, y = (slice(b.start + t.start, b.start + t.stop) for b, t in zip(box, tight, strict=True))
    saved, (i, j) = _emptiest(marked[x, y], waste[x, y])
    if saved <= penalty:
        return [(x, y)]
    i, j = slice(x.start + i.start, x.start + i.stop), slice(y.start + j.start, y.start + j.stop)
    around = [(x, slice(y.start, j.start)), (x, slice(j.stop, y.stop)), (slice(x.start, i.start), j), (slice(i.stop, x.stop), j)]
    parts = [part for side in around for part in _split(marked, waste, side, penalty)]
    cost = sum(waste[part].sum() + penalty for part in parts)
    return parts if cost < waste[x, y].sum() + penalty else [(x, y)]


def _emptiest(marked: Mask, waste: Floats) -> tuple[float, Cells]:
    best, found = 0.0, (slice(0, 0), slice(0, 0))
    for first in range(len(marked)):
        blocked = np.logical_or.accumulate(marked[first:], axis=0)
        total = np.cumsum(np.cumsum(waste[first:], axis=0) * ~blocked, axis=1)
        runs = total - np.maximum.accumulate(total * blocked, axis=1)
        last, stop = np.unravel_index(runs.argmax(), runs.shape)
        if runs[last, stop] > best:
            start = np.flatnonzero(blocked[last, :stop]).max(initial=-1) + 1
            best, found = float(runs[last, stop]), (slice(first, first + int(last) + 1), slice(int(start), int(stop) + 1))
    return best, found
