"""Ties against progressive collapse: Betoninormikortti 23 EC, RIL 201-4 and EN 1991-1-7.

`width` is the s that a tie serves, `span` is z, and `load` is g_k + Σ ψ q_k. What CC2 asks, which is
EN 1992-1-1 9.10, is the least in CC3 too.
"""

from detailer.codes.parameters import Parameters
from detailer.codes.units import require
from detailer.codes.working import clause

CONSEQUENCES = ("CC1", "CC2", "CC2a", "CC2b", "CC3", "CC3a", "CC3b")
BEARINGS = ("rubber", "steel-steel", "steel-concrete", "other")
NK23 = "Betoninormikortti 23 EC"
_ROBUSTNESS = "EN 1991-1-7"


def require_heavy_floor(permanent: float, p: Parameters) -> None:
    least = p["tie_lightest_floor"] / 1000
    require("The floor's load", permanent, least, unit="kN/m²", why="The rules for ties need so heavy a floor.")


@clause("F_t [kN/m]", NK23)
def basic_force(storeys: float, p: Parameters) -> float:
    return min(p["tie_basic_max"], p["tie_basic_start"] + p["tie_basic_storey"] * storeys)


@clause("T [kN]", NK23, width="s", span="z", least="T_min [kN]")
def floor_tie(
    kind: str, consequence: str, storeys: float, load: float, width: float, span: float, p: Parameters
) -> float:
    """A ring, internal or joint tie."""
    require_heavy_floor(load, p)
    line = p["tie_line"] * width
    if kind == "joint":
        require("The width", width, 0, p["tie_spacing_joint"], "mm", "Joint ties lie no further apart.")
        least = line if consequence.startswith("CC3") else min(line, 1000 * p["tie_max"])
    else:
        least = min(max(line, 1000 * p["tie_min"]), 1000 * p["tie_max"])
    if not consequence.startswith("CC3"):
        return least
    basic = basic_force(storeys, p)
    return max(basic * width * load * span / 37.5, basic * width, least)


@clause("z [mm]", NK23, between="l", storey_height="h")
def span_along_wall(between: float, storey_height: float) -> float:
    """Half of the wall that is taken as lost; `between` is the distance between its side supports."""
    return min(between, 2.25 * storey_height) / 2


@clause("T [kN]", NK23, width="s", storey_height="h", least="T_min [kN]")
def edge_tie(consequence: str, storeys: float, storey_height: float, width: float, p: Parameters) -> float:
    """Of an edge wall or column to the floor."""
    least = min(p["tie_line"] * width, 1000 * p["tie_edge_max"])
    if not consequence.startswith("CC3"):
        return least
    return max(basic_force(storeys, p) * min(storey_height / 2500, 2) * width, least)


@clause("T [kN]", NK23, width="s", permanent="G_k", imposed="Q_k", psi2="ψ_2", factor="k")
def stair_tie(
    consequence: str, storeys: float, width: float, permanent: float, imposed: float, psi2: float, p: Parameters
) -> float:
    """Of a flight to its landing."""
    if not consequence.startswith("CC3"):
        return max(p["tie_line"] * width, permanent, 1000 * p["stair_tie_min"])
    factor = p["stair_tie_factor"] + p["stair_tie_storey"] * max(storeys - 15, 0)
    return max(p["tie_line"] * width, factor * (permanent + psi2 * imposed), 1000 * p["stair_tie_min"])


@clause("T [kN]", NK23, permanent="G_k", imposed="Q_k", weight="G_s")
def vertical_tie(permanent: float, imposed: float, weight: float) -> float:
    """From CC2b: one storey's loads, unreduced, and the member's own weight."""
    return permanent + imposed + weight


@clause("H [kN]", NK23, length="l")
def wall_hold(length: float, bearing: bool, p: Parameters) -> float:
    """Across the wall's plane, for its top and bottom together."""
    if bearing:
        return min(p["wall_hold_bearing"] * length, 1000 * p["wall_hold_max"])
    return p["wall_hold_other"] * length


@clause("H [kN]", NK23, normal="N_k")
def column_splice(normal: float, p: Parameters) -> float:
    return min(p["splice_share"] * normal, 1000 * p["splice_max"])


@clause("F [kN]", NK23, reaction="V_k")
def fall_off(reaction: float, surface: str, p: Parameters) -> float:
    friction = p[f"fall_off_{surface.replace('-', '_')}"] * reaction
    return min(max(friction, 1000 * p["fall_off_min"]), 1000 * p["fall_off_max"])


