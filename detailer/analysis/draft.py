"""The lines that a plate's mesh must follow, in axes turned to suit its edges."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from detailer.analysis.joints import ShellJoint, to_plane
from detailer.analysis.segments import boundary, clipped
from detailer.analysis.structure import Shell
from detailer.geometry.arrays import Floats, Frame, Ints, norm
from detailer.model.errors import InputError

BOUNDARY = -1
"""A segment's tag. Line restraints have their index as their tag, and the joints follow them."""
MOST_SEGMENTS = 3000


@dataclass(frozen=True, eq=False)
class Draft:
    shell: Shell
    turn: Floats
    """The grid's axes as rows, in the plate's axes."""
    frame: Frame
    """The grid's axes in space."""
    segments: Floats
    tags: Ints

    def turned(self, shape: Polygon) -> Polygon:
        return shapely.transform(shape, lambda points: points @ self.turn.T)


def joint_tag(shell: Shell, joint: int) -> int:
    return len(shell.lines) + joint


def draft(index: int, shell: Shell, joints: Sequence[ShellJoint]) -> Draft:
    pieces = {BOUNDARY: boundary(shell.region)}
    if len(pieces[BOUNDARY]) + len(shell.lines) > MOST_SEGMENTS:
        raise InputError(f"Plate {shell.id} has over {MOST_SEGMENTS} edges and supports. Use fewer facets.")
    for tag, line in enumerate(shell.lines):
        pieces[tag] = clipped(np.array(line.start, float), np.array(line.end, float), shell.region)
    for number, joint in enumerate(joints):
        if index in joint.shells:
            pieces[joint_tag(shell, number)] = to_plane(shell.frame, joint.ends)[None]
    segments = np.concatenate(list(pieces.values()))
    tags = np.repeat(list(pieces), [len(piece) for piece in pieces.values()])
    angle = _main_direction(segments)
    turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    x_axis, y_axis = turn @ shell.frame.axes[:2]
    frame = Frame(shell.frame.origin, tuple(x_axis), tuple(y_axis))
    return Draft(shell, turn, frame, segments @ turn.T, tags)


def _main_direction(segments: Floats) -> float:
    """The grid's angle: the one that most of the lines follow, so that a turned plate meshes alike."""
    run = segments[:, 1] - segments[:, 0]
    angles = np.arctan2(run[:, 1], run[:, 0])
    candidates = np.r_[0.0, angles[np.argsort(-norm(run).round(3), kind="stable")[:50]]]
    followed = (np.abs(np.sin(2 * (angles - candidates[:, None]))) < 2e-4) @ norm(run)
    return float(candidates[np.argmax(followed >= 0.999 * followed.max())])
