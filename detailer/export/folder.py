"""Replaces a set of files in a folder, all of them or none."""

import errno
import secrets
import shutil
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path


def replace_files(out: Path, files: Mapping[str, bytes], stale: Collection[str] = ()) -> None:
    """Writes `files` and removes `stale`, both named relative to `out`. A failure undoes every step."""
    swap = _Swap(out)
    try:
        swap.run(files, stale)
    except BaseException as error:
        whole = swap.undo()
        if not isinstance(error, OSError):
            raise
        state = "Nothing was changed." if whole else f"Some of the earlier files are now in {swap.work}."
        raise OSError(f"{swap.current}: cannot be written: {_reason(error)} {state}") from error
    shutil.rmtree(swap.work, ignore_errors=True)


def _reason(error: OSError) -> str:
    if error.errno == errno.ENOSPC:
        return "the disk is full. Make room, or choose another folder."
    if isinstance(error, PermissionError):
        return "it is open in another program, or read-only. Close it, or choose another folder."
    if isinstance(error, FileExistsError | NotADirectoryError):
        return "a file is in the place of its folder. Move that file, or choose another folder."
    return f"{error.strerror or error}. Correct that, or choose another folder."


class _Swap:
    def __init__(self, out: Path) -> None:
        # Not tempfile's: on Windows, files made in its folders stay unreadable to the user's colleagues.
        self.work = out / f".writing-{secrets.token_hex(4)}"
        self.out = self.current = out
        self.made: list[Path] = []
        self.moves: list[tuple[Path, Path]] = []

    def run(self, files: Mapping[str, bytes], stale: Collection[str]) -> None:
        self._make(self.out)
        self.work.mkdir()
        for i, (name, data) in enumerate(files.items()):
            self.current = self.out / name
            (self.work / f"new-{i}").write_bytes(data)
        # The stale ones go first: on Windows, l1.dxf is the same file as a new L1.dxf.
        for name in stale:
            self._set_aside(self.out / name)
        for i, (name, data) in enumerate(files.items()):
            target = self.current = self.out / name
            # A drawing that is open in CAD need not stop a build which does not change it.
            if not _holds(target, data):
                self._make(target.parent)
                self._set_aside(target)
                self._move(self.work / f"new-{i}", target)

    def undo(self) -> bool:
        """Whether everything is as it was."""
        whole = True
        for source, target in reversed(self.moves):
            try:
                if target.exists() and not source.exists():
                    target.replace(source)
                whole = whole and not target.exists()
            except OSError:
                whole = False
        if whole:
            shutil.rmtree(self.work, ignore_errors=True)
            for made in reversed(self.made):
                with suppress(OSError):
                    made.rmdir()
        return whole

    def _make(self, folder: Path) -> None:
        self.made += reversed([path for path in (folder, *folder.parents) if not path.exists()])
        folder.mkdir(parents=True, exist_ok=True)

    def _set_aside(self, path: Path) -> None:
        self.current = path
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, "a folder has that name")
        if path.exists():
            self._move(path, self.work / f"{len(self.moves)}-{path.name}")

    def _move(self, source: Path, target: Path) -> None:
        self.moves.append((source, target))  # first, so that Ctrl+C cannot come between the move and its record
        source.replace(target)


def _holds(path: Path, data: bytes) -> bool:
    try:
        return path.stat().st_size == len(data) and path.read_bytes() == data
    except OSError:
        return False
