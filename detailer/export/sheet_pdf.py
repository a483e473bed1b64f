"""A drawing set as PDF: a page for each sheet at its true size, with lines as lines and text as text."""

import io
import math
from collections.abc import Iterator, Mapping
from functools import lru_cache

from reportlab.lib.units import mm

from detailer.drawing import lettering
from detailer.drawing.primitives import Circle, Dots, DrawingSet, Line, Pen, Sheet, Text
from detailer.export.plot import Stroke, on_baseline, on_paper, patches
from detailer.export.report_type import Typesetter, ink, new_canvas
from detailer.geometry.arrays import Point

_CAPITAL = 0.729
"""The embedded font's, in ems."""
_BACK = {"left": 0.0, "centre": 0.5, "right": 1.0}
_HANDLE = 4 / 3 * (math.sqrt(2) - 1)
_QUARTER = (1, _HANDLE), (_HANDLE, 1), (0, 1)
"""The Bézier curve from (1, 0) along a unit circle."""


def sheets_pdf_bytes(drawing: DrawingSet, language: str) -> bytes:
    out, pens = io.BytesIO(), dict(drawing.pens)
    canvas = new_canvas(out, drawing.name, language)
    canvas.setViewerPreference("PrintScaling", "None")  # or a reader shrinks the sheet to its printer's margins
    setter = Typesetter(canvas)
    for i, sheet in enumerate(drawing.sheets):
        canvas.setPageSize((sheet.size[0] * mm, sheet.size[1] * mm))
        canvas.bookmarkPage(str(i))
        canvas.addOutlineEntry(sheet.number, str(i))
        canvas.addLiteral("\n".join(_page(sheet, pens, setter)))
        canvas.showPage()
    canvas.save()
    return out.getvalue()


def _page(sheet: Sheet, pens: Mapping[str, Pen], setter: Typesetter) -> Iterator[str]:
    for patch in patches(sheet, pens):
        yield f"q {mm:.7f} 0 0 {mm:.7f} {patch.origin[0] * mm:.3f} {patch.origin[1] * mm:.3f} cm 1 j"
        for layer, marks in patch.strokes.items():
            pen = pens[layer]
            colour, dashes = ink(on_paper(pen)), " ".join(f"{length:.2f}" for length in pen.dashes)
            yield f"{colour} RG {colour} rg {pen.weight:.2f} w [{dashes}] 0 d {0 if dashes else 1} J"
            yield from [_drawn(stroke, setter) for strokes in marks.values() for stroke in strokes]
        yield "Q"


def _drawn(stroke: Stroke, setter: Typesetter) -> str:
    match stroke:
        case Line():
            first, *rest = [f"{x:.2f} {y:.2f}" for x, y in stroke.points]
            return f"{first} m {' l '.join(rest or [first])} l {'s' if stroke.closed else 'S'}"
        case Text():
            return _text(stroke, setter)
        case Circle():
            return f"{_circle(stroke.centre, stroke.radius)} s"
        case Dots():
            dot = _dot(stroke.radius)
            return "\n".join([f"q 1 0 0 1 {x:.2f} {y:.2f} cm {dot} f Q" for x, y in stroke.centres])


@lru_cache
def _dot(radius: float) -> str:
    return _circle((0, 0), radius)


def _circle(centre: Point, radius: float) -> str:
    x, y = centre
    curves = [
        " ".join([f"{x + radius * (u * c - v * s):.2f} {y + radius * (u * s + v * c):.2f}" for u, v in _QUARTER])
        for c, s in ((1, 0), (0, 1), (-1, 0), (0, -1))
    ]
    return f"{x + radius:.2f} {y:.2f} m {' c '.join(curves)} c"


def _text(text: Text, setter: Typesetter) -> str:
    """Narrowed if it is wider in this font than the room that the sheet keeps for it."""
    size = text.height / _CAPITAL
    natural = setter.width(((text.string, 0),), size)
    width = min(natural, lettering.width(text.string, text.height))
    x, y = on_baseline(text, _BACK[text.align] * width)
    narrow = width / natural if width else 1
    c, s = math.cos(math.radians(text.angle)), math.sin(math.radians(text.angle))
    matrix = f"{narrow * c:.4f} {narrow * s:.4f} {-s:.4f} {c:.4f} {x:.2f} {y:.2f}"
    return f"BT {matrix} Tm {setter.code(text.string, 0, size, False)}ET"
