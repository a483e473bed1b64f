"""The straight bars along a corner, inside its U-bars. They are as long as the wall's own, and share their marks."""

from collections.abc import Iterator, Mapping

import numpy as np

from detailer.geometry.rounding import ceil_to
from detailer.layout.bar_sets import BarSet, in_space
from detailer.layout.catalogue.core_bars import CoreRow, faces_of
from detailer.layout.catalogue.edges import AT_JOINT
from detailer.layout.plate_layout import PlateLayout
from detailer.model.plate import Layer

THINNEST = 10
LEAST_BETWEEN_ROWS = 60.0


def joint_bars(layout: PlateLayout, everyone: Mapping[str, PlateLayout]) -> Iterator[BarSet]:
    """A bar in each corner of the loops. At a T of walls the other wall's mesh runs through, and serves."""
    rules, plate = layout.rules, layout.plate
    for index, chain in enumerate(plate.chains):
        if not chain.joint or not layout.joint(index).owned or (plate.wall and not chain.joint.convex):
            continue
        wall, axis = (layout, 1) if plate.wall else (everyone[chain.name], 0)
        size = max(wall.choices.base[Layer.of("bottom", axis)].diameter, min(THINNEST, max(layout.layers.slot)))
        side, clear = chain.sides[0], wall.plate.clear.bounds
        corners = plate.frame.to_local(wall.plate.frame.to_global(in_space(np.reshape(clear, (2, 2)))))
        ends = np.sort((corners[:, :2] - side.start) @ side.tangent)
        low, high = max(float(ends[0]), rules.cover), min(float(ends[1]), side.length - rules.cover)
        if not chain.joint.convex:  # the edge of a floor on the ground has no other bars in its corners
            low, high = rules.cover - AT_JOINT[0], side.length - rules.cover + AT_JOINT[0]
        needed, room = ((low + short, high - short) for short in reversed(AT_JOINT))
        nearest = ceil_to(rules.cover_to(size) + size / 2, 5)
        furthest = chain.bearing - nearest
        rows = [(float(nearest), max(furthest, rules.edge_reach - nearest))]
        if chain.joint.convex and furthest - nearest > 2 * LEAST_BETWEEN_ROWS:
            rows.append((furthest - LEAST_BETWEEN_ROWS, furthest + LEAST_BETWEEN_ROWS))
        for offsets in rows if needed[1] > needed[0] else ():
            row = CoreRow(layout.layers, side, "edge", 1, size, faces_of(layout.layers, size), offsets)
            yield from row.bar_sets(needed, room)
