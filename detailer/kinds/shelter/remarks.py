"""What the sheets say of a shelter: its quantities, its loads, and what the engineer must know."""

import math
from collections.abc import Mapping

from detailer.codes.parameters import Parameters
from detailer.design.rules import Rules
from detailer.kinds.loading import size_of
from detailer.kinds.notes import notice
from detailer.kinds.shelter.cases import blast_on
from detailer.kinds.shelter.combining import shock_factors
from detailer.model.element import LoadNote
from detailer.model.findings import Notice
from detailer.model.shelter import ROOF, ShelterSpec

SPALLING_WIRE, SPALLING_SPACING = 3, 50
SPALLING_MASS = 2 * math.pi * SPALLING_WIRE**2 / 4 / SPALLING_SPACING * 7.85
"""kg/m²: a millimetre of steel weighs 7.85."""


def volume(spec: ShelterSpec) -> float:
    """m³, with the joints counted once."""
    block = spec.roof.outline.area * (spec.floor.thickness + spec.height + spec.roof.thickness)
    openings = sum(opening.polygon.area * plate.thickness for plate in spec.plates for opening in plate.openings)
    return float(block - spec.area * 1e6 * spec.height - openings) / 1e9


def ceiling(spec: ShelterSpec) -> float:
    """m²."""
    return float(spec.area - sum(opening.polygon.area for opening in spec.roof.openings) / 1e6)


def load_notes(spec: ShelterSpec, rules: Mapping[str, Rules]) -> list[LoadNote]:
    """All but the roof's ordinary loads. The earth on each wall is a notice."""
    p, blast = rules[ROOF].parameters, blast_on(spec, rules[ROOF])
    notes = [
        LoadNote(f"floor_{action.kind}", round(size_of(action.load) * 1e3, 3), "kN/m²", action.category)
        for action in spec.floor_actions
    ]
    if spec.earth:
        notes.append(LoadNote("earth", round(max(max(e.bottom, e.top) for e in spec.earth) * 1e3, 3), "kN/m²"))
    pressures = {"": blast}
    if spec.above_ground:
        pressures["_walls"] = blast_on(spec, rules[min(spec.above_ground)])
    notes += [LoadNote(f"blast{where}", value, "kN/m²") for where, value in pressures.items()]
    notes += [
        LoadNote(f"rebound{where}", round(v / p["rebound_divisor"], 1), "kN/m²") for where, v in pressures.items()
    ]
    vertical, horizontal = shock_factors(spec, p)
    return [
        *notes,
        LoadNote("door", p["door_factor"], "×"),
        LoadNote("shock_vertical", vertical, "g"),
        LoadNote("shock_horizontal", horizontal, "g"),
    ]


def notices(spec: ShelterSpec, p: Parameters) -> list[Notice]:
    found = [notice("shelter_class", name=spec.shelter_class, area=round(spec.area)), *_planning(spec, p)]
    found += [
        notice("open_hole", name=o.name)
        for plate in (spec.roof, *spec.walls)
        for o in plate.openings
        if o.kind == "hole" and o not in plate.sleeves
    ]
    found += [notice("earth", name=e.wall, bottom=f"{e.bottom * 1e3:g}", top=f"{e.top * 1e3:g}") for e in spec.earth]
    if spec.shelter_class == "S2":
        found.append(notice("not_checked_airlock"))
    if spec.above_ground:
        found.append(notice("above_ground", walls=", ".join(w.id for w in spec.walls if w.id in spec.above_ground)))
    if spec.shelter_class == "S1":
        found.append(notice("footing_share", share=round(100 * p["s1_footing_share"])))
    found.append(notice("spalling_mesh", area=math.ceil(ceiling(spec)), mass=round(ceiling(spec) * SPALLING_MASS)))
    found.append(notice("casting_order"))
    found.append(notice("not_checked_footings" if spec.base == "suspended" else "not_checked_ground_floor"))
    if any(opening.kind != "hole" for plate in spec.plates for opening in plate.openings):
        found.append(notice("not_checked_frames"))
    return found


def _planning(spec: ShelterSpec, p: Parameters) -> list[Notice]:
    area, found = spec.area, []
    least, most, room = p["shelter_area_min"], p[f"{spec.shelter_class.lower()}_area"], p["shelter_room_area"]
    if area < least - 1e-6:
        found.append(notice("area_small", area=math.floor(area), limit=f"{least:g}"))
    if area > most + 1e-6:
        found.append(notice("area_large", area=math.ceil(area), limit=f"{most:g}", name=spec.shelter_class))
    if area > room + 1e-6 and len(spec.rooms) < 2:
        found.append(notice("one_room", limit=f"{room:g}"))
    kinds = {opening.kind for plate in (spec.roof, *spec.walls) for opening in plate.openings}
    return found + [notice(f"no_{kind}") for kind in ("door", "hatch") if kind not in kinds]
