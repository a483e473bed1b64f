"""The plans or elevations of a plate: which bars each shows, at what scale, and in how many parts."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np
import shapely

from detailer.drawing.callouts import Callout, callouts
from detailer.drawing.canvas import Canvas
from detailer.drawing.cutting import Cut
from detailer.drawing.datums import Datums
from detailer.drawing.plan_bars import PlanBars
from detailer.drawing.plan_concrete import PlanConcrete
from detailer.drawing.primitives import Panel, View
from detailer.drawing.wording import Words, level_text
from detailer.geometry.arrays import Box, Floats, norm
from detailer.model.bars import MAIN, PROTRUDING, BarGroup
from detailer.model.element import Element
from detailer.model.plate import FACES, Plate
from detailer.model.spec import ProjectInfo

SCALES = (100, 50, 25, 20, 10)
LARGEST = np.array([830.0, 660.0])
"""The concrete that an A0 sheet holds beside its title block, with the dimensions round it."""

_TOGETHER = (("jamb", "edge", "diagonal"), ("loop", "corner"), ("dowel", "starter"), ("link", "chair"))
_ROOM = {"additional": 2200.0, "link": 6000.0, "loop": 1800.0, "jamb": 1800.0, "starter": 2200.0, "dowel": 2200.0}
_USUAL_ROOM = 1200.0
"""The mm² of paper that a group needs to stay readable."""
_MOST_GROUPS = 18
_AREA_PER_GROUP = 8e6
_THRONG, _MANY = 25.0, 4
"""So many small groups within so many mm of one of them need a larger scale."""


@dataclass(frozen=True)
class Plan:
    name: str
    callouts: tuple[Callout, ...]
    scale: int

    @property
    def roles(self) -> set[str]:
        return {callout.group.role for callout in self.callouts}

    def view(self, plate: Plate, window: Box | None) -> View:
        main = [callout for callout in self.callouts if callout.group.role in MAIN]
        faces = (face for face in FACES if any(c.group.face == face or c.both_faces for c in main))
        return View(plate.id, tuple(faces), window)


def plans_of(element: Element, plate: Plate, words: Words) -> list[Plan]:
    """The two faces at one scale, then the other bars in as few views as stay readable."""
    groups = [group for group in element.groups if group.plate == plate.id]
    plans = _face_plans(plate, groups, words)
    return plans + _other_plans(plate, groups, plans[0].scale, words)


def _face_plans(plate: Plate, groups: Sequence[BarGroup], words: Words) -> list[Plan]:
    faces: list[tuple[str, list[Callout]]] = []
    for face in FACES:
        name = words.face(plate, face, "plans")
        mine = callouts(plate, [g for g in groups if g.role in MAIN and g.face == face], words)
        parts = [(name, mine)]
        added = sum(callout.group.role != "base" for callout in mine)
        # Base bars that must be divided by direction anyway take a few additional ones with them.
        if _crowded(mine, plate) and 0 < added < len(mine) and (added > 4 or not _crowded(mine[added:], plate)):
            parts = [
                (f"{name}, {words(f'contents.{role}')}", [c for c in mine if c.group.role == role]) for role in MAIN
            ]
        faces += [view for part in parts for view in _by_direction(*part, plate, words)]
    scale = _scale(plate, [part for _, part in faces])
    return [Plan(name, tuple(part), scale) for name, part in faces]


def _other_plans(plate: Plate, groups: Sequence[BarGroup], scale: int, words: Words) -> list[Plan]:
    plans: list[Plan] = []
    rest = callouts(plate, [group for group in groups if group.role not in MAIN or not group.face], words)
    others = [[c for c in rest if c.group.role in roles] for roles in _TOGETHER]
    others[0] += [callout for callout in rest if not any(callout.group.role in roles for roles in _TOGETHER)]
    merged: list[list[Callout]] = []
    for part in filter(None, others):
        links = any(callout.group.role == "link" for callout in part)
        share = 0.9 if len(part) < 3 else 0.6
        both = [*merged[-1], *part] if merged and not links else []
        roomy = _room(both) < share * plate.outline.area / scale**2
        if both and roomy and (len(part) < 3 or not _crowded(both, plate)):
            merged[-1] += part
        else:
            merged.append(part)
    for part in merged:
        loops = all(callout.group.role == "loop" for callout in part)
        views = (
            [
                view
                for half in _by_direction(contents_name(part, words), part, plate, words)
                for view in _by_place(*half, plate, words)
            ]
            if loops
            else [(contents_name(part, words), part)]
        )
        own = _scale(plate, [some for _, some in views])
        plans += [Plan(name, tuple(some), own) for name, some in views]
    return plans


def _crowded(part: Sequence[Callout], plate: Plate) -> bool:
    return bool(len(part) > max(_MOST_GROUPS, plate.outline.area / _AREA_PER_GROUP))


def _by_direction(name: str, part: list[Callout], plate: Plate, words: Words) -> list[tuple[str, list[Callout]]]:
    """One view, or one for each direction where the groups are many for the plate's size."""
    if not _crowded(part, plate):
        return [(name, part)]
    return split_by_direction(name, part, plate, words)


