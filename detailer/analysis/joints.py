"""Finds the lines along which plates meet."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np
import shapely

from detailer.analysis.segments import SNAP, boundary, clipped, unit, within
from detailer.analysis.structure import Shell
from detailer.geometry.arrays import Floats, Frame, norm
from detailer.model.errors import InputError

PARALLEL = 1e-4
"""Radians."""


@dataclass(frozen=True, eq=False)
class ShellJoint:
    shells: tuple[int, int]
    ends: Floats
    """(2, 3), global."""

    def stations(self, frame: Frame, points: Floats) -> Floats:
        """How far along the joint the points of a plate are."""
        return np.asarray((to_space(frame, points) - self.ends[0]) @ unit(self.ends[1] - self.ends[0]))


def to_space(frame: Frame, points: Floats) -> Floats:
    return np.asarray(points @ frame.axes[:2] + frame.origin)


def to_plane(frame: Frame, points: Floats) -> Floats:
    return frame.to_local(points)[..., :2]


def find_joints(shells: Sequence[Shell]) -> list[ShellJoint]:
    return list(_joints_of(tuple(shells)))


@lru_cache(maxsize=1)  # a shelter's joints are inspected before it is analysed
def _joints_of(shells: tuple[Shell, ...]) -> tuple[ShellJoint, ...]:
    joints, boxes = [], [_box_round(shell) for shell in shells]
    for (i, a), (j, b) in combinations(enumerate(shells), 2):
        if (boxes[i][0] > boxes[j][1]).any() or (boxes[j][0] > boxes[i][1]).any():
            continue
        direction = np.cross(a.frame.axes[2], b.frame.axes[2])
        lines = _butting(a, b) if norm(direction) < PARALLEL else _crossing(a, b, unit(direction))
        joints += [ShellJoint((i, j), ends) for ends in lines if norm(ends[1] - ends[0]) > 2 * SNAP]
    return tuple(joints)


def _box_round(shell: Shell) -> tuple[Floats, Floats]:
    """The least and the greatest x, y and z at which another plate could meet it."""
    corners, reach = to_space(shell.frame, shapely.get_coordinates(shell.region)), shell.thickness + 2 * SNAP
    return corners.min(axis=0) - reach, corners.max(axis=0) + reach


def _crossing(a: Shell, b: Shell, direction: Floats) -> list[Floats]:
    """The stretches of the line common to both planes that are in both plates."""
    normals = np.array([a.frame.axes[2], b.frame.axes[2]])
    along = to_space(a.frame, boundary(a.region)) @ direction
    levels = [normals[0] @ a.frame.origin, normals[1] @ b.frame.origin, along.min()]
    start = np.linalg.solve(np.vstack([normals, direction]), levels)
    end = start + np.ptp(along) * direction
    in_a, in_b = (within(to_plane(s.frame, start), to_plane(s.frame, end), s.region, SNAP) for s in (a, b))
    common = [(max(p[0], q[0]), min(p[1], q[1])) for p in in_a for q in in_b]
    return [start + np.outer(stretch, direction) for stretch in common if stretch[1] > stretch[0]]


def _butting(a: Shell, b: Shell) -> list[Floats]:
    """The common edges of parallel plates. Walls of unequal thickness may have their mid-planes apart."""
    corner = to_space(b.frame, boundary(b.region)[0, 0])
    if abs(a.frame.to_local(corner)[2]) > max(a.thickness, b.thickness) / 2:
        return []
    other = shapely.transform(b.region, lambda points: to_plane(a.frame, to_space(b.frame, points)))
    if a.region.intersects(other.buffer(-2 * SNAP)):
        raise InputError(f"Plates {a.id} and {b.id} overlap in one plane. End one where the other begins.")
    return [to_space(a.frame, piece) for p, q in boundary(a.region) for piece in clipped(p, q, other, SNAP)]
