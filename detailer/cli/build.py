"""`detailer build`."""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from detailer import api
from detailer.api.watch import saves
from detailer.cli import start_up, terminal
from detailer.cli.shared import CHECK_FAILS, CRASHED, INTERRUPTED, ProjectFile, errors_as_messages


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
    ifc: Annotated[bool, typer.Option("--ifc", help="Also write model.ifc: the concrete and every bar.")] = False,
    watch: Annotated[bool, typer.Option("--watch", help="Build again at every save, until Ctrl+C.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Overwrite what was edited since it was built.")] = False,
) -> None:
    """Calculate, detail and check a project, and write its files."""
    folder = out or Path("out") / project.stem

    def once() -> None:
        nonlocal force
        with errors_as_messages():
            start_up.load_numpy()
            say = start_up.on_progress
            result = api.build(project, folder, only=only, progress=say, jobs=jobs, ifc=ifc, force=force)
            force = False  # it does not reach what is edited while the watch goes on
            terminal.show_build(result, folder)
        if result.crashed:
            terminal.show_crashes(result.crashed)
            raise typer.Exit(CRASHED)
        if not result.holds:
            raise typer.Exit(CHECK_FAILS)

    if watch:
        _watch(project, once)
    else:
        once()


def _watch(project: Path, once: Callable[[], None]) -> None:
    try:
        for _ in saves(project):
            try:
                once()
            except typer.Exit as stop:
                if stop.exit_code == INTERRUPTED:
                    return
            sys.stdout.flush()
            terminal.show_progress(f"\n{time.strftime('%H:%M:%S')} Watching {project}. Ctrl+C ends.")
    except KeyboardInterrupt:
        return
