"""Clauses for the members of a precast wall: its ends, lintels and narrow piers, and its lifting."""

import numpy as np

from detailer.codes.materials import STEELS, Strengths, tensile_strength
from detailer.codes.parameters import Parameters
from detailer.codes.shear import strength_reduction
from detailer.codes.working import clause
from detailer.geometry.arrays import Floats, Values
from detailer.model.materials import Steel

SMOOTH = Steel("S235", "S", 235.0, "B")
"""For lifting loops alone."""
EVERY_STEEL = STEELS | {SMOOTH.grade: SMOOTH}
"""By grade: those that a bar of any element may have."""
FIXITY = 0.15
"""9.2.1.2(1): the share of the span moment that a monolithic support takes."""
MINOR_LINTEL = 2000.0
"""6.2.1(4): up to this span a lintel that the concrete alone carries needs no links."""
SPAN_TO_DEPTH = 14.0
"""Table 7.4N, for a simply supported beam whose concrete is highly stressed."""
END_LINKS = 0.6
"""9.5.3(4): the factor on the spacing of a column's links at its ends."""
DOWEL_DEPTH = 15
"""Diameters."""


@clause("n_Rd [kN/m]", "EN 1992-1-1 (12.2)", eccentricity="e_tot")
def end_resistance(eccentricity: Values, h: float, s: Strengths, p: Parameters) -> Floats:
    """At a horizontal joint, where no bar is anchored yet."""
    return np.asarray(p["plain_strength_factor"] * s.fcd * np.maximum(h - 2 * eccentricity, 0.0))


@clause("z_max [mm]", "CEB-FIP Model Code 1978, 18.1", span="l", depth="h")
def deep_lever(span: float, depth: float) -> float:
    """The greatest lever arm of a short span."""
    return min(0.2 * (span + 2 * depth), 0.6 * span)


@clause("t_ef [mm]", "EN 1992-1-1 6.3.2(1)", width="b", depth="h", axis="a")
def torsion_wall(width: float, depth: float, axis: float) -> float:
    """The two walls of a thin section cannot overlap."""
    return min(max(width * depth / (2 * (width + depth)), 2 * axis), width / 2, depth / 2)


@clause("T_Rd,max [kNm]", "EN 1992-1-1 (6.30)", core="A_k", wall="t_ef")
def torsion_struts(core: float, wall: float, cot_theta: float, s: Strengths) -> float:
    return 2 * strength_reduction(s.fck) * s.fcd_strut * core * wall / (cot_theta + 1 / cot_theta)


@clause("a", "EN 1992-1-1 (5.39)", share="N_Ed/N_Rd")
def biaxial_exponent(share: Floats) -> Floats:
    """a of eq. 5.39, from N_Ed / N_Rd."""
    return np.asarray(np.interp(share, (0.1, 0.7, 1.0), (1.0, 1.5, 2.0)))


@clause("A_s,min [mm²]", "EN 1992-1-1 (9.12N)", normal="N_Ed", area="A_c")
def least_column_steel(normal: float, area: float, s: Strengths) -> float:
    return max(0.1 * normal / s.fyd, 0.002 * area)


@clause("s_cl,max [mm]", "EN 1992-1-1 9.5.3(3)", side="b")
def column_link_spacing(diameter: float, side: float) -> float:
    """With 15 diameters, the stricter of the values in use."""
    return min(15 * diameter, side, 400.0)


@clause("l_req [mm]", "EN 1992-1-1 10.2", force="F")
def lifting_anchorage(force: float, diameter: float, p: Parameters) -> float:
    """Of each hooked leg of a smooth loop, along the bar. The bond is f_ctk at lifting over a global factor."""
    grip = 0.7 * tensile_strength(p["lifting_fck"]) / p["lifting_bond_safety"]
    return force / (2 * np.pi * diameter * grip)
