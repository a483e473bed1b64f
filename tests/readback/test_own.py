"""Our own drawings, beyond the edits of the mutation test."""

import gzip
import random
import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import random_plates
import random_shelters
from building import example
from cad import Cad, Job, job
from drawing_edits import heavier

from detailer import InputError, check_drawings
from detailer.model.check_ids import CheckId
from detailer.readback import inspect

SLAB = example("slab")
RELEASED = Path(__file__).parent / "first-release"


def failures(found):
    return {each.name for each in found.observations if not each.holds}


def saved(cad, folder, project=None):
    cad.document.saveas(path := folder / "drawing.dxf")
    return inspect(project or cad.job.project, [path], lambda _: None)[0]


def test_a_drawing_of_the_first_release_is_read_whole_and_holds(tmp_path):
    (path := tmp_path / "L2.dxf").write_bytes(gzip.decompress((RELEASED / "L2.dxf.gz").read_bytes()))
    result = check_drawings(RELEASED / "l-slab.toml", [path])
    assert result.holds and not result.elements[0].unread


ASIDE = {"link": 45, "loop": 5, "starter": 5, "dowel": 5, "corner": 5, "edge": 5}
"""By role: the mm by which a bar that is read may miss its place. A table is true to 5 mm, and which way a
link or a dowel's foot turns is not drawn."""
AT_AN_ARCH = 25
"""mm by which an end bar may miss its place where a table gives only the limits of its distance from the edge."""


@pytest.mark.parametrize("name", ["l-slab", "blast-wall", "arched-wall", "small-shelter"])
def test_the_bars_that_are_read_are_those_that_were_built(name):
    own = job(example(name))
    found = own.inspect(Cad(own).document)
    assert (failures(found), found.unread) == (set(), ())

    def by_kind(groups):
        """The middles of the bars of each plate, role and mark. Which dot is which link's is not drawn."""
        middles = defaultdict(list)
        for group in (group for group in groups if group.role != "chair"):
            role = "jamb" if group.role in ("edge", "jamb", "diagonal") and len(own.element.plates) == 1 else group.role
            mark = "" if role == "link" else group.marks[0].partition(".")[0]
            stems = group.paths[:, {"link": slice(1, 3), "dowel": slice(2)}.get(role, slice(None))]
            middles[group.plate, role, mark] += list(stems.mean(axis=1))
        return middles

    built, read = by_kind(own.element.groups), by_kind(found.groups)
    assert {kind: len(bars) for kind, bars in read.items()} == {kind: len(bars) for kind, bars in built.items()}
    frames = {plate.id: plate.frame for plate in own.element.plates}
    for (plate, role, mark), bars in built.items():
        axes = 2 if role in ("link", "edge") else 3
        a, b = (frames[plate].to_local(each)[:, :axes] for each in (bars, read[plate, role, mark]))
        near = ASIDE.get(role, 1) + AT_AN_ARCH * (name == "arched-wall" and role in ASIDE)
        assert np.abs(a[:, None] - b).max(axis=2).min(axis=1).max() <= near, (plate, role, mark)
    carrying = [group for group in own.element.groups if group.role != "chair"]
    assert sum(g.mass for g in found.groups) == pytest.approx(sum(g.mass for g in carrying), rel=0.005)
    used = {(seen.plate, seen.name): seen.utilisation for seen in found.observations}
    for finding in (f for f in own.element.findings if f.kind != "detailing" and f.utilisation > 0.8):
        assert used[finding.plate, finding.name] == pytest.approx(finding.utilisation, abs=0.03), finding.name


VALVE = """
[[blast_wall.openings]]
kind = "valve"
x = {}
y = 2600
diameter = 350
"""
TWO_VALVES = """format = 1
[project]
name = "Valves"
[materials]
concrete = "C30/37"
steel = "B500B"
exposure = "XC3"
[[blast_wall]]
id = "PS1"
outline = [[0, 0], [5600, 0], [5600, 3600], [0, 3600]]
arches = [{ edge = 3, rise = 1000 }]
thickness = 800
bearing = 400
[[blast_wall.openings]]
kind = "door"
x = 1200
y = 400
width = 1200
height = 2000
""" + "".join(VALVE.format(x) for x in (3700, 4400))
WITHOUT_LINKS = example("blast-wall") + "\n[blast_wall.bars]\nlinks = false\n"


