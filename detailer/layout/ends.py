"""Places the U-bars and starters at the ends of the lines of one axis."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from detailer.codes import bond
from detailer.layout.endings import mandrel_of
from detailer.layout.lines import End, Lines, Stretch, closing_loop, tilt
from detailer.layout.plan import EndBar
from detailer.layout.space import Space, ceil_to, floor_to, moves, outwards
from detailer.model.geometry import Floats
from detailer.model.plate import FACES, Layer


@dataclass(frozen=True)
class Family:
    """End bars of one shape along one edge."""

    bar: EndBar
    chain: int
    inward: int
    """The sign of the direction from the edge into the plate."""
    leg: int
    outside: int = 0
    """A starter's length from the end of the line on."""


class EndBars:
    def __init__(self, lines: Lines, space: Space) -> None:
        self.lines, self.space, self.plan, self.axis = lines, space, lines.plan, lines.axis
        self.rules, self.spacing = self.plan.rules, self.plan.spacing(self.axis)

    def _mandrel(self, bar: EndBar, chain: int) -> int:
        return mandrel_of(bar, self.plan, self.axis, self.rules.plate.chains[chain])

    def _lap(self, bar: EndBar) -> float:
        poor = any(self.rules.poor_bond(Layer.of(face, self.axis)) for face in FACES if bar.face in (None, face))
        spacings = {self.plan.base[Layer.of(face, self.axis)].spacing for face in FACES}
        gap = max(spacings) / 2 if bar.midway or len(spacings) > 1 else tilt(self.plan, bar.diameter, self.axis)[1]
        return self.rules.lap(bar.diameter, poor) + float(bond.lap_addition(bar.diameter, gap))

    def _leg(self, bar: EndBar, end: End) -> int:
        """A lap past the bend. At a slanting edge the bar to be lapped may end further in."""
        bend = bar.diameter + self._mandrel(bar, end.chain) / 2
        slant = 0 if end.square else 100 if bar.kind == "loop" else 100 + (self.spacing + 100) / max(end.sine, 0.5)
        return ceil_to(max(self._lap(bar) + bend + slant, min(2 * self.rules.plate.thickness, 500)), 50)

    def reaches(self, stretch: Stretch) -> list[float]:
        """How far from each end its end bars lie beside a line."""
        bars = [self.lines.end_bars(end) if end.chain >= 0 else () for end in stretch.ends]
        return [
            max((self._leg(b, end) + 150 for b in mine), default=0)
            for mine, end in zip(bars, stretch.ends, strict=True)
        ]

    def _facing(self, stretch: Stretch, midway: bool) -> list[list[EndBar]]:
        return [[bar for bar in self.lines.end_bars(end) if bar.midway == midway] for end in stretch.ends]

    def _loops(self, stretch: Stretch, midway: bool) -> list[EndBar]:
        return [bar for bars in self._facing(stretch, midway) for bar in bars if bar.kind == "loop"]

    def closed(self, stretch: Stretch, midway: bool = False) -> bool:
        """Whether a loop meets the end bar from the other end. The two then lap, in place of a straight bar."""
        facing = self._facing(stretch, midway)
        legs = [
            max((self._leg(b, end) for b in bars), default=0) for bars, end in zip(facing, stretch.ends, strict=True)
        ]
        return bool(self._loops(stretch, midway)) and all(facing) and stretch.length < sum(legs) + 20

    def place(self, shifted: Collection[Stretch]) -> None:
        families: dict[Family, list[tuple[int, float, float]]] = defaultdict(list)
        for kind, midway in (("loop", False), ("loop", True), ("starter", True), ("starter", False)):
            if not any((b.kind, b.midway) == (kind, midway) for bars in self.plan.endings.values() for b in bars):
                continue
            for stretch in self.lines.stretches(self.spacing, midway, set_back=kind == "loop"):
                closed = self.closed(stretch, midway)
                for k, end in enumerate(stretch.ends):
                    on_line = k == 1 and (closed and not midway or stretch in shifted)
                    for bar in self.lines.end_bars(end):
                        if (bar.kind, bar.midway) == (kind, midway) and not (closed and midway and kind == "loop"):
                            family = self._family(bar, stretch, k, closed)
                            families[family].append(
                                (stretch.line, end.at, stretch.across - self.lines.step * (not on_line))
                            )
        for family, places in families.items():
            if family.leg >= 6 * family.bar.diameter + self._mandrel(family.bar, family.chain) / 2:
                self._place(family, np.array(places))

    def _family(self, bar: EndBar, stretch: Stretch, k: int, closed: bool) -> Family:
        end, rules = stretch.ends[k], self.rules
        leg = self._leg(bar, end)
        if closed and bar.kind == "loop":
            loops = self._loops(stretch, False)
            bar = closing_loop(self.plan, self.axis, max(loop.diameter for loop in loops))
            meeting = (stretch.length + self._lap(bar) + 100) / 2 if len(loops) == 2 else stretch.length
            leg = max(self._leg(bar, end), ceil_to(meeting, 100))
        square = all(end.square for end in stretch.ends)
        leg = min(leg, floor_to(stretch.length - bar.diameter, 10 if square or stretch.length < 400 else 100))
        if bar.kind == "loop":
            return Family(bar, end.chain, 1 - 2 * k, leg)
        assert bar.face
        if rules.plate.wall:
            slant = self.lines.step * math.sqrt(1 - min(end.sine, 1.0) ** 2)
            beyond = (rules.anchorage(bar.diameter, self.axis == 0) + rules.cover + 2 * slant) / end.sine
            return Family(bar, end.chain, 1 - 2 * k, leg, ceil_to(beyond, 50))
        height = (rules.plate.thickness + bar.diameter) / 2 + self.plan.z(Layer.of(bar.face, self.axis), bar.diameter)
        return Family(bar, end.chain, 1 - 2 * k, leg, ceil_to(height + rules.anchorage(bar.diameter, False), 50))

    def _shape(self, family: Family) -> Floats:
        """The corners as (into the plate from the line's end, across, z)."""
        bar, half = family.bar, family.bar.diameter / 2
        if bar.kind == "loop":
            width, aside = tilt(self.plan, bar.diameter, self.axis)
            bottom, top = (self.plan.surface(Layer.of(face, self.axis)) for face in FACES)
            middle, rise = (top - bottom) / 2, math.sqrt((width - bar.diameter) ** 2 - aside**2) / 2
            sides = (0.0, middle - rise), (-aside, middle + rise)
            return np.array([(family.leg, *sides[0]), (half, *sides[0]), (half, *sides[1]), (family.leg, *sides[1])])
        assert bar.face
        z = self.plan.z(Layer.of(bar.face, self.axis), bar.diameter)
        if self.rules.plate.wall:
            return np.array([(family.leg, 0, z), (-family.outside, 0, z)], dtype=float)
        down = z + half - family.outside
        return np.array([(family.leg, 0, z), (half, 0, z), (half, 0, down)], dtype=float)

    def _place(self, family: Family, places: Floats) -> None:
        bar, (line, at, across) = family.bar, places.T
        along, aside, up = np.eye(3)[[self.axis, 1 - self.axis, 2]]
        inward, mandrel = along * family.inward, self._mandrel(bar, family.chain)
        paths = (
            self._shape(family) @ np.array([inward, aside, up])
            + (np.outer(at, along) + np.outer(across, aside))[:, None]
        )
        shifts = moves(
            (inward, np.arange(0, 91 if mandrel else 1, 10.0), 1.0),
            (aside, outwards(self.spacing / 3, 4), 3.0),
        )
        paths, placed = self.space.fit(
            paths[:, None] + shifts[:, :, None], bar.diameter, mandrel, covered=bool(mandrel)
        )
        paths, line = paths[placed], line[placed]
        for run in np.split(paths, np.flatnonzero(np.diff(line) != 1) + 1):
            self.space.add(bar.kind, run, bar.diameter, mandrel, face=bar.face, spacing=(self.spacing,), occupied=True)
