"""Shear: where the concrete is enough with the bars anchored there, and what links the rest needs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial, reduce
from itertools import product

import numpy as np
import shapely
from scipy.spatial import cKDTree

from detailer.check import workings
from detailer.check.reinforced_plate import EC2, MainSteel, ReinforcedPlate
from detailer.codes import shear
from detailer.design.demand import Demand, Shear
from detailer.design.remembered import remembered
from detailer.geometry.arrays import Floats, Ints, Mask
from detailer.model.calculation import Worked
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.loads import Combination, Situation
from detailer.model.plate import FACES, Layer


@dataclass(frozen=True, eq=False)
class LinkNeed:
    """The links that one check calls for, at each cell."""

    id: CheckId
    clause: str
    unit: str
    density: Floats
    """The links' area over the plate's; 0 where the concrete is enough."""
    demand: Floats
    """What that density carries, in `unit`."""
    d: float
    combination: Ints | str
    explain: Callable[[int, float], Worked] | None = None
    """Records the check at a cell that has this density of links."""


@dataclass(frozen=True, eq=False)
class OneWayShear:
    findings: list[Finding]
    """The checks of the concrete."""
    need: LinkNeed
    excess: Floats
    """V_Ed / V_Rd,c at each cell."""


@dataclass(frozen=True, eq=False)
class ShearSections:
    """What eq. 6.2 takes at some cells in one combination. The values are listed for those cells only."""

    combination: Combination
    cells: Mask
    force: Floats
    depth: Floats
    ratio: Floats
    compression: Floats


@remembered
def _supports(demand: Demand) -> tuple[shapely.Geometry, Mask]:
    """The supports in plan, and the cells between them that can carry shear."""
    raster, plate = demand.raster, demand.rules.plate
    faces = [plate.outline.difference(plate.clear).buffer(-0.1), *(s.footprint for s in plate.line_supports)]
    supports = shapely.union_all(faces)
    return supports, raster.field & (raster.net > 0.5) & ~raster.ledges & ~raster.inside(supports)


@remembered
def _open_field(demand: Demand, d: float) -> tuple[Mask, Mask]:
    """Where one-way shear counts at a depth d: the cells away from the supports, and those beside them.

    6.2.1(8): shear is taken d from a support, or at its face if an opening or a concentrated load is that
    near. Round columns and point loads, punching takes over.
    """
    raster, plate, (supports, between) = demand.raster, demand.rules.plate, _supports(demand)
    disturbing = [o.polygon for o in plate.openings] + list(demand.forces.concentrated)
    disturbing += [sleeves.outline for sleeves in demand.rules.sleeves if sleeves.cuts_bars]
    by_supports = supports.buffer(d)
    close = [part.intersection(by_supports) for part in disturbing]
    punched = raster.near([column.footprint for column in plate.columns], 2 * d)
    punched |= raster.near([footprint for footprint, _ in demand.forces.punches], d / 2)
    beside = raster.inside(by_supports) & ~raster.near(close, d)
    return between & ~punched & ~beside, between & ~punched & beside


def _standing_for(demand: Demand, d: float, cells: Mask) -> Ints:
    """For each of these cells beside a support: the nearest cell away from the supports.

    In a span too short to have a section d from both supports, a cell stands for itself.
    """
    away, points, own = _open_field(demand, d)[0], demand.raster.points, np.flatnonzero(cells)
    if not (away.any() and len(own)):
        return own
    around = np.pad(away, 1)
    rim = away & ~(around[2:, 1:-1] & around[:-2, 1:-1] & around[1:-1, 2:] & around[1:-1, :-2])
    distance, nearest = cKDTree(points[rim]).query(points[cells])
    return np.where(distance < 2 * d, np.flatnonzero(rim)[nearest], own)


@remembered
def _sections(demand: Demand) -> tuple[Mask, Ints]:
    """The cells that are checked, and for every cell the checked one that stands for it, or -1."""
    away, beside = _open_field(demand, demand.rules.depth)
    numbers = np.arange(away.size).reshape(away.shape)
    source = np.where(away, numbers, -1)
    source[beside] = _standing_for(demand, demand.rules.depth, beside)
    return source == numbers, source


def any_checked(demand: Demand, d: float, cells: Mask) -> bool:
    """Whether shear would be checked at any of these cells, were the depth d."""
    away, beside = (cells & each for each in _open_field(demand, d))
    return bool(away.any() or (_standing_for(demand, d, beside) == np.flatnonzero(beside)).any())


@remembered
def _anchored_ratios(steel: MainSteel) -> dict[Situation, dict[Layer, Floats]]:
    return _anchored_ratios_at(steel, steel.rules.depth)


def _anchored_ratios_at(steel: MainSteel, d: float) -> dict[Situation, dict[Layer, Floats]]:
    """ρ_l of the bars that are anchored d beyond the section, figure 6.3."""
    raster, result = steel.raster, {situation: dict[Layer, Floats]() for situation in steel.demand.situations}
    for (layer, given), situation in product(steel.provided.items(), result):
        runs = raster.runs(raster.counted[layer.axis], layer.axis)
        least = -runs.greatest(-given.anchored(situation), d)
        result[situation][layer] = least / given.depth[situation]
    return result


def _in_direction(values: dict[Layer, Floats], forces: Shear) -> Floats:
    """A quantity of the stretched face's bars, in the direction of the shear."""
    x, y = (np.where(forces.sagging[axis], *(values[Layer.of(face, axis)] for face in FACES)) for axis in (0, 1))
    return np.asarray(forces.share_x * x + (1 - forces.share_x) * y)


