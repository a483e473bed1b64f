"""A floor of precast units, with what carries it and what acts on it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import shapely
from shapely import Polygon

from detailer.codes.materials import CONCRETES
from detailer.codes.parameters import Parameters
from detailer.geometry.arrays import Point
from detailer.inputs.architect import drawn_outline, is_drawn, opening_entries
from detailer.inputs.figures import unique
from detailer.inputs.floor.edges import SHORTEST_SIDE, Axes, enclosed, read_figure, ring_sides
from detailer.inputs.floor.frame import check_carried, check_edge_walls, read_posts, typed_supports, under_floor
from detailer.inputs.floor.keys import (
    FloorKeys,
    FloorOpeningKeys,
    FloorSupportKeys,
    StairKeys,
    TieLoadKeys,
    VehicleKeys,
    WindKeys,
)
from detailer.inputs.settings import Settings
from detailer.inputs.table import Table
from detailer.inputs.values import FARTHEST, number, shown
from detailer.model.floor import Flight, Floor, Side, Support, Units, Wind
from detailer.model.materials import Materials

_INDOORS = {"exposure": ["XC1"]}
_STAND_INS: dict[str, Any] = {
    "id": "F", "count": 1, "level": None, "consequence": None, "storeys": 1, "storey_height": 3000, "span": "x",
    "unit_width": 1200, "unit_thickness": 270, "unit_type": "hollow-core", "tie_spacing": None, "bearing": 60,
    "bearing_surface": "other", "wall_thickness": 200, "beam_width": 380, "beam_depth": 480, "column_size": 380,
}  # fmt: skip
"""For refused values, so that the plan is still examined."""


def read_floor(table: Table, inherited: Settings) -> Floor | None:
    before = len(table.problems)
    keys = table.read(FloorKeys)
    settings = inherited.overridden(table, keys.consequence if keys else None)
    materials, loads = _materials(table, settings), _loads(table.child("loads"), settings)
    entries, stairs = table.entries("supports", FloorSupportKeys), table.entries("stairs", StairKeys)
    winds = table.entries("wind", WindKeys)
    table.child("vehicles").read(VehicleKeys)
    drawn = drawn_outline(table) if is_drawn(table) else None
    keys = keys or table.quietly(FloorKeys, **_STAND_INS)
    points = drawn.outline.ring if drawn else keys.outline if keys else []
    shafts = opening_entries(table, FloorOpeningKeys, drawn, _polygon(points), "shafts")
    if keys is None:
        return None
    if keys.unit_type == "superlaatta" and keys.unit_thickness not in (220, 270):
        table.error("unit_thickness", "a Superlaatta is 220 or 270 mm. Correct it, or leave `unit_type` out.")
    if keys.tie_spacing and keys.unit_width < keys.tie_spacing != 2 * keys.unit_width:
        table.error("tie_spacing", "would leave some units untied. Give at most `unit_width`, or exactly twice it.")
    span = "xy".index(keys.span)
    lines = [(name, int(axis != span), at) for axis in (0, 1) for name, at in settings.grid[axis]]
    axes = Axes(span, tuple(lines))
    typed = typed_supports(table, keys, entries, axes)
    if not points or (outline := read_figure(table, points, axes)) is None:
        return None
    sides, net, openings = _plan(table, keys, outline, shafts, [support for _, _, support in typed], axes)
    supports = under_floor(typed, net, keys.bearing) if len(table.problems) == before else []
    if materials is None or loads is None or len(table.problems) > before:
        return None
    floor = Floor(
        keys.id, span, outline.difference(shapely.union_all([figure for _, figure in openings])), tuple(sides), net,
        tuple(openings), tuple(supports), tuple(read_posts(table, keys, entries, supports, axes)), axes.grid,
        Units(keys.unit_width, keys.unit_thickness, keys.bearing, keys.bearing_surface, keys.unit_type),
        keys.tie_spacing or keys.unit_width, keys.beam_depth, keys.storeys, keys.storey_height,
        loads.permanent / 1e3, loads.imposed / 1e3, loads.category, *materials, settings.consequence,
        tuple(_flights(stairs, outline, axes)), tuple(_winds(winds, net, axes)),
        keys.count, keys.level, settings.detailing, settings.parameters, settings.annex,
    )  # fmt: skip
    check_carried(table, floor, axes)
    check_edge_walls(table, floor, axes)
    return floor if len(table.problems) == before else None


def _polygon(points: list[Point]) -> Polygon | None:
    return Polygon(points) if len(set(points)) > 2 and Polygon(points).is_valid else None


def _materials(table: Table, settings: Settings) -> tuple[Materials, tuple[str, float]] | None:
    if (keys := settings.material_keys) is None:
        return None
    materials = replace(settings, material_keys=_INDOORS | keys).materials(table)
    if "grout" not in keys:
        table.problems.add(("materials", "grout"), 'is missing. Add it, as in `grout = "C25/30"`.')
    elif materials and materials.steel.ductility == "A":
        table.problems.add(("materials", "steel"), 'ties need steel of ductility class B or C. Give "B500B".')
    elif materials:
        return materials, (keys["grout"], CONCRETES[keys["grout"]])
    return None


def _loads(table: Table, settings: Settings) -> TieLoadKeys | None:
    loads, least = table.read(TieLoadKeys), Parameters(settings.parameters, settings.annex)["tie_lightest_floor"]
    if loads and loads.permanent < least:
        table.error(
            "permanent",
            f"the rules for ties hold from {least:g} kN/m², and a lighter floor is not designed. "
            "Include the units' own weight.",
        )
    return loads


def _plan(
    table: Table,
    keys: FloorKeys,
    outline: Polygon,
    entries: Sequence[tuple[Table, FloorOpeningKeys]],
    supports: Sequence[Support],
    axes: Axes,
) -> tuple[list[Side], Polygon, list[tuple[str, Polygon]]]:
    """The ring's sides, what they enclose, and the openings."""
    sides = ring_sides(table, outline, supports, axes)
    if not sides:
        return [], outline, []
    net, openings, names = enclosed(sides), list[tuple[str, Polygon]](), set[str]()
    if not net.is_valid:
        table.error("outline", "is too narrow in places for a ring along both edges. Leave the narrow part out.")
        return [], outline, []
    for i, (entry, own) in enumerate(entries, 1):
        if (figure := read_figure(entry, own.outline, axes)) is None:
            continue
        name = unique(own.name or str(i), names)
        small = _within_a_unit(figure, net, keys, supports)
        around = [] if small else ring_sides(entry, figure, supports, axes, name)
        taken = enclosed(around) if around else figure
        room = taken.buffer(0 if small else SHORTEST_SIDE - 1, join_style="mitre")
        if not taken.is_valid or not net.contains(room) or any(taken.intersects(other) for _, other in openings):
            entry.error(
                "outline",
                f"must lie inside the floor, {SHORTEST_SIDE:g} mm clear of its ring and of other shafts. "
                "Draw an opening at the edge as a notch in the floor's outline, and neighbouring shafts as one.",
            )
            continue
        sides += around
        net = net.difference(taken) if around else net
        openings.append((name, figure))
    return sides, net, openings


