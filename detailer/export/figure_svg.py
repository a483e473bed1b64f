"""A figure of the report as SVG, to stand inside an HTML page. Lengths are mm."""

import base64
from functools import cache, lru_cache
from typing import Any
from xml.etree.ElementTree import tostring

import svgwrite
import svgwrite.path
import svgwrite.text

from detailer.report.content import WIDTH, Bitmap, Colour, Figure, FigureText, Path, Shape, spans

_SMALL = 0.75
"""The size of a subscript or a superscript."""
_ELEMENTS = svgwrite.Drawing(debug=False)
"""Makes the elements. A `Drawing` is a whole file, with namespaces that a page has no use for."""


def figure_svg(figure: Figure) -> str:
    picture = _ELEMENTS.svg(viewBox=f"0 0 {WIDTH:g} {figure.height:.1f}", role="img").get_xml()
    picture.extend(map(_element, figure.shapes))
    return tostring(picture, "unicode")


@cache
def _colour(colour: Colour | None) -> str:
    return "#" + bytes(colour).hex() if colour else "none"


def _element(shape: Shape) -> Any:
    match shape:
        case Path():
            return _path(shape)
        case FigureText():
            return _text(shape).get_xml()
        case Bitmap():
            x, y, width, height = (f"{value:.2f}" for value in shape.box)
            data = f"data:image/png;base64,{base64.b64encode(shape.png).decode()}"
            return _ELEMENTS.image(data, (x, y), (width, height), preserveAspectRatio="none").get_xml()


@lru_cache(maxsize=512)  # a plate's figures share their outlines and their legends
def _path(path: Path) -> Any:
    line = "M" + " ".join([f"{x:.2f} {y:.2f}" for x, y in path.points]) + "Z" * path.closed
    element = svgwrite.path.Path(line, factory=_ELEMENTS)
    element.attribs = {"stroke": _colour(path.colour), "stroke-width": str(path.weight), "fill": _colour(path.fill)}
    return element.get_xml()


def _text(label: FigureText) -> Any:
    """Subscripts are lowered by dy, as Firefox has no baseline-shift."""
    text, before = svgwrite.text.Text("", factory=_ELEMENTS), 0
    text.attribs = {"x": f"{label.x:.2f}", "y": f"{label.y:.2f}", "font-size": label.size, "text-anchor": label.anchor}
    for number, (piece, level) in enumerate(spans(label.text)):
        if number == 0 and level == 0:
            text.text = piece
        else:
            size = f"{_SMALL * label.size:.2f}" if level else None
            text.add(_ELEMENTS.tspan(piece, dy=[f"{(before - level) * label.size / 4:.2f}"], font_size=size))
        before = level
    return text
