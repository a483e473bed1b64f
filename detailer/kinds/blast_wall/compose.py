"""The rules, loads and supports of a blast wall."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

from detailer.codes.combinations import under_attack
from detailer.codes.materials import CONCRETE_WEIGHT
from detailer.codes.parameters import Parameters
from detailer.design.rules import Rules, ShelterRules
from detailer.kinds.loading import GRAVITY, ordinary, pressure_on
from detailer.kinds.notes import notice
from detailer.kinds.single import single_plate
from detailer.kinds.structure import Structure
from detailer.model.element import LoadNote
from detailer.model.loads import LoadCase, Weight
from detailer.model.plate import Edge, Plate
from detailer.model.spec import PlateSpec


def _groove(plate: Plate) -> Callable[[Edge], tuple[bool, bool]]:
    """The wall stands on its foot and bears against the sides; it settles away from the rock above.

    A wall with no supported foot hangs from all its dowelled edges.
    """
    stands = any(edge.inward[1] > 0.5 for edge in plate.support_lines)
    return lambda edge: (True, True) if edge.inward[1] > 0.5 or not stands else (bool(edge.inward[1] > -0.5), False)


def blast_wall(spec: PlateSpec) -> Structure:
    p, plate = Parameters(spec.parameters, spec.annex), spec.plate
    shelter = ShelterRules(p["rock_thickness"], p["rock_spacing"], p["rock_spacing"], in_rock=True)
    rules = Rules(plate, p, shelter, spec.detailing.stock_length)
    blast, vertical, horizontal = p["rock_blast"], p["rock_shock_vertical"], p["rock_shock_horizontal"]
    loading = ordinary(rules, spec.actions, spec.consequence)
    loading.cases += [
        LoadCase("blast", pressure_on(rules, blast / 1e3, p["door_factor"])),
        LoadCase("down", (GRAVITY,)),
        LoadCase("along", (Weight(plate.frame.x_axis),)),
        # A door is taken to weigh as much as the concrete in its place.
        LoadCase("across", pressure_on(rules, plate.thickness * CONCRETE_WEIGHT, 1.0)),
    ]
    attacks = {"blast": {"blast": 1.0}, "rebound": {"blast": -1 / p["rebound_divisor"]}}
    sideways = {
        "inwards": ("across", 1),
        "outwards": ("across", -1),
        "right": ("along", 1),
        "left": ("along", -1),
    }
    for name, attack in attacks.items():
        loading.combinations += under_attack(name, attack, loading.variables, p)
    for (up_or_down, sign), (way, (case, side)) in product((("down", 1), ("up", -1)), sideways.items()):
        shock = {"down": sign * vertical, case: side * horizontal}
        made = under_attack(f"shock {up_or_down} and {way}", shock, loading.variables, p)
        loading.combinations += [replace(each, sideways=horizontal) for each in made]
    loads = (
        LoadNote("blast", blast, "kN/m²"),
        LoadNote("rebound", round(blast / p["rebound_divisor"], 1), "kN/m²"),
        LoadNote("door", p["door_factor"], "×"),
        LoadNote("shock_vertical", vertical, "g"),
        LoadNote("shock_horizontal", horizontal, "g"),
    )
    closed = any(opening.kind != "hole" for opening in plate.openings)
    notices = [notice(key) for key in ("no_joints", "not_checked_rock", *["not_checked_frames"] * closed)]
    return single_plate(spec, rules, loading, _groove(plate), loads, notices)
