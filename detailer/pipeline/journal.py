"""The folder in which a build gathers its files, and how their move into place is undone.

Run as a program, this waits for a build's process to end and undoes what it left half done. Its arguments are the
staging folder and the folder that filelock is installed in. So that it starts and ends quickly, it imports only the
standard library unless there is something to undo.
"""

import hashlib
import json
import shutil
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import BinaryIO

PREFIX = ".building-"
_FORMAT = 1


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _is_inside(name: str) -> bool:
    """Whether a name from a file that anyone can edit stays in the folder, on any system."""
    path = PureWindowsPath(name)
    return bool(path.parts) and not path.anchor and ".." not in path.parts and "\0" not in name


class StagingFolder:
    """Step i writes `new-i`, moves the file that it replaces to `old-i`, and moves `new-i` into its place."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.journal = folder, folder / "journal.json"
        self._lock: BinaryIO | None = None

    def new(self, step: int) -> Path:
        return self.folder / f"new-{step}"

    def old(self, step: int) -> Path:
        return self.folder / f"old-{step}"

    def take(self) -> bool:
        """Locks the folder; False while another process has it. The system frees the lock however that one ends.

        Raises OSError where files cannot be locked.
        """
        # Not FileLock, which would make again a folder that its build has just removed.
        from filelock import lock_descriptor

        lock = (self.folder / "lock").open("ab")
        try:
            taken = lock_descriptor(lock.fileno(), blocking=False)
        except OSError as error:
            lock.close()
            raise OSError(
                f"files cannot be locked in {self.folder.parent} ({error.strerror}), so two builds could mix theirs. "
                "Choose a folder on another drive."
            ) from error
        if taken:
            self._lock = lock
        else:
            lock.close()
        return taken

    def release(self) -> None:
        if self._lock:
            from filelock import unlock_descriptor

            lock, self._lock = self._lock, None
            with lock, suppress(OSError):  # closing frees it too, but on Windows not always at once
                unlock_descriptor(lock.fileno())

    def begin(self, steps: Mapping[str, bytes | None]) -> None:
        """Until `commit`, these steps can be undone. None removes a file."""
        listed = [(name, None if data is None else digest(data)) for name, data in steps.items()]
        draft = self.folder / "draft"
        draft.write_bytes(json.dumps({"format": _FORMAT, "steps": listed}).encode())
        draft.rename(self.journal)

    def commit(self) -> None:
        self.journal.unlink(missing_ok=True)

    def undo(self) -> bool:
        """Whether the earlier set is whole again; if not, this folder stays. Can itself be cut short and redone."""
        if self.journal.exists():
            try:
                steps = [(str(name), new) for name, new in json.loads(self.journal.read_bytes())["steps"]]
            except (OSError, ValueError, LookupError, TypeError):
                return False
            if not all([self._undone(i, *step) for i, step in reversed(list(enumerate(steps)))]):  # noqa: C419
                return False
            self.commit()
        self.release()
        shutil.rmtree(self.folder, ignore_errors=True)
        return True

    def _undone(self, step: int, name: str, new: str | None) -> bool:
        if not _is_inside(name):
            return False
        target = self.folder.parent / name
        try:
            # A file that someone has edited since it was moved in stays.
            if new and not self.new(step).exists() and target.is_file() and digest(target.read_bytes()) == new:
                target.replace(self.new(step))
            if self.old(step).exists() and not target.exists():
                self.old(step).replace(target)
        except OSError:
            return False
        return True


if __name__ == "__main__":
    sys.stdin.buffer.read()
    sys.path.append(sys.argv[2])
    with suppress(OSError):
        if (staging := StagingFolder(Path(sys.argv[1]))).folder.is_dir() and staging.take():
            staging.undo()
