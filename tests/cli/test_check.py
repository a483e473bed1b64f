"""What `detailer check` prints and writes."""

import json
import re
import shutil
from itertools import combinations
from pathlib import Path

import ezdxf
import pytest
import shapely
from released import unpacked
from typer.testing import CliRunner

import detailer
from detailer.cli.commands import app
from detailer.drawing.marking import FAILS, UNREAD, Ground, Note, marks_of
from detailer.drawing.primitives import Line, Text
from detailer.export.checked_dxf import Copies
from detailer.inputs.dxf import scan
from detailer.model.inspection import Place

HEAD = '[materials]\nconcrete = "C30/37"\nsteel = "B500B"\nexposure = "XC1"\n'
SLAB = '[[slab]]\nid = "S"\noutline = [[0, 0], [3000, 0], [3000, 2400], [0, 2400]]\nthickness = 200\nbearing = 200\n'
WALL = '[[precast_wall]]\nid = "W"\nlength = 2000\nheight = 2585\nthickness = 160\n'


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    (folder / "job.toml").write_text(HEAD + SLAB + "loads = { imposed = 10 }\n" + WALL, encoding="utf-8")
    detailer.build(folder / "job.toml", folder / "set")
    return folder


@pytest.fixture(autouse=True)
def here(built, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for path in (built / "job.toml", *built.glob("set/drawings/*.dxf")):
        shutil.copy(path, path.name)


def run(*arguments):
    return CliRunner().invoke(app, ["check", "job.toml", *arguments])


def spoilt(name):
    """Every spacing of the plans is doubled, and a note is added that calls out bars."""
    document = ezdxf.readfile(name)
    for text in document.modelspace().query("TEXT"):
        if re.match(r"[\d+]+ T\d+ k", text.dxf.text):
            text.dxf.text, at = re.sub(r"(?<= k)\d+", lambda k: str(2 * int(k[0])), text.dxf.text), text.dxf.insert
    document.modelspace().add_text("2T16 <b>lisää</b>", height=125).set_placement(at + (0, -400))
    document.saveas(name)


def marks(path, layer):
    return [entity for layout in ezdxf.readfile(path).layouts for entity in layout if entity.dxf.layer == layer]


def test_a_pass_still_tells_what_was_not_checked():
    result = run("W.dxf")
    assert result.exit_code == 0
    assert "The drawings pass" in result.stdout
    assert "Not checked, as none of these drawings shows them: S." in result.stdout
    assert "Note: Not checked: whether single bars" in result.stdout
    assert sorted(path.name for path in Path("out/job/check").iterdir()) == [
        "W.checked.dxf",
        "check.html",
        "check.json",
    ]


def test_a_failure_is_told_alike_everywhere():
    spoilt("S.dxf")
    before, result = Path("S.dxf").read_bytes(), run("S.dxf", "--json", "-o", "found")
    record = json.loads(result.stdout)
    assert (result.exit_code, record["format"], record["holds"], Path("S.dxf").read_bytes()) == (1, 1, False, before)
    assert record == json.loads(Path("found/check.json").read_text(encoding="utf-8"))
    (element,) = record["elements"]
    failing = [finding for finding in element["findings"] if not finding["holds"]]
    numbers = [each["number"] for each in failing + element["unread"]]
    assert numbers == list(range(1, len(numbers) + 1))
    spacing = next(finding for finding in failing if finding["name"].startswith("Bar spacing"))
    assert spacing["at_most"]
    assert spacing["required"] < spacing["provided"]
    assert (spacing["clause"], spacing["place"]["file"], spacing["place"]["view"][:3]) == (
        "EN 1992-1-1 9.3.1.1",
        "S.dxf",
        "S-1",
    )
    assert element["unread"][0]["text"] == "2T16 <b>lisää</b>"
    assert element["understood"]

    page = Path("found/check.html").read_text(encoding="utf-8")
    assert ("<b>" in page, "Tankoväli" in page, "data:image/png" in page) == (False, True, True)
    assert not re.search(r"\b(the|and|not)\b", re.sub(r"<style>.*</style>", "", page, flags=re.DOTALL))

    copy = Path("found/S.checked.dxf")
    clouds = [
        shapely.Polygon(e.get_points("xy")) for e in marks(copy, FAILS) if e.dxftype() == "LWPOLYLINE" and len(e) > 4
    ]
    for finding in (finding for finding in failing if finding["place"]):
        assert any(cloud.contains(shapely.Point(finding["place"]["at"])) for cloud in clouds)
    notes = [e.dxf.text for layer in (FAILS, UNREAD) for e in marks(copy, layer) if e.dxftype() == "TEXT"]
    assert all(any(note.startswith(f"{number}. ") for note in notes) for number in numbers)
    auditor = ezdxf.readfile(copy).audit()
    assert (auditor.errors, auditor.fixes) == ([], [])

    again = run(str(copy), "-o", "found")
    assert (
        again.exit_code,
        f"FAILS {len(failing)} of" in again.stdout,
        f"Not understood: {len(element['unread'])}." in again.stdout,
    ) == (
        1,
        True,
        True,
    )
    assert f"required at most {spacing['required']:g} mm" in again.stdout
    assert len(marks("found/S.checked-2.dxf", UNREAD)) == len(marks(copy, UNREAD))


def test_nobodys_drawing_is_overwritten():
    Path("S.dxf").unlink()
    original = Path("W.dxf").read_bytes()
    for _ in range(2):  # the second time, the folder has the copy too
        result = detailer.check_drawings("job.toml", ".", out=".")
        assert ([path.name for path in result.files][2:], len(result.elements)) == (["W.checked.dxf"], 1)
    ezdxf.readfile("W.checked.dxf").save()
    edited = Path("W.checked.dxf").read_bytes()
    assert detailer.check_drawings("job.toml", "W.dxf", out=".").files[2].name == "W.checked-2.dxf"
    assert (Path("W.dxf").read_bytes(), Path("W.checked.dxf").read_bytes()) == (original, edited)


def test_patterns_are_expanded_and_equal_names_kept_apart():
    for folder, name in (("a [1]", "W.DXF"), ("b", "w.dxf")):
        Path(folder).mkdir()
        shutil.copy("W.dxf", Path(folder, name))
    result = detailer.check_drawings("job.toml", ["a [1]/*", "b", "b/../b/?.dxf"], out="found")
    assert [path.name for path in result.files[2:]] == ["W.checked.dxf", "w.checked-2.dxf"]
    assert detailer.check_drawings("job.toml", Path("W.dxf")).files == ()


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("none*.dxf", "matches no file"),
        ("none.dxf", "no such file"),
        ("old", "save it as DXF"),
        ("old/A.dwg", "as DXF"),
    ],
)
def test_bad_input_writes_nothing(name, message):
    Path("old").mkdir()
    Path("old/A.dwg").write_bytes(b"AC1032\0\0")
    result = run("W.dxf", name, "--json")
    assert (result.exit_code, result.stdout, Path("out").exists()) == (2, "", False)
    assert message in result.stderr


