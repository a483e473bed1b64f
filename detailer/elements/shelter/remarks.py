"""What the sheets say of a shelter: its quantities, its loads, and what the engineer must know."""

import math
from collections.abc import Mapping

from detailer.codes.parameters import Parameters
from detailer.design.rules import Rules
from detailer.elements.loading import size_of
from detailer.elements.notes import notice
from detailer.elements.shelter.cases import blast_on
from detailer.elements.shelter.combining import shock_factors
from detailer.model.element import LoadNote
from detailer.model.findings import Notice
from detailer.model.shelter import ROOF, ShelterBrief

SPALLING_WIRE, SPALLING_SPACING = 3, 50
SPALLING_MASS = 2 * math.pi * SPALLING_WIRE**2 / 4 / SPALLING_SPACING * 7.85
"""kg/m²: a millimetre of steel weighs 7.85."""


def volume(brief: ShelterBrief) -> float:
    """m³, with the joints counted once."""
    block = brief.roof.outline.area * (brief.floor.thickness + brief.height + brief.roof.thickness)
    openings = sum(opening.polygon.area * plate.thickness for plate in brief.plates for opening in plate.openings)
    return float(block - brief.area * 1e6 * brief.height - openings) / 1e9


def ceiling(brief: ShelterBrief) -> float:
    """m²."""
    return float(brief.area - sum(opening.polygon.area for opening in brief.roof.openings) / 1e6)


def load_notes(brief: ShelterBrief, rules: Mapping[str, Rules]) -> list[LoadNote]:
    """All but the roof's ordinary loads. The earth on each wall is a notice."""
    p, blast = rules[ROOF].parameters, blast_on(brief, rules[ROOF])
    notes = [
        LoadNote(f"floor_{action.kind}", round(size_of(action.load) * 1e3, 3), "kN/m²", action.category)
        for action in brief.floor_actions
    ]
    if brief.earth:
        notes.append(LoadNote("earth", round(max(max(e.bottom, e.top) for e in brief.earth) * 1e3, 3), "kN/m²"))
    pressures = {"": blast}
    if brief.above_ground:
        pressures["_walls"] = blast_on(brief, rules[min(brief.above_ground)])
    notes += [LoadNote(f"blast{where}", value, "kN/m²") for where, value in pressures.items()]
    notes += [
        LoadNote(f"rebound{where}", round(v / p["rebound_divisor"], 1), "kN/m²") for where, v in pressures.items()
    ]
    vertical, horizontal = shock_factors(brief, p)
    return [
        *notes,
        LoadNote("door", p["door_factor"], "×"),
        LoadNote("shock_vertical", vertical, "g"),
        LoadNote("shock_horizontal", horizontal, "g"),
    ]


def notices(brief: ShelterBrief, p: Parameters) -> list[Notice]:
    found = [notice("shelter_class", name=brief.shelter_class, area=round(brief.area)), *_planning(brief, p)]
    found += [
        notice("open_hole", name=o.name)
        for plate in (brief.roof, *brief.walls)
        for o in plate.openings
        if o.kind == "hole"
    ]
    found += [notice("earth", name=e.wall, bottom=f"{e.bottom * 1e3:g}", top=f"{e.top * 1e3:g}") for e in brief.earth]
    if brief.shelter_class == "S2":
        found.append(notice("not_checked_airlock"))
    if brief.above_ground:
        found.append(notice("above_ground", walls=", ".join(w.id for w in brief.walls if w.id in brief.above_ground)))
    if brief.shelter_class == "S1":
        found.append(notice("footing_share", share=round(100 * p["s1_footing_share"])))
    found.append(notice("spalling_mesh", area=math.ceil(ceiling(brief)), mass=round(ceiling(brief) * SPALLING_MASS)))
    found.append(notice("casting_order"))
    found.append(notice("not_checked_footings" if brief.base == "suspended" else "not_checked_ground_floor"))
    if any(opening.kind != "hole" for plate in brief.plates for opening in plate.openings):
        found.append(notice("not_checked_frames"))
    return found


def _planning(brief: ShelterBrief, p: Parameters) -> list[Notice]:
    area, found = brief.area, []
    least, most, room = p["shelter_area_min"], p[f"{brief.shelter_class.lower()}_area"], p["shelter_room_area"]
    if area < least - 1e-6:
        found.append(notice("area_small", area=math.floor(area), limit=f"{least:g}"))
    if area > most + 1e-6:
        found.append(notice("area_large", area=math.ceil(area), limit=f"{most:g}", name=brief.shelter_class))
    if area > room + 1e-6 and len(brief.rooms) < 2:
        found.append(notice("one_room", limit=f"{room:g}"))
    kinds = {opening.kind for plate in (brief.roof, *brief.walls) for opening in plate.openings}
    return found + [notice(f"no_{kind}") for kind in ("door", "hatch") if kind not in kinds]
