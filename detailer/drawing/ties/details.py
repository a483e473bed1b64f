"""A floor's joints drawn large, from the model: sections across a line, and corners and columns from above."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from detailer.drawing.callouts import mark_of
from detailer.drawing.canvas import Canvas
from detailer.drawing.labels import Label
from detailer.drawing.occupancy import Obstacle
from detailer.drawing.placing import LEVEL, UPRIGHT, spots_at
from detailer.drawing.primitives import Line, Panel
from detailer.drawing.ties.deck import draw_deck, in_xy
from detailer.drawing.ties.detail_places import IN_JOINT, TieDetail, cut_bars, upright
from detailer.drawing.wording import Words
from detailer.geometry.arrays import Floats
from detailer.geometry.bends import centre_lines
from detailer.model.bars import BarGroup
from detailer.model.floor import Floor, LineSegment
from detailer.model.ties import TiePlan

_SECTION, _PLAN = 5, 10
_HALF_WIDTH, _ABOVE = 330.0, 130.0
_SEEN = 330.0
"""How far along the line a section shows the bars behind and before it."""
_PLAN_REACH = 560.0
_HATCH = 5.0

Shown = dict[str, tuple[BarGroup, list[Floats]]]
"""By mark: a group, and points on paper that a leader may start from."""


def detail_panel(groups: Sequence[BarGroup], plan: TiePlan, detail: TieDetail, words: Words) -> Panel:
    canvas = Canvas(_PLAN if detail.axis is None else _SECTION)
    canvas.margin = 16.0
    if detail.axis is None:
        shown = _from_above(canvas, groups, plan, detail, words)
    else:
        shown = _section(canvas, groups, plan, detail, detail.axis, words)
    for mark, (group, points) in shown.items():
        text = f"{group.steel.letter}{group.diameter}"
        if group.role != "tie" or upright(group):
            text = f"{words('precast.role_tie' if group.role == 'tie' else f'roles.{group.role}')} {text}"
        if group.role == "joint-loop" and detail.axis is None:
            text += f" z={_loop_levels(groups, plan.floor, mark, detail)}"
        canvas.label(Label(text, mark), np.array(points[:12]), turn=False)
    title = f"{words('views.detail', name=detail.name).upper()}  1:{canvas.scale}"
    return canvas.finish(detail.name, title, detail.caption)


def _loop_levels(groups: Sequence[BarGroup], floor: Floor, mark: str, detail: TieDetail) -> str:
    """Above the units' soffit, of the loops of one mark that are in view."""
    window = shapely.Point(floor.xy(detail.at)).buffer(_PLAN_REACH, cap_style="square")
    paths = (path for group in groups if mark_of(group) == mark for path in group.paths)
    levels = {
        round(path[0, 2] + floor.units.thickness / 2) for path in paths if window.intersects(shapely.LineString(path))
    }
    return ", ".join(map(str, sorted(levels)))


def _bar(canvas: Canvas, shown: Shown, group: BarGroup, points: Floats, window: shapely.Geometry) -> None:
    line = shapely.LineString(points).intersection(window)
    if line.length > 2 * group.diameter:
        line = shapely.line_merge(line) if line.geom_type != "LineString" else line
        with canvas.marking(mark_of(group)):
            canvas.outline(line, "bar_additional" if group.role == "joint-loop" else "bar_base")
        places = shapely.line_interpolate_point(line, [0.12, 0.88, 0.3, 0.7], normalized=True)
        shown.setdefault(mark_of(group), (group, []))[1].extend(canvas.paper(shapely.get_coordinates(places)))


def _dot(canvas: Canvas, shown: Shown, group: BarGroup, point: Floats) -> None:
    centre = canvas.paper(point)
    with canvas.marking(mark_of(group)):
        canvas.dots(centre[None], float(canvas.paper(group.diameter / 2)), "bar_other")
    shown.setdefault(mark_of(group), (group, []))[1].append(centre)


