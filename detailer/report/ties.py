"""The chapter of a floor's ties."""

from collections.abc import Iterator, Sequence

from detailer.drawing.ties.notes import basis_rows
from detailer.drawing.ties.tables import loss_rows, outcome, tie_rows
from detailer.model.calculation import Worked
from detailer.model.element import Element
from detailer.model.findings import Finding
from detailer.model.ties import Loss, TiePlan
from detailer.report import basis, findings
from detailer.report.content import Block, Heading, Paragraph, ReportTable, Row
from detailer.report.wording import Wording

_COLUMNS = (0, 1, 2, 5, 6, 8, 9)
"""Of the drawing's table. The page has no room for the rest, which the workings give."""


def ties_chapter(element: Element, w: Wording) -> Iterator[Block]:
    plan, calculation = element.ties, element.calculation
    assert plan and calculation
    yield Heading(w("ties.given"))
    yield ReportTable((), tuple(map(Row, basis_rows(element, plan, w.sheet))), "ll")
    yield Heading(w("headings.method"))
    yield from (Paragraph(w.marked(f"ties.{key}")) for key in ("forces", "lines", "joints", "connections"))
    yield from basis.reservations(element, calculation, w)
    yield from _ties(plan, w)
    yield Heading(w("ties.resistances"))
    for bar, worked in calculation.materials:
        yield findings.working(worked, w(f"ties.of_{worked.topic}", bar=bar), w)
    yield from _losses(plan, w)
    if plan.workings:
        yield Heading(w("ties.grout"))
        yield Paragraph(w.marked("ties.grout_method"))
        for finding in (finding for finding in element.findings if finding.name in plan.workings):
            yield from _working(finding, plan.workings[finding.name], "", w)
    yield Heading(w("headings.detailing"))
    yield findings.detailing([finding for finding in element.findings if finding.kind == "detailing"], w)
    yield from basis.national_values(element, calculation, w)


def _ties(plan: TiePlan, w: Wording) -> Iterator[Block]:
    head, *rows = ([row[i] for i in _COLUMNS] for row in tie_rows(plan, w.sheet))
    yield Heading(w.sheet("tie_table.title"))
    toned = (Row(tuple(row), findings.tone(verdict.finding)) for row, verdict in zip(rows, plan.verdicts, strict=True))
    yield ReportTable(tuple(head), tuple(toned), "lllrlrr")
    yield Paragraph(w.sheet("tie_table.note"))
    yield Heading(w("ties.workings"))
    for row, verdict in zip(rows, plan.verdicts, strict=True):
        bars = w("ties.bars", bars=row[4], marks=", ".join(verdict.marks))
        yield from _working(verdict.finding, verdict.tie.worked, bars, w)


def _working(finding: Finding, worked: Worked, bars: str, w: Wording) -> Iterator[Block]:
    demand, capacity = (w.quantity(value, finding.unit) for value in (finding.demand, finding.capacity))
    text = w(
        "text.holds" if finding.holds else "text.fails",
        demand=demand,
        capacity=capacity,
        ratio=w.ratio(finding.utilisation),
    )
    verdict = Paragraph(bars + text, "good" if finding.holds else "bad")
    yield findings.working(worked, w.check(finding), w, findings.place(finding, w), verdict)
    if not finding.holds:
        yield Paragraph(w("text.remedy", remedy=w.phrase("remedies", finding.remedy)))


def _losses(plan: TiePlan, w: Wording) -> Iterator[Block]:
    head, *rows = loss_rows(plan, w.sheet)
    yield Heading(w.sheet("loss_table.title"))
    yield Paragraph(w.marked("ties.loss_method"))
    yield ReportTable(tuple(head), tuple(Row(tuple(row)) for row in rows), "lrrrrl")
    yield Paragraph(w.sheet("loss_table.note"))
    for kind in ("wall", "column"):
        yield from _worst([loss for loss in plan.losses if loss.kind == kind], w)


def _worst(losses: Sequence[Loss], w: Wording) -> Iterator[Block]:
    if losses:
        loss = max(losses, key=lambda loss: loss.area)
        title = w("ties.worst", member=f"{w.sheet(f'ties.{loss.kind}_part')} {loss.name}")
        verdict = Paragraph(w.sheet(f"loss_table.{outcome(loss)}") + ".", "warning" if loss.key else "good")
        yield findings.working(loss.worked, title, w, "", verdict)


def tie_topics(element: Element) -> dict[str, str]:
    """The sort of each tie, by the name of its check."""
    assert element.ties
    return {verdict.finding.name: verdict.finding.id for verdict in element.ties.verdicts}
