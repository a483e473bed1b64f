"""The drawings of one check: reading them, and making their marked copies, in a spare process if there is one."""

from __future__ import annotations

import gc
import os
from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from detailer.kinds.registry import kind_named
from detailer.model.spec import ElementSpec, Project
from detailer.model.style import Style, styled
from detailer.pipeline.processes import SpareProcess

if TYPE_CHECKING:  # only the process that opens the drawings loads ezdxf
    from detailer.drawing.marking import Note
    from detailer.export.checked_dxf import Copies
    from detailer.inputs.dxf import Scan


class DrawingFiles:
    """With `keep`, a drawing stays open for its copy, which the spare process prepares while the bars are checked.

    `jobs` is the number of processes allowed.
    """

    def __init__(self, project: Project, paths: Sequence[Path], keep: bool, jobs: int | None) -> None:
        self._keep, self._style = keep, project.info.style
        self.expected = _slow_element(project, paths) if (jobs or os.cpu_count() or 1) > 1 else None
        """An element that is worth calculating while the spare process reads."""
        self.spare = SpareProcess(wanted=self.expected is not None)
        self._scans = {
            path: self.spare.begin(_scan_in_spare, keep, path, instead=partial(self._scan_here, path)) for path in paths
        }
        for path in paths if keep else ():
            self.spare.begin(_prepare_in_spare, path)

    def scan(self, path: Path) -> Scan:
        return self._scans[path]()

    def marked(self, path: Path, heading: Sequence[str], notes: Sequence[Note]) -> Callable[[], bytes]:
        """Begins a copy, and returns what waits for it."""
        return self.spare.begin(
            _mark_in_spare, self._style, path, heading, notes, instead=lambda: self._here.marked(path, heading, notes)
        )

    def close(self) -> None:
        self.spare.close()

    def _scan_here(self, path: Path) -> Scan:
        return self._here.scan(path)

    @cached_property
    def _here(self) -> Copies:
        return _new_copies(self._keep)


def _slow_element(project: Project, paths: Sequence[Path]) -> ElementSpec | None:
    """One that is slow to check, and that the drawings are likely to show."""
    names, alone = {path.stem.casefold() for path in paths}, len(project.elements) == 1
    likely = (spec for spec in project.elements if alone or spec.id.casefold() in names)
    return next((spec for spec in likely if kind_named(spec.kind).slow_to_check), None)


def _new_copies(keep: bool) -> Copies:
    from detailer.export.checked_dxf import Copies

    return Copies(keep)


_copies_in_spare = cache(_new_copies)
"""A spare process serves one check, so what it has opened is never taken for a later state of the file."""


def _scan_in_spare(keep: bool, path: Path) -> Scan:
    if keep:  # all that is read then stays to the end, so a search for garbage would find none
        gc.disable()
    return _copies_in_spare(keep).scan(path)


def _prepare_in_spare(path: Path) -> None:
    _copies_in_spare(True).prepare(path)


def _mark_in_spare(style: Style, path: Path, heading: Sequence[str], notes: Sequence[Note]) -> bytes:
    with styled(style):
        return _copies_in_spare(True).marked(path, heading, notes)
