"""One view being drawn, in millimetres on paper. Lines go down first; texts find their places last."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

from detailer.drawing import lettering
from detailer.drawing.labels import Label, bubble_radius, degrees, point
from detailer.drawing.placing import (
    LEVEL,
    NOWHERE,
    UPRIGHT,
    WORTH_A_LEADER,
    Place,
    Spot,
    Spots,
    best_spot,
    find_place,
    reading,
    spots_at,
    square_to,
)
from detailer.drawing.primitives import (
    Circle,
    Dimension,
    Dots,
    Item,
    Line,
    Panel,
    Symbol,
    Text,
    View,
    dimension_lines,
)
from detailer.drawing.space import FORBIDDEN, ONLY_BARS, Kind, Space, patch
from detailer.model.geometry import Floats, norm

TITLE_HEIGHT = 3.5
_BORDER = 2.0
_EITHER_WAY = np.array([LEVEL, UPRIGHT])


@dataclass(frozen=True)
class _Waiting:
    label: Label
    spots: Spots
    anchors: Floats
    directions: Floats
    ticket: int | None
    items: Callable[[Place], list[Item]]


class Canvas:
    def __init__(self, scale: int | None) -> None:
        self.scale = scale
        self.space = Space()
        self.items: list[Item] = []
        self._figures: list[_Waiting] = []
        self._labels: list[_Waiting] = []
        self._mark = ""

    @contextmanager
    def marking(self, mark: str) -> Iterator[None]:
        """The lines, dots and rings that are drawn meanwhile belong to the bars of this mark."""
        self._mark = mark
        yield
        self._mark = ""

    def paper(self, points: ArrayLike) -> Floats:
        """From millimetres of the structure."""
        return np.asarray(np.asarray(points, dtype=float) / (self.scale or 1))

    def line(self, points: ArrayLike, layer: str, closed: bool = False) -> None:
        corners = tuple(map(tuple, np.asarray(points, dtype=float).tolist()))
        self.items.append(Line(corners, layer, closed, self._mark))
        kind = Kind.BAR if layer.startswith("bar") else Kind.CONCRETE if layer == "concrete" else Kind.THIN
        self.space.add_line((*corners, corners[0]) if closed else corners, kind)

    def outline(self, shape: shapely.Geometry, layer: str) -> None:
        """The lines or the rings of a shape that is in millimetres of the structure."""
        kind = shape.geom_type
        if kind == "Polygon":
            for ring in shapely.get_rings(shape):
                self.line(self.paper(shapely.get_coordinates(ring)[:-1]), layer, closed=True)
        elif kind in ("LineString", "LinearRing"):
            points = self.paper(shapely.get_coordinates(shape))
            if len(points) > 1:
                closed = points[0].tolist() == points[-1].tolist()
                self.line(points[:-1] if closed else points, layer, closed)
        elif kind != "Point":
            for part in shapely.get_parts(shape):
                self.outline(part, layer)

    def dots(self, centres: Floats, radius: float, layer: str) -> None:
        self.items.append(Dots(tuple(map(tuple, centres.tolist())), radius, layer, self._mark))
        boxes = [(x - radius, y - radius, x + radius, y + radius, None, -1) for x, y in centres.tolist()]
        self.space.add_patches(boxes, Kind.BAR)

    def ring(self, centre: Floats, radius: float, layer: str) -> None:
        self.items.append(Circle(point(centre), radius, layer, self._mark))
        self.space.add_patches([patch(*point(centre), 1, 0, 2 * radius, 2 * radius)], Kind.BAR)

    def bubble(self, name: str, edge: Floats, outward: Floats) -> None:
        """A grid line's name in a circle beyond `edge`, further out if another is in the way."""
        radius = bubble_radius(name, TITLE_HEIGHT, 4.0)
        size = (2 * radius + 0.4,) * 2
        steps = np.arange(60.0)
        centres = edge + outward * (radius + steps * (radius + 0.3))[:, None]
        place = best_spot(self.space, size, spots_at(centres, LEVEL, 50 * steps))
        assert place is not None
        if norm(place.centre - edge) > radius + 0.1:
            self.line([edge, place.centre - outward * radius], "grid")
        field = Text((0, 0), name, "text", TITLE_HEIGHT, "centre")
        figure = (Circle((0, 0), radius, "text"),)
        self.items.append(Symbol("GRID", point(place.centre), "grid", figure, (("NAME", field),)))
        self.space.add_patches([place.patch(size)], Kind.TEXT)

    def label(self, label: Label, anchors: ArrayLike, spots: Spots = NOWHERE, turn: bool = True) -> None:
        """Asks for a label at one of `spots`, or on a leader from one of `anchors`."""
        directions = _EITHER_WAY if turn else LEVEL[None]
        ticket = self.reserve(label, spots)
        points = np.asarray(anchors, dtype=float).reshape(-1, 2)
        self._labels.append(_Waiting(label, spots, points, directions, ticket, label.items))

    def dimension(self, start: Floats, end: Floats, through: Floats, direction: Floats) -> None:
        along = reading(direction)
        length = abs(float((end - start) @ along))
        value = round(length * (self.scale or 1))
        if value < 1:
            return
        ends = point(start), point(end), point(through), degrees(along)
        lines = dimension_lines(*ends)
        for line in lines:
            self.space.add_line(line.points, Kind.THIN)
        label = Label(str(value), layer="dimension")
        middle = np.add(lines[0].points[0], lines[0].points[1]) / 2
        spots = _figure_spots(label, middle, along, length)

        def items(place: Place) -> list[Item]:
            figure = Text(point(place.centre), label.text, "dimension", align="centre", angle=ends[3])
            return [Dimension(*ends, figure)]

        ticket = self.reserve(label, spots)
        self._figures.append(_Waiting(label, spots, middle[None], along[None], ticket, items))

    def chain(self, points: Floats, through: Floats, direction: Floats) -> None:
        ordered = points[np.argsort(points @ direction, kind="stable")]
        for start, end in zip(ordered, ordered[1:], strict=False):
            self.dimension(start, end, through, direction)

    def finish(self, name: str, title: str = "", subtitle: str = "", view: View | None = None) -> Panel:
        """Places the waiting texts, and writes the title above everything."""
        left, bottom, right, top = self.space.bounds
        self.space.frame = left - 8, bottom - 6, right + 8, top + 8
        for waiting in (*self._figures, *self._labels):
            self._place(waiting)
        left, _, right, top = self.space.bounds
        if title:
            room = max(right - left, 95.0)
            lines = [(line, TITLE_HEIGHT, "title") for line in lettering.wrapped(title, room, TITLE_HEIGHT)]
            lines += [(line, 2.5, "text") for line in lettering.wrapped(subtitle, room) if line]
            for string, height, layer in reversed(lines):
                top += 2 * height
                self.items.append(Text((left, top), string, layer, height))
                box = shapely.box(left, top - height, left + lettering.width(string, height), top + height)
                self.space.add(box, Kind.TEXT)
        left, bottom, right, top = self.space.bounds
        box = (left - _BORDER, bottom - _BORDER, right + _BORDER, top + _BORDER)
        return Panel(name, tuple(self.items), box, self.scale, view)

    def reserve(self, label: Label, spots: Spots) -> int | None:
        place = best_spot(self.space, label.size, spots)
        if place is None or place.cost >= FORBIDDEN:
            return None
        return self.space.add_patches([place.patch(label.size)], Kind.RESERVED)

    def _place(self, waiting: _Waiting) -> None:
        if waiting.ticket is not None:
            self.space.release(waiting.ticket)
        size = waiting.label.size
        place = best_spot(self.space, size, waiting.spots)
        if place is None or place.cost > WORTH_A_LEADER:
            place = find_place(self.space, size, place, self._anchors(waiting), waiting.directions)
        self.items += waiting.items(place)
        self.space.add_patches([place.patch(size)], Kind.TEXT)
        if place.leader:
            tip, end = place.leader
            ray = (end - tip) / norm(end - tip)
            if waiting.label.mark:
                end = end - ray * size[1] / 2
                barb = 0.35 * square_to(ray)
                arrow = [tip + 1.6 * ray + barb, tip, tip + 1.6 * ray - barb]
                self.items.append(Line(tuple(map(point, arrow)), "leader", True, waiting.label.mark))
            else:
                sides = np.abs([ray @ place.along, ray @ square_to(place.along)])
                end = end - ray * min(size) / 2 / sides.max()
            self.items.append(Line((point(tip), point(end)), "leader", mark=waiting.label.mark))
            self.space.add_line((point(tip), point(end)), Kind.LEADER)

    def _anchors(self, waiting: _Waiting) -> Floats:
        if not waiting.label.mark or len(waiting.anchors) == 1:
            return waiting.anchors
        # A leader that ends where two bars meet names neither.
        near = self.space.near(
            [*(waiting.anchors.min(axis=0) - 1).tolist(), *(waiting.anchors.max(axis=0) + 1).tolist()]
        )
        bars = np.array(
            [self.space.cost(patch(x, y, 1, 0, 1.2, 1.2), ONLY_BARS, near) for x, y in waiting.anchors.tolist()]
        )
        return np.asarray(waiting.anchors[bars <= max(bars.min(), 1)][:5])


def _figure_spots(label: Label, middle: Floats, along: Floats, length: float) -> Spots:
    """Over the middle of the line if that is free; else along it, under it, or just past an end."""
    width, height = label.size
    slack, past = max(length - width - 2, 0) / 2, (length + width) / 2 + 1.1
    shifts = [
        (slack * share, cost) for share, cost in ((0, 0), (-0.3, 1), (0.3, 1), (-0.6, 2), (0.6, 2), (-1, 3), (1, 3))
    ]
    shifts = shifts[: None if slack else 1] + ([] if length > 3 * width else [(past, 7), (-past, 8)])
    (x, y), (c, s), lift, spots = point(middle), point(along), height / 2 + 0.15, list[Spot]()
    for shift, cost in shifts:
        u, v = x + shift * c, y + shift * s
        spots += [(cost, u - s * lift, v + c * lift, c, s), (cost + 5, u + s * lift, v - c * lift, c, s)]
    return Spots(spots)
