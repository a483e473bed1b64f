"""What a reader finds in report.html and report.pdf."""

import base64
import io
import re
import tomllib
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from detailer.export.report_html import html_bytes
from detailer.model.resources import folder
from detailer.pipeline.build_set import report_of, report_pdf
from detailer.report.content import Chapter, Marked, Paragraph, Report, spans
from detailer.report.plates import plates_chapter
from detailer.report.plots import RED
from detailer.report.summary import summary
from detailer.report.wording import Wording


class Page(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.text, self.tags, self.links = "", set(), []
        self.feed(data.decode())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("href", "xlink:href", "src")]

    def handle_data(self, data):
        self.text += data


def files(project, elements, language="en", **info):
    own = replace(project, info=replace(project.info, language=language, **info))
    report = report_of(own, elements, "1.0")
    return {"report.html": html_bytes(report), "report.pdf": report_pdf(report)}


def pages(made):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(made["report.pdf"])).pages]


def pictures(made):
    links = [link for link in Page(made["report.html"]).links if link.startswith("data:")]
    return [Image.open(io.BytesIO(base64.b64decode(link.split(",")[1]))).convert("RGB") for link in links]


def has_red(made):
    return any((np.asarray(image) == RED).all(axis=2).any() for image in pictures(made))


def test_a_report_that_holds(built):
    made = files(*built("slab"))
    first, *rest = pages(made)
    assert "Every check that the program makes holds" in first and "does not replace" in first
    for words in ("Fire resistance has not been checked", "cover_deviation", "Yield lines", "Edge 1", "1.15 G + 1.5 Q"):
        assert words in Page(made["report.html"]).text
        assert words in " ".join(rest)
    assert all(link.startswith(("#", "data:image/png")) for link in Page(made["report.html"]).links)
    assert not has_red(made)
    page = next(page for page in PdfReader(io.BytesIO(made["report.pdf"])).pages if page.images)
    assert page.images[0].image.convert("RGB").tobytes() == pictures(made)[0].tobytes()
    number = int(re.search(r"3\.1 Materials (\d+)", first)[1])
    assert "3.1 Materials" in rest[number - 2]


def test_the_same_bytes_whatever_was_made_before(built):
    first = files(*built("slab"))
    files(*built("failing"), "fi", name="Ω Ж")
    assert files(*built("slab")) == first


def test_a_failure_is_on_the_first_page_and_stamps_the_rest(built):
    made = files(*built("failing"), "fi")
    found = pages(made)
    assert "Kaikki tarkistukset eivät täyty: F." in found[0] and "Taivutus, alapinta, y-suunta" in found[0]
    assert "tarkistukset täyttyvät" not in found[0]
    assert all("EI TOTEUTUKSEEN" in page for page in found)
    assert "crack_xc1 0,25 0,4" in " ".join(found)
    assert has_red(made)


def test_a_partial_report_says_so_on_every_page(built):
    project, elements = built("slab")
    made = files(replace(project, elements=(*project.elements, replace(project.elements[0], id="L9"))), elements)
    found = pages(made)
    assert "says nothing of L9" in found[0] and "Every check that the program makes" not in found[0]
    assert all("PARTIAL REPORT" in page for page in [*found, Page(made["report.html"]).text])


def test_users_text_stays_text(built):
    project, (element,) = built("slab")
    name = "<script>x</script> a_b^2 {0} (\\) &amp; Šž Ж"
    plate = replace(element.plates[0], edges=tuple(replace(edge, name=name) for edge in element.plates[0].edges))
    made = files(project, [replace(element, plates=(plate,))], name=name, designer="漢\n" + "x" * 500)
    page = Page(made["report.html"])
    assert "script" not in page.tags and page.text.count(name) >= 3
    assert name in pages(made)[0] and "\ufffd" in pages(made)[0]


def test_a_users_text_is_not_taken_for_our_symbol_of_the_same_letters():
    blocks = Paragraph(Marked("A_s")), Paragraph("A_s")
    page = html_bytes(Report("en", "", "", "", "", "", (Chapter("One", blocks),))).decode()
    assert re.findall('<p class="plain">(.*)</p>', page) == ["A<sub>s</sub>", "A_s"]


def test_a_working_that_disagrees_is_not_shown(built):
    project, (element,) = built("slab")
    findings = [replace(f, capacity=2 * f.capacity) if f.name == "Deflection" else f for f in element.findings]
    text = Page(files(project, [replace(element, findings=tuple(findings))])["report.html"]).text
    assert text.count("Verify this check by hand") == 1


def test_everything_has_its_finnish(element, built):
    w = Wording("fi", element)
    list(plates_chapter(element, w))
    summary(built("slab")[0].info, [element], [], w)
    for finding in element.findings:
        w.check(finding), w.clause(finding.clause), w.phrase("remedies", finding.remedy)
    assert not w.missing


def test_the_languages_have_the_same_wording():
    fi, en = (tomllib.loads((folder("symbols") / "report" / f"{n}.toml").read_text("utf-8")) for n in ("fi", "en"))
    for table in fi.keys() - {"plates", "checks", "remedies", "combinations", "clauses"}:
        assert fi[table].keys() == en[table].keys()
        for key, text in fi[table].items():
            assert set(re.findall(r"\{\w+\}", text)) == set(re.findall(r"\{\w+\}", en[table][key])), key


@pytest.mark.parametrize(("value", "text"), [(1.0, "1,00"), (1.001, "1,01"), (99.0, "∞"), (float("nan"), "∞")])
def test_a_failure_never_reads_as_one(value, text):
    assert Wording("fi").ratio(value) == text


def test_formulas_with_a_decimal_comma():
    formula = Wording("fi").formula("min(v_Rd,c, 0.5 · k^1.5)")
    assert spans(formula) == (("min(v", 0), ("Rd,c", -1), ("; 0,5 · k", 0), ("1,5", 1), (")", 0))
    assert spans("a_b") == (("a_b", 0),) != spans(Marked("a_b"))