def _from_above(canvas: Canvas, groups: Sequence[BarGroup], plan: TiePlan, detail: TieDetail, words: Words) -> Shown:
    floor, shown = plan.floor, Shown()
    around = shapely.Point(detail.at).buffer(_PLAN_REACH, cap_style="square")
    draw_deck(canvas, plan, around)
    window, centre = in_xy(floor, around), np.array(floor.xy(detail.at))
    canvas.broken_off(window.boundary.intersection(in_xy(floor, floor.concrete)), 0.25)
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
    rims = shapely.intersection(shapely.get_rings(shapely.get_parts(plan.deck.recesses)), around.buffer(-60))
    if shapely.length(rims).any():
        rim = in_xy(floor, max(shapely.get_parts(rims), key=lambda part: part.length))
        anchors = shapely.get_coordinates(shapely.line_interpolate_point(rim, [0.5, 0.15, 0.85], normalized=True))
        canvas.label(Label(words("ties.recess")), canvas.paper(anchors), turn=False)
    box = canvas.paper(np.reshape(window.intersection(in_xy(floor, floor.concrete)).bounds, (2, 2)))
    for axis, along in enumerate((LEVEL, UPRIGHT)):
        out, at = -along[::-1], canvas.paper(centre)[axis]
        runs = int(axis != floor.span)
        ends = np.array([along * at - out * (box[1, 1 - axis] + 3), along * at - out * (box[0, 1 - axis] - 11.5)])
        _grid_line(canvas, ends, floor.name_of(runs, detail.at[1 - runs]))
        edges = [e for e in box[:, axis] if abs(e - at) < canvas.paper(_PLAN_REACH) - 1]
        places = np.unique(np.round([at, *edges, *(canvas.paper(point)[axis] for point in uprights)], 3))
        edge = -out * box[0, 1 - axis]
        canvas.chain(np.outer(places, along) + edge, edge + out * 9, along)
        _leaving_bars(canvas, centre, axis)
    return shown


def _leaving_bars(canvas: Canvas, centre: Floats, axis: int) -> None:
    """Measures the ties from the line that they follow, on the side where the most of them leave the view."""
    ends = [
        item.points[i] for item in canvas.items if isinstance(item, Line) and item.layer == "bar_base" for i in (0, -1)
    ]
    offsets, reach = np.reshape(ends, (-1, 2)) * _PLAN - centre, np.eye(2)[1 - axis] * _PLAN_REACH
    close = offsets[np.abs(offsets[:, axis]) < IN_JOINT]
    way, places = max(
        ((way, close[way * close[:, 1 - axis] > _PLAN_REACH - 1, axis]) for way in (1, -1)),
        key=lambda pair: len(pair[1]),
    )
    if len(places):
        x, y = (centre + way * reach).tolist()
        # Of two bars that are lapped, one is enough.
        apart = [at for before, at in pairwise([-np.inf, *sorted(places)]) if at - before > 13]
        _chain(canvas, [0, *apart], np.eye(2)[axis], (x, y), 6 if way > 0 else -4)


def _section(
    canvas: Canvas, groups: Sequence[BarGroup], plan: TiePlan, detail: TieDetail, axis: int, words: Words
) -> Shown:
    """The floor's edge is on the left. Distances run across the line, from it."""
    floor, shown, half = plan.floor, Shown(), plan.floor.units.thickness / 2
    at, way = detail.at[1 - axis], -detail.out or 1
    window = shapely.box(-_HALF_WIDTH, -half - _ABOVE, _HALF_WIDTH, half + _ABOVE)
    faces, bottom, top = _concrete(canvas, plan, detail, axis, window, words)
    levels, offsets = list[float](), list[float]()
    for group, (w, z) in cut_bars(floor, groups, axis, detail.at):
        if abs(w - at) < _HALF_WIDTH:
            _dot(canvas, shown, group, np.array([(w - at) * way, z]))
            levels, offsets = [*levels, z], [*offsets, (w - at) * way]
    for group, line in _seen(floor, groups, detail, axis):
        points = np.column_stack([(line[:, 1 - axis] - at) * way, line[:, 2]])
        _bar(canvas, shown, group, points, window)
        if np.ptp(points[:, 0]) < 1:
            offsets.append(points[0, 0])
        else:
            levels.append(points[:, 1].max())
    towards = Label(f"{'+' if way > 0 else '-'}{floor.direction(1 - axis)} →")
    corner = canvas.paper((_HALF_WIDTH - 30, half + 30))
    canvas.label(towards, corner, spots_at(corner[None], LEVEL), turn=False)
    _grid_line(canvas, canvas.paper([(0, top + 20), (0, bottom - 62)]), floor.name_of(axis, at))
    _chain(canvas, [-half, *levels, half], UPRIGHT, (_HALF_WIDTH, 0), 8)
    _chain(canvas, [-half, half], UPRIGHT, (_HALF_WIDTH, 0), 18)
    _chain(canvas, [0, *faces], LEVEL, (0, bottom), -10)
    _chain(canvas, [0, *offsets], LEVEL, (0, top), 8)
    return shown


