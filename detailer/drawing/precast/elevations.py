"""A wall seen from its outer face: its dimensions and what is cast in, its bars, and its meshes."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from detailer.drawing import lettering
from detailer.drawing.callouts import mark_of
from detailer.drawing.canvas import Canvas
from detailer.drawing.datums import Datums
from detailer.drawing.labels import Label
from detailer.drawing.placing import LEVEL, UPRIGHT, Spots, reading, spots_at
from detailer.drawing.precast.sections import WallCut, layer_of
from detailer.drawing.primitives import Panel, View
from detailer.drawing.wording import Words
from detailer.geometry import arrays
from detailer.geometry.arrays import Floats, Point
from detailer.geometry.bends import centre_lines
from detailer.model.bars import BarGroup
from detailer.model.element import Element
from detailer.model.plate import FACES
from detailer.model.precast import Part, Production, WallSpec

_OUTSIDE = ("lifting", "dowel", "tie", "joint-loop")
_ROW = 6.0
SMALL = 2.0
_AROUND = np.array([(x, y) for y in (3.0, -3.0, 0.0, 6.5, -6.5) for x in (0.0, 1.0, -1.0)])


def part_mark(production: Production, part: Part) -> str:
    kinds = list(dict.fromkeys((each.kind, each.size, each.spacing) for each in production.parts))
    return f"O{kinds.index((part.kind, part.size, part.spacing)) + 1}"


def _lines(canvas: Canvas, group: BarGroup) -> Floats:
    """On paper. Bars that lie behind each other are drawn once."""
    paths = arrays.UPRIGHT.to_local(group.paths)
    if group.role == "corner":
        return canvas.paper(paths[:1, :, :2])
    if group.role in ("edge", "jamb") and group.mandrel:
        return canvas.paper(centre_lines(paths[:1], group.diameter, group.mandrel, 3)[..., :2])
    if group.role == "lifting":
        return canvas.paper(centre_lines(paths, group.diameter, group.mandrel, 3)[..., :2])
    if paths.shape[1] > 2:
        paths = paths[:, 2:-2] if paths.shape[1] > 4 else paths
        paths = np.stack([paths.min(axis=1), paths.max(axis=1)], axis=1)
    return canvas.paper(np.unique(paths[..., :2].round(1), axis=0))


def _concrete(canvas: Canvas, wall: WallSpec) -> None:
    canvas.outline(wall.plate.concrete, "concrete")


def _note(canvas: Canvas, text: str, at: Floats) -> None:
    label = Label(text, height=SMALL)
    spots = at + _AROUND * (label.size[0] / 2 + 1.5, 1)
    canvas.label(label, at, spots_at(spots, LEVEL, np.arange(len(spots), dtype=np.float64) / 2), turn=False)


def _chain(canvas: Canvas, values: Iterable[float], axis: int, edge: float, through: float) -> None:
    """Along an axis, from the concrete's `edge`; `through` is on paper."""
    points = np.array([(value, edge) for value in sorted({round(value) for value in values})], dtype=float)
    order = slice(None, None, -1 if axis else 1)
    canvas.chain(canvas.paper(points[:, order]), np.array([0, through])[order], UPRIGHT if axis else LEVEL)


def dimensioned(element: Element, production: Production, cuts: Sequence[WallCut], scale: int, words: Words) -> Panel:
    canvas, wall = Canvas(scale), production.wall
    _concrete(canvas, wall)
    for hole in wall.holes:
        left, bottom, right, top = canvas.paper(hole.box)
        canvas.line([(left, bottom), (right, top)], "opening")
        canvas.line([(left, top), (right, bottom)], "opening")
        sized = f"{hole.name} {hole.width:.0f}×{hole.top - hole.bottom:.0f}"
        name = sized if lettering.width(sized, SMALL) + 1 < right - left else hole.name
        _note(canvas, name, np.array([(left + right) / 2, top - 0.2 * (top - bottom) - 3]))
    for group in (group for group in element.groups if group.role in _OUTSIDE):
        with canvas.marking(mark_of(group)):
            for line in _lines(canvas, group):
                canvas.line(line, "bar_other")
    for part in production.parts:
        _part(canvas, production, part)
    centre = canvas.paper(wall.centre)
    canvas.ring(centre, 1.4, "section")
    for way in np.eye(2) * 2.4:
        canvas.line([centre - way, centre + way], "section")
    _note(canvas, words("precast.centre_mark"), centre)
    for pier in wall.piers:
        _note(canvas, pier.name, canvas.paper([(pier.left + pier.right) / 2, 0.72 * wall.height]))
    _dimensions(canvas, element, production)
    for cut in cuts:
        _cut_mark(canvas, cut)
    return canvas.finish(words("precast.outline"), f"{words('precast.outline')} 1:{scale}")


