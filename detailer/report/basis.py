"""What an element's calculation rests on: materials, loads, national values, and what it leaves to others."""

from collections.abc import Iterator

from detailer.drawing.wording import notice_text
from detailer.model.calculation import Calculation
from detailer.model.element import SUPPORT_FORCES, Element, LoadNote, SupportNote
from detailer.model.imported import FROM_TABLE
from detailer.model.loads import Combination
from detailer.report.content import Block, Heading, Paragraph, ReportTable, Row
from detailer.report.findings import working
from detailer.report.wording import Wording


def materials(element: Element, calculation: Calculation, w: Wording) -> Iterator[Block]:
    yield Heading(w("headings.materials"))
    basis, used, sheet = element.basis, [plate.materials for plate in element.plates], w.sheet
    facts = {
        "concrete": [m.concrete for m in used],
        "aggregate": [f"{m.aggregate:.0f} mm" for m in used],
        "steel": [m.steel.grade for m in used],
        "exposure": [name for m in used for name in m.exposure],
        "cover": [f"{m.cover:.0f} mm" for m in used],
    }
    rows = [Row((w(f"facts.{key}"), ", ".join(dict.fromkeys(values)))) for key, values in facts.items()]
    amounts = w("facts.amounts_value", volume=sheet.number(element.volume, 1), mass=round(element.mass))
    rows += [
        Row((w("facts.classes"), w("facts.classes_value", cc=basis.consequence, execution=basis.execution_class))),
        Row((w("facts.annex"), basis.annex)),
        Row((w("facts.amounts"), amounts + w("facts.copies", count=element.count) * (element.count > 1))),
    ]
    yield ReportTable((), tuple(rows), "ll")
    for name, worked in calculation.materials:
        subject = w(f"situations.{name}") if worked.topic == "strengths" else w.plate(name)
        yield working(worked, f"{w(f'topics.{worked.topic}')}: {subject}", w)
    if basis.lengths:
        yield Heading(w("headings.lengths"), 3)
        lengths = (Row((str(n.diameter), *(str(length) for length in (*n.anchorage, *n.lap)))) for n in basis.lengths)
        yield ReportTable(
            w.head("diameter", "good_anchorage", "poor_anchorage", "good_lap", "poor_lap"), tuple(lengths), "rrrrr"
        )


def _load(element: Element, load: LoadNote, w: Wording) -> Row:
    name = w.sheet(f"loads.{load.key}") + w("text.category", category=load.category) * bool(load.category)
    value = w("text.times_blast", value=w.number(load.value)) if load.unit == "×" else w.quantity(load.value, load.unit)
    where = ""
    if load.load is not None:
        spans = zip(*element.basis.local_loads[load.load], strict=True)
        x, y = ("…".join(dict.fromkeys(w.number(round(end), 7) for end in (min(v), max(v)))) for v in spans)
        where = w("text.at", x=x, y=y)
    if load.unshaken:
        where += f"; {w.sheet('loads.unshaken')}"
    return Row((name, value, where))


def _factors(combination: Combination, w: Wording) -> str:
    if combination.factors == FROM_TABLE:
        return w("imported.from_table")
    terms = (
        f"{'−' if factor < 0 else '+'} {w.number(abs(factor), 3)}\xa0"
        + (case if case[0].isupper() else f"[{w.combination(case)}]")
        for case, factor in combination.factors.items()
        if factor
    )
    return " ".join(terms).removeprefix("+ ")


def loads(element: Element, calculation: Calculation, w: Wording) -> Iterator[Block]:
    yield Heading(w("headings.loads"))
    rows = tuple(_load(element, load, w) for load in element.basis.loads)
    yield ReportTable(w.head("load", "characteristic", "place" if element.basis.local_loads else ""), rows, "lrl")
    if w.has(f"loading.{element.kind}"):
        yield Paragraph(w(f"loading.{element.kind}"))
    if any(load.unshaken for load in element.basis.loads):
        yield Paragraph(w("text.unshaken"))
    yield Paragraph(w("text.cases"), "note")
    listed = {
        c.name: c for c in (*(element.imported.combinations if element.imported else ()), *calculation.combinations)
    }
    combinations = (
        Row((w.combination(c.name), w(f"situations.{c.situation}"), _factors(c, w))) for c in listed.values()
    )
    yield ReportTable(w.head("combination", "situation", "factors"), tuple(combinations), "lll")


