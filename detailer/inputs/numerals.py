"""Numbers as tables have them: with a decimal point or comma, and with spaces or marks between thousands."""

import datetime
import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from detailer.geometry.arrays import Floats
from detailer.inputs.values import shown

NOTHING = ("", "-", "–")
_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_BOTH_MARKS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+")
_SPACE = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")


def _tidy(cell: str) -> str:
    """Without the marks between thousands that can be nothing else."""
    text = _SPACE.sub("", " ".join(cell.split()).replace("−", "-"))
    return text.replace(found[1], "") if (found := _BOTH_MARKS.fullmatch(text)) else text


def number_in(cell: object, decimal: str) -> object:
    """A number, or the cell as it is. Raises ValueError where a mark could part either thousands or decimals.

    `decimal` is the mark that is known to part decimals, if one is.
    """
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        raise ValueError(f"is the date or time {cell}. Excel makes one of a number such as 1.5; type it as 1,5.")
    if not isinstance(cell, str):
        return cell
    text = _tidy(cell)
    if (found := _TWO_WAYS.fullmatch(text)) and found[1] != decimal and not _BOTH_MARKS.fullmatch(cell.strip()):
        raise ValueError(f'"{cell}" can be read in two ways. Write no mark between thousands, and not three decimals.')
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else cell


def decimal_mark(columns: Iterable[Sequence[object]], usual: str) -> str:
    """The mark that a table's numbers show to be its decimal one: `usual` if none does, and none if both do."""
    shown_by = set()
    for column in columns:
        for cell in column[:: len(column) // 200 + 1]:
            if isinstance(cell, str) and _NUMBER.fullmatch(text := _tidy(cell)) and not _TWO_WAYS.fullmatch(text):
                shown_by |= set(text) & {".", ","}
    return usual if not shown_by else shown_by.pop() if len(shown_by) == 1 else ""


def numbers_in(column: Sequence[object], decimal: str) -> tuple[Floats, dict[int, str]]:
    """nan where a cell has nothing or a fault; and the faults by index."""
    if (values := _at_once(column, decimal)) is not None:
        return values, {}
    values, faults = np.full(len(column), np.nan), {}
    for i, cell in enumerate(column):
        if not (isinstance(cell, str) and cell.strip() in NOTHING):
            try:
                value = number_in(cell, decimal)
                if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
                    raise ValueError(f"{shown(cell)} is not a number. Correct it, or export the table again.")
                values[i] = value
            except ValueError as error:
                faults[i] = str(error)
    return values, faults


def _at_once(column: Sequence[object], decimal: str) -> Floats | None:
    """Most columns are clean, and are read twenty times as fast this way."""
    kinds = set(map(type, column))
    if kinds == {str}:
        text = "\n".join(column)  # type: ignore[arg-type]
        if re.search(rf"[^-+0-9eE\n {decimal}]", text) or text.count("\n") >= len(column):
            return None
        column = text.replace(",", ".").split("\n")
    elif not kinds <= {int, float}:
        return None
    try:
        values = np.array(column, dtype=float)
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None
