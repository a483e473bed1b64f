"""A factory's list of walls, one row an element. Rows that differ only in id and count become one element."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import Field, SkipValidation

from detailer.inputs.cells import Limits, Worksheet, cell_text, read_sheets
from detailer.inputs.numerals import NOTHING, number_in
from detailer.inputs.precast.headings import JOINTS, OrderColumn, column_of, is_heading, is_of_units
from detailer.inputs.precast.walls import Joints, Projection, VerticalTies, read_wall
from detailer.inputs.settings import Consequence, SettingKeys, Settings
from detailer.inputs.source import KeyPath
from detailer.inputs.table import Problems, Table
from detailer.inputs.values import FilePath, Text
from detailer.model.errors import InputError
from detailer.model.precast import WallSpec

MOST_ROWS = 2000
_LIMITS = Limits(50_000, 10, "Save the list in a file of its own, with nothing below it.")
_TOTALS = ("total", "sum", "yhteensä", "yht", "summa")
_FOR_ALL = ("joints", "vertical_ties", "projection")


class TableKeys(SettingKeys):
    """A factory's list of precast walls."""

    file: FilePath = Field(examples=['"walls.xlsx"'])
    """The list, as xlsx or CSV."""
    sheet: Text = ""
    """The sheet to read, if the workbook has several."""
    consequence: Consequence | None = None
    joints: SkipValidation[Joints | None] = None
    vertical_ties: SkipValidation[VerticalTies | None] = None
    projection: SkipValidation[Projection | None] = None


class _RowProblems(Problems):
    """Tells a row's problems by its number and the column's heading, under the project file's key for the table."""

    def __init__(self, table: Table, place: str, headings: dict[KeyPath, str]) -> None:
        self._table, self._place, self._headings = table, place, headings
        self.told: set[KeyPath] = set()
        """A cell's fault is told once. One of the whole row, (), makes its cells' faults meaningless."""

    def __len__(self) -> int:
        return len(self._table.problems)

    def add(self, path: KeyPath, message: str) -> None:
        if path and path in self.told:
            return
        self.told.add(path)
        known = [self._headings[key] for key in (path, path[:-1]) if key in self._headings]
        if not known and path and path[0] in _FOR_ALL:
            self._table.error(path, message)
            return
        name = known[0] if known else " ".join(str(p + 1 if isinstance(p, int) else p) for p in path if p != "loads")
        self._table.error("file", f"{self._place}{', ' * bool(name)}{name}: {message}")


def read_table(table: Table, settings: Settings) -> list[WallSpec]:
    if (keys := table.read(TableKeys)) is None:
        return []
    settings = settings.overridden(table, keys.consequence)
    path = table.problems.named(keys.file)
    try:
        cells = _sheet(path, keys.sheet)
        head, columns = _headings(cells, path)
    except InputError as error:
        for problem in error.problems:
            table.error("file", problem)
        return []
    if settings.material_keys is None or (
        ("materials", "concrete") not in (c.key for c in columns.values()) and not settings.materials(table)
    ):
        return []
    headings, walls = {column.key: str(cells.rows[head][i]) for i, column in columns.items()}, []
    for number, row in enumerate(cells.rows[head + 1 :], head + 2):
        if any(cell != "" for cell in row) and not (number == head + 2 and is_of_units(row)):
            problems = _RowProblems(table, f"{path.name} row {number}", headings)
            before, data = len(problems), _values(cells, row, columns, problems)
            # A separator too few or too many would put the loads under other headings.
            if not max(i for i, column in columns.items() if column.key) < len(row) <= len(cells.rows[head]):
                problems.add((), f"has {len(row)} cells under {len(cells.rows[head])} headings. Check its separators.")
            if () not in problems.told:
                wall = read_wall(Table({**table.only(_FOR_ALL).data, **data}, (), problems), settings)
                walls += [wall] if wall and len(problems) == before else []
    return _counted(walls)


def _sheet(path: Path, name: str) -> Worksheet:
    sheets = read_sheets(path, _LIMITS, blanks_count=True)
    names = [sheet.name for sheet in sheets]
    chosen = [s for s in sheets if (s.name.casefold() in ("", name.casefold()) if name else s.rows)]
    if name and not chosen:
        raise InputError(f'{path}: has no sheet "{name}". Give one of {", ".join(names)}.')
    if len(chosen) > 1:
        listed = ", ".join(sheet.name for sheet in chosen)
        raise InputError(f'{path}: has the sheets {listed}. Name one, as in `sheet = "{chosen[0].name}"`.')
    sheet = chosen[0] if chosen else Worksheet("", [])
    return replace(sheet, rows=[[cell_text(c) if isinstance(c, str) else c for c in row] for row in sheet.rows])


