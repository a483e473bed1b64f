"""Texts that say on which sheet a view is, which is not known until every view has its size."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from detailer.drawing.canvas import Canvas
from detailer.drawing.labels import Label, point
from detailer.drawing.occupancy import Obstacle
from detailer.drawing.placing import LEVEL, spots_at
from detailer.drawing.primitives import SOME_SHEET, TEXT_HEIGHT, Circle, Item, Placed, Text
from detailer.geometry.arrays import Floats, Point

ORIGIN_RADIUS = 1.6
_ROUND = np.array([(-1, 1), (1, 1), (-1, -1), (1, -1)]) / np.sqrt(2)


def reference(name: str, target: str, height: float = TEXT_HEIGHT) -> Label:
    """As in D1/3, for the panel `target` on sheet 3."""
    return Label(f"{name}/{SOME_SHEET}", layer="title", height=height, target=target)


def pointing_to(text: str, detail: str) -> Label:
    """As in "Wall 2, D1/3", or the text alone if there is no detail."""
    return Label(f"{text}, {detail}/{SOME_SHEET}", target=detail) if detail else Label(text)


def origin_symbol(at: Point) -> list[Item]:
    """Two rings."""
    return [Circle(at, ORIGIN_RADIUS, "section"), Circle(at, ORIGIN_RADIUS / 2, "section")]


def ring_round(canvas: Canvas, centre: Floats, radius: float, detail: str) -> None:
    """A circle round what a detail shows, and the detail's name."""
    turns = np.linspace(0, 2 * np.pi, 9)
    canvas.items.append(Circle(point(centre), radius, "leader"))
    canvas.occupancy.add_line(centre + radius * np.column_stack([np.cos(turns), np.sin(turns)]), Obstacle.THIN)
    label, anchors = reference(detail, detail), centre + radius * _ROUND
    spots = spots_at(anchors + np.sign(_ROUND) * (np.array(label.size) / 2 + 0.2), LEVEL, np.arange(4.0))
    canvas.label(label, anchors, spots, turn=False)


def subject(name: str) -> str:
    """What stands before the colon, as in "Wall 1: loops". A text can refer to all the panels of a subject."""
    return name.partition(": ")[0]


def resolved(sheets: Sequence[Sequence[Placed]]) -> list[tuple[Placed, ...]]:
    """The panels of each sheet, with the numbers filled in."""
    numbers: dict[str, list[int]] = {}
    for number, sheet in enumerate(sheets, 1):
        for name in {name for placed in sheet for name in (placed.panel.name, subject(placed.panel.name))}:
            numbers.setdefault(name, []).append(number)

    def filled(item: Item) -> Item:
        if not isinstance(item, Text) or not item.target:
            return item
        start, found = item.string.removesuffix(SOME_SHEET), numbers.get(item.target, [])
        if start.endswith("/") and (len(sheets) == 1 or not found):
            return replace(item, string=start[:-1])
        # Only a table's cell has the room for more than one number.
        return replace(item, string=start + ", ".join(map(str, found[:1] if start else found)))

    return [
        tuple(Placed(replace(p.panel, items=tuple(map(filled, p.panel.items))), p.at) for p in sheet)
        for sheet in sheets
    ]
