"""A bar set as a detail asks for it: a row of like bars, with the lengths and the slots that would serve."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from detailer.geometry.arrays import Box, Floats, Mask
from detailer.model.bars import BarGroup, Role
from detailer.model.plate import Face, Plate
from detailer.model.shapes import shapes_of

UP = np.array([0.0, 0.0, 1.0])


def along_axis(axis: int) -> Floats:
    """The unit vector of a plate's x or y."""
    return np.asarray(np.eye(3)[axis])


def in_space(points: Floats) -> Floats:
    """Points or vectors of a plate's mid-plane, with z = 0 added."""
    return np.concatenate([points, np.zeros((*points.shape[:-1], 1))], axis=-1)


@dataclass(frozen=True, eq=False)
class OpenLength:
    """A straight length or an outer leg that may be anything within two limits, because a lap takes up the rest."""

    least: float
    most: float
    growth: Floats
    """(corner, 3): how the corners of a path move for each mm that is added."""
    longest: bool = False
    """Whether its end is an anchorage, which the longest round length serves best."""


@dataclass(frozen=True, eq=False)
class BarSet:
    """Paths and shifts are in the plate's axes."""

    plate: Plate
    role: Role
    diameter: int
    mandrel: int
    paths: Floats
    """(bar, corner, 3), with each open length at its least. With two faces, the second half of them is the top's."""
    faces: tuple[Face | None, ...] = (None,)
    spacing: tuple[int, ...] = ()
    lengths: tuple[OpenLength, ...] = ()
    """None for a fixed shape or a stepped series; one for a straight bar or both legs of a U-bar; two for an L-bar."""
    slots: Floats = field(default_factory=lambda: np.zeros((1, 1, 3)))
    """(slot, bar or 1, 3): the shifts of the whole set that the detail allows, the best first."""
    aside: Floats | None = None
    """Further shifts, of the same form, for single bars where the set crosses a mesh that is not on its grid."""
    allowed: Callable[[Floats], Mask] | None = None
    """Which of some shifted paths keep their cover."""
    fallback: "Callable[[], BarSet] | None" = None
    """Gives a set of fewer bars with the same open lengths, for where there is no room for these."""
    gives_way_to_links: bool = True
    """Whether it would rather lie a little further off than in the slots of links."""
    zone: Box | None = None
    optional: bool = False
    """Whether the set is left out sooner than ordered as a mark of one or two bars."""

    @cached_property
    def form(self) -> Hashable:
        """What sets must have in common to share a mark once their open lengths are equal."""
        shape = shapes_of(self.paths[:1], self.diameter, self.mandrel)[0]
        return self.diameter, shape.mandrel, shape.angles, shape.legs[1:-1], self.role == "dowel"

    def paths_with(self, lengths: Sequence[float]) -> Floats:
        """The paths once the open lengths are chosen."""
        added = [(chosen - own.least) * own.growth for own, chosen in zip(self.lengths, lengths, strict=True)]
        return np.asarray(self.paths + np.sum(added, axis=0))

    def groups(self, paths: Floats, placed: Mask | None = None) -> list[BarGroup]:
        """One for each face, of the bars that were placed."""
        by_face = paths.reshape(len(self.faces), -1, *paths.shape[1:])
        if placed is None or placed.all():
            return [self._group(face, own) for face, own in zip(self.faces, by_face, strict=True) if len(own)]
        parts = zip(self.faces, by_face, placed.reshape(by_face.shape[:2]), strict=True)
        return [self._group(face, run) for face, own, mask in parts for run in self._unbroken(own, mask)]

    def _unbroken(self, paths: Floats, kept: Mask) -> list[Floats]:
        """A row is parted where a bar is left out. A lattice of links or chairs stays one."""
        bars = np.flatnonzero(kept)
        runs = [bars] if self.zone else np.split(bars, np.flatnonzero(np.diff(bars) > 1) + 1)
        return [paths[run] for run in runs if len(run)]

    def _group(self, face: Face | None, paths: Floats) -> BarGroup:
        spacing = self.spacing if len(paths) > 1 or self.zone else ()
        return BarGroup(
            self.plate.id,
            self.role,
            self.plate.materials.steel,
            self.diameter,
            self.mandrel,
            self.plate.frame.to_global(paths),
            face,
            spacing,
            self.zone,
            galvanised=self.role == "dowel",
        )


def straight_length(
    unit: Floats, needed: tuple[float, float], room: tuple[float, float], longest: bool = False
) -> OpenLength:
    """Of a bar that must cover `needed` and may fill `room`, both measured along `unit`."""
    before, after = max(needed[0] - room[0], 0.0), max(room[1] - needed[1], 0.0)
    share = before / (before + after) if before + after else 0.5
    least = needed[1] - needed[0]
    return OpenLength(least, least + before + after, np.array([-share * unit, (1 - share) * unit]), longest)


def outwards(limit: float, step: float) -> Floats:
    """0, and then ever further to either side."""
    steps = np.arange(step, limit + 1e-6, step)
    return np.concatenate([[0.0], np.column_stack([steps, -steps]).ravel()])


def shifts(*ways: tuple[Floats, Floats, float]) -> Floats:
    """Every sum of one move of each way, the cheapest first: (shift, bar or 1, 3).

    A way is a direction, (3,) or one for each bar; the distances that may be moved in it; and the cost of a mm.
    """
    moves, costs = np.zeros((1, 1, 3)), np.zeros(1)
    for direction, distances, cost in ways:
        own = np.reshape(direction, (1, -1, 3)) * distances[:, None, None]
        moves = (moves[:, None] + own).reshape(len(moves) * len(own), -1, 3)
        costs = (costs[:, None] + np.abs(distances) * cost).ravel()
    return moves[np.argsort(costs, kind="stable")]