def _part(canvas: Canvas, production: Production, part: Part) -> None:
    places = canvas.paper(part.places)
    for x, y in places:
        corners: list[Point] = [(x - 0.7, y), (x - 0.7, y + 2.4), (x + 0.7, y + 2.4), (x + 0.7, y)]
        if part.kind == "wire_loop":
            corners = [(x - 1.4, y), (x, y + 0.8), (x + 1.4, y), (x, y - 0.8)]
        canvas.line(corners, "section", closed=True)
    for place in places[:1] if part.kind == "wire_loop" else places:
        _note(canvas, part_mark(production, part), place + (0, 1.5))


def _thickest(element: Element) -> int:
    return max(group.diameter for group in element.groups if group.role == "lifting")


def _paths(element: Element, *roles: str) -> list[Floats]:
    """In the wall's axes."""
    return [path for g in element.groups if g.role in roles for path in arrays.UPRIGHT.to_local(g.paths)]


def _dimensions(canvas: Canvas, element: Element, production: Production) -> None:
    wall, scale = production.wall, canvas.scale or 1
    length, height = wall.length, wall.height

    rows = [[x for hole in wall.holes for x in (hole.left, hole.right)]] * bool(wall.holes)
    for row, xs in enumerate([*rows, []], 1):
        _chain(canvas, [0, *xs, length], 0, 0, -1 - _ROW * row)
    columns = [[y for hole in wall.holes for y in (hole.bottom, hole.top)]] * bool(wall.holes)
    for row, ys in enumerate([*columns, []], 1):
        _chain(canvas, [0, *ys, height], 1, 0, -2 - _ROW * row)
    top = production.transport_height
    _chain(canvas, [height, top], 1, 0, -2 - _ROW * (len(columns) + 1))
    loops = [float(path[:, 0].mean()) for path in _paths(element, "lifting")]
    if loops:
        _chain(
            canvas,
            [height, max(p[:, 1].max() for p in _paths(element, "lifting")) + _thickest(element) / 2],
            1,
            length,
            length / scale + 2 + 2 * _ROW,
        )
    for row, xs in enumerate(([path[0, 0] for path in _paths(element, "dowel", "tie")], [*loops, wall.centre[0]])):
        _chain(canvas, [0, *xs, length], 0, height, top / scale + 2 + _ROW * row)
    _joint_loop_chains(canvas, element, production, len(columns) + 2)


def _joint_loop_chains(canvas: Canvas, element: Element, production: Production, left_row: int) -> None:
    """The first and the last loop at each end of the wall. `left_row` is the first free row on its left."""
    length, height, scale = production.wall.length, production.wall.height, canvas.scale or 1
    joints = [(path[:, 0].max() > length, path[0, 1]) for path in _paths(element, "joint-loop")]
    joints += [(x > 0, y) for part in production.parts if part.kind == "wire_loop" for x, y in part.places]
    for right in (False, True):
        if ys := [y for end, y in joints if end == right]:
            through = length / scale + 2 + _ROW if right else -2 - _ROW * left_row
            _chain(canvas, [0, ys[0], ys[-1], height], 1, length * right, through)


def _cut_mark(canvas: Canvas, cut: WallCut) -> None:
    """The arrows point the way that the section looks: down, or to the left."""
    ends = canvas.paper([(cut.at, v) if cut.axis == 0 else (v, cut.at) for v in cut.reach])
    along = (ends[1] - ends[0]) / arrays.norm(ends[1] - ends[0])
    look = -np.eye(2)[cut.axis]
    canvas.line(ends + np.outer([-1, 1], along), "cut")
    for end, way in zip(ends, (-along, along), strict=True):
        tip = end + 2 * way + 2 * look
        canvas.line([end + way, end + 2 * way, tip], "section")
        canvas.line([tip - look + 0.5 * way, tip, tip - look - 0.5 * way], "section")
    label = Label(cut.name, layer="section")
    spots = np.array(
        [
            end + way * out + look * aside
            for out in (-2, 4.5)
            for aside in (2.6, -2.6, 5)
            for end, way in zip(ends[::-1], (along, -along), strict=True)
        ]
    )
    canvas.label(label, ends, spots_at(spots, LEVEL, np.arange(len(spots), dtype=np.float64) / 3), turn=False)


def callout(group: BarGroup, words: Words) -> str:
    spacing = "/".join(map(str, group.spacing))
    text = f"{len(group.paths)} {group.steel.letter}{group.diameter}" + f" k{spacing}" * bool(spacing)
    if group.role == "diagonal" and len(group.paths) == 1:
        z = round(float(arrays.UPRIGHT.to_local(group.paths)[0, 0, 2]))
        return f"{text} {words('short.outer' if z > 0 else 'short.inner' if z < 0 else 'short.diagonal')}"
    return text + f" {words('short.both')}" * (group.role == "base")


