"""The strength and service checks once more, on the single numbers of their worst place, to be recorded.

A check hands one of these to `ReinforcedPlate.worst` with its arrays bound. None runs until the report asks for it.
`cell` is an index into the flattened raster.
"""

from dataclasses import replace

import numpy as np

from detailer.check import clauses
from detailer.check.recorder import Recorder
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.codes import bending, service, shear
from detailer.codes.materials import Strengths
from detailer.design.demand import Shear
from detailer.design.reactions import Bearing
from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats
from detailer.model.calculation import Worked
from detailer.model.forces import MX, MXY, NX, NXY
from detailer.model.loads import Situation
from detailer.model.plate import Layer

Place = tuple[int, int]
"""A combination and a station of a bearing."""


def _shifted_from(member: ReinforcedPlate, layer: Layer, combination: int, cell: int) -> tuple[float, Floats]:
    """How far along the bars, within the shift, a combination's moment is greatest; and its forces there."""
    raster, axis = member.raster, layer.axis
    place = np.unravel_index(cell, raster.shape)
    line = (slice(None), place[1]) if axis == 0 else (place[0], slice(None))
    starts, offsets = raster.along[axis].ends[0], raster.centres[axis] - raster.centres[axis][place[axis]]
    near = raster.field[line] & (starts[line] == starts[place]) & (np.abs(offsets) <= member.rules.depth)
    values = member.demand.forces.at(raster.samples[line][near])[combination].T
    moments = bending.wood_armer(-layer.side * values[MX + axis], -layer.side * values[MX + 1 - axis], values[MXY])
    source = int(np.argmax(clauses.with_tension(moments, values[NX + axis], values[NXY], member.plate.thickness)))
    return float(offsets[near][source]), values[:, source]


def layer_bending(member: ReinforcedPlate, layer: Layer, situation: Situation, cell: int) -> Worked:
    demand, given, r = member.demand, member.provided[layer], Recorder("bending")
    s, envelope = member.rules.strengths(situation), demand.bending[layer, situation]
    offset, local = _shifted_from(member, layer, int(envelope.combination.flat[cell]), cell)
    r.given("offset", f"Δ{'xy'[layer.axis]}", round(offset), "mm")
    along = r.given("m_along", "m_1", -layer.side * local[MX + layer.axis], "kNm/m")
    across = r.given("m_across", "m_2", -layer.side * local[MX + 1 - layer.axis], "kNm/m")
    twist = r.given("twist", "m_xy", local[MXY], "kNm/m")
    normal = r.given("n_along", "n_1", local[NX + layer.axis], "kN/m")
    sliding = r.given("n_twist", "n_xy", local[NXY], "kN/m")
    moment = r.given("moment", "m_Ed", envelope.moment.flat[cell], "kNm/m")
    crushing = r.given("crushing", "m_Eds", envelope.crushing.flat[cell], "kNm/m")
    r.given("placed", "a_s", given.area.flat[cell], "mm²/m")
    area = r.given("anchored", "a_s,ef", given.force[situation].flat[cell] / s.fyd, "mm²/m")
    d = r.given("depth", "d", given.depth[situation].flat[cell], "mm")
    with r.steps({"m_Ed": "m_WA"}):
        at_point = bending.wood_armer(np.asarray(along), np.asarray(across), np.asarray(twist))
        if normal + abs(sliding) > 0:
            clauses.with_tension(at_point, normal, sliding, member.plate.thickness)
    with r.steps({"m_Ed": "m_Eds", "m_Rd": "m_Rd,0"}):
        z = bending.lever_arm(bending.relative_moment(crushing, d, s.fcd), d)
        force = clauses.steel_force(area, s)
        alone = bending.resistance(force, d, s.fcd, s.fyd)
    with r.steps():
        capacity = clauses.layer_resistance(alone, force, z)
    return r.compared(("m_Ed", moment), ("m_Rd", capacity), "kNm/m")


def yielding(member: ReinforcedPlate, layer: Layer, situation: Situation, cell: int) -> Worked:
    s, r = member.rules.strengths(situation), Recorder("yielding")
    crushing = r.given("crushing", "m_Eds", member.demand.bending[layer, situation].crushing.flat[cell], "kNm/m")
    d = r.given("depth", "d", member.provided[layer].depth[situation].flat[cell], "mm")
    with r.steps({"m_Ed": "m_Eds"}):
        mu, limit = bending.relative_moment(crushing, d, s.fcd), bending.relative_moment_limit(s.fyd)
    return replace(r.compared(("μ", mu), ("μ_lim", limit)), layer=member.name(layer))


def in_plane(member: ReinforcedPlate, situation: Situation, sliding: Floats, cell: int) -> Worked:
    r = Recorder("in_plane")
    force = r.given("n_twist", "n_xy", sliding.flat[cell], "kN/m")
    with r.steps():
        capacity = clauses.in_plane_resistance(member.plate.thickness, member.rules.strengths(situation))
    return r.compared(("n_xy", force), ("n_xy,Rd", capacity), "kN/m")


