"""Where the plates of an element meet, and which bars make each joint."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from detailer.drawing.bar_sets import TabulatedBars
from detailer.geometry.arrays import Floats, norm
from detailer.model.bars import BarGroup
from detailer.model.plate import Plate


@dataclass(frozen=True, eq=False)
class Junction:
    """Two plates that meet, and the bars that the table of edges gives at their joint."""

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


def joints_of(plates: Sequence[Plate], sets: Sequence[TabulatedBars]) -> list[Junction]:
    order = sorted(plates, key=lambda plate: plate.wall)
    meets = {p.id: {part.name for part in p.edges if part.kind != "free"} for p in order}
    joints = [
        Junction(a, b)
        for i, a in enumerate(order)
        for b in order[i + 1 :]
        if a.id in meets[b.id] or b.id in meets[a.id]
    ]
    for joint in joints:
        for bars in (bars for bars in sets if joint.has(bars.plate.id)):
            if any(not edge.opening and edge.name == joint.other(bars.plate.id).id for edge in bars.edges):
                joint.groups.extend(bars.groups)
    return joints
