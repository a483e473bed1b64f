"""index.html as a file, and in a real browser."""

import csv
import os
import re
import shutil
from html import unescape
from urllib.parse import unquote, urlencode

import pytest
from browser import CHROMIUM, DRIVER, chromium
from building import HEAD

import detailer
from detailer.export.viewer import IndexPart, earlier_parts, index_bytes
from detailer.inputs import read_project
from detailer.model.style import shipped_file

ON_SHEET = """const view = document.querySelector("#paper [data-plate][data-faces='" + arguments[0] + "']");
    const matrix = new DOMMatrix(view.dataset.transform.replaceAll(" ", ","));
    const point = matrix.transformPoint({x: arguments[1], y: arguments[2]}).matrixTransform(view.getScreenCTM());
    return [point.x, point.y]"""
TAB, ENTER = "\ue004", "\ue007"
PICTURE = "return document.getElementById('bars').toDataURL()"


@pytest.fixture(scope="module")
def started():
    if not (CHROMIUM and DRIVER):
        assert not os.environ.get("CI"), "Chromium and ChromeDriver are missing"
        pytest.skip("needs Chromium and ChromeDriver")
    with chromium() as browser:
        yield browser


@pytest.fixture
def browser(started):
    yield started
    assert started.errors() == []


def show(browser, page, element, **state):
    browser.open(page, "#" + urlencode({"element": element, **state}), element)


def on_sheet(browser, faces, x, y):
    """A point of the plate in the window, by the SVG's own matrix."""
    return browser.run(ON_SHEET, faces, x, y)


def test_the_page_links_every_file_and_loads_nothing(built):
    text = built.page.read_text(encoding="utf-8")
    links = {unquote(unescape(link)) for link in re.findall(r'(?:href|src)="([^#"][^"]*)"', text)}
    files = {path.relative_to(built.out).as_posix() for path in built.out.rglob("*") if path.is_file()}
    assert links - {"data:,"} == files - {"index.html", "files.json"}


def test_both_languages_have_the_same_words():
    fi, en = (shipped_file(f"viewer/{language}") for language in ("fi", "en"))
    assert all(fi[table].keys() == en[table].keys() for table in en)


def test_the_overview_tells_each_elements_state(built, browser):
    browser.open(built.page)
    assert browser.texts("#overview h1") == [built.name]
    assert browser.texts("#elements .name") == [built.slab, "W", "W-1"]
    assert browser.texts("#elements .state") == ["Fails", "Holds", "Holds"]
    assert browser.texts("#verdict")[0].startswith("NOT FOR CONSTRUCTION")
    assert browser.texts("tr[data-id='W'] .links a") == ["PDF", "DXF", "BVBS", "SVG\xa01"]
    browser.click("#elements .name a")
    browser.wait(built.slab)
    browser.click("[data-tab=checks]")
    assert any("Bending, bottom" in row and "Remedy" in row for row in browser.texts("#checks tr.bad"))
    browser.click("#checks tr.bad button")
    assert len(browser.texts("#paper .pin")) == 2


def test_the_keyboard_finds_an_element_and_chooses_a_mark(built, browser):
    browser.open(built.page)
    browser.type("#find", "w-")
    assert browser.texts("#list span") == browser.texts("#elements .name") == ["W-1"]
    browser.type("#list a[data-id='W-1']", ENTER)
    browser.wait("W-1")
    browser.type("#marks tr[data-mark='1']", TAB + ENTER)
    assert browser.texts("#card .bubble") == ["2"]
    browser.call("/refresh", {})
    browser.wait("W-1")
    assert browser.texts("#card .bubble") == ["2"]


def test_a_sheet_pans_and_zooms_about_the_pointer(built, browser):
    show(browser, built.page, built.slab)
    start, other = (on_sheet(browser, "bottom", x, 1000) for x in (0, 3000))
    browser.drag(start, 60, 40)
    moved = on_sheet(browser, "bottom", 0, 1000)
    assert moved == pytest.approx([start[0] + 60, start[1] + 40], abs=1)
    browser.scroll(moved, -400)
    assert on_sheet(browser, "bottom", 0, 1000) == pytest.approx(moved, abs=2)
    assert on_sheet(browser, "bottom", 3000, 1000)[0] - moved[0] > 1.5 * (other[0] - start[0])
    browser.click("#sheets [data-zoom='0']")
    assert on_sheet(browser, "bottom", 0, 1000) == pytest.approx(start)


def test_a_clicked_mark_lights_its_bars_its_row_and_its_check(built, browser):
    along_x = (g for g in built.entries[built.slab]["bars"] if g["paths"][0][0][1] == g["paths"][0][1][1])
    group = next(g for g in along_x if (g["role"], g["face"]) == ("base", "bottom"))
    mark = group["mark"]
    show(browser, built.page, built.slab)
    browser.click(f"#paper [data-faces='bottom'] text[data-mark='{mark}']")
    lit = browser.run("return [...document.querySelectorAll('.lit')].map((node) => node.dataset.mark)")
    assert len(lit) > 3 and set(lit) == {mark}
    assert browser.texts("#marks tr.lit td")[:1] == [mark]
    assert browser.texts("#card h3")[0].startswith("Base mesh, bottom")
    assert browser.texts("#card .reason.bad > div")[0].startswith("Bending, bottom")
    every = browser.run("return document.querySelector('#paper .every path').getAttribute('d')")
    assert every.count("M") == len(group["paths"])
    browser.click("#card .top button")
    assert browser.texts(".lit, #card") == []


