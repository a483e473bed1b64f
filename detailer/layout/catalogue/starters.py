"""Starters: straight on out of a wall's fixed edge or foot, and bent down into the support under a slab."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from detailer.geometry.arrays import Floats, Mask
from detailer.geometry.rounding import ceil_to
from detailer.layout.bar_sets import UP, BarSet, OpenLength, straight_length
from detailer.layout.catalogue.edges import mandrel_of
from detailer.layout.catalogue.line_ends import LineEnds, rows, within_cover
from detailer.layout.choices import EndBar
from detailer.layout.plate_layout import LineEnd, Stretch
from detailer.model.plate import Layer

DEEPER = 100.0
"""How much further than its anchorage length a starter may run into a slab's support, for a round leg."""
FURTHEST_IN = 3
"""Diameters by which a single starter may lie nearer the middle of its wall."""


def starters(ends: LineEnds) -> Iterator[BarSet]:
    layout, axis = ends.layout, ends.axis
    bars = {bar for (_, own), step in layout.choices.edges.items() if own == axis for bar in step.bars}
    for bar in sorted((bar for bar in bars if bar.kind == "starter"), key=repr):
        spacing = layout.choices.spacing(axis, bar.face)
        found = defaultdict[tuple[int, int, int, bool], list[tuple[Stretch, float]]](list)
        for stretch in layout.stretches(axis, spacing, bar.midway, set_back=False):
            for k, end in enumerate(stretch.extent.ends):
                if bar in ends.bars(end, bar.midway):
                    least, most = ends.limits(stretch.extent, k, bar)
                    found[end.chain, k, math.ceil(least), k == 1 and stretch in ends.swapped].append((stretch, most))
        for (_, k, least, swapped), members in found.items():
            for row in rows(members, lambda member: member[0].across, spacing):
                most = min(most for _, most in row)
                if least >= 6 * bar.diameter:
                    yield _bar_set(ends, bar, [stretch for stretch, _ in row], k, (least, most), swapped)


def _bar_set(
    ends: LineEnds, bar: EndBar, row: list[Stretch], k: int, limits: tuple[float, float], swapped: bool
) -> BarSet:
    assert bar.face
    end, size, beside = row[0].extent.ends[k], bar.diameter, ends.beside
    mandrel = mandrel_of(bar, ends.layers, ends.axis, ends.plate.chains[end.chain])
    level = ends.layers.z(Layer.of(bar.face, ends.axis), size) * UP
    if ends.plate.wall:
        corners, lengths = _straight(
            ends, size, min((each.extent.ends[k] for each in row), key=lambda e: e.sine), limits
        )
    else:
        corners, lengths = _bent_down(ends, size, end, limits, float(level[2]))
    points = ends.points(row, k)
    offsets = (0.0, beside) if bar.midway else (0.0, -beside) if swapped else (beside, -beside)
    slots, aside = ends.slots(end, points, offsets)
    if ends.plate.wall and ends.plate.jointed:  # between the bars of a skew floor, it may have to lie further in
        aside = np.concatenate([aside - times * size * np.sign(level) for times in range(FURTHEST_IN + 1)])

    def covered(paths: Floats) -> Mask:
        """Of the part inside the plate."""
        tips = paths[:, 0]
        return within_cover(ends.rules, np.stack([tips - limits[0] / 2 * end.inward * ends.along, tips], 1), size)

    return BarSet(
        ends.plate,
        "starter",
        size,
        mandrel,
        points[:, None] + corners + level,
        faces=(bar.face,),
        spacing=(ends.layout.choices.spacing(ends.axis, bar.face),),
        lengths=lengths,
        slots=slots,
        aside=aside,
        allowed=covered,
    )


def _straight(
    ends: LineEnds, size: int, end: LineEnd, limits: tuple[float, float]
) -> tuple[Floats, tuple[OpenLength, ...]]:
    inward, (least, most) = end.inward * ends.along, limits
    slant = ends.layers.slot[ends.axis] * math.sqrt(1 - min(end.sine, 1.0) ** 2)
    beyond = math.ceil(
        (ceil_to(ends.rules.anchorage(size, poor=ends.axis == 0), 50) + ends.cover + 2 * slant) / end.sine
    )
    length = straight_length(-inward, (-least, beyond), (-most, beyond))
    return np.array([least * inward, -beyond * inward]), (length,)


def _bent_down(
    ends: LineEnds, size: int, end: LineEnd, limits: tuple[float, float], z: float
) -> tuple[Floats, tuple[OpenLength, ...]]:
    inward, (least, most), still = end.inward * ends.along, limits, np.zeros(3)
    down = ends.plate.thickness / 2 + z + ends.rules.anchorage(size, poor=False)
    corners = np.array([least * inward, size / 2 * inward, size / 2 * inward - down * UP])
    in_slab = OpenLength(least, most, np.array([inward, still, still]))
    in_support = OpenLength(down + size / 2, down + size / 2 + DEEPER, np.array([still, still, -UP]))
    return corners, (in_slab, in_support)
