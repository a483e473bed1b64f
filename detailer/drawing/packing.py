"""Puts panels on sheets, and chooses the paper that they fill best."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from detailer.drawing.primitives import Panel, Placed
from detailer.drawing.title import frame_box, papers
from detailer.model.geometry import Box, Point

_GAP = 5.0
_SHEET_COST = 0.06e6
"""The mm² of paper that one sheet fewer is worth."""
_BREAK_COST = 0.15e6
"""And what it is worth that a run of panels is not divided between sheets."""
_PAIR_COST = 0.6e6
"""The same for a run of two, such as an element's sections, which are read together."""
_SCATTER_COST = 0.035e6
"""And that the panels of a run stand in one block."""
_SHUFFLES = 30
_LEANINGS = (20.0, 250.0, -150.0)


@dataclass(frozen=True)
class _Block:
    """Panels in rows, measured from its upper left corner."""

    size: Point
    places: tuple[Point, ...]


@lru_cache(maxsize=1024)
def _blocks(sizes: tuple[Point, ...], leaning: float) -> list[_Block]:
    """The ways to break panels into rows, the most compact first."""
    found = {}
    widest = max(width for width, _ in sizes)
    spans = {sum(w + _GAP for w, _ in sizes[i : i + n]) for i in range(len(sizes)) for n in range(1, 9)}
    for limit in sorted(span for span in spans if span > widest):
        x = top = right = lowest = 0.0
        places = []
        for width, height in sizes:
            if x + width > limit:
                x, top = 0.0, lowest - _GAP
            places.append((x, top - height))
            right, lowest = max(right, x + width), min(lowest, top - height)
            x += width + _GAP
        found[tuple(places)] = _Block((right, -lowest), tuple(places))
    return sorted(found.values(), key=lambda block: block.size[0] * block.size[1] + leaning * block.size[1])


@dataclass
class Layout:
    """One sheet being filled."""

    paper: str
    size: Point
    corner: Point
    """The size of the title block."""
    leaning: float = _LEANINGS[0]
    """The mm² that a block may waste to be 1 mm lower. A negative one makes columns."""
    placed: list[Placed] = field(default_factory=list)
    notes: list[Panel] = field(default_factory=list)
    pieces: list[Sequence[Panel]] = field(default_factory=list)
    """The other panels, as they were added together."""
    fixed: list[Box] = field(default_factory=list)

    def __post_init__(self) -> None:
        left, bottom, right, top = frame_box(self.size)
        self.room = (left + _GAP, bottom + _GAP, right - _GAP / 2, top - _GAP)
        self.free: list[Box] = [self.room]
        self.fixed.append((right - self.corner[0], bottom, right, bottom + self.corner[1]))
        self._take(self.fixed[0])

    def add_note(self, panel: Panel) -> bool:
        """Down the right-hand side, where it then stays."""
        width, height = panel.size
        fitting = [box for box in self.free if box[2] - box[0] >= width and box[3] - box[1] >= height]
        if not fitting:
            return False
        box = max(fitting, key=lambda box: (box[2], box[3]))
        self.placed.append(Placed(panel, (box[2] - width, box[3] - height)))
        self.notes.append(panel)
        self.fixed.append(_box(self.placed[-1]))
        self._take(self.fixed[-1])
        return True

    def add_in_rows(self, run: Sequence[Panel]) -> bool:
        """As one block in reading order, in the highest free rectangle that takes it."""
        blocks = _blocks(tuple(panel.size for panel in run), self.leaning)
        for left, bottom, right, top in sorted(self.free, key=lambda box: (-box[3], box[0])):
            for block in blocks:
                if block.size[0] <= right - left + 1e-6 and block.size[1] <= top - bottom + 1e-6:
                    for panel, (x, y) in zip(run, block.places, strict=True):
                        self.placed.append(Placed(panel, (left + x, top + y)))
                        self._take(_box(self.placed[-1]))
                    self.pieces.append(run)
                    return True
        return False

    def add_in_pieces(self, run: Sequence[Panel]) -> bool:
        """All of a run or none of it, in as few blocks as will go."""
        left, bottom, right, top = self.room
        if _area(run) + _area([placed.panel for placed in self.placed]) > 0.88 * (right - left) * (top - bottom):
            return False
        before, done = (self.free, list(self.placed), list(self.pieces)), 0
        while done < len(run) and (count := _add_some([self], run[done:])):
            done += count
        if done < len(run):
            self.free, self.placed, self.pieces = before
        return done == len(run)

    def _take(self, box: Box) -> None:
        """Keeps `free` as the largest empty rectangles, which may overlap each other."""
        x0, y0, x1, y1 = box[0] - _GAP, box[1] - _GAP, box[2] + _GAP, box[3] + _GAP
        kept, parts = list[Box](), list[Box]()
        for free in self.free:
            a, b, c, d = free
            if _meet(free, (x0, y0, x1, y1)):
                parts += [(a, b, x0, d), (x1, b, c, d), (a, b, c, y0), (a, y1, c, d)]
            else:
                kept.append(free)
        parts = [part for part in dict.fromkeys(parts) if part[2] - part[0] > 20 and part[3] - part[1] > 12]
        self.free = kept + [p for p in parts if not any(o is not p and _holds(o, p) for o in (*kept, *parts))]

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


def _area(panels: Sequence[Panel]) -> float:
    return sum(panel.size[0] * panel.size[1] for panel in panels)


def _box(placed: Placed) -> Box:
    (x, y), (width, height) = placed.at, placed.panel.size
    return x, y, x + width, y + height


