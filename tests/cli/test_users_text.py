"""What a user types stays text in every output, and on a console without UTF-8."""

import csv
import io
import json
import os
import subprocess
import sys
import zipfile
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import pytest
from ezdxf.tools.text import plain_text
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

import detailer
from detailer.export.csv_text import csv_of

ID = "Ä;=1&lt'%%d{0}^J#@"
TEXTS = {
    "name": '</title></script><img src=x>"&amp;',
    "number": "=1+1@C9@",
    "address": r"%%c %<\x>% \U+00C4 \P ^I",
    "designer": "{0} ]]> <!--",
    "checker": r") Tj (\ ');",
}
OPENING = "<u>_1^2{x}"
MATERIALS = '[materials]\nconcrete = "C30/37"\nsteel = "B500B"\nexposure = "XC1"\n'


def project(name):
    heading = "".join(f"{key} = {json.dumps(value)}\n" for key, value in TEXTS.items())
    return (
        f"[project]\n{heading}{MATERIALS}[[slab]]\nid = {json.dumps(name)}\nthickness = 200\nbearing = 200\n"
        "outline = [[0, 0], [3000, 0], [3000, 2400], [0, 2400]]\n"
        f'[[slab.openings]]\nname = "{OPENING}"\nx = 1200\ny = 900\nwidth = 500\nheight = 500\n'
    )


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("text")
    (folder / "job.toml").write_text(project(ID), encoding="utf-8")
    command = [sys.executable, "-X", "warn_default_encoding", "-m", "detailer", "build", "job.toml", "--ifc"]
    env = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2]), "PYTHONIOENCODING": "cp850"}
    env["PYTHONWARNINGS"] = "always::EncodingWarning"
    result = subprocess.run(command, cwd=folder, env=env, capture_output=True, check=False)
    assert result.returncode == 0, result.stderr
    assert ID in result.stdout.decode("cp850")
    package = str(Path(detailer.__file__).parent)
    assert not [line for line in result.stderr.decode("cp850").splitlines() if line.startswith(package)]
    return folder / "out" / "job"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def dxf_text(path):
    document = ezdxf.readfile(path)
    auditor = document.audit()
    assert not auditor.errors and not auditor.fixes
    entities = [entity for layout in document.layouts for entity in layout]
    texts = [each for e in entities for each in (e.attribs if e.dxftype() == "INSERT" else [e])]
    raw = [each.dxf.text for each in texts if each.dxftype() in ("TEXT", "ATTRIB")]
    assert not any(code in text for text in raw for code in ("%%", "%<", "\\U+"))
    return "\n".join(map(plain_text, raw)).replace("\u200c", "")


def pdf_text(path):
    return "\n".join(page.extract_text() for page in PdfReader(path, strict=True).pages[:6])


def svg_text(path):
    return "\n".join(text.text for text in ElementTree.parse(path).findall(".//{*}text"))


@pytest.mark.parametrize(("ending", "read"), [("dxf", dxf_text), ("pdf", pdf_text), ("svg", svg_text)])
def test_drawings(out, ending, read):
    paths = list(out.glob(f"drawings/*.{ending}"))
    assert all(path.name.startswith(ID) for path in paths)
    shown = "\n".join(map(read, paths))
    assert [text for text in (ID, OPENING, *TEXTS.values()) if text not in shown] == []


def test_the_report(out):
    for shown in (Page(out / "report.html").text, pdf_text(out / "report.pdf")):
        assert [text for text in (ID, *TEXTS.values()) if text not in shown] == []


def test_no_page_gains_markup(out):
    for page in (Page(out / "report.html"), Page(out / "index.html")):
        assert TEXTS["name"] in page.text
        assert not [tag for tag, attributes in page.tags if tag == "u" or attributes.get("src") == "x"]


def test_the_workbook(out):
    book = CalamineWorkbook.from_path(out / "schedule.xlsx")
    cells = [str(cell) for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python() for cell in row]
    assert ID in cells and any(TEXTS["name"] in cell and TEXTS["number"] in cell for cell in cells)
    with zipfile.ZipFile(out / "schedule.xlsx") as parts:
        trees = [ElementTree.fromstring(parts.read(name)) for name in parts.namelist() if name.endswith(".xml")]
    assert not any(tree.findall(".//{*}f") or tree.findall(".//{*}hyperlink") for tree in trees)


def test_the_csv_with_either_separator(out):
    text = (out / "schedule.csv").read_text(encoding="utf-8")
    assert {row["element"] for row in csv.DictReader(io.StringIO(text))} == {ID}
    assert not [cell for row in csv.reader(io.StringIO(text), delimiter=";") for cell in row if cell[0] == "="]


def test_a_cell_is_never_a_formula():
    row = "=A1", "@x", "+1", "-1+A1", "-90 90", -2.5, None, 'a;"b"'
    assert csv_of([row]) == b'\'=A1,\'@x,\'+1,\'-1+A1,-90 90,-2.5,,"a;""b"""\r\n'


def test_machine_files(out):
    for line in (out / "bvbs" / f"{ID}.abs").read_text(encoding="ascii").splitlines():
        assert [field[0] for field in line.split("@")[:12]] == list("BHriplnedgsv")
    assert json.loads((out / "model.json").read_bytes())["elements"][0]["id"] == ID
    assert "&lt''%%d" in (out / "model.ifc").read_text(encoding="ascii")


@pytest.mark.parametrize("name", ["NUL", "com1.a", "../A", "A\\B", "C:A", "A.", "=A", "A\x1b[2J", "A\x00"])
def test_an_id_that_is_no_file_name_is_refused(tmp_path, name):
    (tmp_path / "job.toml").write_text(project(name), encoding="utf-8")
    with pytest.raises(detailer.InputError, match=r"slab\[1\].id") as refusal:
        detailer.build(tmp_path / "job.toml", tmp_path / "out")
    assert all(problem.isprintable() for problem in refusal.value.problems)
    assert not (tmp_path / "out").exists()
