"""Finds which of many boxes meet, by sorting them into the cells of a grid."""

import numpy as np

from detailer.geometry.arrays import Floats, Ints, ranges

CELL = 250.0
"""mm: about a bar spacing, so that a cell holds a few bars."""
MOST_CELLS_A_BOX = 50
"""On average. The cells are enlarged where boxes are so large that they would cover more."""


def meeting_boxes(low: Floats, high: Floats) -> tuple[Ints, Ints]:
    """Each pair of boxes that overlap or touch, once, the earlier box first. The corners are (axis, box)."""
    if not low.size:
        return np.zeros(0, np.intp), np.zeros(0, np.intp)
    first, spans = _cells(low, high)
    box, step = ranges(spans.prod(axis=0))
    cell, begins = np.zeros(len(box), np.intp), np.zeros(len(box), np.uint8)
    for axis in range(3):
        step, offset = np.divmod(step, spans[axis].take(box))
        cell = cell * int((first[axis] + spans[axis]).max()) + first[axis].take(box) + offset
        begins |= (offset == 0).astype(np.uint8) << axis
    order = np.argsort(cell, kind="stable")
    cell, box, begins = cell.take(order), box.take(order), begins.take(order)
    entry, later = ranges(np.searchsorted(cell, cell, side="right") - np.arange(len(cell)) - 1)
    other = entry + 1 + later
    # Two boxes may share many cells. Their pair counts in the first, where on each axis one of them begins.
    once = np.flatnonzero((begins.take(entry) | begins.take(other)) == 0b111)
    i, j = box.take(entry.take(once)), box.take(other.take(once))
    for axis in (2, 1, 0):
        meet = np.flatnonzero((low[axis].take(i) <= high[axis].take(j)) & (low[axis].take(j) <= high[axis].take(i)))
        i, j = i.take(meet), j.take(meet)
    return i, j


def _cells(low: Floats, high: Floats) -> tuple[Ints, Ints]:
    """Along each axis: the first cell of each box, and how many cells it covers."""
    low, high = np.nan_to_num(low), np.nan_to_num(high)
    origin, size = low.min(axis=1, keepdims=True), CELL
    while True:
        first = np.floor((low - origin) / size)
        spans = np.maximum(np.floor((high - origin) / size) - first + 1, 1)
        if spans.prod(axis=0).mean() <= MOST_CELLS_A_BOX:
            return first.astype(np.intp), spans.astype(np.intp)
        size *= 2
