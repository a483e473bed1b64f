"""The table of edges, from bars that are placed by hand. Each row is what a steel fixer would measure."""

from dataclasses import replace

import numpy as np
import pytest

from detailer.drawing import draw
from detailer.drawing.setting_out import places_of
from detailer.model.bars import BarGroup
from detailer.model.marks import numbered
from detailer.model.spec import ProjectInfo

LOOP = np.array([(0, 700, -59), (0, 45, -59), (0, 45, 59), (0, 700, 59)])
"""T10 at the lower edge of a slab, 40 mm from it."""


def bars(element, role, paths, diameter=10, **more):
    plate, paths = element.plates[0], np.array(paths, dtype=float)
    mandrel = 50 * (paths.shape[1] > 2)
    return BarGroup(plate.id, role, element.groups[0].steel, diameter, mandrel, plate.frame.to_global(paths), **more)


def loops(element, xs, shape=LOOP):
    return bars(element, "loop", shape + np.outer(xs, (1, 0, 0))[:, None], spacing=(200,) * (len(xs) > 1))


def panels_with(element, *groups):
    base = [group for group in element.groups if group.role == "base"]
    drawing = draw(replace(element, groups=numbered([*base, *groups])), ProjectInfo("Test", language="en"))
    return [placed.panel for sheet in drawing.sheets for placed in sheet.panels]


def rows(element, *groups):
    """Edge, bars without their cut length, place, from edge and depth."""
    found = [row.cells[1:] for panel in panels_with(element, *groups) for row in panel.rows]
    return [
        (edge, " ".join(word for word in text.split() if not word.startswith("L=")), *rest)
        for edge, _, _, text, *rest in found
    ]


def test_the_groups_on_both_sides_of_a_gap_and_a_single_bar_share_a_row(sample_slab):
    slab = sample_slab(7000, 5000)
    groups = (loops(slab, xs) for xs in (np.arange(100, 1200, 200), np.arange(3100, 3600, 200), [3700], [6900]))
    assert rows(slab, *groups) == [("Edge 1", "11 T10 k200", "x 100...1100, 3100...3700, 6900", "40", "")]


def test_edges_whose_bars_lie_alike_share_a_row(sample_slab):
    slab, xs = sample_slab(7000, 5000), np.arange(100, 7000, 200)
    far = LOOP * (1, -1, 1) + (0, 5000, 0)
    assert rows(slab, loops(slab, xs), loops(slab, xs, far)) == [
        ("Edge 1; Edge 3", "35 T10 k200", "x 100...6900", "40", "")
    ]
    assert [row[3] for row in rows(slab, loops(slab, xs), loops(slab, xs, far - (0, 20, 0)))] == ["40", "60"]


def test_a_bar_that_is_not_in_its_layer_has_its_depth(sample_slab):
    slab = sample_slab(7000, 5000)
    assert rows(slab, loops(slab, [100, 300], LOOP + (0, 0, 10)))[0][-1] == "61"


def test_bars_along_an_edge_have_their_ends_and_each_its_distance(sample_slab):
    slab = sample_slab(7000, 5000)
    groups = (
        bars(slab, "edge", [[(x, 50, z), (x, 4950, z)] for x in (6930, 6800)], 12, face=face)
        for face, z in (("bottom", -35), ("top", 35))
    )
    assert rows(slab, *groups) == [("Edge 2", "2+2 T12 EF", "y 50...4950", "70, 200", "75")]


def test_a_bent_starter_names_the_leg_that_lies_in_the_plate(sample_slab):
    slab = sample_slab(7000, 5000)
    paths = [[(45, y, -830), (45, y, 65), (640, y, 65)] for y in (100, 300)]
    assert rows(slab, bars(slab, "starter", paths, face="top", spacing=(200,))) == [
        ("Edge 4", "2 T10 k200 T, leg 600", "y 100...300", "40", "")
    ]


def test_dowels_on_a_skew_edge_are_measured_along_it_from_its_left_end(sample_wall):
    along, out = np.array([4, -1, 0]) / np.sqrt(17), np.array([1, 4, 0]) / np.sqrt(17)
    feet = (3000, 6000, 250) + np.outer([350, 1150, 1950], along)
    dowels = bars(sample_wall, "dowel", np.stack([feet - 600 * out, feet + 850 * out], axis=1), 20, face="top")
    assert rows(sample_wall, replace(dowels, spacing=(800,))) == [
        ("Edge 3", "3 T20 k800 OF", "s 350...1950", "-850", "150")
    ]


def test_loops_at_an_opening_name_its_side_though_the_last_stands_past_its_corner(sample_wall):
    paths = [[(x, y, z) for x, z in ((1160, -354), (1955, -354), (1955, 354), (1160, 354))] for y in (2450, 2650, 2850)]
    assert rows(sample_wall, bars(sample_wall, "loop", paths, spacing=(200,))) == [
        ("Ovi, left", "3 T10 k200", "y 2450...2850", "40", "")
    ]


def test_bars_that_no_edge_places_are_drawn_in_the_plan(sample_slab):
    slab = sample_slab(7000, 5000)
    panels = panels_with(slab, loops(slab, [100, 300, 500], LOOP + (0, 2000, 0)))
    assert not any(panel.rows for panel in panels)
    (plan,) = (panel for panel in panels if panel.view)
    assert any(getattr(item, "string", "").startswith("3 T10 k200") for item in plan.items)


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ([0, 150, 300, 750, 900], "x 0...300, 750...900"),
        ([0, 140, 280, 420], "x 0...420"),
        ([0, 190, 300, 410, 600, 790, 900], "x 0...900 *"),
        ([0, 190, 300, 900, 1090], "x 0, 190, 300, 900, 1090"),
    ],
)
def test_places_are_runs_and_only_bars_near_their_steps_get_a_star(values, text):
    assert places_of("x", np.array(values, dtype=float), 150).text == text
