"""What the decrees ask of each plate of a shelter, and the bars that it starts from."""

import math
from dataclasses import replace

from detailer.codes.parameters import Parameters
from detailer.design.rules import Rules, ShelterRules
from detailer.model.bars import Spaced
from detailer.model.plate import Layer
from detailer.model.shelter import FLOOR, ShelterSpec
from detailer.model.spec import GivenBars

FLOOR_DIAMETERS, FLOOR_SPACING = (10, 12, 16, 20), 150


def rules_of(spec: ShelterSpec, p: Parameters) -> dict[str, Rules]:
    """The closer spacing is for the faces that people see: a floor's top, and both sides of a partition."""
    prefix, inner, outer = spec.shelter_class.lower(), p["shelter_spacing_inner"], p["shelter_spacing_outer"]
    shell, inside = p[f"{prefix}_thickness"], p[f"{prefix}_inner_thickness"]
    special = {plate.id: ShelterRules(inside, inner, inner) for plate in spec.partitions}
    special[FLOOR] = ShelterRules(inside, outer, inner)
    usual = ShelterRules(shell, inner, outer)
    return {
        plate.id: Rules(plate, p, special.get(plate.id, usual), spec.detailing.stock_length) for plate in spec.plates
    }


def given_bars(spec: ShelterSpec, rules: Rules) -> GivenBars:
    plate = rules.plate
    bars = spec.bars.get(plate.id, GivenBars())
    if plate.wall and bars.outermost is None:
        return replace(bars, outermost=1)
    if plate.id == FLOOR and spec.base != "suspended":
        return replace(bars, base={**dict.fromkeys(Layer, _floor_mesh(rules)), **bars.base})
    return bars


def _floor_mesh(rules: Rules) -> Spaced:
    """The usual mesh of a floor on the ground, or the next that gives the least steel."""
    least = rules.least_steel(rules.plate.thickness - rules.cover)
    enough = (size for size in FLOOR_DIAMETERS if math.pi * size**2 / 4 / FLOOR_SPACING >= least)
    return Spaced(next(enough, FLOOR_DIAMETERS[-1]), FLOOR_SPACING)
