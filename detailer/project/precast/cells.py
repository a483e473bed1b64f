"""The cells of an xlsx or CSV file, as spreadsheets and people save them."""

import csv
import io
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path

from detailer.model.errors import InputError
from detailer.project.source import read_text

_LARGEST = 50_000_000
"""Bytes in a workbook, unpacked."""
_NO_VALUE = re.compile(rb'<c r="(\w+)"(?:[^>]* t="e"|(?![^>]* t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>)')
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")


@dataclass(frozen=True)
class Cells:
    rows: list[list[object]]
    """From the file's first row, blank ones too."""
    decimal: str = ""
    """The mark that goes with a CSV file's separator."""

    def number(self, cell: object, whole: bool) -> object:
        """Raises ValueError where a point or a comma could part either thousands or decimals."""
        if not isinstance(cell, str):
            return cell
        text = re.sub(r"(?<=\d) (?=\d{3}(?!\d))", "", cell.replace("−", "-"))
        if (found := _GROUPED.fullmatch(text)) and (whole or found[1] != self.decimal):
            raise ValueError(
                f'"{cell}" can be read in two ways. Write no mark between thousands, and not three decimals.'
            )
        return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else cell


def read_cells(path: Path, sheet: str) -> Cells:
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. Give its name from the project file's folder.")
    return _workbook(path, sheet) if zipfile.is_zipfile(path) or path.suffix.lower() == ".xlsx" else _text(path)


def _text(path: Path) -> Cells:
    try:
        text = read_text(path)
    except InputError as error:
        advice = "Save the table as xlsx, or as CSV in UTF-8."
        raise InputError(*(re.sub("Give a project file.*", advice, problem) for problem in error.problems)) from None
    named = re.match(r'"?sep=(.)"?\n', text)
    separator = named[1] if named else max(";\t,|", key=lambda mark: _columns(text, mark))
    try:
        rows = list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t", strict=True))
    except csv.Error as error:
        raise InputError(f"{path}: is not a sound CSV file ({error}). Close every quote.") from None
    return Cells([[" ".join(cell.split()) for cell in row] for row in rows], {",": ".", ";": ","}.get(separator, ""))


def _columns(text: str, mark: str) -> int:
    """The most headings that a mark parts in one of the first lines."""
    lines = (line.split(mark) for line in text.split("\n", 30)[:30])
    return max(sum(bool(re.search(r"[^\W\d]", cell)) for cell in cells) for cells in lines)


def _workbook(path: Path, sheet: str) -> Cells:
    from python_calamine import CalamineError, CalamineWorkbook  # only tables need it

    try:
        _refuse_lost_values(path)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        if sheet and sheet not in book.sheet_names:
            raise InputError(f'{path}: has no sheet "{sheet}". Give one of {", ".join(book.sheet_names)}.')
        sheets = {
            name: book.get_sheet_by_name(name).to_python(False) for name in ([sheet] if sheet else book.sheet_names)
        }
    except (CalamineError, zipfile.BadZipFile, OSError):
        raise InputError(f"{path}: cannot be read as a workbook. Save it again as xlsx, without a password.") from None
    filled = [name for name, rows in sheets.items() if rows]
    if len(filled) > 1:
        raise InputError(f'{path}: has the sheets {", ".join(filled)}. Name one, as in `sheet = "{filled[0]}"`.')
    rows = sheets[filled[0]] if filled else []
    return Cells([[" ".join(cell.split()) if isinstance(cell, str) else cell for cell in row] for row in rows])


def _refuse_lost_values(path: Path) -> None:
    """An error, or a formula that was never calculated, would be read as a blank and so as no load."""
    with zipfile.ZipFile(path) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _LARGEST:
            raise InputError(f"{path}: is too large for a list of elements. Save the list in a workbook of its own.")
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and (found := _NO_VALUE.search(archive.read(name))):
                raise InputError(
                    f"{path}: the cell {found[1].decode()} has an error, or a formula with no value. "
                    "Correct it in Excel and save the file."
                )
