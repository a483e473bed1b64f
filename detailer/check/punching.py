"""Punching at columns and under point loads, EN 1992-1-1 6.4."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np
import shapely
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from shapely import Polygon

from detailer.check.clauses import linked_limit, punching_links, punching_stress
from detailer.check.punching_workings import Punched
from detailer.check.reinforced_plate import EC2, ReinforcedPlate
from detailer.check.shear import LinkNeed
from detailer.codes import punching, shear
from detailer.geometry.arrays import Floats
from detailer.model.calculation import Worked
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.plate import Face, Layer, Plate

CLAUSE = f"{EC2} 6.4"


@dataclass(frozen=True, eq=False)
class Perimeters:
    """The control perimeters round one loaded area."""

    plate: Plate
    core: Polygon
    """The loaded area, drawn out to the free edges where that shortens the perimeter (figure 6.15)."""
    shadow: Polygon
    """What openings hide (figure 6.14)."""
    edges: int

    @staticmethod
    def round(plate: Plate, footprint: Polygon, d: float) -> "Perimeters":
        centre = np.array(footprint.centroid.coords[0])
        wedges = []
        for hole in (o.polygon for o in plate.openings if o.polygon.distance(footprint) <= 6 * d):
            rays = shapely.get_coordinates(hole) - centre
            far = centre + rays / np.maximum(np.hypot(*rays.T), 1)[:, None] * 100 * d
            wedges.append(shapely.MultiPoint([centre, *far]).convex_hull)
        shadow = shapely.union_all(wedges)
        near = [e for e in plate.edges if e.kind == "free" and e.line.distance(footprint) < 6 * d]
        corners, options = shapely.get_coordinates(footprint), []
        for count in (0, 1, 2):
            for edges in combinations(sorted(near, key=lambda e: e.line.distance(footprint))[:3], count):
                points = corners
                for edge in edges:
                    points = np.vstack([points, points - np.outer((points - edge.start) @ edge.inward, edge.inward)])
                core = shapely.MultiPoint(points).convex_hull
                cut = [e.tangent for e in near if e.line.distance(core) < 2 * d]
                turned = any(abs(a @ b) < 0.8 for a, b in combinations(cut, 2))
                options.append(Perimeters(plate, core, shadow, 2 if turned else min(len(cut), 1)))
        return min(options, key=lambda option: option.length(2 * d) / option.eccentricity)

    @property
    def eccentricity(self) -> float:
        return punching.ECCENTRICITY[("inner", "edge", "corner")[self.edges]]

    def length(self, distance: float) -> float:
        line = self.core.buffer(distance).exterior.intersection(self.plate.concrete)
        return max(float((line if self.shadow.is_empty else line.difference(self.shadow)).length), 1.0)


@dataclass(frozen=True, eq=False)
class Punch:
    footprint: Polygon
    face: Face
    """The stretched one."""
    findings: list[Finding]
    need: LinkNeed | None
    excess: float
    """v_Ed / v_Rd,c."""


@dataclass(frozen=True, eq=False)
class PunchingLoad:
    """What presses through the plate on one area, towards one face."""

    footprint: Polygon
    face: Face
    """The stretched one."""
    column: bool
    forces: Floats
    """In every combination."""
    index: int
    """The combination that is checked."""

    @property
    def force(self) -> float:
        return float(self.forces[self.index])

    @property
    def size(self) -> float:
        """The root of the product of its sides."""
        x0, y0, x1, y1 = self.footprint.bounds
        return math.sqrt((x1 - x0) * (y1 - y0))

    def eccentricity(self, perimeters: Perimeters) -> float:
        """β."""
        return perimeters.eccentricity if self.column or perimeters.edges else 1.0


def steel_near(member: ReinforcedPlate, footprint: Polygon, face: Face) -> tuple[float, float]:
    """The mean d, and ρ_l of the anchored bars, within 3 d."""
    raster = member.raster
    near, depths, ratios = raster.near([footprint], 3 * member.rules.depth), [], []
    for axis in (0, 1):
        given = member.provided[Layer.of(face, axis)]
        weights = raster.areas * (near & raster.counted[axis]) + 1e-12
        depths.append(np.average(given.depth["normal"], weights=weights))
        ratios.append(np.average(given.anchored(), weights=weights) / depths[-1])
    return float(np.mean(depths)), math.sqrt(ratios[0] * ratios[1])


def concrete_stresses(member: ReinforcedPlate, load: PunchingLoad, d: float, ratio: float) -> tuple[float, float]:
    """v_Ed and v_Rd,c at the basic control perimeter, with this depth and ρ_l."""
    rules, perimeters = member.rules, Perimeters.round(member.rules.described, load.footprint, d)
    s = rules.strengths(member.demand.forces.combinations[load.index].situation)
    stress = punching_stress(load.force, load.eccentricity(perimeters), perimeters.length(2 * d), d)
    return stress, punching.concrete_stress(d, ratio, load.size, s, rules.parameters)


def _punch(member: ReinforcedPlate, load: PunchingLoad) -> Punch:
    footprint, force, face = load.footprint, load.force, load.face
    rules, plate, p = member.rules, member.plate, member.rules.parameters
    combination = member.demand.forces.combinations[load.index]
    s, (d, ratio) = rules.strengths(combination.situation), steel_near(member, footprint, face)
    perimeters = Perimeters.round(rules.described, footprint, d)
    beta = load.eccentricity(perimeters)
    x0, y0, x1, y1 = footprint.bounds
    u1, u0 = perimeters.length(2 * d), footprint.buffer(1).exterior.intersection(plate.concrete).length
    u0 = min(u0, (math.inf, min(x1 - x0, y1 - y0) + 3 * d, 3 * d)[perimeters.edges])
    shown = Punched(force, beta, d, ratio, load.size, s, p)
    stress, concrete = punching_stress(force, beta, u1, d), punching.concrete_stress(d, ratio, shown.size, s, p)
    linked = stress > concrete and member.links_allowed and plate.thickness >= shear.THINNEST_WITH_LINKS

    def found(check: CheckId, perimeter: float, capacity: float, explain: Callable[[float], Worked]) -> list[Finding]:
        demand = punching_stress(force, beta, perimeter, d)
        return member.worst(
            check, CLAUSE, "MPa", demand, capacity, kind="strength", points=np.array(footprint.centroid.coords),
            combination=combination.name, remedy="A thicker plate, a larger loaded area or stronger concrete.",
            explain=lambda _: explain(perimeter),
        )  # fmt: skip

    findings = found(CheckId.PUNCHING_AT_FACE, max(u0, 1), punching.crushing_stress(s), shown.at_face)
    if not linked:
        findings += found(CheckId.PUNCHING, u1, concrete, partial(shown.on_concrete, "u_1"))
        return Punch(footprint, face, findings, None, stress / max(concrete, 1e-3))
    limit = linked_limit(concrete, p["punching_link_limit"])
    findings += found(CheckId.PUNCHING_LIMIT, u1, limit, shown.with_links)
    distances = d * np.arange(2, 8.1, 0.25)
    outer = next((r for r in distances if beta * force <= concrete * perimeters.length(r) * d), distances[-1])
    u_out = perimeters.length(outer)
    findings += found(CheckId.PUNCHING_OUTSIDE_LINKS, u_out, concrete, partial(shown.on_concrete, "u_out"))
    # A grid of links is dense enough for every ring if it is for the innermost, 0.3 d to 1.05 d out.
    ring, raster = perimeters.length(0.675 * d), member.raster
    density = punching_links(stress, concrete, u1, ring, d, s, p)
    zone = raster.near([perimeters.core], max(outer - 1.5 * d, 1.5 * d)) & ~raster.near([footprint], 0.3 * d)
    cells = np.where(zone & raster.solid & raster.field, density, 0.0)
    need = LinkNeed(
        CheckId.PUNCHING_LINKS, f"{CLAUSE}.5, 9.4.3", "mm²/m²", cells, cells * 1e6, d, combination.name,
        lambda _, placed: shown.links(u1, ring, placed),
    )  # fmt: skip
    return Punch(footprint, face, findings, need, stress / max(concrete, 1e-3))


def _together(footprints: list[Polygon], reach: float) -> list[tuple[int, ...]]:
    """Each loaded area alone; each two whose control perimeters overlap; and each cluster of such."""
    if not footprints:
        return []
    i, j = shapely.STRtree(footprints).query(footprints, "dwithin", reach)
    count, cluster = connected_components(coo_matrix((np.ones(len(i)), (i, j))), directed=False)
    pairs = [(a, b) if a != b else (a,) for a, b in zip(i.tolist(), j.tolist(), strict=True) if a <= b]
    return list(dict.fromkeys([*pairs, *(tuple(np.flatnonzero(cluster == k).tolist()) for k in range(count))]))


def punches(member: ReinforcedPlate) -> list[Punch]:
    return [_punch(member, load) for load in punching_loads(member)]


def punching_loads(member: ReinforcedPlate) -> list[PunchingLoad]:
    """For each loaded area, and those close enough to punch as one: the greatest force of each sign and situation."""
    demand = member.demand
    reactions = [r.values[:, 0, 2] for r in demand.forces.reactions if r.kind == "column"]
    areas = [(c.footprint, force, True) for c, force in zip(member.plate.columns, reactions, strict=True)]
    areas += [(footprint, -force, False) for footprint, force in demand.forces.punches]
    result = []
    for group in _together([footprint for footprint, _, _ in areas], 4 * member.rules.depth):
        for layer in (Layer.TOP_X, Layer.BOTTOM_X):
            members = [areas[i] for i in group if (layer.side * areas[i][1] > 0).any()]
            if len(members) < min(len(group), 2):
                continue
            footprint = shapely.union_all([member[0] for member in members]).convex_hull
            forces = np.sum([np.maximum(layer.side * member[1], 0) for member in members], axis=0)
            column = any(member[2] for member in members)
            for situation in demand.situations:
                index = max(demand.indices(situation), key=forces.__getitem__)
                if forces[index] > 0:
                    result.append(PunchingLoad(footprint, layer.face, column, forces, index))
    return result
