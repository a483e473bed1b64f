"""The patches of a mask: cells that are joined side to side. scipy.ndimage has the same, but is slow to load."""

import numpy as np

from detailer.geometry.arrays import Mask

Block = tuple[slice, slice]


def runs_of(mask: Mask) -> list[tuple[int, int, int]]:
    """Each unbroken run of cells, row by row: its row, its first column, and the column past its last."""
    padded = np.zeros((mask.shape[0], mask.shape[1] + 2), dtype=bool)
    padded[:, 1:-1] = mask
    rows, columns = np.nonzero(padded[:, 1:] != padded[:, :-1])
    return list(zip(rows[::2].tolist(), columns[::2].tolist(), columns[1::2].tolist(), strict=True))


def patches(mask: Mask) -> list[tuple[Block, Mask]]:
    """In the order of their first cells: the block round each patch, and which cells of the block are in it."""
    runs = runs_of(mask)
    joined_to, above = list(range(len(runs))), 0

    def first_of(run: int) -> int:
        while joined_to[run] != run:
            run = joined_to[run]
        return run

    for k, (row, start, stop) in enumerate(runs):
        while runs[above][0] < row - 1:
            above += 1
        for other in range(above, k):
            if runs[other][0] < row and runs[other][1] < stop and start < runs[other][2]:
                first, last = sorted((first_of(other), first_of(k)))
                joined_to[last] = joined_to[k] = first
    found: dict[int, list[tuple[int, int, int]]] = {}
    for k, run in enumerate(runs):
        found.setdefault(first_of(k), []).append(run)
    return [_patch(own) for own in found.values()]


def _patch(runs: list[tuple[int, int, int]]) -> tuple[Block, Mask]:
    rows, starts, stops = zip(*runs, strict=True)
    top, left, right = rows[0], min(starts), max(stops)
    cells = np.zeros((rows[-1] + 1 - top, right - left), dtype=bool)
    for row, start, stop in runs:
        cells[row - top, start - left : stop - left] = True
    return (slice(top, rows[-1] + 1), slice(left, right)), cells


def grown(mask: Mask, size: int) -> Mask:
    """With each cell grown to a square of so many cells, towards the later rows and columns."""
    result = mask.copy()
    for _ in range(size - 1):
        result[1:] |= result[:-1].copy()
        result[:, 1:] |= result[:, :-1].copy()
    return result
