"""Precast walls: their method once, and a short chapter for each. An order may have hundreds."""

from collections.abc import Iterator, Sequence

from detailer.drawing.precast.lists import design_data, loads_text
from detailer.drawing.wording import notice_text
from detailer.model.element import Element
from detailer.report import findings
from detailer.report.basis import meaning
from detailer.report.content import Block, Chapter, Heading, Paragraph, ReportTable, Row
from detailer.report.wording import Wording

_METHOD = ("combinations", "piers", "columns", "lintels", "ties", "lifting", "checker")


def precast_method(walls: Sequence[Element], w: Wording) -> Chapter:
    blocks: list[Block] = [Heading(w("headings.method")), *(Paragraph(w.marked(f"precast.{key}")) for key in _METHOD)]
    return Chapter(w("precast.title"), (*blocks, *_takedown(walls, w), *_values(walls, w)))


def _takedown(walls: Sequence[Element], w: Wording) -> Iterator[Block]:
    lines = [each.production.wall for each in walls if each.production and each.production.wall.storey]
    rows = (
        Row(
            (wall.id, loads_text(wall.loads.eccentric, w.sheet), loads_text(wall.loads.centric, w.sheet),
             w.sheet.number(wall.mass / 100 / (wall.length / 1000), 1), w.sheet.number(1000 * wall.loads.wind, 2))
        )
        for wall in reversed(lines)
    )  # fmt: skip
    if lines:
        yield Heading(w("precast.takedown"))
        yield Paragraph(w.marked("precast.takedown_text"))
        head = tuple(w(f"precast.{key}") for key in ("element", "eccentric", "centric", "weight", "wind"))
        yield ReportTable(head, tuple(rows), "lllrr")


def _values(walls: Sequence[Element], w: Wording) -> Iterator[Block]:
    """Of all the walls together; each wall's chapter has its own overrides."""
    used = {value.name: value for each in walls if each.calculation for value in each.calculation.values}
    doubtful = {name for each in walls for name, _ in each.basis.unconfirmed}
    for heading, wanted in (("unconfirmed", True), ("values", False)):
        yield Heading(w(f"headings.{heading}"))
        if wanted:
            yield Paragraph(w("text.unconfirmed" if doubtful else "text.none"))
        rows = tuple(
            Row((name, meaning(name, w), w.number(value.standard, 6), w.clause(value.source)))
            for name, value in sorted(used.items())
            if (name in doubtful) == wanted
        )
        if rows:
            yield ReportTable(w.head("parameter", "quantity", "national", "source"), rows, "llrl")


def precast_chapter(element: Element, w: Wording) -> Iterator[Block]:
    assert element.production and element.calculation
    wall, loaded = element.production.wall, findings.loaded(element.findings)
    rows = [Row(entry) for entry in design_data(element, element.production, w.sheet)]
    places = [f"{pier.name}: x = {pier.left:.0f}…{pier.right:.0f}" for pier in wall.piers]
    places += [f"{h.name}: x = {h.left:.0f}…{h.right:.0f}, y = {h.bottom:.0f}…{h.top:.0f}" for h in wall.holes]
    rows.append(Row((w("precast.members"), "; ".join(places))))
    if overrides := element.basis.overrides:
        rows.append(Row((w("headings.overrides"), "; ".join(f"{name} = {w.number(v, 6)}" for name, v in overrides))))
    yield ReportTable((), tuple(rows), "ll")
    yield Heading(w("headings.utilisations"), 3)
    yield findings.utilisations(loaded, w)
    yield from findings.workings(element, [finding for finding in loaded if findings.worked_of(element, finding)], w)
    yield Heading(w("headings.detailing"), 3)
    yield findings.detailing([finding for finding in element.findings if finding.kind == "detailing"], w)
    yield Heading(w("headings.reservations"), 3)
    yield from (Paragraph(notice_text(notice, w.language)) for notice in element.notices)
