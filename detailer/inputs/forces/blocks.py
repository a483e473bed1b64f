"""The tables in a file, each with its columns read as numbers in N and mm, or as names."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from detailer.geometry.arrays import Floats
from detailer.inputs.cells import Limits, Worksheet, cell_text, read_sheets
from detailer.inputs.forces.headings import AXES, FORCES, QUANTITIES, ForceColumn, Headings, find_headings
from detailer.inputs.forces.units import USUAL, factor
from detailer.inputs.numerals import decimal_mark, numbers_in
from detailer.inputs.values import LONGEST_TEXT
from detailer.model.errors import InputError

LIMITS = Limits(1_000_000, 200, "Export only the element's own surfaces, and only the combinations that can govern.")
_MOST_TOLD = 5
"""Faults of one kind in one column."""
_GREATEST = 1e12
"""In N and mm: no force or coordinate comes near it."""
_RFEM_CASE = re.compile(r"(?<![A-Za-z])(?:LC|CO|RC|DS|LF|LK|EK) ?\d+")
_EXTREME = re.compile(r"(max|min)\b", re.IGNORECASE)

Rows = Sequence[Sequence[object]]


@dataclass(frozen=True, eq=False)
class Block:
    """One table of forces or of nodes."""

    place: str
    """The file and the sheet, for messages."""
    title: str
    program: str
    rows: list[int]
    """Their numbers, as Excel shows them."""
    numbers: dict[str, Floats]
    names: dict[str, list[str]]
    units: tuple[str, ...]

    @property
    def of_forces(self) -> bool:
        return "mx" in self.numbers


def read_blocks(path: Path, mapping: Mapping[str, str], units: Mapping[str, str]) -> list[Block]:
    """Raises InputError with the problems of all its sheets. Sheets with other tables are passed over."""
    blocks, problems = [], list[str]()
    for sheet in read_sheets(path, LIMITS):
        for start, end in _tables(sheet.rows):
            if headings := find_headings(sheet.rows[start:end], mapping):
                try:
                    blocks.append(_Reader(path, sheet, start, end, headings).block(mapping, units))
                except InputError as error:
                    problems += error.problems
    if problems:
        raise InputError(*problems)
    if not blocks:
        raise InputError(
            f"{path.name}: has no row of headings for forces (such as M11, MXX or mx) or for nodes (a name, X, Y). "
            'Give its own headings, as in `columns = { mx = "Moment x", ... }`.'
        )
    return blocks


def _tables(rows: Rows) -> Iterator[tuple[int, int]]:
    """ETABS and SAP2000 can write several tables to one file, each under its title."""
    titles = [i for i, row in enumerate(rows) if i and row and str(row[0]).lstrip()[:6].upper() == "TABLE:"]
    return pairwise([0, *titles, len(rows)])


def _name(cell: object) -> str:
    """Fit to print on a sheet. A program that keeps every number as a float writes node 12 as 12.0."""
    text = "".join(filter(str.isprintable, cell_text(cell)))[:LONGEST_TEXT]
    return found[1] if (found := re.fullmatch(r"(\d+)[.,]0", text)) else text


class _Reader:
    def __init__(self, path: Path, sheet: Worksheet, start: int, end: int, headings: Headings) -> None:
        self._sheet, self._headings, self._file = sheet, headings, path
        self._place = path.name + f', sheet "{sheet.name}"' * bool(sheet.name)
        self._title = " ".join([sheet.name, *map(cell_text, sheet.rows[start][:1])])
        self._head = start + headings.row
        self._problems: list[str] = []
        self._numbers, self._rows = self._body(start, end)

    def _tell(self, faults: Mapping[int, str], heading: str = "") -> None:
        """`faults` are by the row's number."""
        column = f", {heading}" * bool(heading)
        self._problems += [f"{self._place} row {n}{column}: {faults[n]}" for n in list(faults)[:_MOST_TOLD]]
        if len(faults) > _MOST_TOLD:
            self._problems.append(f"{self._place}{column}: {len(faults) - _MOST_TOLD} more rows have such faults.")

    def _body(self, start: int, end: int) -> tuple[list[int], Rows]:
        """Less blank rows, lines of remarks, and the headings where they are repeated."""
        rows, first = self._sheet.rows, start + self._headings.first
        repeated, width = rows[max(self._head - 1, start) : first], len(rows[self._head])
        needed = max(column.index for column in self._headings.columns.values()) + 1
        numbers, kept, faults = [], [], {}
        for number, row in enumerate(rows[first:end], first + 1):
            if len(row) - row.count("") < 2 or row in repeated:
                continue
            # A separator too few or too many would put the values under other headings.
            if len(row) < needed or any(str(cell).strip() for cell in row[width:]):
                faults[number] = f"has {len(row)} cells under {width} headings. Check its separators and decimal marks."
            else:
                numbers.append(number)
                kept.append(row)
        self._tell(faults)
        return numbers, kept

    def block(self, mapping: Mapping[str, str], units: Mapping[str, str]) -> Block:
        columns = self._headings.columns
        self._refuse_headings(mapping)
        cells = {name: [row[c.index] for row in self._rows] for name, c in columns.items() if name in QUANTITIES}
        decimal = decimal_mark(cells.values(), self._sheet.decimal)
        numbers, faulty, used = {}, np.zeros(len(self._rows), bool), {}
        for name, column in cells.items():
            values, faults = numbers_in(column, decimal)
            unit, scale = self._unit(name, units)
            faults |= dict.fromkeys(np.flatnonzero(np.abs(values) > _GREATEST / scale), "is too large. Correct it.")
            self._tell({self._numbers[i]: fault for i, fault in faults.items()}, columns[name].heading)
            faulty[list(faults)] = True
            numbers[name], used[name] = values.clip(-_GREATEST, _GREATEST) * scale, unit
        if all(np.isnan(numbers[name]).all() for name in FORCES[5:] if name in numbers):  # a model in bending alone
            numbers = {name: values for name, values in numbers.items() if name not in FORCES[5:]}
        names = self._names()
        if self._headings.of_forces:
            self._fill_down(numbers, names)
        kept = self._whole_rows(numbers, faulty)
        if self._headings.of_forces and not self._problems:
            self._refuse_empty(names["combination"], kept)
        if self._problems:
            raise InputError(*dict.fromkeys(self._problems))
        return Block(
            self._place, self._title, self._headings.program, [self._numbers[i] for i in kept],
            {name: values[kept] for name, values in numbers.items()},
            {name: [texts[i] for i in kept] for name, texts in names.items()},
            tuple(dict.fromkeys(used[name] for name in numbers)),
        )  # fmt: skip

    def _refuse_empty(self, combinations: Sequence[str], kept: Sequence[int]) -> None:
        """A combination that was not calculated must not just be absent: a name with * would not miss it."""
        remedy = "Calculate the model and export it again."
        if not kept:
            self._problems.append(f"{self._place}: has no rows of forces under its headings. {remedy}")
        elif empty := sorted(set(combinations) - {combinations[i] for i in kept}):
            self._problems.append(f"{self._place}: the rows of {empty[0]} have no forces. {remedy}")

    def _refuse_headings(self, mapping: Mapping[str, str]) -> None:
        columns, place = self._headings.columns, f"{self._place} row {self._head + 1}"
        self._problems += [f'{place}: "{heading}" is there twice. Keep one.' for heading in self._headings.twice]
        if not self._headings.of_forces:
            return
        meanings: dict[ForceColumn, str] = {}
        for name, column in columns.items():
            if name in QUANTITIES and (other := meanings.setdefault(column, name)) != name:
                self._problems.append(f'{place}: "{column.heading}" is both {other} and {name}. Correct `columns`.')
        where = [] if "node" in columns else ["x", "y"]
        wanted = [*FORCES[: 8 if columns.keys() & {*FORCES[5:]} else 5], *where]
        wanted += [name for name in mapping if name not in AXES]
        for name in (name for name in dict.fromkeys(wanted) if name not in columns):
            self._problems.append(
                f'{place}: has no column "{mapping[name]}". Correct `columns.{name}`.'
                if name in mapping
                else f"{place}: has no column for {name}. Export it too, or give its heading as `columns.{name}`."
            )

    def _unit(self, name: str, given: Mapping[str, str]) -> tuple[str, float]:
        column, quantity = self._headings.columns[name], QUANTITIES[name]
        own, stated = factor(column.unit, quantity), factor(given.get(quantity, ""), quantity)
        if own and stated and abs(own / stated - 1) > 1e-9:
            self._problems.append(
                f"{self._place}: gives its {quantity}s in {column.unit}, but `units.{quantity}` says "
                f"{given[quantity]}. Remove that key."
            )
        elif not own and not stated:
            wanted = quantity + " per width" * (quantity != "length")
            fault = f'the unit "{column.unit}", which is not one of {wanted}' if column.unit else "no unit"
            self._problems.append(
                f"{self._place}: its {quantity}s have {fault}. "
                f'State it, as in `units.{quantity} = "{USUAL[quantity]}"`.'
            )
        return column.unit if own else given.get(quantity, ""), own or stated or 1.0

    def _names(self) -> dict[str, list[str]]:
        columns = {name: column for name, column in self._headings.columns.items() if name not in QUANTITIES}
        if self._headings.of_forces and "step" not in columns and self._rows:
            # RFEM's Max and Min stand in a column with no heading.
            used = {column.index for column in self._headings.columns.values()}
            free = [i for i, cell in enumerate(self._rows[0]) if i not in used and _EXTREME.match(cell_text(cell))]
            columns |= {"step": ForceColumn(free[0], "")} if free else {}
        return {name: self._texts(column) for name, column in columns.items()}

    def _texts(self, column: ForceColumn) -> list[str]:
        cells = [row[column.index] if column.index < len(row) else "" for row in self._rows]
        texts = {cell: _name(cell) for cell in set(cells)}
        which, count = column.part
        if count > 1:
            parts = {cell: text.split("/", count - 1) for cell, text in texts.items()}
            faulty = (i for i, cell in enumerate(cells) if len(parts[cell]) < count)
            message = f"does not have {count} parts. Export the table again, with the column's cells as text."
            self._tell({self._numbers[i]: message for i in faulty}, column.heading)
            texts = {cell: each[min(which, len(each) - 1)].strip() for cell, each in parts.items()}
        return [texts[cell] for cell in cells]

    def _fill_down(self, numbers: dict[str, Floats], names: dict[str, list[str]]) -> None:
        """A surface or a combination may be named on its first row only, and an envelope's point on its Max row."""
        for name in {"surface", "combination"} & names.keys():
            last = ""
            names[name] = [last := text or last for text in names[name]]
            if name == "combination" and names[name][:1] == [""]:
                self._tell({self._numbers[0]: "is empty. Name the combination."}, self._headings.columns[name].heading)
        if "combination" not in names:
            title = self._sheet.name or self._file.stem
            found = _RFEM_CASE.search(title)
            names["combination"] = [found[0].replace(" ", "") if found else _name(title)] * len(self._rows)
        if "step" in names and {"x", "y"} <= numbers.keys():
            given = ~np.isnan(numbers["x"]) | np.array([not step for step in names["step"]], bool)
            source = np.maximum.accumulate(np.where(given, np.arange(len(given)), 0))
            numbers |= {name: numbers[name][source] for name in AXES if name in numbers}

    def _whole_rows(self, numbers: Mapping[str, Floats], faulty: np.ndarray) -> list[int]:
        """A row with no values at all is a point without results, as in an opening. One with some is refused."""
        blank = {name: np.isnan(values) for name, values in numbers.items()}
        deciding = [each for name, each in blank.items() if name in FORCES or not self._headings.of_forces]
        kept = ~np.all(deciding, axis=0) if deciding else faulty & False
        for name, each in blank.items():
            message = "is empty. Give its value: a blank is not taken for zero."
            rows = np.flatnonzero(each & kept & ~faulty)
            self._tell({self._numbers[i]: message for i in rows}, self._headings.columns[name].heading)
        return [int(i) for i in np.flatnonzero(kept)]
