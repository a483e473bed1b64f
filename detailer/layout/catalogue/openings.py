"""The bars along openings and free edges, the diagonals at their corners, and the starters under a door's jambs."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import shapely

from detailer.design.extent import small_holes
from detailer.design.remembered import remembered
from detailer.design.rules import Rules
from detailer.design.trimming import Trim, trims
from detailer.geometry.rounding import ceil_to
from detailer.layout.bar_sets import BarSet
from detailer.layout.catalogue.core_bars import (
    LEVELS,
    LONGER,
    ROOMY_LEVELS,
    SHORTEST_BAR,
    CoreRow,
    Interval,
    clipped,
    faces_of,
    pitch_of,
    poor_bond,
)
from detailer.layout.catalogue.edges import AT_JOINT, WIDE_LOOP, WIDE_LOOPS_FROM, least_reach, stands_on_footing
from detailer.layout.choices import PlateChoices, TrimKey, TrimStep
from detailer.layout.families import PlateLayers
from detailer.model.bars import Role
from detailer.model.plate import FACES, Edge
from detailer.model.shapes import bar_area

DIAGONAL = 2
"""In place of an axis, in the key of an opening's diagonals."""
DIAGONAL_LEVELS = 11
BEHIND_BENDS = 6.5
MOST_BARS = 4
"""Side by side on each face."""
WHOLE_HEIGHT = 3500.0
"""The upright jamb bars of a shelter's wall run from floor to roof, if that is no further past the opening."""
LONGER_STARTER = 300.0
SHORT_OF_BENDS = 150.0
LEAST_PLAY = 30.0
"""How far a row must be free to move sideways."""
WIDE_STRIP = 2000.0
"""A strip of concrete that is wider than this has room for any row of bars."""


def key_of(trim: Trim) -> TrimKey:
    return trim.line.name, DIAGONAL if trim.diagonal else int(np.abs(trim.line.tangent).argmax())


def trim_steps(layers: PlateLayers, diameters: Sequence[int], base: int, name: str) -> list[TrimStep]:
    """The steps for the sides of one opening or free edge, from the lightest. `base` is the mesh's diameter."""
    rules = layers.rules
    wanted = min(max(12, base), max(layers.core_height / ROOMY_LEVELS, min(layers.core_height / LEVELS, 12), 10))
    thinnest = max(
        [size for size in diameters if 10 <= size <= wanted] or [min(diameters, key=lambda size: abs(size - wanted))]
    )
    sizes = [size for size in diameters if size == thinnest or thinnest < size <= layers.core_height / ROOMY_LEVELS]
    large = name in {opening.name for opening in rules.plate.openings if opening not in small_holes(rules)}
    fewest = 2 if rules.shelter and large else 1
    steps = (TrimStep(count, size) for count, size in product(range(fewest, MOST_BARS + 1), sizes))
    # Two thick bars are fixed sooner than four thin ones, and leave more room.
    steps_found: list[TrimStep] = []
    for step in sorted(steps, key=lambda step: step.area * (1 + step.count / 4)):
        if not steps_found or step.area > 1.15 * steps_found[-1].area:
            steps_found.append(step)
    return steps_found


@remembered
def _strip_width(rules: Rules, line: Edge) -> tuple[float, Edge]:
    """Of the concrete beside the middle of a line, and the side that it ends at."""
    middle = np.add(line.start, line.end) / 2
    ray = shapely.LineString([middle + line.inward * reach for reach in (rules.cover, WIDE_STRIP)])
    beyond = ray.difference(rules.plate.concrete)
    width = shapely.Point(middle).distance(beyond) if beyond.length > 1 else WIDE_STRIP
    far = shapely.Point(middle + line.inward * width)
    return width, min(rules.plate.sides, key=lambda side: side.line.distance(far))


