"""The rules, loads and supports of a plate of an escape passage."""

from detailer.codes.combinations import under_attack
from detailer.codes.parameters import Parameters
from detailer.design.rules import Rules, ShelterRules
from detailer.kinds.loading import ordinary, pressure_on
from detailer.kinds.single import InPlane, single_plate
from detailer.kinds.structure import Structure
from detailer.model.element import LoadNote
from detailer.model.loads import LoadCase
from detailer.model.plate import Plate
from detailer.model.spec import PlateSpec


def _standing(plate: Plate) -> InPlane:
    """A wall stands on its foot; one with no supported foot hangs from its other edges."""
    stands = any(edge.inward[1] > 0.5 for edge in plate.support_lines)
    return lambda edge: (True, True) if plate.wall and (edge.inward[1] > 0.5 or not stands) else (False, False)


def passage(spec: PlateSpec) -> Structure:
    p = Parameters(spec.parameters, spec.annex)
    shelter = ShelterRules(p["s1_inner_thickness"], p["shelter_spacing_inner"], p["shelter_spacing_outer"])
    rules = Rules(spec.plate, p, shelter, spec.detailing.stock_length)
    loading = ordinary(rules, spec.actions, spec.consequence)
    loading.cases.append(LoadCase("collapse", pressure_on(rules, p["passage_load"] / 1e3, 1.0)))
    loading.combinations += under_attack("collapse", {"collapse": 1.0}, loading.variables, p)
    loads = [LoadNote("passage", p["passage_load"], "kN/m²")]
    return single_plate(spec, rules, loading, _standing(spec.plate), loads)
