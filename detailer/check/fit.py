"""Whether the bars can be made and placed: cover, room between them, mandrels and stock length."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailer.check.reinforced_plate import EC2, ReinforcedPlate
from detailer.geometry.arrays import Floats, Mask, norm, ranges
from detailer.geometry.bends import legs_and_turns
from detailer.geometry.contact import TOUCH, Pieces, alongside, clashes, hemmed_in
from detailer.model.bars import PROTRUDING, BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.plate import Plate


def covers(plate: Plate, pieces: Pieces) -> Floats:
    """The cover of each piece, given in the plate's axes; nothing if it leaves the concrete."""
    steps = pieces.end - pieces.start
    unit = steps / np.maximum(norm(steps), 1e-9)[:, None]
    highest = np.maximum(np.abs(pieces.start[:, 2]), np.abs(pieces.end[:, 2]))
    to_face = plate.thickness / 2 - highest - pieces.radius * np.sqrt(np.maximum(1 - unit[:, 2] ** 2, 0))
    lines = shapely.linestrings(np.stack([pieces.start[:, :2], pieces.end[:, :2]], axis=1))
    core = plate.concrete.buffer(-plate.materials.cover - 2 * pieces.radius.max(initial=0))
    shapely.prepare(core)
    near = np.flatnonzero(~shapely.covers(core, lines))
    # A piece's outline in plan: a rectangle, lengthened by the end faces of a piece that dips.
    flat = np.where(norm(unit[near, :2])[:, None] > 1e-6, unit[near, :2], (1.0, 0.0))
    flat /= norm(flat)[:, None]
    radius = pieces.radius[near, None]
    along, across = flat * radius * np.abs(unit[near, 2:]), flat[:, ::-1] * (-1, 1) * radius
    a, b = pieces.start[near, :2], pieces.end[near, :2]
    outline = shapely.polygons(np.stack([a - along, a - across, b - across, b + along, b + across, a + across], axis=1))
    outline = shapely.convex_hull(outline)
    to_edge = shapely.distance(plate.concrete.boundary, outline) * shapely.contains_xy(plate.concrete, *a.T)
    to_face[near] = np.minimum(to_face[near], to_edge)
    return np.asarray(np.maximum(to_face, 0.0))


def _in_plate(plate: Plate, pieces: Pieces) -> Pieces:
    return Pieces(plate.frame.to_local(pieces.start), plate.frame.to_local(pieces.end), pieces.radius, pieces.bar)


def _of_plate(member: ReinforcedPlate, legs: Mask) -> Pieces:
    """The pieces of the plate's own bars, of those that have the chosen legs."""
    pieces = member.legs.pieces
    return pieces[(legs & member.own)[member.legs.index == 0][pieces.bar]]


def covered_together(plates: Sequence[Plate], pieces: Pieces, cover: Floats) -> Mask:
    """Whether pieces that pass from plate to plate have concrete all round, tried at points along them."""
    steps = pieces.end - pieces.start
    counts = np.ceil(norm(steps) / 60).astype(np.intp) + 1
    piece, step = ranges(counts)
    points = pieces.start[piece] + steps[piece] * (step / np.maximum(counts[piece] - 1, 1))[:, None]
    unit, bare = (steps / np.maximum(norm(steps), 1e-9)[:, None])[piece], np.zeros(len(piece), dtype=bool)
    ways = np.unique(np.round([sign * axis for p in plates for axis in p.frame.axes for sign in (1, -1)], 4), axis=0)
    if (np.abs(ways).max(axis=1) < 0.9999).any():  # skew walls: all round in plan too
        turns = np.radians(np.arange(0, 360, 15))
        ways = np.vstack([ways, np.column_stack([np.cos(turns), np.sin(turns), 0 * turns])])
    faces = [plate.concrete.buffer(0.01) for plate in plates]
    shapely.prepare(faces)
    for way in ways:
        reach = cover[piece] - TOUCH + pieces.radius[piece] * np.sqrt(np.maximum(1 - (unit @ way) ** 2, 0))
        outside = np.arange(len(piece))
        for plate, face in zip(plates, faces, strict=True):
            x, y, z = plate.frame.to_local(points[outside] + reach[outside, None] * way).T
            held = np.abs(z) <= plate.thickness / 2 + 0.01
            held[held] = shapely.contains_xy(face, x[held], y[held])
            outside = outside[~held]
        bare[outside] = True
    return np.asarray(np.bincount(piece, bare, minlength=len(counts)) == 0)


