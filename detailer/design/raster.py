"""The cells at which a plate is designed and checked, whatever the finite-element mesh was.

Arrays end in the axes (x, y). Cell borders follow every edge and support face that runs along an axis,
and a hairline cell lies beside each support face, so that the face itself is a place of the check.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from shapely import Geometry

from detailer.design.extent import bare_strips, ledges, necks, small_holes
from detailer.design.remembered import remembered
from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats, Ints, Mask, Point, ranges
from detailer.geometry.grid_points import inside_grid

NARROWEST_AT_TIP = 150.0
"""mm. A section through the tip of a corner that is narrower than a mesh's spacing may have no bar in it."""
MOST_CELLS = 50_000
SQUARE_ON = math.cos(math.radians(30))
"""Bars that meet a free edge at least this squarely end there in U-bars."""


@dataclass(frozen=True, eq=False)
class Runs:
    """The unbroken rows of a mask along one axis."""

    mask: Mask
    axis: int
    borders: Floats
    _reached: dict[float, list[Mask]] = field(default_factory=dict, init=False, repr=False)

    def _along(self, values: Floats) -> Floats:
        return values[:, None] if self.axis == 0 else values[None, :]

    @cached_property
    def centres(self) -> Floats:
        return (self.borders[1:] + self.borders[:-1]) / 2

    @cached_property
    def ends(self) -> tuple[Floats, Floats]:
        """Where each cell's run starts and stops."""
        lower, upper = self._along(self.borders[:-1]), self._along(self.borders[1:])
        start = np.maximum.accumulate(np.where(self.mask, self.borders[0], upper), axis=self.axis)
        stop = np.flip(np.where(self.mask, self.borders[-1], lower), self.axis)
        return start, np.flip(np.minimum.accumulate(stop, axis=self.axis), self.axis)

    def window(self, width: float) -> "Window":
        """A window round each cell, moved to stay within the run and cut to it where that is shorter."""
        start, stop = self.ends
        low = np.maximum(start, np.minimum(self._along(self.centres) - width / 2, stop - width))
        return Window(self, low, np.minimum(low + width, stop))

    def greatest(self, values: Floats, reach: float) -> Floats:
        """The greatest value within reach of each cell, in its run."""
        source = np.ascontiguousarray(np.where(self.mask, values, -np.inf).swapaxes(0, self.axis))
        result = source.copy()
        for k, joined in enumerate(self._in_reach(reach), 1):
            np.maximum(result[k:], source[:-k], out=result[k:], where=joined)
            np.maximum(result[:-k], source[k:], out=result[:-k], where=joined)
        return np.where(self.mask, result.swapaxes(0, self.axis), 0.0)

    def _in_reach(self, reach: float) -> list[Mask]:
        """For k from 1: whether each cell reaches the one k further along its run, with that axis first."""
        if reach not in self._reached:
            start, widths = np.ascontiguousarray(self.ends[0].swapaxes(0, self.axis)), np.diff(self.borders)
            found = []
            for k in range(1, len(start)):
                # A cell's value stands for its whole width, so half of that is added to the reach.
                gap = self.centres[k:] - self.centres[:-k] - np.maximum(widths[k:], widths[:-k]) / 2
                if gap.min() > reach:
                    break
                found.append((gap <= reach)[:, None] & (start[k:] == start[:-k]))
            self._reached[reach] = found
        return self._reached[reach]


@dataclass(frozen=True, eq=False)
class Window:
    runs: Runs
    low: Floats
    high: Floats

    @cached_property
    def _shares(self) -> sparse.csr_array:
        """(cell, cell) of the flattened raster: the share that each cell has of the window of each cell of the mask."""
        borders, mask = self.runs.borders, self.runs.mask
        cells, low, high = np.flatnonzero(mask), self.low[mask], self.high[mask]
        step = mask.shape[1] if self.runs.axis == 0 else 1
        first, last = np.searchsorted(borders, low, side="right") - 1, np.searchsorted(borders, high) - 1
        counts, starts = last - first + 1, np.zeros(mask.size + 1, np.int32)
        starts[cells + 1] = counts
        starts.cumsum(out=starts)
        begin = starts[cells]
        along = np.arange(starts[-1]) + (first - begin).repeat(counts)
        lengths = np.diff(borders).take(along)
        lengths[begin] -= low - borders[first]
        lengths[begin + counts - 1] -= borders[last + 1] - high
        run_origins = cells - np.nonzero(mask)[self.runs.axis] * step
        columns = (along * step + run_origins.repeat(counts)).astype(np.int32)
        return sparse.csr_array((lengths / (high - low).repeat(counts), columns, starts), shape=(mask.size, mask.size))

    def mean(self, values: Floats) -> Floats:
        """Over each cell's window; 0 outside the mask."""
        return np.asarray(self._shares @ values.ravel()).reshape(values.shape)


