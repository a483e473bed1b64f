"""The first chapter: whether everything holds, and by how much."""

import math
from collections.abc import Iterator, Sequence

from detailer.kinds.registry import kind_named
from detailer.model.changes import revision_of
from detailer.model.element import Element
from detailer.model.findings import Finding
from detailer.model.spec import ProjectInfo
from detailer.report.content import Block, Chapter, Heading, Paragraph, ReportTable, Row
from detailer.report.findings import condition, loaded, place, tone, worked_of
from detailer.report.imported import banners
from detailer.report.wording import Wording


def title_of(element: Element, w: Wording) -> str:
    title, name = f"{w.sheet(f'kinds.{element.kind}')} {element.id}", revision_of(element)
    return f"{title}, {w('text.draft' if name.endswith('*') else 'text.revision', name=name)}" if name else title


def summary(info: ProjectInfo, elements: Sequence[Element], left_out: Sequence[str], w: Wording) -> Chapter:
    blocks: list[Block] = [*_banners(elements, left_out, w)]
    facts = {"job": info.number, "address": info.address, "designer": info.designer, "checker": info.checker,
             "date": info.date}  # fmt: skip
    if rows := tuple(Row((w.sheet(f"title.{key}"), value)) for key, value in facts.items() if value):
        blocks.append(ReportTable((), rows, "ll"))
    blocks.append(Paragraph(w("text.responsibility")))
    if len(elements) > 1:
        blocks.append(_overview(elements, w))
    for element in sorted(elements, key=lambda element: element.holds):
        if kind_named(element.kind).factory_made and element.holds and len(elements) > 1:
            continue  # an order has many walls, and the overview has each one's utilisation
        blocks += _of_element(element, Wording(w.language, element))
    return Chapter(w("headings.summary"), tuple(blocks))


def _banners(elements: Sequence[Element], left_out: Sequence[str], w: Wording) -> Iterator[Block]:
    if failing := [element.id for element in elements if not element.holds]:
        yield Paragraph(w("text.some_fail", ids=", ".join(failing)), "bad")
    if left_out:
        built = ", ".join(element.id for element in elements)
        yield Paragraph(w("text.partial", built=built, left_out=", ".join(left_out)), "warning")
    if not failing:
        yield Paragraph(w("text.these_hold" if left_out else "text.all_hold"), "good")


def _greatest(findings: Sequence[Finding], w: Wording) -> str:
    return w.ratio(max(finding.utilisation for finding in findings)) if findings else "–"


def _rules_met(findings: Sequence[Finding]) -> str:
    rules = [finding.holds for finding in findings if finding.kind == "detailing"]
    return f"{sum(rules)}\xa0/\xa0{len(rules)}"


def _row(name: str, findings: Sequence[Finding], w: Wording) -> Row:
    holds = all(finding.holds for finding in findings)
    greatest = (_greatest([f for f in findings if f.kind == kind], w) for kind in ("strength", "service"))
    cells = name, *greatest, _rules_met(findings), w("text.ok" if holds else "text.not_ok")
    return Row(cells, "plain" if holds else "bad")


def _overview(elements: Sequence[Element], w: Wording) -> ReportTable:
    rows = tuple(_row(title_of(element, w), element.findings, w) for element in elements)
    return ReportTable(w.head("element", "strength", "service", "detailing", ""), rows, "lrrrl")


def _of_element(element: Element, w: Wording) -> Iterator[Block]:
    yield Heading(title_of(element, w), 3)
    if element.imported:
        yield from banners(element, w)
    several = len(element.plates) > 1
    if failing := [finding for finding in element.findings if not finding.holds]:
        rows = (
            Row((f"{w.plate_title(f.plate)}: " * several + w.check(f), place(f, w), condition(f, w),
                 w.phrase("remedies", f.remedy)), "bad")
            for f in failing
        )  # fmt: skip
        yield ReportTable(w.head("failure", "place", "condition", "remedy"), tuple(rows), "llrl")
    yield _governing(element, w)
    if several:
        yield ReportTable(w.head("plate", "strength", "service", "detailing", ""), tuple(_plates(element, w)), "lrrrl")
    yield from _without_links(element, w)
    doubtful, changed = len(element.basis.unconfirmed), len(element.basis.overrides)
    yield Paragraph(w("text.reservations", rules=_rules_met(element.findings), doubtful=doubtful, changed=changed))


def _without_links(element: Element, w: Wording) -> Iterator[Block]:
    for plate in element.plates:
        if thickness := element.thicknesses_without_links.get(plate.id):
            key = "text.without_links" if math.isfinite(thickness) else "text.always_links"
            figures = {"present": f"{plate.thickness:.0f}", "thickness": f"{thickness:.0f}"}
            yield Paragraph(w(key, plate=w.plate_title(plate.id), **figures))


def _plates(element: Element, w: Wording) -> Iterator[Row]:
    """A plate that has no forces has no utilisation, which is not the same as a low one."""
    bare = {plate.plate for plate in element.calculation.plates if not plate.layers} if element.calculation else set()
    for plate in element.plates:
        own = [f for f in element.findings if f.plate == plate.id and (plate.id not in bare or f.kind == "detailing")]
        yield _row(w.plate_title(plate.id) + w("text.not_calculated") * (plate.id in bare), own, w)


def _governing(element: Element, w: Wording) -> ReportTable:
    """The most used check of each topic."""
    worst: dict[str, Finding] = {}
    topics = kind_named(element.kind).topics(element)
    for finding in loaded(element.findings):
        worked = worked_of(element, finding)
        topic = w(f"topics.{worked.topic}") if worked else topics.get(finding.name, finding.name)
        if finding.utilisation > worst.setdefault(topic, finding).utilisation:
            worst[topic] = finding
    several = len(element.plates) > 1
    rows = (
        Row(
            (
                f"{w.plate_title(f.plate)}: " * several + w.check(f),
                w.clause(f.clause),
                condition(f, w),
                w.ratio(f.utilisation),
            ),
            tone(f),
        )
        for f in sorted(worst.values(), key=lambda finding: -finding.utilisation)
    )
    return ReportTable(w.head("governing", "clause", "condition", "utilisation"), tuple(rows), "llrr")
