"""The lines that bars lie on, cut to the concrete that they may use."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from detailer.geometry.arrays import Floats
from detailer.layout.endings import FACING, loop_fits, mandrel_of
from detailer.layout.plan import EndBar, Plan
from detailer.model.plate import FACES, Edge, Layer


@dataclass(frozen=True)
class End:
    at: float
    chain: int
    sine: float
    """Of the angle at which the line meets the edge."""
    across: float = 0.0

    @property
    def square(self) -> bool:
        return self.sine > 0.9999


@dataclass(frozen=True)
class Stretch:
    """An unbroken part of one line."""

    line: int
    across: float
    ends: tuple[End, End]

    @property
    def length(self) -> float:
        return self.ends[1].at - self.ends[0].at


def tilt(plan: Plan, diameter: int, axis: int) -> tuple[int, float]:
    """A loop's outer width, and how far aside its second leg lies when the plate is too thin to stand it in."""
    width = plan.loop_width(axis)
    if loop_fits(plan.rules, diameter, width):
        return width, 0.0
    least = 10 * math.ceil((plan.rules.mandrel(diameter) + 2 * diameter) / 10)
    return least, math.sqrt((least - diameter) ** 2 - max(width - diameter, 0) ** 2)


def closing_loop(plan: Plan, axis: int, diameter: int) -> EndBar:
    """The loops that stand in for the base bars of a stretch too short for both."""
    base = min(plan.base[Layer.of(face, axis)].diameter for face in FACES)
    sizes = [
        size for size in (10, 12, 16, 20, 25) if size <= base and loop_fits(plan.rules, size, plan.loop_width(axis))
    ]
    return EndBar("loop", max(diameter, *sizes, 0))


