"""Dimensions that tie bars to a grid line or a concrete edge."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from detailer.drawing.canvas import Canvas
from detailer.drawing.labels import Label
from detailer.drawing.occupancy import ACROSS_LINE, Obstacle, stroke
from detailer.drawing.placing import cheapest, reading, spots_at, square_to
from detailer.geometry.arrays import Floats, norm

_LONGEST = 40.0
"""On paper. A longer dimension would cross too much of the view, and is written on a short arrow."""
_VISIBLE = 1.4
_IN_SIGHT = 1000.0
"""The mm of the structure by which a datum may end short of a bar that starts level with it."""
_AWAY = np.array([4.5, 9.0, 14.0, 20.0, 27.0, 35.0])
_ACROSS_FIELDS = [price + 18 * (kind is Obstacle.BAR) for kind, price in zip(Obstacle, ACROSS_LINE, strict=True)]


@dataclass(frozen=True)
class _Tape:
    """A distance to take."""

    end: Floats
    datum: Floats
    reach: float
    """From the end to the datum, in the direction of measuring."""
    direct: bool
    """Whether an arrow can point at the datum: an edge or a long line that lies straight ahead."""


class Datums:
    """The lines that a steel fixer can measure from, in millimetres on paper."""

    def __init__(self, canvas: Canvas, concrete: shapely.Geometry, others: Sequence[Floats]) -> None:
        """`others` are grid lines, the axes of round holes, and the faces of the plates that join this one."""
        self.canvas = canvas
        rings = [canvas.paper(ring.coords) for ring in shapely.get_rings(shapely.get_parts(concrete))]
        edges = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
        # The facets of an arch or of a round hole are nothing to hold a tape against.
        self.edges = edges[norm(edges[:, 1] - edges[:, 0]) > canvas.paper(140)]
        self.others, self.corners = np.reshape(others, (-1, 2, 2)), np.concatenate(rings)
        self._squares: dict[tuple[float, ...], tuple[Floats, Floats, int]] = {}

    def _square_to(self, direction: Floats) -> tuple[Floats, Floats, int]:
        """The lines across a direction: where each lies, its two ends, and how many of the first are edges."""
        key = tuple(direction.round(9).tolist())
        if key not in self._squares:
            edges, others = (a[np.abs((a[:, 1] - a[:, 0]) @ direction) < 1e-3] for a in (self.edges, self.others))
            extremes = self.corners[[(self.corners @ direction).argmin(), (self.corners @ direction).argmax()]]
            lines = np.concatenate([edges, np.stack([extremes, extremes], axis=1), others])
            self._squares[key] = lines[:, 0] @ direction, np.sort(lines @ square_to(direction), axis=1), len(edges) + 2
        return self._squares[key]

    def _tape(self, ends: Floats, direction: Floats, least: float = 0.0, near: float = 0.0) -> _Tape | None:
        """To the best measured of `ends`; None if that needs no measuring."""
        across, (places, spans, edges) = square_to(direction), self._square_to(direction)
        sideways, scale = (ends @ across)[:, None], self.canvas.scale or 1
        miss = np.minimum(np.maximum(sideways, spans[:, 0]), spans[:, 1]) - sideways
        reach = places - (ends @ direction)[:, None]
        distance, direct = np.abs(reach), np.abs(miss) < 0.01
        inside = direct & (np.arange(len(places)) < edges)
        costs = distance + 3 * np.abs(miss)
        end, line = divmod(int(costs.argmin()), len(places))
        if distance[end, line] <= max(least if inside[end, line] else 0.0, 0.5) / scale:
            return None
        if near and ((distance <= near / scale) & (np.abs(miss) < _IN_SIGHT / scale)).any():
            return None
        # So near to a line it cannot be seen which side of it is meant, unless the concrete is on one side only.
        costs += (_LONGEST - 2 * _VISIBLE) * (~inside & (distance < _VISIBLE))
        end, line = divmod(int(costs.argmin()), len(places))
        datum = ends[end] + reach[end, line] * direction + miss[end, line] * across
        plain = line < edges or spans[line, 1] - spans[line, 0] > _LONGEST
        return _Tape(ends[end], datum, float(reach[end, line]), bool(direct[end, line] and plain))

    def locate(self, ends: Floats, direction: Floats, least: float = 0.0, near: float = 0.0) -> None:
        """Dimensions one of `ends`, unless it is within `least` mm of an edge or `near` mm of any datum."""
        if not (tape := self._tape(ends, direction, least, near)):
            return
        if abs(tape.reach) > _LONGEST and tape.direct:
            self._arrow(tape.end, direction * np.sign(tape.reach), abs(tape.reach))
            return
        # A dimension that runs back along its own bar is lifted off it.
        backwards = any((tape.datum - tape.end) @ (other - tape.end) > 1e-6 for other in ends)
        options = [3.5, -3.5, 8.0, -8.0, 12.0, -12.0] if backwards else [0.0, 3.5, -3.5, 7.0, -7.0]
        self.beside(tape.datum, tape.end, direction, options)

    def locate_aside(self, middles: Floats, direction: Floats, least: float, aside: float) -> None:
        """Across bars from the datum that is nearest to their middles, but written out by their ends."""
        if tape := self._tape(middles, direction, least):
            self.beside(tape.datum, tape.end, direction, [aside - 2, 2 - aside, aside + 4, -aside - 4])

    def measure(self, box: Floats, axis: int, near: float) -> None:
        """The size of a box along an axis and its distance from a datum, on one line that keeps off the bars."""
        canvas, (direction, across) = self.canvas, np.eye(2)[[axis, 1 - axis]]
        sides = [np.outer(box[:, axis], direction) + at * across for at in box[:, 1 - axis]]
        tapes = [self._tape(ends, direction, near=near) for ends in sides]
        chains = [
            np.vstack([ends, tape.datum]) if tape and abs(tape.reach) <= _LONGEST else ends
            for ends, tape in zip(sides, tapes, strict=True)
        ]
        options = [(side, (box[side, 1 - axis] + (2 * side - 1) * away)) for away in _AWAY for side in (0, 1)]
        spans = [np.outer(np.sort(chain[:, axis])[[0, -1]], direction) for chain in chains]
        lines = np.array([spans[side] for side, _ in options]) + np.outer([at for _, at in options], across)[:, None]
        costs = 40 * canvas.occupancy.crowding(lines[:, 0], lines[:, 1], 4.5) + np.repeat(_AWAY, 2)
        best = cheapest(
            costs,
            lambda i: canvas.occupancy.cost(
                stroke(lines[i, 0].tolist(), lines[i, 1].tolist(), ink=2.2), _ACROSS_FIELDS
            ),
        )
        (side, at), chain = options[best], chains[options[best][0]]
        canvas.chain(chain, at * across, direction)
        if (tape := tapes[side]) and len(chain) == 2:
            foot = tape.end * direction + at * across
            if tape.direct and (own := self._tape(foot[None], direction)) and own.direct and own.reach == tape.reach:
                self._arrow(foot, direction * np.sign(tape.reach), abs(tape.reach))
            else:
                self.locate(sides[side], direction)

    def _arrow(self, start: Floats, heading: Floats, distance: float) -> None:
        canvas, label = self.canvas, Label(f"{distance * (self.canvas.scale or 1):.0f}", layer="dimension")
        side = square_to(heading)
        feet = start + np.outer([0.0, 3.5, -3.5, 7.0, -7.0], side)
        tips = feet + (label.size[0] + 4.5) * heading
        costs = 40 * canvas.occupancy.crowding(feet + 4.1 * heading, tips, 3.5) + 4 * np.arange(len(feet))
        i = cheapest(costs, lambda i: canvas.occupancy.cost(stroke(feet[i].tolist(), tips[i].tolist()), ACROSS_LINE))
        foot, tip, slash = feet[i], tips[i], 0.9 * (heading + side)
        canvas.line([start, foot, tip] if i else [foot, tip], "dimension")
        canvas.line([foot - slash, foot + slash], "dimension")
        canvas.line([tip - 1.8 * heading + 0.6 * side, tip, tip - 1.8 * heading - 0.6 * side], "dimension")
        along = reading(heading)
        lifts = np.outer([1, -1], square_to(along)) * (label.size[1] / 2 + 0.15)
        spots = spots_at((foot + tip) / 2 - 0.4 * heading + lifts, along, np.array([0.0, 3.0]))
        canvas.label(label, (foot + tip) / 2, spots)

    def beside(self, start: Floats, end: Floats, direction: Floats, options: Sequence[float]) -> None:
        """A dimension at the least crowded of some offsets from `end`, the first being the best."""
        through = end + np.array(options)[:, None] * square_to(direction)
        reach = float((start - end) @ direction)
        far = through + reach * direction
        inset = direction * math.copysign(min(4.1, math.dist(far[0], through[0]) / 2.1), reach)
        occupancy = self.canvas.occupancy
        costs = 40 * occupancy.crowding(through + inset, far, 3.5) + 4 * np.arange(len(options))
        best = cheapest(costs, lambda i: occupancy.cost(stroke(through[i].tolist(), far[i].tolist()), ACROSS_LINE))
        self.canvas.dimension(start, end, through[best], direction)
