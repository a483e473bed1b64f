"""Where the bars of a layer cross the lines of cells that run across them."""

from dataclasses import dataclass

import numpy as np

from detailer.design.raster import Raster
from detailer.geometry.arrays import Floats, Ints, Mask, norm, ranges


@dataclass(frozen=True, eq=False)
class Crossings:
    """One entry for each crossing in the concrete."""

    leg: Ints
    """Among the legs that were given."""
    column: Ints
    """The cell's number along the bars."""
    row: Ints
    """The cell's number across them."""
    cell: Ints
    """In the flattened raster."""
    along: Floats
    """From the leg's start."""
    across: Floats

    @staticmethod
    def of(raster: Raster, axis: int, start: Floats, end: Floats, edge_bars: Mask) -> "Crossings":
        """Of legs that run more or less along an axis, from `start` to `end` in the plate's axes."""
        stations, borders = raster.centres[axis], raster.borders[1 - axis]
        unit = (end - start) / norm(end - start)[:, None]
        first, last = np.searchsorted(stations, np.sort([start[:, axis], end[:, axis]], axis=0))
        counts = last - first
        leg, step = ranges(counts)
        column = first.repeat(counts) + step
        along = (stations.take(column) - start[:, axis].repeat(counts)) / unit[:, axis].repeat(counts)
        across = start[:, 1 - axis].repeat(counts) + along * unit[:, 1 - axis].repeat(counts)
        row = np.searchsorted(borders[1:-1], across)
        cell = raster.cell_numbers(axis, column, row)
        # A bar that runs along inside a joint belongs to the joint, not to the plate's section.
        kept = raster.solid.take(cell) & (raster.field.take(cell) | ~edge_bars.repeat(counts))
        return Crossings(leg[kept], column[kept], row[kept], cell[kept], along[kept], across[kept])

    def by_place(self) -> "Crossings":
        """In the order of their columns, and across each."""
        order = np.lexsort((self.across, self.column))
        return Crossings(*(values.take(order) for values in vars(self).values()))
