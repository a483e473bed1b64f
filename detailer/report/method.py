"""The chapter on the method of the plates that are analysed by finite elements."""

from collections.abc import Iterator, Sequence

from detailer.model.element import Element
from detailer.report.content import Block, Chapter, Heading, Marked, Paragraph, ReportTable, Row
from detailer.report.wording import Wording

_METHOD = ("codes", "analysis", "design", "averaging", "checker")
_SIGNS = ("axes", "moments", "forces", "loads", "plots", "workings", "conditions")


def plates_method(elements: Sequence[Element], w: Wording) -> Chapter:
    return Chapter(w("headings.basis"), tuple(_blocks(elements, w)))


def _blocks(elements: Sequence[Element], w: Wording) -> Iterator[Block]:
    yield Heading(w("headings.method"))
    yield from (Paragraph(w.marked(f"basis.{key}")) for key in _METHOD)
    if ids := [element.id for element in elements if element.imported]:
        yield Paragraph(w("imported.basis", ids=", ".join(ids)))
    yield Heading(w("headings.signs"))
    yield from (Paragraph(w.marked(f"basis.{key}")) for key in _SIGNS)
    calculations = [element.calculation for element in elements if element.calculation]
    topics = [worked.topic for each in calculations for worked in each.workings.values()]
    topics += ["second_order" for each in calculations for plate in each.plates if plate.second_order]
    rows = (
        Row((Marked(w(f"topics.{topic}")), w.marked(f"methods.{topic}")))
        for topic in dict.fromkeys(topics)
        if w.has(f"methods.{topic}")
    )
    yield Heading(w("headings.checks"))
    yield ReportTable((), tuple(dict.fromkeys(rows)), "ll")
