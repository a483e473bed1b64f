"""The notes of our own first sheet, against the project as it is now."""

import re
from collections.abc import Sequence

from detailer.kinds.structure import Structure
from detailer.model.check_ids import CheckId
from detailer.model.digest import digest_of
from detailer.model.element import LoadNote
from detailer.model.inspection import Place
from detailer.model.spec import ElementSpec
from detailer.readback.record import Record
from detailer.readback.tables import entries, headed
from detailer.readback.views import Sheets
from detailer.readback.vocabulary import wordings

_NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?")

Entry = tuple[str, str, Place]
"""A term of the notes, what stands beside it, and where."""


def compare_digest(sheets: Sheets, spec: ElementSpec, record: Record) -> None:
    """Remarks on a project that has changed since the drawing was built.

    It fails nothing by itself: the project may have been changed to match an edited drawing.
    """
    if not (digest := sheets.scan.properties.get("DETAILER_DIGEST")):
        record.remarks.append(
            f"{sheets.path.name} does not say which input it was built from. It was compared with the project by "
            "its notes and its concrete alone."
        )
    elif digest != digest_of(spec):
        record.remarks.append(
            f"The project file has CHANGED since {sheets.path.name} was built. The bars were checked against the "
            "project as it is now; the reactions, lengths and remarks on the sheets may be out of date."
        )


def compare_notes(sheets: Sheets, structure: Structure, record: Record) -> None:
    """Compares the materials and the loads in the notes with the project's."""
    materials, loads = (list(note_entries(sheets, key)) for key in ("notes.materials", "notes.loads"))
    own = [rules.plate.materials for rules in structure.rules]
    for keys, form, values in (
        (("notes.concrete", "ties.concrete"), r"C\d+/\d+", [m.concrete for m in own]),
        (("notes.steel",), r"= (\w+)", [m.steel.grade for m in own]),
        (("notes.exposure",), r"X\w+", [name for m in own for name in m.exposure]),
        (("notes.cover",), r"(?:^|, )(\d+) mm(?! \w+ \w+$)", [f"{m.cover:.0f}" for m in own]),
        (("notes.classes",), r"CC\w+", [structure.spec.consequence]),
    ):
        rows = [entry for entry in materials if entry[0].lower() in wordings(*keys)]
        if not rows:
            record.fault(CheckId.INCOMPLETE_NOTES, f"They should give {', '.join(sorted(set(values)))}.", None)
        for term, text, place in rows:
            if not set(values) <= set(re.findall(form, text)):
                note = f'The notes read "{term}: {text}", and the project has {", ".join(sorted(set(values)))}.'
                record.fault(CheckId.OTHER_DATA, note, place)
    _compare_loads(loads, structure.loads, record)


def note_entries(sheets: Sheets, heading: str) -> list[Entry]:
    """The terms and their values under one heading of the notes."""
    columns = headed(sheets.papers, heading)
    return [(term.text, text, column[0].place(term.at)) for column in columns for term, text in entries(*column)]


def _compare_loads(rows: Sequence[Entry], loads: Sequence[LoadNote], record: Record) -> None:
    keys = {load.key for load in loads}
    missing, strange = list(loads), []
    for term, text, place in rows:
        if found := _NUMBER.match(text):
            named = {key for key in keys if term.lower().startswith(tuple(wordings(f"loads.{key}")))}
            value = float(found[0].replace(",", "."))
            same = [load for load in missing if abs(load.value - value) < 0.0051 and (not named or load.key in named)]
            if same:
                missing.remove(max(same, key=lambda load: term.lower() in wordings(f"loads.{load.key}")))
            else:
                strange.append((f'"{term}: {text}"', place))
    if missing:
        wanted = ", ".join(f"{load.key.replace('_', ' ')} {load.value:g} {load.unit}" for load in missing)
        read = f"they read {', '.join(text for text, _ in strange)}" if strange else "they leave that out"
        where = strange[0][1] if strange else rows[0][2] if rows else None
        record.fault(CheckId.OTHER_DATA, f"The project has {wanted}, but in the notes {read}.", where)
    elif strange:
        record.fault(
            CheckId.OTHER_DATA, f"The notes read {strange[0][0]}, and the project has no such load.", strange[0][1]
        )
