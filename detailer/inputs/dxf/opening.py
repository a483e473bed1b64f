"""Opens a DXF file of any version and code page, or says why it cannot."""

import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ezdxf import filemanagement, recover
from ezdxf.document import Drawing
from ezdxf.tools.codepage import toencoding

from detailer.model.errors import InputError

MOST_BYTES = 200_000_000
_SAVE_AS = "Open it in CAD and save it as DXF (SAVEAS, file type AutoCAD DXF)."
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+(\w+)", re.IGNORECASE)
_DOS_PAGES = ("437", "850", "852", "865")


def open_drawing(path: Path) -> Drawing:
    data = _bytes_of(path)
    if re.match(rb"AC10\d\d", data):
        raise InputError(f"{path}: is a DWG file, which cannot be read. {_SAVE_AS}")
    if data.startswith(b"%PDF"):
        raise InputError(f"{path}: is a PDF file. Give the drawing that it was printed from, saved as DXF.")
    if not data.strip():
        raise InputError(f"{path}: is empty. Save the drawing again as DXF.")
    if data.startswith(b"AutoCAD Binary DXF"):
        with reading(path):
            return filemanagement.readfile(path)
    text = _decoded(data).lstrip()
    if not re.search(r"^\s*0\s*\n\s*SECTION\s*$", text[:10_000], re.MULTILINE):
        raise InputError(f"{path}: is not a DXF file. {_SAVE_AS}")
    # ezdxf's recovery would accept the first half of a file, whose other bars nobody would miss.
    if not (end := re.search(r"\n\s*0\s*\nEOF\s*\x1a?\s*$", text[-2000:])):
        raise InputError(f"{path}: ends too early: it is damaged or was not copied whole. Save it again as DXF.")
    text = text[: len(text) - len(end[0])] + "\n  0\nEOF\n"
    with reading(path):
        try:
            return filemanagement.read(io.StringIO(text))
        except Exception:
            document, auditor = recover.read(io.BytesIO(data))
            if auditor.has_errors:
                raise
            return document


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """ezdxf meets damage with exceptions of every kind, and with its log."""
    logger = logging.getLogger("ezdxf")
    before, logger.disabled = logger.disabled, True
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:120] or type(error).__name__
        raise InputError(f"{path}: is damaged ({reason}). Mend it in CAD with RECOVER and save it as DXF.") from None
    finally:
        logger.disabled = before


def _bytes_of(path: Path) -> bytes:
    try:
        if (size := path.stat().st_size) > MOST_BYTES:
            raise InputError(
                f"{path}: has {size / 1e6:.0f} MB, and at most {MOST_BYTES / 1e6:.0f} can be read. "
                "Save the part that is needed as a file of its own (WBLOCK)."
            )
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from None
    except OSError as error:
        reason = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(f"{path}: cannot be read: {reason}. Give a DXF file that you can open.") from None


def _decoded(data: bytes) -> str:
    """A line that is sound UTF-8 is that, whatever the header says; the header names the code page of any other."""
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        data = data.decode("utf-16", "replace").encode()
    page = found[1].decode().upper() if (found := _CODE_PAGE.search(data[:20_000])) else ""
    encoding = f"cp{page[-3:]}" if page[-3:] in _DOS_PAGES else toencoding(page)

    def line_of(line: bytes) -> str:
        try:
            return line.decode()
        except UnicodeDecodeError:
            return line.decode(encoding, "replace")

    data = _plain_lines(data.removeprefix(b"\xef\xbb\xbf"))
    try:
        return data.decode()
    except UnicodeDecodeError:
        return "\n".join(map(line_of, data.split(b"\n")))


def _plain_lines(data: bytes) -> bytes:
    """With one kind of line end and no spaces before it, which would hide an entity. One after a caret is text."""
    data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not any(space + b"\n" in data for space in (b" ", b"\t", b"\v", b"\f")):
        return data
    return b"\n".join([line if line.endswith(b"^ ") else line.rstrip() for line in data.split(b"\n")])