def _headings(cells: Worksheet, path: Path) -> tuple[int, dict[int, OrderColumn]]:
    """The first row with three known headings; what is above it is a title."""
    head = next((i for i, row in enumerate(cells.rows[:30]) if sum(map(is_heading, row)) >= 3), None)
    if head is None:
        raise InputError(f"{path}: has no row of headings. Give at least id, length, height and thickness.")
    if not 0 < sum(any(cell != "" for cell in row) for row in cells.rows[head + 1 :]) <= MOST_ROWS:
        raise InputError(f"{path}: must have 1 to {MOST_ROWS} rows of elements under its headings.")
    columns: dict[int, OrderColumn] = {}
    problems, below = [], cells.rows[head + 1]
    units = dict(enumerate(map(str, below))) if is_of_units(below) else {}
    for i, heading in enumerate(map(str, cells.rows[head])):
        try:
            if heading and (column := column_of(heading, units.get(i, ""))).key and column in columns.values():
                raise ValueError("is there twice. Keep one.")
            columns |= {i: column} if heading else {}
        except ValueError as error:
            problems.append(f'{path.name} row {head + 1}: "{heading}" {error}')
    lacking = [
        key for key in ("id", "length", "height", "thickness") if (key,) not in (c.key for c in columns.values())
    ]
    if problems or lacking:
        raise InputError(*problems or [f"{path.name}: has no column {', '.join(lacking)}. Add it."])
    return head, columns


def _values(
    cells: Worksheet, row: Sequence[object], columns: dict[int, OrderColumn], problems: Problems
) -> dict[str, Any]:
    """The row as the table of a [[precast_wall]]."""
    data: dict[Any, Any] = {}
    for i, cell in enumerate(row):
        if cell != "" and i not in columns:
            problems.add((), f'"{cell}" in column {i + 1} has no heading. Add one, or check the separators.')
        elif cell not in NOTHING and (column := columns[i]).key:
            place = data
            for part in column.key[:-1]:
                place = place.setdefault(part, {})
            try:
                place[column.key[-1]] = _value(cells, cell, column)
            except ValueError as error:
                place[column.key[-1]] = str(cell)
                problems.add(column.key, str(error))
    openings = {i: each for i, each in data.get("openings", {}).items() if any(each.values())}
    if sorted(openings) != list(range(len(openings))):
        problems.add((), "skips an opening. Fill the openings' columns in order, from the first.")
    loads = data.get("loads", {})
    # A load of 0 is meant, under an eccentricity that was filled down. A blank may be forgotten, and is refused.
    if "eccentric" in loads and not any(loads["eccentric"].values()):
        loads.pop("eccentricity", None)
    if str(data.get("id", "")).casefold().rstrip(":.") in _TOTALS:
        problems.add((), "is a row of totals. Remove it.")
    if not any(loads.get("storey", {}).values()):
        loads.pop("storey", None)
    return data | {"openings": [openings[i] for i in sorted(openings)]}


def _value(cells: Worksheet, cell: object, column: OrderColumn) -> object:
    if column.unit is not None:
        return number_in(cell, "" if column.unit in ("mm", "kpl") else cells.decimal)
    text = cell_text(cell)
    if column.key[-1] in ("exposure", "joints"):
        return [JOINTS.get(word.casefold(), word) for word in text.replace(",", " ").replace("+", " ").split()]
    return text


def _counted(walls: Sequence[WallSpec]) -> list[WallSpec]:
    """An id that two different rows share is kept twice, for the project's reader to refuse."""
    found: dict[str, WallSpec] = {}
    for wall in walls:
        likeness = repr(replace(wall, id="", count=1, holes=tuple(replace(hole, name="") for hole in wall.holes)))
        first = found.setdefault(likeness, replace(wall, count=0))
        others = first.same_as if wall.id in (first.id, *first.same_as) else (*first.same_as, wall.id)
        found[likeness] = replace(first, count=first.count + wall.count, same_as=others)
    return list(found.values())
