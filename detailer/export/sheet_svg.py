"""Sheets as SVG, in millimetres on paper. A file has no ids and no style sheet, so that a page can hold many."""

import re
from collections.abc import Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import tostring

import svgwrite
import svgwrite.text

from detailer.drawing.primitives import Circle, Dots, DrawingSet, Line, Pen, Sheet, Text
from detailer.export.plot import Patch, Stroke, on_baseline, on_paper, patches
from detailer.geometry.arrays import Point

_CAPITAL = 0.716
"""Arial's, in ems."""
_ANCHOR = {"centre": "middle", "right": "end"}
_FONTS = "Arial,'Liberation Sans',Helvetica,sans-serif"
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def svg_bytes(drawing: DrawingSet) -> list[bytes]:
    """One file for each sheet."""
    pens = dict(drawing.pens)
    return [f"{tostring(_sheet(sheet, pens).get_xml(), 'unicode')}\n".encode() for sheet in drawing.sheets]


def _literal(string: str) -> str:
    return string if string.isprintable() else _NOT_XML.sub(" ", string)


def _sheet(sheet: Sheet, pens: Mapping[str, Pen]) -> svgwrite.Drawing:
    width, height = (f"{side:g}" for side in sheet.size)
    svg = svgwrite.Drawing(
        size=(f"{width}mm", f"{height}mm"), debug=False, viewBox=f"0 0 {width} {height}", font_family=_FONTS,
        stroke_linecap="round", stroke_linejoin="round",
    )  # fmt: skip
    svg["xml:space"] = "preserve"
    svg.set_desc(title=_literal(sheet.number))
    svg.add(svg.rect(size=(width, height), fill="#fff"))
    for patch in patches(sheet, pens):
        origin = patch.origin[0], sheet.size[1] - patch.origin[1]
        group = svg.add(svg.g(**_view(patch, origin)))
        for layer, marks in patch.strokes.items():
            group.elements += _layer(svg, pens[layer], marks, origin)
    return svg


def _view(patch: Patch, origin: Point) -> dict[str, str]:
    """The attributes of a plate's view. The matrix takes the plate's x and y to the sheet's."""
    if not (patch.panel and (view := patch.panel.view) and patch.panel.scale):
        return {}
    unit, faces = 1 / patch.panel.scale, " ".join(view.faces)
    matrix = f"matrix({unit:.9g} 0 0 {-unit:.9g} {origin[0]:.3f} {origin[1]:.3f})"
    return {"data-plate": _literal(view.plate), "data-faces": faces, "data-transform": matrix}


def _layer(svg: svgwrite.Drawing, pen: Pen, marks: Mapping[str, Sequence[Stroke]], origin: Point) -> list[Any]:
    """A group of the layer's lines, and one of its dots and texts. An attribute that is empty is not written."""
    colour = f"#{bytes(on_paper(pen)).hex()}"
    lines, solids = svg.g(fill="none", stroke=colour, stroke_width=f"{pen.weight:g}"), svg.g(fill=colour)
    if pen.dashes:
        lines.update({"stroke-dasharray": " ".join(f"{length:g}" for length in pen.dashes), "stroke-linecap": "butt"})
    for mark, strokes in marks.items():
        tag = _literal(mark)
        if path := "".join([_path(each, origin) for each in strokes if isinstance(each, Line | Circle)]):
            lines.add(svg.path(path, data_mark=tag))
        if path := "".join([_path(each, origin) for each in strokes if isinstance(each, Dots)]):
            solids.add(svg.path(path, data_mark=tag))
        solids.elements += [_text(svg, each, origin, tag) for each in strokes if isinstance(each, Text)]
    return [group for group in (lines, solids) if group.elements]


def _path(stroke: Line | Circle | Dots, origin: Point) -> str:
    left, top = origin
    if isinstance(stroke, Line):
        return "M" + " ".join([f"{left + x:.2f} {top - y:.2f}" for x, y in stroke.points]) + "Z" * stroke.closed
    r = round(stroke.radius, 2)
    ring = f"a{r:g} {r:g} 0 1 0 {2 * r:g} 0a{r:g} {r:g} 0 1 0 {-2 * r:g} 0"
    centres = stroke.centres if isinstance(stroke, Dots) else [stroke.centre]
    return "".join([f"M{left + x - r:.2f} {top - y:.2f}{ring}" for x, y in centres])


def _text(svg: svgwrite.Drawing, text: Text, origin: Point, mark: str) -> Any:
    along, up = on_baseline(text)
    x, y = f"{origin[0] + along:.2f}", f"{origin[1] - up:.2f}"
    element = svgwrite.text.Text(_literal(text.string), factory=svg)
    element.attribs = {"x": x, "y": y, "font-size": f"{text.height / _CAPITAL:.2f}"}
    if mark:
        element["data-mark"] = mark
    if text.align != "left":
        element["text-anchor"] = _ANCHOR[text.align]
    if text.angle:
        element["transform"] = f"rotate({-text.angle:.2f} {x} {y})"
    return element
