"""The floor as a deep beam between its stiffening walls, and the floor's ends under the bearing walls."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import shapely

from detailer.codes import actions, ties
from detailer.design.ties import reach
from detailer.design.ties.rules import TieRules, recorded
from detailer.model.floor import NEAR, Floor, LineSegment, Support, Wind
from detailer.model.ties import Tie

_SIMPLE, _CONTINUOUS = 0.5, 0.625
"""The share of a span's load at its more loaded end."""


@dataclass(frozen=True)
class Bay:
    """From one stiffening wall to the next, with the overhang beyond an outer one."""

    wind: Wind
    start: float
    end: float
    span: float
    overhang: float
    depth: float
    """The least unbroken width of floor along the wind, in the narrowest wing."""

    @property
    def lever(self) -> float:
        return ties.diaphragm_lever(self.depth, self.span, self.overhang)

    def chord(self, rules: TieRules) -> float:
        return ties.chord_force(ties.diaphragm_moment(_load(rules, self.wind), self.span, self.overhang), self.lever)

    def shear(self, rules: TieRules) -> float:
        share = _SIMPLE if len(self.wind.supports) == 2 else _CONTINUOUS
        force = ties.diaphragm_shear(_load(rules, self.wind), self.span, self.overhang, share)
        return ties.joint_shear(force, self.lever)


def bays(floor: Floor) -> Iterator[Bay]:
    for wind in floor.winds:
        low, high = floor.net.bounds[1 - wind.axis :: 2]
        for a, b in pairwise(wind.supports):
            start, end = low if a == wind.supports[0] else a, high if b == wind.supports[-1] else b
            overhang = max(a - start, end - b, _free_wing(floor, wind.axis, a, b))
            yield Bay(wind, start, end, b - a, overhang, _depth(floor, wind.axis, start, end))


def _cuts(floor: Floor, axis: int, start: float, end: float) -> list[float]:
    return sorted({start, end, *(side.at for side in floor.sides if side.axis == axis and start < side.at < end)})


def _wings(floor: Floor, axis: int, start: float, end: float) -> list[shapely.Polygon]:
    """The separate parts of the floor between two lines along the wind. Shafts do not part them."""
    strip = LineSegment(axis, start, *floor.net.bounds[axis::2]).band(0, end - start, NEAR)
    return [part for part in shapely.get_parts(strip.intersection(shapely.Polygon(floor.net.exterior))) if part.area]


def _depth(floor: Floor, axis: int, start: float, end: float) -> float:
    """The wind may meet any wing first, so each takes all of it."""
    depths = []
    for a, b in pairwise(_cuts(floor, axis, start, end)):
        for wing in _wings(floor, axis, a, b):
            depths.append(float(shapely.area(shapely.get_parts(wing.intersection(floor.net))).max()) / (b - a))
    return min(depths)


def _free_wing(floor: Floor, axis: int, start: float, end: float) -> float:
    """The longest wing that ends short of the next stiffening wall, and so overhangs from its root."""
    lengths = [0.0]
    for root in _cuts(floor, axis, start, end):
        for wall in (wall for wall in (start, end) if wall != root):
            for wing in _wings(floor, axis, min(root, wall), max(root, wall)):
                low, high = wing.bounds[1 - axis :: 2]
                if not low - NEAR <= wall <= high + NEAR:
                    lengths.append(high - low)
    return max(lengths)


def _load(rules: TieRules, wind: Wind) -> float:
    floor = rules.floor
    left, low, right, high = floor.concrete.bounds
    along, across = (right - left, high - low)[:: -1 if wind.axis else 1]
    sway = wind.sway
    if sway is None:
        members = sum(rules.weight(s) * s.length for s in floor.supports) + sum(map(rules.weight, floor.posts))
        permanent, imposed = floor.permanent * floor.concrete.area + members, floor.imposed * floor.concrete.area
        p = rules.p
        normal = rules.load_factor * max(
            p["gamma_g_alone"] * permanent, p["gamma_g"] * permanent + p["gamma_q"] * imposed
        )
        sway = actions.sway_across(normal, p) if along <= across else actions.sway_along(normal, across, along, p)
    return ties.diaphragm_load(wind.load, sway, across, rules.load_factor, rules.p)


def chords(rules: TieRules, lines: Sequence[Tie]) -> Iterator[Tie]:
    """Every side of the ring that lies across a wind, for the greatest chord of the bays that it runs in.

    Past an inner corner a chord runs on in the internal tie of the same line.
    """
    floor = rules.floor
    every = list(bays(floor))
    edges = {(side.axis, side.at) for side in floor.sides}
    for tie in (tie for tie in lines if (tie.sites[0].axis, tie.sites[0].at) in edges):
        site = tie.sites[0]
        own = [b for b in every if b.wind.axis != site.axis and min(b.end, site.end) - max(b.start, site.start) > NEAR]
        if own:
            worst = max(own, key=lambda bay: bay.chord(rules))
            force, worked = recorded("chord", partial(worst.chord, rules))
            yield Tie("chord", tie.places, tie.sites, force, worked, None, worst.lever)


def wall_load(rules: TieRules, wall: Support) -> float:
    """What passes through the ends of the units at the lowest floor, if every storey is like this one."""
    floor = rules.floor
    width = reach.served(floor, wall)
    imposed = actions.storey_reduction(floor.storeys, floor.category, rules.p) * floor.imposed * width
    permanent = floor.permanent * width + rules.weight(wall)
    return ties.wall_line_load(permanent, imposed, floor.storeys, rules.load_factor, rules.p)
