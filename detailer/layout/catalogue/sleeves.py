"""The typical set of bars round a sleeve, in place of those that are cut on site.

Its bars lie inside the meshes, on both sides of the hole, in each direction in which it cuts any. One that comes to
a corner too soon to be anchored turns into the other plate as a corner bar does.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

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
from detailer.layout.catalogue.line_ends import within_cover
from detailer.layout.choices import EndBar, TrimStep
from detailer.layout.families import PlateLayers
from detailer.layout.joints import PlateJoint
from detailer.layout.plate_layout import PlateLayout, sides_round
from detailer.model.plate import FACES, Edge
from detailer.model.sleeves import SleeveGroup

MOST_SLEEVE_BARS = 3
"""On each side and face."""
BESIDE_HOLE = 60.0
"""mm that the first bar needs between the hole and the middle of the strip to the next one."""
BETWEEN_JAMB_BARS = 60.0
"""The widest sleeve that passes between two bars of a row."""
NEARLY_IN_LINE, BETWEEN_JOINED = 75.0, 500.0
"""Sides no further apart than this, across and along, share their bars."""


def sleeve_sizes(layers: PlateLayers, diameters: Sequence[int]) -> list[int]:
    """The diameters that have room between the meshes, from the thinnest."""
    thinnest = min([size for size in diameters if size >= min(12, layers.core_height / LEVELS)] or diameters[-1:])
    return [size for size in diameters if size == thinnest or thinnest < size <= layers.core_height / ROOMY_LEVELS]


def sleeve_holes(rules: Rules) -> list[Pieces]:
    """The sleeves as thick pieces through the plate, for the bars round openings to keep clear of. A row of those can
    step aside for the thinnest only.
    """
    found = []
    for group, sleeve in ((each, sleeve) for each in rules.sleeves for sleeve in each.sleeves):
        if group.cuts_bars or sleeve.size > BETWEEN_JAMB_BARS:
            centre, clear = np.array(sleeve.polygon.centroid.coords[0]), rules.clear_spacing(0) * group.cuts_bars
            axis = in_space(centre) + np.outer([-0.5, 0.5], rules.plate.thickness * UP)
            found.append(Pieces.of(rules.plate.frame.to_global(axis[None]), sleeve.size + 2 * clear, 0))
    return found


@dataclass(frozen=True)
class SleeveSide:
    """One side of a sleeve, or of several in line. Its bars lie on the left of the line."""

    line: Edge
    step: TrimStep
    reach: float = REPLACING_REACH
    """How far from the line its bars may lie."""


def _sides_of(layout: PlateLayout, group: SleeveGroup, axis: int) -> list[SleeveSide]:
    """The two along an axis. The bars that have no room towards the next hole lie on the other side."""
    lines = [line for line in sides_round(group.box) if abs(line.tangent[axis]) > 0.5]
    step = layout.choices.sleeves[group.name, axis]
    others = [other.outline for other in layout.rules.sleeves if other is not group and other.cuts(np.eye(2)[axis])]
    fitting = []
    for line in lines:
        strip = line.strip(2 * REPLACING_REACH, 0, 0)
        gap = min((line.line.distance(other) for other in others if other.intersects(strip)), default=np.inf)
        room = min(gap / 2, REPLACING_REACH) - BESIDE_HOLE
        fitting.append(max(int(room // pitch_of(layout.layers, step.diameter)), 0) + 1)
    counts = (min(own, max(step.count, 2 * step.count - other)) for own, other in (fitting, fitting[::-1]))
    return [SleeveSide(line, replace(step, count=count)) for line, count in zip(lines, counts, strict=True)]


def _joined(first: SleeveSide, second: SleeveSide) -> SleeveSide | None:
    """One side for two that are nearly in line, and so near each other that their bars would overlap."""
    line = first.line
    along, across = (
        np.array([line.tangent, line.inward]) @ np.subtract([second.line.start, second.line.end], line.start).T
    )
    aside, gap = float(across[0]), max(along[0] - line.length, -along[1])
    if line.tangent @ second.line.tangent < 0.5 or abs(aside) > NEARLY_IN_LINE or gap > BETWEEN_JOINED:
        return None
    outermost = max(aside, 0.0)
    origin = np.add(line.start, outermost * line.inward)
    start, end = (tuple(origin + at * line.tangent) for at in (min(along[0], 0), max(along[1], line.length)))
    step = max(first.step, second.step, key=lambda step: step.area)
    return SleeveSide(Edge(start, end), step, min(first.reach, second.reach + aside) - outermost)


def _sides(layout: PlateLayout) -> list[SleeveSide]:
    """Those that follow the outermost layer come first, since their bars can lie against the inner one."""
    found: list[SleeveSide] = []
    for axis in (layout.layers.outermost, 1 - layout.layers.outermost):
        groups = [group for group in layout.rules.sleeves if group.cuts(np.eye(2)[axis])]
        for group in sorted(groups, key=lambda group: group.box[axis]):
            for side in _sides_of(layout, group, axis):
                for k, other in enumerate(found):
                    if both := _joined(other, side):
                        found[k] = both
                        break
                else:
                    found.append(side)
    return found


def sleeve_bars(layout: PlateLayout) -> Iterator[BarSet]:
    layers, rules = layout.layers, layout.rules
    for side in _sides(layout):
        count, size, line = side.step.count, side.step.diameter, side.line
        furthest = side.reach - 5 - (count - 1) * pitch_of(layers, size)
        offsets = ceil_to(rules.clear_spacing(0) + size / 2 + 1, 5), furthest
        row = CoreRow(layers, line, "sleeve", count, size, faces_of(layers, size), offsets)
        thinner = min(size, max(bars.diameter for bars in layout.choices.base.values()))
        poor = poor_bond(layers, line)
        past = rules.cover + max(rules.lap(thinner, poor), rules.anchorage(size, poor))
        for room in row.rooms(past + LONGER)[:1]:
            yield from _side_bars(layout, row, (-past, line.length + past), room)


def _side_bars(layout: PlateLayout, row: CoreRow, wanted: Interval, room: Interval) -> Iterator[BarSet]:
    needed, line = clipped(wanted, room), row.line
    for k, sign in enumerate((-1, 1)):
        if row.faces == FACES and sign * wanted[k] > sign * room[k]:
            tip = np.add(line.start, room[k] * line.tangent + (row.offsets[0] + 50) * line.inward)
            if joint := _corner_at(layout, tip, sign * line.tangent):
                assert joint.chain.joint
                faces = FACES if joint.chain.joint.convex == FACES[0] else FACES[::-1]
                turning = (replace(row, faces=(face,)) for face in faces)
                bent = [
                    own for each in turning if (own := _round_the_corner(each, joint, sign, needed[1 - k], room[1 - k]))
                ]
                yield from bent
                row = replace(row, faces=tuple(face for face in FACES if all((face,) != own.faces for own in bent)))
    if row.faces:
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
    """The bars of one face. `needed` and `room` are for their tips in this plate, along the line."""
    size, other = row.diameter, joint.other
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
        return row.covered(paths[:, :2]) & within_cover(other.rules, joint.seen_by_other(paths[:, 1:]), size)

    spacing = (pitch_of(row.layers, size),)
    whole = BarSet(row.layers.rules.plate, "sleeve", size, mandrel, paths, row.faces, spacing, lengths, slots)
    return _or_fewer(replace(whole, allowed=covered))


def _or_fewer(bar_set: BarSet) -> BarSet:
    """With the set of one bar less as its fallback."""
    fewer = replace(bar_set, paths=bar_set.paths[:-1], slots=bar_set.slots[:, :-1])
    return replace(bar_set, fallback=lambda: _or_fewer(fewer)) if len(fewer.paths) else bar_set
