"""What the grout itself must bear: the diaphragm's shear, and the bearing walls above."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from detailer.codes import connections
from detailer.design.ties import TieRules
from detailer.design.ties.diaphragm import bays, wall_load
from detailer.design.ties.rules import recorded
from detailer.model.calculation import Worked
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding


def _joint_strength(rules: TieRules) -> float:
    if rules.floor.units.kind == "superlaatta":
        return rules.p[f"superlaatta_joint_{rules.thickness:g}"]
    return connections.grouted_joint(rules.thickness, rules.p)


def diaphragm(rules: TieRules) -> Iterator[tuple[Finding, Worked]]:
    floor = rules.floor
    for wind in floor.winds:
        bay = max((bay for bay in bays(floor) if bay.wind is wind), key=lambda bay: bay.shear(rules))
        shear, first = recorded("joint_shear", partial(bay.shear, rules))
        strength, second = recorded("joint_shear", partial(_joint_strength, rules))
        direction = floor.direction(wind.axis)
        finding = Finding(
            CheckId.JOINT_SHEAR, "EN 1992-1-1 10.9.3(12)", "kN/m", shear, strength,
            "strength", floor.id, remedy="More stiffening walls. Keys or bars across the joints are not designed.",
            variant=direction,
        )  # fmt: skip
        yield finding, replace(first, lines=first.lines + second.lines)
    for wall in (support for support in floor.supports if support.kind == "wall" and support.axis == 0):
        load, first = recorded("wall_bearing", partial(wall_load, rules, wall))
        strength, second = recorded(
            "wall_bearing", partial(connections.bearing_joint, wall.width, rules.weakest, rules.p)
        )
        finding = Finding(
            CheckId.FLOOR_END, "Helttunen (2021), appendix 2", "kN/m", load, strength, "strength",
            floor.id, floor.xy(wall.point(wall.middle)), remedy="A thicker wall, or stronger grout and concrete.",
            part=wall.name,
        )  # fmt: skip
        yield finding, replace(first, lines=first.lines + second.lines)
