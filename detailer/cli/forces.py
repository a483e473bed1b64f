"""`detailer forces`."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

from detailer import api
from detailer.cli import start_up, terminal
from detailer.cli.arguments import ProjectFile
from detailer.cli.running import errors_as_messages


def forces(
    project: ProjectFile,
    element: Annotated[str, typer.Option(metavar="ID", help="The element's id.")],
    at: Annotated[str, typer.Option(metavar="X,Y", help="The point, in mm in the plate's axes.")],
    plate: Annotated[str | None, typer.Option(metavar="ID", help="If the element has several.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of a table.")] = False,
) -> None:
    """Show the forces at one point, for every load combination."""
    with errors_as_messages():
        start_up.load_numpy()
        found = api.forces(project, element=element, at=_point(at), plate=plate)
        if as_json:
            rows = {name: {k: round(v, 4) + 0.0 for k, v in asdict(row).items()} for name, row in found.items()}
            print(json.dumps({"combinations": rows}, indent=2))
        else:
            terminal.show_forces(found)


def _point(text: str) -> tuple[float, float]:
    try:
        # PowerShell hands 3500,3000 on as "3500 3000" in some places.
        x, y = map(float, text.split("," if "," in text else None))
    except ValueError:
        raise api.InputError(f'--at: "{text}" is not a point. Write X,Y in mm, as in --at 3500,3000.') from None
    return x, y
