"""Line supports and columns under a plate."""

from dataclasses import replace
from typing import Annotated

import shapely
from shapely import LineString

from detailer.inputs.figures import TOUCH, PointKeys, carrying, extent, given, point_of, segments_of, unique
from detailer.inputs.table import Table
from detailer.inputs.values import Line, Sides, Text, within
from detailer.model.plate import Column, LineSupport, Plate

Width = Annotated[float, within(20, 10_000, "mm")]

_COLUMN_KEYS = (*PointKeys.model_fields, "size", "diameter")


class SupportKeys(PointKeys):
    """A wall, beam or column under a slab, or a floor against a wall."""

    name: Text = ""
    """As the sheets show it."""
    line: Line | None = None
    """A line support's centre line: two or more points, mm."""
    width: Width = 200.0
    """Of a line support, mm."""
    size: Sides | None = None
    """Of a column, mm: [along x, along y], or one number."""
    diameter: Width | None = None
    """Of a round column, mm."""


def with_supports(plate: Plate, entries: list[tuple[Table, SupportKeys]]) -> Plate:
    taken = {edge.name for edge in plate.edges}
    lines: list[LineSupport] = []
    columns: list[Column] = []
    for table, keys in entries:
        if not given(table, "line", *_COLUMN_KEYS):
            table.error((), "needs a place. Give `line = [[x, y], [x, y]]`, or a column's `point = [x, y]`.")
        elif keys.line:
            for line in _lines(table, keys, plate):
                lines.append(replace(line, name=unique(keys.name or f"S{len(lines) + 1}", taken)))
        elif column := _column(table, keys, plate, columns):
            columns.append(replace(column, name=unique(keys.name or f"P{len(columns) + 1}", taken)))
    return replace(plate, line_supports=tuple(lines), columns=tuple(columns))


def _lines(table: Table, keys: SupportKeys, plate: Plate) -> list[LineSupport]:
    if extra := given(table, *_COLUMN_KEYS):
        table.error(min(extra), "belongs to a column. A line support takes `line` and `width`.")
        return []
    segments = segments_of(table, keys.line or [])
    concrete = carrying(plate).buffer(TOUCH)
    if any(LineString(segment).intersection(concrete).length < 1 for segment in segments):
        table.error("line", f"does not meet the concrete between the edge supports. Move it: {extent(plate)}.")
        return []
    return [LineSupport("", start, end, keys.width) for start, end in segments]


def _column(table: Table, keys: SupportKeys, plate: Plate, others: list[Column]) -> Column | None:
    if plate.wall:
        table.error((), "a wall cannot rest on a column. Give a floor or a cross wall as a `line`.")
        return None
    centre = point_of(table, keys, plate)
    size = (keys.diameter, keys.diameter) if keys.diameter else keys.size
    if size is None or len(given(table, "size", "diameter", "width")) > 1:
        table.error((), "a column needs one size. Give either `size = [along x, along y]` or `diameter`.")
        return None
    if centre is None:
        return None
    column = Column("", centre, size, round=keys.diameter is not None)
    if carrying(plate).distance(shapely.Point(centre)) > TOUCH:
        table.error(
            (),
            f"its centre is not under the concrete between the edge supports. Move it: {extent(plate)}.",
        )
    elif other := next((other for other in others if other.footprint.intersects(column.footprint)), None):
        table.error((), f"overlaps or touches the column {other.name}. Part them, or give one column.")
    else:
        return column
    return None
