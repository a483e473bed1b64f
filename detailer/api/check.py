"""`check_drawings`: whether what is drawn carries what is calculated."""

import glob
import os
from collections.abc import Callable, Iterable
from contextlib import closing
from pathlib import Path

from detailer import __version__
from detailer.model.errors import InputError
from detailer.model.verdict import CheckResult


def check_drawings(
    project: str | os.PathLike[str],
    drawings: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
    *,
    jobs: int | None = 1,
) -> CheckResult:
    """Reads the bars of DXF drawings, and checks them against the project's calculation.

    Each of `drawings` is a file, a folder or a pattern with * or ?. If `out` is given, a page, the result as JSON and
    a marked copy of each drawing are written there; the drawings themselves are never changed. Raises InputError for
    bad input and OSError if a file cannot be written; nothing is then written.

    `jobs` is as in `build`: with more than one, a shelter is calculated while a second process reads its drawing.
    That process also makes the page and the copy.
    """
    from detailer.inputs import read_project
    from detailer.model.style import styled

    spec, say = read_project(Path(project)), progress or (lambda _: None)
    named = _files([drawings] if isinstance(drawings, str | os.PathLike) else drawings)

    from detailer.pipeline.checked_set import prepare_page, without_copies, write_check
    from detailer.pipeline.drawing_files import DrawingFiles

    paths = without_copies(named)
    with closing(DrawingFiles(spec, paths, out is not None, jobs)) as opened:
        if out is not None:
            prepare_page(opened, spec.info)

        from detailer.readback import inspect
        from detailer.report.checked.result import result_of

        inspections = inspect(spec, paths, say, opened.scan, opened.expected)
        result = result_of(inspections, [element.id for element in spec.elements])
        if out is None:
            return result
        say("Writing the files")
        with styled(spec.info.style):
            return write_check(Path(out), spec, result, inspections, opened, __version__)


def _files(names: Iterable[str | os.PathLike[str]]) -> list[Path]:
    """Each file once, however it was named."""
    found: dict[Path, Path] = {}
    for name in names:
        for path in _expanded(Path(name)):
            found.setdefault(Path(os.path.realpath(path)), path)
    if not found:
        raise InputError("No drawing was given. Name a DXF file, or a folder of them.")
    return list(found.values())


def _expanded(path: Path) -> list[Path]:
    """Windows leaves wildcards to the program. Brackets are part of a name there."""
    if os.path.isdir(path):  # noqa: PTH112  Path.is_dir raises for a name that is too long
        return _in_folder(path)
    if os.path.lexists(path) or not {"*", "?"} & set(str(path)):
        return [path]
    matches = sorted(map(Path, glob.glob(str(path).replace("[", "[[]"))))  # noqa: PTH207  it may be absolute
    drawings = _with_suffix(matches, ".dxf") or [match for match in matches if match.is_file()]
    if not drawings:
        raise InputError(f"{path}: matches no file. Check the pattern and its folder.")
    return drawings


def _in_folder(folder: Path) -> list[Path]:
    """A build's folder stands for its drawings."""
    own = sorted(folder.iterdir())
    if drawings := _with_suffix(own, ".dxf") or _with_suffix(sorted(folder.glob("drawings/*")), ".dxf"):
        return drawings
    if _with_suffix(own, ".dwg"):
        raise InputError(f"{folder}: has only DWG files, which cannot be read. Open each in CAD and save it as DXF.")
    raise InputError(f"{folder}: has no DXF file. Name the drawings, or the folder that they are in.")


def _with_suffix(paths: list[Path], suffix: str) -> list[Path]:
    return [path for path in paths if path.suffix.lower() == suffix and path.is_file()]
