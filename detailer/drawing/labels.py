"""A circled mark with its text, or a text alone: its size, and its items once it has a place."""

import math
from dataclasses import dataclass
from functools import cached_property

from detailer.drawing import lettering
from detailer.drawing.placing import Spot, Spots, TextPlace, reading
from detailer.drawing.primitives import TEXT_HEIGHT, Align, Circle, Item, Symbol, Text
from detailer.geometry.arrays import Floats, Point

MARK_RADIUS = 2.9
_GAP = 1.1
CLEAR = 0.4
"""Between a label's box and the line that it stands on."""


def point(array: Floats) -> Point:
    return float(array[0]), float(array[1])


def degrees(direction: Floats) -> float:
    return round(math.degrees(math.atan2(direction[1], direction[0])), 6)


def bubble_radius(name: str, height: float = TEXT_HEIGHT, least: float = MARK_RADIUS) -> float:
    return max(least, math.ceil(lettering.width(name, height) + 1) / 2)


def mark_symbol(mark: str, at: Point) -> Symbol:
    height = TEXT_HEIGHT if len(mark) < 3 else lettering.LEAST_HEIGHT
    radius = MARK_RADIUS if len(mark) < 4 else bubble_radius(mark, height)
    figure = (Circle((0, 0), radius, "mark"),)
    field = Text((0, 0), mark, "mark", height, "centre", mark=mark)
    return Symbol("MARK", at, "mark", figure, (("MARK", field),), mark)


@dataclass(frozen=True)
class Label:
    """A text of a view. With a `mark`, it starts with that in a circle."""

    text: str
    mark: str = ""
    layer: str = "text"
    height: float = TEXT_HEIGHT
    target: str = ""
    """See `Text.target`."""

    @cached_property
    def size(self) -> tuple[float, float]:
        width = lettering.width(self.text, self.height)
        if self.mark:
            return 2 * MARK_RADIUS + (width + _GAP + 0.4 if self.text else 0), 2 * MARK_RADIUS
        return width + 0.6, 2 * lettering.HALF_BOX * self.height

    def beside(self, start: Floats, end: Floats, cost: float = 0.0, places: int = 9) -> Spots:
        """Places along a line, on either side, where the mark's circle touches it."""
        (c, s), (x0, y0), (x1, y1) = reading(end - start).tolist(), start.tolist(), end.tolist()
        length, (width, height) = math.hypot(x1 - x0, y1 - y0), self.size
        first = -length / 2 + width / 2 - height / 2 + min(1.0, length / 2)
        last = max(length / 2 - width / 2, min(first + length - 2, first + 12), first)
        lift, spots = height / 2 + CLEAR, list[Spot]()
        for i in range(places):
            shift = first + (last - first) * i / max(places - 1, 1)
            own = cost + 0.02 * abs(shift) + 0.15 * max(shift + width / 2 - length / 2, 0)
            x, y = (x0 + x1) / 2 + shift * c, (y0 + y1) / 2 + shift * s
            spots += [(own, x - s * lift, y + c * lift, c, s), (own + 3, x + s * lift, y - c * lift, c, s)]
        return Spots(spots)

    def items(self, place: TextPlace) -> list[Item]:
        angle, (width, height) = degrees(place.along), self.size
        (x, y), (c, s) = place.centre.tolist(), place.along.tolist()
        if not self.mark:
            return [Text((x, y), self.text, self.layer, self.height, "centre", angle, self.target)]
        # A leader meets the circle, so the circle goes to whichever end is nearer.
        backwards = place.leader is not None and float((place.leader[1] - place.centre) @ place.along) > 1e-6
        if backwards:
            c, s = -c, -s
        x, y = x - c * (width - height) / 2, y - s * (width - height) / 2
        items: list[Item] = [mark_symbol(self.mark, (x, y))]
        if self.text:
            align: Align = "right" if backwards else "left"
            at = x + c * (MARK_RADIUS + _GAP), y + s * (MARK_RADIUS + _GAP)
            items.append(Text(at, self.text, self.layer, self.height, align, angle, mark=self.mark))
        return items
