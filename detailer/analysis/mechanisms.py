"""Finds the rigid-body motions that the supports leave free, and puts them into words."""

import numpy as np

from detailer.analysis.assembly import Assembly
from detailer.analysis.elements import FREEDOMS, U, V
from detailer.analysis.joints import to_space
from detailer.analysis.segments import TOUCH, unit
from detailer.analysis.supports import TWISTING, Supports
from detailer.geometry.arrays import Floats, Ints, Mask, norm
from detailer.model.errors import MechanismError

LEVER = 2e-3
"""Supports that are in line to within this share of the structure's size do not stop it from tipping."""


def without_membrane(assembly: Assembly, loads: Floats) -> Mask:
    """The nodes of the pieces that are flat and have no load in their plane."""
    flat = np.zeros(assembly.count, bool)
    for body in np.unique(assembly.body):
        nodes = np.flatnonzero(assembly.body == body)
        heights = assembly.positions[nodes] @ assembly.axes[assembly.plate[nodes[0]], 2]
        flat[nodes] = np.ptp(heights) < TOUCH and not loads[nodes][:, [U, V]].any()
    return flat


def refuse_mechanisms(assembly: Assembly, supports: Supports, no_membrane: Mask) -> None:
    points, motions, bodies = _holds(assembly, supports)
    problems = []
    for body in np.unique(assembly.body):
        nodes = np.flatnonzero(assembly.body == body)
        mine = bodies == body
        if not mine.any():
            problems.append(
                f"{_name(assembly, nodes)} has no support and is free to fall. "
                "Give it supported edges, support lines or columns, or join it to a plate that has them."
            )
            continue
        centre = assembly.positions[nodes].mean(axis=0)
        radius = float(norm(assembly.positions[nodes] - centre).max())
        # What each hold feels of a unit shift, and of a turn that moves the farthest point by a unit.
        shifts, turns = motions[mine, :3], motions[mine, 3:]
        felt = np.c_[shifts, turns + np.cross((points[mine] - centre) / radius, shifts)]
        if no_membrane[nodes[0]]:
            axes = assembly.axes[assembly.plate[nodes[0]]]
            felt = np.r_[felt, np.kron(np.eye(2), axes)[[0, 1, 5]]]
        modes = np.linalg.eigh(felt.T @ felt)[1].T
        free = modes[np.abs(felt @ modes.T).max(axis=0) < LEVER]
        if len(free):
            problems.append(f"{_name(assembly, nodes)} {_motion(assembly, nodes, free, centre, radius)}")
    if problems:
        raise MechanismError(*problems)


def _holds(assembly: Assembly, supports: Supports) -> tuple[Floats, Floats, Ints]:
    """Each held motion's place, its direction in space, and the piece that it acts on.

    The twisting of a hard line is left out: no real bearing steadies a plate by it.
    """
    points, motions, bodies = [np.empty((0, 3))], [np.empty((0, FREEDOMS))], [np.empty(0, np.intp)]
    for line in supports.lines:
        node, kind = np.nonzero(line.held[:, :TWISTING].any(axis=2))
        leaders = assembly.leader[line.nodes[node]]
        in_space = line.held[node, kind].reshape(-1, 2, 3) @ assembly.axes[assembly.plate[leaders]]
        points.append(assembly.positions[leaders])
        motions.append(in_space.reshape(-1, FREEDOMS))
        bodies.append(assembly.body[leaders])
    for pad in supports.pads:
        frame = assembly.meshes[pad.plate].draft.shell.frame
        points.append(to_space(frame, pad.centre[None]))
        motions.append(np.r_[frame.axes[2], 0, 0, 0][None])
        bodies.append(assembly.body[pad.nodes[[pad.shares.argmax()]]])
    return np.concatenate(points), np.concatenate(motions), np.concatenate(bodies)


def _name(assembly: Assembly, nodes: Ints) -> str:
    plates = np.unique(assembly.plate[nodes])
    shells = [assembly.meshes[plate].draft.shell for plate in plates]
    if len(plates) > 1:
        return f"The structure of plates {', '.join(shell.id for shell in shells)}"
    if len(nodes) == len(assembly.meshes[plates[0]].nodes):
        return f"Plate {shells[0].id}"
    x, y, _ = shells[0].frame.to_local(assembly.positions[nodes].mean(axis=0))
    return f"A loose piece of plate {shells[0].id}, around ({x:.0f}, {y:.0f}),"


def _motion(assembly: Assembly, nodes: Ints, free: Floats, centre: Floats, radius: float) -> str:
    """One of the free motions in words, in the axes of the first plate, with its remedy."""
    shell = assembly.meshes[assembly.plate[nodes[0]]].draft.shell
    alone = len(np.unique(assembly.plate[nodes])) == 1
    local = free.reshape(-1, 2, 3) @ shell.frame.axes.T
    tipping = norm(local[:, 1, :2])
    if tipping.max() > 0.01:
        shift, turn = local[tipping.argmax()]
        x, y, _ = (shell.frame.to_local(centre) + radius * np.cross(turn, shift) / (turn @ turn)).round() + 0.0
        angle = round(float(np.degrees(np.arctan2(turn[1], turn[0])))) % 180
        return (
            f"can tip about the line through ({x:.0f}, {y:.0f}) at {angle}° to the x axis of {shell.id}: "
            "its supports are all in one line. Add a support away from that line, or make an edge fixed."
        )
    if alone:
        return (
            "is loaded in its own plane, but is free to slide or turn in it. "
            "Hold a supported edge in the plane, in both directions."
        )
    shift = local[norm(local[:, 0]).argmax(), 0]
    axis = "xyz"[int(np.abs(unit(shift + 1e-12)).argmax())]
    how = f"turn in the plane of {shell.id}" if norm(shift) < 0.5 else f"slide along {axis} of {shell.id}"
    return f"can {how}. Hold its supported edges in their own plane too."
