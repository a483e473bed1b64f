"""Whether the bars can be made and placed, and whether every edge, corner and lap has its own."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from detailer.check.cover import covers_among
from detailer.check.fit import COVER_CLAUSE, Formwork, fit
from detailer.check.precast.reinforced_wall import EC2, ReinforcedWall
from detailer.codes import bond
from detailer.codes.durability import durable_cover
from detailer.codes.materials import EXPOSURES
from detailer.geometry.arrays import UPRIGHT, Floats, segment_distances
from detailer.geometry.contact import Pieces
from detailer.model.bars import Role
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.precast import Hole, WallSpec

DIAGONAL_ROOM = 300.0
"""A corner needs a diagonal where the concrete on both sides of it is this wide."""
EDGE_BAR = 10
_PROTRUDING: tuple[Role, ...] = ("dowel", "tie", "joint-loop", "lifting")
_THICKER = "A thicker wall or a wider pier, to make room for the bars."


def detailing_findings(placed: ReinforcedWall) -> list[Finding]:
    wall = placed.wall
    durable = durable_cover([name for name in wall.materials.exposure if name in EXPOSURES], placed.p)
    form = Formwork(
        wall.id, UPRIGHT, wall.materials, placed.p, wall.detailing.stock_length, durable,
        partial(covers_among, [wall.plate], wall.plate), _PROTRUDING, _THICKER,
    )  # fmt: skip
    return [*fit(placed.groups, [form]), _bare_at_openings(placed), _edges(placed), *_diagonals(placed), *_laps(placed)]


def _bare_at_openings(placed: ReinforcedWall) -> Finding:
    """The bars that leave the wall at its edges still need their cover at its openings."""
    groups = (group for group in placed.groups if group.role in _PROTRUDING)
    pieces = Pieces.joined([Pieces.of(UPRIGHT.to_local(g.paths), g.diameter, g.mandrel) for g in groups])
    (low, high), cover = (box[:2].T for box in pieces.boxes), placed.wall.materials.cover - 1
    bare = np.zeros(len(low), dtype=bool)
    for hole in placed.wall.holes:
        bare |= ((low < np.add(hole.box[2:], cover)) & (high > np.subtract(hole.box[:2], cover))).all(axis=1)
    return placed.rule(CheckId.BARE_AT_OPENING, COVER_CLAUSE, "bars", len(set(pieces.bar[bare])), 0, _THICKER)


def _edges(placed: ReinforcedWall) -> Finding:
    """Every edge has a bar near each face. Within a corner's reach the crossing bars do."""
    near, bare, at = placed.wall.materials.cover + 100, 0.0, None
    for side in placed.wall.plate.sides:
        axis = int(abs(side.tangent[1]) > 0.5)
        first, last = sorted((side.start[axis], side.end[axis]))
        bars = placed.along(axis)
        inward = (placed.start[bars, 1 - axis] - side.start[1 - axis]) * side.inward[1 - axis]
        bars = bars[(inward > 0) & (inward <= near) & (placed.legs.diameter[bars] >= EDGE_BAR) & ~placed.field[bars]]
        along = np.arange(first + near, last - near, 50.0)[:, None]
        passing = (placed.low[bars, axis] <= along) & (along <= placed.high[bars, axis])
        outer = placed.start[bars, 2] > 0
        if missing := int((~(passing[:, outer].any(axis=1) & passing[:, ~outer].any(axis=1))).sum()):
            bare, at = bare + 50 * missing, side.start
    return placed.rule(CheckId.EDGE_BARS, f"{EC2} 9.3.1.4", "mm", bare, 0, _THICKER, at)


def corners_of(wall: WallSpec, hole: Hole) -> Iterator[tuple[float, float, int, int, float]]:
    """x and y, the way into the concrete along each, and the lesser width of concrete beside the corner."""
    number = wall.holes.index(hole)
    for x, way_x, pier in ((hole.left, -1, wall.piers[number]), (hole.right, 1, wall.piers[number + 1])):
        for y, way_y, depth in ((hole.top, 1, wall.height - hole.top), (hole.bottom, -1, hole.bottom)):
            if depth > 0:
                yield x, y, way_x, way_y, min(pier.width, depth)


def _diagonals(placed: ReinforcedWall) -> Iterator[Finding]:
    wall = placed.wall
    corners = [(x, y) for hole in wall.holes for x, y, *_, room in corners_of(wall, hole) if room >= DIAGONAL_ROOM]
    bars: Floats = np.array([path * (1, 1, 0) for _, path in placed.of_role("diagonal")]).reshape(-1, 2, 3)
    bare = []
    for corner in corners:
        point = np.broadcast_to((*corner, 0.0), (len(bars), 3))
        if not (segment_distances(bars[:, 0], bars[:, 1], point, point) <= wall.materials.cover + 100).any():
            bare.append(corner)
    if corners:
        at = bare[0] if bare else None
        yield placed.rule(CheckId.CORNER_DIAGONALS, f"{EC2} 9.3.1.3", "-", len(bare), 0, _THICKER, at)


def _laps(placed: ReinforcedWall) -> Iterator[Finding]:
    """Level wires that lie side by side, and of which each carries on past the other."""
    wires = placed.along(0)
    wires = wires[placed.legs.role("mesh")[wires]]
    if not len(wires):
        return
    low, high, size = placed.low[wires], placed.high[wires], float(placed.legs.diameter[wires].max())
    beside = (np.abs(low[:, None, 1:] - low[:, 1:]) <= 2 * size).all(axis=2)
    overlap = high[:, None, 0] - low[:, 0]
    lapped = beside & (low[:, None, 0] < low[:, 0] - 10) & (high[:, None, 0] < high[:, 0] - 10) & (overlap > 0)
    if lapped.any():
        needed = bond.lap_length(size, placed.demand.normal, True, placed.wall.materials.cover)
        yield placed.rule(CheckId.MESH_LAP, f"{EC2} 8.7.5.1", "mm", needed, overlap[lapped].min(), "Stronger concrete.")
