"""A shelter's joints and rules."""

from dataclasses import replace

import numpy as np
import pytest
from building import built, example

from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.check.shelter import shelter

SMALL = example("small-shelter")


def failing(result, groups):
    return {key for key, finding in result.findings(groups).items() if not finding.holds}


def test_every_joint_is_checked_from_both_its_plates_closing_and_opening():
    findings = built(example("s1-box")).findings()
    assert all(finding.holds for finding in findings.values())
    for a, b in [("roof", "wall-1"), ("roof", "wall-2"), ("wall-1", "wall-2"), ("wall-4", "wall-1")]:
        for plate, other in ((a, b), (b, a)):
            assert all(findings[plate, f"Joint with {other}, {way}"].demand > 0 for way in ("closing", "opening"))
    # The reference's -343.3 kNm/m at the wall's face, under blast on the roof and the walls.
    assert findings["roof", "Joint with wall-1, closing"].demand == pytest.approx(343.3, rel=0.02)


def test_without_corner_bars_the_joint_cannot_close():
    result = built(example("s1-box"))
    failures = failing(result, result.without(lambda group: group.role == "corner"))
    assert {("roof", "Joint with wall-1, closing"), ("wall-1", "Joint with roof, closing")} <= failures


def test_corner_bars_that_stop_in_the_joint_carry_little():
    def stop(paths):
        paths[:, -1, 2] = 2880  # above the walls' tops
        return paths

    result = built(example("s1-box"))
    edited = result.edited(lambda group: (group.role, group.plate) == ("corner", "roof"), stop)
    assert ("wall-1", "Joint with roof, closing") in failing(result, edited)


def test_without_loops_the_joint_cannot_open():
    result = built(SMALL)
    failures = failing(result, result.without(lambda group: (group.role, group.plate) == ("loop", "roof")))
    assert ("roof", "Joint with wall-1, opening") in failures


def test_without_starters_a_fixed_base_fails():
    result = built(SMALL)
    assert ("wall-1", "Starters at fixed edge floor") in failing(result, result.without(lambda g: g.role == "starter"))


def test_the_bars_can_be_placed_in_the_casting_order():
    """No straight bar of a wall reaches into the floor, which is cast before the wall's mesh stands."""
    result = built(SMALL)
    straight = [g for g in result.groups if g.plate.startswith("wall") and g.role in ("base", "additional", "jamb")]
    assert min(group.paths[..., 2].min() for group in straight) >= 0
    roof = [group for group in result.groups if group.plate == "roof" and group.role != "corner"]
    underside = result.plates[0].plate.frame.origin[2] - result.plates[0].plate.thickness / 2
    assert min(np.sort(group.paths[..., 2], axis=None)[len(group.paths)] for group in roof) > underside


@pytest.mark.parametrize(
    ("change", "failure"),
    [
        ({"thickness": 290}, "Shelter: thickness"),
        ({"fck": 20}, "Shelter: concrete strength"),
        ({"ductility": "A"}, "Shelter: bars of ductility class A"),
    ],
)
def test_the_decrees_fail_a_member(change, failure):

    result = built(SMALL)
    member = ReinforcedPlate.of(result.demands[2], result.groups)
    assert all(finding.holds for finding in shelter(member))
    plate = member.plate
    if "ductility" in change:
        groups = [replace(group, steel=replace(group.steel, **change)) for group in result.groups]
        member = ReinforcedPlate.of(result.demands[2], groups)
    elif "fck" in change:
        member.plate = replace(plate, materials=replace(plate.materials, **change))
    else:
        member.plate = replace(plate, **change)
    assert {finding.name for finding in shelter(member) if not finding.holds} == {failure}


@pytest.mark.parametrize(("x", "y"), [(0, 0), (50, 20), (200, 80), (300, 100)])
def test_a_door_close_to_a_corner_with_a_low_threshold(x, y):
    shelter = (
        '[[shelter]]\nid = "V"\nclass = "S1"\noutline = [[0, 0], [5000, 0], [5000, 4000], [0, 4000]]\nheight = 2600\n'
        'walls = 300\nroof = 300\nfloor = 150\nbase = "pinned"\n'
        f'[[shelter.openings]]\nkind = "door"\nwall = 1\nx = {x}\ny = {y}\nwidth = 900\nheight = 2000\n'
    )
    assert not built(shelter).failures()
