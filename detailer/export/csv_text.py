"""CSV in which a text stays text when a spreadsheet opens it."""

import re
from collections.abc import Iterable, Sequence

_FORMULA = re.compile(r"[=+@\t\r]|-(?![\d. -]*$)")
_QUOTED = re.compile(r'[",;\r\n]')
"""Finnish Excel splits at semicolons, and would start a cell with whatever follows one."""


def csv_of(rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with commas and CRLF. An apostrophe goes before what would be a formula."""
    return "".join(",".join(map(_cell, row)) + "\r\n" for row in rows).encode("utf-8")


def _cell(value: object) -> str:
    text = "" if value is None else str(value)
    if _FORMULA.match(text):
        text = f"'{text}"
    return '"{}"'.format(text.replace('"', '""')) if _QUOTED.search(text) else text
