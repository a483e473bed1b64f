"""Composes an element's views, notes and lists into sheets."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from itertools import groupby

from detailer.drawing import style
from detailer.drawing.cuts import details, sections
from detailer.drawing.notes import note_panels
from detailer.drawing.packing import Layout, pack
from detailer.drawing.plans import plan_panels, plans_of
from detailer.drawing.positions import position_flows
from detailer.drawing.precast import draw_wall
from detailer.drawing.primitives import DrawingSet, Panel, Sheet
from detailer.drawing.references import resolved, subject
from detailer.drawing.revision import revised
from detailer.drawing.schedule import schedule_flows
from detailer.drawing.sections import detail_panel, section_panels
from detailer.drawing.shelter import shelter_views
from detailer.drawing.ties import tie_notes, tie_views
from detailer.drawing.title import block_size, sheet_items
from detailer.drawing.wording import Words
from detailer.model.brief import ProjectInfo
from detailer.model.element import Element
from detailer.model.plate import FACES

_SPARSE = 0.7
_ALL = 99


def draw(element: Element, info: ProjectInfo) -> DrawingSet:
    """The reinforcement drawings of an element."""
    return revised(_drawn(element, info), element, info)


def _drawn(element: Element, info: ProjectInfo) -> DrawingSet:
    if element.production:
        return draw_wall(element, element.production, info)
    words, stamped = Words(info.language), not element.holds
    layouts, sheets = _layouts(element, info), []
    placed = resolved([(*layout.placed, *layout.notes) for layout in layouts])
    for i, (layout, placed_here) in enumerate(zip(layouts, placed, strict=True), 1):
        values = _title_values(element, info, [each.panel for each in layout.placed], bool(layout.notes))
        values |= {"number": f"{element.id}-{i}", "sheet": f"{i} / {len(layouts)}", "paper": layout.paper}
        items = sheet_items(layout.size, values, stamped, words)
        sheets.append(Sheet(values["number"], layout.paper, layout.size, items, placed_here))
    return DrawingSet(element.id, tuple(sheets), style.pens(), style.font())


def _layouts(element: Element, info: ProjectInfo) -> list[Layout]:
    words, block = Words(info.language), block_size(not element.holds)
    lists = [position_flows(element, words), schedule_flows(element, words)]
    if element.ties:
        return pack(tie_notes(element, element.ties, words), [*tie_views(element, element.ties, words), *lists], block)
    notes = note_panels(element, words)
    if len(element.plates) > 1:
        return pack(notes, [*shelter_views(element, info), *lists], block)
    plans, others = _plate_views(element, info)
    layouts = pack(notes, [plans(0), *others, *lists], block)
    # Spare paper goes to the plans: all of them a step larger, or else those of the faces.
    for larger in (_ALL, len(FACES)) if layouts[0].fill < _SPARSE else ():
        fuller = pack(notes, [plans(larger), *others, *lists], block)
        if [layout.paper for layout in fuller] == [layout.paper for layout in layouts]:
            return fuller
    return layouts


def _plate_views(element: Element, info: ProjectInfo) -> tuple[Callable[[int], list[Panel]], list[list[Panel]]]:
    """The plans, so many of the first a step larger than they need be; and the sections and the details."""
    words, (plate,) = Words(info.language), element.plates
    whole, parts, views = sections(element), details(element, words), plans_of(element, plate, words)
    drawn = cache(lambda i, larger: plan_panels(element, info, views, i, [*whole, *parts], larger))
    cuts = [panel for cut in whole for panel in section_panels(element, cut, views[0].scale, words)]

    def plans(larger: int) -> list[Panel]:
        return [panel for i in range(len(views)) for panel in drawn(i, i < larger)]

    return plans, [cuts, [detail_panel(element, cut, words) for cut in parts]]


def _contents(names: Sequence[str], words: Words) -> str:
    """With details that follow each other as a range, and the sections in one phrase."""
    section, entries = words("views.section", name="\0").partition("\0")[0], list[str]()
    for kind, run in groupby(names, lambda name: 1 if re.fullmatch(r"D\d+", name) else 2 * name.startswith(section)):
        some = list(run)
        if kind == 1:
            entries.append(
                words("title.details", names=f"{some[0]}–{some[-1]}")
                if some[1:]
                else words("views.detail", name=some[0])
            )
        elif kind and some[1:]:
            entries.append(words("title.sections", names=", ".join(name.removeprefix(section) for name in some)))
        else:
            entries += some
    return "; ".join(entries)


def _title_values(element: Element, info: ProjectInfo, panels: Sequence[Panel], notes: bool) -> dict[str, str]:
    words = Words(info.language)
    names = dict.fromkeys([*([words("title.notes")] if notes else []), *(subject(panel.name) for panel in panels)])
    copies = words("title.copies", count=element.count) if element.count > 1 else ""
    return {
        "project": info.name,
        "address": info.address,
        "kind": words("ties.drawing" if element.ties else "title.drawing"),
        "element": f"{words(f'kinds.{element.kind}')} {element.id}{copies}",
        "content": _contents(list(names), words),
        "scales": ", ".join(f"1:{scale}" for scale in sorted({p.scale for p in panels if p.scale}, reverse=True)),
        "designer": info.designer,
        "checker": info.checker,
        "date": info.date,
        "job": info.number,
    }
