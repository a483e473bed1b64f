"""Composes an element's views, notes and lists into sheets."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from detailer.drawing import style
from detailer.drawing.notes import note_panels
from detailer.drawing.packing import Run, pack
from detailer.drawing.plate_views import plate_views
from detailer.drawing.positions import position_flows
from detailer.drawing.primitives import DrawingSet, Panel, Sheet
from detailer.drawing.references import resolved, subject
from detailer.drawing.revision import revised
from detailer.drawing.schedule import schedule_flows
from detailer.drawing.shown_bars import ShownBars
from detailer.drawing.title import block_size, sheet_items
from detailer.drawing.wording import Words
from detailer.kinds.registry import kind_named
from detailer.model.element import Element
from detailer.model.spec import ProjectInfo


def draw(element: Element, info: ProjectInfo) -> DrawingSet:
    """The reinforcement drawings of an element."""
    return revised(kind_named(element.kind).sheets(element, info), element, info)


def plate_sheets(element: Element, info: ProjectInfo) -> DrawingSet:
    """Of a single plate."""
    shown = ShownBars.of(element, element.plates[0])
    orders = orders_of(plate_views(element, shown, info), lists_of(element, info))
    return composed(element, info, note_panels(element, [shown], Words(info.language)), orders)


def composed(
    element: Element,
    info: ProjectInfo,
    notes: Sequence[Panel],
    orders: Iterable[list[Run]],
    title: str = "title.drawing",
) -> DrawingSet:
    """The sheets of whichever order of the views packs best. `title` is the key of the drawing's kind."""
    words, stamped = Words(info.language), not element.holds
    layouts, sheets = pack(notes, orders, block_size(stamped)), []
    placed = resolved([(*layout.placed, *layout.notes) for layout in layouts])
    for i, (layout, placed_here) in enumerate(zip(layouts, placed, strict=True), 1):
        values = _title_values(element, info, [each.panel for each in layout.placed], bool(layout.notes))
        values |= {"number": f"{element.id}-{i}", "sheet": f"{i} / {len(layouts)}", "paper": layout.paper}
        values["kind"] = words(title)
        items = sheet_items(layout.size, values, stamped, words)
        sheets.append(Sheet(values["number"], layout.paper, layout.size, items, placed_here))
    return DrawingSet(element.id, tuple(sheets), style.pens(), style.font())


def lists_of(element: Element, info: ProjectInfo) -> list[Run]:
    """The bent bars and the schedule."""
    words = Words(info.language)
    return [position_flows(element, words), schedule_flows(element, words)]


def orders_of(variants: Iterable[Sequence[Run]], lists: Sequence[Run]) -> Iterator[list[Run]]:
    """The plans come first. What follows them may change places to fill the paper."""
    for plans, second, third, *rest in variants:
        yield [plans, second, third, *rest, *lists]
        yield [plans, *lists, second, third, *rest]
        yield [plans, third, second, *rest, *lists[::-1]]


def _contents(names: Sequence[str], words: Words) -> str:
    """With details that follow each other as a range, and the sections in one phrase."""
    section, entries = words("views.section", name="\0").partition("\0")[0], list[str]()
    for kind, run in groupby(names, lambda name: (bool(re.fullmatch(r"D\d+", name)), name.startswith(section))):
        first, *others = run
        if kind[0]:
            entries.append(
                words("title.details", names=f"{first}–{others[-1]}") if others else words("views.detail", name=first)
            )
        elif kind[1] and others:
            entries.append(
                words("title.sections", names=", ".join(name.removeprefix(section) for name in (first, *others)))
            )
        else:
            entries += [first, *others]
    return "; ".join(entries)


def _title_values(element: Element, info: ProjectInfo, panels: Sequence[Panel], notes: bool) -> dict[str, str]:
    words = Words(info.language)
    names = dict.fromkeys([*([words("title.notes")] if notes else []), *(subject(panel.name) for panel in panels)])
    copies = words("title.copies", count=element.count) if element.count > 1 else ""
    return {
        "project": info.name,
        "address": info.address,
        "element": f"{words(f'kinds.{element.kind}')} {element.id}{copies}",
        "content": _contents(list(names), words),
        "scales": ", ".join(f"1:{scale}" for scale in sorted({p.scale for p in panels if p.scale}, reverse=True)),
        "designer": info.designer,
        "checker": info.checker,
        "date": info.date,
        "job": info.number,
    }
