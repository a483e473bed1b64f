"""The ways to give a point, a line or an area on a plate, shared by openings, supports, loads and zones."""

import math
from itertools import pairwise

import shapely
from shapely import Polygon

from detailer.geometry.arrays import Point
from detailer.inputs.table import Keys, Table
from detailer.inputs.values import IN_MM, Coordinate, Length, Place, Ring
from detailer.model.plate import Plate

TOUCH = 0.01
"""mm: as near as this is on the line."""
SHORTEST = 50.0
"""mm: a line or an outline smaller than this was typed in metres."""


class PointKeys(Keys):
    point: Place | None = None
    """The centre, [x, y] in mm."""
    at: Place | None = None
    """The same as `point`."""
    x: Coordinate | None = None
    """With `y`, the same as `point`."""
    y: Coordinate | None = None
    """With `x`, the same as `point`."""


class AreaKeys(Keys):
    x: Coordinate | None = None
    """The left side, or a circle's centre, mm."""
    y: Coordinate | None = None
    """The lower side, or a circle's centre, mm."""
    width: Length | None = None
    """Along x, mm."""
    height: Length | None = None
    """Along y, mm."""
    outline: Ring | None = None
    """A polygon, in place of a rectangle."""


def given(table: Table, *keys: str) -> set[str]:
    return set(keys) & table.data.keys()


def point_of(table: Table, keys: PointKeys, plate: Plate) -> Point | None:
    point = keys.point or keys.at or (None if keys.x is None or keys.y is None else (keys.x, keys.y))
    if point is None or given(table, *PointKeys.model_fields) not in ({"point"}, {"at"}, {"x", "y"}):
        table.error((), "needs one place. Give `point = [x, y]`.")
        return None
    return None if in_metres(table, point, plate) else point


def in_metres(table: Table, point: Point, plate: Plate) -> bool:
    """Refuses a place that would otherwise land, unnoticed, beside the origin."""
    x, y = point
    if 0 < max(abs(x), abs(y)) < 25 and plate.outline.intersects(shapely.Point(1000 * x, 1000 * y)):
        key = min(given(table, "point", "at", "x"))
        table.error(key, f"the place ({x:g}, {y:g}) is next to the origin. {IN_MM}")
        return True
    return False


def area_of(table: Table, keys: AreaKeys, plate: Plate, other_form: str = "") -> Polygon | None:
    """A rectangle or an outline, anticlockwise."""
    form = given(table, *AreaKeys.model_fields)
    if keys.outline and form == {"outline"}:
        ring = simple_ring(table, "outline", keys.outline)
        return shapely.orient_polygons(Polygon(ring)) if ring else None
    if keys.outline or keys.x is None or keys.y is None or keys.width is None or keys.height is None:
        has = ", ".join(sorted(form)) or "no place"
        table.error((), f"has {has}. Give either x, y, width and height, {other_form}or an outline.")
        return None
    if in_metres(table, (keys.x, keys.y), plate):
        return None
    left, low, right, high = keys.x, keys.y, keys.x + keys.width, keys.y + keys.height
    return Polygon([(left, low), (right, low), (right, high), (left, high)])


def segments_of(table: Table, points: list[Point]) -> list[tuple[Point, Point]]:
    """The straight pieces of the table's `line`; none if it cannot be used."""
    segments = list(pairwise(points))
    if sum(math.dist(*segment) for segment in segments) < SHORTEST:
        table.error("line", f"is under {SHORTEST:g} mm long. {IN_MM}")
        return []
    return [] if _repeats(table, "line", points) else segments


def simple_ring(table: Table, key: str, points: list[Point]) -> list[Point] | None:
    """The corners of a simple polygon, without a repeated closing point."""
    ring = points[:-1] if points[0] == points[-1] else points
    if max(math.dist(ring[0], point) for point in ring) < SHORTEST:
        table.error(key, f"is under {SHORTEST:g} mm across. {IN_MM}")
    elif len(ring) < 3 or shapely.MultiPoint(ring).convex_hull.area < 1:
        table.error(key, "encloses no area. Give at least three corners that are not on one line.")
    elif not _repeats(table, key, [*ring, ring[0]]):
        if (place := crossing(ring)) is None:
            return ring
        table.error(key, f"crosses or touches itself{place}. List the corners in order round the edge.")
    return None


def crossing(ring: list[Point]) -> str | None:
    """Where a ring meets itself, as words to put in a message; None if it does not."""
    polygon = Polygon(ring)
    if polygon.is_valid:
        return None
    place = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").split()
    return f" at ({float(place[0]):.0f}, {float(place[1]):.0f})" if place else ""


def _repeats(table: Table, key: str, points: list[Point]) -> bool:
    for a, b in pairwise(points):
        if math.dist(a, b) < 1:
            table.error(key, f"has the point ({a[0]:g}, {a[1]:g}) twice in a row. Remove one.")
            return True
    return False


def carrying(plate: Plate) -> Polygon:
    """The concrete inside the support lines."""
    return plate.concrete.intersection(plate.span)


def extent(plate: Plate) -> str:
    """Words that help to put something back on the plate."""
    left, low, right, high = plate.outline.bounds
    return f"the outline runs from x = {left:.0f} to {right:.0f} and from y = {low:.0f} to {high:.0f}"


def unique(name: str, taken: set[str]) -> str:
    """The name, numbered if it is taken; it is added to the taken ones."""
    result, number = name, 1
    while result in taken:
        number += 1
        result = f"{name} ({number})"
    taken.add(result)
    return result
