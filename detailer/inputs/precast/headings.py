"""The headings of a table of elements, in English and Finnish, and the key of a wall that each stands for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from detailer.inputs.cells import plain
from detailer.inputs.source import KeyPath
from detailer.inputs.table import nearest


@dataclass(frozen=True)
class OrderColumn:
    key: KeyPath
    """Empty for remarks, which are not read."""
    unit: str | None = None
    """None for text."""


_KINDS = {"permanent": "pysyvä", "imposed": "hyöty", "snow": "lumi"}
_PLACES = {"eccentric": "epäkeskinen", "centric": "keskinen", "storey": "kerros"}
_NAMES: dict[tuple[str, ...], OrderColumn] = {
    ("id", "tunnus", "element", "elementti", "elementtitunnus"): OrderColumn(("id",)),
    ("count", "kpl", "määrä", "lukumäärä", "quantity"): OrderColumn(("count",), "kpl"),
    ("length", "pituus"): OrderColumn(("length",), "mm"),
    ("height", "korkeus"): OrderColumn(("height",), "mm"),
    ("thickness", "paksuus"): OrderColumn(("thickness",), "mm"),
    ("concrete", "betoni"): OrderColumn(("materials", "concrete")),
    ("exposure", "rasitusluokka"): OrderColumn(("materials", "exposure")),
    ("cover", "betonipeite"): OrderColumn(("materials", "cover"), "mm"),
    ("joints", "saumat"): OrderColumn(("joints",)),
    ("eccentricity", "epäkeskisyys"): OrderColumn(("loads", "eccentricity"), "mm"),
    ("wind", "tuuli"): OrderColumn(("loads", "wind"), "kN/m²"),
    ("category", "kuormaluokka"): OrderColumn(("loads", "category")),
    ("joint shear", "sauman leikkaus"): OrderColumn(("loads", "joint_shear"), "kN/m"),
    ("note", "huom", "notes", "remarks", "comment", "huomautus"): OrderColumn(()),
    **{
        (f"{place} {kind}", f"{paikka} {laji}"): OrderColumn(("loads", place, kind), "kN/m")
        for place, paikka in _PLACES.items()
        for kind, laji in _KINDS.items()
    },
}
_COLUMNS = {plain(name): column for names, column in _NAMES.items() for name in names}
_SIDES = {"x": "x", "y": "y", "width": "width", "leveys": "width", "height": "height", "korkeus": "height"}
_OPENING = re.compile(rf"(?:opening|aukko)([1-9]\d?)?({'|'.join(_SIDES)})")
_UNIT = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")

JOINTS = {"lenkit": "loops", "vaijerilenkit": "wire-loops", "ei": "none"}


def _meaning(heading: str) -> tuple[OrderColumn | None, str, str]:
    """The column, if it is known, with the heading's name and unit."""
    name, unit = found.groups() if (found := _UNIT.fullmatch(heading[:200])) else (heading[:200], "")
    if opening := _OPENING.fullmatch(plain(name)):
        return OrderColumn(("openings", int(opening[1] or 1) - 1, _SIDES[opening[2]]), "mm"), name, unit
    return _COLUMNS.get(plain(name)), name, unit


def column_of(heading: str, below: str = "") -> OrderColumn:
    """Raises ValueError for a heading that is not known, or that gives another unit, in itself or `below` it."""
    column, name, own = _meaning(heading)
    if column is None:
        guess = nearest(name, [name for names in _NAMES for name in names])
        hint = f'Did you mean "{guess}"?' if guess else 'Correct it, or head a column of remarks "note" or "huom".'
        raise ValueError(f"is not a known heading. {hint}")
    for unit in filter(plain, (own, below)):
        if column.unit not in (None, "kpl") and plain(unit) != plain(column.unit or ""):
            raise ValueError(f"has the unit {unit}. Give its values in {column.unit}.")
    return column


def is_heading(cell: object) -> bool:
    column = _meaning(str(cell))[0]
    return bool(column and column.key)


def is_of_units(row: Sequence[object]) -> bool:
    """Every wall has a size, so a row with no number is none."""
    words = [str(cell).strip("()[]") for cell in row if cell not in ("", "-")]
    return any(word.casefold() in ("mm", "cm", "m") for word in words) and all(word[:1].isalpha() for word in words)
