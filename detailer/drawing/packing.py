"""Puts panels on sheets, and chooses the paper that they fill best."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field

from detailer.drawing.primitives import Panel, Placed
from detailer.drawing.title import frame_box, papers
from detailer.model.geometry import Box, Point

_GAP = 5.0
_SHEET_COST = 0.09e6
"""The mm² of paper that one sheet fewer is worth."""
_SPLIT_COST = 0.03e6
"""And what it is worth to have a run of panels on one sheet."""


@dataclass
class Layout:
    """One sheet being filled."""

    paper: str
    size: Point
    corner: Point
    """The size of the title block."""
    placed: list[Placed] = field(default_factory=list)
    fixed: list[Box] = field(default_factory=list)

    def __post_init__(self) -> None:
        left, bottom, right, top = frame_box(self.size)
        self.room = (left + _GAP, bottom + _GAP, right - _GAP / 2, top - _GAP)
        self.free: list[Box] = [self.room]
        self.fixed.append((right - self.corner[0], bottom, right, bottom + self.corner[1]))
        self._take(self.fixed[0])

    def add(self, panel: Panel, right: bool = False) -> bool:
        """At the highest free place and then the leftmost; or else down the right-hand side."""
        width, height = panel.size
        fitting = [box for box in self.free if box[2] - box[0] >= width and box[3] - box[1] >= height]
        if not fitting:
            return False
        box = min(fitting, key=lambda box: (-box[2], -box[3]) if right else (-box[3], box[0]))
        placed = Placed(panel, (box[2] - width if right else box[0], box[3] - height))
        self.placed.append(placed)
        self._take(_box(placed))
        if right:
            self.fixed.append(_box(placed))
        return True

    def _take(self, box: Box) -> None:
        """Keeps `free` as the largest empty rectangles, which may overlap each other."""
        x0, y0, x1, y1 = box[0] - _GAP, box[1] - _GAP, box[2] + _GAP, box[3] + _GAP
        parts: list[Box] = []
        for free in self.free:
            a, b, c, d = free
            if _meet(free, (x0, y0, x1, y1)):
                parts += [(a, b, x0, d), (x1, b, c, d), (a, b, c, y0), (a, y1, c, d)]
            else:
                parts.append(free)
        parts = [part for part in dict.fromkeys(parts) if part[2] - part[0] > 10 and part[3] - part[1] > 10]
        self.free = [part for part in parts if not any(o != part and _holds(o, part) for o in parts)]

    def spread(self) -> list[Placed]:
        """The panels, moved apart to share the spare paper evenly."""
        still = [placed for placed in self.placed if _box(placed) in self.fixed]
        loose = [placed for placed in self.placed if _box(placed) not in self.fixed]
        for axis in (0, 1):
            for _ in range(25):
                wider = [self._stretched(placed, axis, 1.015) for placed in loose]
                boxes = [_box(placed) for placed in wider]
                blocked = any(_meet(box, other, _GAP - 0.1) for box in boxes for other in self.fixed)
                if blocked or not all(_holds(self.room, box) for box in boxes):
                    break
                loose = wider
        return [*loose, *still]

    def _stretched(self, placed: Placed, axis: int, factor: float) -> Placed:
        x0, y0, x1, y1 = _box(placed)
        if axis == 0:
            return Placed(placed.panel, (x0 + ((x0 + x1) / 2 - self.room[0]) * (factor - 1), y0))
        # By the top, so that the titles of a row stay level.
        return Placed(placed.panel, (x0, y0 - (self.room[3] - y1 + 40) * (factor - 1)))


def _box(placed: Placed) -> Box:
    (x, y), (width, height) = placed.at, placed.panel.size
    return x, y, x + width, y + height


def _meet(a: Box, b: Box, gap: float = -1e-6) -> bool:
    return a[0] < b[2] + gap and b[0] < a[2] + gap and a[1] < b[3] + gap and b[1] < a[3] + gap


def _holds(a: Box, b: Box) -> bool:
    return a[0] <= b[0] + 1e-6 and a[1] <= b[1] + 1e-6 and a[2] >= b[2] - 1e-6 and a[3] >= b[3] - 1e-6


def pack(notes: Sequence[Panel], runs: Sequence[Sequence[Panel]], corner: Point) -> list[Layout]:
    """The notes go on the first sheet. Each run of panels, such as the details, is best kept together."""
    sizes, panels = papers(), [panel for run in runs for panel in run]
    tall_first = [sorted(run, key=lambda panel: -round(panel.size[1] / 30)) for run in runs]
    orders = (runs, [runs[0], *tall_first[1:]], [[panel] for panel in panels])
    options = [
        layouts
        for paper in sizes
        for order in orders
        if (layouts := _fill(paper, notes, order, corner, strict=paper != sizes[-1]))
    ]
    if not options:
        # A view that outgrows the largest paper gets a longer sheet rather than being cut.
        widest, tallest = (max(panel.size[axis] for panel in (*notes, *panels)) for axis in (0, 1))
        name, (width, height) = sizes[-1]
        longer = (f"{name}+", (max(width, widest + corner[0] + 60), max(height, tallest + 40)))
        options = [_fill(longer, notes, runs, corner, strict=False)]
    shrunk = [[_smallest(layout, notes) for layout in layouts] for layouts in options]
    return min(shrunk, key=lambda layouts: _cost(layouts, runs))


def _cost(layouts: Sequence[Layout], runs: Sequence[Sequence[Panel]]) -> float:
    sheet_of = {id(placed.panel): i for i, layout in enumerate(layouts) for placed in layout.placed}
    splits = sum(len({sheet_of[id(panel)] for panel in run}) - 1 for run in runs if run)
    return sum(layout.size[0] * layout.size[1] + _SHEET_COST for layout in layouts) + splits * _SPLIT_COST


def _fill(
    paper: tuple[str, Point], notes: Sequence[Panel], runs: Sequence[Sequence[Panel]], corner: Point, strict: bool
) -> list[Layout]:
    """No sheets if a panel is too large for the paper, or, if `strict`, the notes for one sheet."""
    layouts = [Layout(*paper, corner)]
    for run in (notes, *runs):
        right = run is notes
        if not right and _add_whole(layouts, run, may_open=run is not runs[0]):
            continue
        for panel in run:
            if not any(layout.add(panel, right) for layout in layouts):
                layouts.append(Layout(*paper, corner))
                if (right and strict) or not layouts[-1].add(panel, right):
                    return []
    return layouts


def _add_whole(layouts: list[Layout], run: Sequence[Panel], may_open: bool) -> bool:
    """Puts all of a run on the first sheet that takes it, if any does."""
    fresh = [Layout(layouts[0].paper, layouts[0].size, layouts[0].corner)] if may_open else []
    for i, layout in enumerate([*layouts, *fresh]):
        trial = copy(layout)
        trial.placed = list(layout.placed)
        if all(trial.add(panel) for panel in run):
            layouts[i : i + 1] = [trial]
            return True
    return False


def _smallest(layout: Layout, notes: Sequence[Panel]) -> Layout:
    """The same panels on the smallest paper that takes them."""
    panels = [placed.panel for placed in layout.placed]
    for paper in papers():
        smaller = Layout(*paper, layout.corner)
        if paper[1] < layout.size and all(smaller.add(p, any(p is note for note in notes)) for p in panels):
            return smaller
    return layout
