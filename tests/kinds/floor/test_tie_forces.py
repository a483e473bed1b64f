"""The forces, against Betoninormikortti 23 EC section 6.6, Helttunen (2021) appendix 4, and arithmetic by hand."""

import pytest

from detailer.inputs import read_project
from detailer.kinds import detail


def forces(element, kind, place):
    return [v.tie.force / 1e3 for v in element.ties.verdicts if v.tie.kind == kind and place in v.tie.places]


def built(path):
    return detail(read_project(path).elements[0])


def notices(element):
    return {notice.key: dict(notice.values) for notice in element.notices}


@pytest.mark.parametrize(
    ("name", "kind", "place", "expected"),
    [
        ("office", "ring", "A", 137.6),
        ("office", "ring", "1", 70),
        ("office", "internal", "B", 257.3),
        ("office", "joint", "B", 51.5),
        ("office", "edge_column", "A/2", 251.3),
        ("office", "edge_column", "A/1 (y)", 34.9 * 1.2 * 3.24),
        ("office", "edge_column", "A/1 (x)", 34.9 * 1.2 * 3.84),
        ("office", "vertical_column", "B/2", 8.5 * 6 * 7.2 + 25 * (0.38 * 0.48 * 6 + 0.38**2 * 3)),
        ("tower", "internal", "2", 425.5),
        ("tower", "ring", "1", 225.6),
        ("tower", "joint", "2", 95.2),
        ("tower", "edge_wall", "1", 48 * 1.2 * 1.2),
        ("tower", "vertical_wall", "2", 3 * (8.5 * 8.865 + 25 * 0.2 * 2.73)),
        ("l", "ring", "A", 32.8 * 4.1 * 6.55 * 6.6 / 37.5),
        ("l", "ring", "x=6000", 32.8 * (1.2 + 1.5) * 6.55 * 6.6 / 37.5),
        ("l", "stair", "PS1", 1.28 * (28 + 0.3 * 9)),
    ],
)
def test_force(example, name, kind, place, expected):
    assert forces(example(name), kind, place) == [pytest.approx(expected, rel=0.005)]


@pytest.mark.parametrize("name", ["office", "tower", "l"])
def test_the_examples_hold(example, name):
    assert [finding.name for finding in example(name).findings if not finding.holds] == []


def test_the_towers_joint_ties(example):
    tower = example("tower")
    straight = next(g for g in tower.groups if g.diameter == 16 and g.spacing == (1200,) and not g.mandrel)
    assert straight.shapes[0].cut_length == 2 * 1400 + 80
    anchorage = next(f for f in tower.findings if f.name == "Anchorage of the joint ties")
    assert (anchorage.demand, anchorage.capacity) == (pytest.approx(1396, abs=1), 1400)


def test_the_loss_of_a_column(example):
    office = example("office")
    losses = {loss.name: loss for loss in office.ties.losses}
    assert (losses["B/2"].area, losses["B/2"].limit, losses["B/2"].key) == (12_000 * 14_400, 100e6, True)
    assert not losses["A/2"].key
    assert losses["A/2"].catenary == pytest.approx(2 * 1.2 * 6.4e3 * 6 * 3.6)
    assert losses["A/1"].catenary is None
    assert "B/2" in notices(office)["key_columns"]["names"]


def test_what_the_tower_and_the_l_warn_of(example):
    assert {"all_key_elements", "risk_assessment", "not_checked_diaphragm"} <= notices(example("tower")).keys()
    assert notices(example("l"))["struck_by_car"] == {"names": "A/2, A/3", "force": "25 kN"}


@pytest.mark.parametrize(("consequence", "vertical"), [("CC1", False), ("CC2a", False), ("CC2b", True), ("CC2", True)])
def test_the_lower_classes(changed, consequence, vertical):
    tower = built(changed("tower", {'"CC3b"': f'"{consequence}"'}))
    assert forces(tower, "internal", "2") == [150]
    assert forces(tower, "ring", "1") == [pytest.approx(20 * 4.69)]
    assert forces(tower, "joint", "2") == [24]
    assert bool(forces(tower, "vertical_wall", "2")) == vertical
    assert tower.holds and notices(tower)["class_low"]["usual"] == "CC3b"


@pytest.mark.parametrize(("load", "holds"), [(4, True), (30, False)])
def test_the_diaphragm(changed, load, holds):
    wind = f'[[floor.wind]]\ndirection = "y"\nload = {load}\nsway = 20\nsupports = ["1", "3"]\n'
    tower = built(changed("tower", {}, wind))
    q, lever = 1.1 * 1.5 * load + 20 / 17.93, 0.6 * 17.73
    assert forces(tower, "chord", "A") == [pytest.approx(q * 17.73**2 / 8 / lever)]
    shear = next(f for f in tower.findings if f.name.startswith("Shear in the joints"))
    assert (shear.demand, shear.capacity) == pytest.approx((q * 17.73 / 2 / lever, 0.15 * 240))
    assert tower.holds == holds


def test_the_floors_end_in_a_wall(example):
    finding = next(f for f in example("tower").findings if f.name == "Floor end in wall 2")
    line = 1.15 * (6 * 8.865 + 25 * 0.2 * 2.73) + 1.5 * (2 + 17 * 0.7) / 19 * 2.5 * 8.865
    assert (finding.demand, finding.capacity) == pytest.approx((1.1 * 19 * line, 2231), rel=1e-3)


