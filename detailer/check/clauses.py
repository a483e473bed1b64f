"""The steps by which the checks join the codes' clauses, written as clauses so that a working shows them too."""

import numpy as np

from detailer.codes import bending, punching, shear
from detailer.codes.materials import Strengths
from detailer.codes.parameters import Parameters
from detailer.codes.working import clause
from detailer.geometry.arrays import Floats, Values


@clause("m_N [kNm/m]", "EN 1992-1-1 6.1", moment="m_WA", normal="n_1", sliding="n_xy")
def with_tension(moment: Values, normal: Values, sliding: Values, h: float) -> Floats:
    """At one point, for the working alone: the design's own envelope is made in `Demand`."""
    return np.asarray(moment + np.maximum(normal + np.abs(sliding), 0) * h / 2)


@clause("n_xy,Rd [kN/m]", "EN 1992-1-1 6.2.2(6), F.1")
def in_plane_resistance(h: float, s: Strengths) -> float:
    """Struts at 45° in the plate's own plane."""
    return 0.5 * shear.strength_reduction(s.fck) * s.fcd_strut * h


@clause("f_s [kN/m]", "EN 1992-1-1 8.4", area="a_s,ef")
def steel_force(area: float, s: Strengths) -> float:
    return area * s.fyd


@clause("m_Rd [kNm/m]", "EN 1992-1-1 6.1", force="f_s", alone="m_Rd,0")
def layer_resistance(alone: Values, force: Values, z: Values) -> Floats:
    """`alone` is the resistance without normal force. Compression shortens the lever arm to z."""
    return np.asarray(np.minimum(alone, force * z))


def bending_capacity(force: Values, d: Values, z: Values, s: Strengths) -> Floats:
    return layer_resistance(bending.resistance(force, d, s.fcd, s.fyd), force, z)


@clause("v_Ed,w [kN/m]", "EN 1992-1-1 9.3.2(2)", force="v_Ed", least="v_Rd,s,min")
def link_demand(force: float, least: float) -> float:
    """The least amount of links, as the shear that it carries."""
    return max(force, least)


@clause("v_Ed [MPa]", "EN 1992-1-1 (6.38)", force="V_Ed", perimeter="u")
def punching_stress(force: float, beta: float, perimeter: float, d: float) -> float:
    return beta * force / (perimeter * d)


@clause("v_Rd,cs,max [MPa]", "EN 1992-1-1 6.4.5", concrete="v_Rd,c", factor="k_max")
def linked_limit(concrete: float, factor: float) -> float:
    return factor * concrete


@clause("ρ_w,req", "EN 1992-1-1 6.4.5, 9.4.3", stress="v_Ed", concrete="v_Rd,c", u1="u_1", ring="u_w", area="a_sw")
def punching_links(
    stress: float, concrete: float, u1: float, ring: float, d: float, s: Strengths, p: Parameters
) -> float:
    """The links' area over the plate's, from the ring of length `ring`."""
    area = punching.link_area(stress, concrete, u1, d, s, p)
    return max(area / ring, shear.least_links(s.fck, s.fyk))


@clause("w [mm]", "EN 1992-1-1 7.4.3(7)", elastic="w_el", ratio="k_κ")
def long_term_sag(elastic: float, ratio: float) -> float:
    return elastic * ratio


@clause("w_max [mm]", "EN 1992-1-1 7.4.1(4)", span="L", divisor="n")
def sag_limit(span: float, divisor: float) -> float:
    return span / divisor


@clause("v_Ed [kN/m]", "EN 1992-1-1 6.2.5", across="v_z", along="v_t")
def joint_shear(across: float, along: float) -> float:
    return float(np.sqrt(across**2 + along**2))


@clause("f_s [kN/m]", "EN 1992-1-1 6.2.5", bars="f_b", parting="n_Ed")
def spare_tie(bars: float, parting: float) -> float:
    """What the bars across a joint have left once they hold it shut."""
    return max(bars - parting, 0.0)
