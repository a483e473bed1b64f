"""The forces, against Betoninormikortti 23 EC section 6.6, Helttunen (2021) appendix 4, and arithmetic by hand."""

import pytest

from detailer.elements import detail
from detailer.project import read_project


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
