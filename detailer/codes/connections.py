"""Connections of precast members, and lifting loops. Joints are by the unit of length.

f_ck is the element's for a dowel, and the grout's for a joint. A joint reaches its resistance only if bars
across it, at the floors, are designed for its whole shear.
"""

from math import cos, pi, sqrt

from detailer.codes.parameters import Parameters, national_values
from detailer.codes.ties import NK23
from detailer.codes.units import OutOfRange, require
from detailer.codes.working import clause

KEY_WIDTH, KEY_SHARE = 100.0, 0.375
THICKEST_JOINT_BAR = 16


@clause("V_Rd [kN]", NK23)
def dowel(diameter: float, fck: float, fyk: float, p: Parameters) -> float:
    return 1.2 * diameter**2 * sqrt(fck * fyk) / p["gamma_connection"]


@clause("V_Rd [kN]", NK23)
def hook(diameter: float, fck: float, fyk: float, p: Parameters) -> float:
    return diameter**2 * sqrt(fck * fyk) / p["gamma_connection"]


@clause("a_s [mm²/m]", NK23)
def loop_steel(diameter: float, spacing: float) -> float:
    """Both legs."""
    return 2 * pi * diameter**2 / 4 / spacing


@clause("v_Rd [kN/m]", NK23, area="a_s")
def loop_joint(area: float, fck: float, fyk: float, p: Parameters) -> float:
    """Without keys."""
    return 0.14 * sqrt(fck) * area * fyk / p["gamma_connection"]


@clause("v_Rd [kN/m]", NK23, area="a_s", KEY_WIDTH="b", KEY_SHARE="α", ratio="μ")
def keyed_joint(area: float, fck: float, fyk: float, p: Parameters) -> float:
    ratio = area / KEY_WIDTH
    return 0.18 * KEY_WIDTH * sqrt(fck * KEY_SHARE * (1 + 11 * ratio * fyk)) / p["gamma_connection"]


@clause("v_Rd [kN/m]", NK23)
def wire_loop_joint(diameter: float, spacing: float, fck: float, p: Parameters) -> float:
    """From the table, for the strongest grout in it that is no stronger than this one."""
    require("The grout's f_ck", fck, 25, unit="MPa", why="The table of wire loops starts there.")
    names = [f"wire_loop_{diameter:g}_{spacing:g}_{grade}" for grade in (35, 30, 25) if grade <= fck]
    known = [name for name in names if name in national_values(p.annex)]
    if not known:
        raise OutOfRange("The table of wire loops has 6 mm at 300 or 600, and 8 mm at 400 or 600.")
    return p[known[0]]


@clause("n_Rd [kN/m]", "Helttunen (2021), appendix 2", width="b")
def bearing_joint(width: float, fck: float, p: Parameters) -> float:
    """Of a floor's end in a bearing wall of this width."""
    return 0.6 * 0.85 * fck / p["gamma_bearing_joint"] * width


@clause("v_Rd [kN/m]", "EN 1992-1-1 10.9.3(12)", thickness="h")
def grouted_joint(thickness: float, p: Parameters) -> float:
    """Along the joint between floor units, whose lowest 30 mm holds no grout."""
    return p["grout_shear"] * (thickness - 30)


@clause("l_grout [mm]", "EN 1992-1-1 10.9.3(12)")
def grout_anchorage(diameter: float, thickness: float, fyk: float, p: Parameters) -> float:
    """The length in which the joint's two faces take up a bar's yield force."""
    require("The diameter", diameter, 0, THICKEST_JOINT_BAR, "mm", "A thicker bar does not fit a joint.")
    return pi * diameter**2 / 4 * fyk / (2 * grouted_joint(thickness, p))


@clause("F [kN]", "EN 1992-1-1 10.2", weight="G", angle="α", loops="n")
def lifting_force(weight: float, loops: float, angle: float, p: Parameters) -> float:
    """Along each sling, at `angle` degrees from the vertical, if the loops share the weight equally."""
    return p["lifting_dynamic"] * weight / (loops * cos(angle * pi / 180))


@clause("F_Rd [kN]", "EN 1992-1-1 10.2")
def lifting_loop(diameter: float, p: Parameters) -> float:
    """The steel of both legs. Their anchorage is a check of its own."""
    return 2 * pi * diameter**2 / 4 * p["lifting_strength"] / p["lifting_safety"]
