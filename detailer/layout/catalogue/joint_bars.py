"""The straight bars along a corner, inside its U-bars. They are as long as the wall's own, and share their marks."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import shapely

from detailer.geometry.rounding import ceil_to
from detailer.layout.bar_sets import BarSet, in_space
from detailer.layout.catalogue.core_bars import LONGER, CoreRow, Interval, faces_of
from detailer.layout.catalogue.edges import AT_JOINT
from detailer.layout.plate_layout import PlateLayout
from detailer.model.plate import FACES, Chain, Layer, Plate

THINNEST = 10
PAST_REENTRANT = 100.0
LEAST_BETWEEN_ROWS = 45.0
WIDEST_WITH_ONE_ROW = 340.0
"""Under a thicker wall than this and its covers, a floor on the ground has bars at both of its faces."""


def joint_bars(layout: PlateLayout, everyone: Mapping[str, PlateLayout]) -> Iterator[BarSet]:
    """A bar in each corner of the loops. At a T of walls the other wall's mesh runs through, and serves."""
    rules, plate = layout.rules, layout.plate
    for index, chain in enumerate(plate.chains):
        if not chain.joint or not layout.joint(index).owned or (plate.wall and not chain.joint.convex):
            continue
        side, wall = chain.sides[0], layout if plate.wall else everyone[chain.name]
        like = (wall if chain.joint.convex else layout).choices.base[Layer.of("bottom", int(plate.wall))]
        size = max(like.diameter, min(THINNEST, max(layout.layers.slot)))
        needed, room = _extent(layout, wall.plate, chain)
        other = layout.joint(index).other
        inside_mesh = other.rules.plate.thickness / 2 - min(other.core(face) for face in FACES)
        nearest = float(ceil_to((inside_mesh if chain.joint.convex else rules.cover_to(size)) + size / 2, 5))
        furthest = chain.bearing - nearest
        rows = [(nearest, max(furthest, rules.edge_reach - rules.cover - size))]
        if furthest - nearest > (2 * LEAST_BETWEEN_ROWS if chain.joint.convex else WIDEST_WITH_ONE_ROW):
            rows.append((furthest - LEAST_BETWEEN_ROWS, furthest + LEAST_BETWEEN_ROWS))
        for offsets in rows if needed[1] > needed[0] else ():
            row = CoreRow(layout.layers, side, "edge", 1, size, faces_of(layout.layers, size), offsets)
            yield from row.bar_sets(needed, room)


def _extent(layout: PlateLayout, wall: Plate, chain: Chain) -> tuple[Interval, Interval]:
    """What the bars must cover along the joint, and what they may.

    That is the wall's clear length. They run on past a re-entrant corner, and into the corners of a floor, which have
    no other bars.
    """
    assert chain.joint
    plate, side, cover = layout.plate, chain.sides[0], layout.rules.cover_to(max(layout.layers.slot))
    corners = plate.frame.to_local(wall.frame.to_global(in_space(np.reshape(wall.clear.bounds, (2, 2)))))
    faces = np.sort((corners[:, :2] - side.start) @ side.tangent).tolist()
    ring = next(ring for ring in plate.boundary if side in ring)
    before, after = ring[ring.index(side) - 1], ring[(ring.index(side) + 1) % len(ring)]
    needed, room, floor = [], [], not plate.wall and plate.frame.origin[2] < wall.frame.origin[2] + wall.clear.bounds[1]
    for inward, end, face in zip((1, -1), (0.0, side.length), faces, strict=True):
        beyond = side.start + (end - inward * PAST_REENTRANT) * side.tangent + chain.bearing / 2 * side.inward
        turn = before.turn_to(side) if inward > 0 else side.turn_to(after)
        if not plate.wall and turn < 0.01 and shapely.contains_xy(layout.rules.inset(cover), *beyond):
            needed.append(end - inward * PAST_REENTRANT)
            room.append(end - inward * LONGER / 3)
            continue
        short = max(inward * (face - end), cover) + AT_JOINT[0] if chain.joint.convex and not floor else cover
        if turn > math.pi / 2 + 0.01:  # a sharp corner
            short = max(short, (cover + chain.bearing * -math.cos(turn)) / math.sin(turn) + AT_JOINT[0])
        needed.append(end + inward * (short + AT_JOINT[1] - AT_JOINT[0]))
        room.append(end + inward * short)
    return (needed[0], needed[1]), (room[0], room[1])
