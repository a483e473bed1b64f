"""Divides panels between sheets in their order, and chooses the one size of paper that they fill best."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from detailer.drawing.primitives import Panel, Placed
from detailer.drawing.sheet_layout import CELL, Flow, NotesCorner, SheetSetter, cells
from detailer.drawing.slicing import Cells, Slicing
from detailer.drawing.title import frame_box, papers
from detailer.geometry.arrays import Box, Point

Run = Sequence[Panel | Flow]
"""Panels that are read together, such as those of one wall."""

_MARGIN = 2.0
_MOST_PANELS = 24
"""On one sheet. The time of packing grows with its square."""
_MOST_NOTES = 1500.0
"""The mm of column that stand by the title block. Further notes are set among the views."""
_ONE_COLUMN = 450.0
"""The same, for one column on an A1 sheet."""
_SHEET_COST = 0.12e6
"""The mm² of paper that one sheet fewer is worth."""
_BREAK_COST = 0.15e6
"""And what it is worth that a run is not divided between sheets."""
_PAIR_COST = 0.8e6
"""The same for the views of one plate and for a run of two."""
_HANDY, _UNWIELDY_COST = 0.5e6, 0.5
"""The mm² of an A1 sheet, and what each further mm² costs more: a larger one is hard to handle on site."""
_HALF_EMPTY, _WELL_FILLED, _FULL = 0.55, 0.6, 0.8
"""The share of the frame that the panels and the title block take."""
_EMPTY_COST = 12.0
"""Times the square of what a sheet lacks of being full, as a share of its paper."""


@dataclass(frozen=True)
class SheetLayout:
    """One sheet's paper, and where its panels lie."""

    paper: str
    size: Point
    notes: tuple[Placed, ...]
    placed: tuple[Placed, ...]
    """The other panels, in their order."""


@dataclass(frozen=True)
class _Paper:
    """A size of sheet."""

    name: str
    size: Point

    @cached_property
    def frame(self) -> Box:
        return frame_box(self.size)

    @property
    def box(self) -> Box:
        left, bottom, right, top = self.frame
        return left + _MARGIN, bottom + _MARGIN, right, top - _MARGIN

    @property
    def room(self) -> Cells:
        left, bottom, right, top = self.box
        return int((right - left) / CELL), int((top - bottom) / CELL)

    def fill(self, used: float) -> float:
        left, bottom, right, top = self.frame
        return used / (right - left) / (top - bottom)

    def cost(self, used: float) -> float:
        area, fill = self.size[0] * self.size[1], self.fill(used)
        paper = area * (1 + _EMPTY_COST * max(_FULL - fill, 0) ** 2) + _UNWIELDY_COST * max(area - _HANDY, 0)
        return _SHEET_COST + paper + _PAIR_COST * (fill < _HALF_EMPTY)


_Sheet = tuple[_Paper, int, int]
"""With its first panel, and the one after its last."""


def pack(notes: Sequence[Panel], orders: Iterable[Sequence[Run]], block: Point) -> list[SheetLayout]:
    """Sets the best of some orders of the runs, or the first that fills its sheets well.

    The notes go on the first sheet, above and beside its title block, which has the size `block`. If that leaves
    the sheets too empty, only one column of them stands there, and the others follow the first run.
    """
    heights, tried = list(accumulate(note.size[1] for note in notes)), []
    most, fewest = (sum(height <= limit for height in heights) for limit in (_MOST_NOTES, _ONE_COLUMN))
    corners = {kept: (NotesCorner(notes[:kept], block), NotesCorner((), block)) for kept in (most, fewest)}
    for first, *runs in orders:
        tried.append(_Division([notes[most:], first, *runs], corners[most]))
        if not tried[-1].good and fewest < most == len(notes):
            on_first = len(first) + most - fewest
            tried.append(_Division([first, notes[fewest:], *runs], corners[fewest], on_first))
        if tried[-1].good:
            break
    return min(tried, key=lambda division: division.cost).layouts()


