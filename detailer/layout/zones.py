"""Covers the cells that a base mesh leaves short with a few rectangles of additional bars."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from detailer.codes import bond
from detailer.design.raster import Raster
from detailer.geometry.arrays import Floats
from detailer.layout.plan import Zone
from detailer.model.plate import Layer
from detailer.model.shapes import STEEL_DENSITY, bar_area

Strip = tuple[float, float, float, float, float]
"""From and to along the bars, from and to across them, and the greatest shortfall in it."""


@dataclass(frozen=True, eq=False)
class Zoning:
    raster: Raster
    layer: Layer
    spacing: int
    diameters: Sequence[int]
    penalty: float
    """kg that one zone less is worth."""

    def cover(self, shortfall: Floats) -> tuple[tuple[Zone, ...], float]:
        """The zones for a shortfall in mm²/mm, and their cost in kg."""
        axis = self.layer.axis
        along, across = self.raster.borders[axis], self.raster.borders[1 - axis]
        shortfall = np.moveaxis(shortfall, axis, 0)
        labels, _ = ndimage.label(shortfall > 0)
        strips = []
        for label, (columns, rows) in enumerate(ndimage.find_objects(labels), 1):
            mine = labels[columns, rows] == label
            table = np.array([
                along[columns.start + mine.argmax(axis=0)], along[columns.stop - mine[::-1].argmax(axis=0)],
                across[rows.start : rows.stop], across[rows.start + 1 : rows.stop + 1],
                (shortfall[columns, rows] * mine).max(axis=0),
            ])  # fmt: skip
            strips += self._split(table)
        strips = self._merged(strips)
        zones = tuple(self._zone(strip, shortfall) for strip in strips)
        return zones, float(sum(self._cost(np.array(strip)) for strip in strips))

    def _zone(self, strip: Strip, shortfall: Floats) -> Zone:
        """A bar's force grows evenly from its end, 9.2.1.3(3). Where the need fades out, the bars so run past it by
        less than a full anchorage length, though by d and by 10 φ at the least.
        """
        (start, stop, low, high, need), axis, rules = strip, self.layer.axis, self.raster.rules
        size = self.diameters[int(self._size(np.array(need)))]
        along, across = self.raster.centres[axis], self.raster.centres[1 - axis]
        columns, rows = slice(*np.searchsorted(along, (start, stop))), slice(*np.searchsorted(across, (low, high)))
        full = rules.anchorage(size, rules.poor_bond(self.layer))
        lengths = full * np.minimum(shortfall[columns, rows].max(axis=1) * self.spacing / bar_area(size), 1)
        least = min(full, max(rules.depth, float(bond.least_anchorage(size))))
        gaps = along[columns] - start, stop - along[columns]
        before, after = (math.ceil((lengths - gap).max(initial=least)) for gap in gaps)
        return Zone(size, (start, low, stop, high) if axis == 0 else (low, start, high, stop), (before, after))

    def _size(self, need: Floats) -> Floats:
        areas = [bar_area(diameter) / self.spacing for diameter in self.diameters]
        return np.minimum(np.searchsorted(areas, need), len(areas) - 1).astype(float)

    def _anchorage(self, diameter: Floats) -> Floats:
        rules = self.raster.rules
        return diameter * rules.anchorage(10, rules.poor_bond(self.layer)) / 10

    def _cost(self, strips: Floats) -> Floats:
        start, stop, low, high, need = strips
        diameter = np.take(self.diameters, self._size(need).astype(int)).astype(float)
        reach, limits = self._anchorage(diameter), self.raster.borders[self.layer.axis]
        length = np.minimum(stop + reach, limits[-1]) - np.maximum(start - reach, limits[0])
        mass = length * np.pi * diameter**2 / 4 * STEEL_DENSITY
        return np.asarray(((high - low) / self.spacing + 0.5) * mass + self.penalty)

    def _split(self, table: Floats) -> list[Strip]:
        """Halves a run of rows where that is cheapest, for as long as it pays."""
        ahead, behind = _running(table), _running(table[:, ::-1])[:, ::-1]
        costs = self._cost(ahead[:, :-1]) + self._cost(behind[:, 1:])
        wide = (ahead[3, :-1] - ahead[2, :-1] > 2 * self.spacing) & (behind[3, 1:] - behind[2, 1:] > 2 * self.spacing)
        if wide.any():
            cut = int(np.argmin(np.where(wide, costs, np.inf))) + 1
            # The first cut of a band with a peak in its middle saves little, and the second much.
            if costs[cut - 1] < self._cost(ahead[:, -1]) + self.penalty / 2:
                parts = self._split(table[:, :cut]) + self._split(table[:, cut:])
                if sum(self._cost(np.array(part)) for part in parts) < self._cost(ahead[:, -1]):
                    return parts
        a, b, c, d, need = ahead[:, -1].tolist()
        return [(a, b, c, d, need)]

    def _merged(self, strips: list[Strip]) -> list[Strip]:
        """Joins strips whose bars would meet on the same lines, and those that are cheaper as one."""
        while len(strips) > 1:
            table = np.array(strips).T
            p, q = table[:, :, None], table[:, None, :]
            joined = np.where(_LEAST[:, None, None], np.minimum(p, q), np.maximum(p, q))
            reach = self._anchorage(np.take(self.diameters, self._size(table[4]).astype(int))) + 150
            apart = np.maximum(p[0], q[0]) - np.minimum(p[1], q[1]) - reach - reach[:, None]
            meet = (apart < 0) & (np.minimum(p[3], q[3]) - np.maximum(p[2], q[2]) > 1)
            extra = self._cost(joined) - self._cost(table) - self._cost(table)[:, None]
            extra = np.where((meet | (extra < 0)) & ~np.eye(len(strips), dtype=bool), extra, np.inf)
            i, j = np.unravel_index(extra.argmin(), extra.shape)
            if not np.isfinite(extra[i, j]):
                break
            strips = [strip for k, strip in enumerate(strips) if k not in (i, j)] + [tuple(joined[:, i, j].tolist())]
        return strips


_LEAST = np.array([True, False, True, False, False])
"""Which entries of a strip are lower bounds."""


def _running(table: Floats) -> Floats:
    return np.where(_LEAST[:, None], np.minimum.accumulate(table, axis=1), np.maximum.accumulate(table, axis=1))
