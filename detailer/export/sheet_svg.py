"""Sheets as SVG, in millimetres on paper. A file has no ids and no style sheet, so that a page can hold many."""

import re
from collections.abc import Iterator, Mapping, Sequence
from html import escape

from detailer.drawing.primitives import Circle, Dots, DrawingSet, Line, Pen, Sheet, Text
from detailer.export.plot import Patch, Stroke, on_baseline, on_paper, patches
from detailer.geometry.arrays import Point

_CAPITAL = 0.716
"""Arial's, in ems."""
_ANCHOR = {"left": "", "centre": ' text-anchor="middle"', "right": ' text-anchor="end"'}
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def svg_bytes(drawing: DrawingSet) -> list[bytes]:
    """One file for each sheet."""
    pens = dict(drawing.pens)
    return ["\n".join(_sheet(sheet, pens)).encode("utf-8") for sheet in drawing.sheets]


def _literal(string: str) -> str:
    return escape(_NOT_XML.sub(" ", string))


def _sheet(sheet: Sheet, pens: Mapping[str, Pen]) -> Iterator[str]:
    width, height = sheet.size
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}mm" height="{height:g}mm" '
        f'viewBox="0 0 {width:g} {height:g}" font-family="Arial,\'Liberation Sans\',Helvetica,sans-serif" '
        'stroke-linecap="round" stroke-linejoin="round" xml:space="preserve">'
    )
    yield f"<title>{_literal(sheet.number)}</title>"
    yield f'<rect width="{width:g}" height="{height:g}" fill="#fff"/>'
    for patch in patches(sheet, pens):
        origin = patch.origin[0], height - patch.origin[1]
        yield f"<g{_view(patch, origin)}>"
        for layer, marks in patch.strokes.items():
            yield from _layer(pens[layer], marks, origin)
        yield "</g>"
    yield "</svg>\n"


def _view(patch: Patch, origin: Point) -> str:
    """The matrix takes the plate's x and y to the sheet's."""
    if not (patch.panel and (view := patch.panel.view) and patch.panel.scale):
        return ""
    unit, faces = 1 / patch.panel.scale, " ".join(view.faces)
    matrix = f"matrix({unit:.9g} 0 0 {-unit:.9g} {origin[0]:.3f} {origin[1]:.3f})"
    return f' data-plate="{_literal(view.plate)}" data-faces="{faces}" data-transform="{matrix}"'


def _layer(pen: Pen, marks: Mapping[str, Sequence[Stroke]], origin: Point) -> Iterator[str]:
    colour = f"#{bytes(on_paper(pen)).hex()}"
    dashes = " ".join(f"{length:g}" for length in pen.dashes)
    dashed = f' stroke-dasharray="{dashes}" stroke-linecap="butt"' if dashes else ""
    lines, solids = [], []
    for mark, strokes in marks.items():
        tag = f' data-mark="{_literal(mark)}"' if mark else ""
        if path := "".join([_path(each, origin) for each in strokes if isinstance(each, Line | Circle)]):
            lines.append(f'<path{tag} d="{path}"/>')
        if path := "".join([_path(each, origin) for each in strokes if isinstance(each, Dots)]):
            solids.append(f'<path{tag} d="{path}"/>')
        solids += [_text(each, origin, tag) for each in strokes if isinstance(each, Text)]
    if lines:
        yield from (f'<g fill="none" stroke="{colour}" stroke-width="{pen.weight:g}"{dashed}>', *lines, "</g>")
    if solids:
        yield from (f'<g fill="{colour}">', *solids, "</g>")


def _path(stroke: Line | Circle | Dots, origin: Point) -> str:
    left, top = origin
    if isinstance(stroke, Line):
        return "M" + " ".join([f"{left + x:.2f} {top - y:.2f}" for x, y in stroke.points]) + "Z" * stroke.closed
    r = round(stroke.radius, 2)
    ring = f"a{r:g} {r:g} 0 1 0 {2 * r:g} 0a{r:g} {r:g} 0 1 0 {-2 * r:g} 0"
    centres = stroke.centres if isinstance(stroke, Dots) else [stroke.centre]
    return "".join([f"M{left + x - r:.2f} {top - y:.2f}{ring}" for x, y in centres])


def _text(text: Text, origin: Point, tag: str) -> str:
    x, y = on_baseline(text)
    x, y = origin[0] + x, origin[1] - y
    turn = f' transform="rotate({-text.angle:.2f} {x:.2f} {y:.2f})"' if text.angle else ""
    size = f'font-size="{text.height / _CAPITAL:.2f}"'
    return f'<text{tag} x="{x:.2f}" y="{y:.2f}" {size}{_ANCHOR[text.align]}{turn}>{_literal(text.string)}</text>'
