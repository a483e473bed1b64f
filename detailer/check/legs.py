"""Every straight part of every bar, and the force that bond and bends let it take."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import cKDTree

from detailer.codes import bond
from detailer.codes.materials import Strengths
from detailer.geometry.arrays import Floats, Ints, Mask, norm
from detailer.geometry.bends import legs_and_turns
from detailer.model.bars import BarGroup, Role
from detailer.model.plate import Plate

PARALLEL = np.cos(np.radians(1.0))
ROUNDING = 1e-6
"""mm. A length that lacks no more than this of the least anchorage has it: round figures often meet exactly."""


@dataclass(frozen=True, eq=False)
class Anchorage:
    """What bond and bends hold at one set of strengths, with one row for each leg."""

    grip: Floats
    """Bond per length."""
    behind: Floats
    """The force that is anchored behind the leg's start."""
    ahead: Floats
    """And ahead of its end."""
    length: Floats
    before: Floats
    """The length of bar before the leg's start."""
    onward: Floats
    """And from there on."""
    least: Floats
    """The shortest length that anchors anything."""
    yielding: Floats
    """The force at which the bar yields."""

    def __getitem__(self, chosen: Ints) -> "Anchorage":
        return Anchorage(*(values.take(chosen) for values in vars(self).values()))

    def anchored(self, legs: Ints, along: Floats) -> tuple[Floats, Floats]:
        """The force that the bar anchors behind a point of a leg, and ahead: EN 8.4 with α1 to α5 at 1."""
        own = self[legs]
        least = own.least - ROUNDING
        return (
            np.where(own.before + along >= least, own.behind + own.grip * along, 0.0),
            np.where(own.onward - along >= least, own.ahead + own.grip * (own.length - along), 0.0),
        )

    def force(self, legs: Ints, along: Floats) -> Floats:
        """The force that legs can take at that distance from their start."""
        return np.asarray(np.minimum(np.minimum(*self.anchored(legs, along)), self.yielding.take(legs)))


class Legs:
    """Arrays with one row for each leg, a bar's legs in order. Points are in the global axes."""

    def __init__(self, groups: Sequence[BarGroup], plates: Sequence[Plate]) -> None:
        self.groups, self.plates = tuple(groups), tuple(plates)
        counts = [len(group.paths) * (group.paths.shape[1] - 1) for group in groups]
        self.group: Ints = np.repeat(np.arange(len(groups)), counts)
        corners, table = self.of_group([group.paths.shape[1] for group in groups]), np.empty((sum(counts), 12))
        for count in {group.paths.shape[1] for group in groups}:
            table[corners == count] = _straight_parts([group for group in groups if group.paths.shape[1] == count])
        self.start, self.end, self.unit = (table[:, k : k + 3].copy() for k in (0, 3, 6))
        self.arc = table[:, 9].copy()
        """The length of the bend before the leg."""
        self.index, self.remaining = table[:, 10].astype(np.intp), table[:, 11].astype(np.intp)
        """How many of the bar's legs come before it, and after it."""
        self.length = norm(self.end - self.start)
        self.bar: Ints = np.cumsum(self.index == 0) - 1
        self.diameter = self.of_group([group.diameter for group in groups])
        self.area = np.pi * self.diameter**2 / 4
        self._roles: dict[tuple[Role, ...], Mask] = {}
        self._anchored: dict[Strengths, Anchorage] = {}

    def of_group(self, values: Sequence[float]) -> Floats:
        return np.array(values, dtype=float)[self.group]

    def role(self, *roles: Role) -> Mask:
        if roles not in self._roles:
            self._roles[roles] = np.array([group.role in roles for group in self.groups], dtype=bool)[self.group]
        return self._roles[roles]

    @cached_property
    def poor(self) -> Mask:
        """Poor bond: level legs, except in the lowest 250 mm of a slab."""
        poor = np.abs(self.unit[:, 2]) < np.sqrt(0.5)
        for plate in (plate for plate in self.plates if not plate.wall):
            x, y, z = plate.frame.to_local((self.start + self.end) / 2).T
            height = z + plate.thickness / 2
            low = (height > 0) & (height <= min(bond.GOOD_BOND_DEPTH, plate.thickness))
            poor &= ~(low & shapely.contains_xy(plate.outline, x, y))
        return np.asarray(poor)

    @cached_property
    def _half_spacing(self) -> Floats:
        """a_b at the bend before each leg: half the distance to the next bar's bend, among bars of its kind."""
        result = np.full(len(self.bar), 100.0)
        kinds: dict[tuple[str, str], int] = {}
        kind = self.of_group([kinds.setdefault((g.plate, g.role), len(kinds)) for g in self.groups])
        for k in range(len(kinds)):
            bends = np.flatnonzero((kind == k) & (self.index > 0) & ~self.role("link", "chair"))
            if len(bends) > 1:
                corners = (self.start[bends] + self.end[bends - 1]) / 2
                distance, other = cKDTree(corners).query(corners, k=min(6, len(bends)))
                distance[self.bar[bends][other] == self.bar[bends][:, None]] = np.inf
                result[bends] = np.clip(distance.min(axis=1) / 2, self.diameter[bends], 100.0)
        return result

    def anchorage(self, s: Strengths) -> Anchorage:
        if s not in self._anchored:
            grip = np.pi * self.diameter * np.where(self.poor, bond.bond_strength(s, True), bond.bond_strength(s))
            mandrel = self.of_group([group.mandrel for group in self.groups])
            # 8.3(3): a bend with no more than 5 φ of anchorage behind it need not meet eq. 8.1.
            limit = np.maximum(
                bond.bend_force(self.diameter, mandrel, self._half_spacing, s),
                grip * (self.arc + 5 * self.diameter),
            )
            behind, ahead = np.zeros((2, len(grip)))
            for k in range(1, self.index.max(initial=0) + 1):
                i = np.flatnonzero(self.index == k)
                behind[i] = np.minimum(behind[i - 1] + grip[i - 1] * (self.length[i - 1] + self.arc[i]), limit[i])
                i = np.flatnonzero(self.remaining == k) + 1
                ahead[i - 1] = np.minimum(ahead[i] + grip[i] * (self.length[i] + self.arc[i]), limit[i])
            least = bond.least_anchorage(self.diameter)
            self._anchored[s] = Anchorage(grip, behind, ahead, self.length, *self._lengths, least, self.area * s.fyd)
        return self._anchored[s]

    @cached_property
    def _lengths(self) -> tuple[Floats, Floats]:
        """The length of bar before each leg's start, and from there on."""
        steps = self.length + self.arc
        before = np.cumsum(steps) - self.length
        before -= before[self.index == 0][self.bar]
        return before, np.bincount(self.bar, steps).astype(float)[self.bar] - before

    def force(self, legs: Ints, along: Floats, s: Strengths) -> Floats:
        """The force that legs can take at that distance from their start."""
        return self.anchorage(s).force(legs, along)


