"""Revision clouds round regions of a panel, and the triangles that name them."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from detailer.drawing import lettering
from detailer.drawing.primitives import Dimension, Dots, Item, Line, Symbol, Text, moved
from detailer.geometry.arrays import Box, Floats

LAYER = "revision"
_BULGE = 0.22
"""A scallop's height over its chord."""
_LEAST_HOLE = 1500.0
"""mm² on paper."""
_ALONG = np.array([0.0, 0.1, 0.3, 0.5, 0.7, 0.9])


def texts_of(items: Sequence[Item]) -> Iterator[Text]:
    """With the dimensions' figures and the symbols' fields, each where it stands."""
    for item in items:
        if isinstance(item, Text):
            yield item
        elif isinstance(item, Dimension):
            yield item.figure
        elif isinstance(item, Symbol):
            yield from texts_of([moved(text, item.at) for _, text in item.fields])


def text_box(text: Text) -> shapely.Polygon:
    width, half = lettering.width(text.string, text.height), text.height * 0.62
    left = -width * {"left": 0.0, "centre": 0.5, "right": 1.0}[text.align]
    c, s = math.cos(math.radians(text.angle)), math.sin(math.radians(text.angle))
    corners = np.array([(left, -half), (left + width, -half), (left + width, half), (left, half)])
    return shapely.Polygon(corners @ [[c, s], [-s, c]] + text.at)


def regions(shapes: Sequence[shapely.Geometry], margin: float, gap: float, within: Box) -> list[shapely.Polygon]:
    """The shapes with a margin, joined where they are less than `gap` apart. Small notches and holes are filled."""
    grown = shapely.union_all(
        shapely.buffer(np.array(shapes), margin + gap / 2, cap_style="square", join_style="mitre")
    )
    whole = grown.buffer(-gap / 2, join_style="mitre").intersection(shapely.box(*within))
    parts = [part for part in shapely.get_parts(whole) if isinstance(part, shapely.Polygon) and part.area > 1]
    boxed = [part.envelope if part.area > 0.6 * part.envelope.area else part for part in parts]
    return [
        shapely.Polygon(part.exterior, [ring for ring in part.interiors if shapely.Polygon(ring).area > _LEAST_HOLE])
        for part in shapely.get_parts(shapely.union_all(boxed).simplify(margin / 3))
    ]


def clear_of_texts(shapes: Sequence[shapely.Geometry], items: Sequence[Item], within: Box) -> list[shapely.Polygon]:
    """The regions of a figure, each grown round the texts that its cloud would strike out."""
    boxes = np.array([text_box(text) for text in texts_of(items) if text.string], dtype=object)
    struck = np.zeros(len(boxes), dtype=bool)
    for _ in range(4):
        found = regions([*shapes, *boxes[struck]], 1.5, 10.0, within)
        more = shapely.intersects(boxes, shapely.multipolygons(found).buffer(0.5).boundary.buffer(0.6)) & ~struck
        if not more.any():
            break
        struck |= more
    return found


def cloud(region: shapely.Polygon, chord: float) -> Iterator[Line]:
    """One for the outline, and one for each hole. The scallops bulge away from what is clouded."""
    for ring in shapely.get_rings(shapely.orient_polygons(region)):
        corners = shapely.get_coordinates(shapely.segmentize(ring, chord))
        steps = np.diff(corners, axis=0)[:, None]
        out = 4 * _BULGE * (_ALONG * (1 - _ALONG))[:, None] * (steps[..., ::-1] * (1, -1))
        points = (corners[:-1, None] + steps * _ALONG[:, None] + out).reshape(-1, 2)
        yield Line(tuple((x, y) for x, y in points.round(3).tolist()), LAYER, closed=True)


def flags(clouded: Sequence[shapely.Polygon], name: str, items: Sequence[Item], within: Box) -> Iterator[Item]:
    """A triangle with the revision's name beside each cloud, where one finds room clear of texts and bars."""
    taken = [*map(text_box, texts_of(items)), *_obstacles(items)]
    half = max(3.2, lettering.width(name) / 2 + 1.6)
    triangle = np.array([(-half, -1.9), (half, -1.9), (0, 1.6 * half - 1.2)])
    for region in clouded:
        ring = shapely.segmentize(region.buffer(half + 1.5, join_style="mitre").exterior, 4)
        spots = shapely.get_coordinates(ring)
        spots = spots[np.argsort(-spots.sum(axis=1), kind="stable")]
        boxes = shapely.envelope(shapely.polygons(spots[:, None] + 1.1 * triangle))
        free = shapely.within(boxes, shapely.box(*within))
        free[shapely.STRtree([*taken, *(other.boundary for other in clouded)]).query(boxes, "intersects")[0]] = False
        for i in np.flatnonzero(free)[:1]:
            taken.append(boxes[i])
            yield Line(_points(spots[i] + triangle), LAYER, closed=True)
            yield Text(_points(spots[i : i + 1])[0], name, LAYER, align="centre")


def _obstacles(items: Sequence[Item]) -> Iterator[shapely.Geometry]:
    for item in items:
        if isinstance(item, Line) and (item.layer.startswith("bar") or item.layer == "concrete"):
            yield shapely.LineString([*item.points, *item.points[: item.closed]])
        elif isinstance(item, Dimension):
            yield shapely.LineString(item.lines[0].points)
        elif isinstance(item, Dots):
            yield shapely.multipoints(item.centres)
        elif isinstance(item, Symbol):
            yield shapely.Point(item.at).buffer(3.0, quad_segs=2)


def _points(values: Floats) -> tuple[tuple[float, float], ...]:
    return tuple((x, y) for x, y in values.round(3).tolist())
