"""Punching: EN 1992-1-1 6.4. Stresses in MPa."""

from math import pi, sqrt

from detailer.codes.materials import Strengths
from detailer.codes.parameters import Parameters
from detailer.codes.shear import size_factor, strength_reduction
from detailer.codes.working import clause

ECCENTRICITY = {"inner": 1.15, "edge": 1.4, "corner": 1.5}
"""β of figure 6.21N."""


@clause("v_Rd,c [MPa]", "EN 1992-1-1 (6.47)", ratio="ρ_l", column="D", c="C_Rd,c", least="v_min [MPa]")
def concrete_stress(d: float, ratio: float, column: float, s: Strengths, p: Parameters) -> float:
    """v_Rd,c of eq. 6.47; `column` is the diameter, or the root of the product of the sides."""
    above = column / d + p["punching_offset_above"]
    c = p["punching_factor"] / s.gamma_c * above / (column / d + p["punching_offset_below"])
    least = p["punching_least"] * size_factor(d) ** 1.5 * sqrt(s.fck)
    return max(float(c * size_factor(d) * (100 * min(ratio, 0.02) * s.fck) ** (1 / 3)), float(least))


@clause("v_Rd,max [MPa]", "EN 1992-1-1 6.4.5(3)")
def crushing_stress(s: Strengths) -> float:
    """v_Rd,max at the column's face, 6.4.5(3), with the lower of the two published factors."""
    return 0.4 * strength_reduction(s.fck) * s.fcd_strut


@clause(
    "A_sw/s_r [mm²/m]",
    "EN 1992-1-1 (6.52)",
    stress="v_Ed",
    concrete="v_Rd,c",
    perimeter="u_1",
    effective="f_ywd,ef [MPa]",
)
def link_area(stress: float, concrete: float, perimeter: float, d: float, s: Strengths, p: Parameters) -> float:
    """A_sw / s_r of eq. 6.52, mm²/mm: the area of one ring of links over the distance between rings."""
    effective = min(250 + 0.25 * d, s.fyd)
    return (stress - p["punching_concrete_share"] * concrete) * perimeter / (1.5 * effective)


@clause("u_1 [mm]", "EN 1992-1-1 6.4.2", c1="c_1", c2="c_2")
def control_perimeter(position: str, c1: float, c2: float, d: float) -> float:
    """Round a rectangular column, flush with the free edges; c1 is its side square to the edge."""
    if position == "inner":
        return 2 * (c1 + c2) + 4 * pi * d
    return 2 * c1 + c2 + 2 * pi * d if position == "edge" else c1 + c2 + pi * d


@clause("u_0 [mm]", "EN 1992-1-1 6.4.5(3)", c1="c_1", c2="c_2")
def face_perimeter(position: str, c1: float, c2: float, d: float) -> float:
    if position == "inner":
        return 2 * (c1 + c2)
    return c2 + min(3 * d, 2 * c1) if position == "edge" else min(3 * d, c1 + c2)
