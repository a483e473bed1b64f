"""Links and chairs in a plan or an elevation, each where it stands."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailer.drawing.callouts import Callout, layer_of
from detailer.drawing.canvas import Canvas
from detailer.drawing.datums import Datums
from detailer.drawing.occupancy import Obstacle
from detailer.drawing.plan_groups import plan_group
from detailer.geometry.arrays import Box, Floats, norm
from detailer.model.plate import Plate

FIELDS = ("link", "chair")
_CLEAR = 18.0
"""On paper, round the chair that is drawn."""
_POINTED_AT = np.array([(0.5, 1), (1, 0.5), (0.5, 0), (0, 0.5), (1, 1), (0, 0)])


def draw_fields(canvas: Canvas, plate: Plate, datums: Datums, window: Box | None, callouts: Sequence[Callout]) -> None:
    """Of all the callouts of a view, draws those of links and chairs."""
    for callout in (callout for callout in callouts if callout.group.role in FIELDS):
        paths = plate.frame.to_local(callout.group.paths)
        stems = paths[np.arange(len(paths)), np.abs(np.diff(paths[..., 2], axis=1)).argmax(axis=1), :2]
        seen = shapely.intersects_xy(shapely.box(*window), *stems.T) if window else np.ones(len(paths), dtype=bool)
        if not seen.any():
            continue
        with canvas.marking(callout.label.mark):
            if callout.group.role == "chair":
                _chairs(canvas, plate, window, callout, canvas.paper(paths[seen, :, :2].mean(axis=1)), callouts)
            else:
                _links(canvas, callout, canvas.paper(stems[seen]))
    # Only now is it known where the dimensions can keep off the dots.
    limits = shapely.box(*(window or plate.outline.bounds))
    for callout in callouts:
        zone = callout.group.zone if callout.group.role == "link" else None
        if zone and not (part := shapely.box(*zone).intersection(limits)).is_empty:
            # Just outside the outermost links, whose dots it would hide.
            border = part.buffer(1.2 * (canvas.scale or 1), cap_style="square", join_style="mitre").boundary
            with canvas.marking(callout.label.mark):
                canvas.outline(shapely.line_merge(border.intersection(plate.concrete)), "zone")
            canvas.occupancy.add(shapely.transform(part.intersection(plate.concrete), canvas.paper), Obstacle.SOLID)
            for axis in (0, 1):
                datums.measure(canvas.paper(part.bounds).reshape(2, 2), axis, near=plate.materials.cover)


def _links(canvas: Canvas, callout: Callout, points: Floats) -> None:
    canvas.dots(points, 0.4, layer_of(callout.group))
    low, high = points.min(axis=0), points.max(axis=0)
    wanted = low + (high - low) * _POINTED_AT
    canvas.label(callout.label, points[norm(points[None] - wanted[:, None]).argmin(axis=1)])


def _chairs(
    canvas: Canvas, plate: Plate, window: Box | None, callout: Callout, points: Floats, shown: Sequence[Callout]
) -> None:
    """Rings; but one that is clear of the other bars is drawn as it lies, to show which way they all turn."""
    if row := plan_group(callout, plate, canvas.scale or 1, window):
        others = [plate.frame.to_local(c.group.paths)[..., :2].reshape(-1, 2) for c in shown if c.group.role != "chair"]
        boxes = [shapely.box(*each.min(axis=0), *each.max(axis=0)) for each in others]
        taken = shapely.GeometryCollection([plate.concrete.boundary, *boxes])
        clear = shapely.distance(taken, shapely.points(row.ends.mean(axis=1) * row.scale)).clip(0, _CLEAR * row.scale)
        i = len(clear) - 1 - int(clear[::-1].argmax())
        start, end = row.ends[i]
        canvas.line(row.shape(i), layer_of(row.group))
        canvas.label(callout.label, [(start + end) / 2, start, end])
        points = points[norm(points - (start + end) / 2) > canvas.paper(150)]
    for centre in points:
        canvas.ring(centre, 0.7, "range")
