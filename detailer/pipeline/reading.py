"""Reads a project in a spare process, while this one loads the analysis and the layout. Each takes about a second."""

import os
import re
from contextlib import suppress
from pathlib import Path

from detailer.kinds.registry import Kind, registered_kinds
from detailer.model.spec import Project
from detailer.pipeline.processes import SpareProcess

_HEADING = re.compile(rb"^[ \t]*\[\[(\w+)\]\]", re.MULTILINE)
_MOST_BYTES = 100_000


def read_with_spare(path: Path, jobs: int | None) -> tuple[Project, SpareProcess]:
    """The project, and the process that read it, if it seems to be of one element that will have a use for one."""
    kind = _lone_kind(path) if (jobs or os.cpu_count() or 1) > 1 else None
    spare = SpareProcess(wanted=bool(kind and kind.slow_to_check))
    try:
        project = spare.begin(_read, path)
        for function in kind.loaded_early if kind and spare else ():
            function.load()
        return project(), spare
    except BaseException:
        spare.close()
        raise


def _read(path: Path) -> Project:
    from detailer.inputs import read_project

    return read_project(path)


def _lone_kind(path: Path) -> Kind | None:
    """That of a file's only `[[table]]`. It is a guess from the text, and a wrong one costs only time."""
    headings = []
    with suppress(OSError, ValueError):
        if path.is_file() and path.stat().st_size < _MOST_BYTES:
            headings = _HEADING.findall(path.read_bytes())
    kinds = {table.name.encode(): kind for kind in registered_kinds() for table in kind.tables}
    return kinds.get(headings[0]) if len(headings) == 1 else None
