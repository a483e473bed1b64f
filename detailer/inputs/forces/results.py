"""Joins the tables of forces and of nodes into the values of each load case or combination at each place."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from detailer.geometry.arrays import Floats, Ints
from detailer.inputs.forces.blocks import LIMITS, Block
from detailer.inputs.forces.headings import AXES, FORCES
from detailer.model.errors import InputError
from detailer.model.imported import Places

Key = TypeVar("Key", bound=Hashable)

MOST_CASES = 1000
SIDE = re.compile(r"(.+?)(?:[ _](max|min)|([+-]))", re.IGNORECASE)
_WHOLE = re.compile("comb|^non|hist", re.IGNORECASE)
"""The types of case that may be designed for as they are: combinations, and nonlinear and time-history analyses."""
_ROBOT_COMBINATION = re.compile(r"\s*\([CK]\)")


@dataclass(frozen=True, eq=False)
class Case:
    """A load case or a combination. The values are (place, FORCES), and nan where it has no row."""

    name: str
    load_case: bool
    """The table shows that it is no combination."""
    low: Floats
    high: Floats
    envelope: bool
    fault: str
    """Why it cannot be used, if it cannot."""


@dataclass(frozen=True, eq=False)
class Results:
    places: Places
    cases: tuple[Case, ...]
    program: str
    units: tuple[str, ...]
    membrane: bool


def some(names: Iterable[str], most: int = 12) -> str:
    listed = list(dict.fromkeys(names))
    return ", ".join(name[:60] for name in listed[:most]) + f" and {len(listed) - most} more" * (len(listed) > most)


def _numbered(keys: Iterable[Key]) -> tuple[Ints, list[Key]]:
    """Each key's number, and the different keys in the order of their first appearance."""
    known: dict[Key, int] = {}
    return np.array([known.setdefault(key, len(known)) for key in keys], dtype=np.intp), list(known)


def _column(blocks: Sequence[Block], name: str) -> list[str]:
    return [text for block in blocks for text in block.names.get(name, [""] * len(block.rows))]


def results_of(blocks: Sequence[Block]) -> Results:
    """Raises InputError."""
    tables = [block for block in blocks if block.of_forces]
    if not tables:
        raise InputError(f"{some(block.place for block in blocks)}: has no rows of forces. Add the table of forces.")
    if sum(len(table.rows) for table in tables) > LIMITS.rows:
        raise InputError(f"the files have over {LIMITS.rows} rows of forces together. {LIMITS.remedy}")
    if len({"nx" in table.numbers for table in tables}) > 1:
        bare = some(table.place for table in tables if "nx" not in table.numbers)
        raise InputError(f"{bare}: has no normal forces, but other tables have. Export the same columns in all.")
    nodes = [block for block in blocks if not block.of_forces]
    known = _nodes(nodes) if any(not {"x", "y"} <= table.numbers.keys() for table in tables) else {}
    points = np.concatenate([_points(table, known) for table in tables])
    values = np.concatenate([_stacked(table, FORCES) for table in tables])
    place, places = _places(tables, points)
    units = dict.fromkeys(unit for block in (*tables, *(nodes if known else ())) for unit in block.units)
    cases = _cases(tables, place, values, len(places.points))
    return Results(places, cases, tables[0].program, tuple(units), "nx" in tables[0].numbers)


def _stacked(block: Block, names: Sequence[str]) -> Floats:
    return np.column_stack([block.numbers.get(name, np.zeros(len(block.rows))) for name in names])


def _nodes(blocks: Sequence[Block]) -> dict[str, list[float]]:
    """Of the several tables of joints that ETABS and SAP2000 write, that of the elements' has the whole mesh."""
    ranked: dict[tuple[bool, bool], dict[str, list[float]]] = {}
    for block in blocks:
        own = ranked.setdefault(("z" in block.numbers, "elements" in block.title.casefold()), {})
        for row, name, point in zip(block.rows, block.names["node"], _stacked(block, AXES).tolist(), strict=True):
            if own.setdefault(name.casefold(), point) != point:
                raise InputError(
                    f"{block.place} row {row}: the node {name[:40]} is listed before, in another place. "
                    "Export the nodes of one model, each with a name of its own."
                )
    return {name: point for rank in sorted(ranked) for name, point in ranked[rank].items()}


def _points(table: Block, nodes: dict[str, list[float]]) -> Floats:
    if {"x", "y"} <= table.numbers.keys():
        return _stacked(table, AXES)
    if not nodes:
        raise InputError(
            f"{table.place}: has no coordinates, and there is no table of nodes. "
            'Add that as a sheet, or as a file: `file = ["forces.csv", "nodes.csv"]`.'
        )
    index, names = _numbered(table.names["node"])
    if unknown := [name or "(blank)" for name in names if name.casefold() not in nodes]:
        raise InputError(
            f"{table.place}: the nodes {some(unknown, 5)} are not in the table of nodes. Export the nodes of the "
            'whole mesh; in ETABS and SAP2000 that is the table "Objects and Elements - Joints".'
        )
    return np.array([nodes[name.casefold()] for name in names])[index]


