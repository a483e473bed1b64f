"""A whole project file: its title data, its grid and its elements."""

import unicodedata
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal

from pydantic import SkipValidation

from detailer.codes.parameters import HOME, annexes
from detailer.inputs.history import history_path, read_history, with_histories
from detailer.inputs.schema import keys_in_lower_case
from detailer.inputs.settings import Consequence, SettingKeys, Settings
from detailer.inputs.source import read_text
from detailer.inputs.style import read_style
from detailer.inputs.syntax import parse_on, refuse_past_limits
from detailer.inputs.table import Keys, Problems, Table
from detailer.inputs.toml_repair import repaired
from detailer.inputs.values import FARTHEST, IN_MM, Coordinate, Text, number, one_of, shown, text, whole
from detailer.inputs.views import ViewKeys, read_views
from detailer.kinds.registry import kind_named, project_tables
from detailer.model.errors import InputError
from detailer.model.issued import History
from detailer.model.spec import ElementSpec, Project, ProjectInfo

FORMAT = 1

MOST_ELEMENTS = 5000
"""In a project, with every wall of its lines and tables."""


class ProjectKeys(Keys):
    """The title data, and what holds for every element."""

    name: Text = ""
    """For the title block; by default the file's name."""
    number: Text = ""
    """The job's number, for the title block."""
    address: Text = ""
    """For the title block."""
    designer: Text = ""
    """For the title block."""
    checker: Text = ""
    """For the title block."""
    date: Text = ""
    """For the title block."""
    language: Annotated[Literal["fi", "en"], one_of(("fi", "en"))] = "fi"
    """Of the sheets, the workbook and the report: fi or en."""
    consequence: Consequence | None = None
    annex: Annotated[str, one_of(list(annexes()))] = HOME
    """FI, or EN for the values that the Eurocodes recommend."""
    style: Text = ""
    """A folder with the office's own title block, layers, bending types and wording."""
    title_block: SkipValidation[dict[str, Text]] = {}
    """Texts for the attributes of the office's own title block, by their tags."""


class GridKeys(Keys):
    """Named lines on plans."""

    x: dict[str, Coordinate] = {}
    """The x of each line by its name, mm."""
    y: dict[str, Coordinate] = {}
    """The y of each line by its name, mm."""


class FileKeys(SettingKeys):
    """A project of detailer. Lengths are in mm, forces in kN, line loads in kN/m and pressures in kN/m²."""

    format: Annotated[int, whole(FORMAT, FORMAT)] = FORMAT
    """The number of this file's format."""
    project: ProjectKeys | None = None
    grid: GridKeys | None = None
    drawing_view: list[ViewKeys] = []
    """Where another office's drawing shows a plate, for `detailer check`."""


def file_keys() -> list[str]:
    """All the keys at the top of a project file: those of `FileKeys`, and the tables of the kinds before the last."""
    *first, last = FileKeys.model_fields
    return [*first, *project_tables(), last]


def read_project(path: Path) -> Project:
    """Raises InputError with every problem that the file has."""
    root = _root(path)
    _check_format(root)
    misspelt = root.refuse_unknown(file_keys())
    title = root.child("project")
    keys = title.read(ProjectKeys) or title.quietly(ProjectKeys, **dict(ProjectKeys())) or ProjectKeys()
    info = _info(root, keys, path)
    settings = Settings(annex=keys.annex, grid=(info.grid_x, info.grid_y))
    elements = _elements(root, settings.overridden(root, keys.consequence))
    if not any(root.data.get(name) or name in misspelt for name in project_tables()):
        root.error((), f"has no elements. Add one of {_supported()}.")
    views, history = read_views(root, elements), _history(path, root.problems)
    root.problems.raise_any()
    return Project(info, with_histories(elements, history), tuple(root.problems.files), history, views)


def _info(root: Table, keys: ProjectKeys, path: Path) -> ProjectInfo:
    grid = root.child("grid")
    grid.refuse_unknown(GridKeys.model_fields)
    return ProjectInfo(
        keys.name or unicodedata.normalize("NFC", path.stem), keys.number, keys.address, keys.designer, keys.checker,
        keys.date, keys.language, _grid_lines(grid.child("x")), _grid_lines(grid.child("y")),
        read_style(root.child("project"), keys.style),
    )  # fmt: skip


def _history(path: Path, problems: Problems) -> History:
    problems.files.append(history_path(path))
    try:
        return read_history(history_path(path))
    except InputError as error:
        problems.adopt(error)
        return History()


def _root(path: Path) -> Table:
    typed = read_text(path)
    refuse_past_limits(typed, path)
    source = keys_in_lower_case(repaired(typed))
    data, bad_lines = parse_on(source, typed, path)
    return Table(data, (), Problems(path, source, bad_lines))


def _check_format(root: Table) -> None:
    version = root.data.get("format", FORMAT)
    if type(version) is int and version > FORMAT:
        root.error("format", f"{shown(version)} is newer than this version reads ({FORMAT}). Update detailer.")
        root.problems.raise_any()  # its other keys would only give misleading messages
    elif isinstance(version, bool) or version != FORMAT:
        root.error("format", f"{shown(version)} is not a format's number. Write `format = {FORMAT}`.")


def _supported() -> str:
    return ", ".join(f"[[{name}]]" for name in project_tables())


def _elements(root: Table, settings: Settings) -> list[ElementSpec]:
    elements: list[ElementSpec] = []
    ids: set[str] = set()
    readers = project_tables()
    for key in (key for key in root.data if key in readers):
        for table in root.children(key):
            name = " ".join(str(table.data.get("id", "")).split())
            # Windows would give both elements the same file.
            if name and name.casefold() in ids:
                table.error("id", f"{shown(name)} is taken; letter case does not count. Give each its own id.")
            ids.add(name.casefold())
            if isinstance(found := readers[key].read(table, settings), Sequence):
                _refuse_taken(table, found, ids)
                elements += found
            elif found:
                elements.append(found)
            if len(elements) > MOST_ELEMENTS:
                table.error((), f"takes the project past its limit of {MOST_ELEMENTS} elements. Split the project.")
                root.problems.raise_any()
    return elements


def _refuse_taken(table: Table, elements: Sequence[ElementSpec], ids: set[str]) -> None:
    """For a table that gives several elements, with ids of their own."""
    for name in (name for element in elements for name in (element.id, *kind_named(element.kind).same_as(element))):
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
