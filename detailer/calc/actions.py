"""Loads and their combinations."""

from typing import Annotated

from detailer.calc import options as o
from detailer.calc.calculation import Results
from detailer.calc.options import ChoiceOption, Number
from detailer.codes import actions, factors
from detailer.codes.factors import Factors, Variable
from detailer.codes.parameters import Parameters
from detailer.codes.working import clause

Effect = Annotated[float, Number("Characteristic effect, in any one unit", "", -1e9, 1e9)]
Ground = Annotated[float, Number("Snow on the ground, s_k", "kN/m²", 0.1, 20)]
Terrain = Annotated[str, ChoiceOption("Terrain category", tuple(actions.TERRAINS))]
Height = Annotated[float, Number("Height above the ground", "mm", 300, 200_000)]
Speed = Annotated[float | None, Number("Basic wind velocity, in place of the annex's", "m/s", 10, 60)]
Exposure = Annotated[float, Number("Exposure coefficient C_e", "", 0.8, 1.2)]


def _extremes(name: str, symbol: str, rows: list[Factors], effects: dict[str, float]) -> dict[str, float]:
    found = [factors.effect(f"{symbol},{number}", row, effects) for number, (_, row) in enumerate(rows, 1)]
    return {f"{name}_max": max(found), f"{name}_min": min(found)}


@clause("", "EN 1990 6.4, 6.5")
def combinations(
    p: Parameters,
    permanent: Effect,
    imposed: Effect = 0,
    snow: Effect = 0,
    wind: Effect = 0,
    accidental: Effect = 0,
    category: Annotated[str, ChoiceOption("Of the imposed load", "ABCDEH")] = "A",
    consequence: Annotated[str, ChoiceOption("Consequence class", ("CC1", "CC2", "CC3"))] = "CC2",
) -> Results:
    """The greatest and least effect in the ultimate, accidental and service combinations.

    Effects have signs. A variable action is left out where it helps. Snow takes the ψ_1 of s_k from 2.75.
    """
    effects = {"G": permanent, "Q": imposed, "S": snow, "W": wind, "A_d": accidental}
    kinds = {"Q": category, "S": "snow", "W": "wind"}
    # Actions of one sign work together; those of the other would help.
    groups = [[Variable(c, kinds[c], (c,)) for c in kinds if effects[c] * sign > 0] for sign in (1, -1)]
    ultimate = [row for group in groups for row in factors.ultimate(group, consequence, True, p)]
    ultimate.append(factors.combine(p["gamma_g_helping"], []))
    rows = {
        ("ultimate", "E_d"): ultimate,
        ("characteristic", "E_k"): [row for g in groups for row in factors.characteristic(g, False, p)],
        ("frequent", "E_fr"): [row for g in groups for row in factors.frequent(g, False, p)],
        ("quasi_permanent", "E_qp"): [factors.quasi_permanent(g, p) for g in groups],
    }
    if accidental:
        rows["accidental", "E_A"] = [(n, f | {"A_d": 1.0}) for g in groups for n, f in factors.accidental(g, p)]
    found: dict[str, float] = {}
    for (name, symbol), each in rows.items():
        found |= _extremes(name, symbol, list(dict(each).items()), effects)
    return found


@clause(
    "",
    "EN 1991-1-1 6.3",
    q_k="q_k [kN/m²]",
    alpha_n="α_n",
    q_reduced="q_red [kN/m²]",
    q_total="Σq [kN/m²]",
    storeys="n",
)
def imposed(
    p: Parameters,
    category: Annotated[str, ChoiceOption("Category of use", actions.CATEGORIES)],
    storeys: Annotated[int, Number("Storeys of this category above the member", "", 1, 200, True)] = 1,
) -> Results:
    """Imposed load, with the storey reduction for a wall or column.

    The reduction is for categories A to D, and is never used together with ψ.
    """
    q_k = actions.imposed_load(category, p)
    alpha_n = actions.storey_reduction(storeys, category, p)
    q_reduced = alpha_n * q_k
    return {"q_k": q_k, "alpha_n": alpha_n, "q_reduced": q_reduced, "q_total": storeys * q_reduced}


