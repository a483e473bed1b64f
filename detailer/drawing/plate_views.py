"""The views of a slab or a wall that is an element by itself."""

import math
from collections.abc import Iterator

from detailer.drawing.cuts import details, sections
from detailer.drawing.plans import plan_panels, plans_of
from detailer.drawing.primitives import Panel
from detailer.drawing.sections import detail_panel, section_panels
from detailer.drawing.wording import Words
from detailer.model.element import Element
from detailer.model.spec import ProjectInfo

_SMALL = 0.13e6
"""The mm² of plans that may still find room on the same paper at twice the size."""


def plate_views(element: Element, info: ProjectInfo) -> Iterator[list[list[Panel]]]:
    """The plans, the sections and the details. Then again with larger plans, should there be paper to spare."""
    words, (plate,) = Words(info.language), element.plates
    whole, parts, views = sections(element), details(element, words), plans_of(element, plate, words)
    cuts = [panel for cut in whole for panel in section_panels(element, cut, views[0].scale, words)]
    others = [cuts, [detail_panel(element, cut, words) for cut in parts]]
    plans = [plan_panels(element, info, views, i, [*whole, *parts], larger=False) for i in range(len(views))]
    yield [[panel for plan in plans for panel in plan], *others]
    faces = sum(bool(plan.view(plate, None).faces) for plan in views)
    for start, end in ((0, faces), (faces, len(views))):
        if start == end or sum(math.prod(panel.size) for plan in plans[start:end] for panel in plan) > _SMALL:
            return
        plans[start:end] = [
            plan_panels(element, info, views, i, [*whole, *parts], larger=True) for i in range(start, end)
        ]
        yield [[panel for plan in plans for panel in plan], *others]
