"""What a report is made of. Every string is plain text, unless it is `Marked`."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

Tone = Literal["plain", "note", "good", "warning", "bad"]
Colour = tuple[int, int, int]
WIDTH = 180.0
"""mm of the text on a page, and of the widest picture."""

_INDEX = re.compile(r"_(\w+(?:,\w+)*)|\^(?:\(([^()]*)\)|(\d+(?:[.,]\d+)?))")


class Marked(str):
    """Our own text, in which _ starts a subscript and ^ a superscript. Never what a user wrote."""

    __slots__ = ()


def spans(text: str) -> tuple[tuple[str, int], ...]:
    """The pieces of a text, each with its level: -1 for a subscript, 1 for a superscript."""
    return _marked_spans(text) if isinstance(text, Marked) else ((text, 0),)


@lru_cache(maxsize=4096)
def _marked_spans(text: str) -> tuple[tuple[str, int], ...]:
    found, done = [], 0
    for match in _INDEX.finditer(text):
        found += [(text[done : match.start()], 0), (match[1], -1) if match[1] else (match[2] or match[3], 1)]
        done = match.end()
    return tuple((piece, level) for piece, level in [*found, (text[done:], 0)] if piece)


@dataclass(frozen=True)
class Heading:
    text: str
    level: Literal[2, 3] = 2
    """Level 2 is numbered, and listed in the contents."""


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: Tone = "plain"
    """A good, warning or bad one is a banner."""


@dataclass(frozen=True)
class Row:
    cells: tuple[str, ...]
    tone: Tone = "plain"


@dataclass(frozen=True)
class ReportTable:
    head: tuple[str, ...]
    """May be empty."""
    rows: tuple[Row, ...]
    align: str
    """l or r for each column."""


@dataclass(frozen=True)
class Bitmap:
    box: tuple[float, float, float, float]
    """Left, top, width and height."""
    size: tuple[int, int]
    palette: tuple[Colour, ...]
    png: bytes
    """Its pixels are places in the palette."""


@dataclass(frozen=True)
class Path:
    points: tuple[tuple[float, float], ...]
    colour: Colour = (0, 0, 0)
    weight: float = 0.2
    fill: Colour | None = None
    closed: bool = False


@dataclass(frozen=True)
class FigureText:
    x: float
    y: float
    """Of the baseline."""
    text: str
    anchor: Literal["start", "middle", "end"] = "start"
    size: float = 2.5


Shape = Bitmap | Path | FigureText


@dataclass(frozen=True)
class Figure:
    """WIDTH wide. In mm from the top left corner."""

    caption: str
    height: float
    shapes: tuple[Shape, ...]


@dataclass(frozen=True)
class Equation:
    symbol: str
    sides: tuple[str, ...]
    """Each follows an equals sign."""
    clause: str
    """Empty if it is that of the one before."""
    reason: str = ""


@dataclass(frozen=True)
class WorkingBlock:
    title: str
    place: str
    givens: tuple[tuple[str, str], ...]
    """Each an equation and its meaning."""
    equations: tuple[Equation, ...]
    verdict: Paragraph | None = None


Block = Heading | Paragraph | ReportTable | Figure | WorkingBlock


@dataclass(frozen=True)
class Chapter:
    """It starts a page."""

    title: str
    blocks: tuple[Block, ...]


@dataclass(frozen=True)
class Report:
    language: str
    title: str
    project: str
    stamp: str
    """On every page, if an element fails or the report is partial."""
    footer: str
    contents: str
    """The heading of the table of contents, which follows the first chapter."""
    chapters: tuple[Chapter, ...]

    def outline(self) -> list[list[str]]:
        """For each chapter, its numbered title and then those of its sections."""
        result = []
        for number, chapter in enumerate(self.chapters, 1):
            sections = [block.text for block in chapter.blocks if isinstance(block, Heading) and block.level == 2]
            result.append([f"{number} {chapter.title}", *(f"{number}.{i} {s}" for i, s in enumerate(sections, 1))])
        return result
