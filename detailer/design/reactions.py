"""The forces along each support and joint, averaged so that they do not follow the mesh size."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from detailer.design.extent import stubs
from detailer.design.remembered import remembered
from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats, Mask, dot
from detailer.model.forces import MX, NX, VX, PlateForces, Reaction
from detailer.model.loads import SERVICE, Combination, Situation
from detailer.model.plate import Chain, Edge, LineSupport


@dataclass(frozen=True, eq=False)
class Bearing:
    """One line of support or joint. The forces are (ultimate combination, station), per length."""

    rules: Rules
    edge: Chain
    chain: Chain
    """The part of the edge that can have bars: it ends at the faces of the joints across it."""
    stations: Floats
    combinations: list[Combination]
    to_face: float
    """From the line that the forces act on to the support's face."""
    ledge: Mask
    """The stations beside an opening, or beside a ledge that is too short to bend."""
    resultants: Floats
    """(ultimate combination, 4): the sums of pressing, sliding, parting and moment along the whole line."""
    pressing: Floats
    """Along the plate's z; negative where the support must pull."""
    sliding: Floats
    """In the plate's plane, along the line."""
    parting: Floats
    """In the plate's plane, square to the line; positive where the support pulls."""
    moment: Floats

    @cached_property
    def places(self) -> tuple[Floats, Floats]:
        """The stations' points, and the inward normal at each."""
        return self.chain.at(self.stations)

    @cached_property
    def by_situation(self) -> dict[Situation, Mask]:
        """Which of the combinations are of each situation."""
        situations = [combination.situation for combination in self.combinations]
        return {situation: np.array(situations) == situation for situation in dict.fromkeys(situations)}

    def point(self, station: int) -> tuple[float, float]:
        x, y = self.places[0][station]
        return round(x), round(y)

    def per_length(self, points: Floats, amounts: Floats, reach: float) -> Floats:
        """What bars at these points give at each station; a bar serves half-way to the next, at most `reach`."""
        if not len(points):
            return np.zeros((*amounts.shape[:-1], len(self.stations)))
        places, length = self.chain.locate(points), self.chain.line.length
        places, index = np.unique(np.round(places), return_inverse=True)
        middles = (places[1:] + places[:-1]) / 2
        low = np.maximum(np.append(0, middles), places - reach)
        high = np.minimum(np.append(middles, length), places + reach)
        return _means(self.rules, self.stations, low[index], high[index], amounts)

    @remembered
    def face_moments(self) -> tuple[Floats, Floats]:
        """At the face, about the compression resultant: the moments that stretch the bottom, and the top.

        A moment under a twentieth of the greatest is left out: without bars, the joint sheds it by turning.
        """
        moment = self.moment + self.pressing * self.to_face
        moment = np.where((np.abs(moment) > np.abs(moment).max() / 20) & (moment * self.moment > 0), moment, 0.0)
        pull = np.maximum(self.parting, 0) * self.rules.plate.thickness / 2
        return np.maximum(moment + pull, 0) * ~self.ledge, np.maximum(pull - moment, 0) * ~self.ledge


def _stations(chain: Chain) -> Floats:
    return np.linspace(0, chain.line.length, max(2, round(chain.line.length / 100)))


def _means(rules: Rules, stations: Floats, low: Floats, high: Floats, totals: Floats) -> Floats:
    """The mean round each station of totals (..., n), each spread from its low to its high."""
    length = stations[-1]
    width = min(rules.averaging_width, length)
    start = np.clip(stations - width / 2, 0, length - width)[:, None]
    shared = np.minimum(high, start + width) - np.maximum(low, start)
    means = (totals / np.maximum(high - low, 1e-9)).reshape(-1, len(low)) @ np.maximum(shared, 0, out=shared).T / width
    return np.asarray(means.reshape(*totals.shape[:-1], -1))


def _reaching_mean(means: Floats, mean: Floats) -> Floats:
    """The values at the stations (..., station), shifted where they all lie on one side of the whole line's mean.

    A short support takes most of its load at its two ends, and no averaging width covers both.
    """
    short = np.maximum(mean - means.max(axis=-1), 0) + np.minimum(mean - means.min(axis=-1), 0)
    return np.asarray(means + short[..., None])


@remembered
def _between_joints(rules: Rules, edge: Chain) -> Chain:
    side, plate = edge.sides[0], rules.plate
    if not plate.jointed or len(edge.sides) > 1:
        return edge
    face = side.line.offset_curve(side.bearing + 1).intersection(plate.clear)
    along = (shapely.get_coordinates(face) - side.start) @ side.tangent
    if len(along) < 2 or np.ptp(along) < 10:
        return edge
    start, end = (tuple(side.start + at * side.tangent) for at in (along.min(), along.max()))
    return Chain((replace(side, start=start, end=end),))


@remembered
def _stub_area(rules: Rules) -> shapely.Geometry:
    return shapely.union_all(stubs(rules))


def _on(region: shapely.Geometry, chain: Chain, feet: Floats, inward: Floats) -> Mask:
    """Whether the support's face lies in the region at these points of the chain."""
    if region.is_empty:
        return np.zeros(len(feet), dtype=bool)
    reach = 100 if chain.line.length < 250 else 0.5  # the foot of a thin jamb may lie under a bare threshold
    faces = feet + inward * (chain.bearing + 1)
    near = np.asarray(shapely.intersects_xy(region, *faces.T))
    if not near.all():
        near[~near] = shapely.dwithin(region, shapely.points(faces[~near]), reach)
    return near


