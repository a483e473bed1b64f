"""Shear in a strip of unit width, and at an interface: EN 1992-1-1 6.2 and 9.3.2. Forces in N/mm."""

from math import sqrt

import numpy as np

from detailer.codes.materials import Strengths
from detailer.codes.working import clause
from detailer.geometry.arrays import Floats, Values

STEEPEST_STRUT, FLATTEST_STRUT = 1.0, 2.0
"""cot θ. Stopping at 2 keeps the shift z cot θ / 2 within the d that the bars are shifted by."""
LINK_PITCH = 0.75
"""Eq. 9.9, over d. A plate has no one direction of shear, so it holds both ways."""
THINNEST_WITH_LINKS = 200.0
SURFACES = {"very smooth": (0.025, 0.5), "smooth": (0.2, 0.6), "rough": (0.4, 0.7), "indented": (0.5, 0.9)}
"""c and μ of 6.2.5(2)."""


@clause("k", "EN 1992-1-1 6.2.2")
def size_factor(d: Values) -> Floats:
    """k of eq. 6.2."""
    return np.asarray(np.minimum(2.0, 1 + np.sqrt(200 / d)))


@clause(
    "v_Rd,c [kN/m]",
    "EN 1992-1-1 (6.2), (6.3N)",
    ratio="ρ_l",
    compression="σ_cp",
    stress="τ_c [MPa]",
    least="v_min [MPa]",
)
def concrete_resistance(d: Values, ratio: Values, s: Strengths, compression: Values = 0.0) -> Floats:
    """V_Rd,c of eq. 6.2; `compression` is σ_cp, negative for tension."""
    k = size_factor(d)
    stress = 0.18 / s.gamma_c * k * np.cbrt(100 * np.minimum(ratio, 0.02) * s.fck)
    least = 0.035 * k**1.5 * sqrt(s.fck)
    helping = 0.15 * np.minimum(compression, 0.2 * s.fcd_strut)
    return np.asarray(np.maximum(np.maximum(stress, least) + helping, 0.0) * d)


@clause("ν", "EN 1992-1-1 (6.6N)")
def strength_reduction(fck: float) -> float:
    """ν of eq. 6.6N."""
    return 0.6 * (1 - fck / 250)


@clause("v_Rd,max [kN/m]", "EN 1992-1-1 (6.9)")
def strut_resistance(d: Values, cot_theta: Values, s: Strengths) -> Floats:
    """V_Rd,max of eq. 6.9 with z = 0.9 d."""
    return np.asarray(0.9 * d * strength_reduction(s.fck) * s.fcd_strut / (cot_theta + 1 / cot_theta))


@clause("v_Rd,s [kN/m]", "EN 1992-1-1 (6.8)", density="ρ_w")
def link_resistance(density: Values, d: Values, cot_theta: Values, s: Strengths) -> Floats:
    """V_Rd,s of eq. 6.8; `density` is the links' area over the plate's."""
    return np.asarray(density * 0.9 * d * s.fyd * cot_theta)


@clause("cotθ", "EN 1992-1-1 (6.7N), (6.9)", shear="v_Ed")
def flattest_strut(shear: Values, d: Values, s: Strengths) -> Floats:
    """The greatest cot θ at which the struts carry the shear."""
    half = np.maximum(strut_resistance(d, 1.0, s) / np.maximum(shear, 1e-9), 1.0)
    return np.asarray(np.clip(half + np.sqrt(half**2 - 1), STEEPEST_STRUT, FLATTEST_STRUT))


@clause("ρ_w,min", "EN 1992-1-1 (9.5N)")
def least_links(fck: float, fyk: float) -> float:
    """ρ_w,min of eq. 9.5N."""
    return 0.08 * sqrt(fck) / fyk


@clause(
    "v_Rd,i [kN/m]",
    "EN 1992-1-1 (6.25)",
    width="b_i",
    tie="f_s",
    friction="μ",
    cohesion="k_c",
    limit="v_Rd,i,max [kN/m]",
)
def interface_resistance(
    width: float, tie: Values, s: Strengths, *, cohesion: Values = 1.0, surface: str = "rough"
) -> Floats:
    """Eq. 6.25 times the width. `tie` is what the bars square to the joint can pull, in N/mm.

    `cohesion` scales c: a half under dynamic load, and nothing where the joint is in tension.
    """
    c, friction = SURFACES[surface]
    limit = 0.5 * strength_reduction(s.fck) * s.fcd_strut * width
    return np.asarray(np.minimum(cohesion * c * s.fctd * width + friction * tie, limit))
