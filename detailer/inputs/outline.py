"""A plate's edges, from its outline, arches, kinds of support and bearings."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, TypeVar

from pydantic import Field, SkipValidation
from shapely import Polygon

from detailer.geometry.arrays import Point
from detailer.inputs.architect import DrawnOutline, DrawnRing
from detailer.inputs.architect.figures import SAG
from detailer.inputs.figures import crossing, simple_ring
from detailer.inputs.table import Keys, Table
from detailer.inputs.values import IN_MM, MOST_POINTS, ONE_OR_LIST, Coordinate, one_of, whole, within
from detailer.model.plate import Edge, EdgeKind

Item = TypeVar("Item")

LEAST_BEARING = 20.0
LEAST_RISE = 20.0
LEAST_SIZE = 200.0
GREATEST_SIZE = 150_000.0
GREATEST_AREA = 3000e6


class ArchKeys(Keys):
    """Bends an edge to a circular arc."""

    edge: Annotated[int, whole(1, MOST_POINTS)] = Field(examples=["3"])
    """The edge's number, from 1."""
    rise: Coordinate = Field(examples=["1500"])
    """At the middle of the edge, mm; positive outwards."""


class OutlineKeys(Keys):
    outline: DrawnRing = Field(examples=["[[0, 0], [6000, 0], [6000, 4000], [0, 4000]]"])
    """The concrete's edge: corners in mm, or a table that names the layer of a DXF."""
    edges: Annotated[list[Annotated[EdgeKind, one_of(("fixed", "simple", "free"))]], ONE_OR_LIST] = ["simple"]
    """How the edges are supported: one word for all, or one for each."""
    bearing: Annotated[list[Annotated[float, within(0, 5000, "mm")]], ONE_OR_LIST] | None = None
    """The width of the edge supports, mm: one for all, or one for each edge."""
    arches: SkipValidation[list[ArchKeys]] = []


def read_edges(table: Table, keys: OutlineKeys, drawn: DrawnOutline | None) -> tuple[Edge, ...] | None:
    """Anticlockwise, each named by its number in the file. Edges whose supports are refused come out free."""
    if drawn and "arches" in table.data:
        table.error("arches", "cannot bend an outline that is drawn. Draw the arc, or type the outline.")
        return None
    ring = drawn.outline.ring if drawn else keys.outline and simple_ring(table, "outline", keys.outline)
    if not ring:
        return None
    before, count = len(table.problems), len(drawn.outline.runs if drawn else ring)
    kinds = for_each_edge(table, "edges", keys.edges, count, drawn)
    bearings = _bearings(table, keys, kinds, drawn) if kinds else []
    if len(table.problems) > before:
        kinds, bearings, before = ["free"] * count, [0.0] * count, len(table.problems)
    anticlockwise = Polygon(ring).exterior.is_ccw
    runs = drawn.outline.runs if drawn else _runs(table, ring, anticlockwise)
    if len(table.problems) > before or not _sound(table, runs, anticlockwise):
        return None
    edges = [
        Edge(*((a, b) if anticlockwise else (b, a)), kind, bearing, str(number))
        for number, (run, kind, bearing) in enumerate(zip(runs, kinds, bearings, strict=True), 1)
        for a, b in pairwise(run)
    ]
    return tuple(edges if anticlockwise else reversed(edges))


def for_each_edge(table: Table, key: str, values: Sequence[Item], count: int, drawn: DrawnOutline | None) -> list[Item]:
    if not isinstance(typed := table.data.get(key), list) or len(typed) != len(values):
        return [values[0]] * count
    if len(values) != count:
        table.error(
            key,
            f"has {len(values)} values, but the outline has {count} edges. "
            f"Give one for each edge, or one without brackets for all.{f' {drawn.numbering}' if drawn else ''}",
        )
        return []
    return list(values)


