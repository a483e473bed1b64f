"""Puts a shelter's doors, hatches, valves and holes in their plates."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated

import shapely

from detailer.inputs.architect import DrawnOutline, is_drawn, opening_entries
from detailer.inputs.figures import TOUCH, given, unique
from detailer.inputs.openings import OpeningKeys, with_openings
from detailer.inputs.shelter.partitions import body
from detailer.inputs.shelter.plates import ShelterGeometry, narrowest, notched
from detailer.inputs.shelter.runs import LEAST_CLEAR, WallRun
from detailer.inputs.shelter.walls import within_faces
from detailer.inputs.table import Table
from detailer.inputs.values import MOST_POINTS, Flag, whole
from detailer.model.plate import Opening, Plate
from detailer.model.shelter import ROOF

Number = Annotated[int, whole(1, MOST_POINTS)]


class ShelterOpeningKeys(OpeningKeys):
    """An opening. In a wall, x runs from the wall's first point and y up from the floor."""

    wall: Number | None = None
    """The outer wall that it is in, counted from 1."""
    partition: Number | None = None
    """The partition that it is in, counted from 1."""
    roof: Flag = False
    """With true it is in the roof."""


def with_shelter_openings(
    table: Table,
    shape: ShelterGeometry | None,
    plates: Mapping[str, Plate],
    drawn: DrawnOutline | None,
    partitions: bool,
) -> dict[str, Plate]:
    """Without a shape, only the keys and values are checked; so too in partitions, if the shape lacks those."""
    entries = [each for each in _entries(table, shape, drawn) if partitions or not each[1].partition]
    if shape is None:
        return {}
    runs, result = {run.id: run for run in shape.runs}, dict(plates)
    named, taken = {keys.name for _, keys in entries}, set(plates)
    placed: dict[str, list[tuple[Table, OpeningKeys]]] = {}
    tables = {}
    for number, (entry, keys) in enumerate(entries, 1):
        if name := _plate_of(entry, keys, shape):
            keys.name = unique(keys.name or unique(f"A{number}", named), taken)
            tables[keys.name] = entry
            placed.setdefault(name, []).append((entry, _along_x(keys, runs.get(name))))
    for name, own in placed.items():
        plate, run = with_openings(plates[name], own), runs.get(name)
        kept = []
        for opening in plate.openings:
            if problem := _in_wall(shape, run, opening) if run else _in_roof(shape, opening):
                tables.get(opening.name, table).error((), problem)
            else:
                kept.append(opening)
        plate = replace(plate, openings=tuple(kept))
        result[name] = notched(shape, run, plate) if run else plate
    for run in shape.runs:
        for opening, other in _round_corners(run, runs, result):
            tables.get(opening.name, table).error(
                (),
                f"leaves only a post in the corner between it and {other.name}. "
                f"Move one of them at least {LEAST_CLEAR:g} mm from the corner.",
            )
    return result


def _entries(
    table: Table, shape: ShelterGeometry | None, drawn: DrawnOutline | None
) -> list[tuple[Table, ShelterOpeningKeys]]:
    upright = [entry for entry in table.children("openings") if is_drawn(entry) and entry.data.get("roof") is not True]
    for entry in upright:
        entry.error("outline", "a plan does not show how high an opening is. Give x, y, width and height.")
    plan = within_faces(shape.walls, 0.0) if shape and not upright else None
    return opening_entries(table, ShelterOpeningKeys, drawn, plan, "kinds")


def _plate_of(table: Table, keys: ShelterOpeningKeys, shape: ShelterGeometry) -> str | None:
    if len(given(table, "wall", "partition")) + keys.roof != 1:
        table.error((), "needs one plate. Give `wall = 1`, `partition = 1` or `roof = true`.")
        return None
    if keys.roof:
        return ROOF
    kind, number, runs = (
        ("wall", keys.wall, shape.walls) if keys.wall else ("partition", keys.partition, shape.partitions)
    )
    if (number or 0) > len(runs):
        table.error(kind, f"there is no {kind} {number}. The shelter has {len(runs)}, counted from 1.")
        return None
    return f"{kind}-{number}"


def _along_x(keys: OpeningKeys, run: WallRun | None) -> OpeningKeys:
    """An opening's x is typed from the wall's first point, which is its right end in a clockwise outline."""
    if run is None or not run.backwards:
        return keys
    x = None if keys.x is None else run.length - keys.x - (keys.width or 0.0)
    return keys.model_copy(update={"x": x, "outline": keys.outline and [(run.length - a, b) for a, b in keys.outline]})


def _typed(run: WallRun, low: float, high: float) -> str:
    low, high = (run.length - high, run.length - low) if run.backwards else (low, high)
    return f"x = {low + 0.0:.0f} to {high + 0.0:.0f}"


def _in_wall(shape: ShelterGeometry, run: WallRun, opening: Opening) -> str | None:
    left, low, right, high = opening.polygon.bounds
    # At a slight corner the joint is too short to be a jamb.
    first, last = (
        side * min(side * end.clear, side * end.outline - narrowest(shape)) if end.joint else end.clear
        for side, end in zip((-1, 1), run.ends, strict=True)
    )
    if left < first - TOUCH or right > last + TOUCH or low < -TOUCH or high > shape.height + TOUCH:
        return (
            f"reaches into a joint of {run.id}. Keep it within {_typed(run, first, last)}, y = 0 to {shape.height:g}."
        )
    for other in shape.ending_on(run):
        across = [run.crossing(other, side * other.thickness / 2) for side in (-1, 1)]
        slant = abs(float(other.tangent @ run.tangent) / float(other.tangent @ run.normal)) * run.thickness / 2
        start, end = min(across) - slant, max(across) + slant
        if left < end - TOUCH and right > start + TOUCH:
            return f"lies over the end of {other.id}. Keep it clear of {_typed(run, start, end)}."
    return None


def _in_roof(shape: ShelterGeometry, opening: Opening) -> str | None:
    if not within_faces(shape.walls, 0.0).buffer(TOUCH).covers(opening.polygon):
        return "lies over a wall. Keep it within the shelter's outline."
    for run in shape.partitions:
        if body(run).buffer(-TOUCH).intersects(opening.polygon):
            return f"lies over {run.id}. Move it to one side."
    return None


def _round_corners(
    run: WallRun, runs: Mapping[str, WallRun], plates: Mapping[str, Plate]
) -> list[tuple[Opening, Opening]]:
    """Pairs of openings hard against the two sides of a corner: neither wall would be designed for the post."""

    def beside(one: WallRun, other: str) -> list[Opening]:
        lines = [shapely.LineString([(e.clear, 0), (e.clear, 1e6)]) for e in one.ends if e.meets == other]
        return [o for o in plates[one.id].openings if any(o.polygon.distance(x) < LEAST_CLEAR - TOUCH for x in lines)]

    return [
        (a, b)
        for name in {end.meets for end in run.ends if end.meets > run.id}
        for a in beside(run, name)
        for b in beside(runs[name], run.id)
        if a.polygon.bounds[1] < b.polygon.bounds[3] and b.polygon.bounds[1] < a.polygon.bounds[3]
    ]
