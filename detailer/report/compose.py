"""Puts a report together: the summary, the basis, and a chapter for each element."""

from collections.abc import Iterator, Sequence

from detailer.drawing.wording import notice_text
from detailer.kinds.registry import kind_named, registered_kinds
from detailer.model.element import Element
from detailer.model.spec import ProjectInfo
from detailer.report import findings
from detailer.report.content import Block, Chapter, Heading, Paragraph, Report, ReportTable, Row
from detailer.report.summary import summary, title_of
from detailer.report.wording import Wording


def compose(info: ProjectInfo, elements: Sequence[Element], left_out: Sequence[str], version: str) -> Report:
    """`left_out` are the ids of the project's elements that were not calculated this time."""
    w = Wording(info.language)
    chapters = [summary(info, elements, left_out, w)]
    for method in dict.fromkeys(kind.method for kind in registered_kinds()):
        if method and (sharing := [element for element in elements if kind_named(element.kind).method == method]):
            chapters.append(method(sharing, w))
    for element in elements:
        own = Wording(info.language, element)
        failing = [] if element.holds else [Paragraph(w("text.some_fail", ids=element.id), "bad")]
        chapters.append(Chapter(title_of(element, w), (*failing, *kind_named(element.kind).chapter(element, own))))
    stamps = [w("text.stamp_fails")] * any(not e.holds for e in elements) + [w("text.stamp_partial")] * bool(left_out)
    return Report(
        language=info.language,
        title=w("headings.title"),
        project=" ".join(filter(None, (info.number, info.name))),
        stamp=" · ".join(stamps),
        footer=w("text.footer", version=version),
        contents=w("headings.contents"),
        chapters=tuple(chapters),
    )


def results_only(element: Element, w: Wording) -> Iterator[Block]:
    """For a kind that has no chapter of its own."""
    yield Paragraph(w("text.results_only"), "warning")
    yield Heading(w("headings.utilisations"))
    yield findings.utilisations(findings.loaded(element.findings), w)
    yield Heading(w("headings.detailing"))
    yield findings.detailing([finding for finding in element.findings if finding.kind == "detailing"], w)
    yield Heading(w("headings.reservations"))
    yield from (Paragraph(notice_text(notice, w.language)) for notice in element.notices)
    for heading, values in (("unconfirmed", element.basis.unconfirmed), ("overrides", element.basis.overrides)):
        yield Heading(w(f"headings.{heading}"), 3)
        rows = tuple(Row((name, w.number(value, 6))) for name, value in values)
        yield ReportTable((), rows, "ll") if rows else Paragraph(w("text.none"))
