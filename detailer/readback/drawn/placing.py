"""From a trace and its row to a bar's corners, in the view's plane and along the line of sight."""

import numpy as np

from detailer.drawing.placing import square_to
from detailer.geometry.arrays import Floats
from detailer.model.shapes import Shape
from detailer.readback.drawn.traces import LINK_LEGS, Trace, centre_legs
from detailer.readback.lines import unit
from detailer.readback.schedule import ScheduleRow

_WAYS = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])


def in_plane(trace: Trace, row: ScheduleRow, depth: float) -> Floats:
    """The corners of a bar that lies as it is drawn. A straight bar is no longer than listed."""
    corners = trace.corners
    if trace.flat and not row.legs:
        corners = corners + np.outer([1, -1], trace.along) * max(trace.legs[0] - row.lengths[0], 0) / 2
    return np.column_stack([corners, np.full(len(corners), depth)])


def edge_on(trace: Trace, profile: Floats, backwards: bool, depth: float) -> Floats:
    """The corners of a bar whose bends are seen edge on.

    `profile` has (along, depth) from the middle of the trace. Along is the trace's own direction, or against it.
    """
    way = -trace.along if backwards else trace.along
    return np.column_stack([trace.centre + np.outer(profile[:, 0], way), profile[:, 1] + depth])


def hooked(row: ScheduleRow, length: float) -> Floats:
    """A bar whose longest leg is at depth 0 and no longer than `length`, and whose ends turn down and back.

    If only one end does, it is the first.
    """
    legs = centre_legs(row)
    main = int(np.argmax(legs))
    legs[main] = min(legs[main], length)
    if main < (len(legs) - 1) / 2:
        legs, main = legs[::-1], len(legs) - 1 - main
    corners = np.cumsum([(0, 0), *(leg * _WAYS[(main - i) % 4] for i, leg in enumerate(legs))], axis=0)
    return np.asarray(corners - corners[main : main + 2].mean(axis=0))


def shape_of(row: ScheduleRow) -> Shape:
    """The shape of a row. If it gives no angles, all are right angles that turn one way, but for a link's hooks."""
    angles = (135, 90, 90, 90, 135) if len(row.legs) == LINK_LEGS else (90,) * (len(row.legs) - 1)
    return Shape(row.legs, row.angles or angles, row.diameter, row.mandrel)


def link(row: ScheduleRow, length: float) -> Floats:
    """A closed link about its middle, with the side that is nearest to `length` lying along."""
    corners = shape_of(row).corners()
    side = unit(corners[3] - corners[2])
    corners = corners @ np.array([side, square_to(side)]).T
    low, high = corners[2:-2].min(axis=0), corners[2:-2].max(axis=0)
    corners = corners - (low + high) / 2
    return np.asarray(corners if np.abs(high - low - length).argmin() == 0 else corners[:, ::-1])
