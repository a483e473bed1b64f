"""The sheets of a floor's ties."""

from detailer.drawing.primitives import DrawingSet
from detailer.drawing.sheets import composed, lists_of, orders_of
from detailer.drawing.ties import tie_notes, tie_views
from detailer.drawing.wording import Words
from detailer.model.element import Element
from detailer.model.spec import ProjectInfo


def tie_sheets(element: Element, info: ProjectInfo) -> DrawingSet:
    assert element.ties
    words = Words(info.language)
    orders = orders_of(tie_views(element, element.ties, words), lists_of(element, info))
    return composed(element, info, tie_notes(element, element.ties, words), orders, "ties.drawing")
