"""The bending schedule on a sheet."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import ceil

from detailer.drawing.callouts import span_text
from detailer.drawing.page import COLUMN, ROW, Page, column_widths, even_parts, side_by_side
from detailer.drawing.positions import LETTERS, Series, roles_text, series_of
from detailer.drawing.primitives import Panel
from detailer.drawing.sheet_layout import Flow
from detailer.drawing.wording import Words
from detailer.model.element import Element
from detailer.model.schedule import bending_type, step_of
from detailer.model.shapes import Shape

_MOST_LINES, _LEAST_LINES = 150, 12
"""In one panel, and in one of its columns."""


def schedule_flows(element: Element, words: Words) -> list[Flow]:
    """A row for each mark. A stepped series takes one row, whatever its length."""
    series = series_of(element)
    if not series:
        return []
    legs = max(len(steps[0].shape.legs) for steps in series)
    keys = ("mark", "type", "count", "grade", "diameter", "length", "step", "mass")
    head = [*(words(f"schedule.{key}") for key in keys), *LETTERS[:legs]]
    head += [words(f"schedule.{key}") for key in ("angles", "mandrel", "note")]
    rows = [_row(steps, legs, words) for steps in series]
    used = [i for i in range(len(head)) if any(row[i] for row in rows)]
    head, *rows = ([row[i] for i in used] for row in (head, *rows))
    widths, marks = column_widths([head, *rows]), [str(steps[0].number) for steps in series]
    width = max(COLUMN, sum(widths))
    masses = defaultdict[int, float](float)
    for position in (position for steps in series for position in steps):
        masses[position.shape.diameter] += position.mass

    def column(part: Sequence[int], drawn: bool) -> Panel:
        page = Page(words("schedule.continued" if part[0] else "schedule.title"), width)
        shown = part if drawn else ()
        page.table([head, *(rows[i] for i in shown)], (0, 1, 3, len(head) - 1), widths, [marks[i] for i in shown])
        page.y -= ROW * (len(part) - len(shown))
        if part[-1] == len(rows) - 1:
            _totals(page, element, masses, words)
        return page.panel()

    def flow(some: Sequence[int]) -> Flow:
        ways = [even_parts(some, ceil(len(some) / n)) for n in range(1, 5) if n == 1 or len(some) >= _LEAST_LINES * n]

        def panel(i: int, drawn: bool = True) -> Panel:
            return side_by_side(words("schedule.title"), [column(part, drawn) for part in ways[i]])

        return Flow([panel(i, False).size for i in range(len(ways))], panel)

    return [flow(some) for some in even_parts(range(len(rows)), _MOST_LINES)]


def _angles(shape: Shape) -> str:
    angles = [str(abs(angle)) for angle in shape.angles]
    return f"{len(angles)}×{angles[0]}" if len(angles) > 1 and len(set(angles)) == 1 else "/".join(angles)


def _row(series: Series, legs: int, words: Words) -> list[str]:
    first, shape = series[0], series[0].shape
    steps = [step for position in series if (step := step_of(position, series)) is not None]
    sizes = [span_text([p.shape.legs[i] for p in series]) for i in range(len(shape.legs)) if shape.angles]
    return [
        f"{first.mark}–{series[-1].mark}" if steps else first.mark,
        bending_type(shape),
        str(sum(position.count for position in series)),
        first.steel.grade,
        str(shape.diameter),
        span_text([position.shape.cut_length for position in series]),
        span_text(steps) if steps else "",
        words.number(sum(position.mass for position in series), 1),
        *sizes,
        *[""] * (legs - len(sizes)),
        _angles(shape),
        str(shape.mandrel or ""),
        roles_text(series, words) + (f", {words('schedule.galvanised')}" if first.galvanised else ""),
    ]


def _totals(page: Page, element: Element, by_diameter: Mapping[int, float], words: Words) -> None:
    diameters, masses = zip(*sorted(by_diameter.items()), strict=True)
    rows = [["", *(f"Ø{d}" for d in diameters), words("schedule.total")]]
    for count in sorted({1, element.count}):
        name = words("schedule.mass") if element.count == 1 else words("schedule.copies", count=count)
        rows.append([name, *(words.number(count * mass, 1) for mass in (*masses, sum(masses)))])
    page.table(rows)
    if element.count > 1:
        page.paragraph(words("schedule.one_copy"))
    if any(group.stepped for group in element.groups):
        page.paragraph(words("schedule.stepped"))
