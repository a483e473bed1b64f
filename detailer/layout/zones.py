"""Covers the cells that a base mesh leaves short with a few bands of additional bars."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import shapely

from detailer.codes import bond
from detailer.design.raster import Raster
from detailer.geometry.arrays import Floats
from detailer.geometry.patches import patches
from detailer.layout.choices import Zone
from detailer.layout.mesh import NEAR_EDGE, SHORTEST_ADDITIONAL_BAR
from detailer.layout.shapes import FEWEST_BARS
from detailer.model.bars import Spaced
from detailer.model.plate import Layer
from detailer.model.shapes import bar_area, bar_mass

OWN_CALLOUT = 0.2
"""The share of a mark that a band costs whose bars need none of their own."""
CELL = 50.0
"""How far past its middle a cell of the raster may reach."""
LEAST_GAP = 2 * NEAR_EDGE + 50
"""Between two bands on the same lines. Nearer ones are joined."""


@dataclass(frozen=True)
class Band:
    diameter: int
    start: float
    stop: float
    """Along the bars."""
    low: float
    high: float
    """Across them."""
    through: bool
    """Whether it runs from edge to edge, as the base bars do."""

    def joined(self, other: "Band") -> "Band":
        return Band(
            max(self.diameter, other.diameter),
            min(self.start, other.start),
            max(self.stop, other.stop),
            min(self.low, other.low),
            max(self.high, other.high),
            self.through or other.through,
        )

    def meets(self, other: "Band") -> bool:
        same_lines = min(self.high, other.high) >= max(self.low, other.low)
        return same_lines and max(self.start, other.start) - min(self.stop, other.stop) < LEAST_GAP


@dataclass(frozen=True, eq=False)
class Zoning:
    raster: Raster
    layer: Layer
    base: Spaced
    diameters: Sequence[int]
    mark_cost: float
    to_supports: bool
    """Whether the bars run from support to support, as a shelter's field bars must."""

    def cover(self, lack: Floats) -> tuple[tuple[Zone, ...], float]:
        """The zones for what each cell lacks in mm²/mm, and their cost in kg."""
        lack = np.moveaxis(lack, self.layer.axis, 0)
        bands = self._joined([self._band(lack[block] * cells, *block) for block, cells in patches(lack > 0)])
        bands = [min(band, self._as_base(band), key=self._cost) for band in bands]
        return tuple(self._zone(band) for band in bands), sum(self._cost(band) for band in bands)

    def _as_base(self, band: Band) -> Band:
        allowed = self.base.diameter in self.diameters
        return replace(band, diameter=max(band.diameter, self.base.diameter)) if allowed else band

    def _zone(self, band: Band) -> Zone:
        along_x = band.start, band.low, band.stop, band.high
        return Zone(band.diameter, along_x if self.layer.axis == 0 else (band.low, band.start, band.high, band.stop))

    def _band(self, lack: Floats, columns: slice, rows: slice) -> Band:
        """For one patch of cells, whose first index runs along the bars."""
        rules, axis = self.raster.rules, self.layer.axis
        enough = (size for size in self.diameters if bar_area(size) / self.base.spacing >= lack.max())
        size = next(enough, self.diameters[-1])
        used = np.minimum(lack * self.base.spacing / bar_area(size), 1)
        along, across = self.raster.centres[axis][columns], self.raster.centres[1 - axis][rows]
        # A section's steel is its mean over the averaging width, so the band must fill that share of the width.
        width = rules.averaging_width
        past = np.maximum(used.max(axis=0) - 0.5, 0) * width + self.base.spacing / 2
        low, high = float((across - past).min()), float((across + past).max())
        more = max(max(FEWEST_BARS * self.base.spacing, used.max() * width + self.base.spacing) - (high - low), 0) / 2
        # 9.2.1.3(3): a bar's force grows evenly from its end, and it runs past its need by d and 10 φ at the least.
        full = rules.anchorage(size, rules.poor_bond(self.layer))
        least = min(full, max(rules.depth, float(bond.least_anchorage(size))))
        past = np.maximum(full * used.max(axis=1), least) + CELL
        start, stop = float((along - past).min()), float((along + past).max())
        if self.to_supports:
            first, last = (np.moveaxis(end, axis, 0)[columns, rows][lack > 0] for end in self._spans)
            start, stop = min(start, float(first.min()) - full), max(stop, float(last.max()) + full)
        longer = max(SHORTEST_ADDITIONAL_BAR - (stop - start), 0) / 2
        first, last = (np.moveaxis(end, axis, 0)[columns, rows][lack > 0] for end in self.raster.along[axis].ends)
        through = bool(start - NEAR_EDGE < first.min() and stop + NEAR_EDGE > last.max())
        limits = start - longer, stop + longer, *self._inside(low - more, high + more)
        start, stop, low, high = (round(limit, 3) for limit in limits)
        return Band(size, start, stop, low, high, through)

    def _inside(self, low: float, high: float) -> tuple[float, float]:
        """The same width, moved to lie between the plate's supports if it reaches past one."""
        first, last = self.raster.rules.plate.clear.bounds[1 - self.layer.axis :: 2]
        least = FEWEST_BARS * self.base.spacing + 50
        return min(low, last - least), max(high, first + least)

    @property
    def _spans(self) -> tuple[Floats, Floats]:
        """Where the span of each cell starts and stops along the bars."""
        raster, axis = self.raster, self.layer.axis
        across = [s.footprint for s in raster.rules.plate.line_supports if abs(s.start[axis] - s.end[axis]) < 1]
        spanning = raster.field & ~raster.near(across, 0.1)
        start, stop = raster.runs(spanning, axis).ends
        here = raster.points[..., axis]
        return np.where(spanning, start, here), np.where(spanning, stop, here)

    def _cost(self, band: Band) -> float:
        """kg. Bars from edge to edge that are as thick as the base bars have their marks; each opening in a band
        parts other bars into two more.
        """
        plate, axis = self.raster.rules.plate, self.layer.axis
        first, last = plate.outline.bounds[axis::2]
        length = min(band.stop, last) - max(band.start, first)
        steel = (band.high - band.low) / self.base.spacing * bar_mass(band.diameter, length)
        if band.through and band.diameter == self.base.diameter:
            return steel + OWN_CALLOUT * self.mark_cost
        box = shapely.box(*self._zone(band).box)
        return steel + self.mark_cost * (1 + sum(box.intersects(opening.polygon) for opening in plate.openings))

    def _joined(self, bands: list[Band]) -> list[Band]:
        """Joins the bands that meet on the same lines, and those that are cheaper as one."""
        while len(bands) > 1:
            costs = {band: self._cost(band) for band in bands}
            extra, one, other = min(
                (
                    (-np.inf if a.meets(b) else self._cost(a.joined(b)) - costs[a] - costs[b], a, b)
                    for a, b in combinations(bands, 2)
                ),
                key=lambda option: option[0],
            )
            if extra > 0:
                break
            bands = [band for band in bands if band is not one and band is not other] + [one.joined(other)]
        return bands
