"""Resistance, cracking, bond, cover and fire of a concrete section."""

from math import pi, sqrt
from typing import Annotated

from detailer.calc import options as o
from detailer.calc.calculation import Results
from detailer.calc.options import ChoiceOption, Number
from detailer.codes import bending as flexure
from detailer.codes import bond as anchoring
from detailer.codes import durability, materials, service
from detailer.codes import punching as punch
from detailer.codes import shear as shearing
from detailer.codes.materials import Strengths
from detailer.codes.parameters import Parameters
from detailer.codes.units import require
from detailer.codes.working import clause, paused
from detailer.model.errors import InputError

EC2 = "EN 1992-1-1"
Exposure = Annotated[str, ChoiceOption("Exposure class", materials.EXPOSURES)]


@clause(
    "",
    f"{EC2} 6.1",
    mu="μ",
    z="z [mm]",
    as_required="A_s,req [mm²]",
    as_min="A_s,min [mm²]",
    moment="M_Ed",
    m="m_Ed [kNm/m]",
)
def bending(
    s: Strengths, d: o.Depth, moment: Annotated[float, o.moment("Design moment on the width b")], b: o.Width = 1000
) -> Results:
    """The steel that a moment needs.

    as_min is that of eq. 9.1N; a shelter also needs 0.17 % of the gross section on each face.
    """
    m = moment / b
    mu = flexure.relative_moment(m, d, s.fcd)
    why = "Past that the steel does not yield: take a deeper section or stronger concrete."
    require("μ", mu, 0, flexure.relative_moment_limit(s.fyd), why=why)
    z = flexure.lever_arm(mu, d)
    return {
        "mu": mu,
        "z": z,
        "as_required": flexure.required_steel(m, z, s.fyd) * b,
        "as_min": flexure.least_steel(d, s.fck, s.fyk) * b,
    }


@clause("", f"{EC2} 6.1", omega="ω", m_rd="M_Rd [kNm]", pull="f_s [kN/m]")
def bending_resistance(s: Strengths, d: o.Depth, area: o.Steel, b: o.Width = 1000) -> Results:
    """The moment that given steel resists.

    Steel that would not yield is not counted.
    """
    pull = area * s.fyd / b
    return {"omega": pull / (d * s.fcd), "m_rd": flexure.resistance(pull, d, s.fcd, s.fyd) * b}


@clause(
    "",
    f"{EC2} 6.2",
    ratio="ρ_l",
    density="ρ_w",
    link_area="A_sw",
    v_rd_c="V_Rd,c [kN]",
    v_rd_s="V_Rd,s [kN]",
    v_rd_max="V_Rd,max [kN]",
    v_rd="V_Rd [kN]",
    link_area_min="A_sw,min [mm²/m]",
)
def shear(
    s: Strengths,
    d: o.Depth,
    area: Annotated[float, Number("Tension steel in b, anchored past the section", "mm²", 0, 1e6)],
    b: o.Width = 1000,
    link_area: Annotated[float, Number("All legs of the links in b, along the span", "mm²/m", 0, 1e6)] = 0,
    cot_theta: Annotated[float, Number("Slope of the struts", "", 1, 2.5)] = 1,
    compression: Annotated[float, Number("N_Ed / A_c, negative for tension", "MPa", -50, 50)] = 0,
) -> Results:
    """Shear resistance without and with links.

    v_rd counts the links only if there is at least link_area_min of them.
    """
    ratio = area / (b * d)
    v_rd_c = shearing.concrete_resistance(d, ratio, s, compression) * b
    v_rd_max = shearing.strut_resistance(d, cot_theta, s) * b
    if not link_area:
        return {"v_rd_c": v_rd_c, "v_rd_max": v_rd_max, "v_rd": min(v_rd_c, v_rd_max)}
    density = link_area / b
    v_rd_s = shearing.link_resistance(density, d, cot_theta, s) * b
    link_area_min = shearing.least_links(s.fck, s.fyk) * b
    return {
        "v_rd_c": v_rd_c,
        "v_rd_s": v_rd_s,
        "v_rd_max": v_rd_max,
        "link_area_min": link_area_min,
        "v_rd": min(max(v_rd_c, v_rd_s), v_rd_max) if link_area >= link_area_min else min(v_rd_c, v_rd_max),
    }


