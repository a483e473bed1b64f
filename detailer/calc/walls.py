"""Walls, and sections under normal force and moment."""

from typing import Annotated

from detailer.calc import options as o
from detailer.calc.calculation import Results
from detailer.calc.options import Number
from detailer.codes import bending, section, walls
from detailer.codes.materials import Strengths
from detailer.codes.parameters import Parameters
from detailer.codes.units import require
from detailer.codes.working import clause
from detailer.model.findings import NOTHING_PROVIDED

Length = Annotated[float, Number("Effective length", "mm", 300, 50_000)]
Axis = Annotated[float, Number("From a face to its bars' centre", "mm", 5, 2500)]
Compression = Annotated[float, o.force("Design compression on the width b")]
EndMoment = Annotated[float, o.moment("End moment; equal signs stretch the same face", -1e6)]


def _require_within_curve(
    normal: float, b: float, h: float, axis: float, area: float, other: float, s: Strengths
) -> None:
    require("--axis", axis, 5, h / 2, "mm")
    require("The steel's share of the section", (area + other) / h, 0, 0.08)
    ends = float(section.pull_load(area, other, s)) * b, float(section.squash_load(h, area, other, s)) * b
    require("--normal", normal, *ends, "kN", "The section fails under the force alone.")


@clause("η", "EN 1990 (6.8)", demand="E_d", capacity="R_d")
def _utilisation(demand: float, capacity: float) -> float:
    return demand / capacity if capacity * NOTHING_PROVIDED > demand else NOTHING_PROVIDED


@clause(
    "",
    "EN 1992-1-1 5.8.8",
    normal="N_Ed",
    n="n_Ed [kN/m]",
    steel="a_s [mm²/m]",
    each_0e="m_0e",
    each_2="m_2",
    each_ed="m_Ed",
    found="e_2",
    slenderness="λ",
    e_i="e_i [mm]",
    e_2="e_2 [mm]",
    m_0e="M_0e [kNm]",
    m_2="M_2 [kNm]",
    m_ed="M_Ed [kNm]",
    m_rd="M_Rd [kNm]",
    utilisation="η",
    as_v_min="A_s,v,min [mm²]",
)
def slender_wall(
    s: Strengths,
    p: Parameters,
    h: o.Thickness,
    length: Length,
    normal: Compression,
    m_top: EndMoment,
    m_bottom: EndMoment,
    area: Annotated[float, Number("Vertical steel on each face, in the width b", "mm²", 1, 1e6)],
    axis: Axis,
    creep: Annotated[float, Number("Effective creep ratio", "", 0, 8)],
    m_span: Annotated[float, o.moment("What loads across the wall add at mid-height", -1e6)] = 0,
    b: o.Width = 1000,
) -> Results:
    """A braced, reinforced wall by nominal curvature.

    The second-order moment counts at any slenderness. as_v_min is for each face.
    """
    n = normal / b
    steel = area / b
    _require_within_curve(normal, b, h, axis, steel, steel, s)
    found = walls.slender_moments(n, m_top / b, m_bottom / b, m_span / b, h, length, axis, steel, creep, s)
    each_0e, each_2, each_ed = found["m_0e"], found["m_2"], found["m_ed"]
    m_ed = each_ed * b
    m_rd = section.moment_resistance(n, h, axis, steel, steel, s) * b
    return {
        "slenderness": walls.slenderness_of(length, h),
        "e_i": bending.imperfection(length),
        "e_2": found["e_2"],
        "m_0e": each_0e * b,
        "m_2": each_2 * b,
        "m_ed": m_ed,
        "m_rd": m_rd,
        "as_v_min": walls.least_vertical(h, p) * b / 2,
        "utilisation": _utilisation(float(m_ed), float(m_rd)),
    }


@clause(
    "",
    "EN 1992-1-1 12.6.5",
    slenderness="λ",
    e_tot="e_tot [mm]",
    crept="e_tot,creep [mm]",
    phi="Φ",
    n_rd="N_Rd [kN]",
    n_rd_crept="N_Rd,creep [kN]",
    utilisation="η",
)
def plain_wall(
    s: Strengths,
    p: Parameters,
    h: o.Thickness,
    length: Length,
    normal: Annotated[float, o.force("Design compression on the width b", 0.001)],
    moment: Annotated[float, o.moment("Greatest first-order moment", -1e6)],
    b: o.Width = 1000,
) -> Results:
    """A braced wall of plain concrete.

    Try every combination: the lightest often governs. n_rd_crept is with 10 mm more eccentricity, which
    amendment A1 may ask for.
    """
    e_tot = walls.plain_eccentricity(normal / b, moment / b, h, length, p)
    phi = walls.plain_factor(e_tot, h, length)
    n_rd = walls.plain_resistance(phi, h, s, p) * b
    utilisation = _utilisation(normal, float(n_rd))
    crept = e_tot + walls.CREEP_MARGIN
    return {
        "slenderness": walls.slenderness_of(length, h),
        "e_tot": e_tot,
        "phi": phi,
        "n_rd": n_rd,
        "n_rd_crept": walls.plain_resistance(walls.plain_factor(crept, h, length), h, s, p) * b,
        "utilisation": utilisation,
    }


@clause(
    "",
    "EN 1992-1-1 6.1",
    normal="N_Ed",
    other="A_s2",
    n="n_Ed [kN/m]",
    near="a_s2 [mm²/m]",
    far="a_s [mm²/m]",
    m_rd="M_Rd [kNm]",
    m_rd_min="M_Rd,min [kNm]",
    n_rd_max="N_Rd,max [kN]",
    n_rd_min="N_Rd,min [kN]",
    n_="N [kN]",
    m_="M [kNm]",
)
def n_m(
    s: Strengths,
    h: o.Thickness,
    axis: Axis,
    area: Annotated[float, Number("Steel on the stretched face, in the width b", "mm²", 0, 1e6)],
    other: Annotated[float | None, Number("Steel on the compressed face, if it differs", "mm²", 0, 1e6)] = None,
    normal: Annotated[float, o.force("Design force, positive in compression", -1e6)] = 0,
    points: Annotated[int, Number("Points of the whole curve, as n_1, m_1, ...", "", 0, 500, True)] = 0,
    b: o.Width = 1000,
) -> Results:
    """Moment resistance under a normal force, and the N-M curve, by strain compatibility.

    With that force, moments about mid-thickness from m_rd_min to m_rd hold. The concrete that the bars
    displace is not deducted. The least eccentricity and second-order effects belong in the design moment.
    """
    n = normal / b
    far = area / b
    near = far if other is None else other / b
    _require_within_curve(normal, b, h, axis, far, near, s)
    n_rd_min = section.pull_load(far, near, s) * b
    n_rd_max = section.squash_load(h, far, near, s) * b
    m_rd = section.moment_resistance(n, h, axis, far, near, s) * b
    m_rd_min = -m_rd if near == far else -section.moment_resistance(n, h, axis, near, far, s) * b
    found = {"m_rd": m_rd, "m_rd_min": m_rd_min, "n_rd_min": n_rd_min, "n_rd_max": n_rd_max}
    for number, point in enumerate(zip(*section.curve(h, axis, far, near, s, points), strict=True), 1):
        found |= {f"n_{number}": point[0] * b, f"m_{number}": point[1] * b}
    return found
