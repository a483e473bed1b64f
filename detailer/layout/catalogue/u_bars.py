"""U-bars at the ends of the lines, with a leg beside the base bar of each face."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from detailer.design.remembered import remembered
from detailer.geometry.arrays import Floats, Mask
from detailer.layout.bar_sets import UP, BarSet, OpenLength
from detailer.layout.catalogue.edges import lap_of, mandrel_of
from detailer.layout.catalogue.line_ends import LineEnds, above_floor, rows, within_cover
from detailer.layout.choices import EndBar
from detailer.layout.plate_layout import Extent, Stretch
from detailer.model.bars import Spaced
from detailer.model.plate import FACES, Layer

WIDEST_LEDGE = (250.0, 130.0)
"""The side of an opening that is nearer than this to a corner, or to the roof, gets no U-bars: the joint's own bars
reach it."""
LEAST_RANGE = 50.0
"""Of a leg, so that it can be a round length."""
NARROW = (1.3, 1.0)
"""The width of a narrow pier and the height of a low lintel, with their joints, in anchorage lengths."""
SHORTEST_STRAIGHT = 6
"""Diameters of straight leg past the bend."""


@dataclass(frozen=True)
class UBarRow:
    """What the U-bars of one set have in common."""

    chain: int
    k: int
    """At which end of their stretches they are."""
    diameter: int
    least: int
    """The distance that they run to."""
    offsets: tuple[float, ...]
    """From their lines, the best first."""
    optional: bool


def u_bars(ends: LineEnds) -> Iterator[BarSet]:
    spacing = ends.layout.choices.spacing(ends.axis)
    steps = [step for (_, axis), step in ends.layout.choices.edges.items() if axis == ends.axis]
    for midway in sorted({bar.midway for step in steps for bar in step.bars if bar.kind == "loop"}):
        found = defaultdict[UBarRow, list[tuple[Stretch, float]]](list)
        for stretch in ends.layout.stretches(ends.axis, spacing, midway):
            for k, end in enumerate(stretch.extent.ends):
                loops = [bar for bar in ends.bars(end, midway) if bar.kind == "loop"]
                if (
                    loops
                    and not _beside_joint(ends, stretch.extent, k)
                    and (asked := _u_bar(ends, stretch.extent, k, loops[0], stretch in ends.swapped))
                ):
                    found[asked[0]].append((stretch, asked[1]))
        yield from _bar_sets(ends, found, spacing)


def u_bars_on(ends: LineEnds, stretches: Sequence[Stretch], k: int, diameter: int) -> Iterator[BarSet]:
    """At end k of some stretches that their edge's detail leaves without an end bar. As thick as fits."""
    spacing = ends.layout.choices.spacing(ends.axis)
    bar = EndBar("loop", max((size for size in ends.layers.u_sizes(ends.axis) if size <= diameter), default=8))
    found = defaultdict[UBarRow, list[tuple[Stretch, float]]](list)
    for stretch in stretches:
        if asked := _u_bar(ends, stretch.extent, k, bar, False):
            found[asked[0]].append((stretch, asked[1]))
    yield from _bar_sets(ends, found, spacing)


def _bar_sets(ends: LineEnds, found: Mapping[UBarRow, list[tuple[Stretch, float]]], spacing: int) -> Iterator[BarSet]:
    for kind, members in found.items():
        for row in rows(members, lambda member: member[0].across, spacing):
            yield _bar_set(ends, kind, [stretch for stretch, _ in row], min(most for _, most in row))


@remembered
def _beside_joint(ends: LineEnds, extent: Extent, k: int) -> bool:
    own, far = extent.ends[k], extent.ends[1 - k]
    if ends.in_wall_joint(own) or not ends.in_wall_joint(far):
        return False
    whole = extent.length + 2 * ends.cover
    return whole < 2 * ends.rules.edge_reach and whole - ends.plate.chains[far.chain].bearing < WIDEST_LEDGE[ends.axis]


@remembered
def _u_bar(ends: LineEnds, extent: Extent, k: int, bar: EndBar, swapped: bool) -> tuple[UBarRow, float] | None:
    """Also the greatest distance that it may run to. None where there is no room for one."""
    end, beside = extent.ends[k], ends.beside
    spacing = ends.layout.choices.spacing(ends.axis)
    quarter = math.copysign(spacing / 4, beside)
    least, most = ends.limits(extent, k, bar)
    offsets: tuple[float, ...] = (
        (0.0, beside) if bar.midway else (beside, -beside, beside / 2 - quarter, beside / 2 + quarter)
    )
    if bar.midway and (ends.meet(extent, midway=True) or ends.lapped(extent)):
        return None
    if not bar.midway and ends.lapped(extent):
        bar = lapping_bar(ends, extent)
        least, most = _lapping_limits(ends, extent, k, bar)
        if _takes_the_line(ends, extent, k):
            offsets = (0.0, 2 * quarter + beside, -beside, 2 * quarter)
    elif not bar.midway and k == 1 and swapped:
        offsets = (0.0, -beside, *offsets[2:])
    elif not bar.midway and k == 1 and ends.meet(extent):
        offsets = (2 * quarter, -2 * quarter)
        least, most = ends.limits(extent, k, bar._replace(midway=True))
    mandrel = mandrel_of(bar, ends.layers, ends.axis, ends.plate.chains[end.chain])
    shortest = ends.back(end) + SHORTEST_STRAIGHT * bar.diameter + mandrel / 2
    if most < shortest + 10:
        return None
    slanting = not extent.square
    optional = slanting and least < ends.reach(bar, end)
    return UBarRow(end.chain, k, bar.diameter, math.ceil(max(least, shortest)), offsets, optional), most


