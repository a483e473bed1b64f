"""Our own drawings of precast walls and floor ties, read back."""

import io
import math
from dataclasses import replace
from functools import cache
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from building import example
from cad import project_of
from drawn_edits import EDITS, Specimen, trials, with_items

from detailer.drawing import draw
from detailer.drawing.primitives import Dimension
from detailer.export.dxf import dxf_bytes
from detailer.model.marks import positions
from detailer.model.spec import Project
from detailer.readback import inspect
from detailer.readback.drawn.traces import Trace
from detailer.report.checked.result import result_of
from detailer.report.checked.wording import CheckWording

FLOOR = """
[materials]
concrete = "C35/45"
grout = "C30/37"
steel = "B500B"
[grid]
x = { 1 = 0, 2 = 5400, 3 = 10800 }
y = { A = 0, B = 6000 }
[[floor]]
id = "F"
consequence = "CC3a"
storeys = 9
storey_height = 3000
outline = [[-200, -100], [11000, -100], [11000, 6200], [-200, 6200]]
span = "y"
unit_width = 1200
unit_thickness = 320
walls = ["A", "1"]
beams = ["B"]
loads = { permanent = 5.5, imposed = 2.5, category = "A" }
"""
LOOSE = """
[project]
name = "Too tall for a mesh"
language = "en"
[materials]
concrete = "C30/37"
steel = "B500B"
exposure = "XC1"
[[precast_wall]]
id = "W"
length = 2000
height = 5400
thickness = 240
joints = "wire-loops"
loads = { eccentricity = 100, eccentric = { permanent = 30 }, wind = 1.5 }
"""
TEXTS = {"SK-801": example("precast-walls"), "V-201": example("precast-line"), "W": LOOSE, "F": FLOOR}


@cache
def specimen(name):
    project = project_of(TEXTS[name])
    return Specimen(project.info, next(spec for spec in project.elements if spec.id == name))


def failures(found):
    return {each.name for each in found.observations if not each.holds}


def opened(name):
    return ezdxf.read(io.StringIO(dxf_bytes(specimen(name).drawing).decode()))


def checked(document, name, folder, spec=None):
    document.saveas(path := Path(folder) / "saved again.dxf")
    own = specimen(name)
    return inspect(Project(own.info, (spec or own.spec,)), [path], lambda _: None)[0]


def assert_read_as_built(found, element):
    assert ([(seen.name, seen.note) for seen in found.observations if not seen.holds], found.unread) == ([], ())
    listed = [
        [(p.mark, p.count, p.shape.diameter, p.shape.cut_length) for p in positions(e.groups)] for e in (found, element)
    ]
    assert listed[0] == listed[1]
    used = {seen.name: seen.utilisation for seen in found.observations}
    for finding in (finding for finding in element.findings if finding.kind == "strength"):
        assert used[finding.name] == pytest.approx(finding.utilisation, abs=0.005), finding.name


@pytest.mark.parametrize("name", TEXTS)
def test_an_untouched_drawing_gives_the_bars_that_were_built(name, tmp_path):
    own = specimen(name)
    assert_read_as_built(own.inspected(own.drawing, tmp_path / "own.dxf"), own.element)


def test_the_specimens_have_meshes_loose_bars_links_and_parts():
    roles = {name: {group.role for group in specimen(name).element.groups} for name in TEXTS}
    assert ("mesh" in roles["SK-801"], "base" in roles["W"], "link" in roles["V-201"]) == (True, True, True)
    assert roles["F"] == {"tie", "joint-loop", "joint-dowel"}


@pytest.mark.parametrize("name", ["V-201", "F"])
def test_it_is_read_with_everything_exploded_and_no_hidden_data(name, tmp_path):
    document = opened(name)
    document.header.custom_vars.clear()
    for layout in document.layouts:
        for entity in layout.query("INSERT LWPOLYLINE"):
            entity.explode()
    assert_read_as_built(checked(document, name, tmp_path), specimen(name).element)


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("V-201", list(EDITS)),
        ("SK-801", ["a weaker mesh", "a short lap of meshes", "a mesh in the list"]),
        ("W", ["a wider spacing", "a callout's spacing"]),
        ("F", ["thinner bars", "a group shortened", "a heavier bar", "a callout's length", "a label moved"]),
    ],
)
def test_a_drawing_fails_just_if_its_edit_is_unsafe(name, kinds, tmp_path):
    done, w = list(trials(specimen(name), kinds, 0, tmp_path / "edited.dxf")), CheckWording("fi")
    assert len(done) >= 0.8 * len(kinds)
    assert [(kind, what, failures(found)) for kind, what, holds, found in done if found.holds != holds] == []
    for element in result_of([found for *_, found in done], []).elements:
        assert all(w.name(finding) and w.note(finding) for finding in element.failures)
    assert w.missing == set()


