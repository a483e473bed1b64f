"""Where the mesh is finer: at edges, supports, re-entrant corners, columns, loads and in narrow strips."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Polygon

from detailer.analysis.draft import BOUNDARY, Draft
from detailer.analysis.grid import GROWTH, Axis, samples, stations
from detailer.analysis.outline import Outline, Pair
from detailer.analysis.segments import TOUCH, cross, left_of, rings, sight, unit
from detailer.geometry.arrays import Floats, dot, norm
from detailer.model.loads import LineLoad, PlateLoad, PointLoad

# Shares of the mesh size.
AT_SUPPORT = 0.5
AT_FREE_EDGE = 0.3
"""The twisting moment turns into shear within about a third of the thickness from a free edge."""
AT_SINGULARITY = 0.25
FINEST = 0.15

ACROSS_STRIP = 4
"""The least number of elements across a pier or a threshold."""
ACROSS_FOOTPRINT = 6
FACET = np.radians(35)
"""A smaller change of direction is taken as part of a curve."""


class Grading:
    """The element sizes that one plate wants."""

    def __init__(self, draft: Draft, outline: Outline, size: float) -> None:
        self.draft, self.outline, self.size = draft, outline, size
        self.region: Polygon = outline.region()
        self.segments = outline.points[outline.pairs]
        self.singular = np.concatenate([_singular_corners(self.region), self._loose_ends()])

    def ask(self, axes: tuple[Axis, Axis], loads: Sequence[PlateLoad]) -> None:
        """Tell the grid where lines and fine elements are wanted."""
        for ends, tags in zip(self.segments, self.outline.edges.values(), strict=True):
            for across in np.flatnonzero(np.abs(ends[1] - ends[0]) < TOUCH).tolist():
                if axes[across].has(ends[0, across]):
                    self._ask_along(axes, across, ends, tags == [BOUNDARY])
        for point in self.singular:
            for axis, position in zip(axes, point, strict=True):
                axis.refine(position, position, AT_SINGULARITY * self.size)
        footprints = [pad.footprint for pad in self.draft.shell.pads]
        footprints += [load.footprint for load in loads if isinstance(load, PointLoad)]
        for footprint in footprints:
            if not footprint.is_empty:
                self._ask_under(axes, footprint)
        for load in loads:
            if isinstance(load, LineLoad):
                ends = np.array([load.start, load.end]) @ self.draft.turn.T
                for across in np.flatnonzero(np.abs(ends[1] - ends[0]) < TOUCH).tolist():
                    axes[across].prefer([ends[0, across]])
                    axes[across].refine(ends[0, across], ends[0, across], AT_SINGULARITY * self.size)
        for axis, bounds in zip(axes, np.reshape(self.region.bounds, (2, 2)).T, strict=True):
            axis.prefer(bounds)

    def sloping_points(self, pair: Pair) -> Floats:
        """The points that divide an edge which is on no grid line."""
        start, end = self.outline.points[list(pair)]
        direction = unit(end - start)
        at = samples(0, float(norm(end - start)), self.size)
        points = start + at[:, None] * direction
        sizes = np.full(len(at), AT_SUPPORT * self.size)
        if len(self.singular):
            away, _ = KDTree(self.singular).query(points)
            sizes = np.minimum(sizes, AT_SINGULARITY * self.size + GROWTH * away)
        for normal in (left_of(direction), -left_of(direction)):
            sizes[1:-1] = np.minimum(sizes[1:-1], self._widths(points[1:-1], normal) / ACROSS_STRIP)
        sizes = sizes.clip(FINEST * self.size)
        lengths = norm(self.segments[:, 1] - self.segments[:, 0])
        for corner, away in ((start, at), (end, at[::-1])):
            meeting = (norm(self.segments - corner) < TOUCH).any(axis=1)
            sizes = np.minimum(sizes, 1.5 * lengths[meeting].min(initial=np.inf) + GROWTH * away)
        # No size may exceed a finer one by more than the growth over the distance between them.
        sizes = np.minimum.accumulate(sizes - GROWTH * at) + GROWTH * at
        sizes = np.minimum.accumulate((sizes + GROWTH * at)[::-1])[::-1] - GROWTH * at
        return np.asarray(start + stations(at, sizes)[:, None] * direction)

    def _ask_along(self, axes: tuple[Axis, Axis], across: int, ends: Floats, free: bool) -> None:
        position = ends[0, across]
        axes[1 - across].prefer(ends[:, 1 - across])
        axes[across].refine(position, position, (AT_FREE_EDGE if free else AT_SUPPORT) * self.size)
        points = ends[0] + np.outer([0.25, 0.5, 0.75], ends[1] - ends[0])
        for side in (1.0, -1.0):
            width = float(self._widths(points, side * np.eye(2)[across]).min())
            if width < ACROSS_STRIP * self.size:
                fine = max(width / ACROSS_STRIP, FINEST * self.size)
                axes[across].refine(position, position + side * width, fine)

    def _ask_under(self, axes: tuple[Axis, Axis], footprint: Polygon) -> None:
        bounds = np.reshape(self.draft.turned(footprint).bounds, (2, 2)).T
        for axis, (low, high) in zip(axes, bounds, strict=True):
            axis.prefer((low, high))
            fine = np.clip((high - low) / ACROSS_FOOTPRINT, FINEST * self.size, AT_SUPPORT * self.size)
            axis.refine(low, high, float(fine))

    def _widths(self, points: Floats, normal: Floats) -> Floats:
        """The width of plate from points on an edge to the next line; infinite where there is no plate."""
        inside = shapely.contains_xy(self.region, *(points + TOUCH * normal).T)
        widths = np.full(len(points), np.inf)
        widths[inside] = sight(points[inside], normal, self.segments)
        return widths

    def _loose_ends(self) -> Floats:
        """Where a support or a joint stops and no other takes over."""
        held = [pair for pair, tags in self.outline.edges.items() if max(tags) > BOUNDARY]
        counts = np.bincount(np.array(held, np.intp).ravel(), minlength=len(self.outline.points))
        return np.asarray(self.outline.points[counts == 1])


def _singular_corners(region: Polygon) -> Floats:
    """The re-entrant and the obtuse corners, but not those between the facets of a curve."""
    found = []
    for ring in rings(region):
        before, after = ring - np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0) - ring
        turns = np.arctan2(cross(before, after), dot(before, after))
        found.append(ring[(np.abs(turns) > FACET) & (turns < np.radians(80))])
    return np.concatenate(found)
