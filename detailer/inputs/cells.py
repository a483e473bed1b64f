"""The cells of a workbook or a CSV file, as spreadsheets, programs and people save them."""

import csv
import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from detailer.inputs.source import text_of
from detailer.model.errors import InputError

MOST_COLUMNS = 500
MOST_SHEETS = 500
_SAVE_AS = "Save the table as xlsx, or as CSV in UTF-8."
_XLS = b"\xd0\xcf\x11\xe0"
_NO_VALUE = re.compile(rb'<c r="(\w+)"(?:[^>]* t="e"|(?![^>]* t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>)')
_DIMENSION = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]{1,3})(\d{1,7})"')
_FILLED = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,7})"[^>/]*>')
_QUICK = 20_000_000
"""Bytes of a sheet that can be searched for its last cell within a second."""


@dataclass(frozen=True)
class Limits:
    rows: int
    """Of all the sheets together."""
    megabytes: int
    """Of the file. A workbook may unpack to five times as much."""
    remedy: str


@dataclass(frozen=True)
class Worksheet:
    name: str
    """Empty in a CSV file."""
    rows: list[list[object]]
    """From the first row, blank ones too."""
    decimal: str = ""
    """The mark that goes with a CSV file's separator."""


def plain(text: str) -> str:
    """Without case, accents, spaces or punctuation."""
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", text.casefold()))


def cell_text(cell: object) -> str:
    """As Excel shows it: the number 12 is not 12.0."""
    return f"{cell:.0f}" if isinstance(cell, float) and cell.is_integer() else " ".join(str(cell).split())


def read_sheets(path: Path, limits: Limits, blanks_count: bool = False) -> list[Worksheet]:
    """`blanks_count` is for a table in which a blank cell has a meaning, and must not stand for a lost value."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. Give its name from the project file's folder.")
    try:
        if path.stat().st_size > limits.megabytes * 10**6:
            raise InputError(f"{path}: is over {limits.megabytes} MB. {limits.remedy}")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Close it in the program that has it.") from None
    if data.startswith(_XLS) and blanks_count:
        raise InputError(f"{path}: is an xls workbook, whose errors read as blank cells, or has a password. {_SAVE_AS}")
    if data.startswith((b"PK\x03\x04", _XLS)) or path.suffix.lower() == ".xlsx":
        sheets = _workbook(path, data, limits, blanks_count)
    else:
        sheets = [_text(path, data, limits)]
    _refuse_large(
        path, sum(len(s.rows) for s in sheets), max((len(r) for s in sheets for r in s.rows), default=0), limits
    )
    return sheets


def _refuse_large(path: Path, rows: int, columns: int, limits: Limits) -> None:
    if rows > limits.rows:
        raise InputError(f"{path}: has over {limits.rows} rows. {limits.remedy}")
    if columns > MOST_COLUMNS:
        raise InputError(f"{path}: has over {MOST_COLUMNS} columns. Remove those that are not needed.")


def _text(path: Path, data: bytes, limits: Limits) -> Worksheet:
    widest = max(line.count(mark) for line in data[:100_000].splitlines() or [b""] for mark in b";\t,|")
    _refuse_large(path, max(data.count(b"\n"), data.count(b"\r")), widest, limits)
    try:
        text = text_of(data, path)
    except InputError as error:
        raise InputError(*(re.sub("Give a project file.*", _SAVE_AS, problem) for problem in error.problems)) from None
    first = text[:100_000].split("\n")[:40]
    named = re.fullmatch(r'"?sep=([^\w"])"?', first[0])
    separator = named[1] if named else max(";\t,|", key=lambda mark: _headings(first, mark))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator in ";,|", strict=True)
    try:
        rows = cast(list[list[object]], list(reader))
    except csv.Error as error:
        raise InputError(f"{path} row {reader.line_num}: is not sound CSV ({error}). Close every quote.") from None
    return Worksheet("", rows, {",": ".", ";": ","}.get(separator, ""))


def _headings(lines: list[str], mark: str) -> int:
    """The most headings that a mark parts in one line."""
    return max(sum(bool(re.search(r"[^\W\d]", cell)) for cell in line.split(mark)) for line in lines)


def _workbook(path: Path, data: bytes, limits: Limits, blanks_count: bool) -> list[Worksheet]:
    from python_calamine import CalamineError, CalamineWorkbook  # only tables need it

    damaged = InputError(f"{path}: cannot be read as a workbook. Save it again as xlsx, without a password.")
    try:
        if not data.startswith(_XLS):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                _inspect(path, archive, limits, blanks_count)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = ((name, book.get_sheet_by_name(name).to_python(False)) for name in book.sheet_names)
        return [Worksheet(name, cast(list[list[object]], rows)) for name, rows in sheets]
    except (CalamineError, zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError, OverflowError):
        raise damaged from None
    except BaseException as error:
        if type(error).__name__ == "PanicException":  # how the reader's Rust gives up; it cannot be imported
            raise damaged from None
        raise


def _inspect(path: Path, archive: zipfile.ZipFile, limits: Limits, blanks_count: bool) -> None:
    """Beforehand: the reader fills a whole rectangle out to the last cell, and takes errors for blanks."""
    if sum(entry.file_size for entry in archive.infolist()) > 5 * limits.megabytes * 10**6:
        raise InputError(f"{path}: unpacks to over {5 * limits.megabytes} MB. {limits.remedy}")
    sheets = [entry for entry in archive.infolist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", entry.filename)]
    if len(sheets) > MOST_SHEETS:
        raise InputError(f"{path}: has over {MOST_SHEETS} sheets. {limits.remedy}")
    rows = 0
    for entry in sheets:
        more, columns = _extent(archive, entry, limits.rows - rows)
        _refuse_large(path, rows := rows + more, columns, limits)
        if blanks_count and (found := _NO_VALUE.search(archive.read(entry))):
            raise InputError(
                f"{path}: the cell {found[1].decode()} has an error, or a formula with no value. "
                "Correct it in Excel and save the file."
            )


def _extent(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, most_rows: int) -> tuple[int, int]:
    """Rows and columns. What a sheet says of itself counts cells that are only coloured, so a large claim is tested."""
    with archive.open(entry) as file:
        stated = list(_places(_DIMENSION, file.read(2000)))
    if stated and (entry.file_size > _QUICK or (stated[0][0] <= most_rows and stated[0][1] <= MOST_COLUMNS)):
        return stated[0]
    rows, columns = zip((0, 0), *_places(_FILLED, archive.read(entry)), strict=True)
    return max(rows), max(columns)


def _places(pattern: re.Pattern[bytes], xml: bytes) -> Iterator[tuple[int, int]]:
    """The last row of each column that the pattern finds."""
    for letters, row in dict(pattern.findall(xml)).items():
        yield int(row), sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