class Lines:
    def __init__(self, plan: Plan, axis: int) -> None:
        self.plan, self.axis, self.step = plan, axis, plan.step(axis)
        self.plate = plan.rules.plate
        self._chain_of = {side: i for i, chain in enumerate(self.plate.chains) for side in chain.sides}
        self._stretches: dict[tuple[int, bool, bool], list[Stretch]] = {}

    def end_bars(self, end: End) -> tuple[EndBar, ...]:
        bars = self.plan.endings.get((end.chain, self.axis), ()) if end.sine >= FACING else ()
        if not any(bar.only for bar in bars):
            return bars
        return tuple(bar for bar in bars if not bar.only or any(low <= end.across <= high for low, high in bar.only))

    def _inset(self, side: Edge, set_back: bool) -> float:
        """How far from a side the middle of a pair of bars stays.

        It also stays behind the bends of the other direction, where those pass through its layer.
        """
        plan, axis, index = self.plan, self.axis, self._chain_of[side]
        along, across = abs(side.inward[axis]), abs(side.inward[1 - axis])
        inset = plan.rules.cover_to(self.step) + self.step * across
        if along < 0.02 and self.plate.shares(side):  # the other plate's bars pass through the joint
            return side.bearing + self.step + (10 if self.plate.wall else 2 - plan.rules.cover)
        crossing = plan.endings.get((index, 1 - axis), ()) if set_back and across >= FACING else ()
        if axis == plan.outermost:
            starters = [bar.diameter for bar in crossing if bar.kind == "starter" and not self.plate.wall]
            return float(inset + max(starters, default=0) * (along < FACING))
        crossing = tuple(closing_loop(plan, 1 - axis, b.diameter) if b.kind == "loop" else b for b in crossing)
        bends = [(bar.diameter, mandrel_of(bar, plan, 1 - axis, self.plate.chains[index])) for bar in crossing]
        band = max((diameter + mandrel / 2 for diameter, mandrel in bends if mandrel), default=0.0)
        return float(inset + (band * across + 2 * plan.step(1 - axis) * along if band else 0.0))

    def _region(self, set_back: bool) -> Geometry:
        strips = []
        for ring in self.plate.boundary:
            insets = [self._inset(side, set_back) for side in ring]
            for i, side in enumerate(ring):
                j = (i + 1) % len(ring)
                corners = ((ring[i - 1].turn_to(side), insets[i - 1]), (side.turn_to(ring[j]), insets[j]))
                past = [_mitre(turn, insets[i], other) for turn, other in corners]
                strips.append(side.strip(insets[i], *past))
        return self.plate.concrete.difference(shapely.union_all(strips))

    @cached_property
    def region(self) -> Geometry:
        return self._region(True)

    def places(self, spacing: int, midway: bool = False) -> Floats:
        """Where the lines lie across the plate. Meshes of different spacings start from the same line."""
        if self.region.is_empty:
            return np.zeros(0)
        low, high = (self.region.bounds[k - self.axis] + self.step / 2 for k in (1, 3))
        module, anchor = self.plan.spacing(self.axis), self.plan.anchors[self.axis]
        first = math.ceil(low + (high - low) % module / 2) if anchor is None else low + (anchor - low) % module
        return np.arange(first + spacing / 2 * midway, high + 1e-6, spacing)

    def stretches(self, spacing: int, midway: bool = False, set_back: bool = True) -> list[Stretch]:
        key = spacing, midway, set_back
        if key not in self._stretches:
            self._stretches[key] = self.cut(
                self.places(spacing, midway), self.region if set_back else self._region(False)
            )
        return self._stretches[key]

    def straight(self, stretch: Stretch) -> tuple[End, End]:
        """Where its straight bars end. A wall's stop at its joints, which their loops carry them into."""
        start, stop = (
            End(self._faces[end.chain], end.chain, end.sine, end.across) if end.chain in self._faces else end
            for end in stretch.ends
        )
        return start, stop

    @cached_property
    def _faces(self) -> dict[int, float]:
        cover = self.plan.rules.cover_to(self.step)  # where walls in line differ in thickness, an end is bare
        sides = {i: chain.sides[0] for i, chain in enumerate(self.plate.chains) if self.plate.wall}
        return {
            i: float(side.start[self.axis] + side.inward[self.axis] * max(side.bearing + 10, cover))
            for i, side in sides.items()
            if self.plate.shares(side)
        }

    def cut(self, places: Floats, region: Geometry) -> list[Stretch]:
        axis = self.axis
        points = np.empty((len(places), 2, 2))
        points[..., axis] = self.plate.outline.bounds[axis], self.plate.outline.bounds[axis + 2]
        points[..., 1 - axis] = places[:, None] - self.step / 2
        inside = shapely.line_merge(shapely.intersection(shapely.linestrings(points), region))
        parts, line = shapely.get_parts(inside, return_index=True)
        long = shapely.length(parts) > 100
        bounds, line = shapely.bounds(parts[long]).reshape(-1, 2, 2), line[long]
        order = np.lexsort((bounds[:, 0, axis], line))
        bounds, line = bounds[order], line[order]
        # A line that only clips a corner is parted far enough for the ends not to touch.
        apart = np.where(np.diff(line) == 0, np.maximum(50 - (bounds[1:, 0, axis] - bounds[:-1, 1, axis]), 0) / 2, 0)
        bounds[1:, 0, axis] += apart
        bounds[:-1, 1, axis] -= apart
        ends = [self._ends(bounds[:, k], 1 - 2 * k) for k in (0, 1)]
        return [Stretch(int(i), float(places[i]), pair) for i, pair in zip(line, zip(*ends, strict=True), strict=True)]

    def _ends(self, points: Floats, sign: int) -> list[End]:
        sides = [side for side in self.plate.sides if sign * side.inward[self.axis] > 1e-4]
        nearest = shapely.STRtree([side.line for side in sides]).nearest(shapely.points(points))
        about = [(self._chain_of[side], abs(float(side.inward[self.axis]))) for side in sides]
        return [
            End(round(float(point[self.axis]), 3), about[i][0], about[i][1], float(point[1 - self.axis]))
            for point, i in zip(points, nearest, strict=True)
        ]

    def paths(self, low: Floats, high: Floats, across: Floats, z: float) -> Floats:
        paths = np.full((len(low), 2, 3), z)
        paths[..., self.axis] = np.column_stack([low, high])
        paths[..., 1 - self.axis] = across[:, None]
        return paths


def _mitre(turn: float, own: float, other: float) -> float:
    """How far a side's strip runs past a corner, so that it meets its neighbour's."""
    if turn > 1e-6:  # a pair of bars on a line just past the corner still reaches this side
        return 25.0
    if abs(turn + math.pi / 2) < 1e-6:
        return other
    return max(own, other) * min(1.0, math.tan(-turn / 2) + 0.1)