def _force(value: float, unit: str, w: Wording) -> str:
    return f"{w.sheet.number(value, 1)}\xa0{unit}" if value >= 0.05 else "–"


def _support(note: SupportNote, w: Wording) -> Iterator[Row]:
    """A row for each force that acts. The first names the support."""
    name = w("text.edge", name=note.name) if note.kind in ("simple", "fixed") else w.plate_title(note.name)
    length = f"{w.sheet.number(note.length / 1e3, 2)}\xa0m" if note.length else ""
    names = name, w.sheet(f"supports.{note.kind}"), length
    for force in [force for force in SUPPORT_FORCES if getattr(note, force)] or ["pressing"]:
        unit = "kNm" if force == "moment" else "kN"
        units = unit, f"{unit}/m", f"{unit}/m"
        cells = [_force(value, unit, w) for value, unit in zip(note.figures(force), units, strict=False)]
        yield Row((*names, w.sheet(f"notes.{force}"), *cells, *[""] * (len(units) - len(cells))))
        names = "", "", ""


def supports(element: Element, calculation: Calculation, w: Wording) -> Iterator[Block]:
    if notes := element.basis.supports:
        footings = any(note.kind == "footing" for note in notes)
        yield Heading(w("headings.supports"))
        yield Paragraph(w("text.footings" if footings else "text.supports"))
        head = w.head("support", "kind", "bearing_length", "reaction", "resultant", "mean_reaction", "peak_reaction")
        yield ReportTable(head, tuple(row for note in notes for row in _support(note, w)), "llrlrrr")
    if edges := [edge for plate in calculation.plates for edge in plate.in_plane]:
        yield Paragraph(w("text.in_plane"))
        rows = (Row((w("text.edge", name=name), *(_force(v, "kN/m", w) for v in forces))) for name, *forces in edges)
        yield ReportTable(w.head("support", "pressing", "pulling", "sliding"), tuple(rows), "lrrr")


def reservations(element: Element, calculation: Calculation, w: Wording) -> Iterator[Block]:
    """What the engineer has to see to."""
    yield Heading(w("headings.reservations"))
    for heading, unchecked in (("not_checked", True), ("notices", False)):
        notices = [notice for notice in element.notices if notice.key.startswith("not_checked") == unchecked]
        if notices:
            yield Heading(w(f"headings.{heading}"), 3)
            yield ReportTable((), tuple(Row((notice_text(notice, w.language),)) for notice in notices), "l")
    yield Heading(w("headings.unconfirmed"), 3)
    doubtful = [value for value in calculation.values if not value.confirmed]
    yield Paragraph(w("text.unconfirmed" if doubtful else "text.none"))
    if doubtful:
        meanings = (Row((v.name, meaning(v.name, w), w.number(v.value, 6), w.clause(v.source))) for v in doubtful)
        yield ReportTable(w.head("parameter", "quantity", "value", "source"), tuple(meanings), "llrl")
    yield Heading(w("headings.overrides"), 3)
    standard = {value.name: w.number(value.standard, 6) for value in calculation.values}
    rows = (Row((name, w.number(v, 6), standard.get(name, w("text.unused")))) for name, v in element.basis.overrides)
    yield (
        ReportTable(w.head("parameter", "value", "national"), tuple(rows), "lrr")
        if element.basis.overrides
        else Paragraph(w("text.none"))
    )


def meaning(name: str, w: Wording) -> str:
    family, _, exposure = name.partition("_")
    keys = (f"parameters.{key}" for key in (name, family))
    return next((w.sheet(key, exposure=exposure.upper()) for key in keys if w.sheet.has(key)), "")


def national_values(element: Element, calculation: Calculation, w: Wording) -> Iterator[Block]:
    changed = dict(element.basis.overrides)
    yield Heading(w("headings.values"))
    values = [value for value in calculation.values if value.confirmed and value.name not in changed]
    rows = (Row((value.name, w.number(value.value, 6), w.clause(value.source))) for value in values)
    yield ReportTable(w.head("parameter", "value", "source"), tuple(rows), "lrl")
