"""The sheets of the examples and of random structures, as they are designed. benchmarks/sheets.py tries more."""

import re
from collections import defaultdict
from functools import cache

import pytest
import random_floors
import random_plates
from building import PROJECTS, spec_of
from legibility import FORBIDDEN, TOLERATED, faults, fill, panel_faults, texts

from detailer.drawing import draw, lettering
from detailer.drawing.labels import mark_symbol
from detailer.drawing.primitives import Dots, Line, Panel, Text
from detailer.inputs import read_project
from detailer.kinds import detail
from detailer.model.spec import ProjectInfo

EXAMPLES = sorted(path.stem for path in PROJECTS.glob("*.toml"))
MOST_VIEWS = {
    "shelter-flats": 20,
    "s1-shelter": 26,
    "s1-box": 16,
    "small-shelter": 20,
    "arched-wall": 12,
    "blast-wall": 12,
    "l-slab": 11,
}
RANDOM = {f"plate {seed}": random_plates.project(seed) for seed in (2, 7, 12)}
RANDOM |= {f"floor {seed}": random_floors.random_floor(seed) for seed in (0, 5)}


@cache
def sets_of(name):
    if name in RANDOM:
        return [draw(detail(spec_of(RANDOM[name])), ProjectInfo(name, language="en"))]
    project = read_project(PROJECTS / f"{name}.toml")
    return [draw(detail(spec), project.info) for spec in project.elements]


@pytest.mark.parametrize("name", [*EXAMPLES, *RANDOM])
def test_the_sheets_are_legible_and_well_filled(name):
    for drawing in sets_of(name):
        found = faults(drawing)
        assert {kind: found[kind] for kind in FORBIDDEN if found[kind]} == {}
        panels = [placed.panel for sheet in drawing.sheets for placed in sheet.panels]
        written = [text.string for panel in panels for text in texts(panel.items)]
        assert not [string for string in written if string.endswith("…")]
        assert sum(len(found[kind]) for kind in TOLERATED) <= 0.02 * len(written)
        assert sum(map(fill, drawing.sheets)) / len(drawing.sheets) > 0.5
        assert len({sheet.size for sheet in drawing.sheets}) == 1
        assert not [string for string in written if re.search(r"\b(wall|partition)-\d|[a-z]{2}_[a-z]{2}", string)]
    if name.endswith("shelter"):
        parts = [panel.view.plate for panel in panels if panel.view]
        assert parts == sorted(parts, key=lambda part: ({"floor": 0, "roof": 2}.get(part, 1), parts.index(part)))


@pytest.mark.parametrize("name", [name for name in MOST_VIEWS if name in EXAMPLES])
def test_a_set_has_few_views_and_like_views_have_one_scale(name):
    (drawing,) = sets_of(name)
    views = [placed.panel for sheet in drawing.sheets for placed in sheet.panels if placed.panel.scale]
    assert len(views) <= MOST_VIEWS[name]
    scales = defaultdict(set)
    for view in views:
        kind = view.name.split()[0].rstrip("0123456789") if not view.view else view.view.plate in ("roof", "floor")
        scales[kind].add(view.scale)
    assert {kind: found for kind, found in scales.items() if len(found) > 1} == {}


@pytest.mark.parametrize(
    ("fault", "items"),
    [
        ("text on text", [Text((4, 1), "k150")]),
        ("text on text", [mark_symbol("1", (-2, 0))]),
        ("text on bar", [Line(((-5, 1.7), (20, 1.7)), "bar_base")]),
        ("text on bar", [Dots(((3, 2.2),), 1.0, "bar_other")]),
        ("leader through text", [Line(((0, -5), (5, 5)), "leader")]),
        ("text on concrete", [Line(((3, -5), (3, 5)), "concrete")]),
        ("crossing leaders", [Line(((0, 5), (9, 9)), "leader"), Line(((0, 9), (9, 5)), "leader")]),
        ("text outside its panel", [Text((28, 10), "k150")]),
        (None, [Line(((-5, 2), (20, 2)), "bar_base"), Text((0, -4), "k150")]),
    ],
)
def test_the_measure_finds_what_it_is_for(fault, items):
    panel = Panel("view", (Text((0, 0), "T12"), *items), (-30, -30, 30, 30))
    assert {kind for kind, _ in panel_faults(panel)} == {fault} - {None}


def test_a_list_of_scales_is_broken_between_two_of_them():
    assert lettering.wrapped("1:100, 1:50, 1:10, 1:5", lettering.width("1:100, 1:50, 1:10, 1")) == [
        "1:100, 1:50, 1:10,",
        "1:5",
    ]


def test_the_detail_of_a_sharp_corner_has_no_notch():
    text = (PROJECTS / "small-shelter.toml").read_text(encoding="utf-8").partition("[[shelter.openings]]")[0]
    element = detail(spec_of(text.replace("[5400, 0], [5400, 4000]", "[3900, 0], [5400, 4000]")))
    panels = [placed.panel for sheet in draw(element, ProjectInfo("Koe")).sheets for placed in sheet.panels]
    view = next(p for p in panels if p.scale == 10 and any("69°" in each.string for each in texts(p.items)))
    faces = [item.points for item in view.items if isinstance(item, Line) and item.layer == "concrete"]
    assert [len(points) for points in faces] == [3, 3]
