"""Finds the headings of a table of forces or of nodes, and what each column holds."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from detailer.inputs.cells import cell_text, plain
from detailer.inputs.forces.units import Quantity, factor
from detailer.model.forces import COMPONENTS

FORCES = COMPONENTS[:8]
AXES = ("x", "y", "z")
QUANTITIES: dict[str, Quantity] = {
    **dict.fromkeys(AXES, "length"),
    **dict.fromkeys(FORCES[:3], "moment"),
    **dict.fromkeys(FORCES[3:], "force"),
}
_TITLE_ROWS = 30

_NAMES = {
    "mx": "m11 mxx mx", "my": "m22 myy my", "mxy": "m12 mxy",
    "vx": "v13 qxx vx qx vxz", "vy": "v23 qyy vy qy vyz",
    "nx": "f11 nxx nx", "ny": "f22 nyy ny", "nxy": "f12 nxy",
    "x": "globalx x xorr", "y": "globaly y", "z": "globalz z",
    "node": "jointelem elementname elmname joint node nodeno solmu wezel weze knoten noeud uniquename",
    "surface": "shellobject area panel surfaceno surface plate pinta flachenr pownr uniquename",
    "element": "shellelement areaelem fe finiteelement element elementno",
    "storey": "story",
    "combination": "outputcase loadcasecombo combination case loadcombination loadcase combo yhdistelma "
    "kuormitusyhdistelma kuormitustapaus przypadek lastfall cas",
    "kind": "casetype", "step": "steptype", "number": "stepnum stepnumber",
}  # fmt: skip
"""By what they hold. Of two headings in one table, the earlier here is taken."""
_NOT_OF_FORCES = {"node": ("uniquename", "elementname", "elmname")}
"""ETABS names a joint so in its tables of joints, but a shell in those of forces."""
_LABELS = ("surface", "element", "node", "combination")
_UNIT = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")
_PROGRAMS = {"m11": "ETABS/SAP2000", "mxx": "Robot"}


@dataclass(frozen=True)
class ForceColumn:
    index: int
    heading: str
    unit: str = ""
    part: tuple[int, int] = (0, 1)
    """Which of how many, where one cell holds several, as in Robot's Panel/Node/Case."""


@dataclass(frozen=True)
class Headings:
    row: int
    """Of the names."""
    first: int
    """The first row of values."""
    columns: Mapping[str, ForceColumn]
    twice: tuple[str, ...]
    """The headings in use that more than one column has."""
    program: str

    @property
    def of_forces(self) -> bool:
        return _has_forces(self.columns)


def _has_forces(columns: Mapping[str, ForceColumn]) -> bool:
    return sum(name in columns for name in FORCES) >= 3


def _split(heading: str) -> tuple[str, str]:
    """The name and the unit."""
    if found := _UNIT.fullmatch(heading):
        return found[1], found[2]
    name, _, last = heading.rpartition(" ")
    return (name, last) if name and any(factor(last, q) for q in ("length", "moment", "force")) else (heading, "")


def _key(name: str) -> str:
    """A sign stays: MXX+ and mx,D- are design moments, not MXX."""
    return plain(name) + "±" * name.endswith(("+", "-"))


def find_headings(rows: Sequence[Sequence[object]], mapping: Mapping[str, str]) -> Headings | None:
    """The first row that heads forces, or nodes with their coordinates. `mapping` is the project's own headings."""
    texts = [[cell_text(cell)[:200] for cell in row] for row in rows[: _TITLE_ROWS + 1]]
    for number, row in enumerate(texts[:_TITLE_ROWS]):
        above = texts[number - 1] if number and any(_split(cell)[1] for cell in texts[number - 1][1:]) else []
        named = _named(row, above)
        found = _meanings(named, mapping, of_forces=True)
        if not _has_forces(columns := {meaning: each[0] for meaning, each in found.items()}):
            found = _meanings(named, mapping, of_forces=False)
            columns = {meaning: each[0] for meaning, each in found.items()}
            if not {"node", "x", "y"} <= columns.keys():
                continue
        with_units = _with_units(columns, texts[number + 1] if number + 1 < len(texts) else [])
        moment = plain(_split(columns["mx"].heading)[0]) if "mx" in columns else ""
        program = _PROGRAMS.get(moment, "RFEM" if above and moment == "mx" else "")
        twice = tuple(each[0].heading for each in found.values() if len(each) > 1)
        return Headings(number, number + 1 + bool(with_units), with_units or columns, twice, program)
    return None


def _named(row: Sequence[str], above: Sequence[str]) -> dict[str, list[ForceColumn]]:
    """Each column under every name that it can go by. A heading above spans the blanks to its right."""
    found: dict[str, list[ForceColumn]] = {}
    group = ""
    for index, heading in enumerate(row):
        over = above[index] if index < len(above) else ""
        group, (name, unit) = over or group, _split(heading)
        parts = name.split("/")
        if (
            len(parts) > 1
            and plain(name) != "loadcasecombo"
            and all(any(plain(p) in _NAMES[label].split() for label in _LABELS) for p in parts)
        ):
            for i, part in enumerate(parts):
                found.setdefault(plain(part), []).append(ForceColumn(index, heading, "", (i, len(parts))))
            continue
        column = ForceColumn(index, heading or over, unit or _split(group)[1])
        for key in {_key(name), _key(f"{_split(over)[0]} {name}".strip()), f"={(heading or over).casefold()}"} - {
            "",
            "=",
        }:
            found.setdefault(key, []).append(column)
    return found


def _meanings(
    named: Mapping[str, list[ForceColumn]], mapping: Mapping[str, str], of_forces: bool
) -> dict[str, list[ForceColumn]]:
    found = {}
    for meaning, heading in mapping.items():
        if columns := named.get(f"={heading.casefold()}") or named.get(_key(heading)):
            found[meaning] = columns
    taken = {(each[0].index, each[0].part) for each in found.values()}
    for meaning, names in _NAMES.items():
        if not (of_forces and meaning in mapping) and meaning not in found:
            usable = [
                n for n in names.split() if n in named and not (of_forces and n in _NOT_OF_FORCES.get(meaning, ()))
            ]
            if usable and (named[usable[0]][0].index, named[usable[0]][0].part) not in taken:
                found[meaning] = named[usable[0]]
    return found if of_forces else {meaning: each for meaning, each in found.items() if meaning in ("node", *AXES)}


def _with_units(columns: Mapping[str, ForceColumn], below: Sequence[str]) -> dict[str, ForceColumn]:
    """Empty unless the row below the names is one of units: words, and no number, under the columns of numbers."""
    cells = {name: below[c.index] for name, c in columns.items() if name in QUANTITIES and c.index < len(below)}
    units = {name: cell.strip("()[]") for name, cell in cells.items() if cell}
    if not units or not all(unit[:1].isalpha() for unit in units.values()):
        return {}
    return {
        name: replace(column, unit=" or ".join(dict.fromkeys(filter(None, (column.unit, units.get(name))))))
        for name, column in columns.items()
    }