def _fitting(layers: PlateLayers, trim: Trim, step: TrimStep) -> int:
    """How many of the bars fit in the strip that the line bounds. Of a strip between two free sides they get half."""
    rules = layers.rules
    width, side = _strip_width(rules, trim.line)
    usable = width - side.bearing + 4 * rules.cover if rules.plate.shares(side) else width / (1 + (side.kind == "free"))
    between = usable - rules.cover - 2 * step.diameter
    return max(1, min(step.count, int(between // pitch_of(layers, step.diameter)) + 1))


def _in_ledge(row: CoreRow) -> CoreRow:
    """A row in the narrow strip between an opening and a joint: as many of its bars as have room in the strip."""
    rules, size = row.layers.rules, row.diameter
    width, side = _strip_width(rules, row.line)
    nearest, furthest = ceil_to(rules.cover_to(size) + size / 2, 5), width - side.bearing - size / 2
    if row.role != "jamb" or not rules.plate.shares(side) or not nearest <= furthest < row.offsets[1]:
        return row
    if (spare := furthest - (row.count - 1) * row.pitch) >= row.offsets[0] + LEAST_PLAY:
        return replace(row, offsets=(row.offsets[0], spare), otherwise=row)
    close = replace(row, otherwise=row, close=True)
    count = min(row.count, int((furthest - nearest) // close.pitch) + 1)
    return replace(close, count=count, offsets=(nearest, furthest - (count - 1) * close.pitch))


def counting_area(layers: PlateLayers, trim: Trim, step: TrimStep) -> float:
    """mm² on each face of the bars of a step that lie in the strip beside the line, and not in the joint past it."""
    return _in_ledge(_row(layers, trim, step)).count * bar_area(step.diameter)


def _outside_bends(layers: PlateLayers, diameter: int) -> float:
    """How far past its cover a bar could still lie in the corner outside the wide bends of the U-bars."""
    loop = max(layers.thickest.values())
    radius = WIDE_LOOP * loop / 2 * (layers.rules.plate.thickness >= WIDE_LOOPS_FROM)
    touching = math.sqrt((radius + loop + diameter / 2) ** 2 - (radius - diameter / 2) ** 2)
    return max(radius + loop - diameter / 2 - touching, 0.0)


def _row(layers: PlateLayers, trim: Trim, step: TrimStep) -> CoreRow:
    rules, size = layers.rules, step.diameter
    names = {opening.name for opening in rules.plate.openings}
    role: Role = "diagonal" if trim.diagonal else "jamb" if trim.line.name in names else "edge"
    count = 1 if trim.diagonal else _fitting(layers, trim, step)
    nearest = rules.cover_to(size) + size / 2 + _outside_bends(layers, size)
    if rules.shelter and abs(trim.line.tangent[1 - layers.outermost]) > 0.9999:
        # The inner layer begins behind the bends of the U-bars, and these bars must close the gap to it.
        nearest = max(
            nearest, rules.cover + BEHIND_BENDS * layers.slot[layers.outermost] - pitch_of(layers, size) * (count - 1)
        )
    offsets = ceil_to(nearest, 5), rules.edge_reach + 40
    # Diagonals lie behind all other bars; in a thin plate one serves both faces.
    thin = trim.diagonal and not rules.trims_both_faces and layers.core_height < DIAGONAL_LEVELS * size
    return CoreRow(layers, trim.line, role, count, size, (None,) if thin else faces_of(layers, size), offsets)


def _upright_in_shelter(rules: Rules, trim: Trim) -> bool:
    return rules.plate.wall and rules.plate.jointed and abs(trim.line.tangent[1]) > 0.9999


def _extents(row: CoreRow, trim: Trim, step: TrimStep) -> Iterator[tuple[Interval, Interval]]:
    """What the bars must cover along the line, and what they may."""
    rules, length = row.layers.rules, trim.line.length
    past = rules.anchorage(row.diameter, poor_bond(row.layers, trim.line)) + step.reach
    whole = _upright_in_shelter(rules, trim) and not trim.diagonal
    for low, high in row.rooms(WHOLE_HEIGHT if whole else past + LONGER):
        if trim.diagonal:  # it stops before the bends along another edge, as near as that leaves it past its corner
            back = rules.edge_reach - rules.cover - SHORT_OF_BENDS
            before, high = (max(abs(end) - back, min(abs(end), SHORTEST_BAR / 2)) for end in (low, high))
            low = -before
        if whole:
            yield clipped((-WHOLE_HEIGHT, length + WHOLE_HEIGHT), (low, high), AT_JOINT[1] - AT_JOINT[0]), (low, high)
        else:
            yield clipped((-past, length + past), (low, high)), (low, high)


def trim_bars(layers: PlateLayers, steps: Mapping[TrimKey, TrimStep]) -> Iterator[BarSet]:
    """The diagonals, and then those that follow the outermost layer, since they can lie against the inner one."""

    def order(trim: Trim) -> tuple[bool, float, float]:
        if trim.diagonal:  # the parallel ones together, so that all take only two depths
            return False, float(np.sign(np.prod(trim.line.tangent))), 0.0
        return True, -round(abs(trim.line.tangent[layers.outermost]), 3), -trim.line.length

    for trim in sorted(trims(layers.rules), key=order):
        step = steps[key_of(trim)]
        row = _row(layers, trim, step)
        for extent in _extents(row, trim, step):
            yield from _in_ledge(row).bar_sets(*extent)


def jamb_starters(layers: PlateLayers, choices: PlateChoices) -> Iterator[BarSet]:
    """Beside each jamb bar of a door, a starter like those of the wall's foot. A jamb that is the corner itself has
    no jamb bars, but its starters too.
    """
    rules, plate = layers.rules, layers.rules.plate
    feet = [i for i, chain in enumerate(plate.chains) if stands_on_footing(plate, chain)]
    bars = [(i, bar) for i in feet for bar in choices.edges[i, 1].bars if bar.kind == "starter"]
    if not bars:
        return
    (index, bar), bottom = bars[0], plate.outline.bounds[1]
    reach = max(least_reach(bar, layers, choices.base, 1, plate.chains[index]), choices.edges[index, 1].reach)
    levels = bottom + np.array([-ceil_to(rules.anchorage(bar.diameter, poor=False), 50), reach, reach + LONGER_STARTER])
    for trim in _jambs(rules, bottom + plate.chains[index].bearing + rules.edge_reach):
        count = choices.trims[key_of(trim)].count if key_of(trim) in choices.trims else 2
        row = replace(_row(layers, trim, TrimStep(count, bar.diameter)), role="starter")
        foot, top, furthest = ((levels - trim.line.start[1]) * trim.line.tangent[1]).tolist()
        needed, room = ((foot, top), (foot, furthest)) if foot < top else ((top, foot), (furthest, foot))
        if row.faces == FACES:
            yield replace(row.bar_set(needed, room), allowed=None, fallback=None)


def _jambs(rules: Rules, highest: float) -> list[Trim]:
    """The upright free sides of a shelter's wall that begin no higher than a level."""
    found = [trim for trim in trims(rules) if _upright_in_shelter(rules, trim) and not trim.diagonal]
    for side in (Trim(side) for side in rules.plate.sides if side.kind == "free"):
        trimmed = any(abs(trim.line.start[0] - side.line.start[0]) < 1 for trim in found)
        if _upright_in_shelter(rules, side) and side.line.length > rules.edge_reach and not trimmed:
            found.append(side)
    return [trim for trim in found if min(trim.line.start[1], trim.line.end[1]) < highest]
