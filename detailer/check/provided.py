"""What the placed bars give a layer at each cell: true depth, true anchorage."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from detailer.check.crossings import Crossings
from detailer.check.legs import Anchorage, Legs, Lying
from detailer.design.demand import Demand
from detailer.design.raster import Raster
from detailer.design.remembered import remembered
from detailer.geometry.arrays import Floats, Mask, norm
from detailer.model.loads import Situation
from detailer.model.plate import Layer


@dataclass(frozen=True, eq=False)
class LayerLegs:
    """All that `Provided` knows of the bars, with one row for each leg that works in a layer."""

    start: Floats
    end: Floats
    z: Floats
    diameter: Floats
    edge_bar: Mask
    width: Floats
    """Of plate that the leg is spread over."""
    anchorages: tuple[Anchorage, ...]
    """In each of the demand's situations."""

    @staticmethod
    def of(demand: Demand, legs: Legs, bars: Lying) -> "LayerLegs":
        widest, chosen = demand.rules.averaging_width, bars.legs
        width = _widths(legs, widest)[chosen]
        anchorages = tuple(legs.anchorage(demand.rules.strengths(s))[chosen] for s in demand.situations)
        return LayerLegs(
            bars.start, bars.end, bars.z, legs.diameter[chosen], legs.role("edge")[chosen], width, anchorages
        )

    def same_as(self, other: "LayerLegs") -> bool:
        """Whether every figure is exactly the same."""
        return all(np.array_equal(a, b) for a, b in zip(self._figures(), other._figures(), strict=True))

    def _figures(self) -> list[Floats]:
        own = [values for values in vars(self).values() if values is not self.anchorages]
        return own + [values for anchorage in self.anchorages for values in vars(anchorage).values()]


class Provided:
    """Per width, averaged over the same sections as the demand.

    Each bar is spread over its own spacing, so that a section's share does not jump as bars enter it.
    """

    def __init__(self, demand: Demand, layer: Layer, legs: LayerLegs) -> None:
        self.legs, self._rules, self._sections = legs, demand.rules, demand.raster.across[layer.axis]
        crossings = Crossings.of(demand.raster, layer.axis, legs.start, legs.end, legs.edge_bar)
        self._leg = leg = crossings.leg
        self._spread = _spread(demand.raster, layer.axis, crossings, legs.width.take(leg))
        run = legs.end - legs.start
        cosine = np.abs(run[:, layer.axis] / norm(run)).take(leg)
        depths = (demand.rules.plate.thickness / 2 + np.abs(legs.z)).take(leg)
        anchorages = zip(demand.situations, legs.anchorages, strict=True)
        forces = {s: anchorage.force(leg, crossings.along) * cosine for s, anchorage in anchorages}
        self.force = {s: self._mean(force) for s, force in forces.items()}
        """N/mm that the bars can take."""
        self.depth = {s: self._weighted(depths, forces[s], self.force[s]) for s in forces}
        self.area = self._mean((np.pi * legs.diameter**2 / 4).take(leg) * cosine)
        """mm²/mm, anchored or not."""

    def _mean(self, amounts: Floats) -> Floats:
        density = (self._spread @ amounts).reshape(self._sections.low.shape)
        return np.maximum(self._sections.mean(density), 0.0)

    def _weighted(self, values: Floats, weights: Floats, total: Floats, empty: float | None = None) -> Floats:
        mean = self._mean(values * weights) / np.maximum(total, 1e-9)
        return np.where(total > 1e-4, mean, self._rules.depth if empty is None else empty)

    def anchored(self, situation: Situation = "normal") -> Floats:
        """mm²/mm of fully anchored steel that would take the same force."""
        return self.force[situation] / self._rules.strengths(situation).fyd

    @cached_property
    def size_and_spacing(self) -> tuple[Floats, Floats]:
        """The equivalent diameter of eq. 7.12, and the mean distance between the bars."""
        diameter = self.legs.diameter[self._leg]
        size = self._weighted(diameter, diameter, self._mean(diameter), 8.0)
        return size, 1 / np.maximum(self._mean(np.ones(len(diameter))), 1e-4)


@remembered
def _widths(legs: Legs, widest: float) -> Floats:
    """Of plate that each leg is spread over."""
    spacing = [
        g.spacing[0] if g.spacing and g.role not in ("jamb", "edge", "sleeve") else widest / 2 for g in legs.groups
    ]
    return np.minimum(legs.of_group(spacing), widest)


def _spread(raster: Raster, axis: int, crossings: Crossings, widths: Floats) -> sparse.csc_array:
    """(cell, crossing): what a unit at each crossing gives per width, spread evenly but not past the concrete."""
    borders = raster.borders[1 - axis]
    start, stop = (end.take(crossings.cell) for end in raster.runs(raster.solid, 1 - axis).ends)
    low, high = np.maximum(crossings.across - widths / 2, start), np.minimum(crossings.across + widths / 2, stop)
    first = np.searchsorted(borders[1:], low, side="right")
    counts = np.searchsorted(borders[:-1], high) - first
    starts = np.append(0, counts.cumsum())
    row = np.arange(starts[-1]) + (first - starts[:-1]).repeat(counts)
    low, high = low.repeat(counts), high.repeat(counts)
    shared = np.minimum(high, borders[1:].take(row)) - np.maximum(low, borders.take(row))
    cell = raster.cell_numbers(axis, crossings.column.repeat(counts), row)
    entries = shared / (high - low) / np.diff(borders).take(row), cell.astype(np.int32), starts.astype(np.int32)
    return sparse.csc_array(entries, shape=(raster.areas.size, len(counts)))


@remembered
def _latest(_: Demand) -> dict[Layer, Provided]:
    return {}


def provided_by(demand: Demand, layer: Layer, legs: LayerLegs) -> Provided:
    """The layer's latest result serves again if its legs are exactly the same, as after links have been added."""
    latest = _latest(demand)
    if layer not in latest or not latest[layer].legs.same_as(legs):
        latest[layer] = Provided(demand, layer, legs)
    return latest[layer]
