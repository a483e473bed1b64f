"""Openings in a plate."""

import math
from dataclasses import replace
from typing import Annotated, Literal, get_args

import shapely
from shapely import Polygon

from detailer.geometry.arrays import Point
from detailer.inputs.architect import DrawnRing
from detailer.inputs.figures import TOUCH, AreaKeys, area_of, extent, given, in_metres, unique
from detailer.inputs.table import Table
from detailer.inputs.values import Length, Text, one_of
from detailer.model.plate import Opening, Plate

OpeningKind = Literal["door", "hatch", "valve", "hole"]

ROUND_SIDES = 16


class OpeningKeys(AreaKeys):
    """An opening: a rectangle, a circle or an outline."""

    outline: DrawnRing | None = None
    """A polygon in mm, or a table that names the layer of a DXF."""
    name: Text = ""
    """As the sheets show it; A1, A2, ... by default."""
    kind: Annotated[OpeningKind, one_of(get_args(OpeningKind))] = "hole"
    """A door, hatch or valve hands its blast load on to its edges; a hole does not."""
    diameter: Length | None = None
    """Of a round opening, mm."""


def with_openings(plate: Plate, entries: list[tuple[Table, OpeningKeys]]) -> Plate:
    """The plate with those of the openings that fit it."""
    taken = {edge.name for edge in plate.edges}
    named = {keys.name for _, keys in entries}
    openings: list[Opening] = []
    # Grown a hair, so that rounding cannot leave a sliver that holds two pieces together.
    rests = [plate.outline, plate.span]
    for number, (table, keys) in enumerate(entries, 1):
        polygon = _polygon(table, keys, plate)
        if polygon is None or not _clear(table, polygon, plate, openings):
            continue
        cut = [rest.difference(polygon.buffer(TOUCH, join_style="mitre")) for rest in rests]
        if any(rest.is_empty or not isinstance(rest, Polygon) for rest in cut):
            table.error(
                (),
                "leaves the concrete between the supports in separate pieces, or leaves none. "
                "Make the opening smaller, or give each piece as an element of its own.",
            )
            continue
        rests = cut
        name = unique(keys.name or unique(f"A{number}", named), taken)
        openings.append(Opening(name, keys.kind, tuple(polygon.exterior.coords[:-1]), keys.diameter))
    return replace(plate, openings=tuple(openings))


def _polygon(table: Table, keys: OpeningKeys, plate: Plate) -> Polygon | None:
    if keys.diameter is None:
        return area_of(table, keys, plate, "or the centre's x and y and a diameter, ")
    if keys.x is None or keys.y is None or given(table, "width", "height", "outline"):
        table.error("diameter", "a round opening takes only the x and y of its centre. Give those two.")
        return None
    return None if in_metres(table, (keys.x, keys.y), plate) else _round((keys.x, keys.y), keys.diameter)


def _round(centre: Point, diameter: float) -> Polygon:
    """The polygon round a circle, with four of its sides along the axes."""
    step = math.tau / ROUND_SIDES
    reach = diameter / 2 / math.cos(step / 2)
    angles = [(i + 0.5) * step for i in range(ROUND_SIDES)]
    offsets = [(round(reach * math.cos(a), 6), round(reach * math.sin(a), 6)) for a in angles]
    return Polygon([(centre[0] + x, centre[1] + y) for x, y in offsets])


def _clear(table: Table, polygon: Polygon, plate: Plate, others: list[Opening]) -> bool:
    inside = polygon.intersection(plate.outline).area / polygon.area
    if inside < 0.5 - 1e-6:
        table.error((), f"lies {'mostly' if inside else 'wholly'} outside the concrete. Move it: {extent(plate)}.")
        return False
    near = shapely.dwithin(polygon, [other.polygon for other in others], 1.0) if others else []
    for other, touches in zip(others, near, strict=True):
        if touches:
            table.error((), f"overlaps or touches the opening {other.name}. Part them, or give one outline.")
            return False
    return True
