"""Long-term deflection under the quasi-permanent loads, EN 1992-1-1 7.4.

The elastic deflection of each peak is scaled by the ratio of the long-term curvature (cracked, with creep
and shrinkage) to the elastic one, weighted by virtual work over the span round it.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.ndimage import maximum_filter

from detailer.check.subject import EC2, Subject
from detailer.codes import materials, service
from detailer.model.findings import Finding
from detailer.model.forces import MX, MXY, MY
from detailer.model.geometry import Floats, Mask, norm
from detailer.model.plate import Layer


@dataclass(frozen=True, eq=False)
class Sag:
    point: Floats
    value: float
    limit: float
    combination: str
    bay: Mask
    """The cells whose stiffness decides it."""


def _work(subject: Subject, combination: int) -> tuple[Floats, Floats]:
    """At each cell, moment times curvature: long-term, and elastic."""
    rules, demand = subject.rules, subject.demand
    h, fck = rules.plate.thickness, rules.plate.materials.fck
    twist, (total, elastic) = demand.value(combination, MXY), np.zeros((2, *subject.raster.shape))
    for axis, component in enumerate((MX, MY)):
        moment = demand.value(combination, component)
        size = np.hypot(moment, twist) + 1e-9
        sides = [Layer.of(face, axis) for face in ("bottom", "top")]
        pairs = (
            [np.maximum(subject.provided[layer].area, rules.least_steel(rules.depth)) for layer in sides],
            [subject.provided[layer].depth["normal"] for layer in sides],
            [demand.service[layer][0] for layer in sides],
        )
        (area, other), (d, _), (peak, _) = (np.where(moment >= 0, pair, pair[::-1]) for pair in pairs)
        total += size * service.curvature(size, peak, (area, other), d, h, fck, rules.creep, rules.shrinkage)
        elastic += size**2 / (materials.modulus(fck) * h**3 / 12)
    return np.asarray(total), np.asarray(elastic)


def sags(subject: Subject) -> list[Sag]:
    """Every peak of deflection. Its span is twice the greatest distance to a support in its bay."""
    raster, plate, result = subject.raster, subject.plate, []
    supports = [edge.line for edge in plate.support_lines]
    supports += [shapely.LineString([s.start, s.end]) for s in plate.line_supports]
    supports += [shapely.Point(column.centre) for column in plate.columns]
    coarse = raster.points[::3, ::3][raster.field[::3, ::3]]
    clearance = shapely.distance(shapely.union_all(supports), shapely.points(coarse))
    for i in subject.demand.indices("quasi-permanent"):
        w = np.abs(subject.demand.sag(i)) * raster.field
        peaks = np.flatnonzero((w == maximum_filter(w, size=9)) & (w > max(w.max() / 5, 1e-3)))
        if not len(peaks):
            continue
        total, elastic = _work(subject, i)
        for cell in peaks[np.argsort(-w.flat[peaks])][:40]:
            point = raster.points.reshape(-1, 2)[cell]
            distance = norm(coarse - point)
            half = clearance[distance <= max(clearance[distance.argmin()] / 2, distance.min())].max()
            weight = np.maximum(1 - norm(raster.points - point) / (2 * half + 1), 0) * raster.areas * raster.field
            ratio = (weight * total).sum() / max((weight * elastic).sum(), 1e-30)
            limit = 2 * half / subject.rules.parameters["deflection_ratio"]
            name = subject.demand.forces.combinations[i].name
            result.append(Sag(point, float(w.flat[cell] * ratio), float(limit), name, weight > 0))
    return result


def deflection(subject: Subject) -> list[Finding]:
    return [
        finding
        for sag in sags(subject)
        for finding in subject.worst(
            "Deflection", f"{EC2} 7.4", "mm", sag.value, sag.limit, kind="service", points=sag.point[None],
            combination=sag.combination, remedy="A thicker plate, a shorter span or one more support.",
        )
    ]  # fmt: skip
