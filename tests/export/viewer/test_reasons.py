"""Which check the page gives for which bars."""

from functools import cache

import pytest
from building import PROJECTS, slab, spec_of

from detailer.export.viewer.content import reasons_of
from detailer.export.viewer.patches import patches
from detailer.inputs import read_project
from detailer.kinds import detail
from detailer.model.check_ids import CheckId

TWO_SPANS = """
[[slab]]
id = "S"
outline = [[-100, 0], [10100, 0], [10100, 2400], [-100, 2400]]
thickness = 220
edges = ["free", "simple", "free", "simple"]
bearing = 200
supports = [{ line = [[5500, 0], [5500, 2400]], width = 200 }]
loads = { permanent = 6.0, imposed = 5.0, category = "B" }
[slab.bars]
base = "T10 k200"
additional = false
zones = [
    { layer = "bottom_x", bars = "T12 k200", x = 300, y = 0, width = 4200, height = 2400 },
    { layer = "bottom_x", bars = "T12 k200", x = 6500, y = 0, width = 3200, height = 2400 },
    { layer = "top_x", bars = "T16 k200", x = 3000, y = 0, width = 5000, height = 2400 },
]
"""


def governing(element, role, **wanted):
    """Each such group with its first reason, or None."""
    found = [
        (group, reasons[0] if reasons else None)
        for group, reasons in zip(element.groups, reasons_of(element), strict=True)
        if group.role == role and all(getattr(group, key) == value for key, value in wanted.items())
    ]
    assert found
    return found


def names(element, role, **wanted):
    return {reason and reason.finding.name for _, reason in governing(element, role, **wanted)}


def test_each_zone_has_the_check_of_its_own_face_and_place():
    element = detail(spec_of(TWO_SPANS))
    zones = sorted(zip(element.groups, reasons_of(element), strict=True), key=lambda zone: zone[0].paths[0, :, 0].min())
    used = []
    for group, reasons in (zone for zone in zones if zone[0].role == "additional"):
        bending = next(reason for reason in reasons if reason.finding.name.startswith("Bending"))
        x = (bending.local[1] if bending.local else bending.finding.at)[0]
        assert bending.finding.name == f"Bending, {group.face}_x"
        assert group.paths[..., 0].min() <= x <= group.paths[..., 0].max()
        assert bending.steel[0] > bending.steel[1] == pytest.approx(392.7, abs=0.1)  # T10 k200
        used.append(bending.utilisation)
    long_span, _, short_span = used
    assert short_span < 0.9 * long_span  # the same bars, and spans of 4.5 and 5.5 m
    assert names(element, "chair") == {None}


def test_a_lightly_loaded_mesh_is_there_for_the_least_amount():
    element = detail(spec_of(slab(2000, 2000, 250)))
    assert {name.partition(",")[0] for name in names(element, "base", face="bottom")} == {"Least steel"}


def test_a_shelters_joint_bars_have_their_own_joints(example):
    element, _ = example("small-shelter")
    plates = {plate.id: plate for plate in element.plates}
    for group, reason in governing(element, "loop", plate="roof"):
        wall = plates[reason.finding.name.removeprefix("Joint with ").partition(",")[0]]
        assert abs(wall.frame.to_local(group.paths[:, 1])[:, 2]).max() < wall.thickness / 2
    assert all(name.endswith(", closing") for name in names(element, "corner"))
    assert names(element, "starter") <= {"Starters at fixed edge floor", "Shear in the casting joint with floor"}
    assert names(element, "diagonal") == {"Length without a diagonal at a corner"}


def test_sleeve_bars_and_a_pinned_walls_starters_have_their_own_checks(example):
    element, _ = example("shelter-flats")
    checks = {"sleeve": CheckId.SLEEVE_BARS, "starter": CheckId.FOOTING_STARTERS}
    assert checks.keys() <= {group.role for group in element.groups}
    for group, reasons in zip(element.groups, reasons_of(element), strict=True):
        if group.role in checks:
            assert (checks[group.role], group.plate) in {(each.finding.id, each.finding.plate) for each in reasons}


def test_dowels_and_starters_have_their_own_supports(example):
    element, _ = example("blast-wall")
    edges = {edge.name: edge for edge in element.plates[0].edges}
    for group, reasons in zip(element.groups, reasons_of(element), strict=True):
        if group.role == "dowel":
            (name,) = (r.finding.name for r in reasons if r.finding.name.startswith("Dowels into rock"))
            edge = edges[name.rpartition(" ")[2]]
            ends = (element.plates[0].frame.to_local(group.paths[0])[:, :2] - edge.start) @ edge.inward
            assert ends.min() < 0 < ends.max()
    assert names(element, "starter") == {"Starters into Välipohja"}
    assert names(element, "link") == {"Shear with links"}


@cache
def wall_with_openings():
    return detail(read_project(PROJECTS / "precast-walls.toml").elements[1])


def test_a_precast_walls_bars_have_their_own_lintels():
    element = wall_with_openings()
    for role in ("link", "jamb"):
        over = [(g, r) for g, r in governing(element, role) if g.paths[..., 2].min() > 2100]
        assert len(over) >= 2
        for group, reason in over:
            opening = "A1" if group.paths[..., 0].mean() < 3000 else "A2"
            assert f"lintel {opening}".lower() in reason.finding.name.lower()
            assert ("link" if role == "link" else "bottom bars") in reason.finding.name.lower()
    assert names(element, "lifting") <= {"Lifting loop, steel", "Lifting loop, anchorage"}
    assert names(element, "joint-loop") == {"Vertical joint, left", "Vertical joint, right"}
    assert names(element, "dowel") == {"Dowels at the top"}


def test_piers_and_lintels_are_coloured_by_their_own_checks():
    by_box = {box: finding.name for box, finding in patches(wall_with_openings())}
    assert "pier P2," in by_box[2400, 0, 3900, 2585]
    assert by_box[3900, 2150, 4900, 2585].startswith("Lintel A2")


def test_a_floors_bars_have_the_ties_that_they_lie_in(example):
    element, _ = example("office-floor")
    rings = [(g, r.finding.name) for g, r in governing(element, "tie") if r.finding.name.startswith("Ring tie")]
    upright = {(g.paths[..., 0].mean() > 15000, name[-1]) for g, name in rings if name[-1].isdigit()}
    assert upright == {(False, "1"), (True, "6")}
    assert all(reasons_of(element))
