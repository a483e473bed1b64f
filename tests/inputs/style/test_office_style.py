"""An office's style, read back from what a build writes."""

import csv
import shutil

import ezdxf
import pytest
from building import HEAD, PROJECTS
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

import detailer
from detailer.drawing.title import block_size, sheet_items, with_revisions
from detailer.drawing.wording import Words
from detailer.inputs import read_project
from detailer.model.issued import Revision
from detailer.model.schedule import bending_type
from detailer.model.shapes import Shape
from detailer.model.style import styled

WALL = '[[precast_wall]]\nid = "{}"\nlength = 1200\nheight = 2000\nthickness = 160\n'
SLAB = '[[slab]]\nid = "L"\noutline = [[0, 0], [2000, 0], [2000, 1600], [0, 1600]]\nthickness = 160\nbearing = 200\n'


def job(folder, keys='style = "tyyli ä"', elements=SLAB):
    path = folder / "job.toml"
    path.write_text(f'{HEAD}[project]\nnumber = "77"\n{keys}\n{elements}', encoding="utf-8")
    return path


def style_of(folder, **files):
    (folder / "tyyli ä").mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / "tyyli ä" / f"{name}.toml").write_text(text, encoding="utf-8")
    return read_project(job(folder)).info.style


@pytest.fixture(scope="module")
def builds(tmp_path_factory):
    """Plain, in the example's style over two processes, and plain again."""
    folder = tmp_path_factory.mktemp("styled")
    shutil.copytree(PROJECTS / "office-style", folder / "tyyli ä")
    keys, elements = 'style = "tyyli ä"\ntitle_block = { kortteli = "4{1}2" }', SLAB + WALL.format("W")
    detailer.build(job(folder, "", WALL.format("W")), folder / "before")
    detailer.build(job(folder, keys, elements), folder / "styled", jobs=2)
    detailer.build(job(folder, keys, elements), folder / "alone")
    detailer.build(job(folder, "", WALL.format("W")), folder / "after")
    return folder


def files(out):
    return {path.relative_to(out): path.read_bytes() for path in out.rglob("*") if path.is_file()}


def test_a_style_reaches_other_processes_and_no_later_build(builds):
    assert files(builds / "styled") == files(builds / "alone")
    assert files(builds / "before") == files(builds / "after")
    assert b"R-TUKI" not in (builds / "after" / "drawings" / "W.dxf").read_bytes()


@pytest.mark.parametrize("name", ["L", "W"])
def test_the_dxf_has_the_offices_block_and_layers(builds, name):
    document = ezdxf.readfile(builds / "styled" / "drawings" / f"{name}.dxf")
    block = document.paperspace(f"{name}-1").query('INSERT[name=="TITLE_BLOCK"]')[0]
    filled = {each.dxf.tag: each.dxf.text for each in block.attribs}
    assert (filled["NUMERO"], filled["KORTTELI"], filled["TONTTI"]) == (f"RAK 77-{name}-1", "4{1}2", "")
    assert "MALLITOIMISTO" in [text.dxf.text for text in block.block().query("TEXT")]
    assert (document.layers.get("R-TERAS-LISA").color, document.layers.get("R-TUKI").dxf.linetype) == (30, "TUKIVIIVA")
    assert "RAUDOITUS-LISA" not in document.layers
    assert "TEKSTI" in document.layers
    auditor = document.audit()
    assert not auditor.errors + auditor.fixes


def test_the_other_files_follow_it(builds):
    out = builds / "styled"
    svg = "".join(path.read_text(encoding="utf-8") for path in out.glob("drawings/L-*.svg"))
    for text in (svg, "".join(page.extract_text() for page in PdfReader(out / "drawings" / "L.pdf").pages)):
        assert all(words in text for words in ("MALLITOIMISTO", "Raudoituskuva", "TERÄSLUETTELO", "RAK 77-L-1"))
    assert "#007fff" in svg.lower()  # colour 150 of AutoCAD's index
    rows = list(csv.DictReader((out / "schedule.csv").read_text(encoding="utf-8").splitlines()))
    assert {row["type"] for row in rows if not row["angles"]} == {"S"}
    assert {row["type"] for row in rows if row["angles"] == "90 90"} == {"D"}
    sheet = CalamineWorkbook.from_path(out / "schedule.xlsx").get_sheet_by_name("L").to_python()
    assert (sheet[0][0], sheet[5][0]) == ("Teräsluettelo: L", "S")
    assert "Lujuuslaskelma" in (out / "report.html").read_text(encoding="utf-8")
    assert "Lujuuslaskelma" in PdfReader(out / "report.pdf").pages[0].extract_text()


def save_block(path, scale=1.0, block=None, tags=("NUMBER", "CONTENT", "CONTENT_2", "ALA"), width=120):
    """120 by 30 mm, parted at 60, far from the origin."""
    document = ezdxf.new()
    space = document.blocks.new("NIMIO") if block else document.modelspace()
    for points in ([(0, 0), (width, 0), (width, 30), (0, 30), (0, 0)], [(60, 0), (60, 30)]):
        space.add_lwpolyline([((x + 500) * scale, y * scale) for x, y in points])
    for tag, (x, y) in zip(tags, [(62, 3), (2, 24), (2, 19), (2, 3)], strict=False):
        space.add_attdef(tag, ((x + 500) * scale, y * scale), "RAK", height=2.5 * scale)
    if block == "framed":
        document.paperspace().add_lwpolyline([(0, 0), (841, 0), (841, 594), (0, 594)])
    if block in ("inserted", "framed"):
        document.paperspace().add_blockref("NIMIO", (-40, 70)).add_auto_attribs({"ALA": "RAK"})
    path.parent.mkdir(exist_ok=True)
    document.saveas(path)