def _bearings(table: Table, keys: OutlineKeys, kinds: list[EdgeKind], drawn: DrawnOutline | None) -> list[float]:
    if keys.bearing is None:
        if set(kinds) != {"free"} and not table.refused("bearing"):
            table.error("bearing", "is missing. Add the width of the edge supports, as in `bearing = 200`.")
        return [0.0] * len(kinds)
    pairs = list(zip(kinds, for_each_edge(table, "bearing", keys.bearing, len(kinds), drawn), strict=False))
    if narrow := [width for kind, width in pairs if kind != "free" and width < LEAST_BEARING]:
        hint = IN_MM if narrow[0] else 'An edge without support is "free" in `edges`.'
        table.error("bearing", f"{narrow[0]:g} supports nothing. {hint} Give at least {LEAST_BEARING:g} mm.")
    return [0.0 if kind == "free" else width for kind, width in pairs]


def _runs(table: Table, ring: list[Point], anticlockwise: bool) -> list[list[Point]]:
    """The points along each edge of the file: two, or the corners of an arch's facets."""
    runs = [[a, b] for a, b in pairwise([*ring, ring[0]])]
    for entry in table.children("arches"):
        if (arch := entry.read(ArchKeys)) is None:
            continue
        if arch.edge > len(runs):
            entry.error("edge", f"there is no edge {arch.edge}. The edges count from 1 to {len(runs)}.")
        elif len(run := runs[arch.edge - 1]) > 2:
            entry.error("edge", f"edge {arch.edge} has two arches. Remove one.")
        elif abs(arch.rise) < LEAST_RISE:
            entry.error("rise", f"{arch.rise:g} makes no arch. {IN_MM} Give at least {LEAST_RISE:g} mm.")
        elif abs(arch.rise) > (chord := math.dist(*run)):
            entry.error("rise", f"is more than the edge is long. Give at most {chord:.0f} mm.")
        else:
            runs[arch.edge - 1] = _arc(run[0], run[1], arch.rise if anticlockwise else -arch.rise)
    return runs


def _arc(start: Point, end: Point, rise: float) -> list[Point]:
    """A circular arc that bulges to the right of start-end if the rise is positive."""
    chord = math.dist(start, end)
    tx, ty = (end[0] - start[0]) / chord, (end[1] - start[1]) / chord
    radius = (chord**2 / 4 + rise**2) / (2 * abs(rise))
    half = 2 * math.atan(2 * abs(rise) / chord)
    # An even number of facets puts a corner at the crown, so that the rise is exact.
    steps = math.ceil(half / (2 * math.acos(1 - SAG / radius)))
    points = []
    for i in range(1 - steps, steps):
        along = chord / 2 + radius * math.sin(half * i / steps)
        out = rise - math.copysign(radius, rise) * (1 - math.cos(half * i / steps))
        points.append((round(start[0] + along * tx + out * ty, 3), round(start[1] + along * ty - out * tx, 3)))
    return [start, *points, end]


def _sound(table: Table, runs: list[list[Point]], anticlockwise: bool) -> bool:
    ring = [point for run in runs for point in run[:-1]]
    polygon = Polygon(ring)
    left, low, right, high = polygon.bounds
    least, greatest = sorted((right - left, high - low))
    size = f"is {right - left:g} by {high - low:g} mm"
    if (place := crossing(ring)) is not None or polygon.exterior.is_ccw != anticlockwise:
        table.error("arches", f"an arch crosses the outline{place or ''}. Give a smaller rise.")
    elif least < LEAST_SIZE:
        table.error("outline", f"{size}. {IN_MM} Give at least {LEAST_SIZE:g} mm each way.")
    elif greatest > GREATEST_SIZE or polygon.area > GREATEST_AREA:
        limits = f"{GREATEST_SIZE / 1e3:g} m and {GREATEST_AREA / 1e6:g} m²"
        table.error("outline", f"{size}, past the limits of {limits}. Check it, or split it at its joints.")
    else:
        return True
    return False
