"""The table of edges, from bars that are placed by hand. Each row is what a steel fixer would measure."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely
from legibility import texts

from detailer.drawing import draw
from detailer.drawing.revision import drawn_snapshot
from detailer.drawing.setting_out import places_of
from detailer.model.bars import BarGroup
from detailer.model.issued import IssueHistory, Revision
from detailer.model.marks import numbered
from detailer.model.plate import Edge, Opening
from detailer.model.spec import ProjectInfo

INFO = ProjectInfo("Test", language="en")
LOOP = np.array([(0, 700, -59), (0, 45, -59), (0, 45, 59), (0, 700, 59)])
"""T10 at the lower edge of a slab, 40 mm from it."""


def bars(element, role, paths, diameter=10, **more):
    plate, paths = element.plates[0], np.array(paths, dtype=float)
    mandrel = 50 * (paths.shape[1] > 2)
    return BarGroup(plate.id, role, element.groups[0].steel, diameter, mandrel, plate.frame.to_global(paths), **more)


def loops(element, xs, shape=LOOP):
    return bars(element, "loop", shape + np.outer(xs, (1, 0, 0))[:, None], spacing=(200,) * (len(xs) > 1))


def with_bars(element, *groups):
    return replace(element, groups=numbered([*(group for group in element.groups if group.role == "base"), *groups]))


def panels_with(element, *groups):
    return [placed.panel for sheet in draw(with_bars(element, *groups), INFO).sheets for placed in sheet.panels]


def rows(element, *groups):
    """Edge, bars without their cut length, place, from edge and depth."""
    tables = (panel for panel in panels_with(element, *groups) if panel.name == "Table of edges")
    found = [row.cells[1:] for panel in tables for row in panel.rows]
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


def test_a_loop_that_is_tied_to_the_mesh_has_the_place_of_that_bar(sample_slab):
    slab = sample_slab(7000, 5000)  # whose mesh has bars at x = 100, 300, ...
    assert rows(slab, loops(slab, [112, 312, 512]))[0][2] == "x 100...500 (+12)"
    assert rows(slab, loops(slab, [150, 350, 550]))[0][2] == "x 150...550"


def test_an_edge_in_two_pieces_on_one_line_is_measured_from_that_line(sample_slab):
    slab = sample_slab(7000, 5000)
    (plate,), corners = slab.plates, [(0, 0), (1200, 0), (1200, 150), (2100, 150), (2100, 0), (7000, 0)]
    foot = [Edge(a, b, "simple", 200, "1" if a[1] == b[1] == 0 else "9") for a, b in pairwise(corners)]
    slab = replace(slab, plates=(replace(plate, edges=(*foot, *plate.edges[1:])),))
    assert rows(slab, loops(slab, [100, 300]), loops(slab, [2500, 2700])) == [
        ("Edge 1", "4 T10 k200", "x 100...300, 2500...2700", "40", "")
    ]


def test_the_bars_between_two_sleeves_are_shared_out_and_one_detail_shows_them(sample_slab):
    slab, sizes = sample_slab(7000, 5000), {"V1": (3000, 160), "V2": (3400, 160), "Cable": (5000, 50)}
    circles = {name: shapely.Point(x, 2000).buffer(size / 2) for name, (x, size) in sizes.items()}
    holes = (Opening(name, "valve", tuple(each.exterior.coords[:-1]), sizes[name][1]) for name, each in circles.items())
    slab = replace(slab, plates=(replace(slab.plates[0], openings=tuple(holes)),))
    # Both of the bars between the holes are nearer to the first.
    groups = [
        bars(slab, "sleeve", [[(x, 1400, z), (x, 2600, z)]], 12, face=face)
        for x in (2880, 3120, 3180, 3520)
        for face, z in (("bottom", -30), ("top", 30))
    ]
    panels = panels_with(slab, *groups)
    assert [(*row.cells[:4], row.cells[5], *row.cells[7:]) for panel in panels for row in panel.rows] == [
        ("V1", "160", "3000", "2000", "2+2 T12 L=1200 EF", "x 2880, 3120", "y 1400...2600", "80"),
        ("V2", "160", "3400", "2000", "2+2 T12 L=1200 EF", "x 3180, 3520", "y 1400...2600", "80"),
        ("Cable", "50", "5000", "2000", "", "", "", ""),
    ]
    written = [text.string for panel in panels for text in texts(panel.items)]
    assert sum(string.startswith("Sleeve, drawn at") for string in written) == 1
    assert " ".join(written).count("ordered whole") == 1


def test_every_bar_of_a_stepped_group_has_its_start_and_length_in_the_order_of_its_place(sample_slab):
    slab, ends = sample_slab(7000, 5000), {1500: (900, 2100), 1300: (700, 2100), 1100: (700, 2100), 900: (500, 2100)}
    groups = (
        bars(slab, "additional", [[(x, y, z) for x in xs] for y, xs in ends.items()], face=face, spacing=(200,))
        for face, z in (("bottom", -70), ("top", 70))
    )
    (row,) = (row for panel in panels_with(slab, *groups) for row in panel.rows)
    assert row.cells[1:] == ("EF", "y 900...1500", "x 500, 2×700, 900", "1600, 2×1400, 1200")


def test_a_jamb_bars_callout_gives_its_depth_from_each_face(sample_slab):
    slab = sample_slab(7000, 5000)
    groups = (
        bars(slab, "jamb", [[(2000, 2000, z), (4000, 2000, z)]], 12, face=face)
        for face, z in (("top", 25), ("bottom", -35))
    )
    written = [text.string for panel in panels_with(slab, *groups) for text in texts(panel.items)]
    assert "1+1 T12 L=2000 EF, depth 75/85" in written


def test_a_revision_clouds_the_row_that_changed_and_no_other_row_or_plan(sample_slab):
    slab, far = sample_slab(7000, 5000), LOOP * (1, -1, 1) + (0, 5000, 0)
    kept = loops(slab, [100, 300, 500])
    before = with_bars(slab, kept, loops(slab, [2100, 2300], far))
    past = IssueHistory(((Revision("A"), drawn_snapshot(draw(before, INFO), before, INFO)),))
    panels = panels_with(replace(slab, past=past), kept, loops(slab, [4100, 4300], far))
    (table,) = (panel for panel in panels if panel.rows)
    (cloud,) = (shapely.Polygon(item.points) for item in table.items if item.layer == "revision")
    assert [row.cells[1] for row in table.rows if cloud.contains(shapely.box(*row.box).centroid)] == ["Edge 3"]
    (plan,) = (panel for panel in panels if panel.view)
    rings = [
        shapely.Polygon(each.points) for each in plan.items if each.layer == "revision" and hasattr(each, "points")
    ]
    assert not any(ring.contains(shapely.Point(4200 / plan.scale, 4700 / plan.scale)) for ring in rings)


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
