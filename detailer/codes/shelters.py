"""Shock, size and splinter cover of civil defence shelters."""

from math import ceil, floor

from detailer.codes.parameters import Parameters
from detailer.codes.working import clause

DECREES = "Decrees 408/2011 and 506/2011"
SHOCKS = {
    "S1": ("s1_shock", "s1_shock"),
    "S2-soil": ("s2_soil_shock_vertical", "s2_soil_shock_horizontal"),
    "S2-rock": ("s2_rock_shock_vertical", "s2_rock_shock_horizontal"),
    "rock": ("rock_shock_vertical", "rock_shock_horizontal"),
}
"""The parameters of n_v and n_h."""
USES = ("general", "shop", "industry")
"""Storage counts as industry."""


@clause("", DECREES, weight="g", occupancy="q_k", isolated="q_l", vertical="n_v", horizontal="n_h", shaken="q [kN/m²]",
        q_v_max="q_v,max [kN/m²]", q_v_min="q_v,min [kN/m²]", q_h="q_h [kN/m²]")  # fmt: skip
def shock(shelter: str, weight: float, occupancy: float, isolated: float, p: Parameters) -> dict[str, float]:
    """q_v_max, q_v_min and q_h. A third of the occupancy load is shaken; the `isolated` load is not."""
    vertical = p[SHOCKS[shelter][0]]
    horizontal = p[SHOCKS[shelter][1]]
    shaken = occupancy / 3
    return {
        "q_v_max": (1 + vertical) * (weight + shaken) + isolated,
        "q_v_min": (1 - vertical) * (weight + shaken) + isolated,
        "q_h": horizontal * weight,
    }


@clause("A [m²]", DECREES, floor_area="A_floor")
def shelter_area(floor_area: float, use: str, p: Parameters) -> float:
    return max(p[f"shelter_percent_{use}"] * floor_area / 100, 1e6 * p["shelter_area_min"])


@clause(
    "", DECREES, area="A", persons="n_persons", ventilation_units="n_ventilation", toilets="n_toilets", rooms="n_rooms"
)
def fittings(area: float, p: Parameters) -> dict[str, float]:
    return {
        "persons": floor(area / (1e6 * p["shelter_area_per_person"])),
        "ventilation_units": ceil(area / (1e6 * p["shelter_area_per_ventilation_unit"])),
        "toilets": ceil(area / (1e6 * p["shelter_area_per_toilet"])),
        "rooms": 2 if area > 1e6 * p["shelter_room_area"] else 1,
    }


@clause("η", DECREES, concrete="t_concrete", steel="t_steel", soil="t_soil")
def splinter_cover(concrete: float, steel: float, soil: float, p: Parameters) -> float:
    """The share of the required cover that these layers give, each in proportion to its thickness."""
    return concrete / p["splinter_concrete"] + steel / p["splinter_steel"] + soil / p["splinter_soil"]
