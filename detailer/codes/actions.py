"""Imposed loads, snow, wind and sway: EN 1991-1-1, -1-3 and -1-4. Pressures in MPa, angles in degrees."""

from math import log, log10

import numpy as np

from detailer.codes.parameters import Parameters
from detailer.codes.units import require
from detailer.codes.working import clause

CATEGORIES = ("A", "B", "C1", "C2", "C3", "C4", "C5", "D1", "D2", "E", "H")
TERRAINS = {"0": (3, 1000), "I": (10, 1000), "II": (50, 2000), "III": (300, 5000), "IV": (1000, 10_000)}
"""z_0 and z_min of EN 1991-1-4 table 4.1."""
ZONES = ("A", "B", "C", "D", "E")
SNOW_WEIGHT = 2e-6
"""N/mm³, in a drift."""


@clause("q_k [kN/m²]", "EN 1991-1-1 6.3")
def imposed_load(category: str, p: Parameters) -> float:
    return p[f"imposed_{category.lower()}"] / 1000


@clause("α_n", "EN 1991-1-1 (6.2)", storeys="n")
def storey_reduction(storeys: float, category: str, p: Parameters) -> float:
    """For the storeys of one category, A to D, above a wall or column. Never together with ψ."""
    if storeys <= 2 or category[0] not in "ABCD":
        return 1.0
    return (2 + (storeys - 2) * p[f"psi0_{category[0].lower()}"]) / storeys


@clause("μ_1", "EN 1991-1-3 table 5.2", pitch="α")
def snow_shape(pitch: float) -> float:
    """Where the snow can slide off. A fence or a parapet keeps it at that of a flat roof."""
    return 0.8 * min(1.0, max(0.0, (60 - pitch) / 30))


@clause("s [kN/m²]", "EN 1991-1-3 (5.1)", shape="μ", ground="s_k", exposure="C_e", thermal="C_t")
def snow_load(shape: float, ground: float, exposure: float = 1.0, thermal: float = 1.0) -> float:
    return shape * exposure * thermal * ground


@clause("μ_w", "EN 1991-1-3 (5.8)", upper="b_1", lower="b_2", step="h", ground="s_k", SNOW_WEIGHT="γ")
def drift_shape(upper: float, lower: float, step: float, ground: float, p: Parameters) -> float:
    """At a step between two roofs of these widths."""
    blown = min((upper + lower) / (2 * step), SNOW_WEIGHT * step / ground)
    return min(max(blown, p["drift_shape_min"]), p["drift_shape_max"])


@clause("l_s [mm]", "EN 1991-1-3 (5.9)", step="h")
def drift_length(step: float, p: Parameters) -> float:
    return min(max(2 * step, p["drift_length_min"]), p["drift_length_max"])


@clause("μ_s", "EN 1991-1-3 5.3.6(1)", pitch="α", slope="b_s", length="l_s")
def sliding_shape(pitch: float, slope: float, length: float) -> float:
    """Half of the snow on the upper slope, as a triangle on the drift.

    The slope counts as fully loaded however steep it is: what it sheds lands below.
    """
    return 0.8 * slope / length if pitch > 15 else 0.0


@clause(
    "q_p [kN/m²]",
    "EN 1991-1-4 4.3 to 4.5",
    height="z",
    speed="v_b",
    roughness="z_0",
    lowest="z_min",
    factor="k_r",
    profile="L",
)
def peak_pressure(terrain: str, height: float, speed: float, p: Parameters) -> float:
    """On flat ground, with the basic velocity in m/s."""
    require("The height", height, 0, 200_000, "mm", "EN 1991-1-4 1.1(2) ends there.")
    roughness, lowest = TERRAINS[terrain]
    factor = p["wind_terrain_0"] if terrain == "0" else 0.19 * (roughness / 50) ** 0.07
    profile = log(max(height, lowest) / roughness)
    return float(factor**2 * profile * (profile + 7) * speed**2 / 1600 / 1000)


@clause("c_pe", "EN 1991-1-4 7.2.1, table 7.1", aspect="h/d", area="A", large="|c_pe,10|", small="|c_pe,1|")
def wall_coefficient(zone: str, aspect: float, area: float, p: Parameters) -> float:
    """Positive towards the wall. `aspect` is the building's height over its depth along the wind."""
    require("Height over depth", aspect, 0, 5, why="A more slender building takes force coefficients.")
    row = [p[f"cpe10_{shape}_{zone.lower()}"] for shape in ("low", "square", "tall")]
    large = float(np.interp(aspect, (0.25, 1, 5), row))
    small = p[f"cpe1_{zone.lower()}"] if zone in "ABD" else large
    size = large if area >= 10e6 else small - (small - large) * log10(max(area / 1e6, 1))
    return size if zone == "D" else -size


@clause("w [kN/m²]", "EN 1991-1-4 5.2, 7.2.9", peak="q_p", outside="c_pe", inside="c_pi")
def net_pressure(peak: float, outside: float, p: Parameters) -> float:
    """With the worse internal pressure of a building that has no dominant opening."""
    inside = -p["cpi_suction"] if outside > 0 else p["cpi_pressure"]
    return peak * (outside - inside)


@clause("H_t [kN]", "EN 1992-1-1 5.2")
def sway_across(normal: float, p: Parameters) -> float:
    return normal / p["sway_divisor_across"]


@clause("H_l [kN]", "EN 1992-1-1 5.2", width="b", length="l")
def sway_along(normal: float, width: float, length: float, p: Parameters) -> float:
    require("The width", width, 0, length, "mm", "It is the building's shorter side.")
    return max(width / length * normal / p["sway_divisor_across"], normal / p["sway_divisor_along"])
