"""The base meshes and zones of least cost: mass, and a price for each mark and each line of bars."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from detailer.codes.shear import LINK_PITCH
from detailer.design.demand import Demand
from detailer.geometry.arrays import Floats
from detailer.layout.plan import Zone, thickest_with_midway
from detailer.layout.zones import Zoning
from detailer.model.bars import Spaced
from detailer.model.plate import FACES, Layer
from detailer.model.shapes import STEEL_DENSITY, bar_area
from detailer.model.spec import Detailing, GivenBars

UNMET = 1e4
"""What a kg of missing steel costs, so that the strongest choice wins where none is enough."""


@dataclass(frozen=True)
class Choice:
    base: Spaced
    zones: tuple[Zone, ...]
    cost: float


@dataclass(frozen=True, eq=False)
class Search:
    demand: Demand
    detailing: Detailing
    given: GivenBars
    required: Mapping[Layer, Floats]
    """mm²/mm, less what the engineer's own zones give."""
    least: Mapping[Layer, float]
    linked: bool

    @property
    def diameters(self) -> list[int]:
        thinnest, thickest = self.demand.rules.diameters
        thickest = min(thickest, self.demand.rules.plate.thickness / 10)
        allowed = sorted(self.detailing.diameters)
        return [size for size in allowed if thinnest <= size <= thickest] or allowed[:1]

    def best(self, axis: int) -> dict[Layer, Choice]:
        """Both faces share a spacing, so that one U-bar or link serves a bar of each."""
        rules = self.demand.rules
        layers = [Layer.of(face, axis) for face in FACES]
        x0, y0, x1, y1 = rules.plate.outline.bounds
        # Each line of bars brings its U-bars and its labour: about a kg in a slab, more in a thick wall.
        lines = (x1 - x0 if axis else y1 - y0) * (0.3 + rules.plate.thickness / 250)
        starters = any(side.kind in ("fixed", "joint") and abs(side.inward[axis]) > 0.1 for side in rules.plate.sides)
        best: tuple[float, dict[Layer, Choice]] | None = None
        for spacing in self._spacings(layers):
            roomy = self.diameters[-1] <= thickest_with_midway(rules, spacing)
            for midway in (True,) if starters or roomy else (True, False):
                limit = best[0] - lines / spacing if best else np.inf
                choices = {layer: self._layer(layer, spacing, midway, limit) for layer in layers}
                cost = sum(choice.cost for choice in choices.values()) + lines / spacing
                if best is None or cost < best[0]:
                    best = cost, choices
        assert best
        return best[1]

    def _spacings(self, layers: list[Layer]) -> list[int]:
        rules = self.demand.rules
        limit = min(rules.greatest_spacing(layer.face, bool(self.demand.peaks[layer].any())) for layer in layers)
        if self.linked:
            limit = min(limit, LINK_PITCH * (rules.depth - 22))
        fixed = [self.given.base[layer].spacing for layer in layers if layer in self.given.base]
        if len(fixed) == 2 or (fixed and fixed[0] <= limit):
            return fixed[:1]
        allowed = sorted(self.detailing.spacings, reverse=True)
        allowed = [spacing for spacing in allowed if spacing <= limit] or allowed[-1:]
        # Plates that are joined keep to one spacing, so that their bars interleave evenly.
        return allowed[:1] if rules.plate.jointed else allowed

    def _layer(self, layer: Layer, spacing: int, midway: bool, limit: float) -> Choice:
        """The cheapest base and zones; the cost is only a lower bound once it passes the limit."""
        rules, raster, required = self.demand.rules, self.demand.raster, self.required[layer]
        fixed = self.given.base.get(layer)
        spacing = fixed.spacing if fixed else spacing
        sizes = [size for size in self.diameters if not midway or size <= thickest_with_midway(rules, spacing)]
        bases = [fixed] if fixed else [Spaced(size, spacing) for size in sizes or self.diameters[:1]]
        if fixed and fixed.diameter > thickest_with_midway(rules, spacing):  # room for a single bar, at most
            sizes = [s for s in sizes if s <= spacing - 3 * fixed.diameter - 2 * rules.clear_spacing(fixed.diameter)]
        if not (midway and self.given.additional):
            sizes = []
        concrete, best = rules.plate.concrete.area, None
        for base in [base for base in bases if base.area >= self.least[layer]] or bases[-1:]:
            shortfall = np.maximum(required - base.area, 0)
            stout = [size for size in sizes if size >= 0.6 * base.diameter] or sizes[-1:]
            unmet = np.maximum(shortfall - (bar_area(sizes[-1]) / spacing if sizes else 0), 0)
            # The worst place counts too: a check fails there, however small it is.
            missing = (
                (unmet * raster.areas).sum() + 1e6 * unmet.max() + max(self.least[layer] - base.area, 0) * concrete
            )
            cost, zones = (base.area * concrete + UNMET * missing) * STEEL_DENSITY, tuple[Zone, ...]()
            bound = cost + (shortfall * raster.areas).sum() * STEEL_DENSITY
            if bound > min(limit, best.cost if best else np.inf):
                cost = bound
            elif sizes and shortfall.any():
                penalty = self.detailing.mark_cost * (1 + self.least[layer] * concrete * STEEL_DENSITY / 1000)
                zones, more = Zoning(raster, layer, spacing, stout, penalty).cover(shortfall)
                cost += more
            if best is None or cost < best.cost:
                best = Choice(base, zones, cost)
        assert best
        return best
