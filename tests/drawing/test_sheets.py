import math
from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from legibility import FORBIDDEN, faults, texts

from detailer.drawing import draw, lettering
from detailer.drawing.cutting import FAR, Cut, cut_bars, cut_concrete
from detailer.drawing.notes import note_panels
from detailer.drawing.primitives import Dimension, Symbol
from detailer.drawing.shown_bars import ShownBars
from detailer.drawing.style import symbol_file
from detailer.drawing.wording import Words, notice_text
from detailer.geometry.arrays import Frame
from detailer.inputs import read_project
from detailer.kinds import detail
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding, Notice
from detailer.model.resources import folder
from detailer.model.spec import ProjectInfo

BOTH_FACES = "Molempien pintojen raudoitus"
INFO = ProjectInfo("Koe", grid_x=(("1", 100), ("2", 45000)), grid_y=(("A", 100),))


def panels(drawing):
    return [placed.panel for sheet in drawing.sheets for placed in sheet.panels]


def panel(drawing, name):
    return next(panel for panel in panels(drawing) if panel.name == name)


def strings(items):
    return [text.string for text in texts(items)]


@pytest.fixture(scope="module")
def drawings(sample_wall, sample_slab):
    elements = {
        "wall": sample_wall,
        "tiny": sample_slab(1500, 1000),
        "crowded": sample_slab(14000, 8000, 40),
        "huge": sample_slab(100000, 9000, 8),
    }
    elements["shelter"] = detail(read_project(folder("projects") / "small-shelter.toml").elements[0])
    return {name: (element, draw(element, INFO)) for name, element in elements.items()}


@pytest.fixture(params=["wall", "tiny", "crowded", "huge", "shelter"])
def drawn(request, drawings):
    return drawings[request.param]


def test_text_touches_no_text_and_no_bar_and_stays_in_its_panel(drawn):
    found = faults(drawn[1])
    assert {kind: found[kind] for kind in FORBIDDEN if found[kind]} == {}
    for text in (text for view in panels(drawn[1]) for text in texts(view.items)):
        assert text.height >= 1.8 and -90 < text.angle <= 90


def test_panels_keep_clear_of_each_other_and_of_the_title_block(drawn):
    for sheet in drawn[1].sheets:
        width, height = sheet.size
        boxes = [shapely.box(*placed.at, *np.add(placed.at, placed.panel.size)) for placed in sheet.panels]
        assert sheet.paper in ("A3", "A2", "A1", "A0")
        assert shapely.box(20, 10, width - 10, height - 10).covers(boxes).all()
        title = shapely.box(width - 188, 10, width - 10, 89)
        assert not any(a.intersects(b) for a, b in combinations([title, *boxes], 2))


def test_every_mark_is_in_a_view(drawn):
    element, drawing = drawn
    shown = {item.mark for view in panels(drawing) if view.scale for item in view.items if isinstance(item, Symbol)}
    assert {group.marks[0].partition(".")[0] for group in element.groups} <= shown


def counted(drawing):
    """By mark: the bars of the callouts in plans, and of the rows of tables for each part and edge that they name."""
    found = Counter()
    for view in panels(drawing):
        written = [(text.mark, text.string, 1) for text in texts(view.items) if view.view]
        for row in view.rows:
            lists = () if view.name == "Läpivientitaulukko" else row.cells[:2]
            written += [(row.mark, cell, math.prod(len(each.split("; ")) for each in lists)) for cell in row.cells]
        for mark, string, times in written:
            if " L=" in string:
                found[mark] += times * sum(map(int, string.split()[0].split("+")))
    return found


@pytest.mark.parametrize("name", ["wall", "tiny", "crowded", "shelter"])
def test_the_callouts_and_the_tables_count_every_bar_once(drawings, name):
    element, drawing = drawings[name]
    assert counted(drawing) == Counter(mark.partition(".")[0] for group in element.groups for mark in group.marks)


def test_dimensions_read_what_they_measure(drawn):
    for view in panels(drawn[1]):
        for item in view.items:
            if isinstance(item, Dimension):
                length = math.dist(*item.lines[0].points) * view.scale
                assert abs(int(item.figure.string) - length) <= 0.501


def test_additional_bars_are_located_along_and_across(drawings):
    shown = strings(panel(drawings["wall"][1], BOTH_FACES).items)
    assert "6 T16 k200 L=4000 sp" in shown
    assert {"1330", "1670"} & set(shown)  # from either side of the wall
    assert "200" in shown  # above the door


def test_laps_are_dimensioned(sample_slab):
    drawing = draw(sample_slab(14000, 3000), ProjectInfo("Koe"))
    assert "600" in strings(panel(drawing, BOTH_FACES).items)


