"""What a steel fixer can measure. The views are at 1:50, so that 1 on paper is 50 in the structure."""

from dataclasses import replace

import numpy as np
import shapely
from legibility import texts

from detailer.drawing import draw
from detailer.drawing.canvas import Canvas
from detailer.drawing.datums import Datums
from detailer.drawing.placing import LEVEL
from detailer.drawing.primitives import Dimension
from detailer.model.bars import BarGroup
from detailer.model.marks import numbered
from detailer.model.spec import ProjectInfo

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


def view_with(element, *rows):
    """Each row is a role, its straight bars in the plate's plane, and their spacing."""
    plate, steel = element.plates[0], element.groups[0].steel
    groups = [
        BarGroup(plate.id, role, steel, 12, 0, plate.frame.to_global(np.pad(bars, ((0, 0), (0, 0), (0, 1)))), spacing=k)
        for role, bars, k in rows
    ]
    base = [group for group in element.groups if group.role == "base"]
    drawing = draw(replace(element, groups=numbered([*base, *groups])), ProjectInfo("Koe"))
    view = next(p.panel for sheet in drawing.sheets for p in sheet.panels if p.panel.view)
    return [item for item in view.items if isinstance(item, Dimension)]


def skew(dimensions):
    return sorted(int(each.figure.string) for each in dimensions if each.angle % 90)


def diagonal(corner, way, before, after, aside):
    along = np.array(way) / np.sqrt(2)
    foot = corner + aside * np.array([-along[1], along[0]])
    return "diagonal", np.array([[foot - before * along, foot + after * along]]), ()


def test_a_diagonal_is_measured_only_if_it_is_off_its_corner(sample_wall):
    centred, short = diagonal((2000, 2800), (1, 1), 700, 700, 60), diagonal((2000, 600), (1, -1), 900, 500, -60)
    far = diagonal((4000, 2800), (1, -1), 700, 700, 300)
    assert skew(view_with(sample_wall, centred, short, far)) == [300, 900]