AGREEING = {
    "two round holes": TWO_VALVES,
    "without links": WITHOUT_LINKS,
    "stepped bars past a corner": random_plates.project(106),
    "single base bars": random_plates.project(121),
    "sleeve bars bent into a wall": random_shelters.equipped(2),
}


@pytest.mark.parametrize("name", AGREEING)
def test_a_drawing_fails_the_checks_that_its_build_fails(name):
    own = job(AGREEING[name])
    found = own.inspect(Cad(own).document)
    assert failures(found) == {each.name for each in own.element.findings if not each.holds}
    assert not found.unread


def test_jamb_and_sleeve_bars_are_read_at_their_depths_however_deep():
    own = Job(TWO_VALVES.replace("diameter = 350", "diameter = 250"))
    inside, frame = ("jamb", "sleeve"), own.element.plates[0].frame

    def deeper(group):
        local = frame.to_local(group.paths)
        local[..., 2] = np.copysign(20, local[..., 2])
        return replace(group, paths=frame.to_global(local)) if group.role in inside else group

    own.element = replace(own.element, groups=tuple(map(deeper, own.element.groups)))
    found = own.inspect(Cad(own).document)
    heights = {(g.role, abs(frame.to_local(g.paths)[0, 0, 2]).round()) for g in found.groups if g.role in inside}
    assert heights == {("jamb", 20), ("sleeve", 20)}
    assert failures(found) == own.failures(own.element.groups)


def test_jamb_bars_with_no_depth_are_placed_by_rule_with_a_remark():
    found = rewritten("l-slab", r", syv\. [\d/]+$", "")
    assert not found.unread and any("given no depth" in remark for remark in found.remarks)


@pytest.mark.parametrize(
    ("cell", "old", "new", "failure"),
    [
        ("lengths", r"\d+$", "990", CheckId.BAR_ROW_DIFFERS),
        ("place", r"\d+$", "99", CheckId.BAR_ROW_DIFFERS),
        ("face", ".+", lambda found: "sp" if found[0] == "mp" else "mp", CheckId.BAR_ROW_DIFFERS),
        ("starts", r"$", " noin", CheckId.UNREADABLE_BAR_ROW),
    ],
)
def test_a_row_of_stepped_bars_that_disagrees_with_its_callout_fails(cell, old, new, failure):
    cad = Cad(job(example("arched-wall")))
    row = max((row for row in cad.rows if "lengths" in row.said), key=lambda row: len(row.said["lengths"]))
    row.write(cell, re.sub(old, new, row.said[cell], count=1))
    row.layout.purge()
    assert failure in {each.id for each in cad.job.inspect(cad.document).observations if not each.holds}


def test_no_bar_is_counted_that_is_not_drawn():
    cad = Cad(job(SLAB))
    for entity in cad.model.query('LINE LWPOLYLINE[layer ? "RAUDOITUS-(PERUS|LISA|MUUT)"]'):
        entity.destroy()
    cad.model.purge()
    found = cad.job.inspect(cad.document)
    assert {group.role for group in found.groups} <= {"starter"} and {
        "A callout has no bar",
        "Bending, bottom_y",
    } <= failures(found)


def test_an_english_drawing_is_read():
    english = Job(SLAB.replace("[project]", '[project]\nlanguage = "en"'))
    found = english.inspect(Cad(english).document)
    assert (failures(found), found.unread) == (set(), ()) and any("L=" in each.text for each in found.understood)
    assert "Table of edges" in english.dxf.decode()


