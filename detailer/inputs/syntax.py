"""Parses TOML: within limits, and on past a bad line, so that all faults can be told at once."""

import re
import tomllib
from itertools import islice
from pathlib import Path
from typing import Any

from detailer.inputs.tokens import masked
from detailer.inputs.toml_repair import TWO_WAYS
from detailer.model.errors import InputError

DEEPEST = 20
"""Brackets within brackets, and parts of a dotted key. A real project has four."""
MOST_VALUES = 50_000
"""A shelter has a hundred."""
_PATIENCE = 400_000
"""Characters that may be parsed over again in search of further bad lines."""

_HINTS = (
    ("[“”„‘’]", 'Use straight quotes, "like these".'),
    ("–", "Write a minus sign as a plain hyphen."),
    (r"\[.*;", "Part the items either with commas or with semicolons, and write decimal points."),
    (r";\s*[^\W\d]", "Start a comment with #, and give each key a line of its own."),
    (r"=\s*$", "Give a value, or remove the line."),
    (r"=\s*(0\d|\d+[-/]\d|\d+\.\d+\.\d+\s*$)", 'Put a date or a job\'s number in quotes, as in "19.12.2026".'),
    (r"=\s*-?([.,]\d|\d+[.,]\s*$)", "Write a digit on both sides of the decimal point."),
    (r"=\s*-?[\d.,]+\s*[A-Za-z]", "Write numbers without units: mm, kN, kN/m and kN/m² are understood."),
    (r"=\s*-?\d[\d.]*,\d", "Write one decimal point, and no mark between thousands."),
    (r"=\s*[^\W\d]", "Put text in quotes."),
    (r"\\", "Write a backslash twice."),
    (r"^[^=]*[åäöÅÄÖ][^=]*=", 'Put a name with å, ä or ö in quotes, as in "Ä" = 0.'),
    (r"^[^][=]*$", "Write `key = value`, or start a note with #."),
)
_ASSIGNMENT = re.compile(r"\s*+[\w-][\w. \t-]*+=")
_BRACKET = re.compile(r"[][{}]")
_LONG_KEY = re.compile(rf"""\.(?:[ \t]*+["']?[\w-]*+[ \t]*+\.){{{DEEPEST - 1}}}""")
_LONG_NUMBER = re.compile(r"[0-9][0-9A-Fa-fxo_]{999}")
_VALUE = re.compile(r"[=,;\[]")


def refuse_past_limits(text: str, path: Path) -> None:
    """Before anything takes time over the text."""

    def refuse(found: re.Match[str], message: str) -> None:
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f"{path}:{line}: {message}")

    code, depth = masked(text), 0
    for found in islice(_BRACKET.finditer(code), 2 * MOST_VALUES):
        depth = max(0, depth + (1 if found[0] in "[{" else -1))
        if depth > DEEPEST:
            refuse(found, f"brackets are nested over {DEEPEST} deep, which is the limit. Close each one.")
    for found in islice(_VALUE.finditer(code), MOST_VALUES, None):
        refuse(found, f"the file passes its limit of {MOST_VALUES} values here. Shorten the lists, or split it.")
    for found in _LONG_KEY.finditer(code):
        refuse(found, f"a key is nested over {DEEPEST} deep, which is the limit. Give it fewer dots.")
    for found in _LONG_NUMBER.finditer(code):
        refuse(found, "has a number too long to read. Shorten it.")


def parse_on(text: str, typed: str, path: Path) -> tuple[dict[str, Any], dict[int, str]]:
    """The data, with nan for the value of each bad line, and those lines' problems by their numbers.

    `typed` is the text as the messages quote it. Raises InputError at a fault that cannot be stepped over.
    """
    lines, quoted, faults = text.split("\n"), typed.split("\n"), dict[int, str]()
    for _ in range(1 + _PATIENCE // (len(text) + 1)):
        try:
            return tomllib.loads("\n".join(lines)), faults
        except tomllib.TOMLDecodeError as error:
            reason, number = _place(str(error), lines)
        except ValueError:  # digits in groups, which only make one number once they are repaired
            raise InputError(*faults.values(), f"{path}: has a number too long to read. Shorten it.") from None
        if number in faults:
            break
        faults[number] = f"{path}:{number}: {_problem(reason, quoted[number - 1].strip())}"
        if (stand_in := _stand_in(lines[number - 1], reason)) is None:
            break
        lines[number - 1] = stand_in
    raise InputError(*faults.values())


def _place(message: str, lines: list[str]) -> tuple[str, int]:
    """At the end of the text, the fault is in the last line that opens something."""
    reason, _, place = message.rpartition(" (at ")
    if found := re.match(r"line (\d+)", place):
        return reason, min(int(found[1]), len(lines))
    return reason, max((i for i, line in enumerate(masked("\n".join(lines)).split("\n"), 1) if "=" in line), default=1)


def _problem(reason: str, line: str) -> str:
    code = line[:500].partition("#")[0]
    hints = (hint for pattern, hint in _HINTS if re.search(pattern, code))
    hint = next(hints, "Check the quotes, commas and brackets here and on the line before.")
    if re.search("overwrite|twice|Duplicate", reason):
        hint = "Give each key and [table] once; a repeated table has double brackets, as in [[slab]]."
    elif re.search("Unclosed|Unterminated", reason) and not re.search(r"\d\s*[A-Za-z]|;", code):
        hint = "Close every quote and bracket, here and on the line before, and put commas between items."
    if (number := TWO_WAYS.search(code)) and re.search(r";|=\s*-?" + number[0], code):
        hint = f"{number[0]} can be read in two ways. Write {number[0].replace(',', '')}, or use a decimal point."
    return f"`{line[:80]}` is not valid TOML: {reason[:80]}. {hint}"


def _stand_in(line: str, reason: str) -> str | None:
    """A sound line for a bad one that stands alone."""
    code = masked(line)
    if not (key := _ASSIGNMENT.match(line)) or re.search('"""|' + "'''", line):
        return None
    if sum(map(code.count, "[{")) != sum(map(code.count, "]}")) or '"' in code and line.count('"') % 2:
        return None
    return "" if "overwrite" in reason else f"{key[0]} nan"
