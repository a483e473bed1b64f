"""The list under a typical detail of the marks that it stands for, besides those that it draws."""

from collections.abc import Sequence
from dataclasses import replace

from detailer.drawing import lettering
from detailer.drawing.bar_sets import TabulatedBars
from detailer.drawing.labels import MARK_RADIUS, mark_symbol
from detailer.drawing.primitives import Item, Panel, Symbol, Text
from detailer.drawing.wording import Words

_PITCH = 2 * MARK_RADIUS + 1.0
_INDENT = 2.0


def with_other_marks(detail: Panel, sets: Sequence[TabulatedBars], words: Words) -> Panel:
    """`sets` are the rows of the tables that point to the detail."""
    drawn = {item.mark for item in detail.items if isinstance(item, Symbol)}
    by_role: dict[str, set[str]] = {}
    for bars in sets:
        if bars.mark not in drawn:
            by_role.setdefault(words(f"roles.{bars.role}"), set()).add(bars.mark)
    if not by_role:
        return detail
    left, y, right, top = detail.box
    heading, start = words("details.other_marks"), left + _INDENT
    first = start + max(map(lettering.width, by_role)) + _INDENT + MARK_RADIUS
    right = max(right, start + lettering.width(heading) + _INDENT, first + 3 * _PITCH)
    y -= _PITCH / 2
    items: list[Item] = [Text((start, y), heading)]
    for role, marks in by_role.items():
        x, y = first, y - _PITCH
        items.append(Text((start, y), role))
        for mark in sorted(marks, key=int):
            if x + _PITCH / 2 + _INDENT > right:
                x, y = first, y - _PITCH
            items.append(mark_symbol(mark, (x, y)))
            x += _PITCH
    return replace(detail, items=(*detail.items, *items), box=(left, y - _PITCH / 2 - _INDENT, right, top))
