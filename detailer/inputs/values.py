"""The kinds of value in a project file, each with the range in which it can be meant."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import BeforeValidator

from detailer.geometry.arrays import Point
from detailer.inputs.table import nearest

FARTHEST = 1_000_000
"""mm from the origin. Map coordinates would cost the geometry its precision."""
MOST_POINTS = 500
LONGEST_TEXT = 200
LONGEST_ID = 60
LONGEST_PATH = 1000
IN_MM = "Lengths are in millimetres, not metres."


@dataclass(frozen=True)
class Rule(BeforeValidator):
    """A check of a value, with what the JSON Schema can say of it."""

    schema: Mapping[str, Any] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Instead:
    """Tells the JSON Schema of a table that may stand for a value."""

    keys: type


def shown(value: object) -> str:
    """A value as it stands in the file, cut short."""
    text = f'"{value}"' if isinstance(value, str) else str(value).lower()
    return text if len(text) <= 40 else f"{text[:37]}..."


def number(value: Any, least: float, most: float, unit: str = "") -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"{shown(value)} is not a number. Write a number, without quotes or a unit.")
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"{value} is not a finite number. Write the value in figures.")
    if not least <= value <= most:
        metres = unit == "mm" and 0 < value < least <= value * 1000 <= most
        limits = f"Give a value from {least:.10g} to {most:.10g} {unit}".strip()
        raise ValueError(f"{shown(value)} is out of range. {IN_MM + ' ' if metres else ''}{limits}.")
    return float(value)


def within(least: float, most: float, unit: str = "") -> BeforeValidator:
    return Rule(lambda value: number(value, least, most, unit), schema={"minimum": least, "maximum": most})


def whole(least: int, most: int, unit: str = "") -> BeforeValidator:
    def check(value: Any) -> int:
        if not number(value, least, most, unit).is_integer():
            raise ValueError(f"{value} is not a whole number. Round it.")
        return int(value)

    return Rule(check, schema={"type": "integer", "minimum": least, "maximum": most})


def word(value: Any, choices: Iterable[str] | Mapping[str, str]) -> str:
    """One of the choices in any letter case; of a mapping, what it stands for."""
    meanings = choices if isinstance(choices, Mapping) else {choice: choice for choice in choices}
    for choice, meaning in meanings.items():
        if isinstance(value, str) and "".join(value.split()).lower() == choice.lower():
            return str(meaning)
    guess = nearest(value, meanings) if isinstance(value, str) else None
    hint = f'Did you mean "{guess}"? ' if guess else ""
    raise ValueError(f"{shown(value)} is not known. {hint}Give one of {', '.join(meanings)}.")


def one_of(choices: Iterable[str] | Mapping[str, str]) -> BeforeValidator:
    return Rule(lambda value: word(value, choices), schema={"enum": list(choices)})


def _listed(value: Any) -> list[Any]:
    if value == []:
        raise ValueError("is empty. Give at least one value.")
    return value if isinstance(value, list) else [value]


ONE_OR_LIST = Rule(_listed, schema={"minItems": 1})


def text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | datetime.date):
        raise ValueError(f"{shown(value)} is not text. Put it in quotes.")
    line = unicodedata.normalize("NFC", " ".join(str(value).split()))
    if any(unicodedata.category(character) in ("Cc", "Cn", "Cs") for character in line):
        raise ValueError("holds a control character. Remove it; a backslash is written twice.")
    if len(line) > LONGEST_TEXT:
        raise ValueError(f"is {len(line)} characters long. Shorten it to {LONGEST_TEXT}.")
    return line


def file_name(value: Any, owner: str = "element") -> str:
    """The first character rule also keeps a spreadsheet from taking an id in the CSV for a formula."""
    name = text(value)
    if not name[:1].isalnum() or name.endswith(".") or re.search(r'[<>:"/\\|?*]', name):
        raise ValueError(
            f"{shown(name)} cannot be the name of the {owner}'s files. Start with a letter or a digit, "
            'leave out < > : " / \\ | ? * and do not end with a full stop.'
        )
    if re.fullmatch(r"(con|prn|aux|nul|(com|lpt)[\d¹²³]) *(\..*)?", name, re.IGNORECASE):
        raise ValueError(f"Windows allows no file named {shown(name)}. Choose another name.")
    if len(name) > LONGEST_ID:
        raise ValueError(f"is too long for a file name. Shorten it to {LONGEST_ID} characters.")
    return name


def _path(value: Any) -> str:
    if not isinstance(value, str) or not value.strip() or len(value) > LONGEST_PATH or not value.isprintable():
        raise ValueError(f"{shown(value)} is not a file's name. Give it in quotes, with / between the folders.")
    return value


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"{shown(value)} is neither true nor false. Write one of them, without quotes.")
    return value


def _point(value: Any) -> Point:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError(f"{shown(value)} is not a point. Write [x, y] in mm; with decimal commas, [x; y].")
    return number(value[0], -FARTHEST, FARTHEST, "mm"), number(value[1], -FARTHEST, FARTHEST, "mm")


def _points(least: int) -> Rule:
    def check(value: Any) -> Any:
        if not isinstance(value, list) or not least <= len(value) <= MOST_POINTS:
            raise ValueError(f"must be a list of {least} to {MOST_POINTS} points: [[x, y], [x, y], ...].")
        return value

    return Rule(check, schema={"minItems": least, "maxItems": MOST_POINTS})


def _sides(value: Any) -> Point:
    sides = value if isinstance(value, list) else [value, value]
    if len(sides) != 2:
        raise ValueError(f"{shown(value)} is not a size. Write [along x, along y], or one number for a square.")
    return number(sides[0], 20, 10_000, "mm"), number(sides[1], 20, 10_000, "mm")


_SIDE = {"type": "number", "minimum": 20, "maximum": 10_000}
_SIDES = {"anyOf": [_SIDE, {"type": "array", "items": _SIDE, "minItems": 2, "maxItems": 2}]}

Text = Annotated[str, Rule(text, schema={"type": ["string", "integer"]})]
FileName = Annotated[str, Rule(file_name, schema={"type": ["string", "integer"]})]
FilePath = Annotated[str, BeforeValidator(_path)]
"""Of a file that the project names; `Problems.named` finds it."""
Flag = Annotated[bool, BeforeValidator(_flag)]
Coordinate = Annotated[float, within(-FARTHEST, FARTHEST, "mm")]
Length = Annotated[float, within(20, 200_000, "mm")]
Level = Annotated[float, within(-2_000_000, 2_000_000, "mm")]
Count = Annotated[int, whole(1, 10_000), "Copies, for the schedules."]
ElementId = Annotated[FileName, "Names the element and its files."]
Place = Annotated[Point, BeforeValidator(_point)]
Line = Annotated[list[Place], _points(2)]
Ring = Annotated[list[Place], _points(3)]
Sides = Annotated[Point, Rule(_sides, schema=_SIDES)]