def test_equal_groups_on_both_faces_share_a_callout(drawings):
    shown = [string for view in panels(drawings["wall"][1]) for string in strings(view.items)]
    assert sum(string.startswith("2+2 T20 k60 L=3400 mp, syv.") for string in shown) == 1


def test_a_plan_points_to_every_section_and_detail(drawings):
    views = [view for view in panels(drawings["wall"][1]) if view.scale]
    details = {view.name for view in views if view.name[1:].isdigit()}
    plans = [view for view in views if view.name not in details and "Leikkaus" not in view.name]
    assert len(details) >= 4
    assert details | {"A", "B"} <= {
        string.partition("/")[0].split()[-1] for view in plans for string in strings(view.items)
    }


def test_a_cut_mark_names_the_sheet_of_its_view(drawn):
    sheets = drawn[1].sheets
    marks = [text for view in panels(drawn[1]) for text in texts(view.items) if text.target and view.scale]
    assert marks
    for text in marks:
        number = int(text.string.split("/")[-1].split()[-1]) if len(sheets) > 1 else 1
        assert any(placed.panel.name.partition(": ")[0] == text.target for placed in sheets[number - 1].panels)


def test_the_two_sections_share_a_sheet(drawings):
    for _, drawing in (drawings["wall"], drawings["crowded"]):
        assert sum(any("Leikkaus" in placed.panel.name for placed in sheet.panels) for sheet in drawing.sheets) == 1


def test_a_long_distance_is_written_on_a_short_arrow(sample_slab):
    element = sample_slab(14000, 8000, 4)
    view = panel(draw(element, ProjectInfo("Koe")), "Alapinnan raudoitus")
    inside = shapely.box(0, 0, 14000 / view.scale, 8000 / view.scale)
    lines = [shapely.LineString(item.lines[0].points) for item in view.items if isinstance(item, Dimension)]
    assert max(line.length for line in lines if inside.covers(line)) <= 40
    zones = [group.paths for group in element.groups if group.role == "additional" and group.face == "bottom"]
    gaps = [np.minimum(p.min(axis=(0, 1))[:2], (14000, 8000) - p.max(axis=(0, 1))[:2]) for p in zones]
    assert np.max(gaps) > 40 * view.scale
    assert {f"{gap:.0f}" for gap in np.ravel(gaps)} <= set(strings(view.items))


def test_the_notes_say_whose_national_values_hold(sample_slab):
    element = sample_slab(1500, 1000)
    basis = replace(element.basis, annex="EN", unconfirmed=(("psi0_a", 0.7), ("new_factor", 2)))
    drawing = draw(replace(element, basis=basis), ProjectInfo("Koe", language="en"))
    notes = " ".join(string for view in panels(drawing) for string in strings(view.items))
    assert "recommended values" in notes and "Finnish" not in notes
    assert "Combination factor psi0, A" in notes and "new factor" in notes and "psi0_a" not in notes


def test_a_plan_too_large_for_a0_is_split_on_a_grid_line(drawings):
    parts = [view for view in panels(drawings["huge"][1]) if view.name == "Alapinnan raudoitus"]
    assert [view.scale for view in parts] == [100, 100]
    breaks = {x for view in parts for item in view.items if item.layer == "break" for x, _ in item.points}
    assert breaks == {450.0}


def test_a_section_has_a_dot_for_every_bar_that_it_cuts(sample_slab):
    element = sample_slab(3000, 2000)
    frame = Frame((0, 1000, 0), (1, 0, 0), (0, 0, 1))
    concrete = cut_concrete(frame, element.plates)
    found = cut_bars(Cut("A", element.plates[0], frame, (-FAR, -FAR, FAR, FAR)), element.groups, concrete)
    assert concrete.bounds == pytest.approx((0, -110, 3000, 110))
    assert sum(len(bars.dots) for bars in found) == 2 * 15
    assert sum(len(bars.lines) for bars in found) == 2


def test_an_oblique_plane_cuts_a_wall_wider(sample_wall):
    frame = Frame((1000, 0, 0), (0.6, 0.8, 0), (0, 0, 1))
    assert cut_concrete(frame, sample_wall.plates).area == pytest.approx(800 / 0.8 * 6000)


def test_a_failing_element_is_stamped_on_every_sheet(sample_wall, drawings):
    failing = replace(sample_wall, findings=(Finding(CheckId.SHEAR_STRUTS, "6.2.2", "kN/m", 210, 180, at=(1, 2)),))
    drawing = draw(failing, replace(INFO, language="en"))
    assert all("NOT FOR CONSTRUCTION" in strings(sheet.items) for sheet in drawing.sheets)
    first = [string for placed in drawing.sheets[0].panels for string in strings(placed.panel.items)]
    assert any("Shear struts (6.2.2): 210 > 180 kN/m" in string for string in first)
    assert not any("EI TOTEUTUKSEEN" in strings(sheet.items) for sheet in drawings["wall"][1].sheets)


