"""The report as one HTML file that needs nothing else."""

from collections.abc import Iterator
from functools import lru_cache
from html import escape

from detailer.export.figure_svg import figure_svg
from detailer.model.resources import folder
from detailer.report.content import (
    Block,
    Figure,
    Heading,
    Paragraph,
    Report,
    ReportTable,
    WorkingBlock,
    spans,
)

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_TAGS = {-1: "<sub>{}</sub>", 1: "<sup>{}</sup>"}


def html_bytes(report: Report) -> bytes:
    style = (folder("symbols") / "report" / "report.css").read_text(encoding="utf-8-sig")
    title, project, outline = _text(report.title), _text(report.project), report.outline()
    parts = [
        f'<!DOCTYPE html>\n<html lang="{report.language}"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}: {project}</title>\n<style>\n{style}</style></head><body>",
        f'<div class="stamp">{_text(report.stamp)}</div>' if report.stamp else "",
        f"<main><header><p>{title}</p><p>{project}</p></header>",
    ]
    for number, (chapter, titles) in enumerate(zip(report.chapters, outline, strict=True)):
        headings = iter(titles)
        parts.append(f"<section>{_heading(1, next(headings))}")
        for block in chapter.blocks:
            numbered = isinstance(block, Heading) and block.level == 2
            parts.append(_heading(2, next(headings)) if numbered else _block(block))
        parts.append("</section>")
        if not number:
            parts += _contents(report.contents, outline)
    parts.append(f"<footer>{_text(report.footer)}</footer></main></body></html>\n")
    return "\n".join(parts).encode("utf-8", "replace")


@lru_cache(maxsize=8192, typed=True)  # a marked text is not the plain one of the same letters
def _text(text: str) -> str:
    return "".join([_TAGS[level].format(escape(piece)) if level else escape(piece) for piece, level in spans(text)])


def _anchor(title: str) -> str:
    return "s" + title.split()[0]


def _heading(level: int, title: str) -> str:
    return f'<h{level} id="{_anchor(title)}">{_text(title)}</h{level}>'


def _contents(heading: str, outline: list[list[str]]) -> Iterator[str]:
    yield f"<nav><h2>{_text(heading)}</h2>"
    for titles in outline:
        for number, title in enumerate(titles):
            yield f'<a href="#{_anchor(title)}" class="{"part" if number else "chapter"}">{_text(title)}</a>'
    yield "</nav>"


def _block(block: Block) -> str:
    match block:
        case Heading():
            return f"<h3>{_text(block.text)}</h3>"
        case Paragraph():
            return f'<p class="{block.tone}">{_text(block.text)}</p>'
        case ReportTable():
            return _table(block)
        case Figure():
            return f"<figure><figcaption>{_text(block.caption)}</figcaption>{figure_svg(block)}</figure>"
        case WorkingBlock():
            return _working(block)


def _table(table: ReportTable) -> str:
    sides = [' class="r"' if side == "r" else "" for side in table.align]

    def cells(tag: str, texts: tuple[str, ...]) -> str:
        return "".join([f"<{tag}{side}>{_text(text)}</{tag}>" for side, text in zip(sides, texts, strict=True)])

    head = f"<thead><tr>{cells('th', table.head)}</tr></thead>" if table.head else ""
    rows = "\n".join(f'<tr class="{row.tone}">{cells("td", row.cells)}</tr>' for row in table.rows)
    return f"<table>{head}<tbody>{rows}</tbody></table>"


def _working(working: WorkingBlock) -> str:
    parts = [f'<div class="working"><h4>{_text(working.title)}</h4>']
    if working.place:
        parts.append(f'<p class="note">{_text(working.place)}</p>')
    if working.givens:
        parts += [
            "<dl>",
            *(f"<dt>{_text(value)}</dt><dd>{_text(meaning)}</dd>" for value, meaning in working.givens),
            "</dl>",
        ]
    for equation in working.equations:
        sides = " ".join(f"<span>= {_text(side)}</span>" for side in equation.sides)
        reason = f" <i>[{_text(equation.reason)}]</i>" if equation.reason else ""
        clause = f"<cite>{_text(equation.clause)}</cite>"
        parts.append(f'<div class="step"><var>{_text(equation.symbol)}</var><div>{sides}{reason}</div>{clause}</div>')
    return "\n".join([*parts, _block(working.verdict) if working.verdict else "", "</div>"])
