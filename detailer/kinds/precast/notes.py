"""A precast wall's warnings, what is left to others, and the record for the report."""

import math
from collections.abc import Iterator, Sequence

from detailer.check.precast import ReinforcedWall
from detailer.check.precast.lifting import loop_places
from detailer.check.precast.piers import plain_findings
from detailer.check.precast.reinforced_wall import holds
from detailer.codes.materials import EXPOSURES
from detailer.codes.parameters import national_values
from detailer.codes.walls import CREEP_MARGIN
from detailer.design.precast import WallDemand
from detailer.model.calculation import Calculation, Value
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding, Notice
from detailer.model.loads import Combination
from detailer.model.precast import Production, WallSpec


def _notice(key: str, **values: object) -> Notice:
    return Notice(key, tuple((name, str(value)) for name, value in values.items()))


def execution_class(wall: WallSpec) -> int:
    return 3 if wall.consequence == "CC3" else 2


def production_of(placed: ReinforcedWall) -> Production:
    """What the factory must know of a wall with these bars and parts. Its meshes are left out."""
    demand, wall, loops = placed.demand, placed.wall, loop_places(placed)
    tops = [float(group.paths[..., 2].max()) + group.diameter / 2 * bool(group.mandrel) for group in placed.groups]
    return Production(
        wall=wall,
        field_bars="",
        meshes=(),
        laid=(),
        mesh_lap=0,
        parts=placed.parts,
        sling_force=demand.sling_force(loops) / 1000 if loops else 0.0,
        sling_angle=demand.p["lifting_angle"],
        lifting_fck=demand.young.fck,
        transport_height=max([wall.height, *tops]),
        tie_force=demand.hanging_force / 1000 * wall.vertical_ties,
        hold_force=demand.hold_force / 1000,
        joint_shear=demand.joint_shear,
    )


def notices(placed: ReinforcedWall, production: Production, findings: Sequence[Finding]) -> Iterator[Notice]:
    wall, p = placed.wall, placed.p
    if production.transport_height > p["transport_height"]:
        yield _notice("too_high", height=round(production.transport_height), limit=round(p["transport_height"]))
    if wall.mass > p["crane_capacity"]:
        yield _notice("too_heavy", mass=round(wall.mass), limit=round(p["crane_capacity"]))
    plain = {f.part for f in findings if f.id is CheckId.PLAIN_PIER and f.variant == "middle" and f.holds}
    for pier in (pier for pier in wall.piers if pier.name in plain):
        if holds(plain_findings(placed, pier)) and not holds(plain_findings(placed, pier, CREEP_MARGIN)):
            yield _notice("plain_margin", name=pier.name, margin=round(CREEP_MARGIN))
    if any(hole.door for hole in wall.holes):
        yield _notice("door_brace")
    if wall.same_as:
        yield _notice("identical", ids=", ".join(wall.same_as))
    if not wall.vertical_ties and wall.consequence != "CC1":
        yield _notice("no_vertical_ties")
    if wall.loads.storey_assumed:
        yield _notice("storey_assumed")
    if wall.loads.joint_shear and wall.joints == ("none", "none"):
        yield _notice("not_checked_joint_shear")
    if ties := [finding for finding in findings if finding.id is CheckId.PANEL_TIES]:
        yield _notice("not_checked_tie_anchors", force=math.ceil(ties[0].demand))
    yield _notice("not_checked_wall_joints", force=math.ceil(production.hold_force))
    yield _notice("not_checked_precast")
    if others := [name for name in wall.materials.exposure if name not in EXPOSURES]:
        yield _notice("not_checked_frost", classes=", ".join(others))


def calculation_of(demand: WallDemand, findings: Sequence[Finding]) -> Calculation:
    """The working of the most used pier alone: the others differ from it only in their figures."""
    explained = max((f for f in findings if f.working), key=lambda finding: finding.utilisation, default=None)
    workings = {(explained.plate, explained.name): explained.working()} if explained and explained.working else {}
    standard = national_values(demand.p.annex)
    values = (Value(v.name, v.value, v.source, v.confirmed, standard[v.name].value) for v in demand.p.used())
    combinations = (Combination(name, "normal", factors) for name, factors in demand.combinations)
    return Calculation((), tuple(combinations), (), workings, tuple(values))
