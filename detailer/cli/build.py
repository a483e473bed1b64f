"""`detailer build`."""

from pathlib import Path
from typing import Annotated

import typer

from detailer import api
from detailer.cli import terminal
from detailer.cli.shared import CHECK_FAILS, CRASHED, ProjectFile, errors_as_messages


def build(
    project: ProjectFile,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="DIR", help="Where to write; out/NAME by default.")
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="Build only this element and keep the others' files. Repeatable."),
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="The number of processes; by default one a core for a large project."),
    ] = None,
) -> None:
    """Calculate, detail and check a project, and write its files."""
    folder = out or Path("out") / project.stem
    with errors_as_messages():
        result = api.build(project, folder, only=only, progress=terminal.show_progress, jobs=jobs)
        terminal.show_build(result, folder)
    if result.crashed:
        terminal.show_crashes(result.crashed)
        raise typer.Exit(CRASHED)
    if not result.holds:
        raise typer.Exit(CHECK_FAILS)
