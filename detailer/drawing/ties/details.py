"""A floor's joints drawn large, from the model: sections across a line, and corners and columns from above."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailer.drawing.callouts import mark_of
from detailer.drawing.canvas import Canvas
from detailer.drawing.labels import Label
from detailer.drawing.placing import LEVEL, UPRIGHT
from detailer.drawing.primitives import Panel
from detailer.drawing.ties.deck import draw_deck, in_xy
from detailer.drawing.ties.sites import Detail, cut_bars
from detailer.drawing.wording import Words
from detailer.model.bars import BarGroup
from detailer.model.floor import Floor, Stretch
from detailer.model.geometry import Floats
from detailer.model.shapes import centre_lines
from detailer.model.ties import TiePlan

_SECTION, _PLAN = 5, 20
_HALF_WIDTH, _ABOVE = 330.0, 130.0
_SEEN = 330.0
"""How far along the line a section shows the bars behind and before it."""
_PLAN_REACH = 900.0

Shown = dict[str, tuple[BarGroup, list[Floats]]]
"""By mark: a group, and points on paper that a leader may start from."""


def detail_panel(groups: Sequence[BarGroup], plan: TiePlan, detail: Detail, words: Words) -> Panel:
    canvas = Canvas(_PLAN if detail.axis is None else _SECTION)
    if detail.axis is None:
        shown = _from_above(canvas, groups, plan, detail)
    else:
        shown = _section(canvas, groups, plan, detail, detail.axis, words)
    for mark, (group, points) in shown.items():
        canvas.label(Label(f"{group.steel.letter}{group.diameter}", mark), np.array(points[:12]), turn=False)
    title = f"{words('views.detail', name=detail.name)}  1:{canvas.scale}"
    return canvas.finish(detail.name, title, detail.caption)


def _bar(canvas: Canvas, shown: Shown, group: BarGroup, points: Floats, window: shapely.Geometry) -> None:
    line = shapely.LineString(points).intersection(window)
    if line.length > 2 * group.diameter:
        line = shapely.line_merge(line) if line.geom_type != "LineString" else line
        canvas.outline(line, "bar_additional" if group.role == "joint-loop" else "bar_base")
        places = shapely.line_interpolate_point(line, [0.12, 0.88, 0.3, 0.7], normalized=True)
        shown.setdefault(mark_of(group), (group, []))[1].extend(canvas.paper(shapely.get_coordinates(places)))


def _dot(canvas: Canvas, shown: Shown, group: BarGroup, point: Floats) -> None:
    centre = canvas.paper(point)
    canvas.dots(centre[None], float(canvas.paper(group.diameter / 2)), "bar_other")
    shown.setdefault(mark_of(group), (group, []))[1].append(centre)


def _from_above(canvas: Canvas, groups: Sequence[BarGroup], plan: TiePlan, detail: Detail) -> Shown:
    floor, shown = plan.floor, Shown()
    around = shapely.Point(detail.at).buffer(_PLAN_REACH, cap_style="square")
    draw_deck(canvas, plan, around)
    window, centre = in_xy(floor, around), np.array(floor.xy(detail.at))
    canvas.outline(window.boundary.intersection(in_xy(floor, floor.concrete)), "break")
    uprights = []
    for group in groups:
        lines = centre_lines(group.paths, group.diameter, group.mandrel)[..., :2]
        near = ((lines.min(axis=1) < centre + _PLAN_REACH) & (lines.max(axis=1) > centre - _PLAN_REACH)).all(axis=1)
        for line in lines[near]:
            if np.ptp(line, axis=0).max() < 1:
                _dot(canvas, shown, group, line[0])
                uprights += [line[0]] * bool(np.abs(line[0] - centre).max() < 300)
            else:
                _bar(canvas, shown, group, line, window)
    box = canvas.paper(np.reshape(window.intersection(in_xy(floor, floor.concrete)).bounds, (2, 2)))
    for axis, along in enumerate((LEVEL, UPRIGHT)):
        out, at = -along[::-1], canvas.paper(centre)[axis]
        canvas.line([along * at - out * (box[0, 1 - axis] - 12), along * at - out * (box[1, 1 - axis] + 3)], "grid")
        edges = [e for e in box[:, axis] if abs(e - at) < canvas.paper(_PLAN_REACH) - 1]
        places = np.unique(np.round([at, *edges, *(canvas.paper(point)[axis] for point in uprights)], 3))
        edge = -out * box[0, 1 - axis]
        canvas.chain(np.outer(places, along) + edge, edge + out * 9, along)
    return shown


def _section(
    canvas: Canvas, groups: Sequence[BarGroup], plan: TiePlan, detail: Detail, axis: int, words: Words
) -> Shown:
    """The floor's edge is on the left. Distances run across the line, from it."""
    floor, shown, half = plan.floor, Shown(), plan.floor.units.thickness / 2
    at, way = detail.at[1 - axis], -detail.out or 1
    window = shapely.box(-_HALF_WIDTH, -half - _ABOVE, _HALF_WIDTH, half + _ABOVE)
    faces = _concrete(canvas, plan, detail, axis, window, words)
    levels, offsets = list[float](), list[float]()
    for group, (w, z) in cut_bars(floor, groups, axis, detail.at):
        if abs(w - at) < _HALF_WIDTH:
            _dot(canvas, shown, group, np.array([(w - at) * way, z]))
            levels, offsets = [*levels, z], [*offsets, (w - at) * way]
    for group in groups:
        for line in centre_lines(floor.turned(group.paths), group.diameter, group.mandrel):
            aside = line[:, axis] - detail.at[axis]
            if np.abs(aside).min() <= _SEEN and (np.abs(aside).max() <= _SEEN or group.role == "joint-loop"):
                points = np.column_stack([(line[:, 1 - axis] - at) * way, line[:, 2]])
                _bar(canvas, shown, group, points, window)
                offsets += [points[0, 0]] * bool(np.ptp(points[:, 0]) < 1 and abs(points[0, 0]) < _HALF_WIDTH)
    canvas.line(canvas.paper([(0, -half - _ABOVE - 20), (0, half + _ABOVE + 20)]), "grid")
    _chain(canvas, [-half, *levels, half], UPRIGHT, (_HALF_WIDTH, 0), 8)
    _chain(canvas, [-half, half], UPRIGHT, (_HALF_WIDTH, 0), 18)
    _chain(canvas, [0, *faces], LEVEL, (0, -half - _ABOVE), -10)
    _chain(canvas, [0, *offsets], LEVEL, (0, half + _ABOVE), 8)
    return shown


