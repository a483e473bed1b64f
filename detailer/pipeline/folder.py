"""Replaces a set of files in a folder, all of them or none."""

import errno
import os
import secrets
import subprocess
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

from detailer.pipeline import journal
from detailer.pipeline.journal import PREFIX, StagingFolder

_BUSY = "another build is writing here. Wait for it, or choose another folder."


def replace_files(out: Path, files: Mapping[str, bytes], stale: Collection[str] = ()) -> None:
    """Writes `files` and removes `stale`, both named relative to `out`. A failure undoes every step."""
    swap = _Swap(out)
    with _guarded(swap.staging.folder):
        try:
            swap.run(files, stale)
        except BaseException as error:
            whole = swap.finish()
            if not isinstance(error, OSError):
                raise
            state = "Nothing was changed." if whole else "Build again: that first puts the earlier files back."
            raise OSError(f"{swap.current}: cannot be written: {_reason(error)} {state}") from error
        swap.finish()


def recover(out: Path, own: Path | None = None) -> None:
    """Undoes what a build left half done. Raises OSError if that fails, or if one is writing now."""
    for folder in out.glob(f"{PREFIX}*"):
        if folder == own or not folder.is_dir():
            continue
        staging = StagingFolder(folder)
        try:
            if not staging.take():
                raise OSError(f"{out}: {_BUSY}")
            if not staging.undo():
                raise OSError(
                    f"{folder}: holds the files from before an interrupted build, and they cannot be put back. "
                    "Close the programs that have the set's files open, or delete this folder."
                )
        except FileNotFoundError:
            pass  # its own build has just ended
        finally:
            staging.release()


@contextmanager
def _guarded(staging: Path) -> Iterator[None]:
    """Starts a process that outlives this one if it is killed, and then undoes its work. `recover` is the fallback."""
    guard = None
    if Path(sys.executable or "").name.lower().startswith("python"):  # and not a program that embeds Python
        with suppress(OSError):
            guard = subprocess.Popen(
                [sys.executable, "-I", "-S", journal.__file__, staging.absolute(), Path(filelock.__file__).parents[1]],
                stdin=subprocess.PIPE,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
    try:
        yield
        if guard:  # it has nothing to undo, and may still be starting
            guard.kill()
    finally:
        if guard:
            guard.communicate()


def _reason(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full. Make room, or choose another folder."
    if isinstance(error, PermissionError):
        return "it is open in another program, or read-only. Close it, or choose another folder."
    if isinstance(error, FileExistsError | NotADirectoryError):
        return "a file is in the place of its folder. Move that file, or choose another folder."
    return f"{error.strerror}. Correct that, or choose another folder." if error.strerror else str(error)


class _Swap:
    def __init__(self, out: Path) -> None:
        # Not tempfile's: on Windows, files made in its folders stay unreadable to the user's colleagues.
        self.staging = StagingFolder(out / f"{PREFIX}{secrets.token_hex(4)}")
        self.out = self.current = out
        self.made: list[Path] = []

    def run(self, files: Mapping[str, bytes], stale: Collection[str]) -> None:
        self._make(self.out)
        self.staging.folder.mkdir()
        if not self.staging.take():
            raise OSError(_BUSY)
        recover(self.out, self.staging.folder)
        # The stale ones go first: on Windows, l1.dxf is the same file as a new L1.dxf.
        steps: dict[str, bytes | None] = dict.fromkeys(stale)
        going = {name.casefold() for name in stale}
        # A drawing that is open in CAD need not stop a build which does not change it.
        steps |= {n: data for n, data in files.items() if n.casefold() in going or not _holds(self.out / n, data)}
        for i, (name, data) in enumerate(steps.items()):
            self._prepare(self.out / name)
            if data is not None:
                self.staging.new(i).write_bytes(data)
        self.staging.begin(steps)
        for i, (name, data) in enumerate(steps.items()):
            target = self.current = self.out / name
            if target.exists():
                target.replace(self.staging.old(i))
            if data is not None:
                self.staging.new(i).replace(target)
        self.staging.commit()

    def finish(self) -> bool:
        """Undoes what is not committed, and clears up. Returns whether the folder holds a whole set."""
        try:
            whole = self.staging.undo()
        finally:
            self.staging.release()
        for made in reversed(self.made):
            with suppress(OSError):
                made.rmdir()  # if it is empty
        return whole

    def _make(self, folder: Path) -> None:
        self.made += reversed([path for path in (folder, *folder.parents) if not path.exists()])
        folder.mkdir(parents=True, exist_ok=True)

    def _prepare(self, target: Path) -> None:
        self.current = target
        self._make(target.parent)
        if target.is_dir():
            raise IsADirectoryError(errno.EISDIR, "a folder has that name")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError


def _holds(path: Path, data: bytes) -> bool:
    try:
        return path.stat().st_size == len(data) and path.read_bytes() == data
    except OSError:
        return False
