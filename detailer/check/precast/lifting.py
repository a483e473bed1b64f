"""The lifting loops, and the wall as it hangs from them."""

from collections.abc import Iterator

import numpy as np

from detailer.check.precast.reinforced_wall import EC2, ReinforcedWall
from detailer.check.reinforced_plate import governing
from detailer.codes import connections, precast
from detailer.geometry.arrays import Floats
from detailer.model.bars import BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding

OFF_CENTRE = 10.0
"""mm by which the loops' middle may miss the centre of gravity."""
ABOVE_SOFFIT = 100.0
"""A loop that ends this near the soffit of a lintel with links lifts it from below."""
_EDGE = 150.0
_BESIDE = 120.0
"""A loop this near an opening is still over its lintel's bearing."""
_CLAUSE = f"{EC2} 10.2"
_REMEDY = "A lighter element, or a wider pier or deeper lintel for the loops."


def loop_places(placed: ReinforcedWall) -> tuple[float, float] | None:
    xs = sorted(float(path[:, 0].min() + path[:, 0].max()) / 2 for _, path in placed.of_role("lifting"))
    return (xs[0], xs[1]) if len(xs) == 2 and xs[0] < placed.wall.centre[0] < xs[1] else None


def eye_height(placed: ReinforcedWall) -> float:
    return max(float(path[:, 1].max()) for _, path in placed.of_role("lifting"))


def lifting_findings(placed: ReinforcedWall) -> list[Finding]:
    if (loops := loop_places(placed)) is None:
        return [placed.rule(CheckId.LIFTING_PLACES, _CLAUSE, "bars", 2, 0, _REMEDY)]
    missed, force = abs(sum(loops) / 2 - placed.wall.centre[0]), placed.demand.sling_force(loops)
    found = [finding for group, path in placed.of_role("lifting") for finding in _loop(placed, group, path, force)]
    centred = placed.rule(CheckId.LIFTING_BALANCE, _CLAUSE, "mm", missed, OFF_CENTRE, _REMEDY)
    return [*governing(found), centred, *chords(placed, 0), *chords(placed, 1)]


def _loop(placed: ReinforcedWall, group: BarGroup, path: Floats, force: float) -> Iterator[Finding]:
    wall, p, size = placed.wall, placed.p, group.diameter
    (left, low, _), (right, high, _) = path.min(axis=0), path.max(axis=0)
    at, depth = ((left + right) / 2, wall.height), wall.height - low + size / 2
    yield placed.rule(
        CheckId.LIFTING_STEEL, _CLAUSE, "kN", force, connections.lifting_loop(size, p), _REMEDY, at, "strength"
    )
    eye = path[path[:, 1] > wall.height, 0]
    inside = (group.shapes[0].cut_length - np.ptp(eye)) / 2 - (high - wall.height)
    needed = precast.lifting_anchorage(force, size, p)
    yield placed.rule(CheckId.LIFTING_ANCHORAGE, _CLAUSE, "mm", needed, inside, _REMEDY, at, "strength")
    deepest = p["lifting_depth"] * size
    for hole in (hole for hole in wall.holes if hole.left < right + _BESIDE and left - _BESIDE < hole.right):
        links = placed.links[(placed.links[:, 0] > hole.left) & (placed.links[:, 3] < hole.right)]
        if len(links) and links[:, 4].min() > wall.height - ABOVE_SOFFIT:
            deepest = min(deepest, wall.height - hole.top - ABOVE_SOFFIT)
    yield placed.rule(CheckId.LIFTING_DEPTH, _CLAUSE, "mm", deepest, depth, _REMEDY, at)
    yield placed.rule(
        CheckId.LIFTING_COVER, _CLAUSE, "mm", wall.materials.cover, (wall.thickness - size) / 2, _REMEDY, at
    )


def chords(placed: ReinforcedWall, side: int) -> list[Finding]:
    """The bottom (0) or the top. Piers stay uncracked or lean on the edge bars, as windows do; doors are lintels'."""
    wall, s = placed.wall, placed.demand.young
    if (loops := loop_places(placed)) is None:
        return []
    beam = placed.demand.hanging(loops)
    moment = (-beam.moment if side else beam.moment + beam.thrust * (eye_height(placed) - wall.height / 2)).clip(0)
    uncracked = s.fctd * wall.thickness * wall.height**2 / 6
    arm = min(0.8 * wall.height, precast.deep_lever(wall.length, wall.height))
    edge = (wall.height - _EDGE, wall.height) if side else (0.0, _EDGE)
    held = np.full(len(moment), uncracked)
    for hole in wall.holes:
        held[(beam.x >= hole.left) & (beam.x <= hole.right)] = np.inf if hole.door else 0.0
    for i in np.flatnonzero(moment > held).tolist():
        held[i] = arm * placed.force(placed.crossing(0, beam.x[i], edge), 0, beam.x[i], s).sum()
    i = int(np.argmax(moment / np.maximum(held, 1e-9)))
    check, at = CheckId.LIFTED_HOGGING if side else CheckId.LIFTED_SAGGING, (beam.x[i], edge[side])
    return [placed.rule(check, _CLAUSE, "kNm", moment[i], held[i], _REMEDY, at, "strength")]
