"""Turns what Windows and Finnish spreadsheets write into TOML, where it can mean only one thing.

Lines keep their numbers. Of valid TOML, only the backslashes in a file's name are read in another way.
"""

import re

from detailer.inputs.tokens import masked

TWO_WAYS = re.compile(r"(?<![\w.])[1-9]\d{0,2},\d{3}(?!\d)")
"""1,200: the comma may part thousands or decimals."""

_TITLE_ROWS = re.compile(r"(?:[ \t]*+(?:#.*+|(?![a-z]|(?i:format)\b)[^][=\n#]*+(?:#.*+)?)\n)*+")
_NAMED_FILE = re.compile(
    r'(?i)(\b(?:file|style)[ \t]*+=[ \t]*+")([^"\n]*+)(?=")|(")([^"\n]{0,1000}\.(?:dxf|csv|xlsx?|txt))(?=")'
)
_ESCAPE = re.compile(r"\\\\|\\u[0-9A-Fa-f]{4}")
_GROUPED = re.compile(r"(?<![\w.:])[1-9]\d{0,2}(?: \d{3})++(?![\w:])(?![ \t]*+=)")
_DECIMAL = re.compile(r"=[ \t]*+[-+]?\d[\d_]*+,\d++(?=[ \t]*+(?:[,;}]|$))", re.MULTILINE)
_FLAT_LIST = re.compile(r"\[[^][{}=;]*+;[^][{}=]*+\]")
_BETWEEN_DIGITS = re.compile(r"(?<=\d),(?=\d)")
_WORD = re.compile(r"(?i)=[ \t]*+(?:true|false|nan|-?inf)\b")
_SIGNS = re.compile(r"[][{};]")
_IDLE = re.compile(r"[; \t]*+")


def repaired(text: str) -> str:
    text = _without_title(text)
    if "\\" in text:
        text = _NAMED_FILE.sub(_backslashes, text)
    before = masked(text)
    code = _GROUPED.sub(lambda found: found[0].replace(" ", "_"), before.replace("−", "-"))
    code = _DECIMAL.sub(lambda found: found[0] if TWO_WAYS.search(found[0]) else found[0].replace(",", "."), code)
    code = _WORD.sub(lambda found: found[0].lower(), code)
    if ";" in code:
        code = _semicolons(_FLAT_LIST.sub(_decimals, code))
    if code == before:
        return text
    return "".join(typed if old == new else new for typed, old, new in zip(text, before, code, strict=True))


def _without_title(text: str) -> str:
    """Lines of plain words above the first key or table. One in lower case may be a key that lost its =."""
    title = _TITLE_ROWS.match(text)
    if not title or not text[title.end() :].strip():
        return text
    return "\n" * title[0].count("\n") + text[title.end() :] if masked(title[0]).strip() else text


def _backslashes(found: re.Match[str]) -> str:
    """In "plans\\new.dxf" nobody means a line break."""
    start, name = found[1] or found[3], found[2] or found[4] or ""
    return start + (name.replace("\\", "\\\\") if "\\" in _ESCAPE.sub("", name) else name)


def _decimals(found: re.Match[str]) -> str:
    """Where semicolons part the items, a comma is a decimal comma. Any doubt keeps the list from being read."""
    numbers = _BETWEEN_DIGITS.sub(".", found[0])
    return found[0].replace(";", "\0") if "," in numbers or TWO_WAYS.search(found[0]) else numbers


def _semicolons(code: str) -> str:
    """They stand for commas in brackets, and for nothing at the end of a line."""
    signs, depth, blank_to = list(code), 0, 0
    for found in _SIGNS.finditer(code):
        at = found.start()
        if found[0] != ";":
            depth += 1 if found[0] in "[{" else -1
        elif depth > 0:
            signs[at] = ","
        elif at >= blank_to and (rest := _IDLE.match(code, at)):
            blank_to = rest.end()
            if code[blank_to : blank_to + 1] in ("", "\n"):
                signs[at:blank_to] = " " * (blank_to - at)
    return "".join(signs).replace("\0", ";")
