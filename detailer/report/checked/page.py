"""The page of a check: the verdict, and a chapter for each element."""

from collections.abc import Iterator, Sequence

from detailer.model.inspection import Inspection
from detailer.model.spec import ProjectInfo
from detailer.model.verdict import CheckedElement, CheckResult, DrawingFinding, DrawingText
from detailer.report.checked.figures import plate_figures
from detailer.report.checked.wording import CheckWording
from detailer.report.content import Block, Chapter, Heading, Paragraph, Report, ReportTable, Row


def page_of(info: ProjectInfo, result: CheckResult, inspections: Sequence[Inspection], version: str) -> Report:
    w = CheckWording(info.language)
    chapters = [Chapter(w.own("verdict"), tuple(_verdict(result, w)))]
    for element, inspection in zip(result.elements, inspections, strict=True):
        own = CheckWording(info.language, tuple(plate.id for plate in inspection.plates))
        chapters.append(Chapter(element.id, tuple(_chapter(element, inspection, own))))
    return Report(
        language=info.language,
        title=w.own("title"),
        project=" ".join(filter(None, (info.number, info.name))),
        stamp="" if result.holds else w.own("stamp"),
        footer=w("text.footer", version=version),
        contents=w("headings.contents"),
        chapters=tuple(chapters),
    )


def _head(w: CheckWording, *keys: str) -> tuple[str, ...]:
    return tuple(w.own(key) if key else "" for key in keys)


def _verdict(result: CheckResult, w: CheckWording) -> Iterator[Block]:
    answer, *limits = w.verdict(result)
    yield Paragraph(answer, "good" if result.holds else "bad")
    yield from (Paragraph(limit, "warning") for limit in limits)
    rows = []
    for element in result.elements:
        used = [f.utilisation for f in element.findings if f.kind in ("strength", "service") and f.utilisation]
        cells = (
            element.id,
            ", ".join(path.name for path in element.drawings),
            w.ratio(max(used)) if used else "–",
            *(str(len(items)) for items in (element.findings, element.failures, element.unread)),
            w("text.ok" if element.holds else "text.not_ok"),
        )
        rows.append(Row(cells, "plain" if element.holds else "bad"))
    head = _head(w, "element", "drawings", "utilisation", "checks", "failures", "unread", "")
    yield ReportTable(head, tuple(rows), "llrrrrl")
    yield Paragraph(w.own("method"), "note")


def _chapter(element: CheckedElement, inspection: Inspection, w: CheckWording) -> Iterator[Block]:
    if element.failures:
        yield Heading(w.own("failures"))
        for finding in element.failures:
            yield from _failure(finding, w)
    yield Heading(w.own("unread"))
    yield _texts(element.unread, "reason", w) if element.unread else Paragraph(w.own("all_read"))
    if element.remarks:
        yield Heading(w.own("remarks"))
        yield from (Paragraph(w.said(remark)) for remark in element.remarks)
    if inspection.plates:
        yield Heading(w.own("maps" if inspection.maps else "bars"))
        yield Paragraph(w.own("maps_key" if inspection.maps else "bars_key"), "note")
    for plate in inspection.plates:
        if len(inspection.plates) > 1:
            yield Heading(w.plate_title(plate.id), 3)
        yield from plate_figures(plate, inspection, element.failures, w)
    if holding := [finding for finding in element.findings if finding.holds]:
        yield Heading(w.own("holding"))
        yield _holding(holding, len(inspection.plates) > 1, w)
    if element.understood:
        yield Heading(w.own("understood"))
        yield _texts(element.understood, "meaning", w)


def _failure(finding: DrawingFinding, w: CheckWording) -> Iterator[Block]:
    yield Paragraph(f"{finding.number}. {w.name(finding)}", "bad")
    facts = {
        "values": w.comparison(finding),
        "clause": w.source(finding) if finding.kind != "drawing" else "",
        "in_plate": w.in_plate(finding),
        "in_drawing": w.in_drawing(finding.place),
        "combination": w.combination(finding.combination) if finding.combination else "",
        "note": w.note(finding),
    }
    yield ReportTable((), tuple(Row((w.own(key), text)) for key, text in facts.items() if text), "ll")


def _holding(findings: Sequence[DrawingFinding], name_plates: bool, w: CheckWording) -> ReportTable:
    rows = (
        Row((
            f"{w.plate_title(f.plate)}: " * (name_plates and bool(f.plate)) + w.name(f),
            w.source(f),
            *w.figures(f),
            w.ratio(f.utilisation) if f.kind in ("strength", "service") and f.utilisation is not None else "",
        ))
        for f in findings
    )  # fmt: skip
    return ReportTable(_head(w, "check", "clause", "required", "provided", "utilisation"), tuple(rows), "llrrr")


def _texts(texts: Sequence[DrawingText], note: str, w: CheckWording) -> ReportTable:
    said = w.listed if note == "meaning" else w.said
    rows = (Row((str(one.number or ""), w.text(one.text), said(one.note), w.in_drawing(one.place))) for one in texts)
    return ReportTable(_head(w, "", "text", note, "in_drawing"), tuple(rows), "rlll")
