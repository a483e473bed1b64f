"""The report as A4 pages."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace

from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm

from detailer.export.report_blocks import GREY, LEADING, NAVY, RED, RULE, SMALL, TINY, BlockLayout, PageStrip
from detailer.export.report_type import Typesetter, box, new_canvas
from detailer.report.content import WIDTH, Heading, Paragraph, Report, ReportTable, spans

_LEFT, _TOP, _ROOM = 18.0, 20.0, 260.0
Page = list[tuple[float, PageStrip]]
"""Each strip with its top."""


def pdf_bytes(report: Report) -> bytes:
    out = io.BytesIO()
    canvas = new_canvas(out, f"{report.title}: {report.project}", report.language)
    canvas.setSubject(report.stamp)
    setter = Typesetter(canvas)
    pages = _pages(report, setter)
    for number, page in enumerate(pages, 1):
        codes = [
            f"q {mm:.5f} 0 0 {-mm:.5f} {_LEFT * mm:.2f} {A4[1]:.2f} cm",
            *_margins(report, setter, f"{number} / {len(pages)}"),
        ]
        for top, strip in page:
            if strip.code:
                codes.append(f"q 1 0 0 1 0 {_TOP + top:.2f} cm\n{strip.code}\nQ")
            if strip.title:
                key = strip.title.split()[0]
                canvas.bookmarkPage(key, fit="XYZ", top=A4[1] - (_TOP + top) * mm)
                canvas.addOutlineEntry(strip.title, key, level=key.count("."))
        canvas.addLiteral("\n".join([*codes, "Q"]))
        canvas.showPage()
    canvas.save()
    return out.getvalue()


def _margins(report: Report, setter: Typesetter, number: str) -> Iterator[str]:
    stamp, page = spans(report.stamp), spans(number)
    room = WIDTH - setter.width(stamp, SMALL, True)
    first, *rest = setter.wrapped(spans(f"{report.title} · {report.project}"), room - 8, SMALL)
    yield setter.text(0, 13, first + (("…", 0),) * bool(rest), SMALL, colour=GREY)
    yield setter.text(room, 13, stamp, SMALL, True, RED)
    yield box(0, 14.8, WIDTH, 0.15, RULE)
    yield setter.text(0, 287, spans(report.footer), TINY, colour=GREY)
    yield setter.text(WIDTH - setter.width(page, SMALL), 287, page, SMALL)


def _pages(report: Report, setter: Typesetter) -> list[Page]:
    layout, outline, chapters = BlockLayout(setter), report.outline(), []
    for chapter, titles in zip(report.chapters, outline, strict=True):
        headings, introduced = iter(titles), False
        strips = [layout.heading(next(headings), 1)]
        for block in chapter.blocks:
            if isinstance(block, ReportTable) and introduced:
                strips[-2:] = [replace(strip, keep=True) for strip in strips[-2:]]
            introduced = isinstance(block, Paragraph)
            numbered = isinstance(block, Heading) and block.level == 2
            strips += [layout.heading(next(headings), 2)] if numbered else layout.strips(block)
        chapters.append(strips)
    front = [
        layout.text(report.title, 7.5, True, NAVY),
        layout.text(report.project[:300], 4.6),
        PageStrip(4.0),
        *chapters[0],
    ]
    front.append(replace(layout.heading(report.contents, 2), title=""))
    rest = [page for strips in chapters[1:] for page in _paginated(strips)]
    # The page numbers do not change the room that the contents take.
    draft = _paginated(front + list(_contents(outline, {}, setter))) + rest
    numbers = {strip.title: number for number, page in enumerate(draft, 1) for _, strip in page}
    return _paginated(front + list(_contents(outline, numbers, setter))) + rest


def _contents(outline: list[list[str]], pages: dict[str, int], setter: Typesetter) -> Iterator[PageStrip]:
    for titles in outline:
        for number, title in enumerate(titles):
            line, page = setter.wrapped(spans(title), 110, SMALL, not number)[0], spans(str(pages.get(title, 0)))
            codes = (
                setter.text(5 * bool(number), SMALL, line, SMALL, not number),
                setter.text(125 - setter.width(page, SMALL), SMALL, page, SMALL),
                box(0, SMALL * LEADING, 125, 0.05, RULE),
            )
            yield PageStrip(SMALL * LEADING + 0.3, "\n".join(codes), keep=not number)


def _paginated(strips: Sequence[PageStrip]) -> list[Page]:
    """Strips that keep together start a new page if they do not fit this one, but would fit an empty one."""
    needed = [0.0] * (len(strips) + 1)
    for i in reversed(range(len(strips))):
        needed[i] = strips[i].height + (needed[i + 1] if strips[i].keep else 0.0)
    pages: list[Page] = [[]]
    top, chained = 0.0, False
    for strip, together in zip(strips, needed, strict=False):
        height = (
            together if not chained and together <= _ROOM / 1.5 else strip.height + 20 * (not chained and strip.keep)
        )
        if top and top + height > _ROOM and strip.code:
            pages.append([(0.0, strip.again)] if strip.again else [])
            top = strip.again.height if strip.again else 0.0
        pages[-1].append((top, strip))
        top, chained = top + strip.height, strip.keep
    return pages
