"""Reads the tables that name a drawing's layer, and notes their faults under their keys."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from shapely import Polygon

from detailer.inputs.architect.choosing import inside, openings_among, outline_among
from detailer.inputs.architect.closing import Linework, close
from detailer.inputs.architect.figures import DrawnFigure, figure_of
from detailer.inputs.architect.keys import DxfLayerKeys
from detailer.inputs.architect.layers import Placing, Unusable, strokes_of, strokes_on, unit_of
from detailer.inputs.table import MOST_TABLES, Table
from detailer.inputs.values import FARTHEST, MOST_POINTS
from detailer.model.errors import InputError

if TYPE_CHECKING:
    from detailer.inputs.dxf import Scan


@dataclass(frozen=True)
class DrawnOutline:
    """An element's outline, and the figures within it on the same layer."""

    path: Path
    placing: Placing
    outline: DrawnFigure
    holes: list[DrawnFigure]

    def place(self, figure: DrawnFigure) -> str:
        """A point inside a figure, as CAD shows it."""
        return inside(self.placing, Polygon(figure.ring), [])

    @property
    def numbering(self) -> str:
        """Words that tell which edge has which number."""
        starts = [f"{i} at {self.placing.shown(run[0])}" for i, run in enumerate(self.outline.runs[:20], 1)]
        return f"In {self.path.name} they start: {', '.join(starts)}{', ...' * (len(self.outline.runs) > 20)}."


def drawn_outline(element: Table) -> DrawnOutline | None:
    table = element.child("outline")
    if (keys := table.read(DxfLayerKeys)) is None or (path := _path(table, keys, None)) is None:
        return None
    with _noting(table, path):
        scan = _scan(table, path)
        unit = keys.unit or unit_of(scan, strokes_on(scan, keys.layer))
        placing = Placing(unit, keys.origin or (0.0, 0.0), keys.angle or 0.0)
        work = _linework(table, path, keys, placing)
        outline, holes = outline_among(work, placing, keys.at)
        if max(map(abs, outline.bounds)) > FARTHEST:
            corner = placing.shown(min(outline.exterior.coords, key=lambda point: point[::-1]))
            raise Unusable(
                f"the figure lies over {FARTHEST / 1e6:g} km from the origin, read in {unit}. "
                f"Add `origin = {corner}`, or another point beside it."
            )
        figures = _figures(holes, work, placing, hole=True)
        return DrawnOutline(path, placing, _figures([outline], work, placing, hole=False)[0], figures)
    return None


def drawn_openings(entry: Table, element: DrawnOutline | None, outline: Polygon) -> list[tuple[DrawnFigure, str]]:
    """The figures that an opening's table names, each with its place as CAD shows it."""
    table = entry.child("outline")
    if (keys := table.read(DxfLayerKeys)) is None or (path := _path(table, keys, element)) is None:
        return []
    with _noting(table, path):
        scan = _scan(table, path)
        strokes_on(scan, keys.layer)
        if element and element.path == path:
            placing = element.placing
        else:
            placing = Placing(keys.unit or unit_of(scan, strokes_of(scan.model)))
        placing = replace(placing, **keys.model_dump(include={"unit", "origin", "angle"}, exclude_none=True))
        work = _linework(table, path, keys, placing)
        found = openings_among(work, placing, keys.at, outline)
        figures = _figures(found, work, placing, hole=True)
        return [(figure, inside(placing, polygon, [])) for figure, polygon in zip(figures, found, strict=True)]
    return []


def _path(table: Table, keys: DxfLayerKeys, element: DrawnOutline | None) -> Path | None:
    if keys.file:
        return table.problems.named(keys.file)
    if element is None:
        table.error("file", 'is missing. Add the drawing, as in `file = "pohja.dxf"`.')
    return element.path if element else None


@contextmanager
def _noting(table: Table, path: Path) -> Iterator[None]:
    try:
        yield
    except _Unreadable as error:
        table.error("file", str(error))
    except Unusable as error:
        for message in error.args:
            table.error((), f"in {path.name}, {message}")


class _Unreadable(Exception):
    """Not an InputError, since that also ends the reading of a file with too many problems."""


def _scan(table: Table, path: Path) -> Scan:
    from detailer.inputs.dxf import scan

    kept = table.problems.opened
    if path not in kept:
        try:
            kept[path] = scan(path)
        except InputError as error:
            kept[path] = _Unreadable(error)
    if isinstance(kept[path], _Unreadable):
        raise kept[path]
    found: Scan = kept[path]
    return found


def _linework(table: Table, path: Path, keys: DxfLayerKeys, placing: Placing) -> Linework:
    kept, key = table.problems.opened, (path, *keys.layer, placing)
    if key not in kept:
        kept[key] = close(placing.moved(strokes_on(_scan(table, path), keys.layer)))
    found: Linework = kept[key]
    return found


def _figures(polygons: list[Polygon], work: Linework, placing: Placing, hole: bool) -> list[DrawnFigure]:
    if len(polygons) > MOST_TABLES:
        raise Unusable(f"the element has {len(polygons)} openings, and the limit is {MOST_TABLES}. Divide it.")
    figures = [figure_of(polygon, work.smooth, hole) for polygon in polygons]
    for polygon, figure in zip(polygons, figures, strict=True):
        where = f"the figure round {inside(placing, polygon, [])}"
        if len(figure.ring) > MOST_POINTS:
            raise Unusable(f"{where} has over {MOST_POINTS} corners, which is the limit. Draw curves as arcs.")
        if not figure.follows(polygon):
            raise Unusable(f"{where} is only a few mm wide in places, read in {placing.unit}. Widen or remove it.")
    return figures
