"""`issue`: freezes a project's marks and bars as a revision."""

from __future__ import annotations

import datetime
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from detailer.api.build import made_of
from detailer.api.results import ElementResult, result_of
from detailer.model.errors import InputError

if TYPE_CHECKING:
    from detailer.model.issued import Issue, Revision, Snapshot
    from detailer.model.spec import Project


@dataclass(frozen=True, kw_only=True)
class IssueResult:
    revision: str
    file: Path
    """Beside the project. It was not touched if any element fails."""
    issued: tuple[str, ...]
    """The ids of the elements that now carry this revision. The others had not changed, and keep theirs."""
    withdrawn: tuple[str, ...]
    """The ids of earlier issues that are no longer in the project."""
    added: float
    cancelled: float
    """kg since the issue before; both are 0 for the first."""
    failing: tuple[ElementResult, ...]

    @property
    def holds(self) -> bool:
        """Whether every check holds, so that the revision was issued."""
        return not self.failing


def issue(
    project: str | os.PathLike[str],
    *,
    revision: str,
    note: str = "",
    by: str | None = None,
    date: str | None = None,
    progress: Callable[[str], None] | None = None,
    jobs: int | None = 1,
) -> IssueResult:
    """Details the project as `build` would, and adds it to NAME.revisions.json beside the project file.

    `note`, `by` and `date` go in the revision table; left out, they are the changed marks, the project's designer
    and today. Nothing is issued if a check fails: see `IssueResult.holds`. Raises InputError for bad input and
    OSError if the file cannot be written; it is then as it was. See `build` for `jobs`.
    """
    from detailer.export.changes import changes_of
    from detailer.inputs import read_project
    from detailer.inputs.history import history_bytes, history_path, read_history
    from detailer.model.issued import History
    from detailer.pipeline.issuing import FrozenElement, freeze, replace_history

    path, file = Path(project), history_path(Path(project))
    spec = read_project(path)
    row = _row(spec, file, revision, note, by, date)
    made = made_of(spec.elements, spec, path, jobs, progress or (lambda _: None), freeze)
    for each in (each for each in made if each.fault):
        raise RuntimeError(f"{each.id} could not be built:\n{each.fault}")
    if failing := tuple(result_of(each.element) for each in made if each.element and not each.element.holds):
        return IssueResult(revision=row.name, file=file, issued=(), withdrawn=(), added=0, cancelled=0, failing=failing)
    new = _issue(spec, row, [(m.snapshot, m.changed) for m in made if isinstance(m, FrozenElement) and m.snapshot])
    if len(read_history(file).issues) != len(spec.history.issues):
        raise InputError(f"{file}: another issue has changed it meanwhile. Nothing was issued. Try again.")
    history = History((*spec.history.issues, new))
    replace_history(file, history_bytes(history))
    changes = changes_of(replace(spec, history=history), ())
    return IssueResult(
        revision=row.name,
        file=file,
        issued=tuple(snapshot.id for snapshot in new.elements),
        withdrawn=new.withdrawn,
        added=sum(change.mass for change in changes if change.action == "add"),
        cancelled=sum(change.mass for change in changes if change.action == "cancel"),
        failing=(),
    )


def _issue(project: Project, row: Revision, frozen: Sequence[tuple[Snapshot, bool]]) -> Issue:
    """A set in which nothing has changed is issued again whole, as when it goes from tender to construction."""
    from detailer.model.issued import Issue

    every, changed = [snapshot for snapshot, _ in frozen], [snapshot for snapshot, differs in frozen if differs]
    present = {snapshot.id.casefold() for snapshot in every}
    gone = tuple(past.last.id for name, past in project.history.pasts().items() if past.last and name not in present)
    return Issue(row, tuple(changed if changed or gone else every), gone)


def _row(project: Project, file: Path, name: str, note: str, by: str | None, date: str | None) -> Revision:
    from detailer.inputs.values import shown, text
    from detailer.model.issued import Revision

    name, following, problems, cells = name.strip(), project.history.next_name, [], []
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9.-]{0,5}", name):
        problems.append(f"revision: {shown(name)} is not a name. Give up to 6 letters or digits, such as {following}.")
    elif name.upper() in {each.revision.name.upper() for each in project.history.issues}:
        problems.append(f"{file}: revision {name} has been issued, and cannot be changed. Give {following}.")
    today = datetime.date.today()
    usual = f"{today.day}.{today.month}.{today.year}" if project.info.language == "fi" else today.isoformat()
    given = {"note": note, "by": project.info.designer if by is None else by, "date": usual if date is None else date}
    for key, value in given.items():
        try:
            cells.append(text(value))
        except ValueError as error:
            problems.append(f"{key}: {error}")
    if problems:
        raise InputError(*problems)
    return Revision(name, *cells)
