"""The typical details of a shelter: sleeves, starters, field bars, links and the bars in its corners."""

import re

import numpy as np
import pytest
from building import built, example, spec_of

from detailer.kinds import detail
from detailer.model.check_ids import CheckId

BOX = """
[[shelter]]
id = "V"
class = "S1"
outline = [[0, 0], [5400, 0], [5400, 4000], [0, 4000]]
height = 2400
walls = 300
roof = 350
floor = 150
"""
DOOR = '[[shelter.openings]]\nname = "SO"\nkind = "door"\nwall = 1\nx = 900\ny = 0\nwidth = 900\nheight = 2000\n'


def sleeves(*holes):
    """A shelter with round holes in its first wall, each as x, y and diameter."""
    entry = '[[shelter.openings]]\nname = "L{}"\nkind = "valve"\nwall = 1\nx = {}\ny = {}\ndiameter = {}\n'
    return BOX + DOOR + "".join(entry.format(number, *hole) for number, hole in enumerate(holes, 1))


def plate_of(result, name):
    return next(layout.plate for layout in result.plates if layout.plate.id == name)


def failing_ids(result, groups):
    return {finding.id for finding in result.findings(groups).values() if not finding.holds}


def test_a_sleeve_of_110_mm_changes_no_bar():
    plain, sleeved = built(sleeves()), built(sleeves((3500, 1500, 110)))
    assert not sleeved.of("sleeve")
    main = ("base", "loop", "corner", "jamb")
    assert [len(sleeved.of(role)) for role in main] == [len(plain.of(role)) for role in main]


def test_bars_are_ordered_whole_through_a_valve_and_replaced_on_all_four_sides():
    result = built(sleeves((3500, 1200, 200)))
    assert not result.failures()
    wall, sides = plate_of(result, "wall-1"), set()
    for group in result.of("sleeve"):
        for path in wall.frame.to_local(group.paths):
            across = int(np.ptp(path[:, :2], axis=0).argmin())
            offset = path[0, across] - (3500, 1200)[across]
            assert 100 < abs(offset) < 400
            sides.add((across, offset > 0, group.face))
    assert len(sides) == 8
    lengths = [{shape.legs for g in each.of("base") for shape in g.shapes} for each in (result, built(sleeves()))]
    assert len(lengths[0]) == len(lengths[1])


def test_a_valve_without_its_bars_fails_by_name():
    result = built(sleeves((3500, 1200, 200)))
    assert CheckId.SLEEVE_BARS in failing_ids(result, result.without(lambda group: group.role == "sleeve"))


def test_valves_in_a_row_share_the_bars_along_it():
    result = built(sleeves((3000, 1200, 200), (3450, 1200, 200)))
    assert not result.failures()
    wall = plate_of(result, "wall-1")
    paths = [path for group in result.of("sleeve") for path in wall.frame.to_local(group.paths)]
    level = [path for path in paths if np.ptp(path[:, 1]) < 1]
    # One above and one below on each face, past both valves by the 40 diameters of an anchorage.
    assert len(level) == 4
    assert all(path[:, 0].min() < 2900 - 480 and path[:, 0].max() > 3550 + 480 for path in level)


@pytest.mark.parametrize(
    "holes",
    [
        [(2150, 1500, 160)],
        [(5100, 1500, 200)],
        [(3500, 2150, 200)],
        [(3000 + 100 * k, 2250, 50) for k in range(5)],
        [(3000 + 100 * k, 2250, 50) for k in range(9)],
    ],
    ids=["by the door", "by a corner", "under the roof", "a row", "a row as long as an opening"],
)
def test_sleeves_hold_wherever_they_are(holes):
    assert not built.__wrapped__(sleeves(*holes)).failures()


def test_every_wall_has_starters_on_both_faces_and_fails_without_them():
    result = built(sleeves())
    underside = plate_of(result, "floor").frame.origin[2] - 75
    reaching = {(g.plate, g.face) for g in result.of("starter") if g.paths[..., 2].min() <= underside - 300}
    assert reaching == {(f"wall-{number}", face) for number in range(1, 5) for face in ("bottom", "top")}
    assert CheckId.FOOTING_STARTERS in failing_ids(result, result.without(lambda group: group.role == "starter"))


def test_the_roofs_field_bars_run_to_the_supports():
    result = built(example("shelter-flats"))
    roof = plate_of(result, "roof")
    field = [g for g in (*result.of("base"), *result.of("additional")) if (g.plate, g.face) == ("roof", "bottom")]
    assert field
    left, low, right, high = roof.clear.bounds
    for path in (path for group in field for path in roof.frame.to_local(group.paths)):
        axis = int(np.ptp(path[:, :2], axis=0).argmax())
        assert path[:, axis].min() < (left, low)[axis] and path[:, axis].max() > (right, high)[axis]


def test_without_links_a_shelter_holds_at_the_thickness_that_its_remedy_names():
    assert built(example("small-shelter")).of("link")
    text = example("small-shelter") + "\n[shelter.bars]\nlinks = false\n"
    [failure] = (finding for finding in detail(spec_of(text)).findings if not finding.holds)
    assert (failure.id, failure.plate) == (CheckId.SHEAR_WITHOUT_LINKS, "wall-1")
    [thickness] = re.findall(r"(\d+) mm", failure.remedy)
    thicker = detail(spec_of(text.replace("walls = 300", f"walls = {thickness}")))
    assert thicker.holds
    assert "link" not in {group.role for group in thicker.groups}


def test_the_bars_along_a_corner_lie_inside_the_walls_meshes():
    result = built(sleeves())
    wall = plate_of(result, "wall-2")
    outer = max(abs(wall.frame.to_local(g.paths)[..., 2]).max() for g in result.of("base") if g.plate == "wall-2")
    depths = [wall.frame.to_local(g.paths)[0, :, 2] for g in result.of("edge") if g.plate == "roof"]
    along_it = [z[0] for z in depths if np.ptp(z) < 1 and abs(z[0]) < 150]
    assert len(along_it) == 4
    assert max(map(abs, along_it)) < outer - 10


def test_a_sleeve_through_a_lap_gets_bars_for_both_of_the_lapped_ones():
    """It cuts two lines of T10, and one of them is lapped there."""
    result = built(sleeves((4100, 1200, 250)).replace("5400", "13000").replace("wall = 1", "wall = 2", 1))
    finding = result.finding("Bars in place of those cut at a sleeve")
    assert finding.demand == round(3 * np.pi * 5**2) and finding.holds


@pytest.mark.parametrize("name", ["s1-shelter", "shelter-flats"])
def test_only_a_walls_starters_and_corner_bars_enter_the_floor(name):
    for group in built(example(name)).groups:
        if group.plate not in ("roof", "floor") and group.role not in ("starter", "corner"):
            assert group.paths[..., 2].min() >= 0, (group.plate, group.role)
