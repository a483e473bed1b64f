"""The reactions that a table's forces give, for dowels, starters, fixed edges and punching.

Each is a weighted sum of the forces round its support. Such a sum misses a little, such as the load over the support
itself. What it misses in our own analysis is known, and is added.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from detailer.geometry.arrays import Floats, norm
from detailer.model.forces import MX, MXY, MY, NX, VX, Reaction
from detailer.model.plate import Column, Edge, LineSupport, Plate
from detailer.model.shelter import FLOOR

_FARTHEST = 3000.0
"""mm round a column within which its force is read."""
_RINGS, _RAYS = 24, 72


@dataclass(frozen=True, eq=False)
class ReactionSampler:
    """Gives a reaction in its support's own axes: square to it and along it in the plate's plane, z, and the moment."""

    points: Floats
    """(station, sample, 2)."""
    weights: Floats
    """(station, sample, 8, 4)."""
    turn: Floats
    """From the support's axes to those of a Reaction."""

    def sample(self, at: Callable[[Floats], Floats]) -> Floats:
        found = at(self.points.reshape(-1, 2))[..., :8]
        return found.reshape(len(found), *self.points.shape[:2], 8)

    def read(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest (combination, station, 4) that forces between these samples can give."""
        middle = np.einsum("cski,skij->csj", (high + low) / 2, self.weights)
        radius = np.einsum("cski,skij->csj", np.abs(high - low) / 2, np.abs(self.weights))
        return middle - radius, middle + radius


def bare_reactions(plate: Plate, count: int) -> Iterator[Reaction]:
    """The supports with no forces in `count` combinations, for when our own analysis cannot run."""
    lines: list[Edge | LineSupport] = [support for support in plate.line_supports if not support.joined]
    lines += [e for e in plate.support_lines if e.kind != "joint" or (plate.wall and e.name == FLOOR)]
    for line in lines:
        length = float(norm(np.subtract(line.end, line.start)))
        shares = np.linspace(0, 1, 2 * max(round(length / 50), 1) + 1)[1::2]
        points = line.start + shares[:, None] * np.subtract(line.end, line.start)
        lengths, values = np.full(len(points), length / len(points)), np.zeros((count, len(points), 4))
        if isinstance(line, Edge):
            yield Reaction(line.name, "fixed" if line.kind == "fixed" else "simple", points, lengths, values)
        else:
            yield Reaction(line.name, "line", points, lengths, values)
    for column in plate.columns:
        yield Reaction(column.name, "column", np.array([column.centre]), np.ones(1), np.zeros((count, 1, 4)))


def line_sampler(plate: Plate, region: Polygon, reaction: Reaction) -> ReactionSampler:
    """The forces at the support's face or faces."""
    if reaction.kind == "line":
        line = min(plate.line_supports, key=lambda s: (s.name != reaction.name, _off(s.start, s.end, reaction.points)))
        inward = Edge(line.start, line.end).inward
        faces = [(sign * inward, np.full(len(reaction.points), line.width / 2 + 1)) for sign in (1, -1)]
    else:
        edge = min(plate.edges, key=lambda e: (e.name != reaction.name, _off(e.start, e.end, reaction.points)))
        inward = edge.inward
        faces = [(inward, edge.bearing + 1 - (reaction.points - edge.start) @ inward)]
    turn, carrying = np.eye(4), plate.clear.intersection(region)
    turn[:2, :2] = inward, (inward[1], -inward[0])
    points = np.stack([reaction.points + reach[:, None] * normal for normal, reach in faces], axis=1)
    weights = np.zeros((*points.shape[:2], 8, 4))
    for side, ((c, s), reach) in enumerate(faces):
        weights[:, side, NX:, :2] = -np.array([[c, 0], [0, s], [s, c]]) @ turn[:2, :2].T
        weights[:, side, VX : VX + 2, 2] = c, s
        if reaction.kind == "fixed":
            weights[:, side, :3, 3] = c * c, s * s, 2 * c * s
            weights[:, side, VX : VX + 2, 3] = -reach[:, None] * (c, s)
    return ReactionSampler(
        points, weights * shapely.intersects_xy(carrying, *np.moveaxis(points, 2, 0))[..., None, None], turn
    )


def _off(start: Sequence[float], end: Sequence[float], points: Floats) -> float:
    return float(shapely.distance(shapely.LineString([start, end]), shapely.points(points)).sum())


def column_sampler(plate: Plate, region: Polygon, column: Column, by_shear: bool, alone: bool) -> ReactionSampler:
    """By virtual work, with a bump φ that is 1 over the column and 0 at other supports: R = ∫ m : ∇∇φ + ∫ q φ.

    Moments are truer than shear forces in any mesh, and need no term for the twist along a free edge. An envelope is
    read `by_shear` all the same, R = −∫ v · ∇φ + ∫ q φ, since there its extremes do not have to cancel.
    With no analysis of ours to give the load's term, `alone`, two bumps are combined so that an even load has none.
    """
    others = [edge.line for edge in plate.support_lines] + [support.footprint for support in plate.line_supports]
    others += [other.footprint for other in plate.columns if other is not column]
    size = shapely.hausdorff_distance(shapely.Point(column.centre), column.footprint)
    outer = max(min([_FARTHEST, *(other.distance(shapely.Point(column.centre)) for other in others)]), size + 200)
    inner = max(size, outer / 4)
    points, weights, volume = _bump(region, column, inner, outer, by_shear)
    if alone:
        near, near_weights, near_volume = _bump(region, column, inner, (inner + outer) / 2, by_shear)
        share = volume / max(volume - near_volume, 1e-9)
        points, weights = np.concatenate([points, near]), np.concatenate([(1 - share) * weights, share * near_weights])
    return ReactionSampler(points[None], (weights[..., None] * [0, 0, 1, 0])[None], np.eye(4))


def _bump(region: Polygon, column: Column, inner: float, outer: float, by_shear: bool) -> tuple[Floats, Floats, float]:
    """The points and weights of its integral, and its volume."""
    share, angle = (each.ravel() for each in np.meshgrid((np.arange(_RINGS) + 0.5) / _RINGS, np.arange(_RAYS) + 0.5))
    width, c, s = outer - inner, np.cos(2 * np.pi * angle / _RAYS), np.sin(2 * np.pi * angle / _RAYS)
    radius = inner + share * width
    points = column.centre + radius[:, None] * np.column_stack([c, s])
    inside = shapely.contains_xy(region, *points.T)
    areas = radius * width / _RINGS * 2 * np.pi / _RAYS
    slope, bend = -np.pi / 2 / width * np.sin(np.pi * share), -((np.pi / width) ** 2) / 2 * np.cos(np.pi * share)
    weights = np.zeros((len(points), 8))
    if by_shear:
        weights[:, VX], weights[:, VX + 1] = -slope * c, -slope * s
    else:
        hoop = slope / radius
        weights[:, MX], weights[:, MY] = bend * c * c + hoop * s * s, bend * s * s + hoop * c * c
        weights[:, MXY] = 2 * (bend - hoop) * c * s
    core = region.intersection(shapely.Point(column.centre).buffer(inner)).area
    volume = core + float((areas * (1 + np.cos(np.pi * share)) / 2)[inside].sum())
    return points[inside], (weights * areas[:, None])[inside], volume
