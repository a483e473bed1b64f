"""Where the plates of an element meet, and which bars make each joint."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from detailer.geometry.arrays import Floats, norm
from detailer.model.bars import BarGroup
from detailer.model.element import Element
from detailer.model.plate import Plate

_NEAR = 40.0


@dataclass(frozen=True, eq=False)
class Junction:
    first: Plate
    """The roof, the floor, or the wall that comes first."""
    second: Plate
    """Always upright."""
    groups: list[BarGroup] = field(default_factory=list)

    @property
    def upright(self) -> bool:
        return self.first.wall

    @property
    def plates(self) -> tuple[Plate, Plate]:
        return self.first, self.second

    def other(self, plate: str) -> Plate:
        return self.second if plate == self.first.id else self.first

    def has(self, plate: str) -> bool:
        return plate in (self.first.id, self.second.id)

    def bars(self, *roles: str) -> list[BarGroup]:
        return [group for group in self.groups if group.role in roles]

    def in_plan(self) -> Floats:
        """Where the mid-planes of two walls cross, or where walls in one line meet."""
        a, b = self.first.frame, self.second.frame
        rate = float(a.axes[0] @ b.axes[2])
        if abs(rate) > 0.02:
            return a.to_global([-b.to_local(a.origin)[2] / rate, 0, 0])[:2]
        ends = a.to_global([(x, 0, 0) for x in self.first.outline.bounds[::2]])
        return np.asarray(ends[outside(self.second, ends).argmin(), :2])


def outside(plate: Plate, points: Floats) -> Floats:
    """How far each point is from the box round a plate."""
    left, bottom, right, top = plate.outline.bounds
    local, half = plate.frame.to_local(points), plate.thickness / 2
    return norm(np.maximum(np.maximum((left, bottom, -half) - local, local - (right, top, half)), 0))


def joints_of(element: Element) -> list[Junction]:
    order = sorted(element.plates, key=lambda plate: plate.wall)
    meets = {p.id: {part.name for part in p.edges if part.kind != "free"} for p in order}
    joints = [
        Junction(a, b)
        for i, a in enumerate(order)
        for b in order[i + 1 :]
        if a.id in meets[b.id] or b.id in meets[a.id]
    ]
    for group in element.groups:
        if group.role in ("loop", "corner", "starter", "edge"):
            _assign(group, [joint for joint in joints if joint.has(group.plate)])
    return joints


def _assign(group: BarGroup, joints: Sequence[Junction]) -> None:
    """To the joint that its bend lies in; for a straight bar, its middle."""
    path = group.paths[len(group.paths) // 2]
    points = (path[1:-1] if len(path) > 2 else path).mean(axis=0)[None]
    if group.role == "corner":
        points = np.array([path[0], path[-1]])
    gaps = [float(outside(joint.other(group.plate), points).min()) for joint in joints]
    if group.role == "starter":
        gaps = [0.0 if not joint.upright and joint.first.frame.origin[2] < 0 else np.inf for joint in joints]
    elif group.role == "corner":
        # A leg that hangs from the roof in a corner is in two walls, and belongs to the one whose outer face it is at.
        others = [joint.other(group.plate) for joint in joints]
        gaps = [g + 0.01 * (p.thickness / 2 - p.frame.to_local(path[1])[2]) for g, p in zip(gaps, others, strict=True)]
    else:
        # Where three plates meet, a loop belongs to the joint that it runs through, and a bar to the one it runs along.
        leg = (path[1] - path[0]) / norm(path[1] - path[0])
        through = [abs(leg @ joint.other(group.plate).frame.axes[2]) > 0.05 for joint in joints]
        gaps = [
            gap if crosses == (group.role == "loop") else np.inf for gap, crosses in zip(gaps, through, strict=True)
        ]
    if gaps and min(gaps) < _NEAR:
        joints[gaps.index(min(gaps))].groups.append(group)


def leg_in(plate: Plate, group: BarGroup) -> int:
    """Which end of a corner bar, 0 or -1, lies in the plate."""
    path = plate.frame.to_local(group.paths[0])
    return 0 if abs(path[0, 2] - path[1, 2]) < abs(path[-1, 2] - path[-2, 2]) else -1


def leg_lengths(group: BarGroup, end: int) -> list[int]:
    """As the schedule has them, of the leg at one end of each bar."""
    steps = norm(np.diff(group.paths, axis=1))
    longer = (steps[:, end] >= steps[:, -1 - end]).tolist()
    return [(max if own else min)(s.legs[0], s.legs[-1]) for s, own in zip(group.shapes, longer, strict=True)]
