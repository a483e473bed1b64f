"""A floor's bars as the checker sees them: legs along u, v and z, found by where they lie."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from detailer.design.ties import TieRules
from detailer.geometry.arrays import Floats, Point, norm
from detailer.model.bars import BarGroup, Role
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.floor import LineSegment

UP = 2
"""The axis of an upright leg."""


@dataclass(frozen=True, eq=False)
class Bar:
    path: Floats
    diameter: int
    mandrel: int
    role: Role
    mark: str

    @cached_property
    def stations(self) -> Floats:
        """How far along the bent bar each corner is. Every bend of a tie is a right angle."""
        lengths = norm(np.diff(self.path, axis=0))
        saved = (2 - math.pi / 2) * (self.mandrel + self.diameter) / 2
        corners = np.ones(len(lengths) + 1)
        corners[[0, -1]] = 0
        return np.concatenate([[0.0], np.cumsum(lengths - saved * (corners[:-1] + corners[1:]) / 2)])


@dataclass(frozen=True, eq=False)
class Leg:
    bar: Bar
    index: int
    axis: int
    low: float
    high: float
    middle: tuple[float, float, float]

    def corner(self, way: int) -> int:
        """The index in the path of the leg's lower (-1) or higher (+1) end."""
        rising = self.bar.path[self.index + 1, self.axis] > self.bar.path[self.index, self.axis]
        return self.index + int(rising == (way > 0))

    def bent(self, way: int) -> bool:
        return 0 < self.corner(way) < len(self.bar.path) - 1

    def end(self, way: int) -> float:
        return self.high if way > 0 else self.low


@dataclass(frozen=True)
class Held:
    """What the bars at one site can carry."""

    force: float
    at: Point
    bars: tuple[int, ...]
    marks: frozenset[str]

    @staticmethod
    def by(force: float, at: Point, bars: Iterable[Bar]) -> "Held":
        own = list(dict.fromkeys(bars))
        return Held(force, at, tuple(bar.diameter for bar in own), frozenset(bar.mark for bar in own))

    def through(self, other: "Held") -> "Held":
        """The force passes through both sets of bars, one after the other."""
        return Held(min(self.force, other.force), self.at, self.bars + other.bars, self.marks | other.marks)


class ReinforcedFloor:
    def __init__(self, rules: TieRules, groups: Sequence[BarGroup]) -> None:
        self.rules, self.floor, self.groups = rules, rules.floor, groups
        self.bars = [
            Bar(path, group.diameter, group.mandrel, group.role, mark)
            for group in groups
            for path, mark in zip(self.floor.turned(group.paths), group.marks, strict=True)
        ]
        self.legs = [leg for bar in self.bars for leg in _legs(bar)]
        rows = [(leg.axis, leg.low, leg.high, *leg.middle) for leg in self.legs]
        self._table = np.array(rows, dtype=float).reshape(-1, 6).T

    def along(self, line: LineSegment, reach: float, role: Role = "tie") -> list[Leg]:
        """The level legs that run beside some of a line, within `reach` of it."""
        axis, low, high, *middle = self._table
        near = (axis == line.axis) & (low <= line.end) & (high >= line.start)
        near &= np.abs(middle[1 - line.axis] - line.at) <= reach
        return [leg for i in np.flatnonzero(near) if (leg := self.legs[i]).bar.role == role]

    def standing(self, line: LineSegment, reach: float, beyond: float = 0.0) -> list[Leg]:
        """The straight upright bars within `reach` of a line, and no more than `beyond` past its ends."""
        axis, _, _, *middle = self._table
        near = (axis == UP) & (np.abs(middle[1 - line.axis] - line.at) <= reach)
        near &= np.abs(middle[line.axis] - line.middle) <= line.length / 2 + beyond
        return [leg for i in np.flatnonzero(near) if len((leg := self.legs[i]).bar.path) == 2]

    def worst(
        self, check: CheckId, clause: str, unit: str, cases: Iterable[tuple[float, float, Point]], remedy: str
    ) -> list[Finding]:
        """Of cases as (demand, capacity, place); nothing if there are none."""
        found = (
            Finding(check, clause, unit, float(a), float(b), "detailing", self.floor.id, self.floor.xy(at), "", remedy)
            for a, b, at in cases
        )
        worst = max(found, key=lambda finding: finding.utilisation, default=None)
        return [worst] if worst else []


def _legs(bar: Bar) -> Iterable[Leg]:
    """A skew leg serves no tie."""
    for i, (a, b) in enumerate(zip(bar.path.tolist(), bar.path[1:].tolist(), strict=False)):
        moving = [axis for axis in range(3) if abs(a[axis] - b[axis]) > 0.01]
        if len(moving) == 1:
            low, high = sorted((a[moving[0]], b[moving[0]]))
            yield Leg(bar, i, moving[0], low, high, ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2))