class Raster:
    def __init__(self, rules: Rules) -> None:
        plate = rules.plate
        self.rules = rules
        self._near: dict[tuple[float, tuple[bytes, ...]], Mask] = {}
        self._runs: dict[tuple[int, bytes], Runs] = {}
        self.footprints = [*(s.footprint for s in plate.line_supports), *(c.footprint for c in plate.columns)]
        size = max(
            100.0 if plate.jointed else min(max(plate.thickness / 3, 50.0), 100.0),
            math.sqrt(plate.outline.envelope.area / MOST_CELLS),
        )
        faces = [plate.clear, *self.footprints]
        self.borders = tuple(_borders(plate.concrete, faces, size))
        self.centres = tuple((b[1:] + b[:-1]) / 2 for b in self.borders)
        self.points: Floats = np.stack(np.meshgrid(*self.centres, indexing="ij"), axis=-1)
        self.shape = self.points.shape[:2]
        self.areas: Floats = np.outer(*map(np.diff, self.borders))
        self.solid = self.inside(plate.concrete) & ~self.inside(shapely.union_all(bare_strips(rules)))
        """Concrete that can hold a bar."""
        self.holes = self.inside(shapely.union_all([hole.polygon for hole in small_holes(rules)]))
        self.net = self.solid * (1 - self._share_in([hole.polygon for each in rules.sleeves for hole in each.sleeves]))
        """The share of each cell that is such concrete, and no sleeve."""
        self.ledges = self.inside(shapely.union_all([ledge.area for ledge in ledges(rules)]))
        """Of these only lintels are in the field, and are checked along their length."""
        resting = [ledge.area for ledge in ledges(rules) if not ledge.lintel]
        self.field = (self.solid | self.holes) & self.inside(plate.clear.difference(shapely.union_all(resting)))
        """Where forces count: between the faces of the edge supports."""
        self.counted = tuple(self._checked(axis) for axis in (0, 1))
        """Where the bars along each axis are checked in bending."""
        self.along = tuple(self.runs(self.field, axis) for axis in (0, 1))
        width = rules.averaging_width
        self.across = tuple(self.runs(self.counted[axis], 1 - axis).window(width) for axis in (0, 1))
        """The sections over which the bars along each axis act together."""

    def inside(self, region: Geometry) -> Mask:
        return self._inside(region).copy()

    @remembered
    def _inside(self, region: Geometry) -> Mask:
        return inside_grid(region, *self.centres)

    def _share_in(self, holes: list[Geometry]) -> Floats:
        share, (x, y) = np.zeros(self.shape), self.borders
        for hole in holes:
            left, low, right, high = hole.bounds
            i, j = np.nonzero(np.outer((x[1:] > left) & (x[:-1] < right), (y[1:] > low) & (y[:-1] < high)))
            cells = shapely.box(x[i], y[j], x[i + 1], y[j + 1])
            share[i, j] += shapely.area(shapely.intersection(cells, hole)) / self.areas[i, j]
        return share.clip(0, 1)

    def near(self, regions: list[Geometry], reach: float) -> Mask:
        """Remembered, since every try of the layout asks the same."""
        if not regions:
            return np.zeros(self.shape, dtype=bool)
        if (key := (reach, tuple(shapely.to_wkb(regions)))) not in self._near:
            self._near[key] = self.inside(shapely.union_all([region.buffer(reach) for region in regions]))
        return self._near[key].copy()

    def runs(self, mask: Mask, axis: int) -> Runs:
        if (key := (axis, mask.tobytes())) not in self._runs:
            self._runs[key] = Runs(mask.copy(), axis, self.borders[axis])
        return self._runs[key]

    def cell_numbers(self, axis: int, along: Ints, across: Ints) -> Ints:
        """In the flattened raster, of cells that are counted along an axis and across it."""
        x, y = (along, across) if axis == 0 else (across, along)
        return np.asarray(x * self.shape[1] + y)

    def point(self, cell: int) -> Point:
        x, y = self.points.reshape(-1, 2)[cell]
        return round(x), round(y)

    @cached_property
    def samples(self) -> Floats:
        """Where each cell takes its forces from: over an inner support, from that support's nearest face."""
        points = self.points.copy()
        for footprint in self.footprints:
            over = self.inside(footprint) & self.field
            faces = footprint.boundary.intersection(self.rules.plate.span)
            if over.any() and not faces.is_empty:
                lines = shapely.shortest_line(shapely.points(points[over]), faces)
                points[over] = shapely.get_coordinates(lines)[1::2]
        return points

    @cached_property
    def face_cells(self) -> tuple[Mask, ...]:
        """For the bars along each axis: the cells at which they pass on to an edge support."""
        bearing, result = self.solid & ~self.inside(self.rules.plate.clear), []
        for axis in (0, 1):
            padded = np.pad(np.moveaxis(bearing, axis, 0), ((1, 1), (0, 0)))
            result.append(self.counted[axis] & np.moveaxis(padded[2:] | padded[:-2], 0, axis))
        return tuple(result)

    def _checked(self, axis: int) -> Mask:
        """The field, less the bands along the free edges that the bars along an axis end at.

        Beside a slanting free edge, a short section that only clips a corner of the concrete is left out too:
        no bar reaches it, and its forces pass through the sections next to it. One that runs from free edge
        to free edge is a neck, and stays. The very tip of a corner is left out for the same reason.
        """
        rules, small = self.rules, {hole.name for hole in small_holes(self.rules)}
        sides = [s for s in rules.plate.sides if s.kind == "free" and s.name not in small]
        square = shapely.MultiLineString([s.line for s in sides if abs(s.inward[axis]) >= SQUARE_ON])
        bands = shapely.line_merge(square, directed=True).buffer(rules.end_margin, cap_style="flat")
        reach = rules.end_margin * np.eye(2)[axis]
        bare = [
            shapely.get_coordinates(strip) for strip in (*bare_strips(rules), *(ledge.area for ledge in ledges(rules)))
        ]
        ends = [shapely.MultiPoint([*(corners - reach), *(corners + reach)]).convex_hull for corners in bare]
        lengthwise = [ledge.area for ledge in ledges(rules) if ledge.lintel and axis == 0]
        cells = self.field & ~self.inside(shapely.union_all([bands, *ends]).difference(shapely.union_all(lengthwise)))
        rim = self.near([s.line for s in sides if 0.02 < abs(s.inward[axis]) < 0.9998], rules.end_margin)
        section = self.runs(cells, 1 - axis).window(rules.averaging_width)
        clipped = (section.high - section.low < rules.averaging_width - 1) & rim.any()
        if clipped.any():
            clipped &= section.mean(rim.astype(float)) > 0.6
        if clipped.any():
            clipped &= section.mean(self.inside(shapely.union_all(necks(rules))).astype(float)) < 0.5
        return np.asarray(cells & ~clipped & ~(self._tips & (section.high - section.low < NARROWEST_AT_TIP)))

    @cached_property
    def _tips(self) -> Mask:
        """The cells near an outer corner of the field that has a slanting side."""
        ring = shapely.get_coordinates(self.rules.plate.clear.convex_hull.simplify(1))
        sides = np.abs(np.diff(ring, axis=0))
        slanting = sides.min(axis=1) > 0.02 * sides.max(axis=1)
        return self.near(list(shapely.points(ring[:-1][slanting | np.roll(slanting, 1)])), 2 * NARROWEST_AT_TIP)


def _borders(concrete: Geometry, faces: list[Geometry], size: float) -> Iterator[Floats]:
    """Along x, and along y."""

    def levels(regions: list[Geometry]) -> list[Floats]:
        """For each axis, where the regions' sides that are square to it lie."""
        corners, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(regions)), return_index=True)
        square = (np.abs(np.diff(corners, axis=0)) < 0.01) & (ring[1:] == ring[:-1])[:, None]
        return [corners[1:, axis][square[:, axis]] for axis in (0, 1)]

    for axis, (edges, supports) in enumerate(zip(levels([concrete]), levels(faces), strict=True)):
        low, high = concrete.bounds[axis::2]
        keys = np.concatenate([(low, high), edges, supports - 1, supports, supports + 1])
        keys = np.unique(keys.clip(low, high).round(1))
        counts = np.ceil(np.diff(keys) / size).astype(np.intp)
        piece, cell = ranges(counts)
        yield np.append(keys[piece] + cell * (np.diff(keys) / counts)[piece], keys[-1])
