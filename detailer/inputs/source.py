"""A user's text file: finding it, decoding it and parsing it."""

import codecs
import re
import unicodedata
from contextlib import suppress
from pathlib import Path
from typing import Any

from detailer.inputs.syntax import parse_on, refuse_past_limits
from detailer.inputs.tokens import KeyPath as KeyPath
from detailer.inputs.toml_repair import repaired
from detailer.model.errors import InputError

LARGEST_FILE = 2_000_000
"""Bytes; a real project is a thousandth of it."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_PAGE = re.compile(r"[a-zA-Z][„Š][a-z]|[a-z]Š|(?!(.)\1{3})(?![ÅÄÖåäö]{4})[¡-ÿ]{4}")
"""What Windows-1252 makes of ä and ö from DOS and old Macs, and of other alphabets."""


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
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except FileNotFoundError:
        near = [f"{path.name}{end}" for end in (".toml", ".txt", ".toml.txt") if Path(f"{path}{end}").is_file()]
        hint = f"Did you mean {near[0]}?" if near else "Check the name and the folder."
        raise InputError(f"{path}: there is no such file. {hint}") from None
    except OSError as error:
        reason = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(f"{path}: cannot be read ({reason}). Give a project file, NAME.toml.") from None
    if len(data) > LARGEST_FILE:
        raise InputError(f"{path}: is over the limit of {LARGEST_FILE // 10**6} MB. Give a project file, NAME.toml.")
    return text_of(data, path)


def text_of(data: bytes, path: Path) -> str:
    """The file as Notepad shows it, whichever encoding and line ends it was saved with."""
    text = _decode(data)
    if text is None or "\0" in text:
        raise InputError(f"{path}: is not a text file. Give a project file, saved as plain text in UTF-8.")
    _refuse_misread(data, path)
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


def _refuse_misread(data: bytes, path: Path) -> None:
    """Nearly anything passes as Windows-1252: UTF-8 with one stray byte would put Ã¤ for every ä on the sheets."""
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        if b"\0" not in data and re.search(rb"\xc3[\x80-\xbf]|^\xef\xbb\xbf", data):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{path}:{line}: this line is not in UTF-8, but others are. Type its accented letters again."
            ) from None
        start = re.sub("#.*", "", data[:LARGEST_FILE].decode("cp1252", "replace"))
        if b"\0" not in data and (found := _OTHER_PAGE.search(start)):
            line = start.count("\n", 0, found.start()) + 1
            raise InputError(
                f'{path}:{line}: "{found[0]}" is in a code page other than Windows-1252. Save the file as UTF-8.'
            ) from None


def parse(text: str, path: Path) -> dict[str, Any]:
    """Raises InputError with every line that is not TOML."""
    refuse_past_limits(text, path)
    data, faults = parse_on(repaired(text), text, path)
    if faults:
        raise InputError(*faults.values())
    return data
