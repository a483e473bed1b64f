"""Sets one sheet's panels in rows and columns, with the spare paper shared between them."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, combinations, pairwise

from detailer.drawing.aligning import aligned
from detailer.drawing.primitives import Panel, Placed
from detailer.drawing.slicing import Cells, Slicing, Split
from detailer.geometry.arrays import Box, Point

CELL = 3.0
_GAP = 4.0
_MOST_COLUMNS = 4
_WITHIN_RUN = 0.7
"""What it costs to divide the sheet within a run, as a difference in how densely the two parts are filled."""
_IN_COLUMNS = 0.4
"""And to divide it from top to bottom: a sheet is read row by row."""


def cells(size: Point) -> Cells:
    """With the gap to the next panel."""
    return math.ceil((size[0] + _GAP) / CELL), math.ceil((size[1] + _GAP) / CELL)


@dataclass(frozen=True)
class Flow:
    """A panel that can be set in several shapes, as a list can in more or fewer columns."""

    sizes: Sequence[Point]
    panel: Callable[[int], Panel]
    """In the size of that index."""

    @staticmethod
    def of(panel: "Panel | Flow") -> "Flow":
        return panel if isinstance(panel, Flow) else Flow([panel.size], lambda _: panel)

    @property
    def area(self) -> float:
        return min(map(math.prod, self.sizes))


class NotesCorner:
    """The title block, under the last of some columns of notes."""

    def __init__(self, notes: Sequence[Panel], block: Point) -> None:
        self.notes, self.block = notes, block
        self.width = max((note.size[0] for note in notes), default=0.0) + _GAP
        self.area = math.prod(block) + sum(math.prod(note.size) for note in notes)
        self.ways = [self._columns(count) for count in range(1, min(_MOST_COLUMNS, len(notes) + 1) + 1)]
        self.shapes = [self._shape(way) for way in self.ways]

    def _heights(self, columns: Sequence[Sequence[Panel]]) -> Iterator[float]:
        for i, column in enumerate(reversed(columns)):
            yield sum(note.size[1] + _GAP for note in column) + self.block[1] * (i * self.width < self.block[0] - _GAP)

    def _columns(self, count: int) -> list[Sequence[Panel]]:
        """The division that is the least high."""
        ends = combinations(range(1, len(self.notes) + 1), count - 1)
        ways = ([self.notes[a:b] for a, b in pairwise((0, *some, None))] for some in ends)
        return min(ways, key=lambda columns: max(self._heights(columns)))

    def _shape(self, columns: Sequence[Sequence[Panel]]) -> Cells:
        width, height = max(len(columns) * self.width, self.block[0] + _GAP / 2), max(self._heights(columns))
        return math.ceil(width / CELL), math.ceil(max(height, self.block[1]) / CELL)

    def placed(self, way: int, right: float, top: float) -> Iterator[Placed]:
        columns = self.ways[way]
        for i, column in enumerate(columns):
            x = right - (len(columns) - i) * self.width + _GAP / 2
            for note, drop in zip(column, accumulate(note.size[1] + _GAP for note in column), strict=True):
                yield Placed(note, (x, top - drop + _GAP / 2))


@dataclass(frozen=True)
class _Part:
    """A panel, the corner, or a row or a column of parts. The size is in mm, with the gaps."""

    size: Point
    panel: Panel | None = None
    way: int | None = None
    """Of the corner."""
    axis: int | None = None
    parts: tuple["_Part", ...] = ()


@dataclass
class SheetSetter:
    """Divides one sheet into rows and columns, and places its panels in them."""

    flows: Sequence[Flow]
    areas: Sequence[float]
    """Of all the flows before each."""
    breaks: Sequence[float]
    """Nought for a flow that starts a run."""
    corner: NotesCorner
    placed: list[Placed] = field(default_factory=list)
    notes: list[Placed] = field(default_factory=list)
    rooms: list[Box] = field(default_factory=list)
    """What each of the placed panels has to itself."""

    def set(self, slicing: Slicing, start: int, count: int, room: Cells, box: Box) -> None:
        left, bottom, right, top = box
        self._place(self._part(slicing, start, count, room), (left, top), (right - left, top - bottom))
        self.placed = aligned(self.placed, self.rooms)

    def _part(self, slicing: Slicing, start: int, count: int, room: Cells) -> _Part:
        if not count:
            way = next(i for i, shape in enumerate(self.corner.shapes) if _within(shape, room))
            return _Part((CELL * self.corner.shapes[way][0], CELL * self.corner.shapes[way][1]), way=way)
        if count == 1 and slicing.plain is slicing:
            sizes = self.flows[start].sizes
            fitting = (i for i, size in enumerate(sizes) if _within(cells(size), room))
            panel = self.flows[start].panel(min(fitting, key=lambda i: _unlikeness(sizes[i], room)))
            return _Part((panel.size[0] + _GAP, panel.size[1] + _GAP), panel)
        options = [(*self._judged(slicing, start, count, room, s), s) for s in slicing.splits(start, count, room)]
        _, share, split = min(options, key=lambda option: option[0])
        axis, k = split.axis, split.count
        first, second = ((room[0], own) if axis else (own, room[1]) for own in (share, room[axis] - share))
        halves = self._part(slicing.plain, start, k, first), self._part(slicing, start + k, count - k, second)
        parts = tuple(part for half in halves for part in (half.parts if half.axis == axis else [half]))
        along, across = sum(half.size[axis] for half in halves), max(half.size[1 - axis] for half in halves)
        return _Part((across, along) if axis else (along, across), axis=axis, parts=parts)

    def _judged(self, slicing: Slicing, start: int, count: int, room: Cells, split: Split) -> tuple[float, int]:
        """What a split costs, and the cells that its first part gets."""
        middle, length = start + split.count, room[split.axis]
        first, second = self.areas[middle] - self.areas[start], self.areas[start + count] - self.areas[middle]
        second += self.corner.area * (slicing.plain is not slicing)
        share = min(max(round(length * first / (first + second)), split.least[0]), length - split.least[1])
        uneven = abs(first / share - second / (length - share)) / room[1 - split.axis] / CELL**2
        if split.count == count:
            return 0.0 if self.corner.notes and not split.axis else uneven, length - split.least[1]
        tight = sum(split.least) / length
        return uneven + 0.3 * tight + _WITHIN_RUN * bool(self.breaks[middle]) + _IN_COLUMNS * (not split.axis), share

    def _place(self, part: _Part, at: Point, room: Point, across: Point | None = None) -> None:
        """`at` is the upper left corner of the room. A panel is centred, as if it had the size `across`."""
        if part.way is not None:
            self.notes += self.corner.placed(part.way, at[0] + room[0], at[1])
        elif part.panel:
            width, height = across or part.size
            x, y = at[0] + (room[0] - width + _GAP) / 2, at[1] - (room[1] - height + _GAP) / 2
            self.placed.append(Placed(part.panel, (x, y - part.panel.size[1])))
            left, top = at[0] + _GAP / 2, at[1] - _GAP / 2
            self.rooms.append((left, top - room[1] + _GAP, left + room[0] - _GAP, top))
        elif part.axis is not None:
            loose = [each.way is None or bool(part.axis and self.corner.notes) for each in part.parts]
            (x, y), spare = at, (room[part.axis] - part.size[part.axis]) / sum(loose)
            for each, grows in zip(part.parts, loose, strict=True):
                length = each.size[part.axis] + spare * grows
                if part.axis:
                    self._place(each, (x, y), (room[0], length), (part.size[0], each.size[1]))
                    y -= length
                else:
                    self._place(each, (x, y), (length, room[1]), (each.size[0], part.size[1]))
                    x += length


def _within(shape: Cells, room: Cells) -> bool:
    return shape[0] <= room[0] and shape[1] <= room[1]


def _unlikeness(size: Point, room: Cells) -> float:
    return abs(math.log(size[0] * room[1] / size[1] / room[0]))
