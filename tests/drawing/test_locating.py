"""What a steel fixer can measure. The views are at 1:50, so that 1 on paper is 50 in the structure."""

from dataclasses import replace

import numpy as np
import shapely
from legibility import texts

from detailer.drawing import draw
from detailer.drawing.canvas import Canvas
from detailer.drawing.datums import Datums
from detailer.drawing.placing import LEVEL
from detailer.drawing.primitives import Dimension, Line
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


def view_with(element, name, *rows):
    """Each row is a role, its straight bars in the plate's plane, and their spacing."""
    plate, steel = element.plates[0], element.groups[0].steel
    groups = [
        BarGroup(plate.id, role, steel, 12, 0, plate.frame.to_global(np.pad(bars, ((0, 0), (0, 0), (0, 1)))), spacing=k)
        for role, bars, k in rows
    ]
    base = [group for group in element.groups if group.role == "base"]
    drawing = draw(replace(element, groups=numbered([*base, *groups])), ProjectInfo("Koe"))
    view = next(p.panel for sheet in drawing.sheets for p in sheet.panels if p.panel.name == name)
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
    assert skew(view_with(sample_wall, "Vinoteräkset", centred, short, far)) == [300, 900]


def test_dowels_on_a_skew_edge_have_their_depth_and_their_first_place(sample_wall):
    along, out = np.array([-4, 1]) / np.sqrt(17), np.array([1, 4]) / np.sqrt(17)
    feet = (7000, 5000) + np.outer([350, 1150, 1950], along)
    bars = np.stack([feet - 600 * out, feet + 850 * out], axis=1)
    assert skew(view_with(sample_wall, "Kalliotartunnat", ("dowel", bars, (800,)))) == [350, 850]


def test_a_dowel_is_measured_by_its_depth_in_the_rock_though_its_other_end_is_nearer_to_an_edge(sample_wall):
    bars = np.array([[(x, -830), (x, 490)] for x in (2500, 3000, 3500)], dtype=float)
    figures = [each.figure.string for each in view_with(sample_wall, "Kalliotartunnat", ("dowel", bars, (500,)))]
    assert "830" in figures
    assert "110" not in figures


def test_a_loop_at_a_corner_is_folded_into_the_concrete(sample_slab):
    for x in (60, 6940):
        view = view_of_loops(sample_slab(7000, 5000), [([x], ())])
        (bar,) = (item for item in view.items if isinstance(item, Line) and item.layer == "bar_other")
        assert shapely.box(0, 0, 7000, 5000).contains(shapely.LineString(np.array(bar.points) * view.scale))
