"""One view being drawn, in millimetres on paper. Lines go down first; texts find their places last."""

from collections.abc import Callable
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
    Place,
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
    dimension_lines,
)
from detailer.drawing.space import FORBIDDEN, ONLY_BARS, Kind, Space, boxes
from detailer.model.geometry import Floats, norm

TITLE_HEIGHT = 3.5
_BORDER = 2.0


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

    def paper(self, points: ArrayLike) -> Floats:
        """From millimetres of the structure."""
        return np.asarray(points, dtype=float) / (self.scale or 1)

    def line(self, points: ArrayLike, layer: str, closed: bool = False) -> None:
        array = np.asarray(points, dtype=float)
        self.items.append(Line(tuple(map(tuple, array.tolist())), layer, closed))
        kind = Kind.BAR if layer.startswith("bar") else Kind.CONCRETE if layer == "concrete" else Kind.THIN
        self.space.add_line(np.vstack([array, array[:1]]) if closed else array, kind)

    def outline(self, shape: shapely.Geometry, layer: str) -> None:
        """The lines or the rings of a shape that is in millimetres of the structure."""
        for part in shapely.get_parts(shape):
            for line in shapely.get_rings(part) if part.geom_type == "Polygon" else [part]:
                points = self.paper(shapely.get_coordinates(line))
                if len(points) > 1:
                    self.line(points[:-1] if line.is_closed else points, layer, line.is_closed)

    def dots(self, centres: Floats, radius: float, layer: str) -> None:
        self.items.append(Dots(tuple(map(tuple, centres.tolist())), radius, layer))
        for box in shapely.box(*(centres - radius).T, *(centres + radius).T):
            self.space.add(box, Kind.BAR)

    def ring(self, centre: Floats, radius: float, layer: str) -> None:
        self.items.append(Circle(point(centre), radius, layer))
        self.space.add(shapely.box(*(centre - radius), *(centre + radius)), Kind.BAR)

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
        self.space.add(boxes(place.centre[None], LEVEL, *size)[0], Kind.TEXT)

    def label(self, label: Label, anchors: ArrayLike, spots: Spots = NOWHERE, turn: bool = True) -> None:
        """Asks for a label at one of `spots`, or on a leader from one of `anchors`."""
        directions = np.array([LEVEL, UPRIGHT] if turn else [LEVEL])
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
            self.space.add_line(np.array(line.points), Kind.THIN)
        label = Label(str(value), layer="dimension")
        middle = np.mean(lines[0].points, axis=0)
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

    def finish(self, name: str, title: str = "", subtitle: str = "") -> Panel:
        """Places the waiting texts, and writes the title above everything."""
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
        return Panel(name, tuple(self.items), box, self.scale)

    def reserve(self, label: Label, spots: Spots) -> int | None:
        place = best_spot(self.space, label.size, spots)
        if place is None or place.cost >= FORBIDDEN:
            return None
        return self.space.add(boxes(place.centre[None], place.along, *label.size)[0], Kind.RESERVED)

    def _place(self, waiting: _Waiting) -> None:
        if waiting.ticket is not None:
            self.space.release(waiting.ticket)
        size = waiting.label.size
        anchors = waiting.anchors
        if waiting.label.mark and len(anchors) > 1:
            # A leader that ends where two bars meet names neither.
            bars = self.space.cost(boxes(anchors, LEVEL, 1.2, 1.2), ONLY_BARS)
            anchors = anchors[bars <= max(bars.min(), 1)]
        place = find_place(self.space, size, waiting.spots, anchors, waiting.directions)
        self.items += waiting.items(place)
        box = boxes(place.centre[None], place.along, *size)[0]
        self.space.add(box, Kind.TEXT)
        if place.leader:
            tip, end = place.leader
            ray = (end - tip) / norm(end - tip)
            if waiting.label.mark:
                end = end - ray * size[1] / 2
                barb = 0.35 * square_to(ray)
                arrow = [tip + 1.6 * ray + barb, tip, tip + 1.6 * ray - barb]
                self.items.append(Line(tuple(map(point, arrow)), "leader", closed=True))
            else:
                end = shapely.get_coordinates(shapely.LineString([tip, end]).difference(box))[-1]
            self.items.append(Line((point(tip), point(end)), "leader"))
            self.space.add(shapely.LineString([tip, end]), Kind.LEADER)


def _figure_spots(label: Label, middle: Floats, along: Floats, length: float) -> Spots:
    """Over the middle of the line if that is free; else along it, under it, or just past an end."""
    width, height = label.size
    slack, past = max(length - width - 2, 0) / 2, (length + width) / 2 + 1.1
    shifts = np.array([*(slack * np.array([0, -0.3, 0.3, -0.6, 0.6, -1, 1])), past, -past])
    costs = np.array([0, 1, 1, 2, 2, 3, 3, 7, 7.5])
    if length > 3 * width:
        shifts, costs = shifts[:-2], costs[:-2]
    middles, lift = middle + shifts[:, None] * along, square_to(along) * (height / 2 + 0.15)
    return Spots.joined([spots_at(middles + lift, along, costs), spots_at(middles - lift, along, costs + 5)])
