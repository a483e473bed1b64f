"""The search for a free place for one text: beside what it names, or else out on a leader."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from operator import itemgetter

import numpy as np

from detailer.drawing.occupancy import (
    ACROSS_LEADER,
    BARS_AND_RANGES,
    FORBIDDEN,
    UNDER_TEXT,
    Occupancy,
    Patch,
    patch,
    stroke,
)
from detailer.geometry.arrays import Floats

LEVEL = np.array([1.0, 0.0])
UPRIGHT = np.array([0.0, 1.0])

_QUARTER_TURN = np.array([-1.0, 1.0])
_LEADER_COST = 8.0
WORTH_A_LEADER = _LEADER_COST + 4.5
"""What a place must cost before the shortest leader is any better."""
_SPILL_COST = 0.5
_LATER_ANCHOR, _LATER_RAY = 0.3, 0.05
"""What each anchor and each bearing costs more than the one before it."""
# Never along x or y, where a leader would pass for a bar or a range line.
_BEARINGS = np.radians([60, 120, 240, 300, 30, 150, 210, 330, 78, 102, 258, 282])
_RAYS = np.column_stack([np.cos(_BEARINGS), np.sin(_BEARINGS)])
_MOST_TRIED = 30
_DOUBT_COST = 30.0
_DOUBT = 1.3
"""A mark that stands this near to a second bar or range line could be taken for that one's."""

Spot = tuple[float, float, float, float, float]
"""What a place costs in itself, the text's centre, and its reading direction."""


@dataclass(frozen=True)
class Spots:
    """Places for a text."""

    places: list[Spot]

    @staticmethod
    def joined(parts: "list[Spots]") -> "Spots":
        return Spots([spot for part in parts for spot in part.places])


NOWHERE = Spots.joined([])


@dataclass(frozen=True)
class TextPlace:
    """Where a text stands, in which direction it reads, and what that place costs."""

    centre: Floats
    along: Floats
    cost: float
    leader: tuple[Floats, Floats] | None = None
    """From what is named to the middle of the text's nearer end."""

    def patch(self, size: tuple[float, float]) -> Patch:
        (x, y), (c, s) = self.centre.tolist(), self.along.tolist()
        return patch(x, y, c, s, *size)


def reading(direction: Floats) -> Floats:
    """The unit vector along a line in which text reads from below or from the right."""
    x, y = direction.tolist()
    length = max(math.hypot(x, y), 1e-9)
    x, y = x / length, y / length
    return np.array((-x, -y) if x < -1e-6 or (x < 1e-6 and y < 0) else (x, y))


def square_to(direction: Floats) -> Floats:
    return np.asarray(direction[..., ::-1] * _QUARTER_TURN)


def spots_at(centres: Floats, along: Floats, costs: Floats | float = 0.0) -> Spots:
    table = np.empty((len(centres), 5))
    table[:, 0], table[:, 1:3], table[:, 3:] = costs, centres, along
    return Spots([(cost, x, y, c, s) for cost, x, y, c, s in table.tolist()])


def cheapest(costs: Floats, more: Callable[[int], float]) -> int:
    """The option with the least sum. What is slow to work out, and never negative, is asked for only if it matters."""
    best, least = 0, math.inf
    for cost, i in sorted(zip(costs.tolist(), count(), strict=False)):
        if cost >= least:
            break
        if (total := cost + more(i)) < least:
            best, least = i, total
    return best


def best_spot(occupancy: Occupancy, size: tuple[float, float], spots: Spots, marked: bool = False) -> TextPlace | None:
    """If `marked`, the text starts with a circle, which names the line that it stands by."""
    places = spots.places
    if not places:
        return None
    if occupancy.has_solids:
        inside = occupancy.solid([spot[1:3] for spot in places]).tolist()
        places = [(spot[0] + more, *spot[1:]) for spot, more in zip(places, inside, strict=True)]
    places = sorted(places, key=itemgetter(0))
    own, x, y, c, s = places[0]
    if not marked and not occupancy.cost(patch(x, y, c, s, *size), UNDER_TEXT, most=0):
        return TextPlace(np.array((x, y)), np.array((c, s)), own)
    _, xs, ys, cosines, sines = zip(*places, strict=True)
    c, s = max(map(abs, cosines)), max(map(abs, sines))
    dx, dy = (c * size[0] + s * size[1]) / 2 + 2 * _DOUBT, (s * size[0] + c * size[1]) / 2 + 2 * _DOUBT
    near = occupancy.near((min(xs) - dx, min(ys) - dy, max(xs) + dx, max(ys) + dy))
    best, least = places[0], math.inf
    for spot in places:
        if spot[0] >= least:
            break
        own, x, y, c, s = spot
        total = own + occupancy.cost(patch(x, y, c, s, *size), UNDER_TEXT, near, least - own)
        if marked and total < least:
            back, side = (size[0] - size[1]) / 2, size[1] + 2 * _DOUBT
            lines = occupancy.cost(patch(x - back * c, y - back * s, c, s, side, side), BARS_AND_RANGES, near)
            total += _DOUBT_COST * (lines > 1)
        if total < least:
            best, least = spot, total
    return TextPlace(np.array(best[1:3]), np.array(best[3:]), least)


