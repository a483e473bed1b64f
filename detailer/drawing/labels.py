"""A circled mark with its text, or a text alone: its size, and its items once it has a place."""

import math
from dataclasses import dataclass

import numpy as np

from detailer.drawing import lettering
from detailer.drawing.placing import Place, Spots, reading, square_to
from detailer.drawing.primitives import TEXT_HEIGHT, Align, Circle, Item, Symbol, Text
from detailer.model.geometry import Floats, Point, norm

MARK_RADIUS = 2.9
_GAP = 1.1
CLEAR = 0.35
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
    return Symbol("MARK", at, "mark", figure, (("MARK", Text((0, 0), mark, "mark", height, "centre")),))


@dataclass(frozen=True)
class Label:
    text: str
    mark: str = ""
    layer: str = "text"
    height: float = TEXT_HEIGHT

    @property
    def size(self) -> tuple[float, float]:
        width = lettering.width(self.text, self.height)
        if self.mark:
            return 2 * MARK_RADIUS + (width + _GAP + 0.4 if self.text else 0), 2 * MARK_RADIUS
        return width + 0.6, 2 * lettering.HALF_BOX * self.height

    def beside(self, start: Floats, end: Floats, cost: float = 0.0, places: int = 9) -> Spots:
        """Places along a line, on either side, where the mark's circle touches it."""
        along, length = reading(end - start), float(norm(end - start))
        width, height = self.size
        first = -length / 2 + width / 2 - height / 2 + min(1.0, length / 2)
        last = max(length / 2 - width / 2, min(first + length - 2, first + 12))
        shifts = np.linspace(first, max(first, last), places)
        overhang = (shifts + width / 2 - length / 2).clip(0)
        costs = cost + 0.02 * np.abs(shifts) + 0.15 * overhang
        middles = (start + end) / 2 + shifts[:, None] * along
        lift = square_to(along) * (height / 2 + CLEAR)
        centres = np.concatenate([middles + lift, middles - lift])
        return Spots(centres, np.broadcast_to(along, centres.shape), np.concatenate([costs, costs + 3]))

    def items(self, place: Place) -> list[Item]:
        angle, (width, height) = degrees(place.along), self.size
        if not self.mark:
            return [Text(point(place.centre), self.text, self.layer, self.height, "centre", angle)]
        # A leader meets the circle, so the circle goes to whichever end is nearer.
        backwards = place.leader is not None and float((place.leader[1] - place.centre) @ place.along) > 1e-6
        forward = -place.along if backwards else place.along
        circle = place.centre - forward * (width - height) / 2
        items: list[Item] = [mark_symbol(self.mark, point(circle))]
        if self.text:
            align: Align = "right" if backwards else "left"
            at = point(circle + forward * (MARK_RADIUS + _GAP))
            items.append(Text(at, self.text, self.layer, self.height, align, angle))
        return items
