"""The grout that a floor's bars lie in: their cover, and the room between them and the units."""

from functools import partial

import numpy as np
import shapely

from detailer.check.fit import Formwork, fit
from detailer.check.ties.reinforced_floor import ReinforcedFloor
from detailer.design.ties.rules import JOINT_WIDTH, TO_UNIT
from detailer.geometry.arrays import Floats, Frame, Mask, norm
from detailer.geometry.contact import Pieces
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.ties import Deck

MORE_ROOM = "A wider support or a shorter bearing, or thicker units."
FAR = 100.0
"""mm beyond which the distance to a unit is not measured."""


def grout_findings(placed: ReinforcedFloor, deck: Deck) -> list[Finding]:
    floor = placed.floor
    if not placed.bars:
        return []
    form = Formwork(
        floor.id, Frame(), floor.materials, placed.rules.p, floor.detailing.stock_length, None,
        partial(_covers, placed), (), MORE_ROOM,
    )  # fmt: skip
    return [*fit(placed.groups, [form]), *_beside_units(placed, deck)]


def _upright(placed: ReinforcedFloor) -> Mask:
    return np.array([len(bar.path) == 2 and norm(np.diff(bar.path[:, :2], axis=0))[0] < 1 for bar in placed.bars])


def _in_stairs(placed: ReinforcedFloor) -> Mask:
    """The dowels of stair flights, which stand in the flight and not in the floor."""
    flights = placed.floor.flights
    return _upright(placed) & [any(f.bearing.holds(tuple(bar.path[0, :2])) for f in flights) for bar in placed.bars]


def _in_plan(start: Floats, end: Floats) -> Floats:
    return np.asarray(shapely.linestrings(np.stack([start[:, :2], end[:, :2] + 1e-6], axis=1)))


def _covers(placed: ReinforcedFloor, pieces: Pieces, _: Floats) -> Floats:
    """To the floor's edges and faces. An upright bar passes through the faces into a wall or a column."""
    floor = placed.floor
    start, end = floor.turned(pieces.start), floor.turned(pieces.end)
    concrete = shapely.union_all([floor.concrete, *(post.footprint for post in floor.posts)])
    inside = shapely.contains_xy(concrete, *start[:, :2].T)
    # A straight bar's cut end adds nothing to its length, but taking its radius there too is on the safe side.
    to_edge = shapely.distance(concrete.boundary, _in_plan(start, end)) * inside - pieces.radius
    highest = np.maximum(np.abs(start[:, 2]), np.abs(end[:, 2]))
    to_face = np.where(_upright(placed)[pieces.bar], np.inf, placed.rules.thickness / 2 - highest - pieces.radius)
    return np.where(_in_stairs(placed)[pieces.bar], np.inf, np.round(np.minimum(to_edge, to_face)).clip(0))


def _beside_units(placed: ReinforcedFloor, deck: Deck) -> list[Finding]:
    pieces = Pieces.joined([Pieces.of(placed.floor.turned(g.paths), g.diameter, g.mandrel) for g in placed.groups])
    pieces = pieces[~_in_stairs(placed)[pieces.bar]]
    grout = shapely.union(deck.recesses, deck.joints.buffer(JOINT_WIDTH / 2, cap_style="flat"))
    solid = shapely.get_parts(shapely.difference(shapely.union_all(deck.units), grout))
    units, lines = shapely.STRtree(solid[shapely.area(solid) > 1]), _in_plan(pieces.start, pieces.end)
    (near, _), distances = units.query_nearest(lines, FAR, return_distance=True, all_matches=False)
    to_unit = np.full(len(lines), FAR)
    to_unit[near] = distances - pieces.radius[near]
    i = int(to_unit.argmin())
    least = TO_UNIT, max(round(float(to_unit[i])), 0), (float(pieces.start[i, 0]), float(pieces.start[i, 1]))
    return placed.worst(CheckId.GROUT_BESIDE_UNITS, "Practice", "mm", [least], MORE_ROOM)