def lapping_bar(ends: LineEnds, extent: Extent) -> EndBar:
    """The U-bars of a stretch in which they take the place of the straight bars."""
    sizes = [bar.diameter for end in extent.ends for bar in ends.bars(end, False) if bar.kind == "loop"]
    return EndBar("loop", ends.layout.lapping_size(ends.axis, max(sizes)))


def _takes_the_line(ends: LineEnds, extent: Extent, k: int) -> bool:
    """Of two end bars that lap, one lies where the base bar would: not the one that passes through a joint."""
    own, far = (ends.in_wall_joint(extent.ends[i]) for i in (k, 1 - k))
    alone = not any(bar.kind == "loop" for bar in ends.bars(extent.ends[1 - k], midway=False))
    return alone or (k == 1 if own == far else far)


def _lapping_limits(ends: LineEnds, extent: Extent, k: int, bar: EndBar) -> tuple[float, float]:
    """Two U-bars share the stretch and a lap. With no room for that, or no other U-bar, one runs through."""
    own, far = extent.ends[k], extent.ends[1 - k]
    room = ends.far_limit(extent, k, into_joint=True)
    # At a free edge it reaches the band in which bars end. In a narrow strip it needs every mm for its anchorage.
    narrow = extent.length < NARROW[ends.axis] * ends.rules.anchorage(bar.diameter, poor=True)
    band = min(ends.rules.end_margin, ends.rules.edge_reach - LEAST_RANGE) - ends.cover - 10
    free = ends.plate.chains[far.chain].kind == "free" or ends.in_wall_joint(far)
    through = room - (max(band, LEAST_RANGE) if free and not narrow else LEAST_RANGE)
    if ends.in_wall_joint(far) or not ends.bars(far, midway=False):
        through = max(through, min(extent.length - ends.straight(far)[1], room - 10))
    if not any(other.kind == "loop" for other in ends.bars(far, midway=False)):
        return through, room
    base = {layer: Spaced(bar.diameter, bars.spacing) for layer, bars in ends.layout.choices.base.items()}
    between = extent.length - ends.back(own) - ends.back(far)
    halfway = ends.back(own) + (between + lap_of(bar, ends.layers, base, ends.axis)) / 2 + 10
    # One that lies on the line must keep out of a slab, whose own bars are there. Beside the line, both run through.
    clear = min(ends.far_limit(extent, i) + ends.back(own) - ends.back(extent.ends[i]) for i in (0, 1))
    if ends.axis == 1 and ends.plate.jointed:
        return (halfway, ends.far_limit(extent, k)) if halfway + LEAST_RANGE <= clear else (through, room)
    return min(halfway, through), room


def _bar_set(ends: LineEnds, kind: UBarRow, row: list[Stretch], most: float) -> BarSet:
    layers, axis, size, end = ends.layers, ends.axis, kind.diameter, row[0].extent.ends[kind.k]
    mandrel = mandrel_of(EndBar("loop", size), layers, axis, ends.plate.chains[kind.chain])
    back, inward = ends.back(end), end.inward * ends.along
    bottom, top = _legs(ends, size)
    bend, tip = (back + size / 2) * inward, kind.least * inward
    points = ends.points(row, kind.k)
    paths = points[:, None] + np.array([tip + bottom, bend + bottom, bend + top, tip + top])
    growth = np.array([inward, 0 * inward, 0 * inward, inward])
    # Where a slanting edge falls away a U-bar does not follow it, or its lap would shorten.
    slots, aside = (
        moves - np.minimum(moves @ inward, 0)[..., None] * inward for moves in ends.slots(end, points, kind.offsets)
    )

    def covered(paths: Floats) -> Mask:
        legs = within_cover(ends.rules, paths[:, [1, 0]], size)
        if top[1 - axis]:  # it leans
            legs &= within_cover(ends.rules, paths[:, [2, 3]], size)
        return legs & above_floor(ends.plate, paths, size) if axis == 0 else legs

    return BarSet(
        ends.plate,
        "loop",
        size,
        mandrel,
        paths,
        spacing=(ends.layout.choices.spacing(axis),),
        lengths=(OpenLength(kind.least - back, most - back, growth),),
        slots=slots,
        aside=aside,
        allowed=covered,
        optional=kind.optional,
    )


def _legs(ends: LineEnds, size: int) -> tuple[Floats, Floats]:
    """From a U-bar's line to its two legs. In a plate too thin to stand it in, it leans away from the base bar."""
    bottom, top = (ends.layers.surface(Layer.of(face, ends.axis)) for face in FACES)
    height = ends.layers.u_width(ends.axis) - size
    lean = math.copysign(ends.layers.lean(ends.axis, size), ends.beside)
    middle = (top - bottom) / 2
    return (middle - height / 2) * UP, (middle + height / 2) * UP + lean * ends.across
