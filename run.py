"""Runs detailer from this folder with nothing but Python. It sets up .venv by itself when it must.

python run.py build projects/blast-wall.toml    any arguments of the detailer command
python run.py test                              the tests; further arguments go to pytest
python run.py lint                              ruff, mypy and import-linter
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
INSTALLED = VENV / "installed.txt"


def call(*command: object, cwd: "Path | None" = ROOT) -> int:
    return subprocess.call([str(part) for part in command], cwd=cwd)


def set_up(tools: bool) -> None:
    """Installs again only when pyproject.toml has changed, the folder has moved or the tools are missing."""
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    installed = INSTALLED.read_text().split() if INSTALLED.exists() and PYTHON.exists() else []
    if state in installed and (not tools or "tools" in installed):
        return
    print("Setting up .venv; this takes a minute or two, once.", file=sys.stderr, flush=True)
    if not installed and call(sys.executable, "-m", "venv", "--clear", VENV):
        stop("Could not make .venv. On Debian and Ubuntu, install the package python3-venv.")
    pip = PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"
    if call(*pip, "--editable", ".[dev]" if tools else "."):
        stop("Could not install the libraries. Check the network, or delete .venv, and run this again.")
    # As pip does for a wheel. Where Python may write no bytecode itself, every start would compile the package.
    call(PYTHON, "-m", "compileall", "-q", "detailer")
    INSTALLED.write_text(f"{state} tools" if tools else state)


def stop(message: str) -> None:
    """With the status of a run that wrote nothing; 1 would say that a check fails."""
    print(message, file=sys.stderr)
    sys.exit(2)


def lint() -> int:
    """Runs every tool, even after one has failed."""
    imports = "from importlinter.cli import lint_imports_command as run; run()"
    commands = (
        ["-m", "ruff", "check", "."],
        ["-m", "ruff", "format", "--check", "."],
        ["-m", "mypy"],
        ["-c", imports],
    )
    return int(any([call(PYTHON, *command) for command in commands]))  # noqa: C419


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        stop(f"detailer needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    if not arguments:
        print(__doc__)
        return 0
    set_up(tools=arguments[0] in ("test", "lint"))
    if arguments[0] == "test":
        return call(PYTHON, "-m", "pytest", "-n", "2", "--dist", "loadfile", *arguments[1:])
    if arguments[0] == "lint":
        return lint()
    # In the user's own folder, to which the paths are relative; -P keeps that folder's modules out.
    return call(PYTHON, "-P", "-m", "detailer", *arguments, cwd=None)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
