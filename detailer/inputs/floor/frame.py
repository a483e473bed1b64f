"""The walls, beams and columns under a floor: by grid line and by coordinates."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, product
from typing import Literal

import shapely
from shapely import LineString, Polygon

from detailer.inputs.figures import given, unique
from detailer.inputs.floor.edges import FARTHEST_RING, SHORTEST_SIDE, Axes
from detailer.inputs.floor.keys import FloorKeys, FloorSupportKeys, VehicleKeys
from detailer.inputs.table import Table
from detailer.inputs.values import FARTHEST, shown
from detailer.model.floor import NEAR, Floor, Post, Support

LEAST_GAP = 60.0
"""Between the ends of the units on a support."""
LEAST_COLUMN = 280.0
Entries = Sequence[tuple[Table, FloorSupportKeys]]
Typed = tuple[Table, str, Support]
"""A support with the table and the key that gave it."""


def typed_supports(table: Table, keys: FloorKeys, entries: Entries, axes: Axes) -> list[Typed]:
    """Those on grid lines have no ends yet."""
    found: list[Typed] = []
    widths = {"wall": keys.wall_thickness, "beam": keys.beam_width}
    lines = {name: (axis, at) for name, axis, at in axes.grid}
    kinds: dict[Literal["wall", "beam"], list[str]] = {"wall": keys.walls, "beam": keys.beams}
    for kind, names in kinds.items():
        for name in names:
            if sum(name == known for known, _, _ in axes.grid) == 1:
                found.append((table, f"{kind}s", Support(*lines[name], -FARTHEST, FARTHEST, name, kind, widths[kind])))
            else:
                known = ", ".join(lines) or "none: add [grid]"
                table.error(f"{kind}s", f"{shown(name)} is not the name of one grid line. The lines are {known}.")
    for entry, own in entries:
        wanted = "point" if own.kind == "column" else "line"
        if given(entry, "line", "point") != {wanted}:
            entry.error((), f"a {own.kind} needs `{wanted}`, and no other place.")
        elif own.kind != "column" and own.line and (line := axes.stretch(entry, own.line)):
            name, width = own.name or axes.name(line.axis, line.at), own.width or widths[own.kind]
            found.append((entry, "line", Support(line.axis, line.at, line.start, line.end, name, own.kind, width)))
    return found


def under_floor(typed: Sequence[Typed], net: Polygon, bearing: float) -> list[Support]:
    """Cut off where the floor ends."""
    found: list[Typed] = []
    names: set[str] = set()
    for table, key, support in typed:
        line = LineString([support.point(support.start), support.point(support.end)])
        parts = [part for part in shapely.get_parts(line.intersection(net)) if part.length > 0]
        merged = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(parts)))
        ends = sorted(part.bounds[support.axis :: 2] for part in merged if part.length >= SHORTEST_SIDE)
        what = f"the {support.kind} {support.name}"
        if not ends:
            table.error(key, f"{what} is not under the floor. Remove it, or correct the outline.")
        elif support.kind == "beam" and support.axis == 1:
            table.error(key, f"{what} runs along the span and carries no units. Leave it out, or correct `span`.")
        elif support.axis == 0 and support.width < 2 * bearing + LEAST_GAP:
            least = 2 * bearing + LEAST_GAP
            table.error(key, f"{what} leaves no joint between the units. Give {least:g} mm, or a shorter `bearing`.")
        else:
            found += [(table, key, replace(support, start=a, end=b, name=unique(support.name, names))) for a, b in ends]
    for (_, _, a), (table, key, b) in combinations(found, 2):
        beside = a.axis == b.axis and min(a.end, b.end) - max(a.start, b.start) > NEAR
        if beside and abs(a.at - b.at) < SHORTEST_SIDE:
            table.error(key, f"the {b.kind} {b.name} lies on or next to the {a.kind} {a.name}. Give only one there.")
    return [support for _, _, support in found]


def read_posts(table: Table, keys: FloorKeys, entries: Entries, supports: Sequence[Support], axes: Axes) -> list[Post]:
    beams, walls = ([s for s in supports if s.kind == kind] for kind in ("beam", "wall"))
    on_grid = {at for name, axis, at in axes.grid if axis == 0 and name in keys.beams}
    places = {
        (at, beam.at): ("", keys.column_size)
        for beam in beams
        for _, axis, at in axes.grid
        if beam.at in on_grid and axis == 1 and beam.covers(at) and not any(w.holds((at, beam.at)) for w in walls)
    }
    for entry, own in entries:
        if own.kind != "column" or own.point is None:
            continue
        point, size = axes.uv(own.point), own.width or keys.column_size
        if not any(beam.holds(point, 1e-6) for beam in beams) or any(wall.holds(point) for wall in walls):
            entry.error("point", "a column must stand on the centre line of a beam, and not in a wall. Move it.")
        elif size < LEAST_COLUMN:
            entry.error("width", f"leaves no room for the column's four bars. Give at least {LEAST_COLUMN:g} mm.")
        elif any(0 < max(abs(point[0] - u), abs(point[1] - v)) < SHORTEST_SIDE for u, v in places):
            entry.error("point", "is next to another column. Give only one there.")
        else:
            places[point] = own.name, size
    names: set[str] = set()
    posts = [
        Post(unique(name or f"{axes.name(0, v)}/{axes.name(1, u)}", names), (u, v), size)
        for (u, v), (name, size) in sorted(places.items(), key=lambda item: item[0][::-1])
    ]
    return _with_vehicles(table.child("vehicles"), posts)


def _with_vehicles(table: Table, posts: list[Post]) -> list[Post]:
    keys, known = table.read(VehicleKeys) or VehicleKeys(), [post.name for post in posts]
    struck = dict.fromkeys(keys.car, "car") | dict.fromkeys(keys.lorry, "lorry")
    for name, vehicle in struck.items():
        if name not in known:
            table.error(vehicle, f"{shown(name)} is not a column. The columns are {', '.join(known) or 'none'}.")
    return [replace(post, vehicle=struck.get(post.name, "")) for post in posts]


def check_edge_walls(table: Table, floor: Floor, axes: Axes) -> None:
    """A wall along the span is tied to the floor only where the ring lies on it."""
    for wall, side in product(floor.supports, floor.sides):
        beside = wall.axis == side.axis == 1 and min(wall.end, side.end) - max(wall.start, side.start) > SHORTEST_SIDE
        if beside and NEAR < (side.at - wall.at) * side.out <= FARTHEST_RING - side.edge:
            table.error(
                (),
                f"the wall {wall.name} is at the edge but off the ring's line {axes.name(1, side.at)}, and cannot be "
                "tied. Give the walls along one edge the same centre line.",
            )


def check_carried(table: Table, floor: Floor, axes: Axes) -> None:
    """Every unit and every beam rests on something at both ends."""
    for side in (side for side in floor.sides if side.axis == 0):
        if sum(side.shared(support) for support in floor.supports) < side.length - NEAR:
            table.error(
                "openings" if side.shaft else "outline",
                f"the units' ends from {axes.shown(side.point(side.start), side.point(side.end))} are not all on a "
                "wall or beam. Add one there, or correct `span`: cantilevers and hung trimmers are not designed.",
            )
    walls = [support for support in floor.supports if support.kind == "wall"]
    for beam in (support for support in floor.supports if support.kind == "beam"):
        for end in (beam.point(beam.start), beam.point(beam.end)):
            on_post = any(post.footprint.intersects(shapely.Point(end)) for post in floor.posts)
            if not on_post and not any(wall.holds(end) for wall in walls):
                where = axes.shown(end)
                table.error((), f"the beam {beam.name} ends at {where} on nothing. Add a column or a wall there.")
