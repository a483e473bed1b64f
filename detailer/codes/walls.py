"""Braced walls, by the unit of length: EN 1992-1-1 5.8.8, 9.6 and 12.6.5. Compression is positive.

Forces, moments and steel areas may be arrays, so that one call tries every combination and mesh.
"""

from math import sqrt
from typing import Any

import numpy as np

from detailer.codes import bending
from detailer.codes.materials import Strengths
from detailer.codes.parameters import Parameters
from detailer.codes.units import require
from detailer.codes.working import clause
from detailer.geometry.arrays import Floats, Values

PLAIN_SLENDERNESS = 86.0
"""12.6.5.1(5)."""
CREEP_MARGIN = 10.0
"""A plain wall that this much more eccentricity would fail deserves a warning."""


@clause("λ", "EN 1992-1-1 (5.14)")
def slenderness_of(length: float, h: float) -> float:
    return length * sqrt(12) / h


@clause("e_min [mm]", "EN 1992-1-1 6.1(4)")
def least_eccentricity(h: float) -> float:
    return max(h / 30, 20.0)


@clause("K_r", "EN 1992-1-1 (5.36)", normal="n_Ed", area="a_s,tot", relative="n", ultimate="n_u")
def axial_curvature_factor(normal: Values, h: float, area: Values, s: Strengths) -> Floats:
    """`area` is that of both faces."""
    relative = normal / (h * s.fcd)
    ultimate = 1 + area * s.fyd / (h * s.fcd)
    return np.asarray(np.clip((ultimate - relative) / (ultimate - 0.4), 0.0, 1.0))


@clause(
    "",
    "EN 1992-1-1 5.8.8.2",
    normal="n_Ed",
    top="m_top",
    bottom="m_bottom",
    span="m_span",
    e_2="e_2 [mm]",
    d="d [mm]",
    larger="m_02 [kNm/m]",
    smaller="m_01 [kNm/m]",
    m_0e="m_0e [kNm/m]",
    m_2="m_2 [kNm/m]",
    m_ed="m_Ed [kNm/m]",
)
def slender_moments(
    normal: Values, top: Values, bottom: Values, span: Values, h: float, length: float, axis: float,
    area: Values, creep: float, s: Strengths,
) -> dict[str, Values]:  # fmt: skip
    """e_2, m_0e, m_2 and m_ed by nominal curvature, with `area` on each face.

    End moments of one sign stretch the same face. `span` is what loads across the wall add at mid-height;
    it is taken to act the worse way.
    """
    require("The normal force", normal, 0, unit="kN/m", why="A wall in tension has no second-order moment.")
    e_i = bending.imperfection(length)
    k_phi = bending.creep_curvature_factor(s.fck, slenderness_of(length, h), creep)
    k_r: Any = axial_curvature_factor(normal, h, 2 * area, s)  # an array passes through the product
    d = h - axis
    e_2 = bending.second_order_deflection(length, d, s.fyd, k_r, k_phi)
    lesser = np.minimum(np.abs(top), np.abs(bottom))
    larger = np.maximum(np.abs(top), np.abs(bottom)) + normal * e_i
    smaller = np.where(top * bottom < 0, -lesser, lesser) + normal * e_i
    equivalent = np.maximum(0.6 * larger + 0.4 * smaller, 0.4 * larger) + np.abs(span)
    m_0e = np.maximum(equivalent, normal * (least_eccentricity(h) + e_i))
    m_2 = normal * e_2
    m_ed = np.maximum(np.maximum(m_0e + m_2, larger), np.abs(smaller) + m_2 / 2)
    return {"e_2": e_2, "m_0e": m_0e, "m_2": m_2, "m_ed": m_ed}


@clause("e_tot [mm]", "EN 1992-1-1 (12.12)", normal="n_Ed", moment="m_Ed", first="e_0 [mm]")
def plain_eccentricity(normal: Values, moment: Values, h: float, length: float, p: Parameters) -> Floats:
    """A moment with no compression gives an eccentricity that no plain wall can take."""
    first = np.maximum(np.abs(moment) / np.maximum(normal, 1e-9), least_eccentricity(h))
    return np.asarray(first + bending.imperfection(length) + p["plain_creep_eccentricity"])


@clause("Φ", "EN 1992-1-1 (12.11)", eccentricity="e_tot")
def plain_factor(eccentricity: Values, h: float, length: float) -> Floats:
    """Negative where the wall cannot stand plain. Refuses a wall more slender than PLAIN_SLENDERNESS."""
    require("The slenderness", slenderness_of(length, h), 0, PLAIN_SLENDERNESS, why="The wall needs bars.")
    core = 1 - 2 * eccentricity / h
    return np.asarray(np.minimum(1.14 * core - 0.02 * length / h, core))


@clause("n_Rd [kN/m]", "EN 1992-1-1 (12.10)", factor="Φ")
def plain_resistance(factor: Values, h: float, s: Strengths, p: Parameters) -> Floats:
    return np.asarray(h * p["plain_strength_factor"] * s.fcd * np.maximum(factor, 0.0))


@clause("a_s,v,min [mm²/m]", "EN 1992-1-1 9.6.2")
def least_vertical(h: float, p: Parameters) -> float:
    """Of both faces together."""
    return p["wall_steel_vertical"] * h


@clause("a_s,h,min [mm²/m]", "EN 1992-1-1 9.6.3", vertical="a_s,v")
def least_horizontal(h: float, vertical: Values, p: Parameters) -> Floats:
    """Of both faces together, as `vertical` is."""
    return np.asarray(np.maximum(p["wall_steel_share"] * vertical, p["wall_steel_horizontal"] * h))
