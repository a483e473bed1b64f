"""Composes an element's views, notes and lists into sheets."""

from collections.abc import Sequence

from detailer.drawing import style
from detailer.drawing.cuts import details, sections
from detailer.drawing.notes import note_panels
from detailer.drawing.packing import pack
from detailer.drawing.plans import plan_panels, plans_of
from detailer.drawing.positions import position_panels, schedule_panels
from detailer.drawing.precast import draw_wall
from detailer.drawing.primitives import DrawingSet, Panel, Sheet
from detailer.drawing.references import resolved, subject
from detailer.drawing.sections import detail_panel, section_panels
from detailer.drawing.shelter import shelter_views
from detailer.drawing.ties import tie_notes, tie_views
from detailer.drawing.title import block_size, sheet_items
from detailer.drawing.wording import Words
from detailer.model.brief import ProjectInfo
from detailer.model.element import Element


def draw(element: Element, info: ProjectInfo) -> DrawingSet:
    """The reinforcement drawings of an element."""
    if element.production:
        return draw_wall(element, element.production, info)
    words, stamped = Words(info.language), not element.holds
    if element.ties:
        notes, views = tie_notes(element, element.ties, words), tie_views(element, element.ties, words)
    else:
        notes = note_panels(element, words)
        views = shelter_views(element, info) if len(element.plates) > 1 else _views(element, info)
    runs = [*views, position_panels(element, words), schedule_panels(element, words)]
    panels = [panel for run in runs for panel in run]
    layouts, sheets = pack(notes, runs, block_size(stamped)), []
    for i, (layout, placed_here) in enumerate(zip(layouts, resolved([a.spread() for a in layouts]), strict=True), 1):
        here = {id(placed.panel) for placed in layout.placed}
        shown = [panel for panel in panels if id(panel) in here]
        values = _title_values(element, info, shown, any(id(note) in here for note in notes))
        values |= {"number": f"{element.id}-{i}", "sheet": f"{i} / {len(layouts)}", "paper": layout.paper}
        items = sheet_items(layout.size, values, stamped, words)
        sheets.append(Sheet(values["number"], layout.paper, layout.size, items, placed_here))
    return DrawingSet(element.id, tuple(sheets), style.pens(), style.font())


def _views(element: Element, info: ProjectInfo) -> list[list[Panel]]:
    """The plans, the sections and the details."""
    words = Words(info.language)
    whole, parts = sections(element), details(element, words)
    plans, cuts = [], []
    for plate in element.plates:
        views = plans_of(element, plate, words)
        marked = [cut for cut in (*whole, *parts) if cut.plate is plate]
        plans += plan_panels(element, plate, info, views, marked)
        for cut in whole:
            cuts += section_panels(element, cut, views[0].scale, words) if cut.plate is plate else []
    return [plans, cuts, [detail_panel(element, cut, words) for cut in parts]]


def _title_values(element: Element, info: ProjectInfo, panels: Sequence[Panel], notes: bool) -> dict[str, str]:
    words = Words(info.language)
    names = dict.fromkeys([*([words("title.notes")] if notes else []), *(subject(panel.name) for panel in panels)])
    copies = words("title.copies", count=element.count) if element.count > 1 else ""
    return {
        "project": info.name,
        "address": info.address,
        "kind": words("ties.drawing" if element.ties else "title.drawing"),
        "element": f"{words(f'kinds.{element.kind}')} {element.id}{copies}",
        "content": "; ".join(names),
        "scales": ", ".join(f"1:{scale}" for scale in sorted({p.scale for p in panels if p.scale}, reverse=True)),
        "designer": info.designer,
        "checker": info.checker,
        "date": info.date,
        "job": info.number,
    }
