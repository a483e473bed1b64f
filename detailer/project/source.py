"""A project file's text: decoding it, parsing it, and finding the line of a key."""

import codecs
import re
import tomllib
import unicodedata
from contextlib import suppress
from pathlib import Path
from typing import Any

from detailer.model.errors import InputError

KeyPath = tuple[str | int, ...]

LARGEST_FILE = 2_000_000
"""Bytes; a real project is a thousandth of it."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SYNTAX_HINTS = (
    ("[“”„‘’]", 'Use straight quotes, "like these".'),
    ("[−–]", "Write a minus sign as a plain hyphen."),
    (r"=\s*-?\d+,\d", "Write a decimal point, not a comma."),
    (r"\d \d{3}", "Write numbers without spaces."),
    (r"=\s*-?[\d.]+\s*[A-Za-z]", "Write numbers without units: mm, kN, kN/m and kN/m² are understood."),
    (r"=\s*[^\W\d]", "Put text in quotes; true and false are written in lower case."),
    (r"\\", "Write a backslash twice."),
)
_STRING_OR_COMMENT = re.compile(r'"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:\\.|[^"\\\n])*"|\'[^\'\n]*\'|#.*')


def find_file(folder: Path, name: str) -> Path:
    """As Windows would find it: with either slash, in any letter case, and however its ä is composed."""
    typed = folder / name.strip().replace("\\", "/")
    with suppress(OSError):
        if typed.exists():
            return typed
        path = Path()
        for part in typed.parts:
            if (path / part).exists():
                path /= part
            elif len(alike := [each for each in path.iterdir() if _folded(each.name) == _folded(part)]) == 1:
                path = alike[0]
            else:
                return typed
        return path
    return typed


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def read_text(path: Path) -> str:
    """The file as Notepad shows it, whichever encoding and line ends it was saved with."""
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and the folder.") from None
    except OSError as error:
        reason = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(f"{path}: cannot be read ({reason}). Give a project file, NAME.toml.") from None
    if len(data) > LARGEST_FILE:
        raise InputError(f"{path}: is over {LARGEST_FILE // 10**6} MB. Give a project file, NAME.toml.")
    text = _decode(data)
    if text is None or "\0" in text:
        raise InputError(f"{path}: is not a text file. Give a project file, saved as plain text in UTF-8.")
    _refuse_mixed(data, path)
    # Text pasted from Word or a web page brings spaces and marks that look like nothing.
    text = re.sub("[\u00a0\u2009\u202f]", " ", re.sub("[\ufeff\u200b\x1a]", "", text))
    return unicodedata.normalize("NFC", re.sub(r"\r\n?", "\n", text))


def _decode(data: bytes) -> str | None:
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None


def _refuse_mixed(data: bytes, path: Path) -> None:
    """UTF-8 with one stray byte would pass as Windows-1252, and put Ã¤ for every ä in the title block."""
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        if b"\0" not in data and re.search(rb"\xc3[\x80-\xbf]|^\xef\xbb\xbf", data):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{path}:{line}: this line is not in UTF-8, but others are. Type its accented letters again."
            ) from None


def parse(text: str, path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_problem(str(error), text, path)) from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: has brackets nested too deep or a number too long to read.") from None


def _syntax_problem(message: str, text: str, path: Path) -> str:
    found = re.search(r" \(at line (\d+), column \d+\)", message)
    if not found:
        return f"{path}: is not valid TOML: {message}. Close every quote and bracket."
    line = text.split("\n")[int(found[1]) - 1].strip()
    hints = (hint for pattern, hint in _SYNTAX_HINTS if re.search(pattern, line.partition("#")[0]))
    hint = next(hints, "Check the quotes, commas and brackets here and on the line before.")
    if re.search("overwrite|twice", message):
        hint = "Give each key and [table] once; a repeated table has double brackets, as in [[slab]]."
    return f"{path}:{found[1]}: `{line[:80]}` is not valid TOML: {message[: found.start()]}. {hint}"


def key_lines(text: str) -> dict[KeyPath, int]:
    """The line of each table, key and item of a list in valid TOML, of which tomllib keeps no record."""
    lines: dict[KeyPath, int] = {}
    counts: dict[KeyPath, int] = {}
    table: KeyPath = ()
    key: KeyPath = ()
    depth = item = 0
    for number, line in enumerate(_STRING_OR_COMMENT.sub(_blanked, text).split("\n"), 1):
        if depth == 0 and line.lstrip().startswith("["):
            table = key = _header(line.strip(), counts)
            line = ""
        elif depth == 0 and "=" in line:
            name, _, line = line.partition("=")
            key, item = (*table, *(part.strip() for part in name.split("."))), 0
        for length in range(1, len(key) + 1):
            lines.setdefault(key[:length], number)
        for character in "".join(line.split()):
            if depth == 1 and character not in ",]}":
                lines.setdefault((*key, item), number)
            item += depth == 1 and character == ","
            depth += (character in "[{") - (character in "]}")
    return lines


def _blanked(found: re.Match[str]) -> str:
    """Without what could be taken for syntax, but with the words of a quoted key and the line breaks."""
    return "" if found[0].startswith("#") else re.sub(r"[^\w\n-]", "", found[0])


def _header(line: str, counts: dict[KeyPath, int]) -> KeyPath:
    names = [name.strip() for name in line.strip("[]").split(".")]
    path: KeyPath = ()
    for i, name in enumerate(names, 1):
        path = (*path, name)
        if i == len(names) and line.startswith("[["):
            counts[path] = counts.get(path, 0) + 1
        if path in counts:
            path = (*path, counts[path] - 1)
    return path
