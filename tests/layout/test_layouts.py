"""What the layout makes of examples, of the engineer's own bars, and of plates that cannot stand."""

import numpy as np
import pytest
from building import built, example, slab, spec_of

from detailer.kinds import detail
from detailer.model.marks import numbered, positions


def test_the_plain_slab_holds():
    assert not built(example("slab")).failures()


@pytest.mark.parametrize(("name", "size"), [("slab", 300), ("blast-wall", 300), ("l-slab", 300)])
def test_halving_the_mesh_changes_the_mass_by_under_three_per_cent(name, size):
    assert built(example(name), size / 2).mass == pytest.approx(built(example(name), size).mass, rel=0.03)


def test_an_arch_gets_stepped_groups():
    groups = numbered(built(example("arched-wall")).groups)
    stepped = [group for group in groups if group.role == "base" and group.stepped]
    assert stepped
    assert all("." in mark for group in stepped for mark in group.marks)
    assert sum(position.count for position in positions(groups)) == sum(len(group.paths) for group in groups)


def test_long_bars_are_lapped_in_turn_within_the_stock_length():
    result = built("[detailing]\nstock_length = 6000\n" + slab(14000, 4000, 200))
    assert not result.failures()
    assert max(shape.cut_length for group in result.groups for shape in group.shapes) <= 6000
    along_x = [g for g in result.of("base") if g.face == "bottom" and np.ptp(g.paths[0, :, 0]) > 0]
    first = sorted((y, x) for group in along_x for (low, y, _), (x, _, _) in group.paths if low < 0)
    assert np.abs(np.diff([x for _, x in first])).min() > 500


def test_the_engineers_bars_are_kept_and_added_to():
    bars = '[slab.loads]\nimposed = 7.5\n[slab.bars]\nbottom = "T10 k200"\ntop = "T10 k250"\n'
    result = built(slab(6000, 6000, 260, '["simple", "simple", "free", "simple"]', bars))
    assert not result.failures()
    assert {(g.face, g.diameter, g.spacing) for g in result.of("base")} == {("bottom", 10, (200,)), ("top", 10, (250,))}
    assert result.of("additional")


def test_the_engineers_zone_is_placed_as_given():
    zone = 'layer = "bottom_y"\nbars = "T12 k200"\nx = 1000\ny = 500\nwidth = 2000\nheight = 3000\n'
    result = built(slab(4000, 4000, 200, more='[slab.bars]\nbase = "T10 k200"\n[[slab.bars.zones]]\n' + zone))
    [group] = result.of("additional")
    assert (len(group.paths), group.diameter, group.shapes[0].legs) == (10, 12, (3000,))
    assert not result.failures()


def test_only_the_allowed_sizes_are_used():
    result = built("[detailing]\ndiameters = [12, 16]\nspacings = [200]\n" + slab(5000, 4000, 200))
    assert {(group.diameter, group.spacing) for group in result.of("base")} == {(12, (200,))}


def test_a_flat_slab_gets_punching_links():
    column = "[[slab.supports]]\npoint = [5500, 5500]\nsize = 350\n[slab.loads]\npermanent = 2.0\nimposed = 5.0\n"
    result = built(slab(11000, 11000, 260, more=column))
    assert not result.failures()
    assert result.finding("Punching links").demand > 0
    feet = np.concatenate([group.paths[:, 1, :2] for group in result.of("link")])
    assert np.abs(feet - 5500).max() < 2000


def test_a_thin_slab_has_room_for_its_loops():
    assert not built(slab(2500, 2000, 120, '["simple", "free", "simple", "free"]')).failures()


def test_a_cantilever():
    result = built(slab(4000, 1200, 180, '["fixed", "free", "free", "free"]', "[slab.loads]\nimposed = 2.5\n"))
    assert not result.failures()
    assert result.finding("Starters at fixed edge 1").demand == pytest.approx(
        (1.15 * 4.5 + 3.75) * 1.2**2 / 2, rel=0.06
    )


def test_a_strip_too_narrow_for_a_bar_stays_bare_and_is_named():
    hole = "[[slab.openings]]\nx = 1500\ny = 3040\nwidth = 1000\nheight = 1000\n"
    element = detail(spec_of(slab(4000, 4000, 200, '["simple", "simple", "free", "simple"]', hole)))
    assert element.holds
    assert [dict(notice.values)["width"] for notice in element.notices if notice.key == "bare_strip"] == ["60"]


def test_a_slab_that_cannot_stand_says_where_why_and_what_would_help():
    element = detail(spec_of(slab(9000, 9000, 130, more="[slab.loads]\nimposed = 10.0\n")))
    [sag] = [finding for finding in element.findings if finding.name == "Deflection"]
    assert not element.holds
    assert sag.demand > sag.capacity
    assert sag.at == pytest.approx((4500, 4500), abs=300)
    assert "thicker" in sag.remedy


def test_both_jambs_of_a_door_without_a_threshold_get_two_bars_on_each_face():
    groups = [group for group in built(example("s1-shelter")).of("jamb") if group.plate == "wall-3"]
    upright = [group for group in groups if np.ptp(group.paths[0, :, 2]) > 2000]
    assert sorted((group.face, len(group.paths)) for group in upright) == [("bottom", 2)] * 2 + [("top", 2)] * 2


def test_jamb_bars_run_unbroken_over_an_arched_door():
    half = [[3000, 2200], [2899.8, 2295.4], [2667, 2444.9], [2410.1, 2547.7], [2138.4, 2600]]
    door = [[1000, 400], [3000, 400], *half, *([4000 - x, y] for x, y in reversed(half))]
    wall = "outline = [[0, 0], [6000, 0], [6000, 5500], [0, 5500]]\nthickness = 800\nbearing = 400\n"
    text = f'[[blast_wall]]\nid = "D"\n{wall}[[blast_wall.openings]]\nkind = "door"\noutline = {door}\n'
    assert not built(text + "[blast_wall.materials]\ncover = 20\n").failures()


def test_bars_run_up_to_an_opening_whose_side_lies_on_a_wall():
    """The wall's faces are at x = 3900 and 4100, and the cover is 25 mm."""
    wall = "supports = [{ line = [[4000, 0], [4000, 5000]], width = 200 }]\n"
    stair = "openings = [{ x = 4100, y = 1500, width = 2400, height = 2000 }]\nloads = { imposed = 2.5 }\n"
    result = built(slab(8000, 5000, 240, more=wall + stair))
    paths = np.concatenate([group.paths for group in result.of("base")])
    beside = paths[(np.abs(paths[:, :, 1] - 2500) < 800).all(axis=1) & (paths[:, :, 0].min(axis=1) < 1000)]
    assert len(beside) and beside[:, :, 0].max(axis=1).min() >= 4100 - 25 - 50
