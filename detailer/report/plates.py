"""The chapter of an element of cast-in-place plates."""

from collections.abc import Iterator

from detailer.model.calculation import Comparison, Grid, PlateCalculation
from detailer.model.element import Element
from detailer.model.plate import Layer, Plate
from detailer.report import basis, findings, imported
from detailer.report.content import Block, Heading, Paragraph, ReportTable, Row
from detailer.report.diagrams import interaction_figure
from detailer.report.plots import UTILISATION, Painter, Scale, key_plan
from detailer.report.wording import Wording

_MOMENTS = ("xf", "yf", "xs", "xs_peak", "ys", "ys_peak")


def plates_chapter(element: Element, w: Wording) -> Iterator[Block]:
    calculation = element.calculation
    assert calculation
    yield from basis.materials(element, calculation, w)
    yield from basis.loads(element, calculation, w)
    yield from imported.section(element, w)
    yield from basis.supports(element, calculation, w)
    yield from basis.reservations(element, calculation, w)
    for plate, own in zip(element.plates, calculation.plates, strict=True):
        yield from _plate(element, plate, own, w)
    yield from basis.national_values(element, calculation, w)


def _layer(plate: Plate, layer: Layer, w: Wording) -> str:
    return w.layer(layer.key(plate.wall), plate.id)


def _plate(element: Element, plate: Plate, own: PlateCalculation, w: Wording) -> Iterator[Block]:
    name = w.plate(plate.id)

    def heading(key: str) -> Heading:
        """An element of one plate has a section for each topic, and one of several a section for each plate."""
        text = w(f"headings.{key}")
        return Heading(text) if len(element.plates) == 1 else Heading(f"{text} ({name})", 3)

    found = [finding for finding in element.findings if finding.plate == plate.id]
    yield Heading(w("headings.plate") if len(element.plates) == 1 else w.plate_title(plate.id))
    yield key_plan(plate, w)
    yield ReportTable((), tuple(Row(findings.given(figure, w)) for figure in own.figures), "ll")
    yield _meshes(element, plate, w)
    if not own.layers:
        yield Paragraph(w("text.no_forces"), "warning")
    else:
        yield heading("utilisations")
        yield findings.utilisations(findings.loaded(found), w)
        yield heading("plots")
        yield from _plots(plate, own, w)
        if own.second_order:
            yield heading("interaction")
            yield from _wall(plate, own, w)
        if own.comparison:
            yield heading("comparison")
            yield from _comparison(own.comparison, w)
        yield heading("workings")
        yield from findings.workings(element, findings.loaded(found), w)
    yield heading("detailing")
    yield findings.detailing([finding for finding in found if finding.kind == "detailing"], w)


def _meshes(element: Element, plate: Plate, w: Wording) -> ReportTable:
    rows = (
        Row((_layer(plate, note.layer, w), note.base.text(plate.materials.steel), w.number(note.cover)))
        for note in element.basis.layers
        if note.plate == plate.id
    )
    return ReportTable(w.head("layer", "base", "cover"), tuple(rows), "llr")


def _plots(plate: Plate, own: PlateCalculation, w: Wording) -> Iterator[Block]:
    painter = Painter(plate, own.borders, w)
    steel = Scale.over([*own.layers["required"].values(), *own.layers["provided"].values()], "mm²/m")
    moment = Scale.over(list(own.layers["moment"].values()), "kNm/m")
    for name, scale in {"moment": moment, "required": steel, "provided": steel, "utilisation": UTILISATION}.items():
        panels = [(_layer(plate, layer, w), grid) for layer, grid in own.layers[name].items()]
        yield painter.figure(w.marked(f"figures.{name}"), panels, scale, plain=name == "provided")

    def panel(name: str, scale: Scale) -> tuple[str, Grid, Scale]:
        return w(f"figures.shear_{name}"), own.shear[name], scale

    linked = "links" in own.shear
    concrete = Scale.over([own.shear["concrete"]], "") if linked else UTILISATION
    force = Scale.over([own.shear["force"]], "kN/m")
    yield painter.pair(w.marked("figures.shear"), [panel("force", force), panel("concrete", concrete)])
    if linked:
        yield painter.pair(w.marked("figures.links"), [panel("links", UTILISATION)])


def _wall(plate: Plate, own: PlateCalculation, w: Wording) -> Iterator[Block]:
    for situation, worked in own.second_order:
        yield findings.working(worked, f"{w('topics.second_order')}: {w(f'situations.{situation}')}", w)
    for section in own.sections:
        x, y, area, other, axis = (w.number(round(v), 7) for v in (*section.at, *section.areas, section.axis))
        values = {"layer": _layer(plate, section.layer, w), "x": x, "y": y, "area": area, "other": other, "axis": axis}
        yield interaction_figure(w.marked("figures.interaction", **values), section.diagrams, w)


def _comparison(comparison: Comparison, w: Wording) -> Iterator[Block]:
    moments = comparison.moments
    yield Paragraph(w("comparison.purpose", combination=w.combination(comparison.combination)))

    def cell(method: str, name: str) -> str:
        if name not in moments[method]:
            return "–"
        value, elastic = moments[method][name], moments["elements"][name]
        share = f" ({100 * value / elastic:.0f}\xa0%)" if method != "elements" and elastic > 0 else ""
        return w.sheet.number(value, 1) + share

    rows = (
        Row((w.marked(f"comparison.{name}"), *(cell(method, name) for method in moments)))
        for name in _MOMENTS
        if name in moments["elements"]
    )
    yield ReportTable(("kNm/m", *w.head(*moments)), tuple(rows), "l" + "r" * len(moments))
    notes = ["elements", "yield_line", "mbp" if moments["mbp"] else "no_mbp", "strips"]
    for key in notes + ["restrained"] * comparison.restrained:
        yield Paragraph(w.marked(f"comparison.{key}"))
    yield findings.working(comparison.worked, w("topics.comparison"), w)
