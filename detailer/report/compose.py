"""Puts a report together: the summary, the basis, and a chapter for each element."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from detailer.drawing.wording import notice_text
from detailer.model.element import Element
from detailer.model.spec import ProjectInfo
from detailer.report import findings
from detailer.report.content import Block, Chapter, Heading, Marked, Paragraph, Report, Row, Table
from detailer.report.plates import plates_chapter
from detailer.report.precast import precast_basis, precast_chapter
from detailer.report.summary import summary, title_of
from detailer.report.ties import ties_chapter
from detailer.report.wording import Wording

CHAPTERS: dict[str, Callable[[Element, Wording], Iterable[Block]]] = {
    **dict.fromkeys(("slab", "blast_wall", "shelter", "passage"), plates_chapter),
    "precast_wall": precast_chapter,
    "floor": ties_chapter,
}
"""By the kind of element."""

_METHOD = ("codes", "analysis", "design", "averaging", "checker")
_SIGNS = ("axes", "moments", "forces", "loads", "plots", "workings", "conditions")


def compose(info: ProjectInfo, elements: Sequence[Element], left_out: Sequence[str], version: str) -> Report:
    """`left_out` are the ids of the project's elements that were not calculated this time."""
    w = Wording(info.language)
    chapters = [summary(info, elements, left_out, w)]
    if plated := [element for element in elements if CHAPTERS.get(element.kind) is plates_chapter]:
        chapters.append(Chapter(w("headings.basis"), tuple(_basis(plated, w))))
    chapters += precast_basis(elements, w)
    for element in elements:
        own = Wording(info.language, element)
        failing = [] if element.holds else [Paragraph(w("text.some_fail", ids=element.id), "bad")]
        chapters.append(
            Chapter(title_of(element, w), (*failing, *CHAPTERS.get(element.kind, _results_only)(element, own)))
        )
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


def _results_only(element: Element, w: Wording) -> Iterator[Block]:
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
        yield Table((), rows, "ll") if rows else Paragraph(w("text.none"))


def _basis(elements: Sequence[Element], w: Wording) -> Iterator[Block]:
    """Of the plates that are analysed by finite elements. Another kind states its method in its own chapter."""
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
    yield Table((), tuple(dict.fromkeys(rows)), "ll")
