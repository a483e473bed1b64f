"""What our own drawing says beside its plans: in sections, details, sketches and dimensions, and off the sheets."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from string import ascii_lowercase

from detailer.inputs.dxf import Writing
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.inspection import Observation, Place
from detailer.readback.labels import labels_of
from detailer.readback.leftovers import list_texts
from detailer.readback.lines import length_of
from detailer.readback.notation import Notation
from detailer.readback.record import Record
from detailer.readback.schedule import Listed
from detailer.readback.tables import Ruled, headed, texts_under
from detailer.readback.views import Sheets, View, on
from detailer.readback.vocabulary import BARS, all_wording

Repeat = tuple[str, Notation, Place]
"""A mark with a callout that counts no bars, since a plan does."""


def fixed_texts(sheets: Sheets, tables: Sequence[Ruled]) -> set[Writing]:
    """Those of the tables, the title block and our own wording, which call out no bars."""
    written = (text for paper in sheets.papers for text in paper.picture.writings)
    ours = {text for text in written if text.tag or text.text in all_wording()}
    ours |= {text for column in headed(sheets.papers, "notes.legend") for text in texts_under(*column)}
    return ours | {text for table in tables for text in table.texts()}


def side_callouts(
    view: View, schedule: Mapping[str, Listed], ours: Collection[Writing], names: Collection[str], record: Record
) -> list[Repeat]:
    """Of a view that is no plan, or of a sheet's own sketches."""
    labels = [label for label in labels_of(view, schedule, 15.0) if label.writing not in ours]
    used = {*ours, *(label.writing for label in labels if label.writing)}
    list_texts(view, used, names, "It is in no plan, and was not counted.", record)
    return [(label.mark, label.called, view.place(label.centre)) for label in labels if label.called]


def list_off_the_sheets(sheets: Sheets, names: Collection[str], record: Record) -> None:
    view, reason = sheets.elsewhere, "It is on no sheet, and was not counted."
    list_texts(view, (), names, reason, record)
    if lines := on(view.picture.strokes, *BARS):
        record.pass_over(f"{len(lines)} bar lines", reason, view.place(lines[0].points[0]))


def thinner_marks(
    repeats: Sequence[Repeat], spacings: Mapping[str, Sequence[tuple[int, ...]]], schedule: Mapping[str, Listed],
    record: Record,
) -> dict[str, tuple[int, Place]]:  # fmt: skip
    """The marks that are repeated thinner than the schedule has them. `spacings` are each mark's in the plans."""
    found: dict[str, tuple[int, Place]] = {}
    for mark, called, place in repeats:
        row, planned = schedule.get(mark), spacings.get(mark, ())
        if row is None or called.diameter != row.diameter:
            record.pass_over(called.text, f"The schedule does not give mark {mark} so. Correct this callout.", place)
        elif called.spacing and called.spacing not in planned and all(planned):
            record.pass_over(called.text, f"No plan gives mark {mark} this spacing. Correct this callout.", place)
        if row and called.diameter < found.get(mark, (row.diameter,))[0]:
            found[mark] = called.diameter, place
    return found


def as_thinner(finding: Finding, thinner: Mapping[str, tuple[int, Place]]) -> Observation:
    """A check that fails only with those marks, at the first callout that gives one."""
    sizes = ", ".join(f"mark {mark} as Ø{size}" for mark, (size, _) in thinner.items())
    note = f"It fails with the bars as a section, a detail or a sketch gives them: {sizes}. Correct those."
    return replace(Observation.of(finding, next(iter(thinner.values()))[1]), note=note)


def compare_dimensions(view: View, record: Record) -> None:
    """Bars are read from their lines, but a steel fixer goes by a dimension's figure."""
    for measure in view.picture.measures:
        true = length_of(measure.ends)
        if re.fullmatch(r"[0-9]{1,9}", measure.text) and abs(float(measure.text) - true) > 10:
            note = f"It reads {measure.text}, but what it measures is drawn {true:.0f} mm long. Correct either."
            figures = float(measure.text), round(true), "mm"
            record.fault(CheckId.TYPED_DIMENSION, note, view.place(measure.ends.mean(axis=0)), figures)


def compare_sketches(sheets: Sheets, schedule: Mapping[str, Listed], record: Record) -> None:
    """Bars are bent by the sketches too, so each leg that one gives must be in the schedule."""
    rows = schedule.values()
    listed = {pair for row in rows for pair in zip(ascii_lowercase, row.legs, strict=False)}
    for paper in sheets.papers if schedule else ():
        for text in paper.picture.writings:
            if (found := re.match(r"([a-j])=([0-9]{1,6})", text.text)) and (found[1], int(found[2])) not in listed:
                note = f'A sketch reads "{text.text}", and no row of the schedule has that leg.'
                record.fault(CheckId.SCHEDULE_DIFFERS, note, paper.place(text.at))
