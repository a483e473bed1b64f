"""Whole builds, floors that are not the examples, and what is refused."""

import json
import subprocess
import sys

import pytest
from random_floors import random_floor

from detailer import api
from detailer.drawing.wording import Words
from detailer.inputs import read_project
from detailer.kinds import detail
from detailer.model.errors import InputError
from detailer.report.ties import ties_chapter
from detailer.report.wording import Wording


@pytest.mark.parametrize("seed", range(10))
def test_a_random_floor_holds_and_is_all_laid(tmp_path, seed):
    (tmp_path / "floor.toml").write_text(random_floor(seed), encoding="utf-8")
    element = detail(read_project(tmp_path / "floor.toml").elements[0])
    assert [finding.name for finding in element.findings if not finding.holds] == []
    assert 0.85 < sum(unit.area for unit in element.ties.deck.units) / element.ties.floor.concrete.area < 1


def test_a_build_lists_each_tie_and_loads_no_solver(changed, tmp_path):
    script = "import sys; from detailer import api; api.build(*sys.argv[1:]); print('scipy' in sys.modules)"
    run = [sys.executable, "-c", script, changed("tower", {}), tmp_path / "out"]
    assert subprocess.run(run, capture_output=True, text=True, check=True).stdout.strip() == "False"
    (entry,) = json.loads((tmp_path / "out" / "model.json").read_text(encoding="utf-8"))["elements"]
    check = next(check for check in entry["checks"] if check["name"] == "Internal tie T1: 2")
    assert (entry["kind"], check["unit"], check["demand"]) == ("floor", "kN", 425.52)
    assert [loss["key_element"] for loss in entry["losses"]] == [True] * 3
    assert all((tmp_path / "out" / name).exists() for name in ("drawings/VP.dxf", "bvbs/VP.abs", "report.pdf"))


def test_a_joint_that_is_too_narrow_fails_and_is_still_drawn(changed, tmp_path):
    project = changed("tower", {"unit_thickness = 270": "unit_thickness = 200\nbearing = 70"})
    assert not api.build(project, tmp_path / "out").holds


@pytest.mark.parametrize("name", ["office", "tower", "l"])
def test_everything_has_its_finnish(example, name):
    element = example(name)
    w = Wording("fi", element)
    list(ties_chapter(element, w))
    for finding in element.findings:
        w.phrase("remedies", finding.remedy)
    assert w.missing == set()
    assert all(Words(language).has(f"notices.{n.key}") for n in element.notices for language in ("fi", "en"))


SHAFT = "[[floor.openings]]\noutline = [[7000, 2000], [10000, 2000], [10000, 5000], [7000, 5000]]\n"
STEPPED = "".join(
    f'[[floor.supports]]\nkind = "wall"\nline = [[{x}, {y}], [{x}, {y + 5000}]]\n' for x, y in ((0, 1000), (50, 8000))
)


@pytest.mark.parametrize(
    ("replaced", "more", "message"),
    [
        ({"permanent = 5.5": "permanent = 2.5"}, "", "lighter floor is not designed"),
        ({'"B500B"': '"B500A"'}, "", "ductility class B or C"),
        ({'grout = "C25/30"': ""}, "", "grout: is missing"),
        ({"[30240, 21840]": "[29000, 21840]"}, "", "is skew"),
        ({'"A", "B"': '"B"'}, "", "not all on a wall or beam"),
        ({'"A", "B"': '"A", "E"'}, "", "not the name of one grid line"),
        ({'span = "y"': 'span = "x"'}, "", "runs along the span"),
        ({"unit_width": 'walls = ["B"]\nunit_width'}, "", "lies on or next to"),
        ({"unit_width": "tie_spacing = 3000\nunit_width"}, "", "leave some units untied"),
        ({"6 = 30000": "6 = 29000"}, "", "ends at .* on nothing"),
        ({}, STEPPED, "off the ring's line"),
        ({}, SHAFT, "hung trimmers are not designed"),
        ({}, '[floor.vehicles]\ncar = "A9"', "is not a column"),
        ({}, '[[floor.supports]]\nkind = "column"\npoint = [3000, 3000]', "centre line of a beam"),
        ({}, '[[floor.wind]]\ndirection = "y"\nload = 3\nsupports = ["3"]', "single core is not designed"),
    ],
)
def test_refusal(changed, replaced, more, message):
    with pytest.raises(InputError, match=message):
        read_project(changed("office", replaced, more))


def test_a_floor_has_no_field_of_forces(changed):
    with pytest.raises(InputError, match="no field of forces"):
        api.forces(changed("tower", {}), element="VP", at=(0, 0))


def test_bars_that_turn_over_a_shafts_wall_miss_its_dowels(changed):
    shaft = "[[floor.openings]]\noutline = [[9100, 5100], [14900, 5100], [14900, 9900], [9100, 9900]]\n"
    corners = [[9000, 5000], [15_000, 5000], [15_000, 10_000], [9000, 10_000]]
    walls = (f'[[floor.supports]]\nkind = "wall"\nline = {[corners[i - 1], corners[i]]}\n' for i in range(4))
    element = detail(read_project(changed("office", {}, shaft + "".join(walls))).elements[0])
    assert next(f for f in element.findings if f.name == "Bars that pass through each other").demand == 0
