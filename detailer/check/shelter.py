"""The decrees' rules for a shelter's member, beside those of amount and spacing that `Rules` carries."""

import numpy as np

from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.design.rules import SHELTER_CLAUSE
from detailer.model.bars import MAIN
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding


def shelter(member: ReinforcedPlate) -> list[Finding]:
    rules, plate, legs = member.rules, member.plate, member.legs
    if rules.shelter is None:
        return []
    main = member.lying[legs.role(*MAIN)[member.lying.legs]]
    sizes, (thinnest, thickest) = legs.diameter[main.legs], rules.diameters
    brittle = sum(len(g.paths) for g in legs.groups if g.plate == plate.id and g.steel.ductility == "A")
    middle = np.array(plate.concrete.representative_point().coords)
    rows = (
        (CheckId.SHELTER_THICKNESS, "mm", rules.shelter.thickness, plate.thickness, middle, "A thicker member."),
        (CheckId.SHELTER_CONCRETE, "MPa", rules.parameters["shelter_fck"], plate.materials.fck, middle,
         "Stronger concrete."),
        (CheckId.SHELTER_DUCTILITY, "bars", float(brittle), 0.0, middle, "Class B or C steel: B500B."),
        (CheckId.SHELTER_THINNEST_BAR, "mm", thinnest, sizes, main.start,
         "Thicker bars in [detailing], and wherever the project gives bars."),
        (CheckId.SHELTER_THICKEST_BAR, "mm", sizes, thickest, main.start,
         "Thinner bars in [detailing], and wherever the project gives bars."),
    )  # fmt: skip
    return [
        finding
        for check, unit, demand, capacity, points, remedy in rows
        for finding in member.worst(check, SHELTER_CLAUSE, unit, demand, capacity, points=points, remedy=remedy)
    ]
