"""The program's entry. Typer takes long to load, so a calculation and the plainest build do without it."""

import os
import sys
from pathlib import Path

from detailer.cli import start_up
from detailer.cli.running import build_once, calculate


def main() -> None:
    start_up.set_up()
    try:
        match sys.argv[1:]:
            case ["calc", *arguments]:
                calculate(arguments)
            case ["build", project] if _is_plain(project):
                build_once(Path(project))
            case ["build", project, "-o" | "--out", out] if _is_plain(project) and _is_plain(out):
                build_once(Path(project), Path(out))
            case _:
                from detailer.cli.commands import app

                app(prog_name="detailer")
    except BrokenPipeError:  # the reader has gone, as `| head` does; Python would complain of that again as it ends
        for stream in (sys.stdout, sys.stderr):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        sys.exit(1)


def _is_plain(argument: str) -> bool:
    """Whether it is a path as it stands: no option, and nothing that Typer would expand on Windows."""
    return bool(argument) and not argument.startswith(("-", "~")) and not set(argument) & set("*?[%$")
