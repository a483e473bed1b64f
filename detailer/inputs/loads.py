"""Characteristic loads on a plate, from kN, kN/m and kN/m² to N, N/mm and MPa."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Annotated, Any, Literal

import shapely
from pydantic import Field, SkipValidation
from shapely import LineString, Polygon

from detailer.inputs.figures import (
    TOUCH,
    AreaKeys,
    PointKeys,
    area_of,
    carrying,
    extent,
    given,
    point_of,
    segments_of,
)
from detailer.inputs.table import Keys, Table
from detailer.inputs.values import Line, Rule, Sides, within, word
from detailer.model.loads import AreaLoad, LineLoad, PlateLoad, PointLoad
from detailer.model.plate import Plate
from detailer.model.spec import Action

IMPOSED: dict[str, float | None] = {
    "A": 2.0, "B": 2.5, "C": None, "C1": 2.5, "C2": 3.0, "C3": 4.0, "C4": 5.0, "C5": 6.0,
    "D": None, "D1": 4.0, "D2": 5.0, "E": 7.5, "H": 0.4,
}  # fmt: skip
"""q_k in kN/m² by category, from the Finnish annex to EN 1991-1-1."""

KINDS: tuple[Literal["permanent", "imposed", "snow"], ...] = ("permanent", "imposed", "snow")

LoadOfSize = Callable[[float], PlateLoad]
"""Makes a load at some place from its size in the file's units."""


def _category(value: Any) -> str:
    if isinstance(value, str) and value.strip().upper() in ("F", "G"):
        raise ValueError(
            "this version has no combination factors for the traffic categories F and G. "
            'Give the load as `imposed` with category "E", whose factors are greater.'
        )
    return word(value, list(IMPOSED))


Size = Annotated[float, within(-100_000, 100_000)]
Category = Annotated[str, Rule(_category, schema={"enum": list(IMPOSED)})]


class SizeKeys(Keys):
    permanent: Size = 0.0
    """On top of own weight: kN/m², on a line kN/m, at a point kN."""
    imposed: Size = 0.0
    """kN/m², on a line kN/m, at a point kN."""
    snow: Size = 0.0
    """On the plate, not on the ground: kN/m², on a line kN/m, at a point kN."""
    category: Category | None = None
    """Of the imposed load. Without `imposed` it gives the whole plate the category's load."""


class LineKeys(SizeKeys):
    """A line load."""

    line: Line = Field(examples=["[[0, 2000], [6000, 2000]]"])
    """Two or more points, mm."""


class PointLoadKeys(SizeKeys, PointKeys):
    """A point load."""

    size: Sides = (100.0, 100.0)
    """The footprint, mm: [along x, along y], or one number."""


class PatchKeys(SizeKeys, AreaKeys):
    """A load on a part of the plate."""


class LoadKeys(SizeKeys):
    """Characteristic loads. The program adds the own weight, and a shelter's blast."""

    line: SkipValidation[list[LineKeys]] = []
    point: SkipValidation[list[PointLoadKeys]] = []
    patch: SkipValidation[list[PatchKeys]] = []


LOCAL_KEYS: Mapping[str, type[SizeKeys]] = {"line": LineKeys, "point": PointLoadKeys, "patch": PatchKeys}


def read_actions(
    table: Table, plate: Plate | None, local_keys: Mapping[str, type[SizeKeys]] = LOCAL_KEYS
) -> tuple[Action, ...]:
    """Without a plate, only the keys and values are checked."""
    keys = table.read(LoadKeys)
    category = (keys and keys.category) or "A"
    actions: list[Action] = []
    if keys and keys.category and "imposed" not in table.data:
        if IMPOSED[category] is None:
            table.error(
                "category",
                f"{category} has no load of its own. Give `imposed`, or {category}1, {category}2, ...",
            )
        keys.imposed = IMPOSED[category] or 0.0
    if keys and plate:
        actions += _actions(keys, category, lambda size: AreaLoad(plate.id, size / 1000))
    for name, schema in local_keys.items():
        for entry in table.children(name):
            local = entry.read(schema)
            if local and not given(entry, *KINDS):
                entry.error((), "has no load. Give `permanent`, `imposed` or `snow`.")
            for load in _PLACES[name](entry, local, plate) if local and plate else []:
                actions += _actions(local, category, load)
    return tuple(actions)


def _actions(keys: Any, category: str, load: LoadOfSize) -> Iterator[Action]:
    for kind in KINDS:
        if size := getattr(keys, kind):
            letter = (keys.category or category)[0] if kind == "imposed" else ""
            yield Action(kind, load(size), letter, getattr(keys, "shaken", None))


def _line(table: Table, keys: LineKeys, plate: Plate) -> list[LoadOfSize]:
    segments = segments_of(table, keys.line)
    if segments and not plate.concrete.buffer(TOUCH).covers(LineString(keys.line)):
        table.error("line", f"runs off the concrete or over an opening. Shorten or split it: {extent(plate)}.")
    elif any(LineString(segment).intersection(plate.span.buffer(TOUCH)).length < 1 for segment in segments):
        _on_support(table)
    return [partial(LineLoad, plate.id, start=start, end=end) for start, end in segments]


def _point(table: Table, keys: PointLoadKeys, plate: Plate) -> list[LoadOfSize]:
    if (centre := point_of(table, keys, plate)) is None:
        return []
    (x, y), (a, b), spot = centre, keys.size, shapely.Point(centre)
    footprint = shapely.box(x - a / 2, y - b / 2, x + a / 2, y + b / 2)
    if plate.concrete.distance(spot) > TOUCH:
        table.error((), f"is outside the concrete or in an opening. Move it: {extent(plate)}.")
    elif plate.concrete.boundary.distance(spot) <= TOUCH:
        # At an edge the whole force bears on the part of its footprint that has concrete under it.
        parts = shapely.get_parts(footprint.intersection(plate.concrete))
        footprint = max(parts, key=lambda part: part.area)
    elif not plate.concrete.buffer(TOUCH).covers(footprint):
        table.error(
            (),
            f"its {a:g} by {b:g} mm footprint is partly off the concrete. Move it, or give a smaller `size`.",
        )
    if plate.concrete.distance(spot) <= TOUCH and footprint.intersection(plate.span).area < 1:
        _on_support(table)
    return [lambda size: PointLoad(plate.id, size * 1000, footprint)]


def _patch(table: Table, keys: PatchKeys, plate: Plate) -> list[LoadOfSize]:
    region: Polygon | None = area_of(table, keys, plate)
    if region is None:
        return []
    if region.intersection(plate.concrete).area < 1:
        table.error((), f"is outside the concrete or in an opening. Move it: {extent(plate)}.")
    elif region.intersection(carrying(plate)).area < 1:
        _on_support(table)
    return [lambda size: AreaLoad(plate.id, size / 1000, region)]


def _on_support(table: Table) -> None:
    table.error(
        (),
        "lies on an edge support, behind its support line, where the calculation would leave it out. "
        "Move it, or remove it and add it to the support's own loads.",
    )


_PLACES: dict[str, Callable[[Table, Any, Plate], list[LoadOfSize]]] = {"line": _line, "point": _point, "patch": _patch}