def test_only_walls_with_an_opening_have_an_elevation_and_one_each(drawings):
    drawing = drawings["shelter"][1]
    elevations = [view.view.plate for view in panels(drawing) if view.view and view.view.faces]
    assert [plate for plate in elevations if plate.startswith("wall")] == ["wall-1", "wall-3"]
    parts = {part for row in panel(drawing, "Seinätaulukko").rows for part in row.cells[0].split("; ")}
    assert parts == {"Seinä 2", "Seinä 4"}


def test_bars_are_listed_before_the_first_casting_that_they_lie_in(drawings):
    tables = [view for view in panels(drawings["shelter"][1]) if view.name.startswith("Reunataulukko")]
    kinds = {view.name.split()[-2]: {row.cells[2] for row in view.rows} for view in tables}
    assert list(kinds) == ["lattian", "seinien", "katon"]
    assert [stage for stage in kinds if "tartunta" in kinds[stage]] == ["lattian"]
    assert "nurkkateräs" in kinds["seinien"] - kinds["katon"]


def test_alike_joints_share_a_detail_and_upright_ones_show_the_casting_joint(drawings):
    details = [view for view in panels(drawings["shelter"][1]) if view.scale == 10]
    for caption, casting in (("Seinän ja katon", True), ("Seinän ja lattian", True), ("Seinien ulkonurkka", False)):
        (view,) = [view for view in details if any(string.startswith(caption) for string in strings(view.items))]
        assert any(item.layer == "casting" for item in view.items) == casting


def test_the_key_plan_and_the_notes_have_what_only_a_shelter_has(drawings):
    element, drawing = drawings["shelter"]
    key = strings(panel(drawing, "Avainpiirros").items)
    assert {"SO-1 900×2000, alareuna 0", "5400", "4000"} <= set(key)
    assert sum(string.startswith("Seinä ") for string in key) == 4
    first = " ".join(string for placed in drawing.sheets[0].panels for string in strings(placed.panel.items))
    assert "22 m²" in first and "wall-" not in first
    assert " / ".join(f"{value:.0f}" for value in element.basis.supports[0].figures("thrust")) in first


def test_the_notes_name_plates_as_the_views_do_and_say_nothing_twice(drawings):
    element = drawings["shelter"][0]
    notices = (*element.notices, *element.notices, Notice("table_own_plates", (("plates", "roof, wall-2"),)))
    basis = replace(element.basis, overrides=(("s1_blast", 120),))
    notes = note_panels(
        replace(element, notices=notices, basis=basis), [ShownBars.of(element, element.plates[0])], Words("fi")
    )
    lines = [string for note in notes for string in strings(note.items)]
    assert any(line.startswith("Katto, Seinä 2: ") for line in lines) and "Painekuorma, S1, kN/m²" in lines
    sentences = Counter(line for line in lines if len(line) > 45)
    assert max(sentences.values()) == 1


def test_the_languages_have_the_same_keys():
    finnish, english = ({(t, k) for t, keys in symbol_file(name).items() for k in keys} for name in ("fi", "en"))
    assert finnish == english


def test_a_notice_is_worded_with_its_values():
    notice = Notice("hold_down", (("name", "{P1}"), ("force", "4.6 kN")))
    assert notice_text(notice, "en") == "Support {P1} must hold the plate down with 4.6 kN."
    assert "4,6 kN" in notice_text(notice, "fi")


def test_a_finnish_sheet_words_its_failures_in_finnish(sample_slab):
    checks, remedies = (symbol_file("report/fi")[table] for table in ("checks", "remedies"))
    name, remedy = "Shear struts", next(key for key in remedies if "{" not in key)
    failing = replace(
        sample_slab(1500, 1000), findings=(Finding(CheckId.SHEAR_STRUTS, "6.2.2", "kN/m", 210, 180, remedy=remedy),)
    )
    notes = " ".join(string for view in panels(draw(failing, INFO)) for string in strings(view.items))
    assert checks[name] in notes and remedies[remedy] in notes and remedy not in notes


def test_a_line_ends_neither_in_an_equation_nor_before_a_unit():
    text = "kuorma G = 22,0 ja voima 38 kN/m yhteensä"
    for room in range(25, 70):
        lines = lettering.wrapped(text, room)
        assert " ".join(lines) == text
        assert any("G = 22,0" in line for line in lines) and any("38 kN/m" in line for line in lines)