def test_a_detail_that_gives_a_thinner_bar_must_hold_too():
    cad = Cad(job(SLAB))
    shown = next(s for s in cad.shown if s.groups[0].face == "bottom" and np.ptp(s.groups[0].paths[0, :, 1]) > 0)
    size = f"T{shown.groups[0].diameter} "
    marks = [i.dxf.insert for i in cad.model.query("INSERT") if i.get_attrib_text("MARK") == shown.mark]
    beside = (t for t in cad.model.query("TEXT") if min(map(t.dxf.align_point.distance, marks)) < 100)
    text = next(t for t in beside if size in t.dxf.text and "L=" not in t.dxf.text)
    text.dxf.text = text.dxf.text.replace(size, "T6 ")
    found = cad.job.inspect(cad.document)
    assert all("as Ø6" in each.note for each in found.observations if not each.holds) and not found.holds


def test_details_that_a_heavier_bar_has_left_behind_are_listed():
    cad = Cad(job(SLAB))
    heavier(cad, random.Random(1))
    found = cad.job.inspect(cad.document)
    assert found.holds and found.unread and all("Correct this" in each.reason for each in found.unread)


def test_bars_added_as_a_note_are_listed_and_not_counted():
    cad = Cad(job(SLAB))
    cad.model.add_text("Lisäksi 4T16 k100", dxfattribs={"insert": tuple(cad.plans[0][1] + (900, 900)), "height": 125})
    cad.document.layouts.get("L1-1").add_text("Muutos: T8 k300 riittää", dxfattribs={"insert": (30, 15)})
    found = cad.job.inspect(cad.document)
    assert {each.text for each in found.unread} == {"Lisäksi 4T16 k100", "Muutos: T8 k300 riittää"}
    assert sum(len(g.paths) for g in found.groups) == sum(len(g.paths) for g in cad.groups if g.role != "chair")


def rewritten(name, old, new):
    """With a text replaced everywhere in the drawing."""
    cad = Cad(job(example(name)))
    texts = [text for layout in cad.document.layouts for text in layout.query("TEXT") if re.search(old, text.dxf.text)]
    for text in texts:
        text.dxf.text = re.sub(old, new, text.dxf.text)
    assert texts
    return cad.job.inspect(cad.document)


@pytest.mark.parametrize(
    ("name", "old", "new", "failure"),
    [
        ("slab", r"(L=\d+ [am]p)", r"\1 POISTETTU", "A callout cannot be read"),
        ("slab", "= B500B", "= B500A", "The drawing was made for other data"),
        ("slab", r"^a=\d+", "a=310", "The schedule disagrees with the views"),
        ("blast-wall", r"(\+\d+ T\d+ k75 L=\d+) mp", r"\1 sp", "A callout cannot be read"),
        (
            "blast-wall",
            r"k(\d+)×(\d+)(?=.* haka)",
            lambda n: f"k{int(n[1]) + 50}×{int(n[2]) + 50}",
            "A callout disagrees with what is drawn",
        ),
        ("blast-wall", "^([13])00 kN/m²", lambda n: f"{4 - int(n[1])}00 kN/m²", "The drawing was made for other data"),
        ("blast-wall", "4400×2300", "5400×2300", "The drawing was made for other data"),
    ],
)
def test_texts_that_contradict_the_bars_or_the_project_fail(name, old, new, failure):
    assert failure in failures(rewritten(name, old, new))


@pytest.mark.parametrize(("rows", "fails"), [(2, False), (3, True)])
def test_two_rows_of_links_may_stand_closer_than_their_spacing(rows, fails):
    own = Job(example("blast-wall"))
    links = next(group for group in job(own.text).element.groups if group.role == "link")
    frame, others = own.calculated.plates[0].frame, [g for g in job(own.text).element.groups if g.role != "link"]
    steps = np.array([(150 * i, 135 * k, 0) for i in range(5) for k in range(rows)])
    paths = frame.to_global(frame.to_local(links.paths[:1]) + steps[:, None])
    strip = replace(links, paths=paths, spacing=(150, 150), zone=None, marks=links.marks[:1] * len(paths))
    own.element = replace(job(own.text).element, groups=(*others, strip))
    assert ("A callout disagrees with what is drawn" in failures(own.inspect(Cad(own).document))) == fails


def test_a_spacing_that_is_a_little_wider_gives_fewer_bars():
    """Five bars at 125 reach over 500 mm, which holds four at 150."""
    found = rewritten("blast-wall", r"^(5|5\+5) T16 k125", r"\1 T16 k150")
    assert any("holds only 4 bars" in each.reason for each in found.unread) and not found.holds