def _cover(member: ReinforcedPlate) -> list[Finding]:
    plate, rules, plates = member.plate, member.rules, member.legs.plates
    pieces = _of_plate(member, ~member.legs.role(*PROTRUDING))
    local, clause = _in_plate(plate, pieces), f"{EC2} 4.4.1"
    least = np.maximum(2 * pieces.radius, rules.durable_cover) + rules.parameters["cover_deviation"]
    cover, wanted = np.round(covers(plate, local)), np.maximum(least, rules.cover)
    if len(plates) > 1 and (short := np.flatnonzero(cover < wanted)).size:
        short = short[covered_together(plates, pieces[short], wanted[short])]
        cover[short] = wanted[short]
    points = local.start[:, :2]
    return [
        *member.worst(CheckId.COVER, clause, "mm", rules.cover, cover, points=points, remedy="Move the bar inwards."),
        *member.worst(
            CheckId.DURABLE_COVER, clause, "mm", least, cover, points=points,
            remedy="A greater cover in the materials, or thinner bars.",
        ),
    ]  # fmt: skip


def _room(member: ReinforcedPlate) -> list[Finding]:
    """No bar passes through another; and no more than two, a lap or a pair, lie closer than 8.2 allows."""
    frame, pieces, own = member.plate.frame, member.legs.pieces, _of_plate(member, member.own)
    i, j = clashes(own, pieces, 2 * TOUCH)
    a, b = own[i], pieces[j]
    count = len(set(zip(a.bar, b.bar, strict=True)))
    where = np.where((norm(a.end - a.start) < norm(b.end - b.start))[:, None], a.start, b.start)
    findings = member.worst(
        CheckId.CLASHES, f"{EC2} 8.2", "pairs", float(count), 0.0,
        points=frame.to_local([*where[:1], own.start[0]])[:1, :2], remedy="Move one of the bars.",
    )  # fmt: skip
    own, pieces = own.long, pieces.long
    i, j, low, high = alongside(own, pieces, member.rules.clear_spacings)
    others = own.bar[i] != pieces.bar[j]
    where = own.start[hemmed_in(i[others], low[others], high[others])]
    return findings + member.worst(
        CheckId.CROWDING, f"{EC2} 8.2", "bars", float(len(where)), 0.0,
        points=frame.to_local([*where[:1], *own.start[:1]]).reshape(-1, 3)[:1, :2],
        remedy="Fewer and thicker bars, or a thicker plate.",
    )  # fmt: skip


def _bending_shop(member: ReinforcedPlate, group: BarGroup) -> list[Finding]:
    rules, points = member.rules, member.plate.frame.to_local(group.paths[:, 0])[:, :2]
    findings = member.worst(
        CheckId.CUT_LENGTH, "Stock length", "mm", np.array([shape.cut_length for shape in group.shapes], dtype=float),
        rules.stock_length, points=points, remedy="A longer stock length in [detailing].",
    )  # fmt: skip
    if group.paths.shape[1] > 2:
        lengths, _, turns = legs_and_turns(group.paths)
        back = np.pad((group.mandrel + group.diameter) / 2 * np.tan(turns / 2), ((0, 0), (1, 1)))
        findings += member.worst(
            CheckId.MANDREL, f"{EC2} 8.3", "mm", rules.mandrel(group.diameter), group.mandrel, points=points,
            remedy="A larger mandrel.",
        ) + member.worst(
            CheckId.BENDS_IN_LEG, f"{EC2} 8.3", "-",
            np.round(((back[:, 1:] + back[:, :-1]) / lengths).max(axis=1), 3), 1.0,
            points=points, remedy="A thinner bar.",
        )  # fmt: skip
    return findings


def fit(member: ReinforcedPlate) -> list[Finding]:
    groups = [group for group in member.legs.groups if group.plate == member.plate.id]
    if not groups:
        return []
    shop = [finding for group in groups for finding in _bending_shop(member, group)]
    return _cover(member) + _room(member) + shop
