"""Finds which element each drawing shows, and has it read by the reader of its kind."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fnmatch import fnmatch
from functools import cache
from pathlib import Path

from detailer.inputs.dxf import Scan, scan
from detailer.kinds.registry import kind_named
from detailer.model.errors import InputError
from detailer.model.inspection import Inspection
from detailer.model.mapping import MappedView
from detailer.model.spec import ElementSpec, Project
from detailer.model.style import styled
from detailer.readback.calculated import CalculatedElement
from detailer.readback.foreign import inspect_foreign
from detailer.readback.notes import compare_digest
from detailer.readback.record import Record
from detailer.readback.unread import list_unseen
from detailer.readback.views import Sheets, on
from detailer.readback.vocabulary import BARS, layers

_FORMAT = 2
"""The latest format of our drawings. In format 1 every bar is in a plan; format 2 has tables of bars too."""
_DISTINCT = (BARS, ("range",), ("concrete",), ("mark",), ("leader",), ("title",), ("opening",))
"""The purposes that must not share a layer."""

Reader = Callable[[Path], Scan]


def inspect(
    project: Project,
    drawings: Sequence[Path],
    progress: Callable[[str], None],
    read: Reader = scan,
    first: ElementSpec | None = None,
) -> list[Inspection]:
    """One for each of our own drawings, then one for each element that other people's drawings show.

    `first` is calculated before a drawing is asked for, as another process is still reading them.
    """
    with styled(project.info.style):
        specs = {spec.id: spec for spec in project.elements}
        calculated = cache(lambda name: CalculatedElement(specs[name], progress))
        if first:
            with suppress(InputError):  # it is raised again if a drawing shows the element
                calculated(first.id).calculate()
        own, foreign = _sorted(project, drawings, progress, read)
        found = [inspect_own(sheets, spec, calculated) for sheets, spec in own]
        return found + inspect_foreign(foreign, calculated)


def inspect_own(sheets: Sheets, spec: ElementSpec, calculated: Callable[[str], CalculatedElement]) -> Inspection:
    """Checks one of our own drawings with the reader of its element's kind."""
    record = Record()
    list_unseen(sheets.path, sheets.scan, record)
    compare_digest(sheets, spec, record)
    inspection: Inspection = kind_named(spec.kind).read_back(sheets, spec, record, calculated)
    return inspection


def _sorted(
    project: Project, drawings: Sequence[Path], progress: Callable[[str], None], read: Reader
) -> tuple[list[tuple[Sheets, ElementSpec]], list[tuple[Path, Scan, MappedView]]]:
    """Our own drawings with their elements, and the mapped views of others. All files' problems are told at once."""
    own, foreign, problems = [], list[tuple[Path, Scan, MappedView]](), list[str]()
    for path in drawings:
        progress(f"Reading {path.name}")
        try:
            sheets = Sheets(path, read(path))
            views = [view for view in project.views if fnmatch(path.name.lower(), view.file.lower())]
            if not len(sheets.scan.model):
                off = f" These layers are off: {', '.join(sheets.scan.switched_off)}." * bool(sheets.scan.switched_off)
                raise InputError(f"{path}: its model space shows nothing.{off} Give a drawing that shows the bars.")
            if views and not _is_ours(sheets):
                foreign += [(path, sheets.scan, view) for view in views]
            else:
                _require_readable(sheets)
                own.append((sheets, _element(sheets, project)))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return own, foreign


def _is_ours(sheets: Sheets) -> bool:
    model = sheets.scan.model
    signs = len(on(model.discs, "mark")), len(on(model.writings, "title")), len(on(model.strokes, *BARS))
    return "DETAILER_ELEMENT" in sheets.scan.properties or (all(signs) and bool(sheets.views))


def _require_readable(sheets: Sheets) -> None:
    """Raises InputError unless the drawing is one of ours, in a form that can be read."""
    path, properties = sheets.path, sheets.scan.properties
    if not _is_ours(sheets) and not on(sheets.scan.model.discs, "mark"):
        shown = sorted({stroke.layer for stroke in sheets.scan.model.strokes})
        raise InputError(
            f"{path}: is not one of our drawings, and no [[drawing_view]] of the project file is for it. Add one that "
            f"gives the view's origin and the layers of its bars. Its lines are on {', '.join(shown[:40]) or 'none'}."
        )
    if (version := properties.get("DETAILER_FORMAT", "")).isdecimal() and int(version[:9]) > _FORMAT:
        raise InputError(f"{path}: was made by a newer version (format {version}). Update detailer.")
    if sheets.scan.version in ("R9", "R10", "R12", "R13", "R14"):
        raise InputError(f"{path}: is a DXF of {sheets.scan.version}, which has no layouts. Save it as 2000 or later.")
    if not sheets.views:
        raise InputError(
            f"{path}: has no layout with viewports. The sheets hold the schedule and the notes, and say which view "
            "is which: give the whole drawing, with its layouts."
        )
    for i, keys in enumerate(_DISTINCT):
        if shared := layers(*keys) & layers(*(key for others in _DISTINCT[i + 1 :] for key in others)):
            raise InputError(
                f"{path}: cannot be read while the office's style puts {keys[0]} and another purpose on the layer "
                f"{min(shared).upper()}. Give bars, ranges, marks, leaders, titles, openings and concrete their own."
            )


def _element(sheets: Sheets, project: Project) -> ElementSpec:
    """The element that a drawing shows: by its hidden name, by the names of its layouts, or by the file's."""
    path, properties = sheets.path, sheets.scan.properties
    by_name = {spec.id.casefold(): spec for spec in project.elements}
    named = [properties["DETAILER_ELEMENT"]] if "DETAILER_ELEMENT" in properties else []
    names = named or [*(paper.name.rpartition("-")[0] for paper in sheets.papers), path.stem]
    if found := [by_name[name.casefold()] for name in names if name.casefold() in by_name]:
        return found[0]
    if len(by_name) == 1 and not named:
        return project.elements[0]
    raise InputError(
        f'{path}: shows "{next(filter(None, names))}", and the project has no such element. Give the project that it '
        f"was built from; this one has {', '.join(spec.id for spec in project.elements[:20])}."
    )
