"""What holds the wall to its neighbours: loops in the vertical joints, dowels, and vertical ties."""

from collections.abc import Iterator

import numpy as np

from detailer.check.precast.reinforced_wall import EC2, ReinforcedWall, widest_gap
from detailer.codes import bond, connections, precast
from detailer.codes.materials import CONCRETES
from detailer.codes.ties import NK23
from detailer.geometry.arrays import Floats
from detailer.model.bars import BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.shapes import bar_area

_ROOM = "A thicker wall or a wider pier, to make room for the bars."


def joint_findings(placed: ReinforcedWall) -> Iterator[Finding]:
    wall = placed.wall
    for end, side in enumerate(("left", "right")):
        if wall.joints[end] != "none":
            held, at = _joint(placed, end), (end * wall.length, wall.height / 2)
            remedy = "Another kind of joint, a stronger grout or a shorter element."
            yield placed.rule(
                CheckId.VERTICAL_JOINT, NK23, "kN/m", placed.demand.joint_shear, held, remedy, at, "strength", part=side
            )
    yield from _dowels(placed)
    if wall.vertical_ties:
        yield from _ties(placed)


def _joint(placed: ReinforcedWall, end: int) -> float:
    wall, grout, edge = placed.wall, CONCRETES[placed.wall.grout], end * placed.wall.length
    for part in placed.parts:
        if part.kind == "wire_loop" and part.places[0][0] == edge:
            there = min(len(part.places) * part.spacing / wall.height, 1.0)
            return there * connections.wire_loop_joint(part.size, part.spacing, grout, placed.p)
    loops = [(g, path) for g, path in placed.of_role("joint-loop") if path[:, 0].min() < edge < path[:, 0].max()]
    area = sum(2 * bar_area(g.diameter) * _anchored_share(placed, g, path, edge) for g, path in loops)
    return connections.loop_joint(area / wall.height, grout, placed.demand.accidental.fyk, placed.p)


def _anchored_share(placed: ReinforcedWall, group: BarGroup, path: Floats, edge: float) -> float:
    """A closed loop is anchored by its far end; an open one by the bond of its legs."""
    if len(path) > 4:
        return 1.0
    needed = bond.anchorage_length(group.diameter, placed.demand.accidental, poor=True)
    return min(float(np.abs(path[[0, -1], 0] - edge).min()) / needed, 1.0)


def _dowels(placed: ReinforcedWall) -> Iterator[Finding]:
    wall, s = placed.wall, placed.demand.accidental
    dowels = [
        (float(path[0, 0]), group.diameter)
        for group, path in placed.of_role("dowel")
        if path[:, 1].max() > wall.height >= path[:, 1].min() + precast.DOWEL_DEPTH * group.diameter
    ]
    force, held = placed.demand.hold_force, 0.0
    if len(dowels) > 1:
        xs, sizes = np.array(dowels).T
        force, held = placed.demand.dowel_force(xs), connections.dowel(float(sizes.min()), s.fck, s.fyk, placed.p)
    yield placed.rule(CheckId.TOP_DOWELS, NK23, "kN", force, held, _ROOM, None, "strength")


def _ties(placed: ReinforcedWall) -> Iterator[Finding]:
    wall, s = placed.wall, placed.demand.accidental
    foot = wall.materials.cover + 50
    bars = sorted(
        (float(path[0, 0]), group.diameter)
        for group, path in placed.of_role("tie")
        if group.steel.ductility != "A" and path[:, 1].min() <= foot and path[:, 1].max() > wall.height
    )
    if not bars or (len(bars) == 1 and abs(bars[0][0] - wall.length / 2) > wall.length / 6):  # it would tip the wall
        yield placed.rule(CheckId.PANEL_TIES, NK23, "kN", placed.demand.hanging_force, 0, _ROOM, None, "strength")
        return
    xs = np.array([x for x, _ in bars])
    forces, held = placed.demand.tie_forces(xs), np.array([bar_area(size) * s.fyk for _, size in bars])
    i = int(np.argmax(forces / held))
    yield placed.rule(CheckId.PANEL_TIES, NK23, "kN", forces[i], held[i], _ROOM, (xs[i], wall.height), "strength")
    gap, widest = widest_gap(xs, 0, wall.length), placed.p["tie_spacing_vertical"]
    yield placed.rule(CheckId.PANEL_TIE_SPACING, f"{EC2} 9.10.2.5", "mm", gap, widest, "A pier for one more tie.")