class _Division:
    """The cheapest sheets for runs in one order."""

    def __init__(self, runs: Sequence[Run], corners: Sequence[NotesCorner], on_first: int = 0) -> None:
        """The first sheet must hold `on_first` panels."""
        self.on_first = on_first
        self.flows, self.corners = [Flow.of(panel) for run in runs for panel in run], corners
        self.breaks = [cost for run in runs if run for cost in _break_costs(run)]
        self.areas = [0.0, *accumulate(flow.area for flow in self.flows)]
        sizes, shapes = _papers(self.flows, corners), [[cells(size) for size in flow.sizes] for flow in self.flows]
        limit = max(paper.room[0] for paper in sizes), max(paper.room[1] for paper in sizes)
        plain = Slicing.of(shapes, limit, min(len(shapes), _MOST_PANELS))
        self.slicings = plain.ending_in(corners[0].shapes, _MOST_PANELS), plain.ending_in(corners[1].shapes)
        self.cost, self.sheets = min(map(self._cheapest, sizes), key=lambda option: option[0])

    @property
    def good(self) -> bool:
        """Whether the sheets are well filled, and none starts between views that belong together."""
        fills = [paper.fill(self._area(i > 0, start, end)) for i, (paper, start, end) in enumerate(self.sheets)]
        parted = any(self.breaks[start] >= _PAIR_COST for _, start, _ in self.sheets[1:])
        return not parted and min(fills, default=0) >= _HALF_EMPTY and sum(fills) >= _WELL_FILLED * len(fills)

    def _area(self, later: bool, start: int, end: int) -> float:
        return self.areas[end] - self.areas[start] + self.corners[later].area

    def _cheapest(self, paper: _Paper) -> tuple[float, list[_Sheet]]:
        """The cost is infinite if some panel does not fit the paper."""
        total, best = len(self.flows), dict[int, tuple[float, list[_Sheet]]]()
        fits = [slicing.fits(paper.room).T.tolist() for slicing in self.slicings]
        for later, start in ((False, 0), *((True, start) for start in range(total))):
            if later and start not in best:
                continue
            before, sheets = best[start] if later else (0.0, [])
            for end in range(max(start + later, self.on_first), min(total, start + _MOST_PANELS) + 1):
                if not fits[later][start][end - start]:
                    break
                cost = before + paper.cost(self._area(later, start, end))
                cost += self.breaks[end] if 0 < end < total else _PAIR_COST * (not end)
                if end not in best or cost < best[end][0]:
                    best[end] = cost, [*sheets, (paper, start, end)]
        return best.get(total, (math.inf, []))

    def layouts(self) -> list[SheetLayout]:
        layouts = []
        for i, (paper, start, end) in enumerate(self.sheets):
            setter = SheetSetter(self.flows, self.areas, self.breaks, self.corners[i > 0])
            setter.set(self.slicings[i > 0], start, end - start, paper.room, paper.box)
            layouts.append(SheetLayout(paper.name, paper.size, tuple(setter.notes), tuple(setter.placed)))
        return layouts


def _break_costs(run: Run) -> list[float]:
    """Of starting a new sheet at each panel."""
    plates = [panel.view.plate if isinstance(panel, Panel) and panel.view else None for panel in run]
    pairs = (len(run) == 2 or (plate is not None and plate == before) for before, plate in pairwise(plates))
    return [0.0, *(_PAIR_COST if pair else _BREAK_COST for pair in pairs)]


def _papers(flows: Sequence[Flow], corners: Sequence[NotesCorner]) -> list[_Paper]:
    """What outgrows the largest paper gets a larger sheet rather than being cut."""
    sizes = [_Paper(*paper) for paper in papers()]
    largest, (block,) = sizes[-1], corners[1].shapes
    needs = [min(corners[0].shapes, key=lambda shape: _excess(shape, largest.room))]
    for flow in flows:
        ways = [((w + block[0], max(h, block[1])), (max(w, block[0]), h + block[1])) for w, h in map(cells, flow.sizes)]
        needs.append(min((way for pair in ways for way in pair), key=lambda shape: _excess(shape, largest.room)))
    more = [CELL * max(0, *(need[axis] - largest.room[axis] for need in needs)) for axis in (0, 1)]
    return sizes + [_Paper(f"{largest.name}+", (largest.size[0] + more[0], largest.size[1] + more[1]))] * any(more)


def _excess(shape: Cells, room: Cells) -> int:
    """A roll of paper is longer more readily than wider."""
    return max(shape[0] - room[0], 0) + 10 * max(shape[1] - room[1], 0)
