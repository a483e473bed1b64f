"""The views and tables of a slab or a wall that is an element by itself."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from detailer.drawing.bar_sets import TabulatedBars
from detailer.drawing.bar_tables import edge_table, sleeve_table, stepped_table
from detailer.drawing.cuts import detail_for, section_cuts, typical_details
from detailer.drawing.detail_marks import with_other_marks
from detailer.drawing.plan_view import PlanSet
from detailer.drawing.plans import LARGEST, SCALES, plans_of, scale_of
from detailer.drawing.primitives import Panel
from detailer.drawing.sections import detail_panel, detail_scale, section_panels, section_scale
from detailer.drawing.shown_bars import ShownBars
from detailer.drawing.sleeves import pointers, sleeve_detail
from detailer.drawing.wording import Words, level_text
from detailer.model.element import Element
from detailer.model.plate import Plate
from detailer.model.spec import ProjectInfo

_LARGEST_SCALE = 20
_ROUND_THE_CONCRETE = 100.0
"""The mm of paper that a plan may take beyond the largest concrete, and still fit a standard sheet."""
_SMALL = 0.2e6
"""The mm² of plans that are also tried at the next larger scale, in case that fills the sheets better."""


def plate_views(element: Element, shown: ShownBars, info: ProjectInfo) -> Iterator[list[list[Panel]]]:
    """The plans, the sections, and the details with their tables. Then again with larger plans, if they are small."""
    words, plate = Words(info.language), shown.plate
    plans = plans_of(plate, shown.in_plans, words)
    cuts, details, scale = section_cuts(element), typical_details(element, shown.at_edges, words), scale_of(plans)

    def detail_of(bars: TabulatedBars) -> str:
        return detail_for(details, bars)

    cut_scale, large = section_scale(plate, scale), detail_scale([detail.cut for detail in details])
    sections = [panel for cut in cuts for panel in section_panels(element, cut, cut_scale, words)]
    typical = [
        with_other_marks(
            detail_panel(element, detail.cut, large, words),
            [bars for bars in shown.at_edges if detail_of(bars) == detail.cut.name],
            words,
        )
        for detail in details
    ]
    name, replacing = f"D{len(details) + 1}", [bars for sleeve in shown.at_sleeves for bars in sleeve.sets]
    if replacing:
        typical.append(
            with_other_marks(sleeve_detail(shown.at_sleeves, element.groups, name, large, words), replacing, words)
        )
    typical += edge_table(words("tables.edges"), shown.at_edges, detail_of, words)
    typical += sleeve_table(shown.at_sleeves, name, words)
    typical += stepped_table(shown.stepped, words)
    at_edges = {edge.name: detail.cut.name for detail in details for edge in detail.edges if not edge.opening}
    marked = [*cuts, *(detail.cut for detail in details if detail.marked)]
    drawn = PlanSet(plans, scale, _subtitle(element, plate, words), marked, at_edges, pointers(shown.at_sleeves, name))
    panels = drawn.panels(element.basis, info)
    yield [panels, sections, typical]
    if grown := _enlarged(drawn, panels, element, info):
        yield [grown, sections, typical]


def _enlarged(drawn: PlanSet, panels: Sequence[Panel], element: Element, info: ProjectInfo) -> list[Panel]:
    """Small plans at the next larger scale. Nothing if they would then be split, or outgrow a standard sheet."""
    larger = next((each for each in SCALES if _LARGEST_SCALE <= each < drawn.scale), None)
    if not larger or sum(math.prod(panel.size) for panel in panels) > _SMALL:
        return []
    grown = replace(drawn, scale=larger).panels(element.basis, info)
    fits = all((panel.size <= LARGEST + _ROUND_THE_CONCRETE).all() for panel in grown)
    return grown if fits and len(grown) == len(panels) else []


def _subtitle(element: Element, plate: Plate, words: Words) -> str:
    text = words("views.wall" if plate.wall else "views.slab", thickness=f"{plate.thickness:.0f}")
    if element.basis.level is not None and not plate.wall:
        text += words("views.level", level=level_text(element.basis.level))
    return text
