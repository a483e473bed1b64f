"""A joint between two plates, as the layout of one of them sees it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from detailer.geometry.arrays import Floats
from detailer.layout.catalogue.edges import WIDE_LOOP
from detailer.layout.families import PlateLayers
from detailer.model.plate import FACES, Chain, Layer, Plate

BEHIND_MESH = 20.0
"""mm between a U-bar's back and the far mesh of the plate that it ends in, whose bars run beside it."""
LONGEST_LEG = 6000.0
BESIDE_OPENING = 15.0


@dataclass(frozen=True, eq=False)
class PlateJoint:
    """Points and directions are in the axes of the plate that has the chain."""

    own: PlateLayers
    chain: Chain
    everyone: Mapping[str, PlateLayers]

    @property
    def other(self) -> PlateLayers:
        return self.everyone[self.chain.name]

    @property
    def _plates(self) -> tuple[Plate, Plate]:
        return self.own.rules.plate, self.other.rules.plate

    @cached_property
    def _other_axes(self) -> Floats:
        own, other = self._plates
        return np.asarray(other.frame.axes @ own.frame.axes.T)

    def seen_by_other(self, points: Floats) -> Floats:
        own, other = self._plates
        return other.frame.to_local(own.frame.to_global(points))

    @property
    def owned(self) -> bool:
        """Whether this plate lists the bars that the two share: a slab before a wall, then the thinner one."""
        own, other = ((plate.wall, plate.thickness, plate.id) for plate in self._plates)
        return own < other

    @cached_property
    def other_chain(self) -> int:
        """The index of the other plate's chain at this joint. Of several, the longest."""
        own, other = self._plates
        meeting = [i for i, chain in enumerate(other.chains) if chain.name == own.id]
        return max(meeting, key=lambda i: other.chains[i].line.length)

    @cached_property
    def _other_inward(self) -> Floats:
        return self._plates[1].chains[self.other_chain].sides[0].inward

    @cached_property
    def other_axis(self) -> int:
        """Of the other plate's bars that end at this joint most squarely."""
        return int(np.abs(self._other_inward).argmax())

    @cached_property
    def into_other(self) -> Floats:
        """The direction from the joint into the other plate."""
        return np.asarray(self._other_inward @ self._other_axes[:2])

    def depth_in_other(self, points: Floats) -> Floats:
        """How far points are from the other plate's edge at this joint."""
        side = self._plates[1].chains[self.other_chain].sides[0]
        return np.asarray((self.seen_by_other(points)[..., :2] - side.start) @ side.inward)

    def distance_to(self, points: Floats, heading: Floats, z: float) -> Floats:
        """How far points travel to a level z of the other plate."""
        rate = float(heading @ self._other_axes[2])
        return np.asarray((z - self.seen_by_other(points)[..., 2]) / (rate if abs(rate) > 1e-6 else 1e-6))

    def far_layer(self, heading: Floats) -> Layer:
        """The layer of the other plate, square to the joint, that bars with this heading come to last."""
        return Layer.of(FACES[int(heading @ self._other_axes[2] > 0)], self.other_axis if self.is_corner else 0)

    @property
    def is_corner(self) -> bool:
        return bool(self.chain.joint and self.chain.joint.convex)

    def deepest(self, heading: Floats) -> float:
        """The level z of the other plate that a wall's U-bars end at: its far level bars at a corner of two walls,
        and otherwise inside its far mesh.
        """
        layer = self.far_layer(heading)
        if self.is_corner and self._plates[1].wall:
            return layer.side * self.other.surface(layer)
        return layer.side * (self.other.core(layer.face) - BEHIND_MESH)

    @property
    def _beside_opening(self) -> float:
        """How far past its cover a leg passes an opening. In the inner layer it is behind the bends of the U-bars."""
        behind = (WIDE_LOOP / 2 + 1) * min(self.other.slot[self.other.outermost], 16)
        return BESIDE_OPENING if self.other_axis == self.other.outermost else behind

    def room_in_other(self, corners: Floats, diameter: int) -> Floats:
        """How far legs can run from their corners into the other plate. 0 where they would miss its clear length."""
        rules, starts = self.other.rules, self.seen_by_other(corners)[:, :2]
        side, cover = rules.plate.chains[self.other_chain].sides[0], rules.cover_to(diameter)
        faces = starts + np.outer((side.start - starts) @ side.inward + side.bearing + 1, side.inward)
        lanes = shapely.linestrings(np.stack([faces, starts + LONGEST_LEG * side.inward], axis=1))
        lanes = shapely.buffer(lanes, cover + diameter / 2 + self._beside_opening, cap_style="flat")
        blocked, bar = shapely.get_coordinates(shapely.difference(lanes, rules.plate.concrete), return_index=True)
        room = np.full(len(corners), LONGEST_LEG)
        np.minimum.at(room, bar, (blocked - starts[bar]) @ side.inward)
        return np.asarray((room - cover) * shapely.dwithin(rules.plate.clear, shapely.points(faces), diameter))
