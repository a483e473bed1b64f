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


class Legs:
    """Arrays with one row for each leg, a bar's legs in order. Points are in the global axes."""

    def __init__(self, groups: Sequence[BarGroup], plates: Sequence[Plate]) -> None:
        self.groups, self.plates = tuple(groups), tuple(plates)
        parts = [_straight_parts(group) for group in groups] or [np.zeros((0, 0, 12))]
        table = np.concatenate([part.reshape(-1, 12) for part in parts])
        self.start, self.end, self.unit = table[:, 0:3], table[:, 3:6], table[:, 6:9]
        self.arc = table[:, 9]
        """The length of the bend before the leg."""
        self.index, self.remaining = table[:, 10].astype(np.intp), table[:, 11].astype(np.intp)
        """How many of the bar's legs come before it, and after it."""
        self.length = norm(self.end - self.start)
        self.group: Ints = np.repeat(np.arange(len(parts)), [part.shape[0] * part.shape[1] for part in parts])
        self.bar: Ints = np.cumsum(self.index == 0) - 1
        self.diameter = self.of_group([group.diameter for group in groups])
        self.area = np.pi * self.diameter**2 / 4
        self._roles: dict[tuple[Role, ...], Mask] = {}
        self._anchored: dict[Strengths, tuple[Floats, Floats, Floats]] = {}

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

    def _anchorage(self, s: Strengths) -> tuple[Floats, Floats, Floats]:
        """Bond per length, and the force anchored behind each leg's start and ahead of its end."""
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
            self._anchored[s] = grip, behind, ahead
        return self._anchored[s]

    @cached_property
    def _lengths(self) -> tuple[Floats, Floats]:
        """The length of bar before each leg's start, and the whole bar's."""
        steps = self.length + self.arc
        before = np.cumsum(steps) - self.length
        return before - before[self.index == 0][self.bar], np.bincount(self.bar, steps).astype(float)[self.bar]

    def anchored(self, legs: Ints, along: Floats, s: Strengths) -> tuple[Floats, Floats]:
        """The force that the bar anchors behind a point of a leg, and ahead: EN 8.4 with α1 to α5 at 1."""
        grip, behind, ahead = (values[legs] for values in self._anchorage(s))
        before, whole = (values[legs] for values in self._lengths)
        least = bond.least_anchorage(self.diameter[legs])
        return (
            np.where(before + along >= least, behind + grip * along, 0.0),
            np.where(whole - before - along >= least, ahead + grip * (self.length[legs] - along), 0.0),
        )

    def force(self, legs: Ints, along: Floats, s: Strengths) -> Floats:
        """The force that legs can take at that distance from their start."""
        return np.asarray(np.minimum(np.minimum(*self.anchored(legs, along, s)), self.area[legs] * s.fyd))


def _straight_parts(group: BarGroup) -> Floats:
    lengths, units, turns = legs_and_turns(group.paths)
    radius = (group.mandrel + group.diameter) / 2
    back, index = (radius * np.tan(turns / 2))[..., None], np.arange(lengths.shape[1])
    table = np.zeros((*lengths.shape, 12))
    table[..., 0:3], table[..., 3:6], table[..., 6:9] = group.paths[:, :-1], group.paths[:, 1:], units
    table[:, 1:, 0:3] += units[:, 1:] * back
    table[:, :-1, 3:6] -= units[:, :-1] * back
    table[:, 1:, 9], table[..., 10], table[..., 11] = radius * turns, index, index[::-1]
    return table


@dataclass(frozen=True, eq=False)
class Lying:
    """The legs that lie in a plate, parallel to its faces, in its own axes."""

    legs: Ints
    start: Floats
    end: Floats
    z: Floats

    @staticmethod
    def within(legs: Legs, plate: Plate, chosen: Mask) -> "Lying":
        level = np.flatnonzero(chosen & (np.abs(legs.unit @ plate.frame.axes[2]) < 0.018) & (legs.length > 1))
        start, end = plate.frame.to_local(legs.start[level]), plate.frame.to_local(legs.end[level])
        box = np.reshape(plate.outline.bounds, (2, 2))
        over = (np.minimum(start, end)[:, :2] < box[1]) & (np.maximum(start, end)[:, :2] > box[0])
        found = np.flatnonzero(over[:, 0] & over[:, 1] & (np.abs(start[:, 2]) < plate.thickness / 2))
        return Lying(level[found], start[found, :2], end[found, :2], (start[found, 2] + end[found, 2]) / 2)

    @cached_property
    def unit(self) -> Floats:
        return np.asarray((self.end - self.start) / norm(self.end - self.start)[:, None])

    def __getitem__(self, chosen: Mask) -> "Lying":
        return Lying(self.legs[chosen], self.start[chosen], self.end[chosen], self.z[chosen])

    def layer(self, axis: int, side: int) -> "Lying":
        return self[(np.abs(self.unit[:, axis]) > PARALLEL) & ((self.z > 0) == (side > 0))]

    def extent(self, axis: int) -> tuple[Floats, Floats, Floats]:
        """Of legs along an axis: where each starts, where it stops, and where it lies across."""
        a, b = self.start[:, axis], self.end[:, axis]
        return np.minimum(a, b), np.maximum(a, b), (self.start[:, 1 - axis] + self.end[:, 1 - axis]) / 2