def _chain(canvas: Canvas, places: Sequence[float], along: Floats, edge: tuple[float, float], away: float) -> None:
    start = canvas.paper(edge)
    points = np.outer(canvas.paper(np.unique(np.round(places))), along) + start
    canvas.chain(points, start + along[::-1] * away, along)


def _across(shape: shapely.Geometry, floor: Floor, detail: Detail, axis: int) -> list[tuple[float, float]]:
    """From and to where a section passes through a shape. It is taken just beside the joint."""
    at, way = detail.at[1 - axis], -detail.out or 1
    line = Stretch(1 - axis, detail.at[axis] + 1, at - 2 * _HALF_WIDTH, at + 2 * _HALF_WIDTH)
    parts = shapely.get_parts(shapely.LineString([line.point(line.start), line.point(line.end)]).intersection(shape))
    ends = [[(end - at) * way for end in part.bounds[1 - axis :: 2]] for part in parts if part.length]
    return [(min(pair), max(pair)) for pair in ends]


def _concrete(
    canvas: Canvas, plan: TiePlan, detail: Detail, axis: int, window: shapely.Geometry, words: Words
) -> list[float]:
    """Draws it, and gives the places of its upright faces."""
    floor, half = plan.floor, plan.floor.units.thickness / 2
    units = _across(shapely.union_all(plan.deck.units), floor, detail, axis)
    shapes = [shapely.box(a, -half, b, half) for a, b in (*units, *_across(floor.concrete, floor, detail, axis))]
    names = [(words("ties.unit"), (min(b, _HALF_WIDTH) - 90, half - 30)) for a, b in units if b > 0 and a < 200]
    for support in (s for s in floor.supports if s.axis == axis and s.holds(detail.at)):
        side, wall = support.width / 2, support.kind == "wall"
        shapes.append(shapely.box(-side, -half - (1000 if wall else floor.beam_depth), side, -half))
        shapes += [shapely.box(-side, half, side, half + 1000)] * wall
        names.append((words(f"ties.{support.kind}_part"), (-side + 25, -half - _ABOVE + 30)))
    lines = shapely.union_all(shapely.boundary(shapes)).intersection(window)
    canvas.outline(shapely.line_merge(lines), "concrete")
    canvas.outline(shapely.line_merge(window.boundary.intersection(shapely.union_all(shapes))), "break")
    for name, at in names:
        canvas.label(Label(name), canvas.paper(at), turn=False)
    return [x for shape in shapes for x in shape.bounds[::2] if abs(x) < _HALF_WIDTH]
