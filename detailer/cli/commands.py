"""The commands, their arguments and their exit status."""

import atexit
import gc
import json
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from detailer import __version__, api
from detailer.cli import terminal

CHECK_FAILS, REFUSED, CRASHED = 1, 2, 3

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None)

ProjectFile = Annotated[Path, typer.Argument(metavar="PROJECT", help="The project file, NAME.toml.")]


def main() -> None:
    # Before numpy loads: our matrices are small, and lose more time on threads than they gain.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # a build makes many objects and few cycles
    terminal.tolerate_any_encoding()
    if sys.argv[1:2] != ["calc"]:
        atexit.register(gc.freeze)  # sweeping a build's objects would only delay the exit
        app(prog_name="detailer")
        return
    try:  # setting up Typer's commands would take longer than the calculation
        _calc(sys.argv[2:])
    except typer.Exit as stop:
        sys.exit(stop.exit_code)


def _version(asked: bool) -> None:
    if asked:
        print(f"detailer {__version__}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Calculates concrete structures, places every bar, and writes drawings and schedules.

    Exit status: 0 all holds; 1 a check fails; 2 bad input, nothing written; 3 a fault in the program.
    """


@app.command()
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
    with _errors_as_messages():
        result = api.build(project, folder, only=only, progress=terminal.show_progress, jobs=jobs)
        terminal.show_build(result, folder)
    if result.crashed:
        terminal.show_crashes(result.crashed)
        raise typer.Exit(CRASHED)
    if not result.holds:
        raise typer.Exit(CHECK_FAILS)


@app.command()
def forces(
    project: ProjectFile,
    element: Annotated[str, typer.Option(metavar="ID", help="The element's id.")],
    at: Annotated[str, typer.Option(metavar="X,Y", help="The point, in mm in the plate's axes.")],
    plate: Annotated[str | None, typer.Option(metavar="ID", help="If the element has several.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of a table.")] = False,
) -> None:
    """Show the forces at one point, for every load combination."""
    with _errors_as_messages():
        found = api.forces(project, element=element, at=_point(at), plate=plate)
        if as_json:
            rows = {name: {k: round(v, 4) + 0.0 for k, v in asdict(row).items()} for name, row in found.items()}
            print(json.dumps({"combinations": rows}, indent=2))
        else:
            terminal.show_forces(found)


@app.command(add_help_option=False, context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def calc(context: typer.Context) -> None:
    """Work out one clause or hand method, and show the working."""
    _calc(context.args)


def _calc(arguments: list[str]) -> None:
    from detailer.cli.calc import run  # numpy loads only when it is needed

    with _errors_as_messages():
        run(arguments)


def _point(text: str) -> tuple[float, float]:
    try:
        # PowerShell hands 3500,3000 on as "3500 3000" in some places.
        x, y = map(float, text.split("," if "," in text else None))
    except ValueError:
        raise api.InputError(f'--at: "{text}" is not a point. Write X,Y in mm, as in --at 3500,3000.') from None
    return x, y


@contextmanager
def _errors_as_messages() -> Iterator[None]:
    try:
        yield
    except api.InputError as error:
        terminal.show_errors(error.problems)
        raise typer.Exit(REFUSED) from None
    except BrokenPipeError:
        raise
    except OSError as error:
        terminal.show_errors([str(error)])
        raise typer.Exit(REFUSED) from None
    except Exception:
        # Python's own status for this is 1, which would say that the files are there and a check fails.
        traceback.print_exc()
        terminal.show_errors(["detailer itself has failed. Please report the lines above, with the project file."])
        raise typer.Exit(CRASHED) from None
