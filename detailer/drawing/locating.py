"""Dimensions that tie bars to a grid line or a concrete edge."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailer.drawing.canvas import Canvas
from detailer.drawing.labels import Label
from detailer.drawing.placing import cheapest, reading, spots_at, square_to
from detailer.drawing.space import ACROSS_LINE, stroke
from detailer.model.geometry import Floats, norm

_LONGEST = 40.0
"""On paper. A longer dimension would cross too much of the view, and is written on a short arrow."""


class Datums:
    """The lines that a steel fixer can measure from, in millimetres on paper."""

    def __init__(
        self, canvas: Canvas, concrete: shapely.Geometry, grid: Sequence[Floats], faces: Sequence[Floats] = ()
    ) -> None:
        """`faces` are those of the plates that join this one."""
        self.canvas = canvas
        rings = [canvas.paper(ring.coords) for ring in shapely.get_rings(shapely.get_parts(concrete))]
        edges = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
        # The facets of an arch or of a round hole are nothing to hold a tape against.
        edges = edges[norm(edges[:, 1] - edges[:, 0]) > canvas.paper(140)]
        self.lines = np.concatenate([np.reshape(grid, (-1, 2, 2)), np.reshape(faces, (-1, 2, 2)), edges])
        self.of_grid = np.arange(len(self.lines)) < len(grid)
        self.corners = np.concatenate(rings)

    def nearest(self, ends: Floats, direction: Floats) -> tuple[Floats, Floats]:
        """Of `ends`, the one best measured in `direction`, and the point that it is measured from."""
        across = square_to(direction)
        square = np.abs((self.lines[:, 1] - self.lines[:, 0]) @ direction) < 1e-3
        reach = self.corners @ direction
        extremes = self.corners[[reach.argmin(), reach.argmax()]]
        lines = np.concatenate([self.lines[square], np.stack([extremes, extremes], axis=1)])
        spans = np.sort(lines @ across, axis=1)
        sideways = (ends @ across)[:, None]
        miss = sideways.clip(spans[:, 0], spans[:, 1]) - sideways
        distance = lines[:, 0] @ direction - (ends @ direction)[:, None]
        costs = np.abs(distance) + 3 * np.abs(miss)
        # A few millimetres from a grid line cannot be seen on the sheet, nor which side of it is meant.
        costs += (
            20
            * np.append(self.of_grid[square], [False, False])
            * ((np.abs(distance) > 1e-3) & (np.abs(distance) < self.canvas.paper(25)))
        )
        end, line = np.unravel_index(costs.argmin(), costs.shape)
        return ends[end], ends[end] + distance[end, line] * direction + miss[end, line] * across

    def locate(self, ends: Floats, direction: Floats, least: float = 0.0) -> None:
        """Dimensions one of `ends`, unless it is within `least` mm of the structure from its datum."""
        end, datum = self.nearest(ends, direction)
        if abs((datum - end) @ direction) <= self.canvas.paper(least):
            return
        reach, miss = float((datum - end) @ direction), float((datum - end) @ square_to(direction))
        if abs(reach) > _LONGEST and abs(miss) < 0.01:
            self._arrow(end, direction * np.sign(reach), abs(reach))
            return
        # A dimension that runs back along its own bar is lifted off it.
        backwards = any((datum - end) @ (other - end) > 1e-6 for other in ends)
        options = [3.5, -3.5, 8.0, -8.0, 12.0, -12.0] if backwards else [0.0, 3.5, -3.5, 7.0, -7.0]
        self.beside(datum, end, direction, options)

    def _arrow(self, start: Floats, heading: Floats, distance: float) -> None:
        canvas, label = self.canvas, Label(f"{distance * (self.canvas.scale or 1):.0f}", layer="dimension")
        side = square_to(heading)
        feet = start + np.outer([0.0, 3.5, -3.5, 7.0, -7.0], side)
        tips = feet + (label.size[0] + 4.5) * heading
        costs = 40 * canvas.space.crowding(feet + 4.1 * heading, tips, 3.5) + 4 * np.arange(len(feet))
        i = cheapest(costs, lambda i: canvas.space.cost(stroke(feet[i].tolist(), tips[i].tolist()), ACROSS_LINE))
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
        far = through + ((start - end) @ direction) * direction
        inset = np.sign((start - end) @ direction) * direction * min(4.1, float(norm(far - through)[0]) / 2.1)
        space = self.canvas.space
        costs = 40 * space.crowding(through + inset, far, 3.5) + 4 * np.arange(len(options))
        best = cheapest(costs, lambda i: space.cost(stroke(through[i].tolist(), far[i].tolist()), ACROSS_LINE))
        self.canvas.dimension(start, end, through[best], direction)
