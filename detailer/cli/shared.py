"""What every command has: the project argument, errors as messages, and the exit status."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from detailer import api
from detailer.cli import terminal

CHECK_FAILS, REFUSED, CRASHED = 1, 2, 3
INTERRUPTED = 130

ProjectFile = Annotated[Path, typer.Argument(metavar="PROJECT", help="The project file, NAME.toml.")]


@contextmanager
def errors_as_messages() -> Iterator[None]:
    try:
        yield
    except api.InputError as error:
        terminal.show_errors(error.problems)
        raise typer.Exit(REFUSED) from None
    except KeyboardInterrupt:
        terminal.show_progress("Interrupted.")
        raise typer.Exit(INTERRUPTED) from None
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
