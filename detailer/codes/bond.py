"""Anchorage, laps, bends and spacing: EN 1992-1-1 section 8."""

import math

import numpy as np

from detailer.codes.materials import Strengths
from detailer.codes.parameters import Parameters
from detailer.codes.working import clause
from detailer.geometry.arrays import Floats, Values

POOR_BOND = 0.7
GOOD_BOND_DEPTH = 250.0
"""Figure 8.2: level bars are in good bond up to this height above the bottom of the pour."""
LAP_FACTOR = 1.5
"""α6 with all bars lapped in one section. Staggered laps get no credit."""
LAP_STAGGER = 1.3
"""8.7.2(3): neighbouring laps lie 0.3 l_0 clear of each other."""


@clause("f_bd [MPa]", "EN 1992-1-1 (8.2)", POOR_BOND="η_1")
def bond_strength(s: Strengths, poor: bool = False) -> float:
    """f_bd of eq. 8.2, for bars up to 32 mm."""
    return 2.25 * s.fctd * (POOR_BOND if poor else 1.0)


@clause("l_b,rqd [mm]", "EN 1992-1-1 (8.3)")
def basic_length(diameter: float, s: Strengths, poor: bool = False) -> float:
    """l_b,rqd of eq. 8.3, at full stress."""
    return diameter / 4 * s.fyd / bond_strength(s, poor)


@clause("α_2", "EN 1992-1-1 table 8.2", cover="c_d")
def cover_factor(diameter: float, cover: float | None) -> float:
    """α2 of table 8.2 for a straight bar; 1 if c_d is not known."""
    return 1.0 if cover is None else min(1.0, max(0.7, 1 - 0.15 * (cover - diameter) / diameter))


@clause("l_b,min [mm]", "EN 1992-1-1 (8.6)")
def least_anchorage(diameter: Values) -> Floats:
    """The part of l_b,min of eq. 8.6 that does not fall with the stress."""
    return np.asarray(np.maximum(10 * diameter, 100.0))


@clause("l_bd [mm]", "EN 1992-1-1 (8.4)")
def anchorage_length(diameter: float, s: Strengths, poor: bool = False, cover: float | None = None) -> float:
    """l_bd of eq. 8.4."""
    return max(cover_factor(diameter, cover) * basic_length(diameter, s, poor), float(least_anchorage(diameter)))


@clause("l_0 [mm]", "EN 1992-1-1 (8.10), (8.11)", LAP_FACTOR="α_6")
def lap_length(diameter: float, s: Strengths, poor: bool = False, cover: float | None = None) -> float:
    """l_0 of eq. 8.10 and 8.11."""
    return max(LAP_FACTOR * cover_factor(diameter, cover) * basic_length(diameter, s, poor), 15 * diameter, 200.0)


@clause("Δl_0 [mm]", "EN 1992-1-1 8.7.2(3)", gap="a")
def lap_addition(diameter: Values, gap: Values) -> Floats:
    """8.7.2(3): a lap grows by the clear distance between its bars, past 4 φ or 50 mm."""
    return np.asarray(np.maximum(gap - np.minimum(4 * diameter, 50.0), 0.0))


@clause("φ_m,min [mm]", "EN 1992-1-1 8.3(2)")
def least_mandrel(diameter: float, p: Parameters) -> int:
    return math.ceil(diameter * p["mandrel_small" if diameter <= 16 else "mandrel_large"])


@clause("F_bt [kN]", "EN 1992-1-1 (8.1)", mandrel="φ_m", half_spacing="a_b")
def bend_force(diameter: Values, mandrel: Values, half_spacing: Values, s: Strengths) -> Floats:
    """Eq. 8.1 solved for F_bt: the force at which the concrete inside a bend crushes."""
    return np.asarray(mandrel * s.fcd_strut / (1 / half_spacing + 1 / (2 * diameter)))


@clause("a_min [mm]", "EN 1992-1-1 8.2(2)", aggregate="d_g")
def clear_spacing(diameter: Values, aggregate: float, p: Parameters | None = None) -> Floats:
    """8.2(2); with the Finnish k1 and k2 if no parameters are given."""
    p = p or Parameters()
    by_aggregate = max(aggregate + p["clear_spacing_addition"], 20.0)
    return np.asarray(np.maximum(p["clear_spacing_diameters"] * diameter, by_aggregate))


@clause("l_tail [mm]", "EN 1992-1-1 figure 8.5")
def link_tail(diameter: float, hooked: bool) -> float:
    """Figure 8.5: the straight end of a link after a hook, or after a right angle."""
    return max(5 * diameter, 50.0) if hooked else max(10 * diameter, 70.0)
