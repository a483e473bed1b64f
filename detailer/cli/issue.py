"""`detailer issue`."""

from typing import Annotated

import typer

from detailer import api
from detailer.cli import start_up, terminal
from detailer.cli.arguments import ProjectFile
from detailer.cli.running import CHECK_FAILS, errors_as_messages

_MOST_NAMED = 12


def issue(
    project: ProjectFile,
    revision: Annotated[str, typer.Option(metavar="NAME", help="What the revision is called: A, B, ...")],
    note: Annotated[str, typer.Option(metavar="TEXT", help="What changed. [default: the changed marks]")] = "",
    by: Annotated[str | None, typer.Option(metavar="NAME", help="Who changed it. [default: the designer]")] = None,
    date: Annotated[str | None, typer.Option(metavar="TEXT", help="When. [default: today]")] = None,
    jobs: Annotated[int | None, typer.Option(metavar="N", help="Processes to use.")] = None,
) -> None:
    """Freeze the marks and bars as a revision, which later builds keep to."""
    with errors_as_messages():
        start_up.load_numpy()
        say = start_up.on_progress
        result = api.issue(project, revision=revision, note=note, by=by, date=date, progress=say, jobs=jobs)
    if not result.holds:
        for element in result.failing:
            for check in (check for check in element.checks if not check.holds):
                print(*terminal.failure_lines(element.id, check), sep="\n")
        print(f"Revision {result.revision} was not issued: checks fail. Nothing was written.")
        raise typer.Exit(CHECK_FAILS)
    print(f"Revision {result.revision} is kept in {result.file}. Keep that file with the project.")
    for label, ids in (("Issued", result.issued), ("Withdrawn", result.withdrawn)):
        if ids:
            print(f"{label}: {', '.join(ids) if len(ids) <= _MOST_NAMED else f'{len(ids)} elements'}")
    if result.added or result.cancelled:
        print(f"The factory adds {result.added:.0f} kg and cancels {result.cancelled:.0f} kg.")
    print(f"Now run `detailer build` for the sheets and lists of revision {result.revision}.")