def _by_place(name: str, loops: list[Callout], plate: Plate, words: Words) -> list[tuple[str, list[Callout]]]:
    """Many loops are divided into those that close an outer edge and those that close an opening's."""
    if not _crowded(loops, plate) or not plate.openings:
        return [(name, loops)]
    bends = shapely.points([plate.frame.to_local(callout.group.paths[0, 1])[:2] for callout in loops])
    holes = shapely.union_all([opening.polygon for opening in plate.openings])
    inner = (shapely.distance(bends, holes) < shapely.distance(bends, plate.outline.boundary)).tolist()
    if len(set(inner)) == 1:
        return [(name, loops)]
    return [
        (words(f"plans.{key}", name=name), [callout for callout, own in zip(loops, inner, strict=True) if own == which])
        for key, which in (("at_edges", False), ("at_openings", True))
    ]


def split_by_direction(name: str, part: list[Callout], plate: Plate, words: Words) -> list[tuple[str, list[Callout]]]:
    axes = [int(np.ptp(plate.frame.to_local(c.group.paths[0])[:, :2], axis=0).argmax()) for c in part]
    return [
        (
            words(f"plans.along_{('hv' if plate.wall else 'xy')[axis]}", name=name),
            [callout for callout, own in zip(part, axes, strict=True) if own == axis],
        )
        for axis in sorted(set(axes))
    ]


def _room(part: Sequence[Callout]) -> float:
    return sum(_ROOM.get(callout.group.role, _USUAL_ROOM) for callout in part)


def contents_name(part: Sequence[Callout], words: Words) -> str:
    *first, last = dict.fromkeys(words(f"contents.{callout.group.role}") for callout in part)
    return (f"{', '.join(first)} {words('general.and')} {last}" if first else last).capitalize()


def _thronged(part: Sequence[Callout], scale: int) -> bool:
    """Whether several groups that are too small to hold their callouts lie in one place."""
    groups = [callout.group for callout in part if callout.group.role not in ("link", "chair", "diagonal")]
    boxes = np.reshape([(group.paths.min(axis=(0, 1)), group.paths.max(axis=(0, 1))) for group in groups], (-1, 2, 3))
    middles = boxes[(boxes[:, 1] - boxes[:, 0]).max(axis=1) < 2 * _THRONG * scale].mean(axis=1)
    return bool(((norm(middles[:, None] - middles) < _THRONG * scale).sum(axis=1) >= _MANY).any())


def _scale(plate: Plate, parts: Sequence[Sequence[Callout]]) -> int:
    """The smallest drawing that has the room; 1:100 only for what is too large for 1:50."""
    room = max(map(_room, parts))
    size = np.ptp(np.reshape(plate.outline.bounds, (2, 2)), axis=0)
    fitting = [scale for scale in SCALES[1:] if (size / scale <= LARGEST).all()] or [SCALES[0]]
    roomy = (s for s in fitting if plate.outline.area / s**2 >= room and size.max() / s >= 110)
    roomy = (s for s in roomy if s < 50 or size.max() / s > 260 or not any(_thronged(part, s) for part in parts))
    # Past a certain size a larger drawing only spreads the same leaders over more sheets.
    return next(roomy, next((s for s in fitting if size.max() / s >= 330), fitting[-1]))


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


def plan_panels(
    element: Element, info: ProjectInfo, plans: Sequence[Plan], index: int, cuts: Sequence[Cut], larger: bool
) -> list[Panel]:
    """The parts of one of the plans. If `larger`, it is drawn at the next scale."""
    words, panels, plan, (plate,) = Words(info.language), [], plans[index], element.plates
    scale = next((scale for scale in SCALES if larger and scale < plan.scale), plan.scale)
    parts = windows(plate, info, scale)
    for i, window in enumerate(parts, 1):
        canvas = Canvas(scale)
        concrete = PlanConcrete(canvas, plate, info, window)
        concrete.draw()
        for cut in cuts:
            if cut.caption and plan is next((p for p in plans if cut.roles & p.roles), plans[0]):
                concrete.mark_detail(cut)
        limits = canvas.paper(concrete.limits)
        datums = Datums(canvas, concrete.region, concrete.datums())
        outer = concrete.surround(extent(canvas, plate, plan, limits, window), element.basis.level)
        for cut in cuts:
            if not cut.caption and (not index or plan.roles & set(MAIN)):
                concrete.mark_section(cut, outer)
        PlanBars(canvas, plate, datums, window).draw(plan.callouts)
        concrete.name_openings()
        if not index:
            concrete.name_supports()
            concrete.draw_loads(element.basis)
        part = words("views.part", part=i, parts=len(parts)) if window else ""
        title = f"{(plan.name + part).upper()}  1:{scale}"
        panels.append(canvas.finish(plan.name, title, _subtitle(element, plate, words), plan.view(plate, window)))
    return panels


def extent(canvas: Canvas, plate: Plate, plan: Plan, limits: Floats, window: Box | None) -> Floats:
    """The box round the concrete and the bars that stand out of it."""
    out = [c.group.paths.reshape(-1, 3) for c in plan.callouts if c.group.role in PROTRUDING and not window]
    points = np.concatenate([limits, *(canvas.paper(plate.frame.to_local(paths)[:, :2]) for paths in out)])
    return np.array([points.min(axis=0), points.max(axis=0)])


def _subtitle(element: Element, plate: Plate, words: Words) -> str:
    text = words("views.wall" if plate.wall else "views.slab", thickness=f"{plate.thickness:.0f}")
    if element.basis.level is not None and not plate.wall:
        text += words("views.level", level=level_text(element.basis.level))
    return text
