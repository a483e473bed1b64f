"""Divides a small grid of wanted levels into a few rectangles, each laid to its highest level."""

import numpy as np

from detailer.geometry.arrays import Floats, Ints

Cells = tuple[slice, slice]
LOOK_AHEAD = 2
"""How many cuts in a row may be made without gain: freeing the middle of a ring takes several."""


def divide(wanted: Ints, costs: Floats, penalty: float) -> list[tuple[Cells, int]]:
    """`costs` is (level, x, y): what each cell costs at each level. `penalty` is the cost of one rectangle."""
    totals = np.pad(costs.cumsum(axis=1).cumsum(axis=2), ((0, 0), (1, 0), (1, 0)))

    def whole(box: Cells) -> tuple[float, Cells, int]:
        i, j = np.nonzero(wanted[box])
        if not len(i):
            return 0.0, box, 0
        x, y = (slice(b.start + v.min(), b.start + v.max() + 1) for b, v in zip(box, (i, j), strict=True))
        level = int(wanted[x, y].max())
        total = totals[level]
        cost = total[x.stop, y.stop] - total[x.start, y.stop] - total[x.stop, y.start] + total[x.start, y.start]
        return float(cost) + penalty, (x, y), level

    def best(box: Cells, patience: int) -> tuple[float, list[tuple[Cells, int]]]:
        cost, (x, y), level = whole(box)
        # Only a line where the picture changes is worth cutting along.
        changes = [np.flatnonzero(np.diff(wanted[x, y], axis=k).any(axis=1 - k)) + 1 for k in (0, 1)]
        cuts = [((slice(x.start, k), y), (slice(k, x.stop), y)) for k in x.start + changes[0]]
        cuts += [((x, slice(y.start, k)), (x, slice(k, y.stop))) for k in y.start + changes[1]]
        if cuts and cost > 2 * penalty:
            halves = min(cuts, key=lambda pair: whole(pair[0])[0] + whole(pair[1])[0])
            patience = LOOK_AHEAD if sum(whole(half)[0] for half in halves) < cost else patience - 1
            if patience >= 0:
                (a, first), (b, second) = (best(half, patience) for half in halves)
                if a + b < cost:
                    return a + b, first + second
        return cost, [((x, y), level)] * (level > 0)

    return best((slice(0, wanted.shape[0]), slice(0, wanted.shape[1])), LOOK_AHEAD)[1]
