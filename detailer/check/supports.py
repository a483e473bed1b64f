"""The bars that tie a plate to its supports: starters into a floor, and dowels into rock."""

from collections.abc import Callable, Mapping
from functools import lru_cache, partial

import numpy as np
import shapely

from detailer.check import workings
from detailer.check.legs import Lying
from detailer.check.reinforced_plate import EC2, ReinforcedPlate
from detailer.codes import shear
from detailer.design.reactions import Bearing, line_bearings
from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats, Mask, dot, norm
from detailer.model.calculation import Worked
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.loads import Situation
from detailer.model.plate import Chain

ExplainAt = Callable[[workings.Place], Worked]
MORE_FOR_DOWELS = "A thicker wall, or more concrete beside this edge to anchor the dowels in."


def _cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


@lru_cache(maxsize=256)  # each round of the layout asks for the same
def _moved_in(chain: Chain, inset: float) -> Floats:
    """The corners of the chain moved in by `inset`."""
    line = chain.line.offset_curve(inset, join_style="mitre") if inset else chain.line
    return np.asarray(shapely.get_coordinates(line))


def crossings(bars: Lying, chain: Chain, inset: float) -> tuple[Mask, Floats, Floats]:
    """Which legs cross the chain moved in by `inset`; where; and how squarely, as a cosine."""
    corners = _moved_in(chain, inset)
    start, side, leg = corners[:-1], np.diff(corners, axis=0), (bars.end - bars.start)[:, None]
    between, skew = start - bars.start[:, None], _cross(leg, side)
    skew = np.where(np.abs(skew) > 1e-3, skew, np.nan)
    on_leg, on_side = _cross(between, side) / skew, _cross(between, leg) / skew
    hits = (on_leg >= 0) & (on_leg <= 1) & (on_side >= 0) & (on_side <= 1)
    crossing = np.asarray(hits.any(axis=1))
    points = (bars.start + leg[:, 0] * np.where(hits, on_leg, 0).max(axis=1, initial=0)[:, None])[crossing]
    inward = chain.at(chain.locate(points))[1] if len(chain.sides) > 1 else chain.sides[0].inward
    return crossing, points, np.abs(dot(inward, bars.unit[crossing]))


def along_bearing(member: ReinforcedPlate, bearing: Bearing, check: CheckId, clause: str, unit: str, demand: Floats,
                  capacity: Floats, remedy: str, explain: ExplainAt | None = None, *, part: str,
                  variant: str = "") -> list[Finding]:  # fmt: skip
    case, station = np.unravel_index(np.argmax(demand / np.maximum(capacity, 1e-9)), demand.shape)
    return member.worst(
        check, clause, unit, demand[case, station], capacity[case, station], kind="strength",
        points=np.array([bearing.point(int(station))]), combination=bearing.combinations[case].name, remedy=remedy,
        explain=(lambda _: explain((int(case), int(station)))) if explain else None, part=part, variant=variant,
    )  # fmt: skip


def _joint_state(rules: Rules, bearing: Bearing, ties: Mapping[Situation, Floats]) -> tuple[Floats, Floats, Mask]:
    """At each (combination, station): the bars' spare force, the share of cohesion, and whether the joint parts."""
    parting = np.maximum(bearing.parting, 0)
    spare, noise = np.empty(parting.shape), np.empty((len(parting), 1))
    for situation, cases in bearing.by_situation.items():
        spare[cases] = ties[situation] - parting[cases]
        noise[cases] = 0.01 * rules.strengths(situation).fctd * rules.depth
    # 6.2.5(1): a joint in tension has no cohesion. A hundredth of f_ctd is the analysis's noise.
    cohesion = np.where(parting > noise, 0.0, [[0.5 if each.dynamic else 1.0] for each in bearing.combinations])
    return np.maximum(spare, 0), cohesion, spare < -noise


def joint_working(rules: Rules, bearing: Bearing, ties: Mapping[Situation, Floats], place: workings.Place) -> Worked:
    case, station = place
    bars = ties[bearing.combinations[case].situation]
    _, cohesion, parted = _joint_state(rules, bearing, ties)
    return workings.interface(rules, bearing, float(bars[station]), float(cohesion[place]), parted[place], place)


def joint_resistance(rules: Rules, bearing: Bearing, ties: Mapping[Situation, Floats]) -> Floats:
    """Eq. 6.25 for each combination and station; `ties` is the bars' force per length in each situation."""
    spare, cohesion, parted = _joint_state(rules, bearing, ties)
    resistance = np.empty(spare.shape)
    for situation, cases in bearing.by_situation.items():
        s = rules.strengths(situation)
        resistance[cases] = shear.interface_resistance(rules.depth, spare[cases], s, cohesion=cohesion[cases])
    return np.where(parted, 0.0, resistance)


