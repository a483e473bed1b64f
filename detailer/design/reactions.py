"""Reactions along each support, averaged so that they do not follow the mesh size."""

from dataclasses import dataclass

import numpy as np
import shapely

from detailer.design.demand import Demand
from detailer.model.forces import Reaction
from detailer.model.geometry import Floats, dot
from detailer.model.loads import Combination
from detailer.model.plate import Chain, Edge, LineSupport


@dataclass(frozen=True, eq=False)
class Bearing:
    """One line of support. The forces are (ultimate combination, station), per length."""

    chain: Chain
    width: float
    """Over which forces, and what resists them, are averaged."""
    stations: Floats
    combinations: list[Combination]
    pressing: Floats
    """Along the plate's z; negative where the support must pull."""
    sliding: Floats
    """In the plate's plane, along the line."""
    parting: Floats
    """In the plate's plane, square to the line; positive where the support pulls."""
    moment: Floats
    """At the support line."""

    def point(self, station: int) -> tuple[float, float]:
        x, y = self.chain.at(self.stations[[station]])[0][0]
        return round(x), round(y)

    def per_length(self, points: Floats, amounts: Floats, reach: float) -> Floats:
        """What bars at these points give at each station; a bar serves half-way to the next, at most `reach`."""
        if not len(points):
            return np.zeros(len(self.stations))
        places, length = self.chain.locate(points), self.chain.line.length
        places, index = np.unique(np.round(places), return_inverse=True)
        middles = (places[1:] + places[:-1]) / 2
        low = np.maximum(np.append(0, middles), places - reach)
        high = np.minimum(np.append(middles, length), places + reach)
        return _means(self.stations, self.width, length, low, high, np.bincount(index, amounts))


def _means(
    stations: Floats, width: float, length: float, low: Floats, high: Floats, totals: Floats
) -> Floats:
    """The mean round each station of totals (..., n), each spread from its low to its high."""
    width = min(width, length)
    start = np.clip(stations - width / 2, 0, length - width)[:, None]
    shared = np.maximum(np.minimum(high, start + width) - np.maximum(low, start), 0)
    return np.asarray(totals @ (shared / np.maximum(high - low, 1e-9)).T / width)


def _bearing(demand: Demand, chain: Chain, parts: list[tuple[Floats, Floats]]) -> Bearing:
    """`parts` are points with their whole reactions (combination, point, 4)."""
    length, width = chain.line.length, demand.rules.averaging_width
    points = np.concatenate([part[0] for part in parts])
    values = np.concatenate([part[1] for part in parts], axis=1)[demand.ultimate]
    places = chain.locate(points)
    inward = chain.at(places)[1]
    along = inward[:, ::-1] * (1, -1)
    totals = np.stack(
        [values[..., 2], dot(values[..., :2], along), -dot(values[..., :2], inward), values[..., 3]]
    )
    unique, index = np.unique(np.round(places), return_inverse=True)
    borders = np.concatenate([[0], (unique[1:] + unique[:-1]) / 2, [length]])
    stations = np.linspace(0, length, max(2, round(length / 100)))
    means = _means(stations, width, length, borders[:-1][index], borders[1:][index], totals)
    return Bearing(chain, width, stations, [demand.forces.combinations[i] for i in demand.ultimate], *means)


def _whole(reaction: Reaction) -> Floats:
    return np.asarray(reaction.values * reaction.lengths[:, None])


def edge_bearings(demand: Demand) -> list[Bearing]:
    chains = [chain for chain in demand.rules.plate.chains if chain.kind != "free"]
    parts: list[list[tuple[Floats, Floats]]] = [[] for _ in chains]
    for reaction in demand.forces.reactions:
        named = [i for i, chain in enumerate(chains) if any(s.name == reaction.name for s in chain.sides)]
        if reaction.kind in ("simple", "fixed") and named and len(reaction.points):
            points = shapely.points(reaction.points)
            nearest = np.argmin([shapely.distance(chains[i].line, points) for i in named], axis=0)
            for k in np.unique(nearest):
                parts[named[k]].append((reaction.points[nearest == k], _whole(reaction)[:, nearest == k]))
    return [_bearing(demand, chain, part) for chain, part in zip(chains, parts, strict=True) if part]


def line_bearings(demand: Demand) -> list[tuple[LineSupport, Bearing]]:
    """Each stretch of an inner line support that lies against the plate."""
    plate, result = demand.rules.plate, []
    reactions = [reaction for reaction in demand.forces.reactions if reaction.kind == "line"]
    for support, reaction in zip(plate.line_supports, reactions, strict=True):
        line = shapely.LineString([support.start, support.end]).intersection(demand.forces.region.buffer(0.1))
        for piece in shapely.get_parts(line):
            mine = shapely.distance(piece, shapely.points(reaction.points)) < 10
            if piece.length > 1 and mine.any():
                chain = Chain(
                    (Edge(piece.coords[0], piece.coords[-1], "simple", support.width, support.name),)
                )
                result.append(
                    (support, _bearing(demand, chain, [(reaction.points[mine], _whole(reaction)[:, mine])]))
                )
    return result


def face_moments(bearing: Bearing) -> tuple[Floats, Floats]:
    """At the face of a fixed support: the moments that stretch the bottom, and the top.

    A moment under a twentieth of the greatest is left out: without bars, the joint sheds it by turning.
    """
    moment = bearing.moment + bearing.pressing * bearing.chain.sides[0].bearing / 2
    moment = np.where(np.abs(moment) > np.abs(moment).max() / 20, moment, 0.0)
    moment = np.where(moment * bearing.moment > 0, moment, 0.0)
    return np.maximum(moment, 0), np.maximum(-moment, 0)
