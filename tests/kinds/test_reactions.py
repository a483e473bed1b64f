"""The resultant, mean and peak of a lone plate's supports, against statics and Navier's series."""

import numpy as np
import pytest
from building import slab, spec_of

from detailer.design.reactions import line_bearings
from detailer.kinds import structure_of


def analysed(text):
    structure = structure_of(spec_of(text))
    return structure.rules[0], structure.analyse()


def navier_reaction(side, load, length, pieces=16, terms=300):
    """N on a rigid line in the middle of a simply supported square thin plate: line loads that undo its sag."""
    m = np.arange(1, 2 * terms, 2)
    waves, stiffness = m * np.pi / side, (m[:, None] ** 2 + m**2) ** 2.0
    ends = side / 2 - length / 2 * np.cos(np.linspace(0, np.pi, pieces + 1))
    across = np.sin(waves * side / 2)
    along = -np.diff(np.cos(np.outer(ends, waves)), axis=0) / waves / np.diff(ends)[:, None]
    flexibility = 4 / side**2 * along * (across[:, None] ** 2 / stiffness).sum(axis=0) @ along.T
    sag = along @ (across @ (16 * load / np.pi**2 / np.outer(m, m) / stiffness))
    return np.linalg.solve(flexibility, sag).sum()


def test_a_short_wall_takes_what_naviers_series_gives():
    more = "loads = { permanent = 2, imposed = 2.5 }\nsupports = [{ line = [[4000, 3600], [4000, 4400]], width = 160 }]"
    rules, found = analysed(slab(8000, 8000, 220, more=more))
    wall = next(note for note in found.supports if note.kind == "line")
    force = navier_reaction(8000, (1.15 * 7.5 + 1.5 * 2.5) / 1e3, 800) / 1e3
    resultant, mean, peak = wall.figures("pressing")
    assert (resultant, mean) == pytest.approx((force, force / 0.8), rel=0.03) and peak >= mean
    ((_, bearing),) = line_bearings(rules, found.forces["S"])
    assert bearing.pressing.max() >= mean - 0.1


def test_the_resultants_of_one_combination_add_up_to_the_load():
    more = "supports = [{ line = [[3000, 1000], [3000, 4100]] }, { point = [6500, 2000], size = 300 }]"
    _, found = analysed(slab(9000, 4000, 200, '["fixed", "simple", "free", "simple"]', more))
    lines = [note for note in found.supports if note.kind != "column"]
    total = sum(note.resultants["pressing"] - note.resultants["pulling"] for note in lines)
    total += sum(note.pressing for note in found.supports if note.kind == "column")
    assert total == pytest.approx(1.35 * 5 * 9 * 4.1, abs=0.5)
    assert all(getattr(note, force) >= note.mean(force) for note in lines for force in note.resultants)


def test_a_cantilevers_root_takes_its_weight_and_moment():
    _, found = analysed(slab(5800, 1900, 200, '["fixed", "free", "free", "free"]'))
    (root,) = found.supports
    weight = 1.35 * 5 * 6 * 2
    assert root.figures("pressing")[:2] == pytest.approx((weight, weight / 6), abs=0.1)
    assert root.figures("moment")[:2] == pytest.approx((weight * 1.0, weight / 6), abs=0.1)
