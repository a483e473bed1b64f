"""The files that a check writes, under names that take nobody's work."""

import json
import re
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from itertools import count
from pathlib import Path

from detailer.model.inspection import Inspection
from detailer.model.spec import Project, ProjectInfo
from detailer.model.style import styled
from detailer.model.verdict import CheckResult
from detailer.pipeline.drawing_files import DrawingFiles
from detailer.pipeline.journal import digest

_FORMAT = 1
_COPY = re.compile(r"\.checked(-\d+)?$", re.IGNORECASE)
_SEAL = b"999\ndetailer check "
"""Starts a copy: a comment with the digest of the rest. CAD drops it on saving."""


def json_text(result: CheckResult) -> str:
    """In ASCII, so that it passes through any console."""
    elements = [{"id": element.id, "holds": element.holds} | asdict(element) for element in result.elements]
    rest = asdict(replace(result, elements=()))
    return json.dumps({"format": _FORMAT, "holds": result.holds} | rest | {"elements": elements},
                      indent=1, default=str, allow_nan=False)  # fmt: skip


def write_check(
    out: Path,
    project: Project,
    result: CheckResult,
    inspections: Sequence[Inspection],
    opened: DrawingFiles,
    version: str,
) -> CheckResult:
    """Returns the result with its files. A spare process makes the page and the copies, and this one the rest."""
    page = opened.spare.begin(_page, project.info, result, inspections, version)

    from detailer.pipeline.folder import replace_files
    from detailer.report.checked.notes import heading_of, notes_of

    drawings = list(dict.fromkeys(path for element in result.elements for path in element.drawings))
    read, language = [*drawings, *project.files], project.info.language
    page_name, json_name = (_free_name(out, "check", suffix, read, ()) for suffix in (".html", ".json"))
    copies: dict[str, Callable[[], bytes]] = {}
    for path in drawings:
        name = _free_name(out, _COPY.sub("", path.stem) + ".checked", ".dxf", read, copies)
        notes = list(notes_of(path, result, inspections, language))
        copies[name] = opened.marked(path, heading_of(path, result, language), notes)
    result = replace(result, files=tuple(out / name for name in (page_name, json_name, *copies)))
    record = (json_text(result) + "\n").encode()
    sealed = {name: _sealed(copy()) for name, copy in copies.items()}
    replace_files(out, {page_name: page(), json_name: record, **sealed})
    return result


def prepare_page(opened: DrawingFiles, info: ProjectInfo) -> None:
    """Has a spare process load what the page needs, by making an empty one."""
    opened.spare.begin(_page, info, CheckResult(elements=(), unchecked=()), (), "")


def _page(info: ProjectInfo, result: CheckResult, inspections: Sequence[Inspection], version: str) -> bytes:
    # Imported here, so that only the process that makes the page loads them.
    from detailer.export.report_html import html_bytes
    from detailer.report.checked.page import page_of

    with styled(info.style):
        return html_bytes(page_of(info, result, inspections, version))


def _sealed(copy: bytes) -> bytes:
    return _SEAL + digest(copy).encode() + b"\n" + copy


def without_copies(drawings: Sequence[Path]) -> list[Path]:
    """An untouched copy says nothing new beside its original, as when a folder is checked a second time."""
    originals = {path.stem.casefold() for path in drawings if not _COPY.search(path.stem)}
    return [
        path
        for path in drawings
        if not (_COPY.search(path.stem) and _COPY.sub("", path.stem).casefold() in originals and _is_sealed(path))
    ]


def _free_name(out: Path, stem: str, suffix: str, read: Collection[Path], taken: Collection[str]) -> str:
    """It is none of the files that were read, and of drawings it replaces only a copy that nobody has edited."""

    def free(name: str) -> bool:
        path = out / name
        if name.casefold() in map(str.casefold, taken):
            return False
        if not path.exists():
            return True
        if any(other.exists() and path.samefile(other) for other in read):
            return False
        return suffix != ".dxf" or _is_sealed(path)

    return next(filter(free, (f"{stem}{f'-{n}' * (n > 1)}{suffix}" for n in count(1))))


def _is_sealed(path: Path) -> bool:
    with suppress(OSError):
        if (data := path.read_bytes()).startswith(_SEAL):
            known, _, rest = data[len(_SEAL) :].partition(b"\n")
            return known == digest(rest).encode()
    return False
