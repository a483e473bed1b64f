"""N-M resistance of a strip of unit width by strain compatibility: EN 1992-1-1 6.1 and figure 6.1.

Concrete follows the parabola-rectangle law over the gross section, and steel has a level top branch.
Compression is positive. `area` is the steel of the stretched face and `other` that of the compressed one,
in mm²/mm, each `axis` from its face. Moments are about mid-thickness. Arrays broadcast.
"""

import numpy as np

from detailer.codes.bending import ULTIMATE_STRAIN
from detailer.codes.materials import E_STEEL, Strengths
from detailer.codes.working import clause, paused
from detailer.geometry.arrays import Floats, Values

PEAK_STRAIN = 0.002
_CLAUSE = "EN 1992-1-1 3.1.7, 6.1"
_HALVINGS = 40


@clause("n_Rd,max [kN/m]", _CLAUSE, area="a_s", other="a_s2", PEAK_STRAIN="ε_c2")
def squash_load(h: Values, area: Values, other: Values, s: Strengths) -> Floats:
    return np.asarray(h * s.fcd + (area + other) * min(s.fyd, E_STEEL * PEAK_STRAIN))


@clause("n_Rd,min [kN/m]", _CLAUSE, area="a_s", other="a_s2")
def pull_load(area: Values, other: Values, s: Strengths) -> Floats:
    return np.asarray(-((area + other) * s.fyd))


@clause("", _CLAUSE, area="a_s", other="a_s2", curvature="κ [1/mm]", block="x_c [mm]", missing="δ",
        concrete="n_c [kN/m]", near="σ_s2 [MPa]", far="σ_s [MPa]", n="n_Rd [kN/m]", m="m_Rd [kNm/m]")  # fmt: skip
def at_failure(x: Values, h: Values, axis: Values, area: Values, other: Values, s: Strengths) -> dict[str, Values]:
    """n and m with the neutral axis at depth x. Past x = h the strains turn about ε_c2 at 3h/7."""
    curvature = ULTIMATE_STRAIN / np.maximum(x, 1.75 * x - 0.75 * h)
    block = np.minimum(x, h)
    missing = (curvature * block / ULTIMATE_STRAIN) ** 2  # the share of f_cd, at the block's far end
    concrete = (1 - 4 / 21 * missing) * block * s.fcd
    near = np.minimum(np.maximum(E_STEEL * curvature * (x - axis), -s.fyd), s.fyd)
    far = np.minimum(np.maximum(E_STEEL * curvature * (x - h + axis), -s.fyd), s.fyd)
    of_concrete = concrete * (h - block) / 2 + 10 / 147 * missing * block**2 * s.fcd
    return {"n": concrete + other * near + area * far, "m": of_concrete + (other * near - area * far) * (h / 2 - axis)}


def _depth(normal: Values, h: Values, axis: Values, area: Values, other: Values, s: Strengths) -> Floats:
    """Bisects x / (x + h), which runs from 0 in pure tension to 1 in pure compression."""
    share, step = np.asarray(0.5), 0.25
    with paused():
        for _ in range(_HALVINGS):
            n = at_failure(h * share / (1 - share), h, axis, area, other, s)["n"]
            share, step = share + np.copysign(step, normal - n), step / 2
    return np.asarray(h * share / (1 - share))


@clause("m_Rd [kNm/m]", _CLAUSE, normal="n_Ed", x="x [mm]", found="m_Rd")
def moment_resistance(normal: Values, h: Values, axis: Values, area: Values, other: Values, s: Strengths) -> Floats:
    """The greatest moment that goes with `normal`. 0 past either end of the curve: check the force too.

    With unequal faces a large force also sets a least moment, which is minus this with the faces swapped.
    """
    inside = (pull_load(area, other, s) <= normal) & (normal <= squash_load(h, area, other, s))
    x = _depth(normal, h, axis, area, other, s)
    found = at_failure(x, h, axis, area, other, s)
    return np.asarray(np.where(inside, found["m"], 0.0))


def curve(h: float, axis: float, area: float, other: float, s: Strengths, points: int = 61) -> tuple[Floats, Floats]:
    """n and m from pure tension to pure compression, at even steps of n."""
    with paused():
        normal = np.linspace(pull_load(area, other, s), squash_load(h, area, other, s), points)
        return normal, moment_resistance(normal, h, axis, area, other, s)
