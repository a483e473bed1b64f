"""The search for a free place for one text: beside what it names, or else out on a leader."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
import shapely

from detailer.drawing.space import ACROSS_LEADER, FORBIDDEN, UNDER_TEXT, Space, boxes
from detailer.model.geometry import Floats, norm

LEVEL = np.array([1.0, 0.0])
UPRIGHT = np.array([0.0, 1.0])

_LEADER_COST = 8.0
_TURNED_COST = 18.0
# Never along x or y, where a leader would pass for a bar or a range line.
_BEARINGS = np.radians([60, 120, 240, 300, 30, 150, 210, 330, 78, 102, 258, 282])
_RAYS = np.column_stack([np.cos(_BEARINGS), np.sin(_BEARINGS)])


@dataclass(frozen=True)
class Spots:
    """Places for a text: its centres, its reading directions, and what each costs in itself."""

    centres: Floats
    along: Floats
    costs: Floats

    @staticmethod
    def joined(parts: "list[Spots]") -> "Spots":
        return Spots(
            np.concatenate([np.empty((0, 2)), *(part.centres for part in parts)]),
            np.concatenate([np.empty((0, 2)), *(part.along for part in parts)]),
            np.concatenate([np.empty(0), *(part.costs for part in parts)]),
        )


NOWHERE = Spots.joined([])


@dataclass(frozen=True)
class Place:
    centre: Floats
    along: Floats
    cost: float
    leader: tuple[Floats, Floats] | None = None
    """From what is named to the middle of the text's nearer end."""


def reading(direction: Floats) -> Floats:
    """The unit vector along a line in which text reads from below or from the right."""
    unit = direction / max(float(norm(direction)), 1e-9)
    return np.asarray(-unit if unit[0] < -1e-6 or (unit[0] < 1e-6 and unit[1] < 0) else unit)


def square_to(direction: Floats) -> Floats:
    return np.asarray(direction[..., ::-1] * (-1, 1))


def spots_at(centres: Floats, along: Floats, costs: Floats | float = 0.0) -> Spots:
    return Spots(centres, np.broadcast_to(along, centres.shape), np.zeros(len(centres)) + costs)


def best_spot(space: Space, size: tuple[float, float], spots: Spots) -> Place | None:
    if not len(spots.costs):
        return None
    costs = spots.costs + space.cost(boxes(spots.centres, spots.along, *size), UNDER_TEXT)
    i = int(costs.argmin())
    return Place(spots.centres[i], spots.along[i], float(costs[i]))


def find_place(space: Space, size: tuple[float, float], spots: Spots, anchors: Floats, directions: Floats) -> Place:
    """The cheapest place. Leaders grow until one is found, so no text ever lies on a text or a bar."""
    best = best_spot(space, size, spots)
    for lengths in _rings():
        if best and best.cost < FORBIDDEN and (best.cost <= _LEADER_COST + lengths[0] or lengths[0] > 150):
            break
        found = _on_leader(space, size, anchors, directions, lengths, best.cost if best else np.inf)
        best = found or best
    assert best is not None
    return best


def _rings() -> Iterator[Floats]:
    yield from map(np.array, ([4.5, 7.0], [10.0, 14.0, 18.0], [23.0, 29.0, 36.0], [44.0, 53.0, 63.0]))
    for step in count():
        yield 75.0 * 1.6**step * np.array([1.0, 1.17, 1.37])


def _on_leader(
    space: Space,
    size: tuple[float, float],
    anchors: Floats,
    directions: Floats,
    lengths: Floats,
    limit: float,
) -> Place | None:
    """The cheapest place at the end of a leader of one of the lengths, if any is cheaper than `limit`."""
    a, r, n, d = np.indices((len(anchors), len(_RAYS), len(lengths), len(directions))).reshape(4, -1)
    rays, along = _RAYS[r], directions[d]
    ends = anchors[a] + rays * (lengths[n] + size[1] / 2)[:, None]
    away = np.where((rays * along).sum(axis=1) < 0, -1.0, 1.0)
    centres = ends + along * (away * max(size[0] - size[1], 0) / 2)[:, None]
    costs = _LEADER_COST + lengths[n] + _TURNED_COST * d + 0.3 * a + 0.05 * r
    cheap = costs < limit
    costs[cheap] += space.cost(boxes(centres[cheap], along[cheap], *size), UNDER_TEXT)
    hopeful = np.flatnonzero(costs < limit)
    hopeful = hopeful[np.argsort(costs[hopeful], kind="stable")[:60]]
    if not len(hopeful):
        return None
    leaders = shapely.linestrings(np.stack([anchors[a] + 0.8 * rays, ends], axis=1)[hopeful])
    totals = costs[hopeful] + space.cost(leaders, ACROSS_LEADER)
    i, total = hopeful[totals.argmin()], float(totals.min())
    return Place(centres[i], along[i], total, (anchors[a[i]], ends[i])) if total < limit else None
