"""Civil defence shelters."""

from typing import Annotated

from detailer.calc import options as o
from detailer.calc.calculation import Results
from detailer.calc.options import ChoiceOption, Number
from detailer.codes import shelters
from detailer.codes.parameters import Parameters
from detailer.codes.shelters import DECREES
from detailer.codes.units import require
from detailer.codes.working import clause

Layer = Annotated[float, Number("Thickness of that layer", "mm", 0, 10_000)]


@clause("", DECREES, q_v_max="q_v,max [kN/m²]", q_v_min="q_v,min [kN/m²]", q_h="q_h [kN/m²]")
def shock(
    p: Parameters,
    shelter: Annotated[str, ChoiceOption("Class and ground", tuple(shelters.SHOCKS))],
    weight: Annotated[float, o.pressure("Own weight and what is fixed to it")],
    occupancy: Annotated[float, o.pressure("Occupancy load, of which a third counts")] = 0,
    isolated: Annotated[float, o.pressure("Lasting load on shock absorbers")] = 0,
) -> Results:
    """Static loads that stand for ground shock. Positive is down; q_h acts either way."""
    return shelters.shock(shelter, weight, occupancy, isolated, p)


@clause("", DECREES, area="A [m²]")
def shelter_size(
    p: Parameters,
    floor_area: Annotated[float, Number("Floor area of the building", "m²", 1, 1e6)],
    use: Annotated[str, ChoiceOption("Storage counts as industry", shelters.USES)] = "general",
) -> Results:
    """The shelter that a building needs.

    `required` is 1 if the building must have one; `fits_s1` and `fits_s2` if one shelter of that class is enough.
    """
    area = shelters.shelter_area(floor_area, use, p)
    limits = {
        "required": floor_area >= 1e6 * p[f"shelter_required_from_{use}"],
        "fits_s1": area <= 1e6 * p["s1_area"],
        "fits_s2": area <= 1e6 * p["s2_area"],
    }
    return {"area": area} | shelters.fittings(area, p) | limits


@clause("", DECREES, share="η", concrete_missing="Δt_concrete [mm]", utilisation="1/η")
def splinter_cover(p: Parameters, concrete: Layer = 0, steel: Layer = 0, soil: Layer = 0) -> Results:
    """Whether layers of concrete, steel and soil stop splinters.

    The decrees give a thickness for each material alone; layers are added in proportion.
    """
    require("The layers' thickness", concrete + steel + soil, 1, unit="mm")
    share = shelters.splinter_cover(concrete, steel, soil, p)
    return {"share": share, "concrete_missing": max(1 - share, 0) * p["splinter_concrete"], "utilisation": 1 / share}