def _straight_parts(groups: Sequence[BarGroup]) -> Floats:
    """The rows of `Legs` for groups whose bars have the same number of corners."""
    paths = np.concatenate([group.paths for group in groups])
    lengths, units, turns = legs_and_turns(paths)
    radius = np.repeat([(g.mandrel + g.diameter) / 2 for g in groups], [len(g.paths) for g in groups])[:, None]
    back, index = (radius * np.tan(turns / 2))[..., None], np.arange(lengths.shape[1])
    table = np.zeros((*lengths.shape, 12))
    table[..., 0:3], table[..., 3:6], table[..., 6:9] = paths[:, :-1], paths[:, 1:], units
    table[:, 1:, 0:3] += units[:, 1:] * back
    table[:, :-1, 3:6] -= units[:, :-1] * back
    table[:, 1:, 9], table[..., 10], table[..., 11] = radius * turns, index, index[::-1]
    return table.reshape(-1, 12)


@dataclass(frozen=True, eq=False)
class Lying:
    """The legs that lie in a plate, parallel to its faces, in its own axes."""

    legs: Ints
    start: Floats
    end: Floats
    z: Floats

    @staticmethod
    def within(legs: Legs, plate: Plate, chosen: Mask) -> "Lying":
        normal = plate.frame.axes[2]
        near = np.abs(legs.start @ normal - normal @ plate.frame.origin) < plate.thickness
        level = np.flatnonzero(chosen & near & (np.abs(legs.unit @ normal) < 0.018) & (legs.length > 1))
        start, end = (plate.frame.to_local(points.take(level, axis=0)) for points in (legs.start, legs.end))
        box = np.reshape(plate.outline.bounds, (2, 2))
        over = (np.minimum(start, end)[:, :2] < box[1]) & (np.maximum(start, end)[:, :2] > box[0])
        found = np.flatnonzero(over[:, 0] & over[:, 1] & (np.abs(start[:, 2]) < plate.thickness / 2))
        return Lying(level[found], start[found, :2], end[found, :2], (start[found, 2] + end[found, 2]) / 2)

    @cached_property
    def unit(self) -> Floats:
        return np.asarray((self.end - self.start) / norm(self.end - self.start)[:, None])

    def __getitem__(self, chosen: Mask) -> "Lying":
        rows = np.flatnonzero(chosen)  # `take` is the fastest way to pick rows
        return Lying(self.legs.take(rows), self.start.take(rows, 0), self.end.take(rows, 0), self.z.take(rows))

    def layer(self, axis: int, side: int) -> "Lying":
        return self[(np.abs(self.unit[:, axis]) > PARALLEL) & ((self.z > 0) == (side > 0))]

    def extent(self, axis: int) -> tuple[Floats, Floats, Floats]:
        """Of legs along an axis: where each starts, where it stops, and where it lies across."""
        a, b = self.start[:, axis], self.end[:, axis]
        return np.minimum(a, b), np.maximum(a, b), (self.start[:, 1 - axis] + self.end[:, 1 - axis]) / 2
