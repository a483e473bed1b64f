"""Whether a table has forces all over a plate."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry, Polygon

from detailer.geometry.arrays import Floats, Ints
from detailer.kinds.imported.cells import Cells, cells_of
from detailer.kinds.imported.placing import ROUNDING, whereabouts
from detailer.model.errors import InputError
from detailer.model.imported import Places
from detailer.model.plate import Plate

_SAMPLES = 5000
_FEWEST, _ENOUGH = 2.5, 7
"""Cells across a span. Between fixed ends, n of them can miss 3 / n² of the moment in the middle."""


@dataclass(frozen=True, eq=False)
class Coverage:
    cells: Cells
    needed: Geometry
    """The concrete between the supports' faces."""
    spacing: float
    sparse: bool
    """Its points are too few for the moment in a span, or pass a column by."""
    extrapolated: float
    """The farthest that any of that concrete is from the table's cells."""
    filled: tuple[str, ...]
    """The openings in which the table has forces, as if there were concrete."""


def cover(plate: Plate, region: Polygon, places: Places, points: Floats, pieces: Ints) -> Coverage:
    """`region` is where forces are wanted. Raises InputError for a gap, an overlap or too few points."""
    pads = shapely.union_all([column.footprint for column in plate.columns])
    bays = plate.clear.difference(shapely.union_all([pads, *(line.footprint for line in plate.line_supports)]))
    span = 2 * shapely.maximum_inscribed_circle(bays, 10).length
    needed = plate.clear.intersection(plate.concrete).intersection(region).difference(pads)
    shapely.prepare(needed)
    cells = cells_of(points, pieces, span)
    # Triangles between the points round an opening bridge it.
    bridges = cells.tree.query(plate.clear.difference(region).buffer(ROUNDING), predicate="contains")
    cells = cells[~np.isin(np.arange(len(cells.nodes)), bridges)]
    inside = cells[shapely.contains_xy(needed, *cells.centres.T)]
    if not len(inside.nodes):
        raise InputError(f"has too few points on {plate.id}. {whereabouts(places, plate)}")
    spacing = float(np.average(inside.sizes, weights=inside.areas))
    if spacing > span / _FEWEST:
        raise InputError(
            f"has points {spacing:.0f} mm apart on {plate.id}, whose span is {span:.0f} mm. Check the unit of length, "
            f"or export a mesh or grid of {span / 8:.0f} mm or finer."
        )
    grid = _grid(needed)
    _refuse_overlap(plate, cells, pieces, grid)
    samples = np.concatenate([grid, shapely.get_coordinates(shapely.segmentize(needed.boundary, 100))])
    missed = samples[cells.holding(samples) < 0]
    gaps = _gaps(cells, missed)
    # A mesh may end at the middle of a support, or of the columns along a free edge. A grid may stop a step short.
    margin = max([min(plate.thickness / 2, 200), *(max(column.size) / 2 for column in plate.columns)])
    step = min(spacing, span / 5)
    reach = ROUNDING + (margin if places.nodal else max(step, margin + step / 2))
    if (gaps > reach).any():
        (x0, y0), (x1, y1) = missed[gaps > reach].min(axis=0), missed[gaps > reach].max(axis=0)
        raise InputError(
            f"covers only {min(np.mean(cells.holding(grid) >= 0), 0.99):.0%} of {plate.id}: it has no forces between "
            f"x = {x0:.0f}...{x1:.0f} and y = {y0:.0f}...{y1:.0f}. {whereabouts(places, plate)}"
        )
    hollows = [(o.name, o.polygon.difference(region).buffer(-o.size / 10)) for o in plate.openings]
    filled = tuple(name for name, hollow in hollows if shapely.contains_xy(hollow, *points.T).any())
    passed = (shapely.distance(c.footprint, shapely.multipoints(points)) > plate.thickness / 2 for c in plate.columns)
    sparse = spacing > span / _ENOUGH or any(passed)
    return Coverage(cells, needed, spacing, sparse, float(gaps.max(initial=0)), filled)


def _grid(area: Geometry) -> Floats:
    """At an odd pitch, so that its points do not fall on the sides of cells."""
    x0, y0, x1, y1 = area.bounds
    pitch = 1.0137 * max(np.sqrt(area.area / _SAMPLES), 37.0)
    x, y = np.meshgrid(np.arange(x0 + pitch / np.e, x1, pitch), np.arange(y0 + pitch / np.pi, y1, pitch))
    return np.asarray(np.stack([x, y], axis=-1)[shapely.contains_xy(area, x, y)])


def _gaps(cells: Cells, points: Floats) -> Floats:
    """To the nearest cell, along x or along y: a grid's corner point is a step from both edges."""
    targets = shapely.points(points)
    lines = shapely.shortest_line(targets, cells.tree.geometries[cells.tree.nearest(targets)])
    return np.asarray(np.abs(shapely.get_coordinates(lines)[1::2] - points).max(axis=1))


def _refuse_overlap(plate: Plate, cells: Cells, pieces: Ints, grid: Floats) -> None:
    point, cell = cells.tree.query(shapely.points(grid), predicate="within")
    first = cells.holding(grid)[point]
    twice = pieces[cells.nodes[cell, 0]] != pieces[cells.nodes[first, 0]]
    if len(np.unique(point[twice])) > 0.2 * len(grid):
        raise InputError(
            f"has surfaces that lie over one another on {plate.id}, as those of two storeys would. "
            "Name the plate's own in `surfaces`, or export the points' Z too."
        )
