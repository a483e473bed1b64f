"""Sets the report's text and shapes as PDF operators. Lengths are mm, and y runs down the page.

A report has tens of thousands of pieces of text, most of them many times over, so each is measured and encoded
once. Reportlab's own paragraphs and tables would take many times as long.
"""

import io
import re
import struct
from collections import defaultdict
from functools import cache, lru_cache
from itertools import groupby
from typing import Any

from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from detailer.model.resources import folder
from detailer.report.content import Bitmap, Colour, FigureText, Path, Shape, spans

Run = tuple[tuple[str, int], ...]
"""Pieces of text, each with its level."""
BLACK = (0, 0, 0)
_PNG_BIT_DEPTH = 24
"""The byte of a PNG file that gives the bits of a pixel."""
_SMALL = 0.75
_RISE = {-1: -0.2, 0: 0.0, 1: 0.38}
_MOST_REMEMBERED = 8192
"""Pieces and runs of text whose width is kept."""
_WORD = re.compile(r"[^ ]+ *| +")

rl_config.useA85 = 0  # it only makes the file larger, and slowly


@cache
def typeface(bold: bool) -> Any:
    name = "DejaVuSansCondensed" + "-Bold" * bold
    font = TTFont(f"report-{name}", folder("symbols") / "report" / "fonts" / f"{name}.ttf")
    pdfmetrics.registerFont(font)
    return font


def new_canvas(out: io.BytesIO, title: str, language: str) -> Canvas:
    """Of A4, with no time or random identifier in it."""
    font = typeface(False).fontName  # or the file would also name Helvetica, which is not embedded
    canvas = Canvas(out, pagesize=A4, initialFontName=font, invariant=True, pageCompression=True, lang=language)
    canvas.setTitle(title)
    canvas.setAuthor("")
    canvas.setSubject("")
    canvas.setCreator("detailer")
    return canvas


@cache
def ink(colour: Colour) -> str:
    return " ".join(f"{part / 255:.3f}" for part in colour)


class _Signs(dict[int, str]):
    """For `str.translate`: each sign's code in the part of a font that holds it in one document."""

    def __init__(self, canvas: Canvas, bold: bool) -> None:
        self._document, self._bold = canvas._doc, bold
        self._part_of: dict[str, str] = {}
        self._parts: set[str] = set()

    def __missing__(self, number: int) -> str:
        """A letter that the font lacks is shown as the replacement sign, and a line break as a space."""
        font, sign = typeface(self._bold), chr(number)
        shown = " " if sign.isspace() else sign if number in font.face.charWidths and sign.isprintable() else "\ufffd"
        ((subset, code),) = font.splitString(shown, self._document)
        self[number], self._part_of[sign] = code.hex(), font.getSubsetInternalName(subset, self._document)
        self._parts.add(self._part_of[sign])
        return self[number]

    def shown(self, piece: str, size: str) -> str:
        """The operators that show a piece of text. Few documents need more than one part of a font."""
        codes = piece.translate(self)
        if piece and len(self._parts) == 1:
            return f"{self._part_of[piece[0]]} {size} Tf<{codes}>Tj "
        stretches = groupby(piece, self._part_of.__getitem__)
        return "".join(f"{part} {size} Tf<{''.join(signs).translate(self)}>Tj " for part, signs in stretches)


@cache
def _rise_and_size(level: int, size: float) -> tuple[str, str]:
    return f"{_RISE[level] * size:.2f}", f"{size * (_SMALL if level else 1):.2f}"


@cache
def _sign_widths(bold: bool) -> dict[str, float]:
    """In thousandths of the em."""
    widths = typeface(bold).face.charWidths
    return defaultdict(lambda: widths[0xFFFD], {chr(number): width for number, width in widths.items()})


def load_fonts() -> None:
    """For a process that has time to spare. Otherwise each is loaded when it is first used."""
    for bold in (False, True):
        _sign_widths(bold)


@lru_cache(maxsize=_MOST_REMEMBERED)
def _piece_ems(piece: str, bold: bool) -> float:
    return sum(map(_sign_widths(bold).__getitem__, piece)) / 1000


@lru_cache(maxsize=_MOST_REMEMBERED)
def _ems(run: Run, bold: bool) -> float:
    total = 0.0
    for piece, level in run:
        total += _piece_ems(piece, bold) * _SMALL if level else _piece_ems(piece, bold)
    return total


