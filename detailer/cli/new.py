"""`detailer new` and `detailer schema`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from detailer import api
from detailer.api.new import examples
from detailer.cli.running import errors_as_messages


def new(
    name: Annotated[Path, typer.Argument(metavar="NAME", help="The project to write, NAME.toml.")],
    example: Annotated[str, typer.Option(metavar="EXAMPLE", help=f"One of {', '.join(examples())}.")] = "s1-shelter",
) -> None:
    """Write a commented project file to start from. Nothing is overwritten."""
    with errors_as_messages():
        written = api.new(name, example=example)
        for path in written:
            print(f"Wrote {path}")
        project = f'"{written[0]}"' if " " in str(written[0]) else written[0]
        print(f"Edit the project, then run: detailer build {project}")


def schema() -> None:
    """Print the JSON Schema of the project file, for completion in editors."""
    with errors_as_messages():
        # In ASCII, which no console's code page can spoil on its way to a file.
        print(json.dumps(json.loads(api.schema()), indent=1))
