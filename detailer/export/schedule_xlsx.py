"""The bending schedule for people: a sheet of totals, then a sheet for each element."""

import datetime
import io
import re
import string
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from detailer.export.bar_list import BarList, BarListRow
from detailer.export.changes import MarkChange
from detailer.export.cutting import factory_sheets
from detailer.export.sketch import WIDTH, sketch_height, sketch_png
from detailer.model.issued import DRAFT
from detailer.model.spec import ProjectInfo
from detailer.model.style import symbol_file

Sheet = Any
Cell = str | float | None
Stock = tuple[str, bool, int]
"""What is ordered as one item: grade, galvanised or not, and diameter."""

HEADING_ROW = 4
SKETCH_SCALE = 0.45
_PAD = 3
"""Pixels round a sketch."""
_A4 = 9
_CELL = {"border": 1, "valign": "vcenter", "align": "center", "text_wrap": True}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "plain": {},
    "stamp": {"bold": True, "font_size": 12, "font_color": "#C00000"},
    "heading": _CELL | {"bold": True, "bg_color": "#E7E6E6"},
    "cell": _CELL,
    "bold": _CELL | {"bold": True},
    "mass": _CELL | {"align": "right", "num_format": "#,##0.0"},
    "total": _CELL | {"align": "right", "num_format": "#,##0.0", "bold": True},
}
_CHANGE_WIDTHS = {
    "element": 20, "mark": 9, "action": 10, "count": 7, "type": 9, "grade": 10, "diameter": 5, "cut_length": 8,
    "mass": 9, "legs": 28, "angles": 18, "mandrel": 8, "count_before": 9, "count_after": 9, "since": 11,
}  # fmt: skip
_HEADINGS = {"cut_length": "length"}


