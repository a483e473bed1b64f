"""What the placed bars give a layer at each cell: true depth, true anchorage."""

from functools import cached_property

import numpy as np

from detailer.check.legs import PARALLEL, Legs, Lying
from detailer.design.demand import Demand
from detailer.geometry.arrays import Floats, ranges
from detailer.model.loads import Situation
from detailer.model.plate import Layer


class Provided:
    """Per width, averaged over the same sections as the demand.

    Each bar is spread over its own spacing, so that a section's share does not jump as bars enter it.
    """

    def __init__(self, demand: Demand, legs: Legs, lying: Lying, layer: Layer) -> None:
        raster, axis = demand.raster, layer.axis
        self._demand, self._legs, self._axis = demand, legs, axis
        self.bars = lying.layer(axis, layer.side)
        # Along a free edge the moment follows the edge, so a slanting edge bar helps by its component.
        cosine = np.abs(lying.unit[:, axis])
        slanting = legs.role("edge", "jamb")[lying.legs] & (cosine > 0.3)
        bars = lying[((cosine > PARALLEL) | slanting) & ((lying.z > 0) == (layer.side > 0))]
        low, high, _ = bars.extent(axis)
        stations, borders = raster.centres[axis], raster.borders[1 - axis]
        first = np.searchsorted(stations, low)
        owner, step = ranges(np.searchsorted(stations, high) - first)
        column = first[owner] + step
        along = (stations[column] - bars.start[owner, axis]) / bars.unit[owner, axis]
        across = bars.start[owner, 1 - axis] + along * bars.unit[owner, 1 - axis]
        row = np.clip(np.searchsorted(borders, across) - 1, 0, len(borders) - 2)
        cell = (column, row) if axis == 0 else (row, column)
        # A bar that runs along inside a joint belongs to the joint, not to the plate's section.
        kept = raster.solid[cell] & (raster.field[cell] | ~legs.role("edge")[bars.legs][owner])
        owner, self.column, self.row = owner[kept], column[kept], row[kept]
        """One entry for each crossing of a bar with a line of cells."""
        self.across, self.leg = across[kept], bars.legs[owner]
        start, stop = (end[cell][kept] for end in raster.runs(raster.solid, 1 - axis).ends)
        width = demand.rules.averaging_width
        spacing = [
            g.spacing[0] if g.spacing and g.role not in ("jamb", "edge", "sleeve") else width / 2 for g in legs.groups
        ]
        half = np.minimum(legs.of_group(spacing)[self.leg], width) / 2
        self._spread(np.maximum(self.across - half, start), np.minimum(self.across + half, stop))

        along, cosine = along[kept], np.abs(bars.unit[owner, axis])
        self._depths = demand.rules.plate.thickness / 2 + np.abs(bars.z[owner])
        self._forces = {s: legs.force(self.leg, along, demand.rules.strengths(s)) * cosine for s in demand.situations}
        self.force = {s: self._mean(force) for s, force in self._forces.items()}
        """N/mm that the bars can take."""
        self.depth = {s: self._weighted(self._depths, self._forces[s], self.force[s]) for s in self.force}
        self.area = self._mean(legs.area[self.leg] * cosine)
        """mm²/mm, anchored or not."""

    def _spread(self, low: Floats, high: Floats) -> None:
        raster = self._demand.raster
        borders = raster.borders[1 - self._axis]
        first = np.maximum(np.searchsorted(borders, low, side="right") - 1, 0)
        self._crossing, step = ranges(np.minimum(np.searchsorted(borders, high), len(borders) - 1) - first)
        row, column = first[self._crossing] + step, self.column[self._crossing]
        low, high = low[self._crossing], high[self._crossing]
        shared = np.minimum(high, borders[row + 1]) - np.maximum(low, borders[row])
        self._share = shared / (high - low) / np.diff(borders)[row]
        self._cell = np.ravel_multi_index((column, row) if self._axis == 0 else (row, column), raster.shape)

    def _mean(self, amounts: Floats) -> Floats:
        raster = self._demand.raster
        density = np.bincount(self._cell, amounts[self._crossing] * self._share, minlength=raster.areas.size)
        return np.maximum(raster.across[self._axis].mean(density.astype(float).reshape(raster.shape)), 0.0)

    def _weighted(self, values: Floats, weights: Floats, total: Floats, empty: float | None = None) -> Floats:
        mean = self._mean(values * weights) / np.maximum(total, 1e-9)
        return np.where(total > 1e-4, mean, self._demand.rules.depth if empty is None else empty)

    def anchored(self, situation: Situation = "normal") -> Floats:
        """mm²/mm of fully anchored steel that would take the same force."""
        return self.force[situation] / self._demand.rules.strengths(situation).fyd

    @cached_property
    def size_and_spacing(self) -> tuple[Floats, Floats]:
        """The equivalent diameter of eq. 7.12, and the mean distance between the bars."""
        diameter = self._legs.diameter[self.leg]
        size = self._weighted(diameter, diameter, self._mean(diameter), 8.0)
        return size, 1 / np.maximum(self._mean(np.ones(len(diameter))), 1e-4)