def _depth(steel: MainSteel, forces: Shear) -> Floats:
    situation = forces.combination.situation
    return _in_direction({layer: given.depth[situation] for layer, given in steel.provided.items()}, forces)


def _ratio(steel: MainSteel, forces: Shear) -> Floats:
    return _in_direction(_anchored_ratios(steel)[forces.combination.situation], forces)


@remembered
def _concrete(steel: MainSteel, forces: Shear) -> Floats:
    """v_Rd,c in one combination."""
    s = steel.rules.strengths(forces.combination.situation)
    return shear.concrete_resistance(_depth(steel, forces), _ratio(steel, forces), s, forces.compression)


def _use(steel: MainSteel, forces: Shear) -> Floats:
    """v_Ed / v_Rd,c in one combination."""
    return forces.force / np.maximum(_concrete(steel, forces), 1e-3)


def _bare_working(steel: MainSteel, forces: Shear, cell: int) -> Worked:
    s = steel.rules.strengths(forces.combination.situation)
    return workings.bare_shear(forces, _depth(steel, forces), _ratio(steel, forces), s, cell)


def _struts_working(steel: MainSteel, forces: Shear, cell: int) -> Worked:
    return workings.struts(forces, _depth(steel, forces), steel.rules.strengths(forces.combination.situation), cell)


def _linked_working(steel: MainSteel, governs: Ints, cell: int, density: float) -> Worked:
    demand = steel.demand
    section = _sections(demand)[1].flat[cell]
    forces = demand.shear[demand.ultimate.index(int(governs.flat[section]))]
    s, d = steel.rules.strengths(forces.combination.situation), _depth(steel, forces)
    return workings.linked_shear(float(forces.force.flat[section]), float(d.flat[section]), s, density)


@remembered
def concrete_use(member: ReinforcedPlate) -> tuple[Mask, Floats]:
    """The cells that are checked, and v_Ed / v_Rd,c. Unlike `one_way`, it passes over no combination."""
    uses = (_use(member.main_steel, forces) for forces in member.demand.shear)
    return _sections(member.demand)[0], reduce(np.maximum, uses)


def overloaded_sections(member: ReinforcedPlate, share: float, reach: float) -> Iterator[ShearSections]:
    """In each combination that has any: the cells, checked or not, where v_Ed is more than this share of v_Rd,c.

    Their ρ_l is of the bars that are anchored `reach` beyond them.
    """
    steel = member.main_steel
    ratios = _anchored_ratios(steel) if reach == steel.rules.depth else _anchored_ratios_at(steel, reach)
    for forces in steel.demand.shear:
        if (cells := steel.raster.field & (_use(steel, forces) > share)).any():
            ratio = _in_direction(ratios[forces.combination.situation], forces)
            values = (each[cells] for each in (forces.force, _depth(steel, forces), ratio, forces.compression))
            yield ShearSections(forces.combination, cells, *values)


def one_way(member: ReinforcedPlate) -> OneWayShear:
    return _one_way(member.main_steel)


@remembered
def _one_way(steel: MainSteel) -> OneWayShear:
    rules, raster, demand = steel.rules, steel.raster, steel.demand
    checked, source = _sections(demand)
    least = shear.least_links(rules.plate.materials.fck, rules.plate.materials.steel.fyk)
    density, carried, excess = np.zeros((3, *raster.shape))
    governs, findings, shallowest = np.zeros(raster.shape, dtype=np.intp), [], rules.depth
    for index, forces in sorted(zip(demand.ultimate, demand.shear, strict=True), key=lambda c: -c[1].force.max()):
        situation, name = forces.combination.situation, forces.combination.name
        s = rules.strengths(situation)
        # A combination that could not even trouble bare concrete, while another comes nearer, is passed over.
        bare = shear.concrete_resistance(rules.depth * 0.8, 0.0, s, float(forces.compression.min()))
        if forces.force[checked].max(initial=0) < min(excess.max(), 1) * bare:
            continue
        d, concrete = _depth(steel, forces), _concrete(steel, forces)
        excess = np.maximum(excess, checked * _use(steel, forces))
        linked = checked & (forces.force > concrete) & steel.links_allowed
        findings += steel.worst(
            CheckId.SHEAR_WITHOUT_LINKS, f"{EC2} 6.2.2", "kN/m", forces.force, concrete, kind="strength",
            cells=checked & ~linked, combination=name, remedy="A thicker plate.",
            explain=partial(_bare_working, steel, forces),
        )  # fmt: skip
        findings += steel.worst(
            CheckId.SHEAR_STRUTS, f"{EC2} 6.2.3", "kN/m", forces.force, shear.strut_resistance(d, 1.0, s),
            kind="strength", cells=(source >= 0), combination=name, remedy="A thicker plate or stronger concrete.",
            explain=partial(_struts_working, steel, forces),
        )  # fmt: skip
        if linked.any():
            one = shear.link_resistance(1.0, d, shear.flattest_strut(forces.force, d, s), s)
            wanted = np.where(linked, np.maximum(forces.force / one, least), 0.0)
            more = (wanted > density) | ((wanted == density) & (wanted * one > carried))
            density[more], carried[more], governs[more] = wanted[more], (wanted * one)[more], index
            shallowest = min(shallowest, float(np.median(d[linked])))
    density, carried = (np.where(source >= 0, values.flat[source], 0.0) for values in (density, carried))
    clause, explain = f"{EC2} 6.2.3, 9.3.2", partial(_linked_working, steel, governs)
    need = LinkNeed(
        CheckId.SHEAR_WITH_LINKS, clause, "kN/m", density, carried, shallowest, governs.flat[source], explain
    )
    return OneWayShear(findings, need, excess)