def reinforcement(element: Element, wall: WallSpec, scale: int, words: Words) -> Panel:
    """A straight pair has one bar near each face. Loose bars of the field are shown by the middle one of each row."""
    canvas = Canvas(scale)
    _concrete(canvas, wall)
    shown = [(g, _lines(canvas, g)) for g in element.groups if g.role != "mesh" and g.face != "bottom"]
    for group, lines in shown:
        _draw_group(canvas, group, lines, scale)
    datums = Datums(canvas, wall.plate.concrete, ())
    jambs = [(mark_of(group), lines[0]) for group, lines in shown if group.role == "jamb" and not group.mandrel]
    # Equal bars above each other share a figure.
    for line in {(mark, round(line[0] @ reading(line[1] - line[0]), 1)): line for mark, line in jambs}.values():
        datums.locate(line, reading(line[1] - line[0]), least=wall.materials.cover + 40)
    canvas.margin = 16.0
    named: set[str] = set()
    for group, lines in shown:
        # A mark that is a lone pair is spelled out once; the list has its size.
        pair = len(group.paths) == 2 and not group.spacing
        spec = pair and group.marks[0] in named
        named |= {group.marks[0]} if pair else set()
        label = Label("" if spec else callout(group, words), mark_of(group), height=SMALL)
        _call_out(canvas, label, lines[len(lines) // 2 :][:1] if group.role == "base" else lines, group)
    return canvas.finish(words("precast.bars"), f"{words('precast.bars')} 1:{scale}", view=View(wall.id, FACES))


def _draw_group(canvas: Canvas, group: BarGroup, lines: Floats, scale: int) -> None:
    if group.role == "corner":  # drawn inside the edge bars that would hide it
        lines += 0.9 * np.sign(lines[0].mean(axis=0) - lines[0, 1])
    middle = lines[len(lines) // 2]
    with canvas.marking(mark_of(group)):
        for line in middle[None] if group.role == "base" else lines:
            canvas.line(line, "range" if group.role == "link" and scale > 25 else layer_of(group))
        if group.role == "base" and len(lines) > 1:
            canvas.line(lines[[0, -1]].mean(axis=1), "range")
            canvas.dots(middle.mean(axis=0)[None], 0.5, "range")


def _call_out(canvas: Canvas, label: Label, lines: Floats, group: BarGroup) -> None:
    if group.role in ("lifting", "dowel", "tie"):
        tops = np.array([line[line[:, 1].argmax()] for line in lines])
        beside = np.vstack([tops + (label.size[0] / 2 - 2.9, 3.6), tops + (label.size[0] / 2 + 1, 0)])
        canvas.label(label, tops - (0, 1), spots_at(beside, LEVEL, np.repeat([0.0, 2.0], len(tops))), turn=False)
    elif group.role == "joint-loop":
        tips = lines[:, int(lines[0, :, 0].min() > 0)]
        way = 1 if tips[0, 0] > 0 else -1
        beside = tips + (way * 3.4, label.size[0] / 2 - 2.9)
        canvas.label(label, tips, spots_at(beside, UPRIGHT, np.abs(np.arange(len(tips)) - len(tips) / 3)))
    else:
        longest = int(arrays.norm(np.diff(lines[0], axis=0)).argmax())
        some = lines[:: max(len(lines) // 3, 1), longest : longest + 2]
        anchors = np.vstack([some[:, 0] + share * (some[:, 1] - some[:, 0]) for share in (0.5, 0.3, 0.7, 0.15, 0.85)])
        spots = [] if group.role == "link" else [label.beside(line[0], line[1], places=5) for line in some]
        canvas.label(label, anchors, Spots.joined(spots))


def meshes(production: Production, scale: int, words: Words) -> list[Panel]:
    """Each sheet with its diagonal, and its marks on the outer and the inner face."""
    wall = production.wall
    if not production.laid:
        return []
    canvas = Canvas(scale)
    _concrete(canvas, wall)
    outer, inner = ([each for each in production.laid if each.face == face] for face in ("top", "bottom"))
    for first, second in zip(outer, inner, strict=True):
        sheet = shapely.box(*first.box).intersection(
            wall.plate.concrete.buffer(-wall.materials.cover, join_style="mitre")
        )
        with canvas.marking(first.mark):
            canvas.outline(sheet, "zone")
        canvas.outline(shapely.LineString([first.box[:2], first.box[2:]]).intersection(sheet), "range")
        inside = shapely.get_coordinates(shapely.maximum_inscribed_circle(sheet, 50))[0]
        _note(canvas, f"{first.mark}/{second.mark}", canvas.paper(inside))
    # Their edges, and so the laps.
    for axis in (0, 1):
        if len(edges := {at for each in outer for at in each.box[axis::2]}) > 2:
            _chain(canvas, edges, axis, 0, -1 - _ROW)
    return [canvas.finish(words("precast.meshes"), f"{words('precast.mesh_view')} 1:{scale}")]
