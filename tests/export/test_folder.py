"""A set of files is replaced whole or not at all."""

import errno
from pathlib import Path

import pytest

from detailer.export.folder import replace_files

OLD = {"drawings/A.dxf": b"old", "drawings/B.dxf": b"old", "schedule.xlsx": b"old"}
NEW = {"drawings/A.dxf": b"new", "bvbs/A.abs": b"new", "schedule.xlsx": b"new"}


def contents(folder):
    return {p.relative_to(folder).as_posix(): p.is_dir() or p.read_bytes() for p in folder.rglob("*")}


@pytest.fixture
def out(tmp_path):
    replace_files(tmp_path, OLD)
    return tmp_path


def hold_open(monkeypatch, path, error):
    """Windows refuses to move a file that Excel or AutoCAD has open."""
    move = Path.replace

    def refusing(source, target):
        if source == path:
            raise error
        return move(source, target)

    monkeypatch.setattr(Path, "replace", refusing)


def test_replaces_and_removes(out):
    replace_files(out, NEW, ["drawings/B.dxf"])
    assert contents(out) == NEW | {"drawings": True, "bvbs": True}


@pytest.mark.parametrize(
    ("error", "raised", "message"),
    [
        (PermissionError(), OSError, "schedule.xlsx: .*another program"),
        (KeyboardInterrupt(), KeyboardInterrupt, None),
    ],
)
def test_a_late_failure_leaves_the_earlier_set(out, monkeypatch, error, raised, message):
    hold_open(monkeypatch, out / "schedule.xlsx", error)
    with pytest.raises(raised, match=message):
        replace_files(out, NEW, ["drawings/B.dxf"])
    assert contents(out) == OLD | {"drawings": True}


def test_an_open_file_that_does_not_change_is_no_obstacle(out, monkeypatch):
    hold_open(monkeypatch, out / "schedule.xlsx", PermissionError())
    replace_files(out, NEW | {"schedule.xlsx": b"old"})
    assert (out / "drawings/A.dxf").read_bytes() == b"new"


def test_a_full_disk_leaves_no_folder(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    with pytest.raises(OSError, match="disk is full"):
        replace_files(tmp_path / "out" / "job", NEW)
    assert contents(tmp_path) == {}


def test_a_folder_in_a_files_place_is_left_alone(out):
    (out / "model.json").mkdir()
    with pytest.raises(OSError, match="a folder has that name"):
        replace_files(out, NEW | {"model.json": b"new"})
    assert contents(out) == OLD | {"drawings": True, "model.json": True}