class Typesetter:
    """For one document, since its fonts hold only the letters that it uses."""

    def __init__(self, canvas: Canvas) -> None:
        self._signs = {bold: _Signs(canvas, bold) for bold in (False, True)}
        self.code, self._run_code = cache(self._code), cache(self._joined_codes)

    def width(self, run: Run, size: float, bold: bool = False) -> float:
        return _ems(run, bold) * size

    def wrapped(self, run: Run, room: float, size: float, bold: bool = False) -> list[Run]:
        """Breaks at spaces, and within a word only if it is wider than the room."""
        if _ems(run, bold) * size <= room:
            return [run]
        lines: list[Run] = [()]
        used = 0.0
        for word in words(run):
            wide = self.width(word, size, bold)
            parts = [word] if wide <= room + size else [((sign, level),) for piece, level in word for sign in piece]
            for part in parts:
                width = self.width(part, size, bold)
                if used and used + width - 0.28 * size * part[-1][0].endswith(" ") > room:
                    lines.append(())
                    used = 0.0
                lines[-1] += part
                used += width
        return lines

    def _code(self, piece: str, level: int, size: float, bold: bool) -> str:
        rise, points = _rise_and_size(level, size)
        return f"{rise} Ts {self._signs[bold].shown(piece, points)}"

    def _joined_codes(self, run: Run, size: float, bold: bool) -> str:
        return "".join([self.code(piece, level, size, bold) for piece, level in run])

    def text(self, x: float, y: float, run: Run, size: float, bold: bool = False, colour: Colour = BLACK) -> str:
        codes = self._run_code(run, size, bold)
        return f"{_text_start(x, y, colour)}{codes}ET" if codes else ""

    def shape(self, shape: Shape) -> str:
        match shape:
            case FigureText():
                run = spans(shape.text)
                back = self.width(run, shape.size) * {"start": 0, "middle": 0.5, "end": 1}[shape.anchor]
                return self.text(shape.x - back, shape.y, run, shape.size)
            case Path():
                return _path(shape)
            case Bitmap():
                return _image(shape)


@lru_cache(maxsize=1024)  # each strip is drawn from its own corner, so the places recur
def _text_start(x: float, y: float, colour: Colour) -> str:
    return f"{ink(colour)} rg BT 1 0 0 -1 {x:.2f} {y:.2f} Tm "


@lru_cache(maxsize=512)  # a plate's figures share their outlines and their legends
def _path(path: Path) -> str:
    first, *rest = [f"{x:.2f} {y:.2f}" for x, y in path.points]
    pen = f"{ink(path.colour)} RG {path.weight} w " + (f"{ink(path.fill)} rg " if path.fill else "")
    return f"{pen}{first} m {' l '.join(rest)} l {'b' if path.fill else 's' if path.closed else 'S'}"


def words(run: Run) -> list[Run]:
    """Each with the spaces after it. An index stays with its symbol."""
    found: list[Run] = []
    ended = True
    for piece, level in run:
        for part in [piece] if level else _WORD.findall(piece):
            if ended:
                found.append(())
            found[-1] += ((part, level),)
            ended = part.endswith(" ")
    return found


@lru_cache  # most rows are of one height
def box(x: float, y: float, width: float, height: float, colour: Colour) -> str:
    return f"{ink(colour)} rg {x:.2f} {y:.2f} {width:.2f} {height:.2f} re f"


def _deflated_rows(png: bytes) -> bytes:
    """The data of a PNG's IDAT chunks. After the signature, each chunk is its length, type, data and checksum."""
    rows, at = b"", 8
    while at < len(png):
        length, kind = struct.unpack_from(">I4s", png, at)
        if kind == b"IDAT":
            rows += png[at + 8 : at + 8 + length]
        at += length + 12
    return rows


def _image(bitmap: Bitmap) -> str:
    """PDF reads a PNG's rows as they are, which spares compressing them again."""
    (x, y, width, height), (columns, rows) = bitmap.box, bitmap.size
    palette = f"[/I/RGB {len(bitmap.palette) - 1}<{b''.join(map(bytes, bitmap.palette)).hex()}>]"
    bits = bitmap.png[_PNG_BIT_DEPTH]
    filters = f"/F[/AHx/Fl]/DP[null<</Predictor 15/Columns {columns}/BitsPerComponent {bits}>>]"
    return (
        f"q {width:.2f} 0 0 {-height:.2f} {x:.2f} {y + height:.2f} cm\n"
        f"BI/W {columns}/H {rows}/BPC {bits}/CS{palette}{filters} ID\n{_deflated_rows(bitmap.png).hex()}>\nEI Q"
    )