def _places(tables: Sequence[Block], points: Floats) -> tuple[Ints, Places]:
    """Each row's place. Elements or surfaces that have their corners are pieces; lone points are not."""
    storeys, names = _column(tables, "storey"), _column(tables, "surface")
    surfaces, listed = _numbered(zip(storeys, names, strict=True))
    elements = _numbered(zip(storeys, names, _column(tables, "element"), strict=True))[0]
    point, _ = _numbered(map(tuple, np.round(points, 2).tolist()))
    for pieces in (elements, surfaces, np.zeros_like(surfaces)):
        _, first, place = np.unique(pieces * len(points) + point, return_index=True, return_inverse=True)
        if np.median(np.bincount(pieces[first])) >= 3:
            break
    nodal = all("node" in table.names for table in tables)
    return place, Places(points[first], surfaces[first], tuple(name for _, name in listed), pieces[first], nodal)


def _cases(tables: Sequence[Block], place: Ints, values: Floats, count: int) -> tuple[Case, ...]:
    columns = [_column(tables, name) for name in ("combination", "kind", "step", "number")]
    index, labels = _numbered(zip(*columns, strict=True))
    typed = {label[0].casefold() for label in labels}
    meanings = [_meaning(label, tables[0].program, typed) for label in labels]
    case_of, names = _numbered(name.casefold() for name, _, _ in meanings)
    if len(names) > MOST_CASES:
        raise InputError(f"{tables[0].place}: has over {MOST_CASES} load cases and combinations. {LIMITS.remedy}")
    if len(names) * count > 4 * LIMITS.rows:
        raise InputError(f"{tables[0].place}: its combinations are not given at the same points. Export them alike.")
    sides, case = np.array([side for _, side, _ in meanings])[index], case_of[index]
    cases = []
    for rows in np.split(np.argsort(case, kind="stable"), np.cumsum(np.bincount(case))[:-1]):
        name, _, load_case = meanings[index[rows[0]]]
        cases.append(_case(name, load_case, place[rows], values[rows], sides[rows], count))
    return tuple(cases)


def _meaning(label: tuple[str, ...], program: str, typed: set[str]) -> tuple[str, int, bool]:
    """The name; 1 for an envelope's greatest values and -1 for its least; and whether it is a mere load case."""
    name, kind, step, number = label
    load_case = bool(kind) and not _WHOLE.search(kind)
    if program == "Robot":
        load_case, name = name.isdigit(), _ROBOT_COMBINATION.sub("", name)
    elif program == "RFEM":
        load_case = bool(re.fullmatch(r"(LC|LF)\d+", name))
    if side := {"max": 1, "min": -1}.get(step[:3].casefold(), 0):
        return name, side, load_case
    if found := SIDE.fullmatch(name.casefold()):
        other = {"max": "min", "min": "max", "+": "-", "-": "+"}[end := found[2] or found[3]]
        # Robot, and an ETABS that gives no types, add these endings themselves. There a lone one is half an envelope.
        paired = name.casefold().removesuffix(end) + other in typed
        added = program == "Robot" if found[3] else program == "ETABS/SAP2000" and not kind
        if added or (paired and found[2]):
            return name[: -len(end)].rstrip(" _"), 1 if end in ("max", "+") else -1, False
    return f"{name} step {number}" if number not in ("", "0") else name, 0, load_case


def _case(name: str, load_case: bool, place: Ints, values: Floats, sides: Ints, count: int) -> Case:
    """Rows of one place are the unaveraged values of the elements round it, and are averaged."""
    if sides.any():
        low, high = np.full((2, count, len(FORCES)), np.nan)
        np.fmin.at(low, place, values)
        np.fmax.at(high, place, values)
        paired = np.array_equal(np.unique(place[sides > 0]), np.unique(place[sides < 0]))
        fault = "" if paired else "is an envelope that lacks Max or Min rows (in Robot, + or -). Export both."
        return Case(name, load_case, low, high, True, fault)
    rows, totals = np.bincount(place, minlength=count), np.zeros((count, len(FORCES)))
    np.add.at(totals, place, values)
    mean = totals / np.where(rows, rows, np.nan)[:, None]
    spread, size = (np.median(np.linalg.norm(each[:, :3], axis=1)) for each in (values - mean[place], values))
    # A mesh has fewer elements round its edges' points, and mostly a corner with one. Cases repeat every point alike.
    allowed = 0.5 if (rows == 1).any() else 0.05 if np.ptp(rows[rows > 0]) else 0.001
    fault = (
        "has rows that give one point quite different forces. Name the column that tells them apart, "
        "as `columns.combination`, `columns.surface` or `columns.z`."
    )
    return Case(name, load_case, mean, mean, False, fault if spread > allowed * size else "")
