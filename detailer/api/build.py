"""`build`: from a project file to a folder of drawings, schedules and reports."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from detailer import __version__
from detailer.api.names import element_named
from detailer.api.results import BuildResult, result_of
from detailer.model.errors import InputError

if TYPE_CHECKING:
    from detailer.model.spec import ElementSpec, Project
    from detailer.pipeline.processes import SpareProcess
    from detailer.pipeline.workers import BuiltElement, Say, Task

_WORTH_A_PROCESS = 6
"""Elements: a new process takes about as long to start."""


def build(
    project: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    only: str | Sequence[str] | None = None,
    progress: Callable[[str], None] | None = None,
    jobs: int | None = 1,
    ifc: bool = False,
    force: bool = False,
) -> BuildResult:
    """Details the project's elements, or those whose ids are in `only`, and writes their files to `out`.

    Files are written even if a check fails: see `BuildResult.holds`. Raises InputError for bad input and
    OSError if a file cannot be written; the folder is then as it was. Unless `force`, InputError is raised too for
    a drawing or workbook that was edited after it was built, for someone else's file in the way, and for a revision
    in the folder that the project has lost. `ifc` adds model.ifc.

    `jobs` is the number of processes; None takes one for each core if there are many elements. A script that
    asks for more than one must call this under `if __name__ == "__main__":`.
    """
    from detailer.pipeline.reading import read_with_spare

    path, folder, say = Path(project), Path(out), progress or (lambda _: None)
    spec, reader = read_with_spare(path, jobs)
    with closing(reader):
        from detailer.model.style import styled
        from detailer.pipeline.workers import spare_for

        specs = _chosen(spec, [only] if isinstance(only, str) else only, path, folder, force)
        with styled(spec.info.style), closing(spare_for(specs, spec.info, jobs, reader)) as spare:
            made = made_of(specs, spec, path, jobs, say, spare=spare)
            return _written(folder, spec, made, say, ifc, force, spare)


def _chosen(project: Project, only: Sequence[str] | None, path: Path, folder: Path, force: bool) -> list[ElementSpec]:
    """The elements to build. Raises InputError if what the folder has of them must not be replaced."""
    from detailer.inputs.history import history_path
    from detailer.pipeline.earlier import earlier_build
    from detailer.pipeline.folder import recover

    chosen = {element_named(project, name, path).id for name in only or [e.id for e in project.elements]}
    recover(folder)
    earlier = earlier_build(folder, project, chosen)
    if not force:
        earlier.refuse_forgotten(project.history, history_path(path))
        earlier.ledger.spare(chosen)
    earlier.refuse_superseded(project.history)
    return [element for element in project.elements if element.id in chosen]


def _written(
    folder: Path, project: Project, made: Sequence[BuiltElement], say: Say, ifc: bool, force: bool, spare: SpareProcess
) -> BuildResult:
    # Only now: the spare process can start to draw that much sooner.
    from detailer.export.report_html import html_bytes
    from detailer.pipeline.build_set import REPORT_HTML, REPORT_PDF, index_file, list_files, report_of, report_pdf
    from detailer.pipeline.earlier import earlier_build
    from detailer.pipeline.folder import replace_files

    elements = [each.element for each in made if each.element]
    say("Writing the report")
    report = report_of(project, elements, __version__)
    pages = spare.begin(report_pdf, report)
    spare.close()
    html = html_bytes(report)
    say("Writing the files")
    # Read again, as time has passed. A crashed element's earlier files go: they would pass for this build's.
    tried = {each.id for each in made}
    earlier = earlier_build(folder, project, tried)
    lists = list_files(project, elements, earlier, ifc)
    drawn = {each.id: each.finished(project.info) for each in made if each.element}
    sheets = {name: data for key, (each, _) in drawn.items() for name, data in each.files(key).items()}
    crashed = {each.id: each.fault for each in made if each.fault}
    parts = {key: part for key, (_, part) in drawn.items()}
    index = index_file(project, parts, [*sheets, REPORT_HTML, REPORT_PDF, *lists], list(crashed), earlier)
    results = tuple(replace(result_of(e), revision=drawn[e.id][0].revision) for e in elements)
    # The spare process has had all this time for the pages.
    files = sheets | {REPORT_HTML: html, REPORT_PDF: pages()} | lists | index
    change = earlier.ledger.change(files, {spec.id for spec in project.elements} - tried, force)
    result = BuildResult(
        elements=results,
        files=tuple(folder / name for name in change.files),
        removed=tuple(folder / name for name in change.stale),
        left=tuple(folder / name for name in change.left),
        kept=tuple(earlier.kept),
        missing=tuple(e.id for e in project.elements if e.id not in drawn and e.id not in earlier.kept),
        crashed=tuple(crashed.items()),
    )
    replace_files(folder, change.files, change.stale)
    return result


def made_of(
    specs: Sequence[ElementSpec],
    project: Project,
    path: Path,
    jobs: int | None,
    say: Say,
    task: Task | None = None,
    spare: SpareProcess | None = None,
) -> list[BuiltElement]:
    """A refused element does not stop the rest, so that all their problems are told at once."""
    from detailer.pipeline.processes import NO_SPARE
    from detailer.pipeline.workers import make, make_all

    if jobs is None:
        jobs = min(os.cpu_count() or 1, len(specs) // _WORTH_A_PROCESS) or 1
    if jobs < 1:
        raise InputError(f"jobs: {jobs} is not a number of processes. Give 1 or more.")
    made = make_all(specs, project.info, jobs, say, spare or NO_SPARE, task or make)
    if problems := [f"{path}: {m.id}: {problem.removeprefix(f'{m.id}: ')}" for m in made for problem in m.problems]:
        raise InputError(*problems)
    if made and all(each.fault for each in made):
        raise RuntimeError(f"{made[0].id} could not be built:\n{made[0].fault}")
    return made