def _seen(floor: Floor, groups: Sequence[BarGroup], detail: TieDetail, axis: int) -> Iterator[tuple[BarGroup, Floats]]:
    """The bars that cross the line at the section, and the nearest upright of each kind in the wall that it cuts."""
    walls = [s for s in floor.supports if s.kind == "wall" and s.axis == axis and s.holds(detail.at)]
    for group in groups:
        lines = centre_lines(floor.turned(group.paths), group.diameter, group.mandrel)
        across, aside = lines[..., 1 - axis] - detail.at[1 - axis], np.abs(lines[..., axis] - detail.at[axis])
        in_joint = (across.min(axis=1) < IN_JOINT) & (across.max(axis=1) > -IN_JOINT)
        near = (aside.min(axis=1) if group.role == "joint-loop" else aside.max(axis=1)) <= _SEEN
        chosen = lines[in_joint & near]
        if not len(chosen) and axis == 0 and np.ptp(lines[0, :, :2], axis=0).max() < 1:
            chosen = lines[[any(wall.holds(line[0, :2], wall.width / 2) for wall in walls) for line in lines]][:1]
        yield from ((group, line) for line in chosen)


def _grid_line(canvas: Canvas, ends: Floats, name: str) -> None:
    """With the name beyond its second end."""
    label, way = Label(name, layer="title"), np.sign(ends[1] - ends[0])
    canvas.line(ends, "grid")
    if "=" not in name:  # a bare number would pass for a dimension
        canvas.bubble(name, ends[1], way)
        return
    canvas.label(label, ends[1], spots_at(ends[1:] + way * (np.array(label.size) / 2 + 0.5), LEVEL), turn=False)


def _chain(canvas: Canvas, places: Sequence[float], along: Floats, edge: tuple[float, float], away: float) -> None:
    start = canvas.paper(edge)
    points = np.outer(canvas.paper(np.unique(np.round(places))), along) + start
    canvas.chain(points, start + along[::-1] * away, along)


def _across(shape: shapely.Geometry, floor: Floor, detail: TieDetail, axis: int) -> list[tuple[float, float]]:
    """From and to where a section passes through a shape. It is taken just beside the joint."""
    at, way = detail.at[1 - axis], -detail.out or 1
    line = LineSegment(1 - axis, detail.at[axis] + 1, at - 2 * _HALF_WIDTH, at + 2 * _HALF_WIDTH)
    parts = shapely.get_parts(shapely.LineString([line.point(line.start), line.point(line.end)]).intersection(shape))
    ends = [[(end - at) * way for end in part.bounds[1 - axis :: 2]] for part in parts if part.length]
    return [(min(pair), max(pair)) for pair in ends]


def _concrete(
    canvas: Canvas, plan: TiePlan, detail: TieDetail, axis: int, window: shapely.Geometry, words: Words
) -> tuple[list[float], float, float]:
    """Draws it, and gives the places of its upright faces, its bottom and its top."""
    floor, half = plan.floor, plan.floor.units.thickness / 2
    units = _across(shapely.union_all(plan.deck.units), floor, detail, axis)
    precast = [shapely.box(a, -half, b, half) for a, b in units]
    names = [(words("ties.unit"), (_HALF_WIDTH - 60, -half - 25))]
    for support in (s for s in floor.supports if s.axis == axis and s.holds(detail.at)):
        side, wall = support.width / 2, support.kind == "wall"
        precast.append(shapely.box(-side, -half - (1000 if wall else floor.beam_depth), side, -half))
        precast += [shapely.box(-side, half, side, half + 1000)] * wall
        names.append((words(f"ties.{support.kind}_part"), (side + 45, -half - _ABOVE + 25)))
    shapes = [*precast, *(shapely.box(a, -half, b, half) for a, b in _across(floor.concrete, floor, detail, axis))]
    # What is precast is hatched, so that the grout stands out.
    hatched = shapely.transform(shapely.union_all(precast).intersection(window), canvas.paper)
    canvas.hatch(hatched, _HATCH)
    canvas.occupancy.add(hatched, Obstacle.SOLID)
    grout = shapely.union_all(shapes).difference(shapely.union_all(precast))
    if grout.area:
        left, _, right, _ = max(shapely.get_parts(grout), key=lambda part: part.area).bounds
        places = canvas.paper([(left + share * (right - left), half - 30) for share in (0.5, 0.3, 0.7)])
        canvas.label(
            Label(words("ties.grout_part")),
            canvas.paper((left + 20, half - 30)),
            spots_at(places, LEVEL, np.arange(3.0)),
            turn=False,
        )
    canvas.outline(shapely.line_merge(shapely.union_all(shapely.boundary(shapes)).intersection(window)), "concrete")
    canvas.broken_off(window.boundary.intersection(shapely.union_all(shapes)), 0.25)
    for name, at in names:
        canvas.label(Label(name), canvas.paper(at), spots_at(canvas.paper([at]), LEVEL), turn=False)
    _, bottom, _, top = shapely.union_all(shapes).intersection(window).bounds
    return [x for shape in shapes for x in shape.bounds[::2] if abs(x) < _HALF_WIDTH], bottom, top
