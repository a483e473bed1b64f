"""Gives the texts of a view their places, one by one, and then untangles their leaders."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from detailer.drawing.labels import Label, point
from detailer.drawing.placing import WORTH_A_LEADER, Place, Spots, best_spot, find_place, square_to
from detailer.drawing.primitives import Item, Line
from detailer.drawing.space import ACROSS_LEADER, FORBIDDEN, ONLY_BARS, Kind, Space, patch
from detailer.geometry.arrays import Floats, Point, norm

_LONG_LEADER = 30.0
"""A text on a longer one tries to change places with the text that is nearest to what it names."""


@dataclass(frozen=True)
class Waiting:
    label: Label
    spots: Spots
    anchors: Floats
    directions: Floats
    """(n, 3): in which a text on a leader may read, and what each costs."""
    ticket: int | None
    """Of the place that is reserved for it."""
    items: Callable[[Place], list[Item]]
    optional: bool = False
    """Left out rather than have its leader cross another."""


@dataclass(frozen=True)
class _Settled:
    waiting: Waiting
    place: Place
    leader: tuple[Point, Point] | None
    tickets: tuple[int, ...]


def reserve(space: Space, label: Label, spots: Spots) -> int | None:
    """Asks the lines that are drawn later to keep off a label's best place."""
    place = best_spot(space, label.size, spots, bool(label.mark))
    if place is None or place.cost >= FORBIDDEN:
        return None
    return space.add_patches([place.patch(label.size)], Kind.RESERVED)


def settled(space: Space, texts: Sequence[Waiting]) -> list[Item]:
    done = []
    for waiting in texts:
        if waiting.ticket is not None:
            space.release(waiting.ticket)
        place = _best(space, waiting)
        if not waiting.optional or place.cost < ACROSS_LEADER[Kind.LEADER]:
            done.append(_taken(space, waiting, place))
    for first, second in _tangled(done):
        done[second], done[first] = _exchanged(space, done[second], done[first])
    return [item for each in done for item in _items(each)]


def _best(space: Space, waiting: Waiting) -> Place:
    size = waiting.label.size
    place = best_spot(space, size, waiting.spots, bool(waiting.label.mark))
    if place is None or place.cost > WORTH_A_LEADER:
        return find_place(space, size, place, _anchors(space, waiting), waiting.directions)
    return place


def _anchors(space: Space, waiting: Waiting) -> Floats:
    if not waiting.label.mark or len(waiting.anchors) == 1:
        return waiting.anchors
    # A leader that ends where two bars meet names neither.
    near = space.near([*(waiting.anchors.min(axis=0) - 1).tolist(), *(waiting.anchors.max(axis=0) + 1).tolist()])
    bars = np.array([space.cost(patch(x, y, 1, 0, 1.0, 1.0), ONLY_BARS, near) for x, y in waiting.anchors.tolist()])
    return np.asarray(waiting.anchors[bars <= max(bars.min(), 1)][:5])


def _taken(space: Space, waiting: Waiting, place: Place) -> _Settled:
    size = waiting.label.size
    ticket = space.add_patches([place.patch(size)], Kind.TEXT)
    if not place.leader:
        return _Settled(waiting, place, None, (ticket,))
    tip, end = place.leader
    ray = (end - tip) / norm(end - tip)
    sides = abs(ray @ place.along) / min(size), abs(ray @ square_to(place.along)) / size[1]
    leader = point(tip), point(end - ray * (size[1] / 2 if waiting.label.mark else 0.5 / max(sides)))
    return _Settled(waiting, place, leader, (ticket, space.add_line(leader, Kind.LEADER)))


def _tangled(done: Sequence[_Settled]) -> list[tuple[int, int]]:
    """Pairs of an earlier text and a later one that it may stand in the way of."""
    leaders = {i: each.leader for i, each in enumerate(done) if each.leader}
    if not leaders:
        return []
    order, lines = list(leaders), np.asarray(shapely.linestrings(list(leaders.values())))
    pairs = [(order[a], order[b]) for a, b in np.argwhere(np.triu(shapely.crosses(lines[:, None], lines))).tolist()]
    ends = np.array([end for _, end in leaders.values()])
    for k, (tip, end) in enumerate(leaders.values()):
        if k and norm(np.subtract(end, tip)) > _LONG_LEADER:
            pairs.append((order[int(norm(ends[:k] - tip).argmin())], order[k]))
        if done[order[k]].place.cost >= ACROSS_LEADER[Kind.TEXT]:
            boxes = shapely.box(*np.transpose([each.place.patch(each.waiting.label.size)[:4] for each in done]))
            pairs += [
                (i, order[k]) for i in np.flatnonzero(shapely.intersects(boxes, lines[k])).tolist() if i < order[k]
            ]
    return list(dict.fromkeys(pairs))


def _exchanged(space: Space, late: _Settled, early: _Settled) -> tuple[_Settled, _Settled]:
    """Lets the later text choose first, if the two are then better off."""
    for ticket in (*late.tickets, *early.tickets):
        space.release(ticket)
    first = _taken(space, late.waiting, _best(space, late.waiting))
    second = _best(space, early.waiting)
    if first.place.cost + second.cost < late.place.cost + early.place.cost:
        return first, _taken(space, early.waiting, second)
    for ticket in first.tickets:
        space.release(ticket)
    return _taken(space, late.waiting, late.place), _taken(space, early.waiting, early.place)


def _items(text: _Settled) -> list[Item]:
    items, mark = text.waiting.items(text.place), text.waiting.label.mark
    if text.leader and mark:
        tip, end = np.array(text.leader)
        ray = (end - tip) / norm(end - tip)
        arrow = [tip + 1.6 * ray + 0.35 * square_to(ray), tip, tip + 1.6 * ray - 0.35 * square_to(ray)]
        items.append(Line(tuple(map(point, arrow)), "leader", True, mark))
    return [*items, Line(text.leader, "leader", mark=mark)] if text.leader else items
