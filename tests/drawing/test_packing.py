import random
from itertools import combinations

import pytest
import shapely

from detailer.drawing.packing import pack
from detailer.drawing.primitives import Panel, View
from detailer.drawing.sheet_layout import Flow

BLOCK = 178.0, 84.0


def blank(width, height, name="view"):
    return Panel(name, (), (0, 0, width, height))


def assert_apart(layout, block=BLOCK):
    width, height = layout.size
    placed = [(*each.at, *each.panel.size) for each in (*layout.placed, *layout.notes)]
    boxes = [shapely.box(x, y, x + w, y + h) for x, y, w, h in placed]
    assert shapely.box(20, 10, width - 10, height - 10).covers(boxes).all()
    title = shapely.box(width - 10 - block[0], 10, width - 10, 10 + block[1])
    assert not any(a.intersects(b) for a, b in combinations([title, *boxes], 2))


@pytest.mark.parametrize("seed", range(12))
def test_any_panels_keep_their_order_and_keep_apart_beside_any_title_block(seed):
    rng = random.Random(seed)
    block = rng.uniform(100, 260), rng.uniform(30, 130)
    notes = [blank(178, rng.uniform(20, 200), f"note {i}") for i in range(rng.choice((1, 4, 9, 20)))]
    sizes = [[(rng.uniform(30, 500), rng.uniform(30, 400)) for _ in range(rng.randint(1, 6))] for _ in range(seed + 1)]
    runs = [[blank(*size, f"{i} {k}") for k, size in enumerate(run)] for i, run in enumerate(sizes)]
    layouts = pack(notes, [runs], block)
    shown = [each.panel for layout in layouts for each in (*layout.notes, *layout.placed)]
    assert [panel for panel in shown if panel in notes] == notes
    assert [panel for panel in shown if panel not in notes] == [panel for run in runs for panel in run]
    assert len({layout.size for layout in layouts}) == 1
    for layout in layouts:
        assert_apart(layout, block)


def test_a_list_takes_the_shape_that_fits():
    shapes = [(100, 700), (200, 350), (380, 175)]
    (layout,) = pack([], [[[Flow(shapes, lambda i: blank(*shapes[i]))]]], BLOCK)
    assert (layout.paper, layout.placed[0].panel.size) == ("A3", (380, 175))


def test_a_view_that_outgrows_a0_gets_a_longer_sheet():
    layouts = pack([blank(178, 300)], [[[blank(1400, 780)]]], BLOCK)
    assert {(layout.paper, layout.size[1]) for layout in layouts} == {("A0+", 841)}
    for layout in layouts:
        assert_apart(layout)


def test_the_views_of_a_plate_are_read_row_by_row_and_line_up_by_their_concrete():
    boxes = [(-30, -30, 300, 220), (-12, -14, 290, 205), (-12, -22, 310, 200), (-20, -14, 280, 212)]
    (layout,) = pack([], [[[Panel("view", (), box, 50, View("P")) for box in boxes]]], (178, 30))
    origins = [(each.at[0] - each.panel.box[0], each.at[1] - each.panel.box[1]) for each in layout.placed]
    (x0, y0), (x1, y1), (x2, y2), (x3, y3) = origins
    assert (x0, x1, y0, y2) == pytest.approx((x2, x3, y1, y3))
    assert x0 < x1
    assert y0 > y2
    assert_apart(layout, (178, 30))
