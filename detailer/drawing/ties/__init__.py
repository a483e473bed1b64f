"""The views of a floor's ties: the plan, the tables and the joint details."""

from detailer.drawing.primitives import Panel
from detailer.drawing.ties.details import detail_panel
from detailer.drawing.ties.notes import tie_notes
from detailer.drawing.ties.plan import plan_panel
from detailer.drawing.ties.sites import details_of
from detailer.drawing.ties.strands import strand_panels
from detailer.drawing.ties.tables import loss_panels, tie_panels
from detailer.drawing.wording import Words
from detailer.model.element import Element
from detailer.model.ties import TiePlan

__all__ = ["tie_notes", "tie_views"]


def tie_views(element: Element, plan: TiePlan, words: Words) -> list[list[Panel]]:
    """In runs that are best kept on one sheet. The first belongs with the notes."""
    details = details_of(plan, element.groups, words)
    return [
        [plan_panel(element.groups, plan, details, words)],
        [*tie_panels(plan, words), *loss_panels(plan, words)],
        [detail_panel(element.groups, plan, detail, words) for detail in details],
        strand_panels(element.groups, plan, words),
    ]
