"""Tells when a project has been saved, for `build --watch`."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from time import sleep

from detailer.model.errors import InputError

_PAUSE = 0.2
"""Seconds between looks. Polling works on every system and on network drives."""

Stamps = dict[Path, tuple[int, int, int] | None]


def saves(project: Path) -> Iterator[None]:
    """Yields at once, and then whenever the project file or a file that it names has changed and come to rest.

    What is saved while the caller works is not missed.
    """
    stamps = _stamps([project])
    while True:
        known = _stamps(_sources(project))
        stamps = known | {path: stamp for path, stamp in stamps.items() if path in known}
        yield
        while (now := _stamps(stamps)) == stamps:
            sleep(_PAUSE)
        while now != stamps:  # an editor may empty a file, or remove it, before it writes
            sleep(_PAUSE)
            stamps, now = now, _stamps(stamps)


def _sources(project: Path) -> tuple[Path, ...]:
    from detailer.inputs import read_project

    try:
        return project, *read_project(project).files
    except InputError as error:
        return project, *error.files
    except Exception:  # the build meets it too, and reports it
        return (project,)


def _stamps(paths: Iterable[Path]) -> Stamps:
    stamps: Stamps = {}
    for path in paths:
        try:
            status = path.stat()
            stamps[path] = status.st_mtime_ns, status.st_size, status.st_ino
        except (OSError, ValueError):
            stamps[path] = None
    return stamps
