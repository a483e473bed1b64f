"""The arguments that several commands have."""

from pathlib import Path
from typing import Annotated

import typer

ProjectFile = Annotated[Path, typer.Argument(metavar="PROJECT", help="The project file, NAME.toml.")]
