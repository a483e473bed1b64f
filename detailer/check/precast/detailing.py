"""Whether the bars can be made and placed, and whether every edge, corner and lap has its own."""

from collections.abc import Iterator

import numpy as np

from detailer.check.fit import covers
from detailer.check.precast.subject import EC2, Placed
from detailer.check.reinforced_plate import governing
from detailer.codes import bond
from detailer.codes.durability import durable_cover
from detailer.codes.materials import EXPOSURES
from detailer.geometry.arrays import UPRIGHT, Floats, norm, segment_distances
from detailer.geometry.bends import legs_and_turns
from detailer.geometry.contact import TOUCH, Pieces, alongside, gaps, hemmed_in, neighbours
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.precast import Hole, WallSpec

DIAGONAL_ROOM = 300.0
"""A corner needs a diagonal where the concrete on both sides of it is this wide."""
EDGE_BAR = 10
_OUTSIDE = ("dowel", "tie", "joint-loop", "lifting")
_THICKER = "A thicker wall or a wider pier, to make room for the bars."


def detailing_findings(placed: Placed) -> list[Finding]:
    parts = [Pieces.of(UPRIGHT.to_local(g.paths), g.diameter, g.mandrel) for g in placed.groups]
    pieces = Pieces.joined(parts)
    leaves = np.repeat([group.role in _OUTSIDE for group in placed.groups], [len(part.bar) for part in parts])
    return [
        *_cover(placed, pieces[~leaves], pieces[leaves]),
        *_room(placed, pieces),
        *governing(list(_shop(placed))),
        _edges(placed),
        *_diagonals(placed),
        *_laps(placed),
    ]


def _cover(placed: Placed, pieces: Pieces, leaving: Pieces) -> Iterator[Finding]:
    wall, clause, nominal = placed.wall, f"{EC2} 4.4.1", placed.wall.materials.cover
    if not len(pieces.bar):
        return
    cover = np.round(covers(wall.plate, pieces))
    durable = durable_cover([name for name in wall.materials.exposure if name in EXPOSURES], placed.p)
    least = np.maximum(2 * pieces.radius, durable) + placed.p["cover_deviation"]
    i, j = int(cover.argmin()), int((cover - least).argmin())
    yield placed.rule(CheckId.COVER, clause, "mm", nominal, cover[i], _THICKER, tuple(pieces.start[i, :2]))
    remedy = "A greater cover in the materials, or thinner bars."
    yield placed.rule(CheckId.DURABLE_COVER, clause, "mm", least[j], cover[j], remedy, tuple(pieces.start[j, :2]))
    low, high = (box[:2].T for box in leaving.boxes)
    bare = np.zeros(len(low), dtype=bool)
    for hole in wall.holes:
        bare |= ((low < np.add(hole.box[2:], nominal - 1)) & (high > np.subtract(hole.box[:2], nominal - 1))).all(
            axis=1
        )
    yield placed.rule(CheckId.BARE_AT_OPENING, clause, "bars", len(set(leaving.bar[bare])), 0, _THICKER)


def _room(placed: Placed, pieces: Pieces) -> Iterator[Finding]:
    i, j = neighbours(pieces, pieces)
    i, j = i[pieces.bar[i] < pieces.bar[j]], j[pieces.bar[i] < pieces.bar[j]]
    clash = gaps(pieces[i], pieces[j]) < -2 * TOUCH
    a, b = pieces[i[clash]], pieces[j[clash]]
    where = np.where((norm(a.end - a.start) < norm(b.end - b.start))[:, None], a.start, b.start)
    pairs = len(set(zip(a.bar, b.bar, strict=True)))
    at = tuple(where[0, :2]) if pairs else None
    yield placed.rule(CheckId.CLASHES, f"{EC2} 8.2", "pairs", pairs, 0, _THICKER, at)
    long, aggregate = pieces.long, placed.wall.materials.aggregate
    i, j, low, high = alongside(long, long, lambda size: bond.clear_spacing(size, aggregate, placed.p))
    others = long.bar[i] != long.bar[j]
    where = long.start[hemmed_in(i[others], low[others], high[others])]
    at = tuple(where[0, :2]) if len(where) else None
    yield placed.rule(CheckId.CROWDING, f"{EC2} 8.2", "bars", len(where), 0, _THICKER, at)


def _shop(placed: Placed) -> Iterator[Finding]:
    bars, stock = [group for group in placed.groups if group.role != "mesh"], placed.wall.detailing.stock_length
    longest = max(shape.cut_length for group in bars for shape in group.shapes)
    yield placed.rule(CheckId.CUT_LENGTH, "Stock length", "mm", longest, stock, "A longer stock length in [detailing].")
    for group in (group for group in bars if group.paths.shape[1] > 2):
        least = bond.least_mandrel(group.diameter, placed.p)
        yield placed.rule(CheckId.MANDREL, f"{EC2} 8.3", "mm", least, group.mandrel, "A larger mandrel.")
        lengths, _, turns = legs_and_turns(group.paths[:1])
        back = np.pad((group.mandrel + group.diameter) / 2 * np.tan(turns[0] / 2), 1)
        share = round(float(((back[1:] + back[:-1]) / lengths[0]).max()), 3)
        yield placed.rule(CheckId.BENDS_IN_LEG, f"{EC2} 8.3", "-", share, 1.0, _THICKER)


def _edges(placed: Placed) -> Finding:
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


def _diagonals(placed: Placed) -> Iterator[Finding]:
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


def _laps(placed: Placed) -> Iterator[Finding]:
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
        yield placed.rule(CheckId.MESH_LAP, f"{EC2} 8.7.5.1", "mm", needed, overlap[lapped].min(), "A longer lap.")
