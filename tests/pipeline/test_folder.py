"""A set of files is replaced whole or not at all."""

import errno
import subprocess
import sys
from pathlib import Path

import pytest

from detailer.pipeline.folder import recover, replace_files
from detailer.pipeline.journal import PREFIX, StagingFolder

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


KILLED = """
import os, pathlib, sys
from detailer.pipeline.folder import replace_files
out, moves, move = pathlib.Path(sys.argv[1]), iter(range(int(sys.argv[2]))), pathlib.Path.replace
pathlib.Path.replace = lambda *paths: os._exit(9) if next(moves, None) is None else move(*paths)
sys.executable = sys.executable if sys.argv[3] == "guarded" else ""
replace_files(out, {files}, ["drawings/B.dxf"])
"""


def kill(out, moves, guard):
    """Returns when the guard has ended too, as it holds the same pipe."""
    command = [sys.executable, "-c", KILLED.format(files=NEW), out, str(moves), guard]
    assert subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, check=False).returncode == 9


def files(folder):
    return {name: data for name, data in contents(folder).items() if data is not True}


@pytest.mark.parametrize("moves", range(6))
def test_a_killed_build_is_undone_at_once(out, moves):
    kill(out, moves, "guarded")
    assert files(out) == OLD
    assert not list(out.glob(".*"))


def test_or_by_the_next_build_which_keeps_what_was_edited_meanwhile(out):
    kill(out, 5, "alone")
    assert (out / "drawings/A.dxf").read_bytes() == b"new"
    (out / "drawings/A.dxf").write_bytes(b"edited")
    recover(out)
    assert files(out) == OLD | {"drawings/A.dxf": b"edited"}


def test_two_builds_do_not_write_at_once(out):
    other = StagingFolder(out / f"{PREFIX}other")
    other.folder.mkdir()
    assert other.take()
    with pytest.raises(OSError, match="another build is writing here"):
        replace_files(out, NEW)
    other.release()
    replace_files(out, NEW)
    assert files(out) == OLD | NEW


def fail_to_lock(*_, **__):
    raise OSError(errno.ENOLCK, "No locks available")


@pytest.mark.parametrize(
    ("lock", "message"),
    [(fail_to_lock, "cannot be locked .*Nothing was changed"), (lambda *_, **__: False, "another build")],
)
def test_nothing_is_written_without_the_lock(out, monkeypatch, lock, message):
    monkeypatch.setattr("filelock.lock_descriptor", lock)
    with pytest.raises(OSError, match=message):
        replace_files(out, NEW)
    assert contents(out) == OLD | {"drawings": True}


def test_nor_is_another_builds_work_undone(out, monkeypatch):
    kill(out, 5, "alone")
    left = contents(out)
    monkeypatch.setattr("filelock.lock_descriptor", fail_to_lock)
    with pytest.raises(OSError, match="cannot be locked"):
        recover(out)
    assert contents(out) == left