def dowels(member: ReinforcedPlate, bearing: Bearing) -> list[Finding]:
    rules, legs, chain, p = member.rules, member.legs, bearing.chain, member.rules.parameters
    bars = Lying.within(legs, member.plate, legs.role("dowel"))
    crossing, points, cosine = crossings(bars, chain, 0.0)
    bars, findings = bars[crossing], []
    along = norm(points - bars.start)
    starts_inside = shapely.contains_xy(member.plate.concrete, *bars.start.T)
    in_rock = np.where(starts_inside, legs.length[bars.legs] - along, along) / legs.diameter[bars.legs]
    ties = {}
    for situation in member.demand.situations:
        s = rules.strengths(situation)
        in_wall = np.where(starts_inside, *legs.anchorage(s).anchored(bars.legs, along))
        force = np.minimum(in_wall, legs.area[bars.legs] * s.fyd * np.minimum(in_rock / p["dowel_depth"], 1)) * cosine
        rows = [(bars.z > 0) == top for top in (False, True)]
        ties[situation] = np.sum([bearing.per_length(points[r], force[r], p["dowel_spacing"]) for r in rows], axis=0)
    force, capacity = np.hypot(bearing.pressing, bearing.sliding), joint_resistance(rules, bearing, ties)
    findings += along_bearing(
        member, bearing, CheckId.ROCK_DOWELS, f"{EC2} 6.2.5", "kN/m", force,
        capacity, MORE_FOR_DOWELS,
        partial(joint_working, rules, bearing, ties), part=chain.name,
    )  # fmt: skip
    source = "Schrey (2020)"
    for top in (False, True):
        places = np.sort(np.concatenate([[0, chain.line.length], chain.locate(points[(bars.z > 0) == top])]))
        findings += member.worst(
            CheckId.DOWEL_SPACING, source, "mm", np.diff(places), p["dowel_spacing"],
            points=chain.at((places[1:] + places[:-1]) / 2)[0], remedy=MORE_FOR_DOWELS,
        )  # fmt: skip
    plain = ~legs.of_group([group.galvanised for group in legs.groups]).astype(bool)[bars.legs]
    for check, unit, least, given in (
        (CheckId.DOWEL_DIAMETER, "mm", p["dowel_diameter"], legs.diameter[bars.legs]),
        (CheckId.DOWEL_DEPTH, "φ", p["dowel_depth"], np.round(in_rock, 1)),
        (CheckId.DOWEL_GALVANISING, "dowels", plain.astype(float), 0.0),
    ):
        remedy = "Check dowel_diameter and dowel_depth in [parameters]."
        findings += member.worst(check, source, unit, least, given, points=points, remedy=remedy)
    return findings


def floor_pull(member: ReinforcedPlate, bearing: Bearing, width: float) -> tuple[Floats, Floats]:
    """What pulls a wall off the floor that supports it, and what the starters through its inner face hold."""
    plate, legs = member.plate, member.legs
    start, end = plate.frame.to_local(legs.start), plate.frame.to_local(legs.end)
    face = -plate.thickness / 2
    through = np.flatnonzero(legs.role("starter") & ((start[:, 2] < face) != (end[:, 2] < face)))
    through = through[shapely.distance(bearing.chain.line, shapely.points(start[through, :2])) < width / 2]
    points, along = start[through, :2], np.abs(start[through, 2] - face)
    left = (points - bearing.chain.sides[0].start) @ bearing.chain.sides[0].inward > 0
    capacity = {}
    for situation in member.demand.situations:
        force = legs.force(through, along, member.rules.strengths(situation))
        capacity[situation] = sum(
            bearing.per_length(points[row], force[row], member.rules.averaging_width / 2) for row in (left, ~left)
        )
    return np.maximum(-bearing.pressing, 0), np.array([capacity[c.situation] for c in bearing.combinations])


def _starter_lengths(member: ReinforcedPlate) -> list[Finding]:
    plate, rules = member.plate, member.rules
    groups = [group for group in member.legs.groups if group.role == "starter" and group.plate == plate.id]
    if not groups:
        return []
    ends, counts = np.concatenate([g.paths[:, [0, -1, 1, -2]] for g in groups]), [len(g.paths) for g in groups]
    tips, legs = plate.frame.to_local(ends[:, :2]), ends[:, :2] - ends[:, 2:]
    beyond = shapely.distance(plate.concrete, shapely.points(tips[..., :2]))
    outside = np.maximum(beyond, np.abs(tips[..., 2]) - plate.thickness / 2)
    level = np.take_along_axis(np.abs(legs[..., 2]) / norm(legs), outside.argmax(axis=1)[:, None], 1) < 0.7
    by_group = zip(groups, np.split(level, np.cumsum(counts)[:-1]), strict=True)
    wanted = np.repeat([rules.anchorage(group.diameter, bool(poor.any())) for group, poor in by_group], counts)
    return member.worst(
        CheckId.STARTER_LENGTH, f"{EC2} 8.4", "mm", wanted, outside.max(axis=1), points=tips[:, 0, :2],
        remedy="Thinner bars in [detailing], or stronger concrete.",
    )  # fmt: skip


def supports(member: ReinforcedPlate) -> list[Finding]:
    findings = _starter_lengths(member)
    in_rock = member.rules.shelter and member.rules.shelter.in_rock
    for bearing in member.demand.bearings if in_rock else ():
        findings += dowels(member, bearing)
    for support, bearing in line_bearings(member.rules, member.demand.forces) if member.plate.wall else ():
        pull, held = floor_pull(member, bearing, support.width)
        findings += along_bearing(
            member, bearing, CheckId.STARTER_PULL, f"{EC2} 8.4", "kN/m", pull, held,
            "A thicker floor or wall, to make room for more starters.",
            partial(workings.pulled, member.rules, bearing, pull, held), part=support.name,
        )  # fmt: skip
    return findings