def xlsx_bytes(
    lists: Sequence[BarList],
    info: ProjectInfo,
    missing: Sequence[str] = (),
    changes: Sequence[MarkChange] | None = None,
) -> bytes:
    """`missing` names the project's elements that are not in the lists. Only an issued project has `changes`."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        # Any fixed date will do: today's would make two builds of one project differ.
        workbook.set_properties({"title": info.name, "created": datetime.datetime(2000, 1, 1)})
        book = _Book(workbook, info)
        book.add_totals(lists, missing)
        if changes is not None:
            book.add_changes(changes, lists, missing)
        book.add_factory_lists(lists)
        for bars in lists:
            book.add_element(bars)
    return file.getvalue()


def _masses(lists: Sequence[BarList]) -> dict[Stock, float]:
    masses: dict[Stock, float] = defaultdict(float)
    for bars in lists:
        for p in bars.positions:
            masses[p.steel.grade, p.galvanised, p.shape.diameter] += p.mass * bars.copies
    return dict(sorted(masses.items()))


class _Book:
    def __init__(self, workbook: Any, info: ProjectInfo) -> None:
        self.workbook, self.info, self.words = workbook, info, symbol_file("schedule")[info.language]
        self.styles = {name: workbook.add_format(style) for name, style in _STYLES.items()}
        self.sheet_names = {"history"}  # Excel keeps this name for itself

    def add_totals(self, lists: Sequence[BarList], missing: Sequence[str]) -> None:
        words, masses = self.words, _masses(lists)
        failing = [bars.id for bars in lists if not bars.holds]
        sheet = self._sheet(words["totals"], f"{words['title']}: {words['totals'].lower()}", failing)
        if missing:
            self._put(sheet, 3, 0, [words["missing"].format(elements=", ".join(missing))], "stamp")
        headings = [words["element"], words["copies"], *map(self._stock, masses), words["total_mass"]]
        self._put(sheet, HEADING_ROW, 0, headings, "heading")
        sheet.set_row(HEADING_ROW, 48)
        sheet.set_column(0, 0, 24)
        sheet.set_column(1, len(headings) - 1, 14)
        for line, bars in enumerate(lists, HEADING_ROW + 1):
            own = _masses([bars])
            self._put(sheet, line, 0, [bars.id, bars.copies], "cell")
            self._put(sheet, line, 2, [own.get(stock) for stock in masses], "mass")
            self._put(sheet, line, 2 + len(masses), [sum(own.values())], "total")
        line = HEADING_ROW + 1 + len(lists)
        self._put(sheet, line, 0, [words["total"], None], "bold")
        self._put(sheet, line, 2, [*masses.values(), sum(masses.values())], "total")

    def add_changes(self, changes: Sequence[MarkChange], lists: Sequence[BarList], missing: Sequence[str]) -> None:
        words = self.words | self.words["changes"]
        names = ", ".join(dict.fromkeys(self._revision(change.revision) for change in changes))
        title = f"{words['title']}: {names or words['none']}"
        sheet = self._sheet(words["sheet"], title, [bars.id for bars in lists if not bars.holds])
        if missing:
            self._put(sheet, 3, 0, [words["missing"].format(elements=", ".join(missing))], "stamp")
        self._put(sheet, HEADING_ROW, 0, [words[_HEADINGS.get(key, key)] for key in _CHANGE_WIDTHS], "heading")
        sheet.set_row(HEADING_ROW, 32)
        for column, width in enumerate(_CHANGE_WIDTHS.values()):
            sheet.set_column(column, column, width)
        for line, change in enumerate(changes, HEADING_ROW + 1):
            row = change.row()
            row |= {"action": words[change.action], "mandrel": row["mandrel"] or ""}
            row |= {key: str(row[key]).replace(" ", " / ") for key in ("legs", "angles")}
            row["grade"] = f"{row['grade']} {words['galvanised']}" if row["galvanised"] == "true" else row["grade"]
            self._put(sheet, line, 0, [row[key] for key in _CHANGE_WIDTHS], "cell")
        for line, action in enumerate(("add", "cancel"), HEADING_ROW + len(changes) + 2):
            self._put(sheet, line, 0, [f"{words[action]}, kg"], "bold")
            self._put(sheet, line, 1, [sum(change.mass for change in changes if change.action == action)], "total")

    def _revision(self, name: str) -> str:
        return str(self.words["draft" if name.endswith(DRAFT) else "revision"].format(name=name))

    def add_factory_lists(self, lists: Sequence[BarList]) -> None:
        failing = [bars.id for bars in lists if not bars.holds]
        for title, tables in factory_sheets(lists, self.words["factory"]):
            sheet, line = self._sheet(title, title, failing), HEADING_ROW
            sheet.set_column(0, 8, 15)
            sheet.repeat_rows(0, 2)
            sheet.freeze_panes(3, 0)
            for head, *rows in tables:
                self._put(sheet, line, 0, head, "heading")
                for number, row in enumerate(rows, line + 1):
                    self._put(sheet, number, 0, row, "cell")
                line += len(rows) + 2

    def add_element(self, bars: BarList) -> None:
        words = self.words
        roles = words["roles"] | ({"dowel": words["factory"]["wall_dowel"]} if bars.stock_length else {})
        title = f"{words['title']}: {bars.id}" + (f", {self._revision(bars.revision)}" if bars.revision else "")
        sheet = self._sheet(bars.id, title, [] if bars.holds else [bars.id])
        self._put(sheet, 3, 0, [words["element_note"].format(copies=bars.copies)], "plain")
        legs = max([5, *(len(position.shape.legs) for position in bars.positions)])
        before = {
            "type": 7,
            "mark": 7,
            "count": 7,
            "grade": 9,
            "diameter": 6,
            "length": 9,
            "step": 7,
            "mass": 9,
        }
        after = {"angles": 14, "mandrel": 9, "sketch": 0, "note": 22}
        headings = [*(words[k] for k in before), *string.ascii_lowercase[:legs], *(words[k] for k in after)]
        for column, width in enumerate([*before.values(), *[6.5] * legs, *after.values()]):
            sheet.set_column_pixels(column, column, round(7 * width + 5 if width else WIDTH * SKETCH_SCALE + 2 * _PAD))
        self._put(sheet, HEADING_ROW, 0, headings, "heading")
        sheet.set_row(HEADING_ROW, 32)
        for line, row in enumerate(bars.rows(), HEADING_ROW + 1):
            self._row(sheet, line, row, legs, roles)
        masses = _masses([bars])
        totals = [(self._stock(stock), mass) for stock, mass in masses.items()]
        totals.append((words["total_mass"], sum(masses.values())))
        for line, (name, mass) in enumerate(totals, HEADING_ROW + len(bars.positions) + 2):
            sheet.merge_range(line, 0, line, 6, "", self.styles["bold"])
            self._put(sheet, line, 0, [name], "bold")
            self._put(sheet, line, 7, [mass], "total")

    def _row(self, sheet: Sheet, line: int, row: BarListRow, legs: int, roles: dict[str, str]) -> None:
        position, shape = row.position, row.position.shape
        notes = [roles.get(role, role) for role in position.roles]
        notes += [self.words["galvanised"].upper()] * position.galvanised
        size: list[Cell] = [position.steel.grade, shape.diameter, shape.cut_length, row.step]
        self._put(sheet, line, 0, [row.type, position.mark, row.count, *size], "cell")
        self._put(sheet, line, 7, [row.mass], "mass")
        self._put(sheet, line, 8, [*shape.legs, *[None] * (legs - len(shape.legs))], "cell")
        bends: list[Cell] = [" / ".join(map(str, shape.angles)), shape.mandrel or None]
        self._put(sheet, line, 8 + legs, [*bends, None, ", ".join(notes)], "cell")
        sheet.set_row_pixels(line, max(round(sketch_height(shape) * SKETCH_SCALE) + 2 * _PAD, 20 * len(notes)))
        picture = {
            "image_data": io.BytesIO(sketch_png(shape)),
            "description": " + ".join(map(str, shape.legs)),
            "object_position": 1,
            "x_scale": SKETCH_SCALE,
            "y_scale": SKETCH_SCALE,
            "x_offset": _PAD,
            "y_offset": _PAD,
        }
        sheet.insert_image(line, 10 + legs, "sketch.png", picture)

    def _sheet(self, name: str, title: str, failing: Sequence[str]) -> Sheet:
        """A new sheet with its title rows, which repeat on every printed page."""
        sheet, info = self.workbook.add_worksheet(self._sheet_name(name)), self.info
        facts = [info.name, info.number, info.address, info.designer, info.date]
        self._put(sheet, 0, 0, [title], "title")
        self._put(sheet, 1, 0, ["  |  ".join(filter(None, facts))], "plain")
        if failing:
            self._put(sheet, 2, 0, [self.words["stamp"].format(elements=", ".join(failing))], "stamp")
            sheet.set_tab_color("#C00000")
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0, HEADING_ROW)
        sheet.freeze_panes(HEADING_ROW + 1, 0)
        sheet.set_footer("&L&A&R&P / &N")
        sheet.hide_gridlines(2)
        return sheet

    def _sheet_name(self, name: str) -> str:
        """Excel allows 31 characters, not all of them, and no two names that differ only by case."""
        result = stem = re.sub(r"[^\w .-]", "_", name)[:25]
        number = 1
        while result.lower() in self.sheet_names:
            number += 1
            result = f"{stem} ({number})"
        self.sheet_names.add(result.lower())
        return result

    def _stock(self, stock: Stock) -> str:
        grade, galvanised, diameter = stock
        return f"{grade} Ø{diameter}" + (f" {self.words['galvanised']}" if galvanised else "") + ", kg"

    def _put(self, sheet: Sheet, line: int, first: int, cells: Sequence[Cell], style: str) -> None:
        """Text is always written as text: the library's own `write` would make formulas and links of it."""
        for column, cell in enumerate(cells, first):
            if cell is None or cell == "":
                sheet.write_blank(line, column, None, self.styles[style])
            elif isinstance(cell, str):
                # The library copies a text of the form <r>...</r> into the file as markup.
                sheet.write_string(line, column, cell + " " * cell.endswith("</r>"), self.styles[style])
            else:
                sheet.write_number(line, column, round(cell, 2), self.styles[style])
