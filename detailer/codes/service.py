"""Cracking and deflection of a strip of unit width: EN 1992-1-1 7.3 and 7.4. Areas in mm²/mm."""

import numpy as np

from detailer.codes.materials import E_STEEL, modulus, tensile_strength
from detailer.codes.working import clause
from detailer.geometry.arrays import Floats, Values


@clause("m_cr [kNm/m]", "EN 1992-1-1 7.1(2)", tension="n_Ed")
def cracking_moment(h: float, fck: float, tension: Values = 0.0) -> Floats:
    return np.asarray(np.maximum(tensile_strength(fck) - tension / h, 0.0) * h**2 / 6)


@clause("x [mm]", "EN 1992-1-1 7.3.4, 7.4.3", area="a_s", modular_ratio="α_e,ef", ratio="αρ")
def neutral_axis(area: Values, d: Values, modular_ratio: float) -> Floats:
    """x of the cracked elastic section, without compression steel."""
    ratio = modular_ratio * np.maximum(area, 1e-9) / d
    return np.asarray(d * ratio * (np.sqrt(1 + 2 / ratio) - 1))


@clause(
    "w_k [mm]",
    "EN 1992-1-1 7.3.4",
    moment="m_qp",
    short_term="α_e",
    long_term="α_e,ef",
    stress="σ_s [MPa]",
    ratio="ρ_p,eff",
    strain="Δε [‰]",
    apart="s_r,max [mm]",
    area="a_s",
)
def crack_width(
    moment: Values,
    area: Values,
    diameter: Values,
    spacing: Values,
    d: Values,
    h: float,
    fck: float,
    creep: float,
) -> Floats:
    """w_k of eq. 7.8 to 7.14 under a long-term moment. The cover is that of the bars themselves."""
    area = np.maximum(area, 1e-9)
    short_term = E_STEEL / modulus(fck)
    long_term = short_term * (1 + creep)
    x = neutral_axis(area, d, long_term)
    stress = moment / (area * (d - x / 3))
    ratio = area / np.minimum(np.minimum(2.5 * (h - d), (h - x) / 3), h / 2)
    stiffening = 0.4 * tensile_strength(fck) / ratio * (1 + short_term * ratio)
    strain = np.maximum(stress - stiffening, 0.6 * stress) / E_STEEL
    close = 3.4 * (h - d - diameter / 2) + 0.8 * 0.5 * 0.425 * diameter / ratio
    apart = np.where(spacing <= 5 * (h - d), close, np.maximum(close, 1.3 * (h - x)))
    return np.asarray(strain * apart)


@clause(
    "κ [1/mm]",
    "EN 1992-1-1 7.4.3",
    moment="m_qp",
    peak="m_k",
    shrinkage="ε_cs",
    stiffness="E_c,eff [MPa]",
    ratio="α_e,ef",
    area="a_s",
    other="a_s2",
    whole="I_I [mm⁴/mm]",
    cracked="I_II [mm⁴/mm]",
    first="κ_I [1/mm]",
    second="κ_II [1/mm]",
    zeta="ζ",
)
def curvature(
    moment: Floats,
    peak: Floats,
    areas: tuple[Floats, Floats],
    d: Floats,
    h: float,
    fck: float,
    creep: float,
    shrinkage: float,
) -> Floats:
    """The long-term curvature of eq. 7.18 to 7.21.

    `peak` is the characteristic moment, which decides the cracking; `areas` are the stretched face's and
    the other's.
    """
    stiffness = modulus(fck) / (1 + creep)
    ratio = E_STEEL / stiffness
    area, other = areas
    whole = h**3 / 12 + ratio * (area + other) * (d - h / 2) ** 2
    x = neutral_axis(area, d, ratio)
    cracked = x**3 / 3 + ratio * np.maximum(area, 1e-9) * (d - x) ** 2
    first = (moment / stiffness + shrinkage * ratio * (area - other) * (d - h / 2)) / whole
    second = (moment / stiffness + shrinkage * ratio * area * (d - x)) / cracked
    limit = cracking_moment(h, fck)
    zeta = np.where(peak > limit, 1 - 0.5 * (limit / np.maximum(peak, 1e-9)) ** 2, 0.0)
    return np.asarray(zeta * second + (1 - zeta) * first)