def _bearing(rules: Rules, forces: PlateForces, edge: Chain, points: Floats, values: Floats) -> Bearing:
    """From the whole force that acts at each point: (combination, point, 4), as in a Reaction."""
    ultimate = [i for i, c in enumerate(forces.combinations) if c.situation not in SERVICE]
    chain, ledges = _between_joints(rules, edge), _stub_area(rules)
    places, stations = chain.locate(points), _stations(chain)
    feet, inward = chain.at(places)
    (x, y, pressing, moment), (c, s) = values.transpose(2, 0, 1).take(ultimate, axis=1), inward.T
    totals = np.array([pressing, x * s - y * c, -(x * c + y * s), moment])
    resultants = totals.sum(axis=-1).T
    if rules.plate.jointed:
        totals[..., _on(ledges, chain, feet, inward)] = 0
    unique, index = np.unique(np.round(places), return_inverse=True)
    borders = np.concatenate([[0], (unique[1:] + unique[:-1]) / 2, [chain.line.length]])
    means = _means(rules, stations, borders[:-1][index], borders[1:][index], totals)
    means = _reaching_mean(means, totals.sum(axis=-1) / chain.line.length)
    # Where an opening lies hard against the face there is no plate at all, only the averaging's spill.
    at_stations = chain.at(stations)
    ledge = _on(ledges, chain, *at_stations) | ~_on(rules.plate.concrete, chain, *at_stations)
    means *= ~(ledge & rules.plate.jointed)
    to_face = max(chain.bearing - float(np.median(dot(points - feet, inward))), 0.0)
    combinations = [forces.combinations[i] for i in ultimate]
    return Bearing(rules, edge, chain, stations, combinations, to_face, ledge, resultants, *means)


def _whole(reaction: Reaction) -> Floats:
    return np.asarray(reaction.values * reaction.lengths[:, None])


def edge_bearings(rules: Rules, forces: PlateForces, kinds: Collection[str] = ("simple", "fixed")) -> list[Bearing]:
    """The reactions of the supported edges. A reaction belongs to the edges that share its name."""
    chains = [chain for chain in rules.plate.chains if chain.kind in kinds]
    parts: list[list[tuple[Floats, Floats]]] = [[] for _ in chains]
    for reaction in forces.reactions:
        named = [i for i, chain in enumerate(chains) if any(s.name == reaction.name for s in chain.sides)]
        if reaction.kind in ("simple", "fixed") and named and len(reaction.points):
            points = shapely.points(reaction.points)
            nearest = np.argmin([shapely.distance(chains[i].line, points) for i in named], axis=0)
            for k in np.unique(nearest):
                parts[named[k]].append((reaction.points[nearest == k], _whole(reaction)[:, nearest == k]))
    return [
        _bearing(rules, forces, chain, np.concatenate([p for p, _ in part]), np.concatenate([v for _, v in part], 1))
        for chain, part in zip(chains, parts, strict=True)
        if part
    ]


def line_bearings(rules: Rules, forces: PlateForces) -> list[tuple[LineSupport, Bearing]]:
    """Each stretch of an inner line support that lies against the plate."""
    supports, result = [support for support in rules.plate.line_supports if not support.joined], []
    reactions = [reaction for reaction in forces.reactions if reaction.kind == "line"]
    for support, reaction in zip(supports, reactions, strict=True):
        line = shapely.LineString([support.start, support.end]).intersection(forces.region.buffer(0.1))
        for piece in shapely.get_parts(line):
            mine = shapely.distance(piece, shapely.points(reaction.points)) < 10
            if piece.length > 1 and mine.any():
                chain = Chain((Edge(piece.coords[0], piece.coords[-1], "simple", name=support.name),))
                values = _whole(reaction)[:, mine]
                result.append((support, _bearing(rules, forces, chain, reaction.points[mine], values)))
    return result


def joint_bearings(rules: Rules, forces: PlateForces) -> list[Bearing]:
    """The plate's own forces at the face of each of its joints."""
    chains, result = [chain for chain in rules.plate.chains if chain.joint], []
    if not chains:
        return []
    carrying = rules.plate.clear.intersection(forces.region).buffer(0.1)
    faces = [_along_face(chain) for chain in chains]
    everywhere = np.concatenate([points for points, _ in faces])
    found = forces.at(everywhere) * shapely.contains_xy(carrying, *everywhere.T)[:, None]
    by_chain = np.split(found.transpose(2, 0, 1), np.cumsum([len(points) for points, _ in faces[:-1]], dtype=int), 2)
    for chain, (points, inward), values in zip(chains, faces, by_chain, strict=True):
        (mx, my, mxy), (nx, ny, nxy), (vx, vy) = values[MX : MX + 3], values[NX : NX + 3], values[VX : VX + 2]
        c, s = inward.T
        moment = mx * c**2 + my * s**2 + mxy * (2 * c * s)
        acting = np.array([-(nx * c + nxy * s), -(nxy * c + ny * s), vx * c + vy * s, moment])
        whole = acting.transpose(1, 2, 0) * (chain.line.length / len(points))
        result.append(_bearing(rules, forces, chain, points, whole))
    return result


def _along_face(chain: Chain) -> tuple[Floats, Floats]:
    """The middles of equal short pieces of a joint's face, just inside the plate, and the inward normal at each."""
    count = max(2, round(chain.line.length / 50))
    points, inward = chain.at((np.arange(count) + 0.5) * chain.line.length / count)
    return points + inward * (chain.bearing + 1), inward
