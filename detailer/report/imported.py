"""How another program's table of forces was read, and how it compares with our own analysis."""

import math
from collections.abc import Iterator
from dataclasses import replace

from detailer.drawing.wording import notice_text
from detailer.model.element import Element
from detailer.model.imported import Agreement, Imported, ImportedPlate
from detailer.model.plate import Plate
from detailer.report.content import Block, Figure, Heading, Paragraph, Path, ReportTable, Row
from detailer.report.plots import Painter, PlateOnPaper, Scale
from detailer.report.wording import Wording

_MOMENTS = ("m_x", "m_y", "m_xy")
_ARROW, _HIGHEST = 9.0, 34.0
"""mm on paper."""


def banners(element: Element, w: Wording) -> Iterator[Paragraph]:
    """That the forces are a table's, and every doubt about them."""
    for notice in element.notices:
        warns = notice.key.startswith("not_checked_table") or notice.doubts_table
        if warns or notice.key == "table_forces":
            yield Paragraph(notice_text(notice, w.language), "warning" if warns else "plain")


def section(element: Element, w: Wording) -> Iterator[Block]:
    if (imported := element.imported) is None:
        return
    yield Heading(w("imported.heading"))
    yield from banners(element, w)
    yield from (Paragraph(w("imported.accepted", fault=fault), "warning") for fault in imported.accepted)
    yield _facts(imported, w)
    yield Paragraph(w("imported.signs"))
    head = w.head("plate", *(f"table_{k}" for k in ("points", "spacing", "face", "axis", "reversed", "imbalance")))
    yield ReportTable(head, tuple(_signs(each, w) for each in imported.plates), "lrrlrlr")
    yield from _comparison(imported, w)
    plates = {plate.id: plate for plate in element.plates}
    yield from (_plot(plates[each.plate], each, w) for each in imported.plates)


def _facts(imported: Imported, w: Wording) -> ReportTable:
    facts = {
        "files": ", ".join(imported.files),
        "program": imported.program,
        "units": ", ".join(imported.units),
        "positive_normal": w("imported.tension" if imported.tension else "imported.compression"),
        "unused": ", ".join(imported.unused[:60]) + ", …" * (len(imported.unused) > 60),
    }
    return ReportTable((), tuple(Row((w(f"imported.{key}"), value)) for key, value in facts.items() if value), "ll")


def _share(value: float) -> str:
    return f"{100 * value:.0f}\xa0%" if math.isfinite(value) else "–"


def _signs(plate: ImportedPlate, w: Wording) -> Row:
    faces = "; ".join(w(f"imported.{face}") for face, _ in plate.conventions)
    angles = "; ".join(f"{w.number(angle)}°" for _, angle in plate.conventions)
    cells = str(plate.points), f"{plate.spacing:.0f}", faces, angles, ", ".join(plate.reversed) or "–"
    return Row((w.plate_title(plate.plate), *cells, _share(plate.imbalance)))


def _agreement(plate: str, each: Agreement, w: Wording) -> Row:
    situation = w(key if w.has(key := f"imported.{each.situation}") else f"situations.{each.situation}")
    peaks = (w.quantity(value, "kNm/m" if each.forces == "m" else "kN/m", 3) for value in (each.table, each.own))
    verdict = w("imported.close" if each.close else "imported.differs")
    cells = plate, situation, w(f"imported.{each.forces}"), *peaks, _share(each.size), _share(each.difference), verdict
    return Row(cells, "plain" if each.close else "bad")


def _comparison(imported: Imported, w: Wording) -> Iterator[Block]:
    if rows := [_agreement(w.plate_title(p.plate), each, w) for p in imported.plates for each in p.agreements]:
        yield Paragraph(w("imported.method"))
        head = w.head("plate", "situation", *(f"table_{k}" for k in ("forces", "greatest", "own", "size", "shape")), "")
        yield ReportTable(head, tuple(rows), "lllrrrrl")
    for plate in (plate for plate in imported.plates if plate.lacking):
        names = "; ".join(map(w.combination, plate.lacking))
        yield Paragraph(w("imported.lacking", plate=w.plate_title(plate.plate), names=names), "warning")
    if columns := [column for plate in imported.plates for column in plate.columns]:
        rows = [Row((name, *(w.quantity(force, "kN") for force in forces))) for name, *forces in columns]
        yield ReportTable(w.head("support", "table_greatest", "table_own"), tuple(rows), "lrr")


def _plot(plate: Plate, imported: ImportedPlate, w: Wording) -> Figure:
    plot, painter = imported.plot, Painter(plate, imported.plot.borders, w, _HIGHEST)
    sources = [(w("imported.table"), plot.table), *[(w("imported.own"), plot.own)] * bool(plot.own)]
    panels = [(f"{name}, {source}", grids[i]) for i, name in enumerate(_MOMENTS) for source, grids in sources]
    caption = w("imported.plot", plate=w.plate_title(plate.id), name=plot.combination)
    caption += f" {w('imported.beside', name=w.combination(plot.own_combination))}" * bool(plot.own)
    figure = painter.figure(caption, panels, Scale.about_zero([grid for _, grid in panels], "kNm/m"))
    arrows = [_arrow(painter.first_view(), angle) for _, angle in imported.conventions]
    return replace(figure, shapes=(*figure.shapes, *arrows))


def _arrow(view: PlateOnPaper, angle: float) -> Path:
    x, y = view.at(*view.plate.outline.centroid.coords[0])
    c, s = math.cos(math.radians(angle)), -math.sin(math.radians(angle))
    tip = _ARROW / 2
    outline = ((-tip, 0.0), (tip, 0.0), (tip - 2, 0.8), (tip, 0.0), (tip - 2, -0.8))
    return Path(tuple((x + a * c - b * s, y + a * s + b * c) for a, b in outline), weight=0.35)
