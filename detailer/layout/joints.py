"""What the layout of one plate must know of the plates joined to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from detailer.check.cover import covered_together
from detailer.geometry.arrays import Floats, Mask
from detailer.geometry.contact import Pieces
from detailer.layout.plan import EndBar, Plan
from detailer.model.plate import FACES, Chain, Face, Layer, Plate

Plans = Mapping[str, Plan]


def anchors(plates: Sequence[Plate], spacing: float) -> list[tuple[float | None, float | None]]:
    """Lines that run on from roof to wall to floor, and round the walls.

    In plan they are shifted to leave most room for the loops that come through them from the partitions.
    """
    walls = [plate for plate in plates if plate.wall]
    if len(plates) == 1:
        return [(None, None)]
    phases = []
    for axis in (0, 1):
        stems = [w for w in walls if abs(w.frame.axes[2, axis]) > 0.9999 and is_stem(w)]
        legs = [
            w.frame.origin[axis] + side * (w.thickness / 2 - w.materials.cover - 6) for w in stems for side in (-1, 1)
        ]
        trials = np.arange(0, spacing, 5.0)[:, None]
        room = [np.abs((legs - trials - shift + spacing / 2) % spacing - spacing / 2) for shift in (0, spacing / 2)]
        score = sum(weight * r.min(axis=1, initial=35.0) for weight, r in zip((3, 1), room, strict=True))
        phases.append(float(trials[np.argmax(score), 0]))
    _, foot, _, top = walls[0].clear.bounds
    level = round(foot + (top - foot - 80) % spacing / 2 + 48)
    result: list[tuple[float | None, float | None]] = []
    for plate in plates:
        along = plate.frame.axes[0, :2]
        upright = float((phases - np.array(plate.frame.origin[:2])) @ along) if np.abs(along).max() > 0.9999 else None
        result.append((level, upright) if plate.wall else (phases[1], phases[0]))
    return result


def is_stem(wall: Plate) -> bool:
    """Whether a wall meets others only in Ts, as a partition does."""
    return wall.wall and all(edge.joint is None or edge.joint.convex is None for edge in wall.edges)


def matched(plans: Sequence[Plan]) -> list[Plan]:
    """The plans with one size of corner bar at each joint: both plates must have a layer thick enough for it."""
    sizes: dict[frozenset[str], int] = {}

    def joint(plan: Plan, chain: int) -> frozenset[str]:
        return frozenset((plan.rules.plate.id, plan.rules.plate.chains[chain].name))

    for plan in plans:
        for (chain, _), bars in plan.endings.items():
            for bar in (bar for bar in bars if bar.kind == "corner"):
                sizes[joint(plan, chain)] = max(bar.diameter, sizes.get(joint(plan, chain), 0))
    return [
        replace(plan, endings={
            key: tuple(replace(b, diameter=sizes[joint(plan, key[0])]) if b.kind == "corner" else b for b in bars)
            for key, bars in plan.endings.items()
        })
        for plan in plans
    ]  # fmt: skip


@dataclass(frozen=True, eq=False)
class Meeting:
    """One joint, seen from one of its plates. Points and directions are in that plate's axes."""

    plan: Plan
    chain: Chain
    plans: Plans

    @property
    def other(self) -> Plan:
        return self.plans[self.chain.name]

    @cached_property
    def _axes(self) -> Floats:
        """The other plate's axes."""
        return np.asarray(self.other.rules.plate.frame.axes @ self.plan.rules.plate.frame.axes.T)

    def _seen_by_other(self, points: Floats) -> Floats:
        return self.other.rules.plate.frame.to_local(self.plan.rules.plate.frame.to_global(points))

    @property
    def owned(self) -> bool:
        """Whether this plate lists the bars that the two share: a slab before a wall, then the thinner one."""
        mine, other = ((p.wall, p.thickness, p.id) for p in (self.plan.rules.plate, self.other.rules.plate))
        return mine < other

    @cached_property
    def far_end(self) -> tuple[int, int, Floats]:
        """Of the other plate: its chain at this joint, the axis of the bars that end there, and their direction."""
        plate = self.other.rules.plate
        index = next(i for i, chain in enumerate(plate.chains) if chain.name == self.plan.rules.plate.id)
        inward = plate.chains[index].sides[0].inward
        return index, int(np.abs(inward).argmax()), inward @ self._axes[:2]

    @property
    def partner(self) -> EndBar | None:
        """The corner bar as the other plate has it."""
        index, axis, _ = self.far_end
        return next((bar for bar in self.other.endings.get((index, axis), ()) if bar.kind == "corner"), None)

    def _distance(self, points: Floats, heading: Floats, z: float) -> Floats:
        """How far the points travel to the other plate's level z."""
        rate = float(heading @ self._axes[2])
        return np.asarray((z - self._seen_by_other(points)[..., 2]) / (rate if abs(rate) > 1e-6 else 1e-6))

    def covers(self, paths: Floats, diameter: int, mandrel: int) -> Mask:
        """Whether bars that pass through the joint keep their cover, in whichever plate they are."""
        rules = self.plan.rules
        along = self.chain.locate(paths[:, 1, :2])
        # In a square element, only a bar in a corner block can come near a third plate's opening.
        doubtful = (np.minimum(along, self.chain.line.length - along) < 2 * self.chain.bearing) | (not self.square)
        covered = np.ones(len(paths), dtype=bool)
        if doubtful.any() and (paths.shape[1] == 3 or not self.square):
            pieces = Pieces.of(rules.plate.frame.to_global(paths[doubtful]), diameter, mandrel)
            plates = [plan.rules.plate for plan in self.plans.values()]
            bare = ~covered_together(plates, pieces, np.full(len(pieces.bar), rules.cover_to(diameter)))
            covered[doubtful] = np.bincount(pieces.bar, bare) == 0
        return covered

    @cached_property
    def square(self) -> bool:
        """Whether every plate of the element lies along the axes."""
        return all(np.abs(plan.rules.plate.frame.axes).max(axis=1).min() > 0.9999 for plan in self.plans.values())

    def pull_back(self, corners: Floats, heading: Floats) -> float:
        """How far a wall's loop with these corners must stay back: inside the far mesh, or a corner's cover."""
        if not self.plan.rules.plate.wall:
            return 0.0
        face: Face = FACES[int(heading @ self._axes[2] > 0)]
        other = self.other.rules
        corner = other.plate.wall and self.chain.joint and self.chain.joint.convex
        level = self.other.surface(Layer.of(face, 0)) if corner else self.other.core(face)
        return max(-float(self._distance(corners, heading, Layer.of(face, 0).side * level).min()), 0.0)

    def turn(self, points: Floats, heading: Floats, diameter: int) -> Floats:
        """How far bars run on from the points before they reach the layer on the outside of the corner."""
        index, axis, _ = self.far_end
        joint = self.other.rules.plate.chains[index].joint
        layer = Layer.of(joint.convex if joint and joint.convex else "top", axis)
        return self._distance(points, heading, self.other.z(layer, diameter))

    def room(self, points: Floats, direction: Floats, diameter: int) -> Floats:
        """How far legs can run from the points into the other plate, give or take a shift to the side."""
        rules, start = self.other.rules, self._seen_by_other(points)[:, :2]
        heading = self._axes[:2] @ direction
        heading /= np.hypot(*heading)
        cover = rules.cover_to(diameter)
        side = rules.plate.chains[self.far_end[0]].sides[0]
        first = start + np.outer((side.start - start) @ side.inward + side.bearing + 1, heading)
        lanes = shapely.linestrings(np.stack([first, start + 6000 * heading], axis=1))
        blocked = shapely.difference(
            shapely.buffer(lanes, cover + diameter + 20, cap_style="flat"), rules.plate.concrete
        )
        corners, bar = shapely.get_coordinates(blocked, return_index=True)
        room = np.full(len(points), 6000.0)
        np.minimum.at(room, bar, (corners - start[bar]) @ heading)
        return np.asarray(room - cover)
