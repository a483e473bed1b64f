"""Text and tables written from the top down, in a column of a fixed width."""

from collections.abc import Sequence
from itertools import accumulate, chain, repeat
from math import ceil
from typing import TypeVar

from detailer.drawing import lettering
from detailer.drawing.primitives import Align, Item, Line, Panel, Text, moved
from detailer.geometry.arrays import Box

COLUMN = 178.0
"""As wide as the title block."""
PITCH = 4.4
ROW = 5.0
_HEADING = 3.0
_PAD = 1.3
_GUTTER = 6.0

Rows = Sequence[Sequence[str]]
Cell = str | tuple[str, str]
"""A text, or a text and its `Text.target`."""
_T = TypeVar("_T")


def even_parts(things: Sequence[_T], most: int) -> list[Sequence[_T]]:
    """As few parts as have at most so many things each. The first are the longest."""
    size = ceil(len(things) / max(ceil(len(things) / most), 1))
    return [things[start : start + size] for start in range(0, len(things), size or 1)]


def side_by_side(name: str, pages: Sequence[Panel]) -> Panel:
    """Pages of one width as one panel."""
    pitch = pages[0].size[0] + _GUTTER
    items = [moved(item, (i * pitch, 0)) if i else item for i, page in enumerate(pages) for item in page.items]
    return Panel(name, tuple(items), (0, min(page.box[1] for page in pages), len(pages) * pitch - _GUTTER, 0))


def column_widths(rows: Rows) -> list[float]:
    return [max(map(lettering.width, column)) + 2 * _PAD for column in zip(*rows, strict=True)]


class Page:
    """A block under a heading. `y` is how far down it has been written."""

    def __init__(self, heading: str, width: float = COLUMN, layer: str = "title") -> None:
        self.name, self.width, self.y = heading, width, -7.0
        string, height = lettering.fitted(heading.upper().replace(", MM", ", mm"), width, _HEADING)
        self.items: list[Item] = [
            Text((0, -2.8), string, layer, height),
            Line(((0, -5.8), (width, -5.8)), "table"),
        ]

    def paragraph(self, text: str, indent: float = 0.0, layer: str = "text") -> None:
        for line in lettering.wrapped(text, self.width - indent):
            self.items.append(Text((indent, self.y - PITCH / 2), line, layer))
            self.y -= PITCH
        self.y -= 0.6

    def entry(self, term: str, text: str, indent: float = 46.0, layer: str = "text") -> None:
        """A term, and a paragraph that hangs beside it."""
        string, height = lettering.fitted(term, indent - 1.5, 2.5)
        self.items.append(Text((0, self.y - PITCH / 2), string, layer, height))
        self.paragraph(text, indent, layer)

    def table(
        self, rows: Rows, left: Sequence[int] = (0,), widths: Sequence[float] = (), marks: Sequence[str] = ()
    ) -> None:
        """The first row is the head, and `marks` are those of the rest. The columns in `left` hold words."""
        natural = list(widths) or column_widths(rows)
        spare, words = self.width - sum(natural), sum(natural[i] for i in left)
        if spare >= 0:
            sizes = [width + spare / len(natural) for width in natural]
        else:
            sizes = [max(w + spare * w / words, 10) if i in left else w for i, w in enumerate(natural)]
        edges = [sum(sizes[:i]) * self.width / sum(sizes) for i in range(len(sizes) + 1)]
        self.y -= 0.8
        top = self.y
        self._rule()
        for row, mark in zip(rows, chain([""], marks, repeat("")), strict=False):
            for i, cell in enumerate(row):
                string, height = lettering.fitted(cell, edges[i + 1] - edges[i] - 2 * _PAD + 0.01, 2.5)
                align: Align = "left" if i in left else "right"
                x = edges[i] + _PAD if i in left else edges[i + 1] - _PAD
                if string:
                    self.items.append(Text((x, self.y - ROW / 2), string, "text", height, align, mark=mark))
            self.y -= ROW
            self._rule()
        self.items += [Line(((x, top), (x, self.y)), "table") for x in edges]
        self.y -= 1.5

    def grid(self, rows: Sequence[Sequence[Cell]], widths: Sequence[float], marks: Sequence[str] = ()) -> list[Box]:
        """A table whose rows are as tall as their cells need. Returns the box of each row under the head."""
        edges, boxes = list(accumulate(widths, initial=0.0)), []
        self.y -= 0.8
        top = self.y
        self._rule()
        for row, mark in zip(rows, chain([""], marks, repeat("")), strict=False):
            tallest, above = 1, self.y
            for cell, x, width in zip(row, edges, widths, strict=False):
                text, target = (cell, "") if isinstance(cell, str) else cell
                lines = lettering.wrapped(text, width - 2 * _PAD + 0.01) if text else []
                tallest = max(tallest, len(lines))
                for i, line in enumerate(lines):
                    self.items.append(Text((x + _PAD, self.y - ROW / 2 - i * PITCH), line, target=target, mark=mark))
            self.y -= ROW + (tallest - 1) * PITCH
            self._rule()
            boxes.append((0.0, self.y, edges[-1], above))
        self.items += [Line(((x, top), (x, self.y)), "table") for x in edges]
        self.y -= 1.5
        return boxes[1:]

    def _rule(self) -> None:
        self.items.append(Line(((0, self.y), (self.width, self.y)), "table"))

    def panel(self) -> Panel:
        return Panel(self.name, tuple(self.items), (0, self.y, self.width, 0))
