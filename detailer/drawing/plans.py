"""The plans or elevations of a plate: which bars each shows, at what scale, and in how many parts."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np
import shapely

from detailer.drawing.callouts import Callout, callouts
from detailer.drawing.primitives import View
from detailer.drawing.wording import Words
from detailer.geometry.arrays import Box
from detailer.model.bars import MAIN, BarGroup
from detailer.model.plate import FACES, Plate
from detailer.model.spec import ProjectInfo

SCALES = (100, 50, 25, 20, 10)
LARGEST = np.array([830.0, 660.0])
"""The mm of concrete that an A0 sheet holds beside its title block, with the dimensions round it."""

_MOST_MAIN = 18
_MOST_CALLOUTS = 24
"""In one view of a plate of ordinary size: of base and additional bars, and in all."""
_AREA_PER_CALLOUT = 8e6
"""The mm² of a large plate that make room for one callout."""
_MOST_LINKED, _FEW = 0.2, 5
"""In a view that has more than a few other groups: the share that strips of links may cover, and their number."""
_ROOM = {"additional": 2200.0, "link": 3500.0, "jamb": 1500.0}
_USUAL_ROOM = 1200.0
"""The mm² of paper that a group needs to stay readable."""
_MARGIN = 10.0
"""The mm of paper round the concrete that callouts can use too."""
_SHORTEST, _LONG_ENOUGH = 90.0, 330.0
"""On paper. Past the latter, a larger scale only spreads the same leaders over more sheets."""


@dataclass(frozen=True)
class PlanContent:
    """What one plan or elevation shows."""

    plate: Plate
    name: str
    callouts: tuple[Callout, ...]

    @property
    def roles(self) -> set[str]:
        return {callout.group.role for callout in self.callouts}

    def view(self, window: Box | None) -> View:
        main = [callout for callout in self.callouts if callout.group.role in MAIN]
        faces = (face for face in FACES if any(c.group.face == face or c.both_faces for c in main))
        return View(self.plate.id, tuple(faces), window)

    def joined(self, more: Sequence[Callout]) -> "PlanContent":
        return PlanContent(self.plate, self.name, (*self.callouts, *more))


def plans_of(plate: Plate, groups: Sequence[BarGroup], words: Words) -> list[PlanContent]:
    """As few views as stay readable. Jamb bars, diagonals and links join the emptier face if they can."""
    plans = _face_plans(plate, [group for group in groups if group.role in MAIN and group.face], words)
    rest = callouts(plate, [group for group in groups if group.role not in MAIN or not group.face], words)
    links = [callout for callout in rest if callout.group.role == "link"]
    apart: list[Callout] = []
    for some in filter(None, ([callout for callout in rest if callout not in links], links)):
        i = min(range(len(plans)), key=lambda i: len(plans[i].callouts))
        roomy = len(plans[i].callouts) + len(some) <= _most(plate, _MOST_CALLOUTS)
        clear = len(plans[i].callouts) <= _FEW or _leaves_room(plate, some)
        if roomy and clear and not apart:
            plans[i] = plans[i].joined(some)
        else:
            apart += some
    return [*plans, PlanContent(plate, _contents_name(apart, words), tuple(apart))] if apart else plans


def _face_plans(plate: Plate, main: Sequence[BarGroup], words: Words) -> list[PlanContent]:
    """One view serves both faces if they are alike, or those of a wall if it has few groups."""
    both = callouts(plate, main, words)
    if all(callout.both_faces for callout in both) or (plate.wall and len(both) <= _most(plate, _MOST_MAIN)):
        return _divided(PlanContent(plate, words("plans.both"), tuple(both)), words)
    plans = []
    for face in FACES:
        own = callouts(plate, [group for group in main if group.face == face], words)
        plans += _divided(PlanContent(plate, words.face(plate, face, "plans"), tuple(own)), words)
    return plans


def _most(plate: Plate, usual: int) -> float:
    return float(max(usual, usual / _MOST_MAIN * plate.outline.area / _AREA_PER_CALLOUT))


def _leaves_room(plate: Plate, some: Sequence[Callout]) -> bool:
    """Whether the strips of links among some groups are few and small."""
    strips = [shapely.box(*callout.group.zone) for callout in some if callout.group.zone]
    covered = shapely.union_all(strips).intersection(plate.concrete).area if strips else 0.0
    return len(strips) <= _FEW and bool(covered <= _MOST_LINKED * plate.concrete.area)


def _divided(plan: PlanContent, words: Words) -> list[PlanContent]:
    """A crowded face has a view for each direction."""
    plate = plan.plate
    if len(plan.callouts) <= _most(plate, _MOST_CALLOUTS):
        return [plan]
    axes = [int(np.ptp(plate.frame.to_local(c.group.paths[0])[:, :2], axis=0).argmax()) for c in plan.callouts]
    return [
        PlanContent(
            plate,
            words(f"plans.along_{('hv' if plate.wall else 'xy')[axis]}", name=plan.name),
            tuple(callout for callout, own in zip(plan.callouts, axes, strict=True) if own == axis),
        )
        for axis in sorted(set(axes))
    ]


def _contents_name(some: Sequence[Callout], words: Words) -> str:
    *first, last = dict.fromkeys(words(f"contents.{callout.group.role}") for callout in some)
    return (f"{', '.join(first)} {words('general.and')} {last}" if first else last).capitalize()


def scale_of(plans: Sequence[PlanContent]) -> int:
    """One for all: the smallest that gives each the room that it needs. 1:100 is for what is too large for 1:50."""
    size = np.max([np.ptp(np.reshape(plan.plate.outline.bounds, (2, 2)), axis=0) for plan in plans], axis=0)
    fitting = [scale for scale in SCALES[1:] if (size / scale <= LARGEST).all()] or [SCALES[0]]
    for scale in fitting:
        longest = size.max() / scale
        if longest >= _LONG_ENOUGH or (longest >= _SHORTEST and all(_has_room(plan, scale) for plan in plans)):
            return scale
    return fitting[-1]


def _has_room(plan: PlanContent, scale: int) -> bool:
    outline = plan.plate.outline
    needed = sum(_ROOM.get(callout.group.role, _USUAL_ROOM) for callout in plan.callouts)
    return bool(needed <= 0.8 * (outline.area / scale**2 + _MARGIN * outline.length / scale))


def windows(plate: Plate, info: ProjectInfo, scale: int) -> list[Box | None]:
    """The parts of a plan that is too large for one sheet, divided on grid lines where there are any."""
    limits, lines = np.reshape(plate.outline.bounds, (2, 2)), []
    for axis, grid in enumerate((info.grid_x, info.grid_y)):
        (low, high), longest = limits[:, axis].tolist(), LARGEST[axis] * scale
        cuts = [low]
        while high - cuts[-1] > longest:
            even = cuts[-1] + (high - cuts[-1]) / ceil((high - cuts[-1]) / longest)
            named = [at for _, at in grid if 0.4 * longest < at - cuts[-1] <= longest and not plate.wall]
            cuts.append(min(named, key=lambda at: abs(at - even), default=round(even, -2)))
        cuts = [low - 5000, *cuts[1:], high + 5000]
        lines.append(list(zip(cuts, cuts[1:], strict=False)))
    boxes = [(x0, y0, x1, y1) for y0, y1 in reversed(lines[1]) for x0, x1 in lines[0]]
    if len(boxes) == 1:
        return [None]
    return [box for box in boxes if plate.concrete.intersection(shapely.box(*box)).area > 0]
