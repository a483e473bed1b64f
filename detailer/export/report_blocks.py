"""Lays the report's blocks out as strips, which a page takes whole."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from detailer.export.report_type import BLACK, Run, Typesetter, box, words
from detailer.report.content import (
    WIDTH,
    Block,
    Colour,
    Equation,
    Figure,
    Heading,
    Paragraph,
    ReportTable,
    Tone,
    WorkingBlock,
    spans,
)

TEXT, SMALL, TINY = 3.1, 2.75, 2.35
"""Sizes of type, mm."""
LEADING = 1.38
GREY, RULE, NAVY, RED = (95, 95, 95), (205, 205, 205), (25, 55, 105), (175, 20, 30)
_GROUNDS: dict[Tone, Colour] = {"good": (228, 243, 228), "warning": (255, 240, 200), "bad": (253, 222, 222)}
_PAD = 1.3
_NARROW = 28.0
"""No column of a table is squeezed to less while there is room."""
_SYMBOLS, _CLAUSES, _GIVENS = 16.0, 34.0, 31.0
"""The widths of a working's columns."""


@dataclass(frozen=True)
class PageStrip:
    height: float
    code: str = ""
    """Drawn from its own top left corner."""
    keep: bool = False
    """On the page of the next one."""
    again: "PageStrip | None" = None
    """What comes before it should it start a page: a table's head."""
    title: str = ""
    """Its line in the contents."""


