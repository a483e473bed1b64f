"""The key plan: a shelter's walls and openings, and where each view and detail is."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailer.drawing import lettering
from detailer.drawing.bar_sets import TabulatedBars
from detailer.drawing.canvas import Canvas
from detailer.drawing.cutting import Cut, cut_prism
from detailer.drawing.labels import Label
from detailer.drawing.occupancy import Obstacle
from detailer.drawing.placing import reading, spots_at, square_to
from detailer.drawing.plan_concrete import opening_size
from detailer.drawing.primitives import SOME_SHEET, Panel
from detailer.drawing.references import ring_round
from detailer.drawing.shelter.detail_cuts import ShelterDetail
from detailer.drawing.shelter.outlines import PlateConcrete
from detailer.drawing.wording import Words, level_text
from detailer.geometry.arrays import Floats, Frame
from detailer.model.element import Element
from detailer.model.plate import Opening, Plate
from detailer.model.spec import ProjectInfo

_SCALES = {25: 4500.0, 50: 26000.0, 100: 70000.0}
"""The longest shelter that is drawn at each."""


def key_plan(
    element: Element,
    info: ProjectInfo,
    cuts: Sequence[Cut],
    details: Sequence[ShelterDetail],
    tabled: Sequence[TabulatedBars],
) -> Panel:
    """`tabled` are the bars of the walls that have no elevation."""
    words, roof = Words(info.language), cuts[0].plate
    longest = np.ptp(np.reshape(roof.outline.bounds, (2, 2)), axis=0).max()
    scale = next((scale for scale, most in _SCALES.items() if longest <= most), 200)
    canvas, walls = Canvas(scale), [plate for plate in element.plates if plate.wall]
    _concrete(canvas, walls)
    around = PlateConcrete(canvas, roof, info, None)
    for line in around.grid_lines(canvas.paper(around.limits)):
        canvas.line(line, "grid")
    outer = around.surround(canvas.paper(around.limits) + [[-12], [12]], None)
    for cut in cuts:
        around.mark_section(cut, outer)
    for wall in walls:
        _wall(canvas, wall, [bars for bars in tabled if bars.plate is wall], words)
    for wall in walls:
        for opening in wall.openings:
            _opening(canvas, wall, opening, words)
    for opening in roof.openings:
        canvas.outline(opening.polygon, "support")
    around.name_openings()
    for detail in details:
        for joint in (joint for joint in detail.joints if joint.upright):
            radius = 0.8 * max(plate.thickness for plate in joint.plates) / scale + 1
            ring_round(canvas, canvas.paper(joint.in_plan()), radius, detail.name)
    name, subtitle = words("shelter.key_plan"), words("shelter.key_plan_note", height=f"{walls[0].clear.bounds[3]:.0f}")
    if element.basis.level is not None:
        subtitle += " " + words("shelter.floor_level", level=level_text(element.basis.level))
    return canvas.finish(name, f"{name.upper()}  1:{scale}", subtitle)


def _in_plan(wall: Plate, points: Sequence[tuple[float, float]]) -> Floats:
    """From x and z of the wall."""
    return wall.frame.to_global([(x, 0, z) for x, z in points])[:, :2]


def _gap(wall: Plate, opening: Opening, more: float = 0.0) -> Floats:
    (left, _, right, _), half = opening.polygon.bounds, wall.thickness / 2 + more
    return _in_plan(wall, [(left, -half), (right, -half), (right, half), (left, half)])


def _concrete(canvas: Canvas, walls: Sequence[Plate]) -> None:
    """Every opening but a sleeve leaves a gap, whatever its height."""
    level = Frame((0, 0, 1000))
    whole = shapely.union_all(
        [cut_prism(level, w, w.outline.envelope, -w.thickness / 2, w.thickness / 2) for w in walls], grid_size=0.01
    )
    gaps = [
        shapely.Polygon(_gap(wall, opening, 1))
        for wall in walls
        for opening in wall.openings
        if opening not in wall.sleeves
    ]
    solid = whole.buffer(0.1, join_style="mitre").difference(shapely.union_all(gaps)).simplify(0.5)
    canvas.outline(solid, "concrete")
    on_paper = shapely.transform(solid, canvas.paper)
    canvas.occupancy.add(on_paper, Obstacle.SOLID)
    canvas.hatch(on_paper, 3.0)


def _wall(canvas: Canvas, wall: Plate, tabled: Sequence[TabulatedBars], words: Words) -> None:
    """Its name by an arrow from where it is seen, and its openings measured along its inner face.

    A wall that has no elevation also has its marks and the names of its sleeves.
    """
    (left, _, right, _), half = wall.clear.bounds, wall.thickness / 2
    along, out = wall.frame.axes[0, :2], wall.frame.axes[2, :2]
    stations = {left, right}
    for opening in (opening for opening in wall.openings if opening not in wall.sleeves):
        low, high = opening.polygon.bounds[::2]
        stations |= {(low + high) / 2} if opening.diameter else {low, high}
    if len(stations) > 2 or np.abs(along).max() < 0.9999:
        points = canvas.paper(_in_plan(wall, [(x, -half) for x in sorted(stations)]))
        canvas.chain(points, points[0] - 8 * out, along)
    stops = sorted({*stations, *(support.start[0] for support in wall.line_supports)})
    start, end = max(zip(stops, stops[1:], strict=False), key=lambda pair: pair[1] - pair[0])
    tip = canvas.paper(_in_plan(wall, [((start + end) / 2, half)])[0]) + out
    canvas.line([tip, tip + 3.5 * out + 2 * square_to(out), tip + 3.5 * out - 2 * square_to(out)], "section", True)
    name = words.plate(wall.id)
    text = words("tables.wall" if tabled else "shelter.wall", name=name, thickness=f"{wall.thickness:.0f}")
    shifts = np.array([0, -8, 8, -16, 16.0])
    spots = spots_at(tip + 6.5 * out + np.outer(shifts, along), reading(along), np.abs(shifts) / 4)
    target = words("tables.walls") if tabled else name
    canvas.label(Label(f"{text} {SOME_SHEET}", layer="title", target=target), tip + 3.5 * out, spots)
    marks = dict.fromkeys(bars.mark for bars in tabled)
    for i, mark in enumerate(marks, 1):
        at = canvas.paper(_in_plan(wall, [(left + (right - left) * i / (len(marks) + 1), -half)]))
        canvas.label(Label("", mark), at, turn=False)
    for sleeve in wall.sleeves if tabled else ():
        at = canvas.paper(_in_plan(wall, [(sleeve.polygon.centroid.x, z) for z in (half, -half)]))
        canvas.label(Label(lettering.one_line(sleeve.name)), at)


def _opening(canvas: Canvas, wall: Plate, opening: Opening, words: Words) -> None:
    """Sleeves are left to the elevations and their table, and only drawn."""
    corners = canvas.paper(_gap(wall, opening))
    if opening in wall.sleeves:
        canvas.line(corners, "opening", closed=True)
        return
    canvas.line(corners[[0, 1, 3, 2]], "opening", closed=True)
    _, bottom, _, top = opening.polygon.bounds
    key, height = ("centre_at", (bottom + top) / 2) if opening.diameter else ("sill_at", max(bottom, 0))
    text = f"{opening.name} {opening_size(opening)}, {words(f'shelter.{key}', height=f'{height:.0f}')}"
    anchors = np.array([corners[2:].mean(axis=0), corners[:2].mean(axis=0)])
    canvas.label(Label(lettering.one_line(text)), anchors)
