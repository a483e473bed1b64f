"""The checker finds each fault that is made in bars which hold."""

from dataclasses import replace

import numpy as np
import pytest

from detailer.check.ties import check_ties
from detailer.codes.parameters import Parameters
from detailer.design.ties import TieRules
from detailer.inputs import read_project
from detailer.kinds import detail


def failing(element, name, change, pick=lambda group: True):
    """The checks that fail once the groups of a tie are changed; a change to None removes the group."""
    plan = element.ties
    marks = next(verdict.marks for verdict in plan.verdicts if verdict.tie.name == name)
    groups = [change(group) if group.marks[0] in marks and pick(group) else group for group in element.groups]
    ties = [verdict.tie for verdict in plan.verdicts]
    checked = check_ties(TieRules(plan.floor, Parameters()), ties, [], list(filter(None, groups)), plan.deck)
    return " | ".join(finding.name for finding in checked.findings if not finding.holds)


def shortened(by):
    def change(group):
        along = group.paths[:, 1] - group.paths[:, 0]
        step = by * along / np.linalg.norm(along, axis=1)[:, None]
        return replace(group, paths=group.paths + np.stack([step, -step], axis=1))

    return change


def moved(*by):
    return lambda group: replace(group, paths=group.paths + by)


def straight(group):
    return not group.mandrel


def bent(group):
    return bool(group.mandrel)


def unbent(group):
    longest = np.linalg.norm(np.diff(group.paths, axis=1), axis=2).argmax(axis=1)
    paths = np.array([path[i : i + 2] for path, i in zip(group.paths, longest, strict=True)])
    return replace(group, paths=paths, mandrel=0)


def tie_bars(group):
    return group.role == "tie"


FAULTS = {
    "thinner bars": ("tower", "T1", lambda g: replace(g, diameter=16), tie_bars, "Internal tie T1"),
    "a missing bar": ("tower", "R1", lambda g: None, straight, "Ring tie R1"),
    "short laps": ("tower", "T1", shortened(900), straight, "Internal tie T1"),
    "no turn at the corner": ("tower", "R1", unbent, bent, "Ring tie R3"),
    "an end that is not anchored": ("tower", "T1", unbent, bent, "Internal tie T1"),
    "a tight bend": ("tower", "T1", lambda g: replace(g, mandrel=225), bent, "Grout inside the bends"),
    "bars in the units": ("tower", "T1", moved(40, 0, 0), straight, "Grout between a bar and a unit"),
    "bars through each other": ("tower", "T1", moved(0, 0, 34), straight, "pass through each other"),
    "short joint ties": ("tower", "S1", shortened(20), straight, "Anchorage of the joint ties"),
    "much too short joint ties": ("tower", "S1", shortened(200), straight, "Joint tie S1"),
    "no hooks": ("tower", "S1", unbent, bent, "Joint tie S1"),
    "hooks beside the ring": ("tower", "S1", moved(0, 0, 100), bent, "Joint tie S1"),
    "joint ties too high": ("tower", "S1", moved(0, 0, 90), straight, "from mid-depth"),
    "no dowels": ("tower", "E1", lambda g: None, straight, "Tie of an edge wall E1"),
    "a short vertical tie": ("tower", "V3", shortened(100), straight, "Vertical tie of a wall V3"),
    "no loops": ("office", "E3", lambda g: None, bent, "Tie of an edge column E3"),
    "loops short of the column's bars": ("office", "E3", moved(0, 150, 0), bent, "Tie of an edge column E3"),
    "a loop with no tie to lap with": ("office", "T1", lambda g: None, bent, "Tie of an edge column E4"),
    "a ring that stops at an inner corner": ("l", "R5", shortened(900), straight, "Ring tie R5"),
    "short stair dowels": ("l", "P1", shortened(30), straight, "Stair tie P1"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_fault(example, fault):
    floor, tie, change, pick, expected = FAULTS[fault]
    assert expected in failing(example(floor), tie, change, pick)


def test_no_bars_at_all(example):
    plan = example("tower").ties
    checked = check_ties(TieRules(plan.floor, Parameters()), [v.tie for v in plan.verdicts], [], [], plan.deck)
    assert not any(verdict.finding.holds for verdict in checked.verdicts)


def test_a_columns_dowels_must_reach_it_under_a_deep_beam(changed):
    """Its head is 160 + 780 mm under mid-depth, and a dowel needs six diameters more."""
    path = changed("office", {'"CC3a"': '"CC2a"', "storeys = 9": "storeys = 4\nbeam_depth = 780"})
    office = detail(read_project(path).elements[0])
    assert office.holds

    def raised(group):
        return moved(0, 0, -940 - 6 * group.diameter + 1 - group.paths[..., 2].min())(group)

    found = failing(office, "H1", raised)
    assert "Column splice H1" in found and "Beams held on their bearing" in found