@clause("A_s,req [mm²]", NK23, force="T")
def tie_steel(force: float, fyk: float) -> float:
    """Of class B or C."""
    return force / fyk


@clause("A_max [m²]", _ROBUSTNESS, floor_area="A")
def damage_limit(floor_area: float, p: Parameters) -> float:
    """In one storey, on the loss of one support."""
    return min(p["damage_share"] * floor_area, 1e6 * p["damage_max"])


@clause("A_d [kN]", _ROBUSTNESS)
def key_element_force(p: Parameters) -> float:
    """At mid-height; in a wall, over 3 m."""
    return 1000 * p["key_element_force"]


@clause("F_d [kN]", _ROBUSTNESS)
def vehicle_force(vehicle: str, p: Parameters) -> float:
    """A car strikes 0.5 m up, a lorry 0.5 to 1.5 m."""
    return 1000 * p[f"vehicle_{vehicle}"]


@clause("N [kN]", "RIL 201-4", width="b", span="L", dynamic="k_dyn", hanging="Q [kN]", half="l [mm]", sag="a [mm]")
def catenary(load: float, width: float, span: float, dynamic: float) -> float:
    """`width` is the length of support lost, and `span` the sum of the spans on its two sides."""
    hanging = dynamic * load * width / 2 * span / 2
    half = width / 2
    sag = half / 4
    return hanging * half / (2 * sag)


@clause("T [kN]", "EN 1992-1-1 9.10.2.2, 10.9.3", lever="z")
def chord_force(moment: float, lever: float) -> float:
    """In the ring of a floor that acts as a diaphragm."""
    return abs(moment) / lever


@clause("p [kN/m²]", "EN 1990 (6.11b)", permanent="g_k", imposed="q_k", psi2="ψ_2")
def accidental_load(permanent: float, imposed: float, psi2: float) -> float:
    return permanent + psi2 * imposed


@clause("T [kN]", NK23, own="T_0 [kN]", cut="T_cut [kN]")
def tie_past_shaft(own: float, cut: float) -> float:
    """The ring of a shaft also carries the internal ties that end at the shaft."""
    return own + cut


@clause("H_end [kN]", NK23, length="l")
def wall_hold_at_floor(length: float, bearing: bool, p: Parameters) -> float:
    return wall_hold(length, bearing, p) / 2


@clause("A_lost [m²]", _ROBUSTNESS, width="b", span="L")
def damaged_area(width: float, span: float) -> float:
    """Every unit that rests on the lost width falls, on both sides of it."""
    return width * span


@clause("q_d [kN/m]", "EN 1990 (6.10b)", wind="w_k", sway="H_d [kN]", length="l", factor="K_FI")
def diaphragm_load(wind: float, sway: float, length: float, factor: float, p: Parameters) -> float:
    return factor * p["gamma_q"] * wind + sway / length


@clause("M_Ed [kNm]", "EN 1992-1-1 10.9.3", load="q_d", span="L", overhang="a")
def diaphragm_moment(load: float, span: float, overhang: float) -> float:
    """The greater of a simple span and the overhang beside it; neither is taken to relieve the other."""
    return max(load * span**2 / 8, load * overhang**2 / 2)


@clause("V_Ed [kN]", "EN 1992-1-1 10.9.3", load="q_d", span="L", overhang="a", share="k")
def diaphragm_shear(load: float, span: float, overhang: float, share: float) -> float:
    """`share` is the part of the span's load that its more loaded end takes."""
    return max(share * load * span + load * overhang**2 / (2 * span), load * overhang)


@clause("z [mm]", "EN 1992-1-1 10.9.3", depth="B", span="L", overhang="a")
def diaphragm_lever(depth: float, span: float, overhang: float) -> float:
    """A deep floor works only as far as its span lets an arch rise."""
    return min(0.8 * depth, 0.6 * max(span, 2 * overhang))


@clause("v_Ed [kN/m]", "EN 1992-1-1 10.9.3(12)", shear="V_Ed", lever="z")
def joint_shear(shear: float, lever: float) -> float:
    return shear / lever


@clause("N_Ed [kN/m]", "EN 1990 (6.10a), (6.10b)", permanent="g_k", imposed="q_k", storeys="n", factor="K_FI")
def wall_line_load(permanent: float, imposed: float, storeys: float, factor: float, p: Parameters) -> float:
    """At the lowest floor, from line loads that each storey adds. `imposed` is already reduced."""
    return factor * storeys * max(p["gamma_g_alone"] * permanent, p["gamma_g"] * permanent + p["gamma_q"] * imposed)
