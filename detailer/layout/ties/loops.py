"""The level loops that tie an edge column, or a wall along the span, to the floor by its upright bars."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from detailer.codes.bond import lap_addition
from detailer.codes.connections import THICKEST_JOINT_BAR
from detailer.design.ties.rules import LAP_GAP, UNGROUTED
from detailer.geometry.arrays import Point
from detailer.geometry.rounding import ceil_to
from detailer.layout.ties.floor_layout import FloorLayout, TieBar
from detailer.layout.ties.sections import dowel_size
from detailer.layout.ties.uprights import Cage, dowel_bar
from detailer.model.ties import Site

_INTO_UNIT = 200.0
"""From the side of a unit to the core in which a wall's loop is anchored."""
_STEPS = (0, 100, -100, 200, -200, 280, -280)


def _levels(layout: FloorLayout, size: int) -> list[float]:
    """From mid-depth outwards, the upper first."""
    rules = layout.rules
    top, bottom = (rules.thickness / 2 - cover - size / 2 for cover in (rules.cover, max(rules.cover, UNGROUTED)))
    levels = [top - step for step in range(0, int(top + bottom) + 1, 4)]
    return sorted(levels, key=lambda z: abs(z - 30))


def _level_bar(site: Site, corners: Sequence[Point], z: float, size: int, mandrel: int) -> TieBar:
    """`corners` are along the edge and outwards from it."""
    return TieBar(np.array([(*site.point(site.start + a, b * site.out), z) for a, b in corners]), size, mandrel)


def place_column_loops(layout: FloorLayout, cages: Sequence[Cage]) -> None:
    """U-bars round all four bars of the column, with the outer two in their bends."""
    rules, by_place = layout.rules, {cage.post.at: cage for cage in cages}
    for tie, site in ((t, s) for t in layout.ties if t.kind == "edge_column" for s in t.sites):
        cage = by_place[site.centre]
        options = [(n, d) for n in (1, 2, 3) for d in layout.sizes(10, THICKEST_JOINT_BAR)]
        count, size = next(((n, d) for n, d in options if 2 * n * rules.yield_force(d) >= tie.force), options[-1])
        mandrel = rules.mandrel(size)
        around = (mandrel + size) / 2 - max(mandrel - cage.diameter, 0) / 2 / math.sqrt(2) + 1
        half = (ceil_to(2 * (cage.half[site.axis] + around) + size, 10) - size) / 2
        back = cage.half[1 - site.axis] + around
        clear = max(cage.post.size / 2, layout.floor.half_gap_at(site.centre))
        held = _loop_anchorage(layout, site, size, tie.force)
        tip = back + size / 2 - ceil_to(back + size / 2 + clear + held, 100)
        corners = [(-half, tip), (-half, back), (half, back), (half, tip)]
        taken: list[float] = []
        for _ in range(count):
            levels = [z for z in _levels(layout, size) if all(abs(z - t) >= size + rules.clear(size) for t in taken)]
            bars = layout.first_free([_level_bar(site, corners, z, size, mandrel)] for z in levels or [0.0])
            taken.append(float(bars[0].path[0, 2]))
            layout.add(site, "joint-loop", bars)
            layout.make_recess(bars[0])


def _loop_anchorage(layout: FloorLayout, site: Site, size: int, force: float) -> float:
    """Across the units each leg has a recess of its own. Along a beam both are lapped with the beam's tie."""
    rules = layout.rules
    if site.axis == 0:
        return max(force / 2 / rules.grip, rules.anchorage(size))
    lap = rules.lap(size) + float(lap_addition(size, LAP_GAP))
    beyond = site.point(site.start, -site.out * 2 * lap)
    return lap if any(line.holds(beyond) for line in layout.floor.bearing_lines) else max(force / rules.grip, lap)


def place_side_loops(layout: FloorLayout) -> None:
    """Round a dowel in the wall, through a notch in the side of the unit, and both ways along an opened core."""
    floor, rules = layout.floor, layout.rules
    for tie, site in ((t, s) for t in layout.ties if t.kind == "edge_wall" for s in t.sites if s.axis == 1):
        sizes, side = layout.sizes(10, THICKEST_JOINT_BAR), floor.side_at(site.centre, 1)
        assert side is not None
        size = next((d for d in sizes if 2 * rules.yield_force(d) >= tie.force), sizes[-1])
        dowel = dowel_size(layout, tie.force, 16)
        wall = next(support for support in floor.supports if support.axis == 1 and support.holds(site.centre))
        options = _side_loops(layout, site, layout.strips[side] + _INTO_UNIT, size, dowel, tie.force)
        loop, upright = layout.first_free([loop, dowel_bar(layout, at, dowel, wall)] for loop, at in options)
        layout.add((wall, tie.name), "joint-loop", [loop])
        layout.add((wall, tie.name), "joint-dowel", [upright])
        layout.make_recess(loop)


def _side_loops(
    layout: FloorLayout, site: Site, depth: float, size: int, dowel: int, force: float
) -> Iterator[tuple[TieBar, Point]]:
    rules = layout.rules
    least = max(size + 10.0, 30.0)
    mandrel = max(rules.mandrel(size), ceil_to(force / 2 / rules.bend(size, 1, least), 10))
    half, back = (ceil_to(mandrel + 2 * size + 10, 10) - size) / 2, (dowel + size) / 2 + 1
    core = back + size - ceil_to(max(depth + back, mandrel + size) + size, 10)
    # The length round the bend counts, so the leg in the core need not give all of the anchorage.
    foot = ceil_to(max(rules.anchorage(size) - _INTO_UNIT / 2, mandrel / 2 + 6 * size), 50) - size / 2
    corners = [(-half - foot, core), (-half, core), (-half, back), (half, back), (half, core), (half + foot, core)]
    levels = [z for z in _levels(layout, size) if abs(z) <= rules.thickness / 2 - least][::2]
    for step in _STEPS:
        moved = replace(site, start=site.start + step, end=site.end + step)
        bars = [_level_bar(moved, corners, z, size, mandrel) for z in levels]
        if all(layout.floor.has((u, v)) for u, v, _ in bars[0].path[[0, -1]]):
            yield from ((bar, moved.centre) for bar in bars)
    # At the end of the floor both feet turn away from it.
    way = 1 if layout.floor.has(site.point(site.start + half + foot, core * site.out)) else -1
    turned = [(way * (foot - half), core - 3 * size), (-way * half, core - 3 * size), (-way * half, back)]
    turned += [(way * half, back), (way * half, core), (way * (half + foot), core)]
    yield from ((_level_bar(site, turned, z, size, mandrel), site.centre) for z in levels)
