"""Punching: EN 1992-1-1 6.4 with the Finnish C_Rd,c. Stresses in MPa."""

from detailer.codes.materials import Strengths
from detailer.codes.parameters import Parameters
from detailer.codes.shear import size_factor, strength_reduction

ECCENTRICITY = {"inner": 1.15, "edge": 1.4, "corner": 1.5}
"""β of figure 6.21N."""


def concrete_stress(d: float, ratio: float, column: float, s: Strengths, p: Parameters) -> float:
    """v_Rd,c of eq. 6.47; `column` is the diameter, or the root of the product of the sides."""
    c = p["punching_factor"] / s.gamma_c * (column / d + 1.5) / (column / d + 4)
    return float(c * size_factor(d) * (100 * min(ratio, 0.02) * s.fck) ** (1 / 3))


def crushing_stress(s: Strengths) -> float:
    """v_Rd,max at the column's face, 6.4.5(3), with the lower of the two published factors."""
    return 0.4 * strength_reduction(s.fck) * s.fcd_strut


def link_area(
    stress: float, concrete: float, perimeter: float, d: float, s: Strengths, p: Parameters
) -> float:
    """A_sw / s_r of eq. 6.52, mm²/mm: the area of one ring of links over the distance between rings."""
    effective = min(250 + 0.25 * d, s.fyd)
    return (stress - p["punching_concrete_share"] * concrete) * perimeter / (1.5 * effective)
