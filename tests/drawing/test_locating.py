"""What a steel fixer can measure. The views are at 1:50, so that 1 on paper is 50 in the structure."""

from dataclasses import replace

import numpy as np
import shapely
from legibility import texts

from detailer.drawing import draw
from detailer.drawing.canvas import Canvas
from detailer.drawing.locating import Datums
from detailer.drawing.placing import LEVEL
from detailer.drawing.primitives import Line
from detailer.model.bars import BarGroup
from detailer.model.brief import ProjectInfo
from detailer.model.marks import numbered

WALL_FACE = np.array([(6.0, 0), (6.0, 80)])


def figures(measure):
    canvas = Canvas(50)
    measure(Datums(canvas, shapely.box(0, 0, 6000, 4000), [WALL_FACE]))
    return sorted(int(text.string) for text in texts(canvas.finish("view").items))


def bar(start, end):
    return np.array([(start, 2000), (end, 2000)]) / 50


def test_a_bar_is_not_measured_from_a_face_so_near_that_the_side_cannot_be_seen():
    assert figures(lambda datums: datums.locate(bar(280, 3000), LEVEL, least=40)) == [280]
    assert figures(lambda datums: datums.locate(bar(450, 3000), LEVEL, least=40)) == [150]


def test_only_an_end_at_the_cover_of_an_edge_goes_without_a_figure():
    assert figures(lambda datums: datums.locate(bar(30, 3000), LEVEL, least=40)) == []
    assert figures(lambda datums: datums.locate(bar(330, 3000), LEVEL, least=40)) == [330]


def test_a_zone_has_its_size_and_its_distance():
    box = np.array([(1000, 1000), (2500, 2200)]) / 50
    assert figures(lambda datums: datums.measure(box, 0, 30)) == [700, 1500]


def view_of_loops(element, rows):
    plate, steel = element.plates[0], element.groups[0].steel
    loop = np.array([(0, 700, -70), (0, 40, -70), (0, 40, 70), (0, 700, 70)])
    groups = [
        BarGroup(plate.id, "loop", steel, 10, 50, loop + np.outer(xs, (1.0, 0, 0))[:, None], spacing=spacing)
        for xs, spacing in rows
    ]
    drawing = draw(replace(element, groups=numbered([*element.groups, *groups])), ProjectInfo("Koe"))
    return next(p.panel for sheet in drawing.sheets for p in sheet.panels if p.panel.name == "Lenkit")


def test_a_row_of_loops_along_part_of_an_edge_is_located(sample_slab):
    view = view_of_loops(sample_slab(7000, 5000), [(np.arange(1310, 2400, 200), (200,))])
    assert "1310" in [text.string for text in texts(view.items)]


def test_uneven_single_loops_share_a_callout_and_each_has_a_tick(sample_slab):
    view = view_of_loops(sample_slab(7000, 5000), [([x], ()) for x in (3000, 3310, 3090)])
    assert [text.string[:8] for text in texts(view.items) if " L=" in text.string] == ["3 T10 L="]
    strokes = [np.array(item.points) * view.scale for item in view.items if isinstance(item, Line) and item.mark]
    ticks = [round(line[0, 0]) for line in strokes if len(line) == 2 and np.ptp(line[:, 0]) < 0.01]
    assert sorted(ticks) == [3000, 3090, 3310]
