"""Gives the texts of a view their places, one by one, and then untangles their leaders."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from detailer.drawing.labels import Label, point
from detailer.drawing.occupancy import ACROSS_LEADER, FORBIDDEN, ONLY_BARS, Obstacle, Occupancy, patch
from detailer.drawing.placing import WORTH_A_LEADER, Spots, TextPlace, best_spot, find_place
from detailer.drawing.primitives import Item, Line
from detailer.geometry.arrays import Floats, Point, norm

_LONG_LEADER = 30.0
"""A text on a longer one tries to change places with the text that is nearest to what it names."""


@dataclass(frozen=True)
class PendingText:
    """A text that has no place yet: the spots where it would stand, and the points that a leader may start from."""

    label: Label
    spots: Spots
    anchors: Floats
    directions: Floats
    """(n, 3): in which a text on a leader may read, and what each costs."""
    ticket: int | None
    """Of the place that is reserved for it."""
    items: Callable[[TextPlace], list[Item]]
    optional: bool = False
    """Left out rather than have its leader cross another."""


@dataclass(frozen=True)
class _PlacedText:
    """A text in its place, with the tickets of the room that it and its leader take."""

    pending: PendingText
    place: TextPlace
    leader: tuple[Point, Point] | None
    tickets: tuple[int, ...]


def reserve(occupancy: Occupancy, label: Label, spots: Spots) -> int | None:
    """Asks the lines that are drawn later to keep off a label's best place."""
    place = best_spot(occupancy, label.size, spots, bool(label.mark))
    if place is None or place.cost >= FORBIDDEN:
        return None
    return occupancy.add_patches([place.patch(label.size)], Obstacle.RESERVED)


def place_texts(occupancy: Occupancy, texts: Sequence[PendingText]) -> list[Item]:
    done = []
    for pending in texts:
        if pending.ticket is not None:
            occupancy.release(pending.ticket)
        place = _best(occupancy, pending)
        if not pending.optional or place.cost < ACROSS_LEADER[Obstacle.LEADER]:
            done.append(_taken(occupancy, pending, place))
    for first, second in _tangled(done):
        done[second], done[first] = _exchanged(occupancy, done[second], done[first])
    return [item for each in done for item in _items(each)]


def _best(occupancy: Occupancy, pending: PendingText) -> TextPlace:
    size = pending.label.size
    place = best_spot(occupancy, size, pending.spots, bool(pending.label.mark))
    if place is None or place.cost > WORTH_A_LEADER:
        return find_place(occupancy, size, place, _anchors(occupancy, pending), pending.directions)
    return place


def _anchors(occupancy: Occupancy, pending: PendingText) -> Floats:
    if not pending.label.mark or len(pending.anchors) == 1:
        return pending.anchors
    # A leader that ends where two bars meet names neither.
    xs, ys = pending.anchors.T.tolist()
    near = occupancy.near((min(xs) - 1, min(ys) - 1, max(xs) + 1, max(ys) + 1))
    bars = [occupancy.cost(patch(x, y, 1, 0, 1.0, 1.0), ONLY_BARS, near) for x, y in zip(xs, ys, strict=True)]
    most = max(min(bars), 1)
    return np.asarray(pending.anchors[[i for i, count in enumerate(bars) if count <= most][:5]])


def _ray(tip: Point, end: Point) -> Point:
    """The direction of a leader."""
    dx, dy = end[0] - tip[0], end[1] - tip[1]
    length = math.sqrt(dx * dx + dy * dy)
    return dx / length, dy / length


def _taken(occupancy: Occupancy, pending: PendingText, place: TextPlace) -> _PlacedText:
    size = pending.label.size
    ticket = occupancy.add_patches([place.patch(size)], Obstacle.TEXT)
    if not place.leader:
        return _PlacedText(pending, place, None, (ticket,))
    tip, end = map(point, place.leader)
    (dx, dy), (c, s) = _ray(tip, end), place.along.tolist()
    sides = abs(dx * c + dy * s) / min(size), abs(dy * c - dx * s) / size[1]
    short = size[1] / 2 if pending.label.mark else 0.5 / max(sides)
    leader = tip, (end[0] - dx * short, end[1] - dy * short)
    return _PlacedText(pending, place, leader, (ticket, occupancy.add_line(leader, Obstacle.LEADER)))


def _tangled(done: Sequence[_PlacedText]) -> list[tuple[int, int]]:
    """Pairs of an earlier text and a later one that it may stand in the way of."""
    leaders = {i: each.leader for i, each in enumerate(done) if each.leader}
    if not leaders:
        return []
    order, lines = list(leaders), np.asarray(shapely.linestrings(list(leaders.values())))
    pairs = [(order[a], order[b]) for a, b in np.argwhere(np.triu(shapely.crosses(lines[:, None], lines))).tolist()]
    ends = np.array([end for _, end in leaders.values()])
    for k, (tip, end) in enumerate(leaders.values()):
        if k and math.dist(end, tip) > _LONG_LEADER:
            pairs.append((order[int(norm(ends[:k] - tip).argmin())], order[k]))
        if done[order[k]].place.cost >= ACROSS_LEADER[Obstacle.TEXT]:
            boxes = shapely.box(*np.transpose([each.place.patch(each.pending.label.size)[:4] for each in done]))
            pairs += [
                (i, order[k]) for i in np.flatnonzero(shapely.intersects(boxes, lines[k])).tolist() if i < order[k]
            ]
    return list(dict.fromkeys(pairs))


def _exchanged(occupancy: Occupancy, late: _PlacedText, early: _PlacedText) -> tuple[_PlacedText, _PlacedText]:
    """Lets the later text choose first, if the two are then better off."""
    for ticket in (*late.tickets, *early.tickets):
        occupancy.release(ticket)
    first = _taken(occupancy, late.pending, _best(occupancy, late.pending))
    second = _best(occupancy, early.pending)
    if first.place.cost + second.cost < late.place.cost + early.place.cost:
        return first, _taken(occupancy, early.pending, second)
    for ticket in first.tickets:
        occupancy.release(ticket)
    return _taken(occupancy, late.pending, late.place), _taken(occupancy, early.pending, early.place)


def _items(text: _PlacedText) -> list[Item]:
    items, mark = text.pending.items(text.place), text.pending.label.mark
    if text.leader and mark:
        tip, (dx, dy) = text.leader[0], _ray(*text.leader)
        x, y = tip[0] + 1.6 * dx, tip[1] + 1.6 * dy
        items.append(Line(((x - 0.35 * dy, y + 0.35 * dx), tip, (x + 0.35 * dy, y - 0.35 * dx)), "leader", True, mark))
    return [*items, Line(text.leader, "leader", mark=mark)] if text.leader else items
