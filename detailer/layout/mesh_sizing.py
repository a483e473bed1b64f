"""The base meshes and zones of least cost: their steel, and a price for each mark and each line of bars."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from detailer.codes.shear import LINK_PITCH
from detailer.geometry.arrays import Floats
from detailer.layout.choices import Zone
from detailer.layout.families import PlateLayers, is_partition, thickest_in_slots
from detailer.layout.needs import PlateNeeds
from detailer.layout.zones import Zoning
from detailer.model.bars import Spaced
from detailer.model.plate import FACES, Layer
from detailer.model.shapes import STEEL_DENSITY, bar_area

MISSING_STEEL = 1e4
"""What a kg of missing steel costs, so that the strongest choice wins where none is enough."""
END_BAR_SURCHARGE = 1.5
"""The steel that end bars and jamb bars spend for each kg that the mesh lacks near them."""
THINNEST_ADDITIONAL = 0.6
"""Over the base bars' diameter."""


@dataclass(frozen=True, eq=False)
class LayerDemand:
    """What one layer of one plate asks of its mesh, in mm²/mm at each cell."""

    needs: PlateNeeds
    layers: PlateLayers
    required: Floats
    help: Floats
    """The most that the details of the edges and openings can add."""


@dataclass(frozen=True)
class LayerChoice:
    base: Spaced
    zones: tuple[tuple[Zone, ...], ...]
    """For each plate."""
    cost: float


def choose_meshes(
    demands: Mapping[Layer, Sequence[LayerDemand]], axis: int, spacing: int | None
) -> dict[Layer, LayerChoice]:
    """For plates that share their base mesh, along one axis. `spacing` is the grid's, if the element has one.

    Both faces have one spacing, so that a U-bar or a link serves a bar of each.
    """
    layers = [Layer.of(face, axis) for face in FACES]
    plates = [demand.needs for demand in demands[layers[0]]]
    plate, mark_cost = plates[0].plate, plates[0].detailing.mark_cost
    # Each line brings its U-bars and its labour: about a kg in a slab, more in a thick wall.
    width = plate.outline.bounds[3 - axis] - plate.outline.bounds[1 - axis]
    line_cost = width * (0.3 + plate.thickness / 250)
    lengths = len({round(np.ptp(each.plate.clear.bounds[axis::2])) for each in plates})
    lengths += sum(len(each.plate.openings) for each in plates)
    options = []
    for own in [spacing] if spacing else _spacings(demands[layers[0]][0], layers):
        for bottom, top in product(*(layer_choices(demands[layer], layer, own) for layer in layers)):
            unlike = bottom.base.diameter != top.base.diameter
            options.append((bottom.cost + top.cost + line_cost / own + unlike * lengths * mark_cost, bottom, top))
    _, *best = min(options, key=lambda option: option[0])
    return dict(zip(layers, best, strict=True))


def _spacings(demand: LayerDemand, layers: Sequence[Layer]) -> list[int]:
    needs, rules = demand.needs, demand.needs.rules
    limit = min(rules.greatest_spacing(layer.face, bool(needs.demand.peaks[layer].any())) for layer in layers)
    if needs.link:
        limit = min(limit, LINK_PITCH * float(np.mean([demand.layers.depth(layer) for layer in Layer])))
    fixed = [needs.fixed_base[layer].spacing for layer in layers if layer in needs.fixed_base]
    if len(fixed) == 2 or (fixed and fixed[0] <= limit):
        return fixed[:1]
    allowed = sorted(needs.detailing.spacings, reverse=True)
    return [spacing for spacing in allowed if spacing <= limit] or allowed[-1:]


def layer_choices(
    demands: Sequence[LayerDemand], layer: Layer, spacing: int, fixed: Spaced | None = None
) -> list[LayerChoice]:
    """Each base mesh that has the least steel, with its zones, up to the first that needs no help."""
    needs, rules = demands[0].needs, demands[0].needs.rules
    fixed = fixed or needs.fixed_base.get(layer)
    spacing = fixed.spacing if fixed else spacing
    sizes = [size for size in needs.diameters if size <= thickest_in_slots(rules, spacing)]
    bases = [fixed] if fixed else [Spaced(size, spacing) for size in sizes or needs.diameters[:1]]
    least, found = _least_steel(demands[0], layer), list[LayerChoice]()
    for base in [base for base in bases if base.area >= least] or bases[-1:]:
        extra = _additional_sizes(base, sizes if base.diameter <= thickest_in_slots(rules, spacing) else [])
        zones, costs = zip(*(_zones(demand, layer, base, extra) for demand in demands), strict=True)
        lacking = max(least - base.area, 0) * MISSING_STEEL
        steel = (base.area + lacking) * sum(demand.needs.plate.concrete.area for demand in demands) * STEEL_DENSITY
        found.append(LayerChoice(base, zones, steel + sum(costs)))
        if len(found) > 2 and not any(costs):
            break
    return found


def _least_steel(demand: LayerDemand, layer: Layer) -> float:
    """It grows with d, which is greatest with the thinnest bars in both layers."""
    layers, rules, thinnest = demand.layers, demand.needs.rules, demand.needs.diameters[0]
    covering = 0 if layer.axis == layers.outermost else thinnest
    outside = rules.plate.thickness / 2 + layers.surface(Layer.of(layer.face, layers.outermost)) - covering
    return rules.least_steel(outside - thinnest / 2)


def _additional_sizes(base: Spaced, fitting: Sequence[int]) -> Sequence[int]:
    return [size for size in fitting if size >= THINNEST_ADDITIONAL * base.diameter] or fitting[-1:]


def _zones(demand: LayerDemand, layer: Layer, base: Spaced, sizes: Sequence[int]) -> tuple[tuple[Zone, ...], float]:
    """One plate's zones over a base mesh, and the cost of all that the mesh lacks."""
    needs, areas = demand.needs, demand.needs.raster.areas
    short = np.maximum(demand.required - base.area, 0)
    if not short.any():
        return (), 0.0
    lack = np.maximum(short - demand.help, 0)
    sizes = sizes if needs.given.additional else []
    unmet = np.maximum(lack - (bar_area(sizes[-1]) / base.spacing if sizes else 0), 0)
    # The worst place counts too: a check fails there, however small it is.
    missing = float((unmet * areas).sum() + 1e6 * unmet.max())
    cost = (END_BAR_SURCHARGE * float(((short - lack) * areas).sum()) + MISSING_STEEL * missing) * STEEL_DENSITY
    if not sizes or not lack.any():
        return (), cost
    field = layer.face == "bottom" or is_partition(needs.plate)
    zoning = Zoning(needs.raster, layer, base, sizes, needs.detailing.mark_cost, bool(needs.rules.shelter and field))
    zones, steel = zoning.cover(lack)
    return zones, cost + steel
