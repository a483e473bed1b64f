"""Gives the bars that were read to the checker, and finds the place of each finding in the drawing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from detailer.check import examine
from detailer.check.calculation import maps_of
from detailer.check.reinforced_plate import EC2, ReinforcedPlate
from detailer.model.bars import MAIN, Role
from detailer.model.calculation import PlateCalculation
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.inspection import Observation
from detailer.model.plate import Face, Layer, Plate
from detailer.readback.views import DrawingView

NOT_SEEN = (CheckId.CLASHES, CheckId.CROWDING)
"""A drawing does not fix every bar to the millimetre, so these checks say nothing of it."""
CLASHES = "Not checked: whether single bars of different groups clash, or crowd each other."

_CHECKS_OF_ROLES: dict[tuple[Role, ...], tuple[CheckId, ...]] = {
    ("link",): (
        CheckId.SHEAR_WITHOUT_LINKS, CheckId.SHEAR_WITH_LINKS, CheckId.LINK_HOOKS, CheckId.LINK_DISTANCE,
        CheckId.THICKNESS_FOR_LINKS, CheckId.PUNCHING, CheckId.PUNCHING_AT_FACE, CheckId.PUNCHING_LIMIT,
        CheckId.PUNCHING_OUTSIDE_LINKS, CheckId.PUNCHING_LINKS,
    ),
    ("dowel",): (
        CheckId.ROCK_DOWELS, CheckId.DOWEL_SPACING, CheckId.DOWEL_DIAMETER, CheckId.DOWEL_DEPTH,
        CheckId.DOWEL_GALVANISING,
    ),
    ("starter",): (CheckId.FIXED_EDGE, CheckId.STARTER_PULL, CheckId.STARTER_LENGTH, CheckId.FOOTING_STARTERS),
    ("sleeve",): (CheckId.SLEEVE_BARS,),
    ("diagonal",): (CheckId.DIAGONAL_LENGTH,),
    ("jamb", "edge"): (CheckId.EDGE_BARS,),
    ("edge",): (CheckId.BARS_ALONG_CORNER,),
    ("loop",): (CheckId.EDGE_U_BARS, CheckId.END_BAR_LAP),
    ("corner", "loop"): (CheckId.JOINT_CLOSING, CheckId.JOINT_OPENING, CheckId.JOINT_FACE, CheckId.CASTING_JOINT),
}  # fmt: skip
_ROLES = {check: roles for roles, checks in _CHECKS_OF_ROLES.items() for check in checks}
"""The bars that a check is about, where those are not the main bars."""


@dataclass(frozen=True, eq=False)
class PlanView:
    """A view of a plate, in the plate's own axes."""

    view: DrawingView
    plate: Plate
    faces: tuple[Face, ...]
    """Those that its title names."""
    shows: set[tuple[Role, Face | None, int]] = field(default_factory=set)
    """The role, face and axis of its bars."""
    frames_holes: bool = False
    """Whether bars end in line at a small round opening. In drawings of format 1 they follow its edge."""


def judge(members: Sequence[ReinforcedPlate]) -> tuple[list[Finding], Sequence[PlateCalculation]]:
    """Every check at its worst place, and what the checks see at every cell."""
    return findings_of(members), [maps_of(member) for member in members]


def findings_of(members: Sequence[ReinforcedPlate]) -> list[Finding]:
    """Every check that a drawing can settle, at its worst place."""
    findings = [finding for finding in examine(members) if finding.id not in NOT_SEEN]
    return findings + [finding for member in members for finding in _clear_spacing(member)]


def _clear_spacing(member: ReinforcedPlate) -> list[Finding]:
    rows = [g for g in member.legs.groups if g.plate == member.plate.id and g.spacing and len(g.paths) > 1]
    sizes, spacings = np.array([(group.diameter, min(group.spacing)) for group in rows], dtype=float).reshape(-1, 2).T
    points = member.plate.frame.to_local(np.reshape([group.paths[0].mean(axis=0) for group in rows], (-1, 3)))
    return member.worst(
        CheckId.CLEAR_SPACING, f"{EC2} 8.2", "mm", member.rules.clear_spacings(sizes), spacings - sizes,
        points=points[:, :2], remedy="Fewer and thicker bars.",
    )  # fmt: skip


def observations(findings: Sequence[Finding], plans: Sequence[PlanView]) -> Iterator[Observation]:
    """The findings, each at its place in the plan that shows it best. Those of a plate with no plan have none."""
    for finding in findings:
        own = [plan for plan in plans if plan.plate.id == finding.plate]
        plan = max(own, key=lambda plan: _fitness(plan, finding), default=None)
        yield Observation.of(finding, plan.view.place(finding.at) if plan and finding.at else None)


def roles_of(finding: Finding) -> tuple[Role, ...]:
    """The bars that a finding is about."""
    return _ROLES.get(finding.id, MAIN)


def _fitness(plan: PlanView, finding: Finding) -> float:
    """How well a view serves to show a finding: it has the bars that the finding is about, or ought to."""
    layers = [layer for layer in Layer if layer.key(plan.plate.wall) == finding.layer]
    roles = roles_of(finding)
    scores = (
        2.0 * (role in roles) + any(face == layer.face and axis == layer.axis for layer in layers)
        for role, face, axis in plan.shows
    )
    return max(scores, default=0.0) + 2 * any(layer.face in plan.faces for layer in layers if "base" in roles)
