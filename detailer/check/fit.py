"""Whether the bars can be made and placed: cover, room between them, mandrels and stock length."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailer.check.subject import EC2, Subject
from detailer.codes import bond
from detailer.model.bars import PROTRUDING, BarGroup
from detailer.model.contact import TOUCH, Pieces, gaps, neighbours, side_by_side
from detailer.model.findings import Finding
from detailer.model.geometry import Floats, norm
from detailer.model.plate import Plate
from detailer.model.shapes import legs_and_turns

SHORTEST_BUNDLE = 150.0
"""Bars that run side by side for less than this only pass each other."""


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


def local_pieces(plate: Plate, groups: Sequence[BarGroup]) -> Pieces:
    return Pieces.joined([Pieces.of(plate.frame.to_local(g.paths), g.diameter, g.mandrel) for g in groups])


def _cover(subject: Subject, groups: list[BarGroup]) -> list[Finding]:
    plate, rules = subject.plate, subject.rules
    pieces = local_pieces(plate, [g for g in groups if g.role not in PROTRUDING])
    cover, points, clause = np.round(covers(plate, pieces)), pieces.start[:, :2], f"{EC2} 4.4.1"
    least = np.maximum(2 * pieces.radius, rules.durable_cover) + rules.parameters["cover_deviation"]
    return [
        *subject.worst("Cover", clause, "mm", rules.cover, cover, points=points, remedy="Move the bar inwards."),
        *subject.worst(
            "Cover for durability and bond", clause, "mm", least, cover, points=points,
            remedy="A greater cover in the materials, or thinner bars.",
        ),
    ]  # fmt: skip


def _room(subject: Subject, groups: list[BarGroup]) -> list[Finding]:
    """No bar passes through another; and no more than two, a lap or a pair, lie closer than 8.2 allows."""
    plate = subject.plate
    pieces = local_pieces(plate, [*groups, *(g for g in subject.legs.groups if g.plate != plate.id)])
    own = pieces[pieces.bar < sum(len(group.paths) for group in groups)]
    i, j = neighbours(own, pieces)
    i, j = i[own.bar[i] < pieces.bar[j]], j[own.bar[i] < pieces.bar[j]]
    clash = gaps(own[i], pieces[j]) < -2 * TOUCH
    count = len(set(zip(own.bar[i[clash]].tolist(), pieces.bar[j[clash]].tolist(), strict=True)))
    shorter = np.where((norm(own.end - own.start)[i] < norm(pieces.end - pieces.start)[j]), i, j)
    findings = subject.worst(
        "Bars that pass through each other", f"{EC2} 8.2", "pairs", float(count), 0.0,
        points=pieces.start[shorter[clash][:1] if count else [0], :2], remedy="Move one of the bars.",
    )  # fmt: skip
    own, pieces = (p[norm(p.end - p.start) > SHORTEST_BUNDLE] for p in (own, pieces))
    i, j = neighbours(own, pieces, subject.rules.clear_spacing(2 * pieces.radius.max(initial=0)))
    low, high = side_by_side(own[i], pieces[j])
    beside = (high - low > SHORTEST_BUNDLE) & (own.bar[i] != pieces.bar[j])
    i, j, low, high = (values[beside] for values in (i, j, low, high))
    least = bond.clear_spacing(2 * np.maximum(own.radius[i], pieces.radius[j]), plate.materials.aggregate)
    close = gaps(own[i], pieces[j]) < least - TOUCH
    order = np.lexsort((low[close], i[close]))
    i, low, high = (values[close][order] for values in (i, low, high))
    third = (i[1:] == i[:-1]) & (np.minimum(high[1:], high[:-1]) - low[1:] > SHORTEST_BUNDLE)
    return findings + subject.worst(
        "Bars with too little room on both sides", f"{EC2} 8.2", "bars", float(len(set(i[1:][third]))), 0.0,
        points=own.start[i[1:][third][:1] if third.any() else [0], :2], remedy="Fewer, thicker bars or a thicker plate.",
    )  # fmt: skip


def _bending_shop(subject: Subject, group: BarGroup) -> list[Finding]:
    rules, points = subject.rules, subject.plate.frame.to_local(group.paths[:, 0])[:, :2]
    findings = subject.worst(
        "Cut length", "Stock length", "mm", np.array([shape.cut_length for shape in group.shapes], dtype=float),
        rules.stock_length, points=points, remedy="A longer stock length in [detailing].",
    )  # fmt: skip
    if group.paths.shape[1] > 2:
        lengths, _, turns = legs_and_turns(group.paths)
        back = np.pad((group.mandrel + group.diameter) / 2 * np.tan(turns / 2), ((0, 0), (1, 1)))
        findings += subject.worst(
            "Mandrel", f"{EC2} 8.3", "mm", rules.mandrel(group.diameter), group.mandrel, points=points,
            remedy="A larger mandrel.",
        ) + subject.worst(
            "Share of a leg that its bends take", f"{EC2} 8.3", "-",
            np.round(((back[:, 1:] + back[:, :-1]) / lengths).max(axis=1), 3), 1.0, points=points, remedy="A thinner bar.",
        )  # fmt: skip
    return findings


def fit(subject: Subject) -> list[Finding]:
    groups = [group for group in subject.legs.groups if group.plate == subject.plate.id]
    if not groups:
        return []
    shop = [finding for group in groups for finding in _bending_shop(subject, group)]
    return _cover(subject, groups) + _room(subject, groups) + shop
