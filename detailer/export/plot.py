"""A sheet as it is printed: only lines, circles and texts, gathered by pen. PDF and SVG both draw from this."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from detailer.drawing.primitives import Circle, Dimension, Dots, Item, Line, Panel, Pen, Sheet, Symbol, Text
from detailer.geometry.arrays import Point

Stroke = Line | Circle | Dots | Text
Colour = tuple[int, int, int]

_PALEST = 150
"""Of 255. CAD's colours are chosen for a black screen, and yellow cannot be read on paper."""
_BLACK_OR_WHITE = (7, 255)


@dataclass(frozen=True)
class Patch:
    """A panel, or the frame and the title block."""

    panel: Panel | None
    origin: Point
    """Where the strokes' (0, 0) lies on the sheet."""
    strokes: Mapping[str, Mapping[str, list[Stroke]]]
    """By layer, and then by mark."""


def patches(sheet: Sheet, pens: Mapping[str, Pen]) -> Iterator[Patch]:
    for placed in sheet.panels:
        panel, (x, y) = placed.panel, placed.at
        yield Patch(panel, (x - panel.box[0], y - panel.box[1]), _gathered(panel.items, pens))
    yield Patch(None, (0.0, 0.0), _gathered(sheet.items, pens))


def _gathered(items: Iterable[Item], pens: Mapping[str, Pen]) -> dict[str, dict[str, list[Stroke]]]:
    layers: dict[str, dict[str, list[Stroke]]] = defaultdict(lambda: defaultdict(list))

    def gather(items: Iterable[Item], mark: str) -> None:
        for item in items:
            if isinstance(item, Dimension):
                gather([*item.lines, item.figure], "")
            elif isinstance(item, Symbol):
                gather(item.parts, item.mark)
            elif not isinstance(item, Text) or item.string:
                layers[item.layer][item.mark or mark].append(item)

    gather(items, "")
    return {layer: dict(marks) for layer, marks in layers.items() if pens[layer].printed}


@cache
def on_paper(pen: Pen) -> Colour:
    from ezdxf.colors import aci2rgb

    if pen.colour in _BLACK_OR_WHITE:
        return 0, 0, 0
    red, green, blue = aci2rgb(pen.colour)
    shade = _PALEST / max(_PALEST, 0.299 * red + 0.587 * green + 0.114 * blue)
    return round(red * shade), round(green * shade), round(blue * shade)


def on_baseline(text: Text, back: float = 0.0) -> Point:
    """The point of the baseline that is `back` before the text's anchor."""
    c, s = math.cos(math.radians(text.angle)), math.sin(math.radians(text.angle))
    return text.at[0] - back * c + text.height / 2 * s, text.at[1] - back * s - text.height / 2 * c
