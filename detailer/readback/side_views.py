"""What our own drawing says beside its plans: in sections, details, sketches and dimensions, and off the sheets."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from string import ascii_lowercase
from typing import NamedTuple

from detailer.inputs.dxf import Writing
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Observation, Place
from detailer.readback.heavier_bars import Judge, key_of
from detailer.readback.labels import labels_of
from detailer.readback.lines import length_of
from detailer.readback.notation import Notation
from detailer.readback.record import Record
from detailer.readback.schedule import ScheduleRow
from detailer.readback.tables import RuledTable, headed, texts_under
from detailer.readback.unread import list_texts
from detailer.readback.views import DrawingView, Sheets, on
from detailer.readback.vocabulary import BARS, all_wording

_BESIDE_ITS_MARK = 15.0
"""mm on paper from a mark in a section or a detail to its text, at most."""
_TYPED_WITHIN = 10.0
"""mm by which a figure that was typed into a dimension may miss what it measures."""

Thinner = Mapping[str, tuple[int, Place]]
"""The marks that a section, a detail or a sketch gives thinner than the schedule does: how thin, and where."""


class MarkedCallout(NamedTuple):
    """A mark with what is written at it."""

    mark: str
    called: Notation
    place: Place


def fixed_texts(sheets: Sheets, tables: Sequence[RuledTable]) -> set[Writing]:
    """The texts of the tables, the title block and our own wording, which are not listed as unread."""
    ours, wording = {text for table in tables for text in table.texts()}, all_wording()
    ours |= {text for column in headed(sheets.papers, "notes.legend") for text in texts_under(*column)}
    others = (text for paper in sheets.papers for text in paper.picture.writings if text not in ours)
    return ours | {text for text in others if text.tag or text.text in wording}


def side_callouts(
    view: DrawingView,
    schedule: Mapping[str, ScheduleRow],
    ours: Collection[Writing],
    names: Collection[str],
    record: Record,
) -> list[MarkedCallout]:
    """The callouts of a view that is no plan, or of a sheet's own sketches. They count no bars."""
    labels = [label for label in labels_of(view, schedule, _BESIDE_ITS_MARK) if label.writing not in ours]
    used = {*ours, *(label.writing for label in labels if label.writing)}
    list_texts(view, used, names, "It is in no plan, and was not counted.", record)
    return [MarkedCallout(label.mark, label.called, view.place(label.centre)) for label in labels if label.called]


def list_off_the_sheets(sheets: Sheets, names: Collection[str], record: Record) -> None:
    """Lists the bars and callouts in model space that no sheet shows."""
    view, reason = sheets.elsewhere, "It is on no sheet, and was not counted."
    list_texts(view, (), names, reason, record)
    if lines := on(view.picture.strokes, *BARS):
        record.pass_over(f"{len(lines)} bar lines", reason, view.place(lines[0].points[0]))


def thinner_marks(
    repeats: Sequence[MarkedCallout], counted: Sequence[MarkedCallout], schedule: Mapping[str, ScheduleRow],
    record: Record,
) -> Thinner:  # fmt: skip
    """The marks that are repeated thinner than the schedule has them. `counted` are the callouts that count bars."""
    found: dict[str, tuple[int, Place]] = {}
    for mark, called, place in repeats:
        row, planned = schedule.get(mark), [each.called.spacing for each in counted if each.mark == mark]
        if row is None or called.diameter != row.diameter:
            record.pass_over(called.text, f"The schedule does not give mark {mark} so. Correct this callout.", place)
        elif called.spacing and called.spacing not in planned and all(planned):
            record.pass_over(called.text, f"No plan gives mark {mark} this spacing. Correct this callout.", place)
        if row and called.diameter < found.get(mark, (row.diameter,))[0]:
            found[mark] = called.diameter, place
    return found


def record_thinner(thinner: Thinner, judge: Judge, record: Record) -> None:
    """Notes the checks that fail only with those marks thinner: someone may build by the detail that has them so."""
    if not thinner:
        return
    failed = {(seen.plate, seen.name) for seen in record.observations if not seen.holds}
    sizes = ", ".join(f"mark {mark} as Ø{size}" for mark, (size, _) in thinner.items())
    note = f"It fails with the bars as a section, a detail or a sketch gives them: {sizes}. Correct those."
    _, place = next(iter(thinner.values()))
    for finding in judge({mark: size for mark, (size, _) in thinner.items()}):
        if not finding.holds and key_of(finding) not in failed:
            record.observations.append(replace(Observation.of(finding, place), note=note))


def compare_dimensions(view: DrawingView, record: Record) -> None:
    """Notes the dimensions that have been typed over: bars are read from lines, but a fixer goes by figures."""
    for measure in view.picture.measures:
        true = length_of(measure.ends)
        if re.fullmatch(r"[0-9]{1,9}", measure.text) and abs(float(measure.text) - true) > _TYPED_WITHIN:
            note = f"It reads {measure.text}, but what it measures is drawn {true:.0f} mm long. Correct either."
            figures = float(measure.text), round(true), "mm"
            record.fault(CheckId.TYPED_DIMENSION, note, view.place(measure.ends.mean(axis=0)), figures)


def compare_sketches(sheets: Sheets, schedule: Mapping[str, ScheduleRow], record: Record) -> None:
    """Notes each leg in a sketch that the schedule does not have: bars are bent by the sketches too."""
    rows = schedule.values()
    listed = {pair for row in rows for pair in zip(ascii_lowercase, row.legs, strict=False)}
    for paper in sheets.papers if schedule else ():
        for text in paper.picture.writings:
            if (found := re.match(r"([a-j])=([0-9]{1,6})", text.text)) and (found[1], int(found[2])) not in listed:
                note = f'A sketch reads "{text.text}", and no row of the schedule has that leg.'
                record.fault(CheckId.SCHEDULE_DIFFERS, note, paper.place(text.at))
