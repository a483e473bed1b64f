"""Finds a plate in a view by its outline, and compares the concrete that is drawn with the project's."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely

from detailer.geometry.arrays import Floats
from detailer.inputs.dxf import Disc, Stroke
from detailer.model.check_ids import CheckId
from detailer.model.plate import Plate
from detailer.readback.record import Record
from detailer.readback.views import DrawingView

_STEP = 50.0
"""mm between the points at which two outlines are compared."""
_MOST_CORNERS = 400
"""How many corners of an outline are used to find it in a view."""


def lines_of(strokes: Sequence[Stroke], discs: Sequence[Disc] = ()) -> shapely.Geometry:
    """Lines and circles as one figure."""
    lines = [np.vstack([s.points, s.points[:1]]) if s.closed else s.points for s in strokes if len(s.points) > 1]
    lines += [shapely.get_coordinates(shapely.Point(disc.centre).buffer(disc.radius)) for disc in discs]
    return shapely.MultiLineString(lines)


def origin_of(drawn: shapely.Geometry, concrete: shapely.Geometry) -> Floats | None:
    """The shift that lays the most corners of the concrete on drawn ones. Ours are whole metres, until moved."""
    seen, own = (np.unique(shapely.get_coordinates(each), axis=0)[:_MOST_CORNERS] for each in (drawn, concrete))
    shifts = (seen[:, None] - own).reshape(-1, 2)
    keys = np.round(shifts * 2 + 0.123)
    votes = Counter(map(tuple, keys.tolist()))
    if not votes:
        return None
    best = max(votes, key=lambda key: votes[key] + 1.5 * (key[0] % 2000 == 0 and key[1] % 2000 == 0))
    return np.asarray(shifts[(keys == best).all(axis=1)].mean(axis=0))


def farthest(lines: shapely.Geometry, others: shapely.Geometry) -> tuple[float, Floats]:
    """How far the lines stray from the others at most, and where."""
    points = shapely.get_coordinates(shapely.segmentize(lines, max(_STEP, lines.length / 20_000)))
    if not len(points) or others.is_empty:
        return (np.inf, points[0]) if len(points) else (0.0, np.zeros(2))
    distance = shapely.distance(others, shapely.points(points))
    return float(distance.max()), points[distance.argmax()]


def compare_concrete(
    view: DrawingView, drawn: shapely.Geometry, plate: Plate, tolerance: float, record: Record
) -> None:
    """Compares the drawn concrete with the plate: all its edges must be drawn, and no other within it."""
    edges, allowed = plate.concrete.boundary, [plate.concrete.boundary, plate.outline.boundary]
    supports = [plate.clear, *(each.footprint for each in plate.line_supports), *(c.footprint for c in plate.columns)]
    allowed += [support.boundary for support in supports]
    if plate.wall and plate.jointed:  # the floor runs on under a door
        left, bottom, right, _ = plate.outline.bounds
        floor = shapely.box(left, bottom, right, 0)
        edges, allowed = edges.difference(floor.buffer(1)), [*allowed, floor.boundary]
    inside = drawn.intersection(plate.outline.buffer(tolerance))
    for (distance, at), note in (
        (farthest(edges, drawn), "An edge or an opening of the project is not drawn here."),
        (farthest(inside, shapely.GeometryCollection(allowed)), "The project has no edge or opening here."),
    ):
        if distance > tolerance:
            record.fault(
                CheckId.OTHER_CONCRETE, f"{note} Correct the drawing or the project file.",
                view.place(at), plate=plate.id, at=(round(at[0]), round(at[1])),
            )  # fmt: skip
            return
