"""Schedules, machine files and the model, from a small element with bars placed by formula."""

import csv
import io
import json
import math
import zipfile
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
import shapely
from PIL import Image
from python_calamine import CalamineWorkbook

from detailer.codes.materials import STEELS
from detailer.export import sketch
from detailer.export.bar_list import BarList
from detailer.export.bvbs import bvbs_bytes, record
from detailer.export.model_json import bar_list_of, entry_of, json_bytes
from detailer.export.schedule_csv import csv_bytes
from detailer.export.schedule_xlsx import xlsx_bytes
from detailer.inputs import read_project
from detailer.model.bars import BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.element import Basis, Element
from detailer.model.errors import InputError
from detailer.model.findings import Finding
from detailer.model.marks import numbered
from detailer.model.schedule import bending_type
from detailer.model.shapes import Shape
from detailer.model.spec import Project, ProjectInfo
from detailer.pipeline.build_set import list_files
from detailer.pipeline.earlier import earlier_build

(SPEC,) = read_project(Path(__file__).parents[2] / "projects" / "blast-wall.toml").elements
INFO = ProjectInfo("=Väestönsuoja @ Kotka", language="en")
FAILING = (Finding(CheckId.SHEAR_STRUTS, "6.2", "kN/m", math.nan, 100.0),)
KG_PER_M = {12: 0.888, 16: 1.578, 20: 2.466}  # EN 10080
SHAPES = {
    Shape((4500,), (), 16, 0): "A",
    Shape((11000, 200), (90,), 12, 54): "B",
    Shape((900, 600), (45,), 12, 54): "C",
    Shape((900, 130, 900), (90, 90), 12, 54): "D",
    Shape((400, 600, 400), (90, -90), 12, 54): "Y",
    Shape((130, 730, 130), (135, 135), 10, 45): "Y",
    Shape((130, 730, 120), (135, -90), 10, 45): "Y",
    Shape((100, 70, 730, 70, 100), (90, 90, 90, 90), 10, 45): "Y",
    Shape((300, 120, 400, 120, 300), (90, -90, -90, 90), 10, 45): "Y",
    Shape((120, 500, 300, 500, 300, 120), (135, 90, 90, 90, 135), 10, 45): "U",
}


def straight(role, diameter, lengths, **more):
    paths = np.array([[[0, 0, 150 * i], [length, 0, 150 * i]] for i, length in enumerate(lengths)], dtype=float)
    return BarGroup("PS3", role, STEELS["B500B"], diameter, 0, paths, **more)


@pytest.fixture
def element():
    loop = np.array([[[894, 0, 0], [0, 0, 0], [0, 188, 0], [894, 188, 0]]], dtype=float)
    groups = [
        straight("base", 16, [4500] * 3, face="top", spacing=(150,)),
        straight("base", 12, [1300, 1000, 1100]),
        straight("jamb", 16, [4500]),
        BarGroup("PS3", "loop", STEELS["B500B"], 12, 54, loop),
        straight("dowel", 20, [1600] * 2, galvanised=True),
    ]
    basis = Basis("CC2", 2, (), (), (), ())
    return Element("PS3", "blast_wall", 2, (SPEC.plate,), numbered(groups), (), (), basis, 20.0, 57.328)


