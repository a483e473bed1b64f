"""Bending of a strip of unit width: EN 1992-1-1 6.1 with the rectangular block, and 5.8 for walls."""

from math import sqrt

import numpy as np

from detailer.codes.materials import E_STEEL, tensile_strength
from detailer.codes.working import clause
from detailer.geometry.arrays import Floats, Values

ULTIMATE_STRAIN = 0.0035


@clause("μ", "EN 1992-1-1 6.1", moment="m_Ed")
def relative_moment(moment: Values, d: Values, fcd: float) -> Floats:
    """μ, for a moment in Nmm/mm."""
    return np.asarray(moment / (d**2 * fcd))


@clause("β_lim", "EN 1992-1-1 3.1.7, 6.1")
def block_limit(fyd: float) -> float:
    """The greatest depth of the compression block over d at which the steel still yields."""
    return 0.8 * ULTIMATE_STRAIN / (ULTIMATE_STRAIN + fyd / E_STEEL)


@clause("μ_lim", "EN 1992-1-1 6.1")
def relative_moment_limit(fyd: float) -> float:
    """The greatest μ at which the steel still yields."""
    return block_limit(fyd) * (1 - block_limit(fyd) / 2)


@clause("z [mm]", "EN 1992-1-1 6.1")
def lever_arm(mu: Values, d: Values) -> Floats:
    """z. Past μ = 0.5 there is none: the check of μ fails long before."""
    return np.asarray(d * (1 + np.sqrt(1 - 2 * np.clip(mu, 0, 0.5))) / 2)


@clause("m_Rd [kNm/m]", "EN 1992-1-1 6.1", force="f_s", used="f_c [kN/m]")
def resistance(force: Values, d: Values, fcd: float, fyd: float) -> Floats:
    """M_Rd of steel that can take `force` N/mm. Steel that would not yield is not counted."""
    used = np.minimum(force, block_limit(fyd) * d * fcd)
    return np.asarray(used * (d - used / (2 * fcd)))


@clause("a_s,min [mm²/m]", "EN 1992-1-1 (9.1N)")
def least_steel(d: float, fck: float, fyk: float) -> float:
    """A_s,min of eq. 9.1N, mm²/mm."""
    return max(0.26 * tensile_strength(fck) / fyk, 0.0013) * d


@clause("m_Ed [kNm/m]", "EN 1992-1-1 5.4; Wood and Armer", m_along="m_1", m_across="m_2", twist="m_xy")
def wood_armer(m_along: Floats, m_across: Floats, twist: Floats) -> Floats:
    """The moment for the bars along one axis; the given moments are positive when they stretch that face."""
    share = np.where(m_across < -np.abs(twist), twist**2 / np.maximum(-m_across, 1e-12), np.abs(twist))
    return np.asarray(np.maximum(m_along + share, 0.0))


@clause("e_i [mm]", "EN 1992-1-1 5.2(7)")
def imperfection(length: float) -> float:
    """e_i of 5.2(7) for a braced wall."""
    return min(1.0, max(2 / 3, 2 / sqrt(length / 1000))) * length / 400


@clause("e_2 [mm]", "EN 1992-1-1 (5.33), (5.34)", k_r="K_r", k_phi="K_φ")
def second_order_deflection(length: float, d: float, fyd: float, k_r: float = 1.0, k_phi: float = 1.0) -> float:
    """e_2 by nominal curvature, eq. 5.33 and 5.34 with c = 10."""
    return k_r * k_phi * fyd / E_STEEL / (0.45 * d) * length**2 / 10


@clause("K_φ", "EN 1992-1-1 (5.37)")
def creep_curvature_factor(fck: float, slenderness: float, creep: float) -> float:
    """K_φ of eq. 5.37."""
    return max(1.0, 1 + (0.35 + fck / 200 - slenderness / 150) * creep)


@clause("a_s,req [mm²/m]", "EN 1992-1-1 6.1", moment="m_Ed")
def required_steel(moment: Values, z: Values, fyd: float) -> Floats:
    return np.asarray(moment / z / fyd)
