"""The moment and shear that pass an edge: into a fixed support, or through a joint into another plate.

Only bars that run on past the edge count, with the force that they anchor there.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from detailer.check import workings
from detailer.check.legs import Lying
from detailer.check.reinforced_plate import EC2, ReinforcedPlate
from detailer.check.supports import ExplainAt, along_bearing, crossings, joint_resistance, joint_working
from detailer.codes import bending
from detailer.design.reactions import Bearing
from detailer.design.remembered import remembered
from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats, dot, norm
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.plate import FACES, Face, Layer

BARS_IN_CORNER = 2
"""The least that run along a corner, inside its loops."""


@dataclass(frozen=True, eq=False)
class Transfer:
    """One demand along an edge and its resistance, each (combination, station)."""

    id: CheckId
    clause: str
    unit: str
    face: Face | None
    """Whose bars carry it; None for those of both."""
    demand: Floats
    capacity: Floats
    explain: ExplainAt | None = None

    @property
    def utilisation(self) -> float:
        return float((self.demand / np.maximum(self.capacity, 1e-9)).max())


def _moment_check(bearing: Bearing, face: Face) -> CheckId:
    joint = bearing.chain.joint
    if not joint:
        return CheckId.FIXED_EDGE
    if not joint.convex:
        return CheckId.JOINT_FACE
    return CheckId.JOINT_CLOSING if face == joint.convex else CheckId.JOINT_OPENING


def cast_apart(bearing: Bearing) -> bool:
    """Whether a wall's edge meets a floor or a roof, which is another pour."""
    plate = bearing.rules.plate
    return plate.wall and plate.jointed and bool(abs(bearing.chain.sides[0].inward[1]) > 0.9)


def _forces(member: ReinforcedPlate, bars: Lying, points: Floats) -> Floats:
    """(situation, leg): what each leg can take at its point."""
    along, strengths = norm(points - bars.start), map(member.rules.strengths, member.demand.situations)
    return np.array([member.legs.force(bars.legs, along, s) for s in strengths])


def transfers(member: ReinforcedPlate, bearing: Bearing) -> list[Transfer]:
    rules, legs, chain, result = member.rules, member.legs, bearing.chain, []
    roles = legs.role("corner", "loop", "jamb", "sleeve", "starter") if chain.joint else legs.role("starter")
    passing = member.lying[roles[member.lying.legs]]
    ties = {situation: np.zeros(len(bearing.stations)) for situation in member.demand.situations}
    crossing, points, cosine = crossings(passing, chain, chain.bearing)
    bars = passing[crossing]
    # A loop or jamb bar hands its force on through the concrete of the joint; a bar bent round it carries its own.
    # So does a starter, which is anchored in the footing, unless the moment goes on into a floor.
    direct = legs.role("corner") if chain.joint and chain.joint.convex else legs.role("corner", "starter")
    share = np.where(direct[bars.legs], 1.0, rules.loop_efficiency)
    forces = _forces(member, bars, points) * cosine
    amounts = np.stack([forces, forces * share, forces * share * (rules.plate.thickness / 2 + np.abs(bars.z))], 1)
    for face, moment in zip(FACES, bearing.face_moments(), strict=True):
        own, capacity, steel = bars.z * Layer.of(face, 0).side > 0, {}, {}
        given = bearing.per_length(points[own], amounts[..., own], rules.averaging_width / 2)
        for situation, (whole, force, lever) in zip(ties, given, strict=True):
            s = rules.strengths(situation)
            steel[situation] = force, lever / np.maximum(force, 1e-9)
            capacity[situation] = bending.resistance(*steel[situation], s.fcd, s.fyd)
            ties[situation] += whole
        held = np.array([capacity[combination.situation] for combination in bearing.combinations])
        clause = f"{EC2} 6.1, 8.3, 8.4" + ", J.2" * bool(chain.joint)
        explain = partial(workings.passed_moment, rules, bearing, moment, steel)
        result.append(Transfer(_moment_check(bearing, face), clause, "kNm/m", face, moment / 1e3, held / 1e3, explain))
    if cast_apart(bearing):
        shear = np.hypot(bearing.pressing, bearing.sliding), joint_resistance(rules, bearing, ties)
        explain = partial(joint_working, rules, bearing, ties)
        result.append(Transfer(CheckId.CASTING_JOINT, f"{EC2} 6.2.5", "kN/m", None, *shear, explain))
    return result


def footing_transfer(member: ReinforcedPlate, bearing: Bearing) -> Transfer:
    """The pull and the shear between a wall and its footing, against the starters that pass the floor's underside."""
    rules, legs = member.rules, member.legs
    bars = member.lying[(legs.role("starter") & member.own)[member.lying.legs]]
    crossing, points, cosine = crossings(bars, bearing.chain, 0.0)
    forces = zip(member.demand.situations, _forces(member, bars[crossing], points) * cosine, strict=True)
    ties = {situation: bearing.per_length(points, own, rules.averaging_width / 2) for situation, own in forces}
    shear = np.hypot(bearing.pressing, bearing.sliding), joint_resistance(rules, bearing, ties)
    explain = partial(joint_working, rules, bearing, ties)
    return Transfer(CheckId.FOOTING_STARTERS, f"{EC2} 6.2.5", "kN/m", None, *shear, explain)


@remembered
def _away_from_corners(rules: Rules) -> shapely.Geometry:
    return rules.plate.clear.buffer(-200)


def bars_along(member: ReinforcedPlate, bearing: Bearing) -> list[Finding]:
    """A corner holds no mesh along it, so it needs bars of its own."""
    chain, bars = bearing.chain, member.lying
    side = chain.sides[0]
    ends = np.sort([dot(points - side.start, side.tangent) for points in (bars.start, bars.end)], axis=0)
    depth = dot(bars.start - side.start, side.inward)
    inside = (np.abs(bars.unit @ side.tangent) > 0.9998) & (np.abs(depth) < max(chain.bearing, member.rules.edge_reach))
    points, inward = bearing.places
    wanted = shapely.contains_xy(_away_from_corners(member.rules), *(points + inward * (chain.bearing + 250)).T)
    count = ((ends[0][inside, None] <= bearing.stations) & (ends[1][inside, None] >= bearing.stations)).sum(axis=0)
    return member.worst(
        CheckId.BARS_ALONG_CORNER, f"{EC2} J.2", "bars", BARS_IN_CORNER, count[wanted].astype(float),
        points=points[wanted], remedy="Thicker plates, to make room for bars inside the loops.",
    )  # fmt: skip


def joints(member: ReinforcedPlate) -> list[Finding]:
    findings = []
    for bearing in (bearing for bearing in member.demand.bearings if bearing.chain.kind != "simple"):
        joint = bearing.chain.joint
        remedy = (
            "Thicker plates or stronger concrete." if joint else "A wider bearing, a thicker plate or a simple edge."
        )
        for t in transfers(member, bearing):
            if t.demand.any():
                face = member.plate.face_name(t.face) if t.face and t.id is CheckId.JOINT_FACE else ""
                findings += along_bearing(
                    member, bearing, t.id, t.clause, t.unit, t.demand, t.capacity, remedy, t.explain,
                    part=bearing.chain.name, variant=face,
                )  # fmt: skip
        if joint and joint.convex:
            findings += bars_along(member, bearing)
    for bearing in member.demand.footings:
        t = footing_transfer(member, bearing)
        remedy = "A thicker wall, with starters into its footing."
        findings += along_bearing(
            member, bearing, t.id, t.clause, t.unit, t.demand, t.capacity, remedy, t.explain, part=""
        )
    return findings
