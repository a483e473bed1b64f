"""The views of a floor's ties: the plan, the tables and the joint details."""

from collections.abc import Iterator

from detailer.drawing.primitives import Panel
from detailer.drawing.ties.detail_places import details_of
from detailer.drawing.ties.details import detail_panel
from detailer.drawing.ties.notes import tie_notes
from detailer.drawing.ties.plan import plan_panel
from detailer.drawing.ties.strands import strand_panels
from detailer.drawing.ties.tables import loss_panels, tie_panels
from detailer.drawing.wording import Words
from detailer.model.element import Element
from detailer.model.ties import TiePlan

__all__ = ["tie_notes", "tie_views"]

_A1_HEIGHT = 565.0


def tie_views(element: Element, plan: TiePlan, words: Words) -> Iterator[list[list[Panel]]]:
    """In runs that are best kept on one sheet. Then with a smaller plan, if only its height asks for A0."""
    details = details_of(plan, element.groups, words)
    others = [
        [*tie_panels(plan, words), *loss_panels(plan, words)],
        [detail_panel(element.groups, plan, detail, words) for detail in details],
        strand_panels(element.groups, plan, words),
    ]
    view = plan_panel(element.groups, plan, details, words, (50, 100))
    yield [[view], *others]
    if view.scale == 50 and view.size[1] > max(_A1_HEIGHT, 1.5 * view.size[0]):
        yield [[plan_panel(element.groups, plan, details, words, (100,))], *others]