class BlockLayout:
    def __init__(self, setter: Typesetter) -> None:
        self._setter = setter
        self._known_equation = cache(self._equation)  # the workings of like checks share most of their lines
        self._known_given = lru_cache(maxsize=None, typed=True)(self._given)  # a marked text is not the plain one

    def _lines(
        self, lines: Sequence[Run], x: float, top: float, size: float, bold: bool = False, colour: Colour = BLACK
    ) -> str:
        text = self._setter.text
        if len(lines) == 1:
            return text(x, top + size, lines[0], size, bold, colour)
        return "\n".join(
            [text(x, top + size * (1 + i * LEADING), line, size, bold, colour) for i, line in enumerate(lines)]
        )

    def text(self, text: str, size: float, bold: bool = False, colour: Colour = BLACK, above: float = 0.0) -> PageStrip:
        lines = self._setter.wrapped(spans(text), WIDTH, size, bold)
        return PageStrip(above + len(lines) * size * LEADING, self._lines(lines, 0, above, size, bold, colour))

    def heading(self, text: str, level: int) -> PageStrip:
        size, above = {1: (5.4, 0.0), 2: (4.2, 4.5), 3: (3.4, 3.0)}[level]
        strip = self.text(text, size, True, NAVY, above)
        return replace(strip, height=strip.height + 1.2, keep=True, title=text if level < 3 else "")

    def strips(self, block: Block) -> list[PageStrip]:
        match block:
            case Heading():
                return [self.heading(block.text, 3)]
            case Paragraph():
                return [*self._paragraph(block, TEXT), PageStrip(1.8)]
            case ReportTable():
                return [*self._table(block), PageStrip(3.0)]
            case Figure():
                caption = self.text(block.caption, SMALL)
                shapes = "\n".join(map(self._setter.shape, block.shapes))
                return [replace(caption, keep=True), PageStrip(block.height, shapes), PageStrip(2.5)]
            case WorkingBlock():
                kept = [PageStrip(strip.height, strip.code, keep=True) for strip in self._working(block)]
                return [*kept, PageStrip(0.0), PageStrip(2.5)]

    def _paragraph(self, paragraph: Paragraph, size: float) -> Iterator[PageStrip]:
        ground, bold = _GROUNDS.get(paragraph.tone), paragraph.tone in ("bad", "warning")
        if not ground:
            yield self.text(paragraph.text, *((SMALL, False, GREY) if paragraph.tone == "note" else (size,)))
            return
        lines = self._setter.wrapped(spans(paragraph.text), WIDTH - 4, size, bold)
        for start in range(0, len(lines), 40):  # so that a list of hundreds of elements still fits its pages
            height = len(part := lines[start : start + 40]) * size * LEADING + 1.4
            text = self._lines(part, 2, 0.7, size, bold, RED if paragraph.tone == "bad" else BLACK)
            yield PageStrip(height, f"{box(0, 0, WIDTH, height, ground)}\n{text}")

    def _columns(self, table: ReportTable) -> list[float]:
        """Each column gets room for its longest word, and they share the rest by how much more they want."""
        width, wanted, least = self._setter.width, [], []
        columns = [{(spans(row.cells[i]), row.tone == "bad") for row in table.rows} for i in range(len(table.align))]
        for cells, head in zip(columns, table.head, strict=False):
            cells.add((spans(head), True))
        for cells in columns:
            wanted.append(max((width(run, SMALL, bold) for run, bold in cells), default=0.0) + 2 * _PAD + 0.01)
        if sum(wanted) <= WIDTH:
            spare = (WIDTH - sum(wanted)) / len(wanted)
            return [each + spare for each in wanted] if table.head else [*wanted[:-1], WIDTH - sum(wanted[:-1])]
        for cells, most in zip(columns, wanted, strict=True):
            wide = (cell for cell in cells if width(cell[0], SMALL, cell[1]) + 2 * _PAD > _NARROW)
            longest = max((width(word, SMALL, bold) for run, bold in wide for word in words(run)), default=0.0)
            least.append(min(max(longest + 2 * _PAD, _NARROW), most, WIDTH / len(table.align) + 8))
        if sum(least) >= WIDTH:
            return [each * WIDTH / sum(least) for each in least]
        share = (WIDTH - sum(least)) / (sum(wanted) - sum(least))
        return [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]

    def _row(self, cells: Sequence[str], align: str, columns: Sequence[float], tone: Tone | None) -> PageStrip:
        """A head has no tone."""
        setter, bold, codes, left, count = self._setter, tone in (None, "bad"), [], 0.0, 1
        for cell, side, room in zip(cells, align, columns, strict=True):
            lines = setter.wrapped(spans(cell), room - 2 * _PAD, SMALL, bold)
            count = max(count, len(lines))
            for i, line in enumerate(lines):
                x = left + (_PAD if side == "l" else room - _PAD - setter.width(line, SMALL, bold))
                codes.append(
                    setter.text(x, 0.4 + SMALL * (1 + i * LEADING), line, SMALL, bold, RED if tone == "bad" else BLACK)
                )
            left += room
        height = count * SMALL * LEADING + 0.7
        ground = _GROUNDS.get(tone) if tone else (232, 236, 243)
        under = [box(0, 0, WIDTH, height, ground)] if ground else []
        return PageStrip(height, "\n".join([*under, box(0, height - 0.1, WIDTH, 0.1, RULE), *codes]))

    def _table(self, table: ReportTable) -> Iterator[PageStrip]:
        columns, head = self._columns(table), None
        if table.head:
            yield (head := replace(self._row(table.head, table.align, columns, None), keep=True))
        for number, row in enumerate(table.rows, 1):
            strip = self._row(row.cells, table.align, columns, row.tone)
            yield PageStrip(strip.height, strip.code, len(table.rows) <= 8 and number < len(table.rows), head)

    def _working(self, working: WorkingBlock) -> Iterator[PageStrip]:
        yield PageStrip(1.0, box(0, 0, WIDTH, 0.2, RULE))
        yield self.text(working.title, TEXT, True)
        if working.place:
            yield self.text(working.place, SMALL, colour=GREY)
        yield self._givens(working.givens)
        yield from map(self._known_equation, working.equations)
        if working.verdict:
            yield PageStrip(0.6)
            yield from self._paragraph(working.verdict, SMALL)

    def _givens(self, givens: Sequence[tuple[str, str]]) -> PageStrip:
        """In two columns."""
        half, codes, bottom = (len(givens) + 1) // 2, [], 0.0
        for left, column in ((0.0, givens[:half]), (WIDTH / 2, givens[half:])):
            top = 0.5
            for value, meaning in column:
                code, height = self._known_given(value, meaning, left, top)
                codes.append(code)
                top += height
            bottom = max(bottom, top)
        return PageStrip(bottom + 0.8, "\n".join(codes))

    def _given(self, value: str, meaning: str, left: float, top: float) -> tuple[str, float]:
        """With its height."""
        equation = spans(value)
        indent = max(_GIVENS, self._setter.width(equation, SMALL) + 1.5)
        lines = self._setter.wrapped(spans(meaning), WIDTH / 2 - indent - 1, TINY)
        said = self._lines(lines, left + indent, top + SMALL - TINY, TINY, colour=GREY)
        return f"{self._lines([equation], left, top, SMALL)}\n{said}", (SMALL + (len(lines) - 1) * TINY) * LEADING

    def _equation(self, equation: Equation) -> PageStrip:
        """Its sides follow each other on a line as long as each fits whole."""
        setter, symbol = self._setter, spans(equation.symbol)
        left = max(_SYMBOLS, setter.width(symbol, SMALL) + 1)
        room, lines = WIDTH - left - _CLAUSES, list[Run]()
        runs = [(("= ", 0), *spans(side), (" ", 0)) for side in equation.sides]
        for run in runs + [(("  [", 0), *spans(equation.reason), ("]", 0))] * bool(equation.reason):
            if lines and setter.width(lines[-1] + run, SMALL) <= room:
                lines[-1] += run
            else:
                first, *rest = setter.wrapped(run, room, SMALL)
                lines += [first, *((("    ", 0), *line) for line in rest)]
        clause = setter.wrapped(spans(equation.clause), _CLAUSES - 4, 2.1)
        codes = (
            self._lines([symbol], left - 1 - setter.width(symbol, SMALL), 0, SMALL),
            self._lines(lines, left, 0, SMALL),
            self._lines(clause, WIDTH - _CLAUSES + 4, SMALL - 2.1, 2.1, colour=GREY),
        )
        return PageStrip(max(len(lines) * SMALL, len(clause) * 2.1) * LEADING + 0.5, "\n".join(codes))
