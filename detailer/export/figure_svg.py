"""A figure of the report as SVG, to stand inside an HTML page. Lengths are mm."""

import base64
from typing import Any

import svgwrite

from detailer.report.content import WIDTH, Bitmap, Colour, Figure, FigureText, Path, Shape, spans

_SMALL = 0.75
"""The size of a subscript or a superscript."""
_ELEMENTS = svgwrite.Drawing(debug=False)
"""Makes the elements. A `Drawing` is a whole file, with namespaces that a page has no use for."""


def figure_svg(figure: Figure) -> str:
    picture = _ELEMENTS.svg(viewBox=f"0 0 {WIDTH:g} {figure.height:.1f}", role="img")
    for shape in figure.shapes:
        picture.add(_element(shape))
    return str(picture.tostring())


def _colour(colour: Colour | None) -> str:
    return "#" + bytes(colour).hex() if colour else "none"


def _element(shape: Shape) -> Any:
    match shape:
        case Bitmap():
            x, y, width, height = (f"{value:.2f}" for value in shape.box)
            data = f"data:image/png;base64,{base64.b64encode(shape.png).decode()}"
            return _ELEMENTS.image(data, (x, y), (width, height), preserveAspectRatio="none")
        case Path():
            line = "M" + " ".join([f"{x:.2f} {y:.2f}" for x, y in shape.points]) + "Z" * shape.closed
            return _ELEMENTS.path(
                line, stroke=_colour(shape.colour), stroke_width=shape.weight, fill=_colour(shape.fill)
            )
        case FigureText():
            return _text(shape)


def _text(label: FigureText) -> Any:
    """Subscripts are lowered by dy, as Firefox has no baseline-shift."""
    text = _ELEMENTS.text("", font_size=label.size, text_anchor=label.anchor)
    text["x"], text["y"], before = f"{label.x:.2f}", f"{label.y:.2f}", 0
    for number, (piece, level) in enumerate(spans(label.text)):
        if number == 0 and level == 0:
            text.text = piece
        else:
            size = f"{_SMALL * label.size:.2f}" if level else None
            text.add(_ELEMENTS.tspan(piece, dy=[f"{(before - level) * label.size / 4:.2f}"], font_size=size))
        before = level
    return text
