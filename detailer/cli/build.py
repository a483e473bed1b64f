"""`detailer build`."""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from detailer.api.watch import saves
from detailer.cli import terminal
from detailer.cli.arguments import ProjectFile
from detailer.cli.running import INTERRUPTED, build_once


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

    def stop_forcing() -> None:
        """It does not reach what is edited while the watch goes on."""
        nonlocal force
        force = False

    def once() -> None:
        build_once(project, out, only, jobs, ifc, force, stop_forcing)

    if watch:
        _watch(project, once)
    else:
        once()


def _watch(project: Path, once: Callable[[], None]) -> None:
    try:
        for _ in saves(project):
            try:
                once()
            except SystemExit as stop:
                if stop.code == INTERRUPTED:
                    return
            sys.stdout.flush()
            terminal.show_progress(f"\n{time.strftime('%H:%M:%S')} Watching {project}. Ctrl+C ends.")
    except KeyboardInterrupt:
        return