def test_supports_by_coordinates_give_the_same_ties(changed, example):
    walls = (f'[[floor.supports]]\nkind = "wall"\nline = [[{x}, 18100], [{x}, -100]]\n' for x in (0, 9180, 17730))
    tower = built(changed("tower", {'walls = ["1", "2", "3"]': ""}, "".join(walls)))
    assert [(f.name, f.demand) for f in tower.findings] == [(f.name, f.demand) for f in example("tower").findings]


def test_a_shaft_carries_the_tie_that_it_cuts(changed):
    shaft = "[[floor.openings]]\noutline = [[7100, 7100], [10900, 7100], [10900, 9900], [7100, 9900]]\n"
    walls = (f'[[floor.supports]]\nkind = "wall"\nline = [[{x}, 7000], [{x}, 10000]]\n' for x in (7000, 11000))
    tower = built(changed("tower", {'"CC3b"': '"CC2b"'}, shaft + "".join(walls)))
    assert forces(tower, "internal", "2") == [150, 150]
    assert forces(tower, "ring", "x=7000") == [pytest.approx(20 * 3.6 + 150)]
    assert tower.holds


def test_a_long_span_gets_two_bars_in_each_joint(changed):
    office = built(
        changed("office", {"D = 21600": "D = 29400", "[30240, 21840], [-240, 21840]": "[30240, 29640], [-240, 29640]"})
    )
    joint = next(verdict for verdict in office.ties.verdicts if verdict.tie.kind == "joint")
    assert (joint.tie.force, joint.bars) == (pytest.approx(34.9 * 1200 * 6.4 * 15 / 37.5), (12, 12))
    assert office.holds


def test_a_wall_along_the_span_that_carries_beams_is_a_bearing_wall(example):
    floor = example("l")
    beam, wall = 25 * 0.38 * 0.48, 25 * 0.2 * 2.88
    assert forces(floor, "vertical_seat", "B/1") == [pytest.approx(2.7 * (8.3 * 7.2 + beam) + 3 * wall)]
    assert forces(floor, "wall_hold", "1") == [150 / 2]
    loss = next(loss for loss in floor.ties.losses if loss.name == "1")
    assert (loss.area, loss.key, loss.catenary) == (5400 * 14_400, True, None)


def test_a_wall_drops_every_beam_within_its_lost_length(changed):
    """2.25 · 3.3 m reaches two beams 7.2 m apart, with three spans and a bay to each side."""
    office = built(changed("office", {"storey_height = 3000": 'storey_height = 3300\nwalls = ["3"]'}))
    loss = next(loss for loss in office.ties.losses if loss.kind == "wall")
    assert (loss.area, loss.catenary) == (12_000 * 21_600, pytest.approx(2 * 1.2 * 6.4e3 * 6 * 7.2))
    assert office.holds


def u_floor(changed, top, supports):
    """The office with two wings from line B: one 6 m wide up to `top`, and one 18 m wide up to D."""
    wings = [[12_000 - 240, 21_840], [12_000 - 240, 7440], [6240, 7440], [6240, top + 240], [-240, top + 240]]
    wind = f'[[floor.wind]]\ndirection = "x"\nload = 3\nsway = 0\nsupports = {supports}\n'
    return built(changed("office", {"[-240, 21840]": str(wings)[1:-1]}, wind))


def test_the_narrow_wing_of_a_u_takes_the_wind(changed):
    floor = u_floor(changed, 21_600, ["A", "B"])
    assert forces(floor, "chord", "1") == [pytest.approx(1.1 * 1.5 * 3 * 14.4**2 / 2 / (0.8 * 6))]


def test_a_wing_that_ends_short_of_a_stiffening_wall_overhangs(changed):
    floor = u_floor(changed, 14_400, ["A", "B", "D"])
    q = 1.1 * 1.5 * 3
    shear = next(f for f in floor.findings if f.name.startswith("Shear in the joints"))
    assert shear.demand == pytest.approx((0.625 * q * 14.4 + q * 7.2**2 / (2 * 14.4)) / (0.8 * 6))


@pytest.mark.parametrize(
    ("consequence", "storeys", "warned"), [("CC2a", 5, True), ("CC2a", 4, False), ("CC2", 8, False)]
)
def test_five_storeys_without_vertical_ties_are_warned_of(changed, consequence, storeys, warned):
    """EN 1991-1-7 table A.1: housing and offices of over four storeys belong to class 2b."""
    tower = built(changed("tower", {'"CC3b"': f'"{consequence}"', "storeys = 19": f"storeys = {storeys}"}))
    assert ("class_low" in notices(tower)) == warned


def test_an_edge_wall_between_two_joint_ties_is_named(changed):
    parts = ((0, 1300), (1300, 2300), (2300, 18_000))
    walls = (f'[[floor.supports]]\nkind = "wall"\nname = "W{a}"\nline = [[0, {a}], [0, {b}]]\n' for a, b in parts)
    tower = built(changed("tower", {'["1", "2"': '["2"'}, "".join(walls)))
    assert notices(tower)["untied_walls"] == {"names": "W1300"}


def test_the_hold_of_a_beam_on_a_wall_is_stated(example):
    """Beam B at wall 1, on rubber: 0.2 · 2.7 · (8.3 · 7.2 + 4.56)."""
    assert notices(example("l"))["not_checked_beam_ends"] == {"names": "A, B", "force": "34.7 kN"}