def _within_a_unit(figure: Polygon, net: Polygon, keys: FloorKeys, supports: Sequence[Support]) -> bool:
    """Such a hole cuts no joint, no tie and no support."""
    left, _, right, _ = figure.bounds
    origin, steps = net.bounds[0], (keys.unit_width, keys.tie_spacing or keys.unit_width)
    between = all((left - 50 - origin) // step == (right + 50 - origin) // step for step in steps)
    return between and not any(figure.intersects(s.band(-s.width / 2 + 1, s.width / 2 - 1)) for s in supports)


def _flights(entries: Sequence[tuple[Table, StairKeys]], outline: Polygon, axes: Axes) -> Iterator[Flight]:
    names: set[str] = set()
    for i, (entry, keys) in enumerate(entries, 1):
        if (line := axes.stretch(entry, keys.line)) is None:
            continue
        if not outline.envelope.buffer(10_000).contains(line.band(-1, 1)):
            entry.error("line", "is far from the floor. Give the line on which the flight rests on its landing.")
        yield Flight(unique(keys.name or str(i), names), line, 1e3 * keys.permanent, 1e3 * keys.imposed)


def _winds(entries: Sequence[tuple[Table, WindKeys]], net: Polygon, axes: Axes) -> Iterator[Wind]:
    seen = set()
    for entry, keys in entries:
        axis = int("xy".index(keys.direction) == axes.span)
        lines = {name: at for name, along, at in axes.grid if along == axis}
        low, high = net.bounds[1 - axis :: 2]
        places = set()
        for value in keys.supports:
            try:
                places.add(lines[value] if isinstance(value, str) else number(value, -FARTHEST, FARTHEST, "mm"))
            except (KeyError, ValueError):
                known = ", ".join(lines) or "none"
                entry.error("supports", f"{shown(value)} is no coordinate, and no grid line along the wind ({known}).")
                return
        ordered = sorted(places)
        if axis in seen:
            entry.error("direction", "is given twice. Give the greater wind alone.")
        elif len(ordered) < 2 or min(b - a for a, b in zip(ordered, ordered[1:], strict=False)) < 1000:
            entry.error(
                "supports",
                "needs two stiffening walls or more, at least 1000 mm apart; a single core is not designed. "
                "Put the names of grid lines in quotes.",
            )
        elif ordered[0] < low - 1 or ordered[-1] > high + 1:
            entry.error("supports", f"must lie under the floor, from {low:.0f} to {high:.0f}.")
        seen.add(axis)
        yield Wind(axis, keys.load, None if keys.sway is None else 1e3 * keys.sway, tuple(ordered))
