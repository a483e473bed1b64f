"""The plans or elevations of one plate of a shelter."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from detailer.drawing.callouts import Callout, callouts, mark_of, size_text, span_text
from detailer.drawing.canvas import Canvas
from detailer.drawing.datums import Datums
from detailer.drawing.labels import Label
from detailer.drawing.plan_bars import PlanBars
from detailer.drawing.plans import LARGEST, Plan, contents_name, extent, split_by_direction, windows
from detailer.drawing.primitives import Panel
from detailer.drawing.shelter.detail_cuts import Detail
from detailer.drawing.shelter.joints import Junction, leg_in, leg_lengths
from detailer.drawing.shelter.outlines import PlateConcrete
from detailer.drawing.wording import Words, is_partition, level_text
from detailer.model.bars import MAIN, BarGroup
from detailer.model.element import Element
from detailer.model.plate import FACES, Face, Plate
from detailer.model.shelter import FLOOR, ROOF
from detailer.model.spec import ProjectInfo

_OTHERS = (("loop", "starter", "dowel"), ("jamb", "edge", "diagonal"), ("link",))
_MOST_GROUPS = 18
_MOST_MERGED = 15
"""In a view of bars of several kinds."""
_ROOM = {"additional": 2000.0, "link": 3500.0, "base": 1300.0, "loop": 1500.0, "corner": 1500.0}
_USUAL_ROOM = 1000.0
"""The mm² of paper that a group needs to stay readable."""
_MARGIN = 10.0
"""Of paper round the concrete, which callouts can use too."""
_FOLD = 300.0
"""How much is drawn of a corner bar's leg in the other plate."""

Part = tuple[str, list[Callout]]


def plate_panels(
    element: Element, plate: Plate, info: ProjectInfo, joints: Sequence[Junction], details: Sequence[Detail]
) -> list[Panel]:
    words, panels = Words(info.language), []
    plans = _plans(element, plate, joints, words)
    marked = [d for d in details if not d.joints and d.cut.plate is plate]
    for plan in plans:
        parts = windows(plate, info, plan.scale)
        for i, window in enumerate(parts, 1):
            canvas = Canvas(plan.scale)
            concrete = PlateConcrete(canvas, plate, info, window)
            concrete.draw()
            limits = canvas.paper(concrete.limits)
            datums = Datums(canvas, concrete.region, concrete.datums())
            concrete.surround(extent(canvas, plate, plan, limits, window), element.basis.level, plan is plans[0])
            for detail in marked:
                if plan is next((p for p in plans if detail.opening and "loop" in p.roles), plans[-1]):
                    concrete.mark_detail(replace(detail.cut, window=_trace(detail)))
            PlanBars(canvas, plate, datums, window).draw(plan.callouts)
            concrete.name_openings()
            if plan is plans[0]:
                concrete.name_joints(details, words)
                if plate.id == ROOF:
                    concrete.draw_loads(element.basis)
            name = f"{words.plate(plate.id)}: {plan.name[0].lower()}{plan.name[1:]}"
            part = words("views.part", part=i, parts=len(parts)) if window else ""
            subtitle = _subtitle(element, plate, plan is plans[0], words)
            panels.append(
                canvas.finish(name, f"{(name + part).upper()}  1:{plan.scale}", subtitle, plan.view(plate, window))
            )
    return panels


def _trace(detail: Detail) -> tuple[float, float, float, float]:
    """The box that has the ends of a detail's cut as its corners."""
    ends = detail.centre + np.outer([-100 if detail.opening else -400, 400], detail.arms[0].direction)
    return (*ends.min(axis=0).tolist(), *ends.max(axis=0).tolist())


def _subtitle(element: Element, plate: Plate, first: bool, words: Words) -> str:
    key = "partition" if is_partition(plate) else "wall" if plate.wall else "slab"
    text = words(f"views.{key}", thickness=f"{plate.thickness:.0f}")
    if element.basis.level is not None and not plate.wall:
        text += words(
            "views.level", level=level_text(element.basis.level + plate.frame.origin[2] + plate.thickness / 2)
        )
    if first and plate.id == ROOF and element.basis.spalling_mesh:
        text += " " + words("shelter.spalling_note")
    if first and plate.id == FLOOR:
        text += " " + words("shelter.before_casting")
    return text


