"""The typical set of bars round a sleeve, in place of those that are cut on site.

Its bars lie inside the meshes, on both sides of the hole, in each direction in which it cuts any. One that comes to
a corner too soon to be anchored, and lies on the outside of it, turns into the other plate as a corner bar does.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from detailer.check.sleeves import REPLACING_REACH
from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats, Mask
from detailer.geometry.contact import Pieces
from detailer.geometry.rounding import ceil_to
from detailer.layout.bar_sets import UP, BarSet, in_space, shifts
from detailer.layout.catalogue.core_bars import (
    LEVELS,
    LONGER,
    ROOMY_LEVELS,
    CoreRow,
    Interval,
    clipped,
    faces_of,
    pitch_of,
    poor_bond,
)
from detailer.layout.catalogue.corner_bars import Bend
from detailer.layout.catalogue.edges import mandrel_of
from detailer.layout.choices import EndBar, TrimStep
from detailer.layout.families import PlateLayers
from detailer.layout.joints import PlateJoint
from detailer.layout.plate_layout import PlateLayout
from detailer.model.plate import FACES, Edge

MOST_SLEEVE_BARS = 3
"""On each side and face."""


def sleeve_sizes(layers: PlateLayers, diameters: Sequence[int]) -> list[int]:
    """The diameters that have room between the meshes, from the thinnest."""
    thinnest = min([size for size in diameters if size >= min(12, layers.core_height / LEVELS)] or diameters[-1:])
    return [size for size in diameters if size == thinnest or thinnest < size <= layers.core_height / ROOMY_LEVELS]


def sleeve_holes(rules: Rules) -> list[Pieces]:
    """The sleeves that cut bars, as thick pieces through the plate, for the bars round openings to keep clear of."""
    found = []
    for sleeve in (sleeve for group in rules.sleeves if group.cuts_bars for sleeve in group.sleeves):
        axis = in_space(np.array(sleeve.polygon.centroid.coords[0])) + np.outer([-0.5, 0.5], rules.plate.thickness * UP)
        found.append(Pieces.of(rules.plate.frame.to_global(axis[None]), sleeve.size + 2 * rules.clear_spacing(0), 0))
    return found


def sleeve_bars(layout: PlateLayout) -> Iterator[BarSet]:
    """Those that follow the outermost layer come first, since they can lie against the inner one."""
    layers, rules, sides = layout.layers, layout.rules, list[tuple[Edge, TrimStep]]()
    for group in (group for group in rules.sleeves if group.cuts_bars):
        left, low, right, high = group.box
        corners = [(left, low), (left, high), (right, high), (right, low), (left, low)]
        edges = (Edge(start, end) for start, end in pairwise(corners))
        sides += [(side, layout.choices.sleeves[group.name]) for side in edges if group.cuts(side.tangent)]
    for side, step in sorted(sides, key=lambda each: -abs(each[0].tangent[layers.outermost])):
        size = step.diameter
        furthest = REPLACING_REACH - 5 - (step.count - 1) * pitch_of(layers, size)
        offsets = ceil_to(rules.clear_spacing(0) + size / 2 + 1, 5), furthest
        row = CoreRow(layers, side, "sleeve", step.count, size, faces_of(layers, size), offsets)
        thinner = min(size, max(bars.diameter for bars in layout.choices.base.values()))
        poor = poor_bond(layers, side)
        past = rules.cover + max(rules.lap(thinner, poor), rules.anchorage(size, poor))
        for room in row.rooms(past + LONGER)[:1]:
            yield from _side_bars(layout, row, (-past, side.length + past), room)


def _side_bars(layout: PlateLayout, row: CoreRow, wanted: Interval, room: Interval) -> Iterator[BarSet]:
    needed, line = clipped(wanted, room), row.line
    for k, sign in enumerate((-1, 1)):
        if row.faces == FACES and sign * wanted[k] > sign * room[k]:
            tip = np.add(line.start, room[k] * line.tangent + (row.offsets[0] + 50) * line.inward)
            joint = _corner_at(layout, tip, sign * line.tangent)
            if joint and (bent := _round_the_corner(row, joint, sign, needed[1 - k], room[1 - k])):
                yield bent
                row = replace(row, faces=tuple(face for face in FACES if (face,) != bent.faces))
    yield from row.bar_sets(needed, room)


def _corner_at(layout: PlateLayout, tip: Floats, heading: Floats) -> PlateJoint | None:
    """The square corner that a bar ends in."""
    for index, chain in enumerate(layout.plate.chains):
        side = chain.sides[0]
        if chain.joint and chain.joint.convex and not chain.joint.shallow and side.inward @ heading < -0.9999:
            along, depth = (float((tip - side.start) @ way) for way in (side.tangent, side.inward))
            if 0 < along < side.length and 0 < depth < chain.bearing:
                return layout.joint(index)
    return None


def _round_the_corner(row: CoreRow, joint: PlateJoint, sign: int, needed: float, room: float) -> BarSet | None:
    """The bars of the corner's outside. `needed` and `room` are for their tips in this plate, along the line."""
    assert joint.chain.joint
    row, size, other = replace(row, faces=(joint.chain.joint.convex,)), row.diameter, joint.other
    heading, inward = in_space(np.array([sign * row.line.tangent, row.line.inward]))
    far, starts = joint.far_layer(heading), row.starts()
    run = joint.distance_to(starts, heading, far.side * (other.core(far.face) - size / 2))
    mandrel = mandrel_of(EndBar("corner", size), row.layers, 0, joint.chain)
    bend = Bend(starts + np.outer(run, heading), heading, joint.into_other, size, mandrel)
    bearing = other.rules.plate.chains[joint.other_chain].bearing
    second = bearing + other.rules.lap(size, other.rules.poor_bond(far)) - float(joint.depth_in_other(bend.corners[0]))
    second_room = float(joint.room_in_other(bend.corners, size).min())
    if second_room < second:
        return None
    first = (float(run[0]) - sign * needed, float(run[0]) - sign * room - row.depths()[-1])
    paths, lengths = bend.legs((first[0], max(first)), (second, min(second_room, second + LONGER)))
    moves = np.arange(0, row.offsets[1] - row.offsets[0] + 1, 10.0)
    slots = shifts((inward, moves, 1.0), (row.deeper(), row.depths(), 2.0), (-heading, np.arange(0, 41, 20.0), 2.0))

    def covered(paths: Floats) -> Mask:
        return row.covered(paths[:, :2] if sign > 0 else paths[:, 1::-1])

    spacing = (pitch_of(row.layers, size),)
    plate = row.layers.rules.plate
    return BarSet(plate, "sleeve", size, mandrel, paths, row.faces, spacing, lengths, slots, allowed=covered)
