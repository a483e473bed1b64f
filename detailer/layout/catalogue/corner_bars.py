"""Corner bars: they run on to the outside of a corner, and turn along the other plate."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from detailer.geometry.arrays import Floats, Mask
from detailer.layout.bar_sets import UP, BarSet, OpenLength, straight_length
from detailer.layout.catalogue.edges import lap_of, mandrel_of
from detailer.layout.catalogue.line_ends import SHORTENED_RANGE, LineEnds, clear_of_openings, rows, within_cover
from detailer.layout.catalogue.u_bars import u_bars_on
from detailer.layout.choices import EndBar
from detailer.layout.joints import PlateJoint
from detailer.layout.plate_layout import LineEnd, Stretch
from detailer.model.plate import Layer

IN_LINE = 0.02
"""Radians under which two walls are in line."""
PAST_SLIGHT_CORNER = 100.0
"""What a leg needs more at a slight corner, whose faces end at different places."""
SKEW_TIP = 3.0
"""mm more cover for the tip of a leg in a skew wall, where the checker also measures from the rim of its end."""
SHORTEST_STRAIGHT = 3
"""Diameters of straight leg past the bend."""

Limits = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Bend:
    """Bars that come with a heading to their corners, and leave in another direction."""

    corners: Floats
    heading: Floats
    leaving: Floats
    diameter: int
    mandrel: int

    @property
    def angle(self) -> float:
        return math.acos(min(float(self.heading @ self.leaving), 1.0))

    @property
    def gain(self) -> float:
        """By how much a leg's outer dimension is more than the distance from its tip to the centre line's corner."""
        radius, angle = (self.mandrel + self.diameter) / 2, self.angle
        return (radius + self.diameter / 2) * math.tan(min(angle, math.pi / 2) / 2) - radius * math.tan(angle / 2)

    def legs(self, first: Limits, second: Limits) -> tuple[Floats, tuple[OpenLength, ...]]:
        """The paths and their open lengths, for the limits of each tip's distance from its corner."""
        tips = -first[0] * self.heading, second[0] * self.leaving
        if self.angle < IN_LINE:
            length = straight_length(self.heading, (-first[0], second[0]), (-first[1], second[1]))
            return self.corners[:, None] + np.array(tips), (length,)
        still, gain = np.zeros(3), self.gain
        return self.corners[:, None] + np.array([tips[0], still, tips[1]]), (
            OpenLength(first[0] + gain, first[1] + gain, np.array([-self.heading, still, still])),
            OpenLength(second[0] + gain, second[1] + gain, np.array([still, still, self.leaving])),
        )


def corner_bars(ends: LineEnds, everyone: Mapping[tuple[str, int], LineEnds]) -> Iterator[BarSet]:
    """Those that this plate lists. `everyone` is by plate and axis."""
    layout, axis = ends.layout, ends.axis
    for (chain, own_axis), step in layout.choices.edges.items():
        for bar in (bar for bar in step.bars if bar.kind == "corner" and own_axis == axis):
            joint = layout.joint(chain)
            assert joint.chain.joint
            stretches = layout.stretches(axis, layout.choices.spacing(axis, bar.face), bar.midway, set_back=False)
            for k in (0, 1):
                if not (here := [stretch for stretch in stretches if stretch.extent.ends[k].chain == chain]):
                    continue
                bend = _bend(ends, joint, bar, here, k)
                crossing = bar.face != joint.chain.joint.convex and bend.angle > IN_LINE
                if joint.owned or crossing:
                    yield from _bar_sets(ends, everyone[joint.chain.name, joint.other_axis], bar, here, k, bend)


def _bend(ends: LineEnds, joint: PlateJoint, bar: EndBar, here: list[Stretch], k: int) -> Bend:
    assert bar.face and joint.chain.joint
    heading, size = -here[0].extent.ends[k].inward * ends.along, bar.diameter
    mandrel = mandrel_of(bar, ends.layers, ends.axis, joint.chain)
    starts = ends.points(here, k) + ends.layers.z(Layer.of(bar.face, ends.axis), size) * UP
    other = joint.other.rules.plate.chains[joint.other_chain].joint
    outside = Layer.of(other.convex if other and other.convex else "top", joint.other_axis)
    run = joint.distance_to(starts, heading, joint.other.z(outside, size))
    furthest = ends.reach(bar, here[0].extent.ends[k])
    if joint.chain.joint.shallow and not -joint.chain.bearing - 100 < run[0] < furthest:  # nearly in line
        return Bend(starts, heading, heading, size, mandrel)
    return Bend(starts + np.outer(run, heading), heading, joint.into_other, size, mandrel)


