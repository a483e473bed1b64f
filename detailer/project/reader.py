"""A whole project file: its title data, its grid and its elements."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel

from detailer.codes.parameters import HOME, annexes
from detailer.model.brief import Brief, Project, ProjectInfo
from detailer.project.floor import read_floor
from detailer.project.plates import read_plate_element
from detailer.project.precast import read_line, read_table, read_wall
from detailer.project.settings import Consequence, Settings
from detailer.project.shelter import read_shelter
from detailer.project.source import parse, read_text
from detailer.project.table import Problems, Table
from detailer.project.values import FARTHEST, IN_MM, Text, number, one_of, shown, text

FORMAT = 1

KINDS: dict[str, Callable[[Table, Settings], Brief | Sequence[Brief] | None]] = {
    "slab": partial(read_plate_element, kind="slab"),
    "blast_wall": partial(read_plate_element, kind="blast_wall"),
    "shelter": read_shelter,
    "passage": partial(read_plate_element, kind="passage"),
    "precast_wall": read_wall,
    "wall_line": read_line,
    "precast_table": read_table,
    "floor": read_floor,
}
"""The reader of each kind of element."""

_SHARED = ("format", "project", "materials", "grid", "detailing", "parameters")


class ProjectKeys(BaseModel):
    name: Text = ""
    number: Text = ""
    address: Text = ""
    designer: Text = ""
    checker: Text = ""
    date: Text = ""
    language: Annotated[Literal["fi", "en"], one_of(("fi", "en"))] = "fi"
    consequence: Consequence | None = None
    annex: Annotated[str, one_of(list(annexes()))] = HOME


def read_project(path: Path) -> Project:
    """Raises InputError with every problem that the file has."""
    source = read_text(path)
    problems = Problems(path, source)
    root = Table(parse(source, path), (), problems)
    _check_format(root)
    # A newer file's other keys would only give misleading messages.
    problems.raise_any()
    meant = root.refuse_unknown([*_SHARED, *KINDS])
    keys = root.child("project").read(ProjectKeys) or ProjectKeys()
    grid = root.child("grid")
    grid.refuse_unknown("xy")
    info = ProjectInfo(
        **keys.model_dump(exclude={"consequence", "annex"}) | {"name": keys.name or path.stem},
        grid_x=_grid_lines(grid.child("x")),
        grid_y=_grid_lines(grid.child("y")),
    )
    settings = Settings(annex=keys.annex, grid=(info.grid_x, info.grid_y))
    elements = _elements(root, settings.overridden(root, keys.consequence))
    if not any(root.data.get(kind) or kind in meant for kind in KINDS):
        root.error((), f"has no elements. Add one of {_supported()}.")
    problems.raise_any()
    return Project(info, tuple(elements), tuple(problems.files))


def _check_format(root: Table) -> None:
    version = root.data.get("format", FORMAT)
    if type(version) is int and version > FORMAT:
        root.error("format", f"{shown(version)} is newer than this version reads ({FORMAT}). Update detailer.")
    elif isinstance(version, bool) or version != FORMAT:
        root.error("format", f"{shown(version)} is not a format's number. Write `format = {FORMAT}`.")


def _supported() -> str:
    return ", ".join(f"[[{kind}]]" for kind in KINDS)


def _elements(root: Table, settings: Settings) -> list[Brief]:
    elements: list[Brief] = []
    ids: set[str] = set()
    for kind in (key for key in root.data if key in KINDS):
        for table in root.children(kind):
            name = " ".join(str(table.data.get("id", "")).split())
            # Windows would give both elements the same file.
            if name and name.casefold() in ids:
                table.error("id", f"{shown(name)} is taken; letter case does not count. Give each its own id.")
            ids.add(name.casefold())
            if isinstance(found := KINDS[kind](table, settings), Sequence):
                _refuse_taken(table, found, ids)
                elements += found
            elif found:
                elements.append(found)
    return elements


def _refuse_taken(table: Table, elements: Sequence[Brief], ids: set[str]) -> None:
    """For a table that gives several elements, with ids of their own."""
    for name in (name for element in elements for name in (element.id, *getattr(element, "same_as", ()))):
        if name.casefold() in ids:
            table.error((), f"gives an element {shown(name)}, and that id is taken. Give each its own id.")
        ids.add(name.casefold())


def _grid_lines(table: Table) -> tuple[tuple[str, float], ...]:
    lines = []
    for name, value in table.data.items():
        try:
            lines.append((text(name), number(value, -FARTHEST, FARTHEST, "mm")))
        except ValueError as error:
            table.error(name, str(error))
    lines.sort(key=lambda line: line[1])
    for (first, a), (second, b) in pairwise(lines):
        if b - a < 50:
            table.error((), f"lines {first} and {second} are {b - a:g} mm apart. {IN_MM}")
            break
    return tuple(lines)