@pytest.mark.parametrize("form", [{}, {"scale": 0.001}, *({"block": how} for how in ("inserted", "framed", "defined"))])
def test_a_block_is_taken_as_cad_saves_it(tmp_path, form):
    save_block(tmp_path / "tyyli ä" / "block.dxf", **form)
    with styled(style_of(tmp_path, title_block='dxf = "block.dxf"')):
        values = {"number": "L-1", "content": "Alapinnan perusraudoitus; Yläpinnan perusraudoitus"}
        items = with_revisions(sheet_items((420, 297), values, False, Words("fi")), [Revision(n) for n in "ABCD"])
        assert block_size(False)[0] == pytest.approx(120)
    fields = dict(items[1].fields)
    assert items[1].at == pytest.approx((290, 10))
    assert fields["NUMBER"].at == pytest.approx((62, 4.25))
    assert [fields[tag].string for tag in ("NUMBER", "CONTENT", "CONTENT_2", "ALA")] == [
        "L-1", "Alapinnan perusraudoitus;", "Yläpinnan perusraudoitus", "RAK",
    ]  # fmt: skip
    assert [fields[f"REVISION_{row}"].string for row in (1, 2, 3)] == ["B", "C", "D"]


def test_a_more_exact_bending_type_wins(tmp_path):
    types = "types = [{ letter = 'K', angles = [0, 0] }, { letter = 'V', angles = [45] }]"
    with styled(style_of(tmp_path, bending=types)):
        letters = [bending_type(Shape((), angles, 8, 36)) for angles in ((90, 90), (90, 45), (45,), (30,), (90,))]
    assert letters == ["D", "K", "V", "C", "B"]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("layer", "", r"layer.toml: is not one of a style's files. Did you mean layers.toml\?"),
        ("layers", "format = 2", "layers.toml:1: format: .* Update detailer"),
        ("layers", "[layers]\nbar_bsae = { colour = 1 }", r"layers.toml:2: .* Did you mean `bar_base`\?"),
        ("layers", "[layers]\ntext = { color = 1 }", r"Did you mean `colour`\?"),
        ("layers", "[layers]\ntext = { colour = 300 }", "from 1 to 255"),
        ("layers", "[layers]\ntext = { weight = 0.45 }", "not a weight that CAD has"),
        ("layers", "[layers]\ntext = { name = 'A/B' }", "cannot be a name in CAD"),
        ("layers", "[layers]\ntext = { name = 'betoni' }", "has the name of `concrete` but another weight"),
        ("layers", "[layers]\ntext = { linetype = 'KATKOVIVA' }", 'Did you mean "KATKOVIIVA"'),
        ("layers", "[linetypes]\nA = [1.0]", "must be a dash and a gap"),
        ("fi", "[title]\ndrawng = 'x'", r"fi.toml:2: title.drawng: .* Did you mean `drawing`\?"),
        ("fi", "[title]\ncopies = '{cuont} kpl'", r"Did you mean \{count\}\?"),
        ("fi", "[title]\ncopies = '{count.real}'", "is not filled in here"),
        ("fi", "[title]\ncopies = '{count:999999}'", "more than a name"),
        ("fi", "[title]\ncopies = '{count'", "brace without its pair"),
        ("fi", "title = 3", "must be one table"),
        ("fi", "[title", "fi.toml:1: "),
        ("schedule", "[fi.factory]\nmesh_head = ['a']", "must be a list of 7 texts"),
        ("bending", "[[types]]\nletter = '=1'\nangles = []", "is not a type's letter"),
        ("title_block", "dxf = 'none.dxf'", "none.dxf"),
        ("title_block", "dxf = 'block.dxf'\nattributes = { NUMBR = '{number}' }", r"Did you mean `NUMBER`\?"),
        ("title_block", "dxf = 'block.dxf'\nattributes = { ALA = 'job' }", r'Write "\{job\}"'),
        (
            "title_block",
            "dxf = 'block.dxf'\nattributes = { NUMBER = '{job}' }",
            "no attribute for the drawing's number",
        ),
        ("title_block", "dxf = 'bare.dxf'", "shows no attributes"),
        ("title_block", "dxf = 'wide.dxf'", "Keep only the title block in it"),
        ("title_block", "cells = [{ box = [0, 0, 900, 9] }]", "out of range"),
    ],
)
def test_mistakes_are_named(tmp_path, name, text, message):
    for file, form in (("block.dxf", {}), ("bare.dxf", {"tags": ()}), ("wide.dxf", {"width": 841})):
        if file in text:
            save_block(tmp_path / "tyyli ä" / file, **form)
    with pytest.raises(detailer.InputError, match=message):
        style_of(tmp_path, **{name: text})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('style = "none"', r"job.toml:\d+: project.style: there is no folder"),
        ('title_block = { A = "1" }', "Name a `style`"),
    ],
)
def test_mistakes_in_the_project_file_are_named(tmp_path, keys, message):
    with pytest.raises(detailer.InputError, match=message):
        read_project(job(tmp_path, keys))


def test_the_programs_own_files_are_a_valid_style(tmp_path):
    shutil.copytree(PROJECTS.parent / "symbols", tmp_path / "tyyli ä", ignore=shutil.ignore_patterns("*.ttf"))
    assert {"layers", "title_block", "bending", "fi", "report/en"} <= style_of(tmp_path).files.keys()