def _meet(a: Box, b: Box, gap: float = -1e-6) -> bool:
    return a[0] < b[2] + gap and b[0] < a[2] + gap and a[1] < b[3] + gap and b[1] < a[3] + gap


def _holds(a: Box, b: Box) -> bool:
    return a[0] <= b[0] + 1e-6 and a[1] <= b[1] + 1e-6 and a[2] >= b[2] - 1e-6 and a[3] >= b[3] - 1e-6


def pack(notes: Sequence[Panel], runs: Sequence[Sequence[Panel]], corner: Point) -> list[Layout]:
    """The notes go on the first sheet. Each run of panels, such as the details, is best kept together."""
    sizes, runs = papers(), [run for run in runs if run]
    needed = _area([*notes, *(panel for run in runs for panel in run)])
    options = []
    for paper in sizes:
        if paper != sizes[-1] and needed > 5 * paper[1][0] * paper[1][1]:
            continue
        for i, order in enumerate(_orders(runs)):
            first = Layout(*paper, corner, _LEANINGS[i % 3])
            if not (layouts := _fill(first, notes, order, 99 if i % 2 or i > 11 else 2, strict=paper != sizes[-1])):
                break
            options.append(layouts)
    if not options:
        # A view that outgrows the largest paper gets a longer sheet rather than being cut.
        widest, tallest = (max(p.size[axis] for run in (notes, *runs) for p in run) for axis in (0, 1))
        name, (width, height) = sizes[-1]
        longer = Layout(f"{name}+", (max(width, widest + corner[0] + 60), max(height, tallest + 40)), corner)
        options = [_fill(longer, notes, runs, whole=2, strict=False)]
    hopeful = sorted(options, key=lambda layouts: _cost(layouts, runs) - _spare(layouts))[:10]
    best = min(([_smallest(layout) for layout in layouts] for layouts in hopeful), key=lambda a: _cost(a, runs))
    rank = {id(panel): i for i, run in enumerate(runs) for panel in run}
    return sorted(best, key=lambda a: -1 if a.notes else min((rank[id(p.panel)] for p in a.placed), default=0))


def _orders(runs: Sequence[Sequence[Panel]]) -> Iterator[Sequence[Sequence[Panel]]]:
    """As given; the large ones first, which leaves the small ones to fill what is over; and some at random."""
    yield from [runs] * 6
    yield from [[*runs[:1], *sorted(runs[1:], key=_area, reverse=True)]] * 6
    shuffler = random.Random(0)
    for _ in range(_SHUFFLES if len(runs) > 5 else 6 * (len(runs) > 2)):
        yield [runs[0], *sorted(runs[1:], key=lambda run: -_area(run) * shuffler.uniform(0.2, 1))]


def _spare(layouts: Sequence[Layout]) -> float:
    """About how much paper smaller sheets would save."""
    spare = 0.0
    for layout in layouts:
        whole, used = layout.size[0] * layout.size[1], _area([placed.panel for placed in layout.placed])
        spare += whole - next((w * h for _, (w, h) in papers() if used < 0.68 * w * h < whole), whole)
    return spare


def _cost(layouts: Sequence[Layout], runs: Sequence[Sequence[Panel]]) -> float:
    sheet = {id(placed.panel): i for i, layout in enumerate(layouts) for placed in layout.placed}
    breaks = sum(
        (len({sheet[id(p)] for p in run}) - 1) * (_PAIR_COST if len(run) == 2 else _BREAK_COST) for run in runs
    )
    astray = _BREAK_COST * any(sheet[id(run[0])] for run in runs[:1])
    return breaks + astray + sum(a.size[0] * a.size[1] + _SHEET_COST + _SCATTER_COST * len(a.pieces) for a in layouts)


def _fill(
    first: Layout, notes: Sequence[Panel], runs: Sequence[Sequence[Panel]], whole: int, strict: bool
) -> list[Layout]:
    """Sheets like the first; none if a panel is too large, or, if `strict`, the notes for one sheet.

    A later run of up to `whole` panels rather opens a new sheet than is broken.
    """
    layouts = [first]
    for note in notes:
        if not layouts[-1].add_note(note):
            layouts.append(Layout(first.paper, first.size, first.corner, first.leaning))
            if strict or not layouts[-1].add_note(note):
                return []
    for run in runs:
        fresh = Layout(first.paper, first.size, first.corner, first.leaning)
        if len(run) <= whole and run is not runs[0]:
            ways = [a.add_in_rows for a in layouts] + [a.add_in_pieces for a in (*layouts, fresh)]
            if any(add(run) for add in ways):
                layouts += [fresh] if fresh.placed else []
                continue
        left = list(run)
        while left:
            fresh = Layout(first.paper, first.size, first.corner, first.leaning)
            count = _add_some(layouts, left) or _add_some([fresh], left)
            if not count:
                return []
            layouts += [fresh] if fresh.placed else []
            del left[:count]
    return layouts


def _add_some(layouts: Sequence[Layout], panels: Sequence[Panel]) -> int:
    """Adds as many of the first panels as go together on one of the sheets, and says how many."""
    counts = range(min(len(panels), 24), 0, -1)
    return next((n for n in counts if any(layout.add_in_rows(panels[:n]) for layout in layouts)), 0)


def _smallest(layout: Layout) -> Layout:
    """The same panels on the smallest paper that takes them."""
    for paper in (paper for paper in papers() if paper[1] < layout.size):
        smaller = Layout(*paper, layout.corner, layout.leaning)
        if _area([placed.panel for placed in layout.placed]) > paper[1][0] * paper[1][1]:
            continue
        if all(map(smaller.add_note, layout.notes)) and all(map(smaller.add_in_pieces, layout.pieces)):
            return smaller
    return layout