def rows_of(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8"))))


def sheets_of(data):
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_bending_types():
    assert {shape: bending_type(shape) for shape in SHAPES} == SHAPES


def test_csv(element):
    rows = rows_of(csv_bytes([BarList.of(element)]))
    assert ",".join(rows[0]).startswith("element,mark,type,grade,diameter,count,cut_length,mass,")
    loop = 894 + 188 + 894 - 2 * (2 - math.pi / 2) * 33  # two quarter circles in place of corners
    assert [(r["mark"], r["type"], int(r["count"]), int(r["cut_length"]), r["step"]) for r in rows] == [
        ("1", "A", 8, 4500, ""),
        ("2.1", "A", 2, 1000, ""),
        ("2.2", "A", 2, 1100, "100"),
        ("2.3", "A", 2, 1300, "200"),
        ("3", "D", 2, round(loop), ""),
        ("4", "A", 4, 1600, ""),
    ]
    assert (rows[4]["legs"], rows[4]["angles"], rows[5]["galvanised"]) == ("900 200 900", "90 90", "true")
    for row in rows:
        metres = int(row["count"]) * int(row["cut_length"]) / 1000
        assert float(row["mass"]) == pytest.approx(metres * KG_PER_M[int(row["diameter"])], rel=0.004)


def test_bvbs_records_of_the_guideline():
    shape = Shape((400, 600), (90,), 12, 48)
    header = dict(zip("jriplnedgsv", ["TestPDF", 417, "a", 1, 1000, 10, 0.888, 12, "B500A", 48, ""], strict=True))
    assert record(header, shape) == (
        "BF2D@HjTestPDF@r417@ia@p1@l1000@n10@e0.888@d12@gB500A@s48@v@Gl400@w90@l600@w0@C72@"
    )
    assert record(header | {"p": "10.2", "n": 1, "c": 10}, shape) == (
        "BF2D@HjTestPDF@r417@ia@p10.2@l1000@n1@e0.888@d12@gB500A@s48@v@c10@Gl400@w90@l600@w0@C68@"
    )


def test_bvbs_file(element):
    *lines, end = bvbs_bytes(BarList.of(element), INFO).decode("ascii").split("\r\n")
    assert (len(lines), end) == (6, "")
    assert lines[1].startswith("BF2D@Hj=Vaestonsuoja _ Kotka@rPS3@i@p2.1@l1000@n2@e0.888@d12@gB500B@s0@v@c2@G")
    assert "@s54@v@Gl900@w90@l200@w90@l900@w0@C" in lines[4]


def test_workbook(element):
    lists = [BarList.of(element), BarList.of(replace(element, id="Totals", count=1))]
    data = xlsx_bytes(lists, INFO)
    assert data == xlsx_bytes(lists, INFO)
    totals, first, _ = sheets_of(data).values()
    assert totals[1][0] == INFO.name
    one_copy = [(3.4 + 1.948) * KG_PER_M[12], 18 * KG_PER_M[16], 3.2 * KG_PER_M[20]]
    assert totals[-1][2:] == pytest.approx([3 * mass for mass in (*one_copy, sum(one_copy))], rel=0.002)
    assert first[7][:7] == ["A", "2.2", 2, "B500B", 12, 1100, 100]
    assert first[-1][7] == pytest.approx(2 * sum(one_copy), rel=0.002)
    with zipfile.ZipFile(io.BytesIO(data)) as book:
        assert book.read("xl/drawings/drawing1.xml").count(b"<xdr:pic>") == 6
        assert not any(b"<f>" in book.read(name) for name in book.namelist() if "worksheets" in name)
    assert "NOT FOR" not in str(sheets_of(data))


def test_every_list_tells_of_a_failed_check(element):
    failed = replace(element, findings=FAILING)
    bars = BarList.of(failed)
    for sheet in sheets_of(xlsx_bytes([bars], replace(INFO, language="fi"))).values():
        assert sheet[2][0].startswith("EI TOTEUTUKSEEN")
    assert b"NOT FOR CONSTRUCTION" in bvbs_bytes(bars, INFO)
    assert {row["holds"] for row in rows_of(csv_bytes([bars]))} == {"false"}
    (check,) = json.loads(json_bytes([entry_of(failed)], INFO))["elements"][0]["checks"]
    assert (check["demand"], check["holds"]) == (None, False)


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: str(shape.angles))
def test_sketch_shows_every_dimension_clear_of_the_rest(shape):
    corners = sketch.corners_of(shape)
    labels = sketch.labels(shape, corners)
    wanted = [*map(str, shape.legs), *(f"{a}°" for a in shape.angles if abs(a) != 90)]
    shared = ["120", "135°"] if SHAPES[shape] == "U" else []  # a closed link's hooks coincide
    assert sorted([*(text for text, _ in labels), *shared]) == sorted(wanted)
    halves = [np.array([sketch.text_width(text), sketch.TEXT]) / 2 for text, _ in labels]
    boxes = [shapely.box(*(at - half), *(at + half)) for (_, at), half in zip(labels, halves, strict=True)]
    assert not any(a.intersects(b) for a, b in combinations([shapely.LineString(corners), *boxes], 2))
    picture = Image.open(io.BytesIO(sketch.sketch_png(shape)))
    assert all(shapely.box(0, 0, *picture.size).covers(box) for box in boxes)
    row, column = np.nonzero(np.asarray(picture) < 128)
    ink = shapely.points(column + 0.5, picture.height - row - 0.5)
    near = np.array([shapely.dwithin(part, ink, 4) for part in (shapely.LineString(corners), *boxes)])
    assert near.any(axis=0).all() and near.any(axis=1).all()


def test_model(element):
    (entry,) = json.loads(json_bytes([entry_of(element)], INFO))["elements"]
    assert [bars["mark"] for bars in entry["bars"]] == ["1", "2.3", "2.1", "2.2", "1", "3", "4"]
    assert entry["bars"][0]["paths"][2] == [[0, 0, 300], [4500, 0, 300]]
    (plate,) = entry["plates"]
    assert shapely.Polygon(plate["outline"], plate["holes"]).area == 9400 * 8700 - 4400 * 2300
    assert entry["summary"]["volume"] == pytest.approx((9.4 * 8.7 - 4.4 * 2.3) * 0.8)
    assert bar_list_of(entry) == BarList.of(element)


def build(out, ids, elements, info=INFO):
    project = Project(info, tuple(replace(SPEC, id=name) for name in ids))
    earlier = earlier_build(out, project, [element.id for element in elements])
    files = list_files(project, elements, earlier)
    for name, data in files.items():
        (out / name).parent.mkdir(exist_ok=True)
        (out / name).write_bytes(data)
    return files, earlier


def test_building_one_element_keeps_the_others_in_the_lists(tmp_path, element):
    a, b = replace(element, id="A", findings=FAILING), replace(element, id="B")
    whole, _ = build(tmp_path, "AB", [a, b])
    part, earlier = build(tmp_path, "AB", [b])
    assert list(earlier.kept) == ["A"]
    assert part == {name: data for name, data in whole.items() if name != "bvbs/A.abs"}
    with pytest.raises(InputError, match="another project"):
        build(tmp_path, "AB", [b], ProjectInfo("Other"))


def test_a_partial_schedule_says_so(tmp_path, element):
    files, _ = build(tmp_path, "AB", [replace(element, id="B")])
    assert sheets_of(files["schedule.xlsx"])["Totals"][3][0].endswith("not included: A")
