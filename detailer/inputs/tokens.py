"""Where the keys of a TOML text stand, of which tomllib keeps no record."""

import re
from collections.abc import Iterator
from typing import NamedTuple

KeyPath = tuple[str | int, ...]

_STRING_OR_COMMENT = re.compile(
    r'"""(?:\\[\s\S]|[^"\\]++|"(?!""))*+"{0,5}|' r"'''(?:[^']++|'(?!''))*+'{0,5}|"
    r'"(?:\\.|[^"\\\n]++)*+"?|' r"'[^'\n]*+'?|#.*"
)  # fmt: skip
_TOKEN = re.compile(r"""["'][_\n]*+|[][{},=.\n]|[^][{},=."'\s]+""")


class KeyToken(NamedTuple):
    """A key, one part of a dotted key or of a table's heading, or an item of a list."""

    path: KeyPath
    line: int
    start: int


def masked(text: str) -> str:
    """As long as the text: a comment is spaces, and a string is its first quote and then underscores."""
    return _STRING_OR_COMMENT.sub(_mask, text)


def _mask(found: re.Match[str]) -> str:
    if found[0][0] == "#":
        return " " * len(found[0])
    return found[0][0] + "\n".join("_" * len(line) for line in found[0][1:].split("\n"))


def _tokens(text: str) -> Iterator[tuple[str, int, int]]:
    """With the line and the place of each. A string keeps its quotes."""
    line = 1
    for found in _TOKEN.finditer(masked(text)):
        token = found[0]
        if token[0] in "\"'":
            body = token.rstrip("\n")
            yield text[found.start() : found.start() + len(body)], line, found.start()
            yield from [("\n", line, found.end())] * (body != token)
        else:
            yield token, line, found.start()
        line += token.count("\n")


def entries(text: str) -> Iterator[KeyToken]:
    """In the order of the text. What is not valid TOML gives entries of no meaning, but no exception."""
    counts: dict[KeyPath, int] = {}
    table: KeyPath = ()
    path: KeyPath = ()
    opened: list[tuple[str, KeyPath]] = []
    state, heading = "key", 0
    for token, line, start in _tokens(text):
        if token == "\n":
            if not opened:
                state, heading, path = "key", 0, table
        elif state == "key" and token == "[" and not opened:
            heading, path = heading + 1, ()
        elif state == "key" and token == "]" and heading:
            if heading == 2:
                counts[path] = counts.get(path, 0) + 1
            table, state = _latest(path, counts), "value"
            yield KeyToken(table, line, start)
        elif token in "]}":
            path, state = opened.pop()[1] if opened else path, "value"
        elif token == "," and opened:
            path, state = opened[-1][1], "key" if opened[-1][0] == "{" else "item"
        elif state == "key" and token == "=":
            state = "value"
        elif state == "key" and token != ".":
            path = (*(_latest(path, counts) if heading else path), token.strip("\"'"))
            yield KeyToken(path, line, start)
        elif state != "key":
            if state == "item":
                counts[path] = counts.get(path, 0) + 1
                path, state = _latest(path, counts), "value"
                yield KeyToken(path, line, start)
            if token in "[{":
                opened.append((token, path))
                state = "key" if token == "{" else "item"


def _latest(path: KeyPath, counts: dict[KeyPath, int]) -> KeyPath:
    """The last item so far, if the path is that of a list."""
    return (*path, counts[path] - 1) if path in counts else path


class KeyLines:
    """The first line of each table, key and item of a list. It reads no further than it must."""

    def __init__(self, text: str) -> None:
        self._rest, self._lines = entries(text), dict[KeyPath, int]()

    def of(self, path: KeyPath) -> int:
        """For a key that is not there, the line of its table; 0 if that is not there either."""
        while path and path not in self._lines and (entry := next(self._rest, None)):
            self._lines.setdefault(entry.path, entry.line)
        return next(filter(None, (self._lines.get(path[:length]) for length in range(len(path), 0, -1))), 0)
