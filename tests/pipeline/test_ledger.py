"""A build knows its own files, and loses nobody's work."""

import io
import json
import os

import ezdxf
import pytest

from detailer.drawing import style
from detailer.drawing.primitives import DrawingSet, Sheet
from detailer.export.dxf import dxf_bytes
from detailer.export.file_names import owner
from detailer.export.model_json import parse_model
from detailer.model.errors import InputError
from detailer.pipeline.folder import replace_files
from detailer.pipeline.ledger import Ledger

A = {"drawings/A.dxf": b"a", "drawings/A.pdf": b"a", "drawings/A-1.svg": b"a", "bvbs/A.abs": b"a"}
B = {"drawings/A-1.dxf": b"b", "drawings/A-1-1.svg": b"b"}
LISTS = {"schedule.csv": b"lists", "model.ifc": b"lists"}


def build(out, files, staying=(), force=False):
    model = parse_model((out / "model.json").read_bytes()) if (out / "model.json").exists() else None
    change = Ledger.of(out, model).change(files, staying, force)
    replace_files(out, change.files, change.stale)
    return change


@pytest.fixture
def out(tmp_path):
    build(tmp_path, A | B | LISTS | {"drawings/A-2.svg": b"a"})
    return tmp_path


def test_a_sheet_is_not_taken_for_another_element():
    assert [owner(name) for name in A | B | LISTS] == ["A"] * 4 + ["A-1"] * 2 + [None] * 2


def test_only_its_own_stale_files_go(out):
    for name in ("drawings/A-3.svg", "drawings/mine.dxf", "notes.txt"):
        (out / name).write_bytes(b"a")
    assert build(out, A | {"schedule.csv": b"new"}).stale == sorted([*B, "drawings/A-2.svg", "model.ifc"])
    assert {path.name for path in out.glob("drawings/*")} == {"A.dxf", "A.pdf", "A-1.svg", "A-3.svg", "mine.dxf"}
    assert (out / "notes.txt").exists()


@pytest.mark.parametrize("name", ["drawings/A.dxf", "drawings/A.pdf"])
def test_an_edited_drawing_is_overwritten_only_by_force(out, name):
    (out / name).write_bytes(b"edited")
    with pytest.raises(InputError, match="edited after it was built.*--force"):
        Ledger.of(out, None).spare({"A"})
    build(out, B, staying={"A"})  # which must not pass the edit off as built
    with pytest.raises(InputError, match="edited after it was built"):
        build(out, A)
    assert (out / name).read_bytes() == b"edited"
    build(out, A, force=True)
    assert (out / name).read_bytes() == b"a"


def test_notes_in_the_workbook_are_not_lost(tmp_path):
    build(tmp_path, {"schedule.xlsx": b"built"})
    (tmp_path / "schedule.xlsx").write_bytes(b"with prices")
    for attempt in (lambda: Ledger.of(tmp_path, None).spare({"A"}), lambda: build(tmp_path, {"schedule.xlsx": b"new"})):
        with pytest.raises(InputError, match="schedule.xlsx: was edited"):
            attempt()


def test_an_edited_stale_file_is_left_to_the_user(out):
    (out / "drawings/A-1.dxf").write_bytes(b"edited")
    assert build(out, A).left == ["drawings/A-1.dxf"]
    assert build(out, A, force=True).stale == []
    with pytest.raises(InputError, match="no build is known to have written it"):
        build(out, A | B)


def test_a_list_is_overwritten_but_not_someone_elses_file(out):
    (out / "schedule.csv").write_bytes(b"edited")
    build(out, {"schedule.csv": b"new"})
    (out / "model.ifc").write_bytes(b"the architect's")
    with pytest.raises(InputError, match="model.ifc: is in the way"):
        build(out, LISTS)


def test_an_id_may_change_its_case(out):
    build(out, {"drawings/a.dxf": b"a"})
    assert [path.name for path in out.glob("drawings/*")] == ["a.dxf"]


def test_an_edited_ledger_leads_nowhere_else(tmp_path):
    build(tmp_path / "out", A)
    (tmp_path / "outside").write_bytes(b"a")
    record = json.loads((tmp_path / "out/files.json").read_bytes())
    names = "../outside", "drawings/../../outside", str(tmp_path / "outside"), "x" * 999, "\0"
    record["files"] |= dict.fromkeys(names, record["files"]["bvbs/A.abs"])
    (tmp_path / "out/files.json").write_text(json.dumps(record), encoding="utf-8")
    assert build(tmp_path / "out", A, force=True).stale == []


@pytest.fixture
def released(tmp_path):
    """A folder from before the ledger."""
    dxf = dxf_bytes(DrawingSet("A", (Sheet("A-1", "A3", (420, 297), (), ()),), style.pens(), style.font()))
    model = {"generator": "detailer", "elements": [{"id": "A"}, {"id": "gone"}, {"id": "../bvbs/mine"}]}
    files = {"drawings/A.dxf": dxf, "drawings/gone.dxf": dxf, "bvbs/gone.abs": b"", "bvbs/mine.abs": b""}
    replace_files(tmp_path, files | {"schedule.csv": b"", "model.json": json.dumps(model).encode()})
    return tmp_path


def test_a_folder_without_a_ledger_is_taken_over(released):
    assert build(released, A | LISTS | {"model.json": b"{}"}).stale == ["bvbs/gone.abs", "drawings/gone.dxf"]


def saved_by_cad(path):
    text = io.StringIO()
    ezdxf.readfile(path).write(text)
    path.write_text(text.getvalue(), encoding="utf-8")


def saved_a_minute_later(path):
    os.utime(path, (path.stat().st_atime, path.stat().st_mtime + 60))


@pytest.mark.parametrize("edit", [saved_by_cad, saved_a_minute_later])
def test_an_edit_is_seen_without_a_ledger(released, edit):
    edit(released / "drawings/A.dxf")
    build(released, B, staying={"A"})
    with pytest.raises(InputError, match="A.dxf: was edited"):
        build(released, A)