def test_a_bar_that_is_in_no_plan_is_picked_in_its_detail_and_in_its_table(built, browser):
    mark = next(group["mark"] for group in built.entries[built.slab]["bars"] if group["role"] == "loop")
    show(browser, built.page, built.slab)
    browser.click(f"#marks tr[data-mark='{mark}']")
    texts = browser.run("return [...document.querySelectorAll('#paper text.lit')].map((node) => node.textContent)")
    assert any(text.startswith("loop T") for text in texts)  # in the detail
    assert not browser.texts(f"#paper [data-plate] [data-mark='{mark}']")
    browser.click("#card .top button")
    row = "[...document.querySelectorAll('#paper text[data-mark]')].find((node) => /^[xy] \\d/.test(node.textContent))"
    browser.run(f"{row}.id = 'place'")
    browser.click("#place")
    assert browser.texts("#card .bubble") == [browser.run("return document.getElementById('place').dataset.mark")]


def test_the_utilisation_lies_where_the_moment_is(built, browser):
    show(browser, built.page, built.slab)
    browser.pick("#overlay [value=x]")
    # 1.35 · 35 kN/m² on 3 m, shifted by d = 0.17 m, against 251 mm²/m · 435 MPa · 0.165 m = 18 kNm/m.
    for x, shifted in ((450, 0.62), (750, 0.92), (2250, 0.92)):
        browser.point(on_sheet(browser, "bottom", x, 1000))
        read = float(browser.texts("#reading")[0].rpartition(" ")[2])
        assert read == pytest.approx(47.25 * shifted * (3 - shifted) / 2 / 18, rel=0.1)
    colour = """const [x, y] = arguments[0], layers = document.querySelectorAll("#paper .used path");
        const inside = (path) => path.isPointInFill(new DOMPoint(x, y).matrixTransform(path.getScreenCTM().inverse()));
        return [...layers].filter(inside).at(-1).getAttribute("fill")"""
    assert browser.run(colour, on_sheet(browser, "bottom", 1510, 1010)) == "#e01e2d"
    show(browser, built.page, built.slab, sheet=2, overlay="x")
    assert browser.run(colour, on_sheet(browser, "top", 1510, 1010)) == "#cfe3f5"


def test_the_schedule_is_that_of_the_files(built, browser):
    with (built.out / "schedule.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["element"] == "W"]
    show(browser, built.page, "W", tab="schedule")
    cells = "return [...document.querySelectorAll('#schedule tbody tr')].map((row) => [...row.cells].map((cell) => cell.textContent))"  # noqa: E501
    shown = [(row[0], row[1], row[2], row[5]) for row in browser.run(cells)]
    assert shown[: len(rows)] == [(row["mark"], row["type"], row["count"], row["cut_length"]) for row in rows]
    assert [row[0] for row in shown[len(rows) :]] == [mesh["mark"] for mesh in built.entries["W"]["meshes"]]
    link = next(row["mark"] for row in rows if row["roles"] == "link")
    browser.click(f"#schedule tr[data-mark='{link}']")
    assert "lintel <b>" in browser.texts("#card .reason")[0].lower()


def test_the_cage_turns_and_its_bars_can_be_clicked(built, browser):
    show(browser, built.page, "W-1", tab="cage")
    before, middle = browser.run(PICTURE), browser.middle("#bars")
    browser.drag(middle, 120, 30)
    assert browser.run(PICTURE) != before
    browser.click("[data-from=front]")
    (dowel, *_) = (group for group in built.entries["W-1"]["bars"] if group["role"] == "dowel")
    x, _, z = max(dowel["paths"][0], key=lambda point: point[2])
    scale, (left, _, up) = browser.run("return [page.cage.scale, page.cage.centre]")
    browser.click([middle[0] + scale * (x - left), middle[1] - scale * (z - 20 - up)])
    assert browser.texts("#card .bubble") == [dowel["mark"]]


def test_a_partial_build_keeps_the_other_elements_and_says_so(built, browser, tmp_path):
    page = shutil.copytree(built.out, tmp_path / "out") / "index.html"
    detailer.build(built.project, page.parent, only="W-1")
    assert earlier_parts(page.read_bytes(), built.entries) == earlier_parts(built.page.read_bytes(), built.entries)
    show(browser, page, "W")
    assert browser.texts("#paper text") and "earlier build" in browser.texts("#message")[0]
    assert browser.texts("#heading .links a")[:2] == ["PDF", "DXF"]
    page.write_bytes(b"\xff")
    detailer.build(built.project, page.parent, only="W-1")
    show(browser, page, built.slab)
    assert "Fails" in browser.texts("#heading")[0] and "no sheets" in browser.texts("#message")[0]


def test_an_issued_element_shows_its_revision_and_no_warning(browser, tmp_path):
    wall = '[[precast_wall]]\nid = "S"\nlength = 1200\nheight = 2000\nthickness = 160\nloads.centric.permanent = 9\n'
    (project := tmp_path / "job.toml").write_text(HEAD + wall, encoding="utf-8")
    detailer.issue(project, revision="A")
    detailer.build(project, tmp_path)
    show(browser, tmp_path / "index.html", "S")
    assert (browser.texts("#heading .chip"), browser.texts("#message")) == (["Täyttyy", "Muutos A"], [])


def test_doubted_forces_are_never_shown_as_simply_holding(built):
    project = read_project(built.project)
    parts = {spec.id: IndexPart(spec.id, spec.kind, 1, True, 1.0, doubted=spec.id == "W") for spec in project.elements}
    page = index_bytes(project, parts, (), (), {}).decode()
    assert ">Elements whose table of forces must be checked: 1<" in page and ">All checks hold<" not in page
    assert page.count(">Check the table of forces<") == 1


def test_a_page_of_another_build_is_not_trusted(built):
    changed = {"W": built.entries["W"] | {"holds": False}}
    (part,) = earlier_parts(built.page.read_bytes(), changed).values()
    assert (part.holds, part.packed) == (False, "")