def find_place(
    occupancy: Occupancy, size: tuple[float, float], best: TextPlace | None, anchors: Floats, directions: Floats
) -> TextPlace:
    """A place on a leader, unless `best` is cheaper. Leaders grow until no text lies on a text or a bar."""
    for lengths in _rings():
        if best and best.cost < FORBIDDEN and (best.cost <= _LEADER_COST + lengths[0] or lengths[0] > 150):
            break
        found = _on_leader(occupancy, size, anchors, directions, lengths, best.cost if best else np.inf)
        best = found or best
    assert best is not None
    return best


def _rings() -> Iterator[tuple[float, ...]]:
    """The lengths of leader that are tried together."""
    yield from ((4.5, 7.0, 10.0, 14.0), (18.0, 23.0, 29.0, 36.0), (44.0, 53.0, 63.0))
    for step in count():
        yield tuple(75.0 * 1.6**step * factor for factor in (1.0, 1.17, 1.37))


@lru_cache(maxsize=256)
def _leaders(anchors: int, lengths: tuple[float, ...], directions: tuple[tuple[float, ...], ...]) -> Floats:
    """A column for every choice of leader, the cheapest first.

    The rows are its cost, its anchor's index and its length, and then x and y of three directions: its own, the
    text's, and that from its end to the text's centre.
    """
    a, r, n, d = np.indices((anchors, len(_RAYS), len(lengths), len(directions))).reshape(4, -1)
    length, ways, rays = np.array(lengths)[n], np.array(directions)[d].T, _RAYS[r].T
    costs = _LEADER_COST + length + ways[2] + _LATER_ANCHOR * a + _LATER_RAY * r
    onward = ways[:2] * np.copysign(1, rays[0] * ways[0] + rays[1] * ways[1])
    return np.asarray(np.vstack([costs, a, length, rays, ways[:2], onward]).take(costs.argsort(kind="stable"), axis=1))


def _on_leader(
    occupancy: Occupancy,
    size: tuple[float, float],
    anchors: Floats,
    directions: Floats,
    lengths: tuple[float, ...],
    limit: float,
) -> TextPlace | None:
    """The cheapest place at the end of a leader of one of the lengths, if any is cheaper than `limit`."""
    ways = tuple(map(tuple, directions.tolist()))
    choices = _leaders(len(anchors), lengths, ways)
    choices = choices[:, : choices[0].searchsorted(limit)]
    if not choices.size:
        return None
    (width, height), (left, bottom, right, top) = size, occupancy.frame
    tips, rays, along = anchors.T.take(choices[1].astype(np.intp), axis=1), choices[3:5], choices[5:7]
    ends = tips + rays * (choices[2] + height / 2)
    centres = ends + choices[7:] * (max(width - height, 0) / 2)
    costs = choices[0] + occupancy.solid(centres.T) if occupancy.has_solids else choices[0]
    half = np.abs(along) * (width / 2) + np.abs(along[::-1]) * (height / 2)
    low, high = centres - half, centres + half
    spill = np.maximum(np.maximum(((left,), (bottom,)) - low, high - ((right,), (top,))), 0)
    costs = costs + _SPILL_COST * (spill[0] + spill[1])
    square = not any(c * s for c, s, _ in ways)
    floors = costs + occupancy.least_costs(low, high) if square else costs
    order = (floors < limit).nonzero()[0]
    order = order[floors[order].argsort(kind="stable")[: _MOST_TRIED if square else None]]
    if not len(order):
        return None
    table = np.concatenate([floors[None], costs[None], centres, along, tips + 0.8 * rays, ends]).take(order, axis=1)
    x0, y0 = np.minimum(low, tips).take(order, axis=1).min(axis=1).tolist()
    x1, y1 = np.maximum(high, tips).take(order, axis=1).max(axis=1).tolist()
    near, best = occupancy.near((x0, y0, x1, y1)), None
    for i, (floor, cost, x, y, c, s, *leader) in zip(order.tolist(), table.T.tolist(), strict=True):
        if floor >= limit:
            break
        cost += occupancy.cost(patch(x, y, c, s, width, height), UNDER_TEXT, near, limit - cost)
        if cost < limit:
            cost += occupancy.cost(stroke(leader[:2], leader[2:]), ACROSS_LEADER, near, limit - cost)
        if cost < limit:
            best, limit = i, cost
    return None if best is None else TextPlace(centres[:, best], along[:, best], limit, (tips[:, best], ends[:, best]))
