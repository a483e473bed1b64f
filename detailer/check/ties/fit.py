"""Whether a floor's bars can be made and laid: cover, room in the joints, room between them, bends and length."""

import numpy as np
import shapely

from detailer.check.ties.placed import Placed
from detailer.design.ties.rules import JOINT_WIDTH, TO_UNIT
from detailer.geometry.arrays import Floats, Point, norm
from detailer.geometry.bends import legs_and_turns
from detailer.geometry.contact import TOUCH, Pieces, alongside, gaps, hemmed_in, neighbours
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.ties import Deck

_EC2 = "EN 1992-1-1"
_FAR = 100.0
_MORE_ROOM = "A wider support or a shorter bearing, or thicker units."


def fit(placed: Placed, deck: Deck) -> list[Finding]:
    floor = placed.floor
    pieces = Pieces.joined([Pieces.of(floor.turned(g.paths), g.diameter, g.mandrel) for g in placed.groups])
    if not len(pieces.bar):
        return []
    return [*_covers(placed, deck, pieces), *_room(placed, pieces), *_bending_shop(placed)]


def _least(wanted: float, found: Floats, pieces: Pieces) -> list[tuple[float, float, Point]]:
    i = int(found.argmin())
    return [(wanted, max(round(float(found[i])), 0), (float(pieces.start[i, 0]), float(pieces.start[i, 1])))]


def _covers(placed: Placed, deck: Deck, pieces: Pieces) -> list[Finding]:
    floor, rules = placed.floor, placed.rules
    upright = np.array([len(bar.path) == 2 and norm(np.diff(bar.path[:, :2], axis=0))[0] < 1 for bar in placed.bars])
    stairs = [any(f.bearing.holds(tuple(bar.path[0, :2])) for f in floor.flights) for bar in placed.bars]
    pieces = pieces[~(upright & stairs)[pieces.bar]]
    flat = shapely.linestrings(np.stack([pieces.start[:, :2], pieces.end[:, :2] + 1e-6], axis=1))
    concrete = shapely.union_all([floor.concrete, *(post.footprint for post in floor.posts)])
    inside = shapely.contains_xy(concrete, *pieces.start[:, :2].T)
    # A straight bar's cut end adds nothing to its length, but taking its radius there too is on the safe side.
    to_edge = shapely.distance(concrete.boundary, flat) * inside - pieces.radius
    highest = np.maximum(np.abs(pieces.start[:, 2]), np.abs(pieces.end[:, 2]))
    to_face = np.where(upright[pieces.bar], np.inf, rules.thickness / 2 - highest - pieces.radius)
    grout = shapely.union(deck.recesses, deck.joints.buffer(JOINT_WIDTH / 2, cap_style="flat"))
    solid = shapely.get_parts(shapely.difference(shapely.union_all(deck.units), grout))
    solid = solid[shapely.area(solid) > 1]
    (near, _), distances = shapely.STRtree(solid).query_nearest(flat, _FAR, return_distance=True, all_matches=False)
    to_unit = np.full(len(flat), _FAR)
    to_unit[near] = distances - pieces.radius[near]
    cover = _least(rules.cover, np.minimum(to_edge, to_face), pieces)
    beside = _least(TO_UNIT, to_unit, pieces)
    return [
        *placed.worst(CheckId.COVER, f"{_EC2} 4.4.1", "mm", cover, _MORE_ROOM),
        *placed.worst(CheckId.GROUT_BESIDE_UNITS, "Practice", "mm", beside, _MORE_ROOM),
    ]


def _room(placed: Placed, pieces: Pieces) -> list[Finding]:
    """No bar passes through another; and no more than two, a lap or a pair, lie closer than 8.2 allows."""

    def counted(count: int, points: Floats) -> list[tuple[float, float, Point]]:
        u, v, _ = (points if count else pieces.start)[0].tolist()
        return [(count, 0, (u, v))]

    i, j = neighbours(pieces, pieces)
    i, j = i[pieces.bar[i] < pieces.bar[j]], j[pieces.bar[i] < pieces.bar[j]]
    clash = gaps(pieces[i], pieces[j]) < -2 * TOUCH
    a, b = pieces[i[clash]], pieces[j[clash]]
    where = np.where((norm(a.end - a.start) < norm(b.end - b.start))[:, None], a.start, b.start)
    clashes = counted(len(set(zip(a.bar, b.bar, strict=True))), where)
    long = pieces.long
    i, j, low, high = alongside(long, long, placed.rules.clear_spacings)
    others = long.bar[i] != long.bar[j]
    crowded = long.start[hemmed_in(i[others], low[others], high[others])]
    return [
        *placed.worst(CheckId.CLASHES, f"{_EC2} 8.2", "pairs", clashes, _MORE_ROOM),
        *placed.worst(CheckId.CROWDING, f"{_EC2} 8.2", "bars", counted(len(crowded), crowded), _MORE_ROOM),
    ]


def _bending_shop(placed: Placed) -> list[Finding]:
    lengths, mandrels, shares = [], [], []
    for group in placed.groups:
        at = placed.floor.xy((float(group.paths[0, 0, 0]), float(group.paths[0, 0, 1])))
        lengths.append((max(shape.cut_length for shape in group.shapes), placed.floor.detailing.stock_length, at))
        if group.paths.shape[1] > 2:
            legs, _, turns = legs_and_turns(group.paths)
            back = np.pad((group.mandrel + group.diameter) / 2 * np.tan(turns / 2), ((0, 0), (1, 1)))
            mandrels.append((placed.rules.mandrel(group.diameter), group.mandrel, at))
            shares.append((round(float(((back[:, 1:] + back[:, :-1]) / legs).max()), 3), 1.0, at))
    return [
        *placed.worst(CheckId.CUT_LENGTH, "Stock length", "mm", lengths, "A longer stock length in [detailing]."),
        *placed.worst(CheckId.MANDREL, f"{_EC2} 8.3", "mm", mandrels, "A larger mandrel."),
        *placed.worst(CheckId.BENDS_IN_LEG, f"{_EC2} 8.3", "-", shares, "A thinner bar."),
    ]