def _bar_sets(
    ends: LineEnds, other: LineEnds, bar: EndBar, here: list[Stretch], k: int, bend: Bend
) -> Iterator[BarSet]:
    """One for each row of bars whose legs have the same room."""
    end = here[0].extent.ends[k]
    joint = ends.layout.joint(end.chain)
    assert joint.chain.joint
    more = PAST_SLIGHT_CORNER * joint.chain.joint.shallow
    step = other.layout.step(other.axis, joint.other_chain)
    twin = next((each for each in step.bars if each.kind == "corner" and each.face == bar.face), bar)
    reach = other.reach(twin, LineEnd(0.0, 1, joint.other_chain, 1.0)) + other.cover + more
    wanted = reach - float(joint.depth_in_other(bend.corners[0]))
    wanted = max(wanted, bend.mandrel / 2 + lap_of(twin, other.layers, other.layout.choices.base, other.axis))
    rooms = joint.room_in_other(bend.corners, bar.diameter) - SKEW_TIP * joint.chain.joint.shallow
    shortest = SHORTEST_STRAIGHT * bar.diameter + bend.mandrel / 2
    found = defaultdict[tuple[int, int], list[tuple[int, float, float]]](list)
    bearing = joint.other.rules.plate.chains[joint.other_chain].bearing
    to_face = bearing - float(joint.depth_in_other(bend.corners[0]))
    unanchored = []
    for i, stretch in enumerate(here):
        past_end = float((bend.corners[i] - stretch.extent.ends[k].at * ends.along) @ bend.heading)
        least, most = (distance + past_end for distance in ends.limits(stretch.extent, k, bar))
        second = min(wanted, max(rooms[i] - SHORTENED_RANGE / 2, shortest))
        if min(least, rooms[i] - 10) >= shortest and rooms[i] > to_face:
            found[math.ceil(least), math.ceil(second)].append((i, most, min(rooms[i], second + 600)))
        elif joint.chain.joint.shallow and not bar.midway:
            unanchored.append(stretch)
    # A bar that would cross into an opening of the other wall ends as a U-bar in its own.
    yield from u_bars_on(ends, unanchored, k, bar.diameter)
    spacing = ends.layout.choices.spacing(ends.axis, bar.face)
    for (first, second), members in found.items():
        for row in rows(members, lambda member: here[member[0]].across, spacing):
            bars, first_room, second_room = zip(*row, strict=True)
            own = Bend(bend.corners[list(bars)], bend.heading, bend.leaving, bend.diameter, bend.mandrel)
            paths, lengths = own.legs((first, min(first_room)), (second, min(second_room)))
            yield _bar_set(ends, end, bar, paths, lengths, optional=len(bars) < 3)


def _bar_set(
    ends: LineEnds, end: LineEnd, bar: EndBar, paths: Floats, lengths: tuple[OpenLength, ...], optional: bool
) -> BarSet:
    joint, size, beside = ends.layout.joint(end.chain), bar.diameter, ends.beside
    assert joint.chain.joint
    spacing = ends.layout.choices.spacing(ends.axis, bar.face)
    offsets = (0.0, beside, -beside) if bar.midway else (beside, -beside, 0.0, spacing / 4)
    shallow = joint.chain.joint.shallow
    # The corners are on their lines already, so the whole move follows the edge.
    sideways = ends.sideways(end, paths[:, 1])
    slots = np.array([np.reshape(offset * sideways, (-1, 3)) for offset in offsets])

    def covered(paths: Floats) -> Mask:
        """At a slight corner the bend lies past the end of either plate."""
        own, beyond = paths[:, [1, 0]], joint.seen_by_other(paths[:, -2:])
        keeps_cover = clear_of_openings if shallow else within_cover
        return keeps_cover(ends.rules, own, size) & keeps_cover(joint.other.rules, beyond, size)

    return BarSet(
        ends.plate,
        "corner",
        size,
        mandrel_of(bar, ends.layers, ends.axis, joint.chain) if len(lengths) > 1 else 0,
        paths,
        faces=(bar.face,),
        spacing=(spacing,),
        lengths=lengths,
        slots=slots,
        aside=ends.slots(end, paths[:, 1], offsets)[1],
        allowed=covered,
        optional=optional,
    )