@clause("", "EN 1991-1-3 5.3", mu="μ_1", s="s [kN/m²]")
def snow(
    ground: Ground,
    pitch: Annotated[float, Number("Roof pitch", "°", 0, 90)] = 0,
    held: Annotated[str, o.yes_or_no("A fence or parapet keeps the snow from sliding")] = "no",
    exposure: Exposure = 1.0,
    thermal: Annotated[float, Number("Thermal coefficient C_t", "", 0.1, 1)] = 1.0,
) -> Results:
    """Snow on a roof slope, without drift."""
    mu = actions.snow_shape(0 if held == "yes" else pitch)
    return {"mu": mu, "s": actions.snow_load(mu, ground, exposure, thermal)}


@clause("", "EN 1991-1-3 5.3.6", mu_w="μ_w", mu_s="μ_s", mu="μ_2", length="l_s [mm]", s_peak="s [kN/m²]", s="s [kN/m²]")
def snow_drift(
    p: Parameters,
    ground: Ground,
    step: Annotated[float, o.distance("Height of the step", 100)],
    upper: Annotated[float, o.distance("Width of the upper roof, b1")],
    lower: Annotated[float, o.distance("Width of the lower roof, b2")],
    pitch: Annotated[float, Number("Pitch of the upper roof towards the step", "°", 0, 90)] = 0,
    slope: Annotated[float | None, o.distance("Width of that slope in plan, if less than b1")] = None,
    exposure: Exposure = 1.0,
) -> Results:
    """Snow against a step between two roofs.

    The load falls from s_peak at the step to s, that of a flat roof, over `length`.
    """
    mu_w = actions.drift_shape(upper, lower, step, ground, p)
    length = actions.drift_length(step, p)
    mu_s = actions.sliding_shape(pitch, slope or upper, length)
    mu = mu_w + mu_s
    return {
        "mu_w": mu_w,
        "mu_s": mu_s,
        "mu": mu,
        "length": length,
        "s_peak": actions.snow_load(mu, ground, exposure),
        "s": actions.snow_load(actions.snow_shape(0), ground, exposure),
    }


@clause("", "EN 1991-1-4 4.5", q_p="q_p [kN/m²]")
def wind(p: Parameters, terrain: Terrain, height: Height, speed: Speed = None) -> Results:
    """Peak velocity pressure on flat ground."""
    return {"q_p": actions.peak_pressure(terrain, height, speed or p["wind_speed"], p)}


@clause("", "EN 1991-1-4 5.2", q_p="q_p [kN/m²]", c_pe="c_pe", w_e="w_e [kN/m²]", w_net="w [kN/m²]")
def wind_wall(
    p: Parameters,
    terrain: Terrain,
    height: Height,
    depth: Annotated[float, o.distance("The building's depth along the wind")],
    zone: Annotated[str, ChoiceOption("A to C on the sides, D windward, E leeward", actions.ZONES)],
    area: Annotated[float, Number("Loaded area", "m²", 0.01, 1e5)] = 10e6,
    speed: Speed = None,
) -> Results:
    """Wind pressure on a zone of a wall, at the building's full height.

    Pressure is positive and suction negative. w_net is for a building without a dominant opening.
    """
    q_p = actions.peak_pressure(terrain, height, speed or p["wind_speed"], p)
    c_pe = actions.wall_coefficient(zone, height / depth, area, p)
    return {"q_p": q_p, "c_pe": c_pe, "w_e": q_p * c_pe, "w_net": actions.net_pressure(q_p, c_pe, p)}


@clause("", "EN 1992-1-1 5.2", across="H_t [kN]", along="H_l [kN]")
def sway(
    p: Parameters,
    normal: Annotated[float, o.force("Vertical load")],
    width: Annotated[float, o.distance("The building's shorter side")],
    length: Annotated[float, o.distance("Its longer side")],
) -> Results:
    """Horizontal force from the frame's lean, across and along the building."""
    return {"across": actions.sway_across(normal, p), "along": actions.sway_along(normal, width, length, p)}
