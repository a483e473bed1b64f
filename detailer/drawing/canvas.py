"""One view being drawn, in millimetres on paper. Lines go down first; texts find their places last."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike

from detailer.drawing import lettering
from detailer.drawing.labels import Label, bubble_radius, degrees, point
from detailer.drawing.occupancy import Obstacle, Occupancy, patch
from detailer.drawing.placing import (
    LEVEL,
    NOWHERE,
    Spot,
    Spots,
    TextPlace,
    best_spot,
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
from detailer.drawing.text_placement import PendingText, place_texts, reserve
from detailer.geometry.arrays import Floats, Point, norm

TITLE_HEIGHT = 3.5
_BORDER = 2.0
_KINDS = {"concrete": Obstacle.CONCRETE, "range": Obstacle.RANGE, "opening": Obstacle.FAINT, "hatch": Obstacle.FAINT}
_TURNED_COST = 18.0


class Canvas:
    """Collects the items of one view, and keeps account of the room that they take."""

    def __init__(self, scale: int | None) -> None:
        self.scale = scale
        self.occupancy = Occupancy()
        self.items: list[Item] = []
        self._figures: list[PendingText] = []
        self._labels: list[PendingText] = []
        self._mark = ""
        self.kinds = dict(_KINDS)
        """By layer: how its lines stand in the way of texts."""
        self.margin = 8.0
        """How far to the sides of all lines a text may stand at no cost."""

    @contextmanager
    def marking(self, mark: str) -> Iterator[None]:
        """The lines, dots and rings that are drawn meanwhile belong to the bars of this mark."""
        self._mark = mark
        yield
        self._mark = ""

    def paper(self, points: ArrayLike) -> Floats:
        """From millimetres of the structure."""
        return np.asarray(np.divide(points, float(self.scale or 1)))

    def line(self, points: ArrayLike, layer: str, closed: bool = False) -> None:
        corners = tuple(map(tuple, np.asarray(points, dtype=float).tolist()))
        self.items.append(Line(corners, layer, closed, self._mark))
        kind = Obstacle.BAR if layer.startswith("bar") else self.kinds.get(layer, Obstacle.THIN)
        self.occupancy.add_line((*corners, corners[0]) if closed else corners, kind)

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

    def broken_off(self, lines: shapely.Geometry, share: float = 0.5) -> None:
        """Where concrete goes on beyond the view, with a zigzag at that share of each stretch."""
        for piece in shapely.get_parts(lines):
            for a, b in pairwise(self.paper(shapely.get_coordinates(piece))):
                if norm(b - a) > 2.5:
                    unit, middle = (b - a) / norm(b - a), a + share * (b - a)
                    kink = 1.5 * square_to(unit) + 0.5 * unit
                    zigzag = [middle - 1.2 * unit, middle - kink, middle + kink, middle + 1.2 * unit]
                    self.line([a - 2 * unit, *zigzag, b + 2 * unit], "break")

    def dots(self, centres: Floats, radius: float, layer: str) -> None:
        self.items.append(Dots(tuple(map(tuple, centres.tolist())), radius, layer, self._mark))
        self.occupancy.add_dots(centres.tolist(), radius)

    def field_of_dots(self, centres: Floats, radius: float, layer: str) -> None:
        """Dots that no text may stand between."""
        self.items.append(Dots(tuple(map(tuple, centres.tolist())), radius, layer, self._mark))
        self.occupancy.add(shapely.box(*centres.min(axis=0) - radius, *centres.max(axis=0) + radius), Obstacle.BAR)

    def ring(self, centre: Floats, radius: float, layer: str) -> None:
        self.items.append(Circle(point(centre), radius, layer, self._mark))
        self.occupancy.add_patches([patch(*point(centre), 1, 0, 2 * radius, 2 * radius)], Obstacle.BAR)

    def bubble(self, name: str, edge: Floats, outward: Floats) -> None:
        """A grid line's name in a circle beyond `edge`, further out if another is in the way."""
        radius = bubble_radius(name, TITLE_HEIGHT, 4.0)
        size = (2 * radius + 0.4,) * 2
        steps = np.arange(60.0)
        centres = edge + outward * (radius + steps * (radius + 0.3))[:, None]
        place = best_spot(self.occupancy, size, spots_at(centres, LEVEL, 50 * steps))
        assert place is not None
        if norm(place.centre - edge) > radius + 0.1:
            self.line([edge, place.centre - outward * radius], "grid")
        field = Text((0, 0), name, "text", TITLE_HEIGHT, "centre")
        figure = (Circle((0, 0), radius, "text"),)
        self.items.append(Symbol("GRID", point(place.centre), "grid", figure, (("NAME", field),)))
        self.occupancy.add_patches([place.patch(size)], Obstacle.TEXT)

    def label(
        self,
        label: Label,
        anchors: ArrayLike,
        spots: Spots = NOWHERE,
        turn: bool = True,
        optional: bool = False,
        bar: Floats | None = None,
    ) -> None:
        """Asks for a label at one of `spots`, or on a leader from one of `anchors`. `bar` is the direction of one."""
        # An upright text is readily taken for the callout of an upright bar.
        upright = _TURNED_COST if bar is None else _TURNED_COST * (2 - 1.5 * abs(bar[1]))
        directions = np.array([(1.0, 0.0, 0.0), (0.0, 1.0, upright)][: 1 + turn])
        ticket = reserve(self.occupancy, label, spots)
        points = np.asarray(anchors, dtype=float).reshape(-1, 2)
        self._labels.append(PendingText(label, spots, points, directions, ticket, label.items, optional))

    def dimension(self, start: Floats, end: Floats, through: Floats, direction: Floats) -> None:
        along = reading(direction)
        length = abs(float((end - start) @ along))
        value = round(length * (self.scale or 1))
        if value < 1:
            return
        ends = point(start), point(end), point(through), degrees(along)
        lines = dimension_lines(*ends)
        for line in lines:
            self.occupancy.add_line(line.points, Obstacle.THIN)
        label = Label(str(value), layer="dimension")
        (x0, y0), (x1, y1) = lines[0].points
        middle, (c, s) = ((x0 + x1) / 2, (y0 + y1) / 2), along.tolist()
        spots = _figure_spots(label, middle, (c, s), length)

        def items(place: TextPlace) -> list[Item]:
            figure = Text(point(place.centre), label.text, "dimension", align="centre", angle=ends[3])
            return [Dimension(*ends, figure)]

        ticket = reserve(self.occupancy, label, spots)
        self._figures.append(PendingText(label, spots, np.array([middle]), np.array([(c, s, 0)]), ticket, items))

    def chain(self, points: Floats, through: Floats, direction: Floats) -> None:
        ordered = points[np.argsort(points @ direction, kind="stable")]
        # The longest first, lest a figure that has no room of its own takes its neighbour's.
        for i in np.argsort(-np.diff(ordered @ direction).round(3), kind="stable"):
            self.dimension(ordered[i], ordered[i + 1], through, direction)

    def hatch(self, shape: shapely.Geometry, pitch: float) -> None:
        """Both are on paper."""
        left, bottom, right, top = shape.bounds
        strokes = [[(x, bottom), (x + top - bottom, top)] for x in np.arange(left - (top - bottom), right, pitch)]
        pieces = shapely.get_parts(shapely.intersection(shapely.multilinestrings(np.array(strokes)), shape))
        pieces = pieces[shapely.length(pieces) > 0]
        starts, ends = (shapely.get_coordinates(shapely.get_point(pieces, end)).tolist() for end in (0, -1))
        self.items += [Line((tuple(start), tuple(end)), "hatch") for start, end in zip(starts, ends, strict=True)]

    def _clear_under_texts(self) -> None:
        faint = [
            (i, item)
            for i, item in enumerate(self.items)
            if isinstance(item, Line) and self.kinds.get(item.layer) in (Obstacle.FAINT, Obstacle.DASHED)
        ]
        if not faint or not (boxes := self.occupancy.boxes(Obstacle.TEXT)):
            return
        texts = shapely.box(*np.transpose(boxes))
        for i, line in reversed(faint):
            xs, ys = zip(*line.points, strict=True)
            left, bottom, right, top = min(xs), min(ys), max(xs), max(ys)
            near = [k for k, b in enumerate(boxes) if b[0] <= right and b[2] >= left and b[1] <= top and b[3] >= bottom]
            if not near:
                continue
            whole = shapely.linestrings(line.points + line.points[:1] * line.closed)
            if len(over := texts[near][shapely.intersects(texts[near], whole)]):
                pieces = shapely.get_parts(whole.difference(shapely.union_all(over)))
                self.items[i : i + 1] = [
                    Line(tuple(piece.coords), line.layer) for piece in pieces if piece.length > 0.5
                ]

    def finish(self, name: str, title: str = "", subtitle: str = "", view: View | None = None) -> Panel:
        """Places the waiting texts, and writes the title above everything."""
        left, bottom, right, top = self.occupancy.bounds
        self.occupancy.frame = left - self.margin, bottom - 8, right + self.margin, top + 13
        self.items += place_texts(self.occupancy, [*self._figures, *self._labels])
        self._clear_under_texts()
        left, bottom, right, top = self.occupancy.bounds
        if title:
            room = max(right - left, 95.0)
            lines = [(line, TITLE_HEIGHT, "title") for line in lettering.wrapped(title, room, TITLE_HEIGHT)]
            lines += [(line, 2.5, "text") for line in lettering.wrapped(subtitle, room) if line]
            for string, height, layer in reversed(lines):
                top += 2 * height
                self.items.append(Text((left, top), string, layer, height))
                right = max(right, left + lettering.width(string, height))
            top += TITLE_HEIGHT
        box = (left - _BORDER, bottom - _BORDER, right + _BORDER, top + _BORDER)
        return Panel(name, tuple(self.items), box, self.scale, view)


def _figure_spots(label: Label, middle: Point, along: Point, length: float) -> Spots:
    """Over the middle of the line if that is free; else along it, under it, or just past an end."""
    width, height = label.size
    slack, past = max(length - width - 2, 0) / 2, (length + width) / 2 + 1.1
    shifts = [
        (slack * share, cost) for share, cost in ((0, 0), (-0.3, 1), (0.3, 1), (-0.6, 2), (0.6, 2), (-1, 3), (1, 3))
    ]
    shifts = shifts[: None if slack else 1] + ([] if length > 3 * width else [(past, 7), (-past, 8)])
    (x, y), (c, s), lift, spots = middle, along, height / 2 + 0.15, list[Spot]()
    for shift, cost in shifts:
        u, v = x + shift * c, y + shift * s
        spots += [(cost, u - s * lift, v + c * lift, c, s), (cost + 5, u + s * lift, v - c * lift, c, s)]
    return Spots(spots)
