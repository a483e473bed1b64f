"""Findings as tables, and workings as blocks. Any kind of element can use these."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from detailer.model.calculation import Given, Worked
from detailer.model.element import Element
from detailer.model.findings import Finding
from detailer.report.content import Block, Equation, Marked, Paragraph, ReportTable, Row, Tone, WorkingBlock
from detailer.report.wording import Wording

_NO_LIMIT = 1e5
"""mm that the checks give as the distance to something that is not there."""


def tone(finding: Finding) -> Tone:
    return "plain" if finding.holds else "bad"


def loaded(findings: Sequence[Finding]) -> list[Finding]:
    """The strength checks, and then the service ones."""
    return [finding for kind in ("strength", "service") for finding in findings if finding.kind == kind]


def worked_of(element: Element, finding: Finding) -> Worked | None:
    return element.calculation.workings.get((finding.plate, finding.name)) if element.calculation else None


def condition(finding: Finding, w: Wording) -> str:
    """With as many digits as it takes to tell a failing demand from its capacity."""
    figures = finding.demand, finding.capacity
    digits = next((n for n in (4, 6) if finding.holds or len({w.number(v, n) for v in figures}) > 1), 9)
    first, second = ("∞" if finding.unit == "mm" and v >= _NO_LIMIT else w.number(v, digits) for v in figures)
    return f"{first} {'≤' if finding.holds else '>'} {second} {w.unit(finding.unit)}".strip().replace(" ", "\xa0")


def point(finding: Finding, w: Wording) -> str:
    """A check with no demand anywhere has no worst place."""
    if finding.at is None or finding.demand <= 0:
        return ""
    return "; ".join(w.number(value, 7) for value in finding.at).replace(" ", "\xa0")


def place(finding: Finding, w: Wording) -> str:
    parts = [w.clause(finding.clause)]
    if finding.at is not None and finding.demand > 0:
        parts.append(w("text.at", x=w.number(finding.at[0], 7), y=w.number(finding.at[1], 7)))
    if finding.combination and finding.demand > 0:
        parts.append(w("text.under", name=w.combination(finding.combination)))
    return "  ·  ".join(parts)


def utilisations(findings: Sequence[Finding], w: Wording) -> ReportTable:
    rows = (
        Row(
            (w.check(f), w.combination(f.combination) * (f.demand > 0), condition(f, w), w.ratio(f.utilisation)),
            tone(f),
        )
        for f in findings
    )
    return ReportTable(w.head("check", "combination", "condition", "utilisation"), tuple(rows), "llrr")


def detailing(findings: Sequence[Finding], w: Wording) -> ReportTable:
    rows = (
        Row(
            (w.check(f), w.clause(f.clause), point(f, w), condition(f, w), w("text.ok" if f.holds else "text.not_ok")),
            tone(f),
        )
        for f in findings
    )
    return ReportTable(w.head("check", "source", "point", "condition", ""), tuple(rows), "llrrl")


def given(figure: Given, w: Wording) -> tuple[str, str]:
    return Marked(f"{figure.symbol} = {w.quantity(figure.value, figure.unit, 5)}"), w.marked(f"givens.{figure.key}")


def working(worked: Worked, title: str, w: Wording, where: str = "", verdict: Paragraph | None = None) -> WorkingBlock:
    clauses = pairwise(["", *(line.clause for line in worked.lines)])
    equations = (
        Equation(
            Marked(line.symbol),
            tuple(map(w.formula, line.sides)),
            w.clause(clause) if clause != before else "",
            Marked("; ".join(map(w.formula, line.reasons))),
        )
        for line, (before, clause) in zip(worked.lines, clauses, strict=True)
    )
    return WorkingBlock(title, where, tuple(given(figure, w) for figure in worked.givens), tuple(equations), verdict)


def _verdict(finding: Finding, worked: Worked, w: Wording) -> Paragraph:
    assert worked.demand and worked.capacity
    demand, capacity = (f"{symbol} = {w.quantity(v, finding.unit)}" for symbol, v in (worked.demand, worked.capacity))
    key = "text.holds" if finding.holds else "text.fails"
    key = "text.uncracked" if worked.topic == "uncracked" else key
    text = w.marked(key, demand=demand, capacity=capacity, ratio=w.ratio(finding.utilisation))
    return Paragraph(text, "good" if finding.holds else "bad")


def workings(element: Element, findings: Sequence[Finding], w: Wording) -> Iterator[Block]:
    """A working that does not arrive at its finding's figures is not shown as if it did."""
    for finding in findings:
        worked = worked_of(element, finding)
        if worked and worked.gives(finding.demand, finding.capacity):
            title = w.check(finding) + f": {w.layer(worked.layer, finding.plate)}" * bool(worked.layer)
            yield working(worked, title, w, place(finding, w), _verdict(finding, worked, w))
        else:
            text = w("text.no_working", condition=condition(finding, w))
            verdict = Paragraph(text, "warning" if finding.holds else "bad")
            yield WorkingBlock(w.check(finding), place(finding, w), (), (), verdict)
        if not finding.holds and finding.remedy:
            yield Paragraph(w("text.remedy", remedy=w.phrase("remedies", finding.remedy)))
