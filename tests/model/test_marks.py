"""Marks over any number of issues, on bars made by hand."""

import random

import numpy as np
import pytest

from detailer.codes.materials import STEELS
from detailer.model.bars import BarGroup
from detailer.model.issued import History, Issue, IssueHistory, Revision, Snapshot
from detailer.model.marks import mesh_marks, numbered, positions
from detailer.model.meshes import Mesh
from detailer.model.schedule import step_of


def row(lengths, y=0, diameter=10):
    paths = np.array([[[0, y + 100 * i, 0], [length, y + 100 * i, 0]] for i, length in enumerate(lengths)], float)
    return BarGroup("P", "base", STEELS["B500B"], diameter, 0, paths, "bottom", (100,))


def issued(past, groups=(), meshes=()):
    snapshot = Snapshot("P", 1, numbered(groups, past), tuple(meshes), {}, "", {})
    return IssueHistory((*past.issues, (Revision(str(len(past.issues))), snapshot)))


def marks(groups, past):
    return [group.marks for group in numbered(groups, past)]


def test_a_bar_keeps_its_mark_when_those_before_it_go():
    past = issued(IssueHistory(), [row([1000]), row([2000], 500), row([3000], 900)])
    assert marks([row([3000], 900), row([2500], 500)], past) == [("3",), ("4",)]


def test_a_retired_mark_returns_only_to_its_own_bar():
    past = issued(issued(IssueHistory(), [row([1000]), row([2000], 500)]), [row([1000])])
    past = issued(past, [row([1000])])
    assert marks([row([2000], 700, diameter=12), row([2000], 300)], past) == [("3",), ("2",)]


def test_a_stepped_row_is_parted_so_that_its_unchanged_bars_keep_their_marks():
    past = issued(IssueHistory(), [row([1000, 1100, 1200, 1300])])
    assert marks([row([950, 1050, 1200, 1300])], past) == [("2.1", "2.2"), ("1.3", "1.4")]


def test_a_step_is_measured_over_a_retired_one():
    past = issued(IssueHistory(), [row([1000, 1100, 1250])])
    rows = positions(numbered([row([1000, 1250], 3000)], past))
    assert [(each.mark, step_of(each, rows)) for each in rows] == [("1.1", None), ("1.3", 250)]


@pytest.mark.parametrize("seed", range(10))
def test_no_mark_ever_names_two_bars_and_no_bar_left_in_place_changes_its_mark(seed):
    rng, past, meaning, lying = random.Random(seed), IssueHistory(), {}, {}
    lengths = [[rng.randrange(10, 16) * 100 for _ in range(rng.randint(1, 6))] for _ in range(5)]
    for _ in range(12):
        some = rng.choice(lengths)
        some[rng.randrange(len(some))] = rng.randrange(10, 20) * 100
        past = issued(past, [row(each, 1000 * i) for i, each in enumerate(lengths) if rng.random() < 0.8])
        now = {tuple(p[1]): mark for g in past.last.groups for p, mark in zip(g.paths, g.marks, strict=True)}
        assert all(meaning.setdefault(mark, end[0]) == end[0] for end, mark in now.items())
        assert all(lying.get(end, mark) == mark for end, mark in now.items())
        lying = now


def test_meshes_keep_their_marks_too():
    def mesh(mark, width):
        return Mesh(mark, "B500A", "K6-150", 6, 150, width, 2500, (), 2, (2350, 5000))

    past = issued(issued(IssueHistory(), meshes=[mesh("V1", 900), mesh("V2", 1200)]), meshes=[mesh("V1", 900)])
    assert mesh_marks([mesh("V1", 700), mesh("V2", 900)], past) == {"V1": "V3", "V2": "V1"}


@pytest.mark.parametrize(
    ("names", "following"), [("A", "B"), ("Z", "AA"), ("0", "1"), ("R09", "R10"), ("B A", "C"), ("a.", "a.A")]
)
def test_the_next_name(names, following):
    assert History(tuple(Issue(Revision(name), ()) for name in names.split())).next_name == following
