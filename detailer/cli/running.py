"""Runs a command without Typer: errors as messages, the exit status, and the commands that need no more."""

import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from detailer import api
from detailer.cli import start_up, terminal

CHECK_FAILS, REFUSED, CRASHED = 1, 2, 3
INTERRUPTED = 130


@contextmanager
def errors_as_messages() -> Iterator[None]:
    try:
        yield
    except api.InputError as error:
        terminal.show_errors(error.problems)
        raise SystemExit(REFUSED) from None
    except KeyboardInterrupt:
        terminal.show_progress("Interrupted.")
        raise SystemExit(INTERRUPTED) from None
    except BrokenPipeError:
        raise
    except OSError as error:
        terminal.show_errors([str(error)])
        raise SystemExit(REFUSED) from None
    except Exception:
        # Python's own status for this is 1, which would say that the files are there and a check fails.
        traceback.print_exc()
        terminal.show_errors(["detailer itself has failed. Please report the lines above, with the project file."])
        raise SystemExit(CRASHED) from None


def calculate(arguments: list[str]) -> None:
    from detailer.cli.calc import run  # numpy loads only when it is needed

    with errors_as_messages():
        run(arguments)


def build_once(
    project: Path,
    out: Path | None = None,
    only: Sequence[str] | None = None,
    jobs: int | None = None,
    ifc: bool = False,
    force: bool = False,
    when_written: Callable[[], None] = lambda: None,
) -> None:
    """Raises SystemExit unless every element is built and holds."""
    folder = out or Path("out") / project.stem
    with errors_as_messages():
        start_up.load_numpy()
        result = api.build(project, folder, only=only, progress=start_up.on_progress, jobs=jobs, ifc=ifc, force=force)
        when_written()
        terminal.show_build(result, folder)
    if result.crashed:
        terminal.show_crashes(result.crashed)
        raise SystemExit(CRASHED)
    if not result.holds:
        raise SystemExit(CHECK_FAILS)
