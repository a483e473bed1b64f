"""Where the usual arrangement of the meshes fails in a few places, others are tried."""

import json

import pytest
import random_shelters

from detailer import build, check_drawings, issue
from detailer.layout.arrangements import MOST_FAILURES, USUAL, first_that_holds
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding


def failure(check=CheckId.BAR_SPACING):
    return Finding(check, "", "mm", 160, 150, plate="wall-2")


def tried_with(*results):
    """The arrangements that are tried if they give these findings in turn, and the one that is kept."""
    tried = []

    def attempt(arrangement):
        tried.append(arrangement)
        return arrangement, results[len(tried) - 1]

    return tried, first_that_holds(attempt, lambda each: each[1])[0]


@pytest.mark.parametrize("findings", [[], [failure(CheckId.YIELDING)], [failure()] * (MOST_FAILURES + 1)])
def test_no_other_is_tried_where_it_holds_or_room_is_not_what_it_lacks(findings):
    assert tried_with(findings) == ([USUAL], USUAL)


def test_the_first_that_holds_is_kept():
    tried, kept = tried_with([failure()], [failure()], [])
    assert len(set(tried)) == 3 and kept == tried[-1]


def test_the_usual_one_is_kept_if_none_holds():
    tried, kept = tried_with(*[[failure()]] * 4)
    assert kept == USUAL and tried[-1].reversed_layers == {"wall-2"}


def test_the_sheets_and_the_issue_have_the_arrangement_that_was_kept(tmp_path):
    """With centred lines this shelter has a gap in its mesh under a row of cable sleeves."""
    project, said = tmp_path / "shelter.toml", []
    project.write_text(random_shelters.equipped(6098), encoding="utf-8")
    assert build(project, tmp_path / "first", jobs=2, progress=said.append).holds
    assert any("another arrangement" in line for line in said)
    assert check_drawings(project, tmp_path / "first").holds

    issue(project, revision="A")
    project.write_text(project.read_text("utf-8").replace("y = 30\n", "y = 40\n").replace("width = 600", "width = 590"))
    assert build(project, tmp_path / "second").holds
    first, second = (json.loads((tmp_path / name / "model.json").read_text("utf-8")) for name in ("first", "second"))
    assert base_bars(first) == base_bars(second)


def base_bars(model):
    return [bar["paths"] for bar in model["elements"][0]["bars"] if bar["role"] == "base" and bar["plate"] == "roof"]
