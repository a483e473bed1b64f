"""Sheets as PDF and SVG, read back by other libraries."""

import io
import re
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader
from pypdf.generic import ContentStream

from detailer.drawing import lettering
from detailer.drawing.primitives import (
    Circle,
    Dimension,
    Dots,
    DrawingSet,
    Line,
    Panel,
    Pen,
    Placed,
    Sheet,
    Symbol,
    Text,
    View,
)
from detailer.export.plot import on_paper
from detailer.export.sheet_pdf import sheets_pdf_bytes
from detailer.export.sheet_svg import svg_bytes

POINT = 25.4 / 72
PENS = (
    ("bar", Pen("BAR", 1, 0.5)),
    ("text", Pen("TEXT", 7, 0.18)),
    ("dimension", Pen("DIMENSION", 7, 0.18, "DASHED", (3, 1.5))),
    ("hidden", Pen("HIDDEN", 7, 0.18, printed=False)),
)
ITEMS = (
    Line(((0, 20), (100, 20)), "bar", mark="7"),  # 5000 mm at y = 1000
    Dots(((50, 20),), 0.5, "bar", mark="7"),
    Symbol("MARK", (60, 30), "text", (Circle((0, 0), 3, "text"),), (("N", Text((0, 0), "7", align="centre")),), "7"),
    Text((0, 40), "Yläpinta, pöytä Ø16 ≥ 2 m³"),
    Text((0, 50), "not printed", "hidden"),
    Dimension((0, 0), (0, 20), (-5, 0), 90, Text((-7, 10), "1000", "dimension", align="centre", angle=90)),
)
PLAN = Placed(Panel("plan", ITEMS, (-10, -10, 110, 60), 50, View("roof", ("top",))), (30, 100))
SHEETS = Sheet("A-1", "A3", (420, 297), (), (PLAN,)), Sheet("A-2", "A1", (841, 594), (Text((9, 9), "second"),), ())
DRAWING = DrawingSet("A", SHEETS, PENS, "arial.ttf")


@pytest.fixture(scope="module")
def pdf():
    return PdfReader(io.BytesIO(sheets_pdf_bytes(DRAWING, "fi")), strict=True)


def test_the_pdf_is_to_scale(pdf):
    sizes = [side * POINT for page in pdf.pages for side in page.mediabox[2:]]
    assert sizes == pytest.approx([420, 297, 841, 594], abs=0.01)
    assert pdf.trailer["/Root"]["/ViewerPreferences"]["/PrintScaling"] == "/None"
    operations = ContentStream(pdf.pages[0].get_contents(), pdf).operations
    start = next(i for i, (_, name) in enumerate(operations) if name == b"m")
    a, _, _, d, e, f = [values for values, name in operations[:start] if name == b"cm"][-1]
    ends = [at * POINT for (x, y), _ in operations[start : start + 2] for at in (a * x + e, d * y + f)]
    assert ends == pytest.approx([40, 130, 140, 130], abs=0.01)


def test_the_pdfs_text_can_be_searched_and_its_font_is_in_it(pdf):
    first, second = (page.extract_text() for page in pdf.pages)
    assert "Yläpinta, pöytä Ø16 ≥ 2 m³" in first and "1000" in first and "not printed" not in first
    assert second.strip() == "second"
    assert not pdf.pages[0].images
    assert all("/FontFile2" in font["/FontDescriptor"] for font in pdf.pages[0]["/Resources"]["/Font"].values())


def test_the_pdfs_text_keeps_to_its_room():
    """These signs are wider in the PDF's font than in Arial."""
    text = Text((100, 100), "'|'|'|IJ,.", align="right")
    page = PdfReader(
        io.BytesIO(sheets_pdf_bytes(DrawingSet("A", (Sheet("1", "A3", (420, 297), (text,), ()),), PENS, ""), "en"))
    ).pages[0]
    start = [values for values, name in page.get_contents().operations if name == b"Tm"][-1][4]
    assert 100 - lettering.width(text.string) - 0.01 <= start < 100


def test_the_svg_names_its_marks_and_places_its_plates():
    first, second = map(ElementTree.fromstring, svg_bytes(DRAWING))
    assert (first.get("width"), first.get("viewBox"), second.get("height")) == ("420mm", "0 0 420 297", "594mm")
    assert [text.text for text in first.findall(".//{*}text")] == ["7", "Yläpinta, pöytä Ø16 ≥ 2 m³", "1000"]
    bar, dot, circle, number = first.findall(".//*[@data-mark='7']")
    assert bar.get("d") == "M40.00 167.00 140.00 167.00"
    assert (dot.get("d")[:13], circle.get("d")[:13], number.text) == ("M89.50 167.00", "M97.00 157.00", "7")
    view = first.find(".//*[@data-plate='roof'][@data-faces='top']")
    a, _, _, d, e, f = map(float, re.findall(r"[-\d.]+", view.get("data-transform")))
    assert (a * 5000 + e, d * 1000 + f) == pytest.approx((140, 167))


def test_every_colour_can_be_seen_on_paper():
    assert [on_paper(Pen("", index, 1)) for index in (1, 7)] == [(255, 0, 0), (0, 0, 0)]
    assert max(sum(on_paper(Pen("", index, 1))) for index in range(1, 256)) < 0.8 * 3 * 255
