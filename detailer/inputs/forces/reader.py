"""An element's `forces`: the files that it names, and what it says of them."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from weakref import WeakKeyDictionary

from detailer.inputs.forces.blocks import read_blocks
from detailer.inputs.forces.choosing import choose, matches
from detailer.inputs.forces.keys import FACES, ColumnKeys, ExceptionKeys, ForceKeys, UnitKeys
from detailer.inputs.forces.results import Results, results_of, some
from detailer.inputs.table import Problems, Table
from detailer.model.errors import InputError
from detailer.model.imported import Convention, ForceTable
from detailer.model.shelter import FLOOR

MOST_FILES = 200
_READ: WeakKeyDictionary[Problems, dict[str, Results]] = WeakKeyDictionary()
"""While a project is being read: many of its elements may take their forces from one large table."""


def read_forces(
    element: Table, plates: Sequence[str], *, shelter: bool, has_floor: bool = False, on_ground: bool = False
) -> ForceTable | None:
    """`plates` are the element's ids, if they are known. Only part of a `shelter` takes combinations of attack.

    If it `has_floor`, that plate's inner face is its top. A floor `on_ground` is read only if it is asked for.
    """
    if "forces" not in element.data:
        return None
    table, before = element.child("forces"), len(element.problems)
    keys = table.read(ForceKeys)
    columns, units = table.child("columns").read(ColumnKeys), table.child("units").read(UnitKeys)
    exceptions = table.entries("exceptions", ExceptionKeys)
    if keys is None or columns is None or units is None:
        return None
    if keys.shelter and not shelter:
        table.error("shelter", "is for shelters, blast walls and passages. List a slab's combinations in `ultimate`.")
    chosen = _known(table, "plates", keys.plates, plates) or [p for p in plates if not (on_ground and p == FLOOR)]
    paths = list(dict.fromkeys(table.problems.named(name) for name in keys.file[: MOST_FILES + 1]))
    if (results := _results(table, paths, columns, units)) is None:
        return None
    surfaces = [name for name in results.places.surface_names if name]
    combinations, unused = choose(table, keys, results.cases)
    conventions = _conventions(keys.positive_moment, keys.first_axis, [], [], has_floor)
    for entry, own in exceptions:
        if not (own.plates or own.surfaces) or (own.positive_moment is None and own.first_axis is None):
            entry.error((), "needs `plates` or `surfaces`, and `positive_moment` or `first_axis`. Add what it lacks.")
        where = _known(entry, "plates", own.plates, plates), _known(entry, "surfaces", own.surfaces, surfaces, True)
        conventions += _conventions(own.positive_moment, own.first_axis, *where, has_floor)
    only = _known(table, "surfaces", keys.surfaces, surfaces, True)
    if len(table.problems) > before:
        return None
    digest = hashlib.sha256(results.places.points.tobytes())
    for each in combinations:
        digest.update(each.low.tobytes() + each.high.tobytes())
    return ForceTable(
        tuple(path.name for path in paths), digest.hexdigest(), results.program, results.units, results.places,
        tuple(combinations), tuple(unused), results.membrane, tuple(conventions), keys.positive_normal == "tension",
        keys.origin, keys.directions, tuple(chosen), tuple(only), keys.accept_differences,
    )  # fmt: skip


def _results(table: Table, paths: Sequence[Path], columns: ColumnKeys, units: UnitKeys) -> Results | None:
    if len(paths) > MOST_FILES:
        table.error("file", f"names over {MOST_FILES} files. Put the tables in one workbook.")
        return None
    known, key = _READ.setdefault(table.problems, {}), repr((paths, columns, units))
    if key not in known:
        mapping, stated = (
            {name: text for name, text in each.model_dump().items() if text} for each in (columns, units)
        )
        blocks, problems = [], list[str]()
        for path in paths:
            try:
                blocks += read_blocks(path, mapping, stated)
            except InputError as error:
                problems += error.problems
        try:
            known |= {} if problems else {key: results_of(blocks)}
        except InputError as error:
            problems += error.problems
        for problem in problems:
            table.error("file", problem)
    return known.get(key)


def _known(table: Table, key: str, patterns: Sequence[str], names: Sequence[str], sure: bool = False) -> list[str]:
    """The names that the patterns stand for. Unless `sure`, no names means that they could not be read."""
    for pattern in patterns if names or sure else ():
        if not any(matches(pattern, name) for name in names):
            remedy = f"Give one of {some(names)}." if names else "The table names none; give `columns.surface`."
            table.error(key, f'"{pattern}" is not among the {key}. {remedy}')
    return [name for name in dict.fromkeys(names) if any(matches(pattern, name) for pattern in patterns)]


def _conventions(
    face: str | None, angle: float | None, plates: Sequence[str], surfaces: Sequence[str], has_floor: bool
) -> list[Convention]:
    found = [Convention(FACES[face] if face else None, angle, tuple(plates), tuple(surfaces))]
    if has_floor and face in ("inner", "outer") and (not plates or FLOOR in plates):
        found.append(Convention("top" if face == "inner" else "bottom", None, (FLOOR,), tuple(surfaces)))
    return found