def cracks(member: ReinforcedPlate, layer: Layer, cell: int) -> Worked:
    """Where nothing cracks, it shows that the layer's greatest moment does not."""
    rules, given = member.rules, member.provided[layer]
    h, fck, creep, limit = rules.plate.thickness, rules.plate.materials.fck, rules.creep, rules.crack_limit
    peak, lasting = member.demand.service[layer]
    greatest = peak[member.raster.counted[layer.axis]].max()
    cracked = greatest > service.cracking_moment(h, fck)
    r = Recorder("cracks" if cracked else "uncracked")
    r.given("characteristic" if cracked else "greatest", "m_k", peak.flat[cell] if cracked else greatest, "kNm/m")
    with r.steps():
        opens = peak.flat[cell] > service.cracking_moment(h, fck)
    if not opens:
        return r.compared(("w_k", 0.0), ("w_max", limit))
    moment = r.given("lasting", "m_qp", lasting.flat[cell], "kNm/m")
    area = r.given("anchored", "a_s", given.anchored().flat[cell], "mm²/m")
    diameter = r.given("diameter", "φ", given.size_and_spacing[0].flat[cell], "mm")
    spacing = r.given("spacing", "s", given.size_and_spacing[1].flat[cell], "mm")
    d = r.given("depth", "d", given.depth["normal"].flat[cell], "mm")
    with r.steps():
        width = service.crack_width(moment, area, diameter, spacing, d, h, fck, creep)
    return r.compared(("w_k", width), ("w_max", limit))


def bare_shear(forces: Shear, d: Floats, ratio: Floats, s: Strengths, cell: int) -> Worked:
    r = Recorder("shear")
    force = r.given("shear", "v_Ed", forces.force.flat[cell], "kN/m")
    depth = r.given("depth", "d", d.flat[cell], "mm")
    steel = r.given("ratio", "ρ_l", ratio.flat[cell])
    compression = r.given("compression", "σ_cp", forces.compression.flat[cell], "MPa")
    with r.steps():
        capacity = shear.concrete_resistance(depth, steel, s, compression)
    return r.compared(("v_Ed", force), ("v_Rd,c", capacity), "kN/m")


def struts(forces: Shear, d: Floats, s: Strengths, cell: int) -> Worked:
    r = Recorder("struts")
    force, depth = r.given("shear", "v_Ed", forces.force.flat[cell], "kN/m"), r.given("depth", "d", d.flat[cell], "mm")
    with r.steps():
        capacity = shear.strut_resistance(depth, shear.STEEPEST_STRUT, s)
    return r.compared(("v_Ed", force), ("v_Rd,max", capacity), "kN/m")


def linked_shear(force: float, d: float, s: Strengths, density: float) -> Worked:
    r = Recorder("links")
    r.given("shear", "v_Ed", force, "kN/m")
    r.given("depth", "d", d, "mm")
    r.given("links", "ρ_w", density)
    with r.steps():
        cot = shear.flattest_strut(force, d, s)
        capacity = shear.link_resistance(density, d, cot, s)
    with r.steps({"ρ_w": "ρ_w,min", "v_Rd,s": "v_Rd,s,min"}):
        least = float(shear.link_resistance(shear.least_links(s.fck, s.fyk), d, cot, s))
        demand = clauses.link_demand(force, least)
    return r.compared(("v_Ed,w", demand), ("v_Rd,s", capacity), "kN/m")


def passed_moment(
    rules: Rules, bearing: Bearing, moment: Floats, bars: dict[Situation, tuple[Floats, Floats]], place: Place
) -> Worked:
    """`bars` are the force and the depth at each station."""
    situation, r = bearing.combinations[place[0]].situation, Recorder("joint_moment")
    s, (forces, depths) = rules.strengths(situation), bars[situation]
    demand = r.given("face_moment", "m_Ed", moment[place], "kNm/m")
    area = r.given("passing", "a_s,ef", forces[place[1]] / s.fyd, "mm²/m")
    d = r.given("depth", "d", depths[place[1]], "mm")
    with r.steps():
        capacity = bending.resistance(clauses.steel_force(area, s), d, s.fcd, s.fyd)
    return r.compared(("m_Ed", demand), ("m_Rd", capacity), "kNm/m")


def interface(rules: Rules, bearing: Bearing, bars: float, cohesion: float, parted: bool, place: Place) -> Worked:
    """`parted` says that the bars cannot hold the joint shut."""
    s = rules.strengths(bearing.combinations[place[0]].situation)
    r = Recorder("parted" if parted else "interface")
    across = r.given("across", "v_z", abs(bearing.pressing[place]), "kN/m")
    along = r.given("along", "v_t", abs(bearing.sliding[place]), "kN/m")
    parting = r.given("parting", "n_Ed", max(bearing.parting[place], 0.0), "kN/m")
    r.given("ties", "f_b", bars, "kN/m")
    width = r.given("interface", "b_i", rules.depth, "mm")
    r.given("cohesion", "k_c", cohesion)
    with r.steps():
        demand, spare = clauses.joint_shear(across, along), clauses.spare_tie(bars, parting)
        capacity = 0.0 if parted else shear.interface_resistance(width, spare, s, cohesion=cohesion)
    return r.compared(("v_Ed", demand), ("v_Rd,i", capacity), "kN/m")


def pulled(rules: Rules, bearing: Bearing, pull: Floats, held: Floats, place: Place) -> Worked:
    s, r = rules.strengths(bearing.combinations[place[0]].situation), Recorder("pull")
    demand = r.given("pull", "n_Ed", pull[place], "kN/m")
    area = r.given("passing", "a_s,ef", held[place] / s.fyd, "mm²/m")
    with r.steps():
        capacity = clauses.steel_force(area, s)
    return r.compared(("n_Ed", demand), ("f_s", capacity), "kN/m")
