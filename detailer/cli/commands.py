"""The list of the commands. Each has a module of its own."""

from typing import Annotated

import typer

from detailer import __version__
from detailer.cli import build, check, forces, issue, new
from detailer.cli.running import calculate

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None)
app.command()(new.new)
app.command()(build.build)
app.command()(check.check)
app.command()(forces.forces)
app.command()(issue.issue)
app.command()(new.schema)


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
    calculate(context.args)
