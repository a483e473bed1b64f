"""Strips of links in a plan or an elevation: each with its border, its size and place, and a dot for every link."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailer.drawing.callouts import Callout, layer_of
from detailer.drawing.canvas import Canvas
from detailer.drawing.datums import Datums
from detailer.drawing.setting_out import origin_of
from detailer.geometry.arrays import Box, Floats, norm
from detailer.model.bars import BarGroup
from detailer.model.plate import Plate

_ROUND, _INSIDE = 50.0, 0.2
"""The mm to which a border is rounded, and the share of that by which it at least clears the links."""
_DOT = 0.4
_POINTED_AT = np.array([(0.5, 1), (1, 0.5), (0.5, 0), (0, 0.5), (1, 1), (0, 0)])


def draw_links(canvas: Canvas, plate: Plate, datums: Datums, window: Box | None, callouts: Sequence[Callout]) -> None:
    for callout in callouts:
        stems = _stems(plate, callout.group)
        seen = stems[shapely.intersects_xy(shapely.box(*window), *stems.T)] if window else stems
        if len(seen):
            with canvas.marking(callout.label.mark):
                _dots(canvas, callout, canvas.paper(seen), plate.concrete.covers(shapely.multipoints(seen).envelope))
    # Only now is it known where the dimensions can keep off the dots.
    limits = shapely.box(*(window or plate.outline.bounds))
    for callout in callouts:
        zone = _rounded(plate, callout.group)
        if zone and not (part := shapely.box(*zone).intersection(limits)).is_empty:
            border = part.boundary
            with canvas.marking(callout.label.mark):
                canvas.outline(shapely.line_merge(border.intersection(plate.concrete)), "zone")
            for axis in (0, 1):
                datums.measure(canvas.paper(part.bounds).reshape(2, 2), axis, near=plate.materials.cover)


def _stems(plate: Plate, group: BarGroup) -> Floats:
    """Where each link goes through the plate."""
    paths = plate.frame.to_local(group.paths)
    return np.asarray(paths[np.arange(len(paths)), np.abs(np.diff(paths[..., 2], axis=1)).argmax(axis=1), :2])


def _rounded(plate: Plate, group: BarGroup) -> Box | None:
    """A strip's border in round figures from the origin, with all its links inside."""
    if not group.zone:
        return None
    origin = origin_of(plate)
    zone, stems = (np.reshape(group.zone, (2, 2)) - origin) / _ROUND, (_stems(plate, group) - origin) / _ROUND
    low = np.minimum(zone[0].round(), np.floor(stems.min(axis=0) - _INSIDE))
    high = np.maximum(zone[1].round(), np.ceil(stems.max(axis=0) + _INSIDE))
    (left, bottom), (right, top) = (origin + _ROUND * np.array([low, high])).tolist()
    return left, bottom, right, top


def _dots(canvas: Canvas, callout: Callout, points: Floats, unbroken: bool) -> None:
    """An opening within the strip leaves room for texts."""
    (canvas.field_of_dots if unbroken else canvas.dots)(points, _DOT, layer_of(callout.group))
    low, high = points.min(axis=0), points.max(axis=0)
    wanted = low + (high - low) * _POINTED_AT
    canvas.label(callout.label, points[norm(points[None] - wanted[:, None]).argmin(axis=1)])