def _plans(element: Element, plate: Plate, joints: Sequence[Junction], words: Words) -> list[Plan]:
    """At 1:50 as far as that has the room. Few bars of other kinds share a view."""
    groups = [group for group in element.groups if group.plate == plate.id and group.role != "corner"]
    faces = _faces(plate, groups, joints, words)
    rest = callouts(plate, [group for group in groups if group.role not in MAIN], words)
    others = [part for roles in _OTHERS if (part := [c for c in rest if c.group.role in roles])]
    merged: list[list[Callout]] = []
    for part in others:
        # Links lie over the bars beside an opening, but hide nothing while they are few.
        links = sum(len(c.group.paths) for c in part if c.group.role == "link")
        most = _MOST_MERGED if plate.wall else _MOST_GROUPS
        if merged and links < 100 and len(merged[-1]) + len(part) <= most + 3 * bool(links):
            merged[-1] += part
        else:
            merged.append(part)
    if chairs := [callout for callout in rest if callout.group.role == "chair"]:
        merged[-1:] = [[*(merged[-1] if merged else []), *chairs]]
    parts = [*faces, *((contents_name(part, words), part) for part in merged)]
    parts = [view for part in parts for view in _divided(*part, plate, words)]
    scale = _scale(plate, max(_room(part) for _, part in parts))
    return [Plan(name, tuple(part), scale) for name, part in parts]


def _faces(plate: Plate, groups: Sequence[BarGroup], joints: Sequence[Junction], words: Words) -> list[Part]:
    """One view serves both faces if they are alike. Many corner bars have a view of their own."""
    main = [group for group in groups if group.role in MAIN]
    legs = [_leg(plate, group, words) for joint in joints if joint.has(plate.id) for group in joint.bars("corner")]
    both = callouts(plate, main, words)
    if 2 * len(both) == len(main) and not legs:
        return [(words("plans.both"), both)]
    apart = not plate.wall and len(legs) > 6
    parts = []
    for face in FACES:
        mine = callouts(plate, [group for group in main if group.face == face], words)
        parts.append((words.face(plate, face, "plans"), mine + [c for c in legs if c.group.face == face and not apart]))
    return [*parts, (contents_name(legs, words), legs)] if apart else parts


def _leg(plate: Plate, group: BarGroup, words: Words) -> Callout:
    """A corner bar as one of its plates has it. Only the plate that lists it gives its count."""
    end = leg_in(plate, group)
    paths = plate.frame.to_local(group.paths)[:, :: 1 if end == 0 else -1][:, :3].copy()
    face: Face = "top" if paths[0, 0, 2] > 0 else "bottom"
    paths[:, 2] = paths[:, 1] + (0, 0, np.copysign(_FOLD, paths[0, 2, 2] - paths[0, 1, 2]))
    leg = f"{words.face(plate, face, 'short')}, {words('shelter.leg', length=span_text(leg_lengths(group, end)))}"
    text = f"({size_text(group)} {leg})"
    if group.plate == plate.id:
        lengths = span_text([shape.cut_length for shape in group.shapes])
        text = f"{len(paths)} {size_text(group)} L={lengths} {leg}"
    return Callout(replace(group, paths=plate.frame.to_global(paths), face=face), Label(text, mark_of(group)))


def _room(part: Sequence[Callout]) -> float:
    return sum(_ROOM.get(callout.group.role, _USUAL_ROOM) for callout in part)


def _paper(plate: Plate, scale: int) -> float:
    return float(plate.outline.area / scale**2 + _MARGIN * plate.outline.length / scale)


def _scale(plate: Plate, room: float) -> int:
    size = np.ptp(np.reshape(plate.outline.bounds, (2, 2)), axis=0)
    if room > 0.8 * _paper(plate, 50) and size.max() / 25 <= 640:
        return 25
    return 50 if (size / 50 <= LARGEST).all() else 100


def _divided(name: str, part: list[Callout], plate: Plate, words: Words) -> list[Part]:
    """A crowded view gives its base bars one of their own, or else is divided by direction."""
    roles = {callout.group.role for callout in part}
    # Additional bars bring two dimensions each.
    load = len(part) + sum(callout.group.role == "additional" for callout in part) / 2 * ("base" in roles)
    if load <= max(_MOST_GROUPS, plate.outline.area / 5e6) or roles & {"link", "chair", "diagonal"}:
        return [(name, part)]
    if "base" not in roles or len(roles) == 1:
        return split_by_direction(name, part, plate, words)
    halves = [[c for c in part if (c.group.role == "base") == base] for base in (True, False)]
    named = [(f"{name}, {contents_name(half, words).lower()}", half) for half in halves]
    return [view for half in named for view in _divided(*half, plate, words)]
