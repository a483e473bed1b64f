"""Long-term deflection under the quasi-permanent loads, EN 1992-1-1 7.4.

The elastic deflection of each peak is scaled by the ratio of the long-term curvature (cracked, with creep
and shrinkage) to the elastic one, weighted by virtual work over the span round it.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import partial, reduce

import numpy as np
import shapely

from detailer.check.clauses import long_term_sag, sag_limit
from detailer.check.recorder import Recorder
from detailer.check.reinforced_plate import EC2, Explain, MainSteel, ReinforcedPlate
from detailer.codes import materials, service
from detailer.design.demand import Demand
from detailer.design.remembered import remembered
from detailer.geometry.arrays import Floats, Mask, norm
from detailer.model.calculation import Worked
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.forces import MX, MXY, MY
from detailer.model.plate import Layer

PEAK_CELLS = 4
"""A peak of deflection is the greatest within so many cells."""


@dataclass(frozen=True, eq=False)
class Sag:
    point: Floats
    value: float
    limit: float
    combination: str
    bay: Mask
    """The cells whose stiffness decides it."""
    explain: Explain | None = field(default=None, repr=False)


def _bent(steel: MainSteel, combination: int, axis: int) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Along one axis: the moment with its twist, the characteristic one, both faces' steel, and d."""
    rules, demand = steel.rules, steel.demand
    moment = demand.lasting(combination, (MX, MY)[axis])
    sides = [Layer.of(face, axis) for face in ("bottom", "top")]
    (bottom, top), sagging = (steel.provided[layer] for layer in sides), moment >= 0
    area, other = (
        np.maximum(np.where(sagging, stretched.area, pressed.area), rules.least_steel(rules.depth))
        for stretched, pressed in ((bottom, top), (top, bottom))
    )
    d = np.where(sagging, bottom.depth["normal"], top.depth["normal"])
    peak = np.where(sagging, *(demand.service[layer][0] for layer in sides))
    return np.hypot(moment, demand.lasting(combination, MXY)) + 1e-9, peak, area, other, d


def _work(steel: MainSteel, combination: int) -> tuple[Floats, Floats]:
    """At each cell, moment times curvature: long-term, and elastic."""
    rules, (total, elastic) = steel.rules, np.zeros((2, *steel.raster.shape))
    h, fck = rules.plate.thickness, rules.plate.materials.fck
    for axis in (0, 1):
        size, peak, area, other, d = _bent(steel, combination, axis)
        total += size * service.curvature(size, peak, (area, other), d, h, fck, rules.creep, rules.shrinkage)
        elastic += size**2 / (materials.modulus(fck) * h**3 / 12)
    return np.asarray(total), np.asarray(elastic)


def _working(steel: MainSteel, combination: int, cell: int, figures: tuple[float, float, float], _: int) -> Worked:
    """`figures` are the elastic deflection, its factor and the span. The curvature is that at the peak alone."""
    rules, r = steel.rules, Recorder("deflection")
    h, fck, creep, shrinkage = rules.plate.thickness, rules.plate.materials.fck, rules.creep, rules.shrinkage
    there = max([values.flat[cell] for values in _bent(steel, combination, axis)] for axis in (0, 1))
    names = ("lasting", "m_qp", "kNm/m"), ("characteristic", "m_k", "kNm/m"), ("placed", "a_s", "mm²/m")
    named = zip((*names, ("other", "a_s2", "mm²/m"), ("depth", "d", "mm")), there, strict=True)
    size, peak, area, other, d = (np.asarray(r.given(key, symbol, v, unit)) for (key, symbol, unit), v in named)
    elastic, ratio = r.given("elastic", "w_el", figures[0], "mm"), r.given("softening", "k_κ", figures[1])
    span = r.given("span", "L", figures[2], "mm")
    with r.steps():
        service.curvature(size, peak, (area, other), d, h, fck, creep, shrinkage)
        sag, limit = long_term_sag(elastic, ratio), sag_limit(span, rules.parameters["deflection_ratio"])
    return r.compared(("w", sag), ("w_max", limit))


def _greatest_around(values: Floats) -> Floats:
    """The greatest of the values, none of them negative, within PEAK_CELLS of each cell both ways."""
    for _ in range(2):
        padded = np.zeros((len(values) + 2 * PEAK_CELLS, values.shape[1]))
        padded[PEAK_CELLS:-PEAK_CELLS] = values
        values = reduce(np.maximum, (padded[k : k + len(values)] for k in range(2 * PEAK_CELLS + 1))).T
    return values


@remembered
def _bays(demand: Demand) -> dict[int, list[tuple[int, float]]]:
    """For each combination, its peaks of deflection: the cell, and the greatest distance to a support in its bay."""
    raster, plate = demand.raster, demand.rules.plate
    supports = [edge.line for edge in plate.support_lines]
    supports += [shapely.LineString([s.start, s.end]) for s in plate.line_supports]
    supports += [shapely.Point(column.centre) for column in plate.columns]
    coarse = raster.points[::3, ::3][raster.field[::3, ::3]]
    clearance = shapely.distance(shapely.union_all(supports), shapely.points(coarse))
    bays = defaultdict[int, list[tuple[int, float]]](list)
    for i in demand.indices("quasi-permanent"):
        w = np.abs(demand.sag(i)) * raster.field
        peaks = np.flatnonzero((w == _greatest_around(w)) & (w > max(w.max() / 5, 1e-3)))
        for cell in peaks[np.argsort(-w.flat[peaks])][:40]:
            distance = norm(coarse - raster.points.reshape(-1, 2)[cell])
            half = clearance[distance <= max(clearance[distance.argmin()] / 2, distance.min())].max()
            if not half < plate.thickness:  # or the support itself moves, as a shelter's joints do
                bays[i].append((cell, half))
    return bays


def sags(member: ReinforcedPlate) -> list[Sag]:
    """Every peak of deflection. Its span is twice the greatest distance to a support in its bay."""
    return _sags(member.main_steel)


@remembered
def _sags(steel: MainSteel) -> list[Sag]:
    raster, result = steel.raster, []
    for i, bays in _bays(steel.demand).items():
        w, (total, elastic) = np.abs(steel.demand.sag(i)), _work(steel, i)
        for cell, half in bays:
            point, reach = raster.points.reshape(-1, 2)[cell], 2 * half + 1
            box = tuple(
                slice(*np.searchsorted(raster.centres[k], (point[k] - reach, point[k] + reach))) for k in (0, 1)
            )
            weight = np.maximum(1 - norm(raster.points[box] - point) / reach, 0) * raster.areas[box] * raster.field[box]
            ratio = (weight * total[box]).sum() / max((weight * elastic[box]).sum(), 1e-30)
            limit = sag_limit(2 * half, steel.rules.parameters["deflection_ratio"])
            name, bay = steel.demand.forces.combinations[i].name, np.zeros(raster.shape, dtype=bool)
            bay[box] = weight > 0
            explain = partial(_working, steel, i, cell, (w.flat[cell], ratio, 2 * half))
            result.append(Sag(point, float(long_term_sag(w.flat[cell], ratio)), float(limit), name, bay, explain))
    return result


def deflection(member: ReinforcedPlate) -> list[Finding]:
    return [
        finding
        for sag in sags(member)
        for finding in member.worst(
            CheckId.DEFLECTION, f"{EC2} 7.4", "mm", sag.value, sag.limit, kind="service", points=sag.point[None],
            combination=sag.combination, remedy="A thicker plate, a shorter span or one more support.",
            explain=sag.explain,
        )
    ]  # fmt: skip
