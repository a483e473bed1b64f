"""The ring of outer walls, from their inner faces and thicknesses."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from shapely import Polygon

from detailer.geometry.arrays import Point
from detailer.inputs.figures import crossing
from detailer.inputs.shelter.runs import IN_LINE, LEAST_BEARING, LEAST_CLEAR, SHARPEST, WallEnd, WallRun, corner, mitres
from detailer.inputs.table import Table
from detailer.model.plate import Joint

SHALLOW = math.radians(60)


def read_walls(table: Table, ring: Sequence[Point], thicknesses: Sequence[float]) -> list[WallRun] | None:
    """Anticlockwise, each named by its number in the file."""
    backwards = not Polygon(ring).exterior.is_ccw
    runs = [
        replace(WallRun.between(f"wall-{number}", *(line[::-1] if backwards else line), t, t / 2), backwards=backwards)
        for number, (line, t) in enumerate(zip(pairwise([*ring, ring[0]]), thicknesses, strict=True), 1)
    ][:: -1 if backwards else 1]
    following = [*runs[1:], runs[0]]
    sound = [_can_meet(table, a, b) for a, b in zip(runs, following, strict=True)]
    if not all(sound):
        return None
    runs = [replace(run, ends=(_end(run, runs[i - 1], -1), _end(run, following[i], 1))) for i, run in enumerate(runs)]
    short = [run for run in runs if run.clear_length < LEAST_CLEAR - 0.01]
    for run in short:
        least = math.ceil(run.length - run.clear_length + LEAST_CLEAR)
        table.error("outline", f"{run.id} is too short for its two joints. Make it at least {least} mm long.")
    if short:
        return None
    if (place := crossing([start for start, _, _ in faces(runs, 1.0)])) is not None:
        table.error("outline", f"the walls run into each other{place}. Leave room for their thickness outside it.")
        return None
    return runs


def faces(walls: Sequence[WallRun], share: float) -> list[tuple[Point, Point, WallRun | None]]:
    """The mitred ring at a share of the thickness from the inner faces. A step between walls in line has no wall."""
    lines = []
    for wall in walls:
        z = (share - 0.5) * wall.thickness
        first, last = wall.ends[0].node, wall.ends[1].node - wall.length
        lines.append((wall.at(2 * share * first, z), wall.at(wall.length + 2 * share * last, z), wall))
    ring: list[tuple[Point, Point, WallRun | None]] = []
    for (start, end, wall), (after, _, _) in pairwise([*lines, lines[0]]):
        ring += [(start, after, wall)] if math.dist(end, after) < 0.5 else [(start, end, wall), (end, after, None)]
    return ring


def within_faces(walls: Sequence[WallRun], share: float) -> Polygon:
    return Polygon([start for start, _, _ in faces(walls, share)])


def _can_meet(table: Table, a: WallRun, b: WallRun) -> bool:
    turn, both = abs(a.turn_to(b)), " and ".join(sorted((a.id, b.id), key=lambda name: (len(name), name)))
    if math.pi - turn < SHARPEST:
        table.error(
            "outline",
            f"{both} meet at {180 - math.degrees(turn):.0f}°, too sharp a corner for its bars. "
            "Open it to at least 45°, or cut it off with a short wall.",
        )
    elif turn >= IN_LINE and not mitres(a.thickness, b.thickness, turn):
        table.error(
            "walls",
            f"{both} differ in thickness and turn by only {math.degrees(turn):.2g}°, so their outer faces do not "
            "meet at the corner. Give both one thickness, or put them exactly in line.",
        )
    else:
        return True
    return False


def _end(run: WallRun, other: WallRun, side: int) -> WallEnd:
    turn = side * run.turn_to(other)
    x = run.length if side > 0 else 0.0
    if abs(turn) < IN_LINE:
        # The joint lies in the thicker wall, where both have concrete.
        clear = x - side * LEAST_BEARING * (run.thickness > other.thickness)
        return WallEnd(clear, x, clear + side * LEAST_BEARING, other.id, Joint("top", shallow=True))
    joint = Joint("top" if turn > 0 else "bottom", shallow=abs(turn) < SHALLOW - 1e-9)
    node = x + side * (other.thickness - run.thickness * math.cos(turn)) / math.sin(turn) / 2
    return corner(node, side, run.thickness, other.thickness, turn, other.id, joint)