def test_every_line_of_a_callout_is_read():
    cad = Cad(job(SLAB))
    text = cad.shown[0].text
    place = {"insert": text.dxf.align_point, "char_height": text.dxf.height, "rotation": text.dxf.rotation}
    cad.model.add_mtext(text.dxf.text.replace(" L=", r"\PL=1"), dxfattribs=place)
    cad.model.delete_entity(text)
    assert "The schedule disagrees with the views" in failures(cad.job.inspect(cad.document))


def test_a_callout_that_names_the_other_face_than_its_view_fails():
    assert "A callout names the other face than its view" in failures(rewritten("l-slab", r"(L=\d+) ap$", r"\1 yp"))


def test_viewports_may_be_zoomed_and_added():
    cad = Cad(job(SLAB))
    sheet = cad.document.layouts.get("L1-1")
    for viewport in sheet.query("VIEWPORT[id!=1]"):
        viewport.dxf.view_height *= 1.25
    sheet.add_viewport((50, 50), (60, 60), (0, 0), 200_000)
    sheet.add_viewport((150, 50), (60, 60), tuple(cad.plans[0][1] + (2000, 2000)), 1500)
    assert failures(cad.job.inspect(cad.document)) == set()


def test_a_dimension_that_is_typed_over_fails():
    cad = Cad(job(SLAB))
    for dimension in cad.model.query("DIMENSION"):
        dimension.dxf.text = "9999"
    assert failures(cad.job.inspect(cad.document)) == {"A dimension has been typed over"}


def test_a_change_that_no_note_shows_is_remarked_on_and_checked():
    changed = Job(SLAB.replace('["fixed", "simple",', '["simple", "fixed",'))
    found = changed.inspect(Cad(job(SLAB)).document)
    assert "Starters at fixed edge 2" in failures(found) and any("has CHANGED" in text for text in found.remarks)


@pytest.mark.parametrize(
    ("old", "new"),
    [("imposed = 2.0", "imposed = 1.5"), ("thickness = 200", "thickness = 210"), ("cover = 25", "cover = 20"),
     ('"XC1"', '"X0"')],
)  # fmt: skip
def test_notes_that_the_project_no_longer_has_fail_without_hidden_data(old, new):
    cad = Cad(job(SLAB))
    cad.explode_and_strip()
    assert "The drawing was made for other data" in failures(Job(SLAB.replace(old, new)).inspect(cad.document))


def test_a_layer_that_is_off_is_not_seen():
    cad = Cad(job(SLAB))
    cad.document.layers.get("RAUDOITUS-PERUS").off()
    found = cad.job.inspect(cad.document)
    assert not found.holds and any("RAUDOITUS-PERUS" in remark for remark in found.remarks)


def test_a_layer_that_a_viewport_freezes_is_on_no_sheet():
    cad = Cad(job(SLAB))
    for viewport in cad.document.layouts.get("L1-1").query("VIEWPORT"):
        viewport.freeze("RAUDOITUS-PERUS")
    found = cad.job.inspect(cad.document)
    assert not found.holds and any("on no sheet" in each.reason for each in found.unread)


def test_marks_that_explode_has_emptied_say_what_is_needed(tmp_path):
    cad = Cad(job(SLAB))
    for insert in cad.model.query("INSERT"):
        insert.delete_all_attribs()
        insert.explode()
    with pytest.raises(InputError, match="drawing.dxf.*use BURST"):
        saved(cad, tmp_path)


def test_model_space_alone_says_what_is_needed(tmp_path):
    cad = Cad(job(SLAB))
    cad.document.layouts.get("L1-1").delete_all_entities()
    with pytest.raises(InputError, match="give the whole drawing, with its layouts"):
        saved(cad, tmp_path)


def test_a_drawing_of_another_element_is_refused(tmp_path):
    cad = Cad(job(SLAB))
    with pytest.raises(InputError, match='shows "L1", and the project has no such element'):
        saved(cad, tmp_path, replace(cad.job.project, elements=(replace(cad.job.spec, id="L7"),)))