def retyped(document, old, new):
    texts = [text for layout in document.layouts for text in layout.query("TEXT") if old in text.dxf.text]
    assert texts
    for text in texts:
        text.dxf.text = text.dxf.text.replace(old, new)
    return document


def test_a_changed_project_is_told_and_its_forces_are_used(tmp_path):
    wall = specimen("SK-801").spec
    heavier = replace(wall, loads=replace(wall.loads, storey=replace(wall.loads.storey, permanent=60.0)))
    found = checked(opened("SK-801"), "SK-801", tmp_path, heavier)
    assert {"The drawing was made for other data", "Vertical ties"} <= failures(found)
    # Two T16 are drawn, whatever the program would now choose: 201 mm² at 500 MPa each.
    assert next(s.provided for s in found.observations if s.name == "Vertical ties") == pytest.approx(100.5, abs=0.1)


@pytest.mark.parametrize(
    ("name", "old", "new", "failure"),
    [
        ("SK-801", "Limitys 330", "Limitys 200", "The meshes' lap is given too short"),
        ("SK-801", "K6-150 mol", "K5-150 mol", "The list of meshes and parts disagrees with the views"),
        ("SK-801", "× 160 mm", "× 150 mm", "The drawing was made for other data"),
        ("F", "R1  ", "R1  1T8 + ", None),
    ],
)
def test_the_texts_beside_the_bars_are_read_too(name, old, new, failure, tmp_path):
    found = checked(retyped(opened(name), old, new), name, tmp_path)
    assert failures(found) == ({failure} if failure else set())
    assert bool(found.unread) == (failure is None)


def test_a_heavier_bar_passes_with_a_remark_only_if_all_else_holds(tmp_path):
    """The edge bars end 20 mm from the edge, and a T12 would need 22."""
    own = specimen("SK-801")

    def with_bars(**sizes):
        groups = [replace(g, diameter=sizes.get(g.role, g.diameter)) for g in own.element.groups]
        return own.inspected(draw(replace(own.element, groups=tuple(groups)), own.info), tmp_path / "heavier.dxf")

    found = with_bars(edge=12)
    assert (failures(found), any("as the Ø10 that is needed" in remark for remark in found.remarks)) == (set(), True)
    assert "Vertical ties" in failures(with_bars(edge=12, tie=12))


def test_a_lap_that_is_shortened_in_its_diagram_fails(tmp_path):
    own = specimen("F")
    panels = (placed.panel for sheet in own.drawing.sheets for placed in sheet.panels)
    lap = next(
        i for panel in panels if panel.name.startswith("Jatkokset") for i in panel.items if isinstance(i, Dimension)
    )
    halved = replace(lap, end=((lap.start[0] + lap.end[0]) / 2, lap.end[1]))
    found = own.inspected(with_items(own.drawing, {id(lap): [halved]}), tmp_path / "lap.dxf")
    assert failures(found) == {"A lap is given too short"}


def test_a_line_with_no_mark_is_listed_and_not_counted(tmp_path):
    document = opened("SK-801")
    line = next(e for e in document.modelspace().query("LINE") if e.dxf.layer == "RAUDOITUS-LISA")
    document.modelspace().add_line(line.dxf.start + (700, 700), line.dxf.start + (1600, 700), {"layer": line.dxf.layer})
    found = checked(document, "SK-801", tmp_path)
    assert (found.holds, [each.text for each in found.unread]) == (True, ["A bar line 900 mm long"])


def test_bends_are_made_sharp_even_with_no_leg_between_them():
    arc = [(50 * math.sin(a), 50 - 50 * math.cos(a)) for a in np.radians(np.arange(0, 181, 30))]
    hook = Trace(np.array([(-400, 0), *arc, (-100, 100)]), "")
    assert hook.legs == (450, 100, 150)