@clause("", f"{EC2} 6.2.5", area="a_s", width="b_i", tie="f_s [kN/m]", v_rd="v_Rd,i [kN/m]", v_rdi="τ_Rd,i [MPa]")
def interface(
    s: Strengths,
    width: Annotated[float, Number("Width of the joint", "mm", 20, 5000)],
    area: Annotated[float, Number("Anchored bars square to the joint", "mm²/m", 0, 1e5)],
    surface: Annotated[str, ChoiceOption("Of the joint", [name.replace(" ", "-") for name in shearing.SURFACES])],
    cohesion: Annotated[float, Number("Share of c: 0.5 under blast, 0 in tension", "", 0, 1)] = 1,
) -> Results:
    """Shear along a joint between concretes, or against rock."""
    tie = area * s.fyd
    v_rd = shearing.interface_resistance(width, tie, s, cohesion=cohesion, surface=surface.replace("-", " "))
    return {"v_rdi": v_rd / width, "v_rd": v_rd}


@clause(
    "",
    f"{EC2} 6.4",
    force="V_Ed",
    c1="c_1",
    c2="c_2",
    beta="β",
    column="D [mm]",
    u_0="u_0 [mm]",
    u_1="u_1 [mm]",
    v_ed="v_Ed [MPa]",
    v_ed_0="v_Ed,0 [MPa]",
    v_rd_c="v_Rd,c [MPa]",
    v_rd_max="v_Rd,max [MPa]",
    v_rd_links="v_Rd,cs,max [MPa]",
    link_area="A_sw/s_r [mm²/m]",
    utilisation="η",
    ratio="ρ_l",
)
def punching(
    s: Strengths,
    p: Parameters,
    d: o.Depth,
    force: Annotated[float, o.force("Design reaction")],
    ratio: Annotated[float, Number("Geometric mean of the two directions' steel ratios", "", 0.0005, 0.04)],
    c1: Annotated[float, Number("The column's side square to the free edge, or its diameter", "mm", 50, 5000)],
    c2: Annotated[float | None, Number("Its other side; none for a round inner column", "mm", 50, 5000)] = None,
    position: Annotated[str, ChoiceOption("Of the column", tuple(punch.ECCENTRICITY))] = "inner",
) -> Results:
    """Punching at a column.

    The utilisation is that without links. link_area is a ring of links over the distance between rings; it is
    given where links can help. β is for a braced frame whose spans differ by at most 25 %, with no opening
    within 6 d. The perimeter outside the links is not checked.
    """
    if c2 is None and position != "inner":
        raise InputError("--c2 is missing. An edge or corner column is rectangular here.")
    beta = punch.ECCENTRICITY[position]
    column = sqrt(c1 * c2) if c2 else c1
    u_0 = punch.face_perimeter(position, c1, c2, d) if c2 else pi * c1
    u_1 = punch.control_perimeter(position, c1, c2, d) if c2 else pi * (c1 + 4 * d)
    v_ed_0 = beta * force / (u_0 * d)
    v_ed = beta * force / (u_1 * d)
    v_rd_max = punch.crushing_stress(s)
    v_rd_c = punch.concrete_stress(d, ratio, column, s, p)
    v_rd_links = p["punching_link_limit"] * v_rd_c
    helps = v_rd_c < v_ed <= v_rd_links and v_ed_0 <= v_rd_max
    return {
        "u_0": u_0,
        "u_1": u_1,
        "v_ed_0": v_ed_0,
        "v_rd_max": v_rd_max,
        "v_ed": v_ed,
        "v_rd_c": v_rd_c,
        "v_rd_links": v_rd_links,
        "link_area": punch.link_area(v_ed, v_rd_c, u_1, d, s, p) if helps else None,
        "utilisation": max(v_ed / v_rd_c, v_ed_0 / v_rd_max),
    }


@clause(
    "",
    f"{EC2} 8.4, 8.7",
    f_bd="f_bd [MPa]",
    l_b_rqd="l_b,rqd [mm]",
    l_bd="l_bd [mm]",
    l_0="l_0 [mm]",
    mandrel="φ_m,min [mm]",
    clear_spacing="a_min [mm]",
)
def anchorage(
    s: Strengths,
    p: Parameters,
    diameter: o.Diameter,
    bond: Annotated[str, ChoiceOption("Bond conditions", ("good", "poor"))],
    cover: Annotated[float | None, Number("c_d of figure 8.3; no credit without it", "mm", 5, 1000)] = None,
    aggregate: Annotated[float, Number("Largest aggregate", "mm", 4, 64)] = 16,
) -> Results:
    """Anchorage and lap of a straight ribbed bar in tension, its mandrel and its clear spacing.

    The bar is fully stressed, and all bars are lapped in one section.
    """
    poor = bond == "poor"
    return {
        "f_bd": anchoring.bond_strength(s, poor),
        "l_b_rqd": anchoring.basic_length(diameter, s, poor),
        "l_bd": anchoring.anchorage_length(diameter, s, poor, cover),
        "l_0": anchoring.lap_length(diameter, s, poor, cover),
        "mandrel": anchoring.least_mandrel(diameter, p),
        "clear_spacing": anchoring.clear_spacing(diameter, aggregate, p),
    }


