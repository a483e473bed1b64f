"""`build`: from a project file to a folder of drawings, schedules and reports."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from detailer import __version__
from detailer.api.names import element_named
from detailer.api.results import BuildResult, result_of
from detailer.model.errors import InputError

if TYPE_CHECKING:
    from detailer.export.workers import Made
    from detailer.model.brief import Brief, Project

_WORTH_A_PROCESS = 6
"""Elements: a new process takes about as long to start."""


def build(
    project: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    only: str | Sequence[str] | None = None,
    progress: Callable[[str], None] | None = None,
    jobs: int | None = 1,
) -> BuildResult:
    """Details the project's elements, or those whose ids are in `only`, and writes their files to `out`.

    Files are written even if a check fails: see `BuildResult.holds`. Raises InputError for bad input and
    OSError if a file cannot be written; the folder is then as it was.

    `jobs` is the number of processes; None takes one for each core if there are many elements. A script that
    asks for more than one must call this under `if __name__ == "__main__":`.
    """
    from detailer.project import read_project

    path, folder, say = Path(project), Path(out), progress or (lambda _: None)
    brief = read_project(path)
    wanted = [only] if isinstance(only, str) else only
    chosen = {element_named(brief, name, path).id for name in wanted or [e.id for e in brief.elements]}

    from detailer.export.build_set import DRAWING, earlier_build, list_files, report_files
    from detailer.export.folder import replace_files

    earlier = earlier_build(folder, brief, sorted(chosen))
    made = _made([element for element in brief.elements if element.id in chosen], brief, path, jobs, say)
    elements = [each.element for each in made if each.element]
    if crashed := {each.id: each.fault for each in made if each.fault}:
        # Their earlier drawings would pass for this build's.
        chosen -= crashed.keys()
        rest = replace(brief, elements=tuple(e for e in brief.elements if e.id not in crashed))
        earlier = earlier_build(folder, rest, sorted(chosen))
    say("Writing the report")
    files = report_files(brief, elements, __version__)
    say("Writing the files")
    files |= list_files(brief, elements, earlier)
    files = {DRAWING.format(each.id): each.dxf(brief.info) for each in made if each.element} | files
    results = tuple(result_of(element) for element in elements)
    replace_files(folder, files, earlier.stale)
    return BuildResult(
        elements=results,
        files=tuple(folder / name for name in files),
        removed=tuple(folder / name for name in earlier.stale),
        kept=tuple(earlier.kept),
        missing=tuple(e.id for e in brief.elements if e.id not in chosen | earlier.kept.keys()),
        crashed=tuple(crashed.items()),
    )


def _made(
    briefs: Sequence[Brief], project: Project, path: Path, jobs: int | None, say: Callable[[str], None]
) -> list[Made]:
    """A refused element does not stop the rest, so that all their problems are told at once."""
    from detailer.export.workers import make_all

    spare = (jobs or os.cpu_count() or 1) > 1
    if jobs is None:
        jobs = min(os.cpu_count() or 1, len(briefs) // _WORTH_A_PROCESS) or 1
    if jobs < 1:
        raise InputError(f"jobs: {jobs} is not a number of processes. Give 1 or more.")
    made = make_all(briefs, project.info, jobs, say, spare)
    if problems := [f"{path}: {m.id}: {problem.removeprefix(f'{m.id}: ')}" for m in made for problem in m.problems]:
        raise InputError(*problems)
    if made and all(each.fault for each in made):
        raise RuntimeError(f"{made[0].id} could not be built:\n{made[0].fault}")
    return made
