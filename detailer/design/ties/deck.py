"""The units, laid side by side from the first line of the ring, and the recesses that the bars need in them."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from detailer.model.floor import Floor, Side
from detailer.model.ties import Deck

NARROWEST = 250.0
"""A narrower strip is cast with the joints."""


def deck_of(floor: Floor, cast_strips: Mapping[Side, float], open_areas: Sequence[shapely.Geometry]) -> Deck:
    """`cast_strips` are the widths from each side along the span to the first unit; `open_areas` become recesses."""
    units = floor.units
    gaps = [(support, support.width / 2 - units.bearing) for support in floor.supports if support.axis == 0]
    strips = [support.band(-gap, gap) for support, gap in gaps]
    strips += [side.band(0, -side.out * width) for side, width in cast_strips.items()]
    strips += [post.footprint for post in floor.posts]
    laid = floor.net.intersection(floor.concrete).difference(shapely.union_all(strips))
    left, low, right, high = floor.net.bounds
    starts = np.arange(left, right, units.width)
    parts = shapely.get_parts(shapely.intersection(laid, shapely.box(starts, low, starts + units.width, high)))
    pieces = tuple(part for part in parts if part.area and part.bounds[2] - part.bounds[0] >= NARROWEST)
    whole = shapely.union_all(pieces)
    joints = shapely.multilinestrings([[(u, low), (u, high)] for u in starts]).intersection(whole)
    return Deck(pieces, joints, shapely.union_all(open_areas).intersection(whole))