@pytest.mark.parametrize(("version", "form"), [("R12", "asc"), ("R2000", "asc"), ("R2018", "bin")])
def test_a_copy_keeps_the_version_the_text_and_the_unit(version, form):
    """In metres at 1:50, and in a code page that has no ä."""
    document, path = ezdxf.new(version), Path("other.dxf")
    document.encoding = "cp1251"
    document.modelspace().add_line((100, 50), (106, 50))
    document.modelspace().add_text("Плита", height=0.125).set_placement((100, 51))
    document.saveas(path, fmt=form)
    notes = [Note(1, "Vähimmäisraudoitus", "", Place(path, (103, 50), size=0.05), True)]
    notes.append(Note(2, "Luettelo", "", Place(path, (40, 40), "Layout1"), False))
    Path("copy.dxf").write_bytes(Copies(keep=False).marked(path, ["Tulos"], notes))
    seen = scan(Path("copy.dxf"))
    assert ezdxf.readfile("copy.dxf").dxfversion == document.dxfversion
    assert {("Плита", 0.125), ("1. Vähimmäisraudoitus", 0.1)} <= {
        (t.text, round(t.height, 6)) for t in seen.model.writings
    }
    cloud = max(seen.model.strokes, key=lambda stroke: len(stroke.points))
    assert abs(cloud.points - (103, 50)).max() == pytest.approx(0.28, abs=0.03)
    assert [(text.text, text.layer) for text in seen.layouts[0].writings] == [("2. Luettelo", UNREAD)]
    assert not [text.text for text in seen.model.writings if text.text.startswith(FAILS)]
    if version != "R12":
        handles = re.findall(rb"\n  5\n(\w+)", Path("copy.dxf").read_bytes().partition(b"\nENDSEC\n")[2])
        free = int(ezdxf.readfile("copy.dxf").header["$HANDSEED"], 16)
        assert len(set(handles)) == len(handles) and max(int(each, 16) for each in handles) < free


def test_notes_that_fall_together_share_a_cloud_and_none_covers_another():
    points = [(0, 0)] * 7 + [(14 * i, 14 * j) for i in range(1, 4) for j in range(3)]
    notes = [Note(n, "Least steel: required 245 mm²/m", "", Place(Path(), at), True) for n, at in enumerate(points, 1)]
    found = list(marks_of(notes, Ground(shapely.STRtree([]), shapely.STRtree([]), [])))
    shapes = [shapely.Polygon(i.points) for each in found for i in each.items if isinstance(i, Line) and i.closed]
    assert len(found) == 10
    assert not any(a.intersects(b) for a, b in combinations(shapes, 2))
    assert "+ 5, 6, 7" in [item.string for each in found for item in each.items if isinstance(item, Text)]


def test_a_shelter_read_in_a_spare_process_gives_the_same_result(tmp_path):
    project = unpacked("small-shelter", tmp_path)

    def checked(jobs):
        result = detailer.check_drawings(project, project.parent / "out", tmp_path / "checked", jobs=jobs)
        page, record, copy = (file.read_bytes() for file in result.files)
        return page, record, copy.count(b"DETAILER-CHECK")

    assert checked(1) == checked(2)
