"""The room that text takes, without a font file."""

import re
import unicodedata
from functools import cache, lru_cache

from detailer.drawing.primitives import TEXT_HEIGHT

LEAST_HEIGHT = 1.8
HALF_BOX = 0.8
"""Half the height of a line over that of a capital: room for the dots of Ä and the tail of j."""

_CAPITAL = 716
_ARIAL = {
    191: "'",
    222: "ijl",
    260: "|",
    278: " !,./:;I[\\]ft·",
    333: "()-`r²³",
    334: "{}",
    355: '"',
    389: "*",
    400: "°",
    469: "^",
    500: "Jcksvxyz",
    556: "#$0123456789?L_abdeghnopqu–",
    584: "+<=>~×",
    611: "FTZ",
    667: "&ABEKPSVXY",
    722: "CDHNRUw",
    778: "GOQØ",
    833: "Mm",
    889: "%",
    944: "W",
    1000: "…",
    1015: "@",
}
"""Widths in thousandths of the em."""
_UNKNOWN = 1250
_BREAK = re.compile(r"(?<=,) (?=1:\d)|(?<![=≥≤×]) (?![=≥≤×]|1:\d|\d\d?;|(?:mm|m[²³]?|kg|t|kN|kNm|MPa|%)(?!\w))")
"""A space at which a line may end: not within an equation, nor before a unit, a title's scale or a wall's number."""

# A program without Arial falls back on a wider font, in which some signs grow more than others.
_PADDING = 1.13
_MORE_PADDING = {1.25: "&()/:;\\fijklmrvxy°²³", 1.45: "!\"'*+<=>[]t|~×", 2.0: "#^`{}"}
_PADDINGS = {sign: factor for factor, signs in _MORE_PADDING.items() for sign in signs}
_ROOM = {sign: width * _PADDINGS.get(sign, _PADDING) for width, signs in _ARIAL.items() for sign in signs}


@cache
def _sign_room(sign: str) -> float:
    return sum(
        _ROOM.get(part, _UNKNOWN) for part in unicodedata.normalize("NFD", sign) if not unicodedata.combining(part)
    )


@lru_cache(maxsize=4096)
def _room(string: str) -> float:
    return sum(map(_sign_room, string)) / _CAPITAL


def width(string: str, height: float = TEXT_HEIGHT) -> float:
    return _room(string) * height


def one_line(string: str) -> str:
    """Users' text without line breaks, tabs or other signs that do not print."""
    if not string.isprintable():
        string = "".join(sign if sign.isprintable() else " " for sign in string)
    return " ".join(string.split())


def wrapped(string: str, room: float, height: float = TEXT_HEIGHT) -> list[str]:
    """Lines no wider than `room`. A word that is wider is broken."""
    lines, string = [""], one_line(string)
    if width(string, height) <= room:
        return [string]
    for word in _BREAK.split(string):
        joined = f"{lines[-1]} {word}".lstrip()
        if width(joined, height) <= room:
            lines[-1] = joined
            continue
        if lines[-1]:
            lines.append("")
        if width(word, height) <= room:
            lines[-1] = word
            continue
        for sign in word:
            if lines[-1] and width(lines[-1] + sign, height) > room:
                lines.append("")
            lines[-1] += sign
    return lines


def fitted(string: str, room: float, height: float) -> tuple[str, float]:
    """A line and its height within `room`: made smaller first, and cut short only at the least height."""
    string = one_line(string)
    if width(string, height) <= room:
        return string, height
    if width(string, LEAST_HEIGHT) <= room:
        return string, max(LEAST_HEIGHT, int(10 * room / _room(string)) / 10)
    while string and width(string + "…", LEAST_HEIGHT) > room:
        string = string[:-1]
    return string + "…", LEAST_HEIGHT
