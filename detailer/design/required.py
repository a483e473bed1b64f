"""The main steel that a layer needs, in mm²/mm at each cell."""

import numpy as np

from detailer.codes import bending, service
from detailer.design.demand import Demand
from detailer.geometry.arrays import Floats, Values
from detailer.model.loads import Situation
from detailer.model.plate import Layer
from detailer.model.shapes import STEEL_DENSITY


def lever_arm(demand: Demand, layer: Layer, situation: Situation, d: Values) -> Floats:
    fcd = demand.rules.strengths(situation).fcd
    return bending.lever_arm(bending.relative_moment(demand.bending[layer, situation].crushing, d, fcd), d)


def for_strength(demand: Demand, layer: Layer, d: Values) -> Floats:
    areas = [
        demand.bending[layer, s].moment / lever_arm(demand, layer, s, d) / demand.rules.strengths(s).fyd
        for s in demand.situations
    ]
    return np.asarray(np.max(areas, axis=0))


def for_cracks(demand: Demand, layer: Layer, d: float, diameter: float, spacing: float) -> Floats:
    """The least area that keeps the cracks narrow enough, by bisection."""
    rules = demand.rules
    h, fck = rules.plate.thickness, rules.plate.materials.fck
    peak, lasting = demand.service[layer]
    cracked = peak > service.cracking_moment(h, fck)
    result = np.zeros(demand.raster.shape)
    if not cracked.any():
        return result
    low, high = np.zeros(cracked.sum()), np.full(cracked.sum(), 0.02 * h)
    for _ in range(12):
        area = (low + high) / 2
        width = service.crack_width(lasting[cracked], area, diameter, spacing, d, h, fck, rules.creep)
        low, high = np.where(width > rules.crack_limit, (area, high), (low, area))
    result[cracked] = high
    return result


def required_mass(demand: Demand, depths: dict[Layer, float]) -> float:
    """kg between the support lines: at each cell what strength asks of a layer, and at least the least amount."""
    raster, total = demand.raster, 0.0
    for layer, d in depths.items():
        area = np.maximum(for_strength(demand, layer, d), demand.rules.least_steel(d))
        total += float((area * raster.areas)[raster.solid & raster.inside(demand.rules.plate.span)].sum())
    return total * STEEL_DENSITY
