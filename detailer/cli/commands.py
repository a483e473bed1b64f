"""The program's entry, and the list of its commands. Each has a module of its own."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from detailer import __version__
from detailer.cli import build, check, forces, issue, new, start_up
from detailer.cli.shared import errors_as_messages

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None)
app.command()(new.new)
app.command()(build.build)
app.command()(check.check)
app.command()(forces.forces)
app.command()(issue.issue)
app.command()(new.schema)


def main() -> None:
    start_up.set_up()
    try:  # Typer takes long to set its commands up, so a calculation and the plainest build do without that
        match sys.argv[1:]:
            case ["calc", *arguments]:
                _calc(arguments)
            case ["build", project] if _is_plain(project):
                build.build(Path(project))
            case ["build", project, "-o" | "--out", out] if _is_plain(project) and _is_plain(out):
                build.build(Path(project), Path(out))
            case _:
                app(prog_name="detailer")
    except typer.Exit as stop:
        sys.exit(stop.exit_code)
    except BrokenPipeError:  # the reader has gone, as `| head` does; Python would complain of that again as it ends
        for stream in (sys.stdout, sys.stderr):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        sys.exit(1)


def _is_plain(argument: str) -> bool:
    """Whether it is a path as it stands: no option, and nothing that Typer would expand on Windows."""
    return bool(argument) and not argument.startswith(("-", "~")) and not set(argument) & set("*?[%$")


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


@app.command(add_help_option=False, context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def calc(context: typer.Context) -> None:
    """Work out one clause or hand method, and show the working."""
    _calc(context.args)


def _calc(arguments: list[str]) -> None:
    from detailer.cli.calc import run  # numpy loads only when it is needed

    with errors_as_messages():
        run(arguments)