@clause(
    "", f"{EC2} 3.1.4", notional_size="h_0 [mm]", faces="n", phi="φ(∞,t_0)", shrinkage="ε_cs [‰]", e_eff="E_c,eff [MPa]"
)
def creep(
    fck: float,
    h: o.Thickness,
    humidity: Annotated[float, Number("Relative humidity", "%", 40, 100)],
    age: Annotated[float, Number("Age at loading", "days", 1, 36_500)] = 28,
    faces: Annotated[int, ChoiceOption("Faces that dry", (1, 2))] = 2,
) -> Results:
    """Final creep and shrinkage of a slab or wall.

    For class N cement, and stresses up to 0.45 f_ck.
    """
    notional_size = 2 * h / faces
    phi = materials.creep(fck, notional_size, humidity, age)
    return {
        "phi": phi,
        "shrinkage": materials.shrinkage(fck, notional_size, humidity),
        "e_eff": materials.modulus(fck) / (1 + phi),
    }


@clause(
    "",
    f"{EC2} 7.3",
    d="d [mm]",
    cover="c",
    area="a_s [mm²/m]",
    stress="σ_s",
    m_cr="m_cr [kNm/m]",
    w_k="w_k [mm]",
    w_max="w_max [mm]",
    utilisation="η",
)
def crack_width(
    fck: float,
    p: Parameters,
    h: o.Thickness,
    diameter: o.Diameter,
    spacing: o.Spacing,
    cover: Annotated[float, Number("To these bars", "mm", 5, 200)],
    moment: Annotated[float, Number("Quasi-permanent moment", "kNm/m", 0, 1e5)],
    creep: Annotated[float, Number("Creep coefficient", "", 0, 8)],
    exposure: Exposure,
    fyk: o.Yield = 500,
) -> Results:
    """Long-term crack width of a slab or wall in bending.

    The section is taken as cracked, also under m_cr: a greater load may have cracked it.
    """
    d = h - cover - diameter / 2
    require("The effective depth", d, h / 2, h, "mm", "The bars must lie in the stretched half.")
    area = pi * diameter**2 / 4 / spacing
    with paused():
        x = service.neutral_axis(area, d, materials.E_STEEL / materials.modulus(fck) * (1 + creep))
    require("The steel's stress", moment / (area * (d - x / 3)), 0, fyk, "MPa", "The bars yield.")
    w_k = service.crack_width(moment, area, diameter, spacing, d, h, fck, creep)
    w_max = p[f"crack_{exposure.lower()}"]
    return {"m_cr": service.cracking_moment(h, fck), "w_k": w_k, "w_max": w_max, "utilisation": w_k / w_max}


@clause("", f"{EC2} 4.4.1", c_min_dur="c_min,dur [mm]", c_nom="c_nom [mm]")
def cover(
    p: Parameters,
    exposure: Exposure,
    diameter: o.Diameter,
    aggregate: Annotated[float, Number("Largest aggregate", "mm", 4, 64)] = 16,
) -> Results:
    """Nominal cover for bond and 50 years' durability.

    Casting against the ground, and fire, may ask for more.
    """
    return {
        "c_min_dur": durability.durable_cover([exposure], p),
        "c_nom": durability.nominal_cover(diameter, [exposure], aggregate, p),
    }


@clause("", "EN 1992-1-2 5", h_min="h_min [mm]", a_min="a_min [mm]")
def fire(
    p: Parameters,
    member: Annotated[str, ChoiceOption("A partition bears no load", ("slab", "flat-slab", "wall", "partition"))],
    minutes: Annotated[int, ChoiceOption("Fire resistance", durability.MINUTES)],
    ratio: Annotated[float | None, Number("Long span over short, of a slab on four edges", "", 1, 100)] = None,
    length: Annotated[float | None, o.distance("Clear height of a wall or partition")] = None,
    sides: Annotated[int, ChoiceOption("Of a wall, in the fire", (1, 2))] = 2,
    level: Annotated[float, Number("Load level of a wall, μ_fi", "", 0, 0.7)] = 0.7,
) -> Results:
    """Tabulated least thickness and axis distance in fire.

    The rules for top bars over supports, in EN 1992-1-2 5.7.3 and 5.7.4, are not checked.
    """
    if member == "slab":
        return durability.fire_slab(minutes, ratio, p)
    if member == "flat-slab":
        return durability.fire_flat_slab(minutes, p)
    if length is None:
        raise InputError("--length is missing. A wall's clear height may be at most 40 times its thickness.")
    if member == "wall":
        return durability.fire_wall(minutes, sides, level, length, p)
    return durability.fire_partition(minutes, length, p)
