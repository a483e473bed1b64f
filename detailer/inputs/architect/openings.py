"""Gives drawn openings as the tables that the engineer would have typed."""

from typing import Any, Literal

from shapely import Polygon

from detailer.inputs.architect.figures import DrawnFigure
from detailer.inputs.architect.keys import DxfLayerKeys, is_drawn
from detailer.inputs.architect.reader import DrawnOutline, drawn_openings
from detailer.inputs.table import MOST_TABLES, Schema, Table

Use = Literal["holes", "kinds", "shafts"]
"""What the element makes of figures: holes; openings whose kind must be told; or rectangles, as a floor has."""


def opening_entries(
    element: Table, schema: type[Schema], drawn: DrawnOutline | None, outline: Polygon | None, use: Use = "holes"
) -> list[tuple[Table, Schema]]:
    """The typed and the drawn, then the other figures on the outline's layer. Without an outline, only the typed."""
    before, entries = len(element.problems), element.entries("openings", schema)
    found: dict[int, list[tuple[DrawnFigure, str]]] = {}
    picked: list[DrawnFigure] = []
    # One that is picked with `at` is left out of the layer that another table takes whole.
    for i, (entry, _) in sorted(enumerate(entries), key=lambda each: not _picks(each[1][0])):
        if is_drawn(entry) and outline is None:
            entry.child("outline").read(DxfLayerKeys)
            found[i] = []
        elif is_drawn(entry):
            figures = drawn_openings(entry, drawn, outline)
            picked += [figure for figure, _ in figures if _picks(entry)]
            found[i] = [each for each in figures if _picks(entry) or not _among(each[0], picked)]
    result = []
    for i, (entry, keys) in enumerate(entries):
        tables = [_typed(entry, figure, place, use) for figure, place in found.get(i, [])]
        result += _read(tables, schema) if i in found else [(entry, keys)]
    if drawn and outline is not None:
        taken = [figure for figures in found.values() for figure, _ in figures]
        left = [(hole, drawn.place(hole)) for hole in drawn.holes if not _among(hole, taken)]
        nameless = Table({}, (*element.path, "outline"), element.problems)
        if use != "kinds":
            result += _read([_typed(nameless, figure, place, use) for figure, place in left], schema)
        elif len(element.problems) == before:
            _ask_kinds(element, [place for _, place in left])
    if len(result) > MOST_TABLES:
        element.error("openings", f"there are {len(result)} of these. The limit is {MOST_TABLES}: divide the element.")
        return []
    return result


def _picks(entry: Table) -> bool:
    return is_drawn(entry) and "at" in entry.data["outline"]


def _among(figure: DrawnFigure, others: list[DrawnFigure]) -> bool:
    return any(figure.ring == other.ring for other in others)


def _read(tables: list[Table], schema: type[Schema]) -> list[tuple[Table, Schema]]:
    return [(table, keys) for table in tables if (keys := table.read(schema))]


def _typed(entry: Table, figure: DrawnFigure, place: str, use: Use) -> Table:
    data: dict[str, Any] = {key: value for key, value in entry.data.items() if key != "outline"}
    if figure.circle and use != "shafts":
        (data["x"], data["y"]), data["diameter"] = figure.circle
    else:
        ring = Polygon(figure.ring).envelope.exterior.coords if figure.circle else figure.ring
        data["outline"] = [list(point) for point in ring]
    return Table(data, entry.path, entry.problems, about=f"the figure round {place}: ")


def _ask_kinds(element: Table, places: list[str]) -> None:
    """A door that was taken for a hole would hand no blast to its edges."""
    for place in places:
        element.error(
            "outline",
            f"the figure round {place} is an opening of no known kind. Add [[{element.path[0]}.openings]] with its "
            f"`kind` and `outline = {{ layer = ..., at = {place} }}`.",
        )
