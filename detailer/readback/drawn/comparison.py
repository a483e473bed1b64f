"""Whether the callouts, the lines and the schedule tell of the same bars."""

from collections.abc import Mapping, Sequence

import numpy as np

from detailer.model.check_ids import CheckId
from detailer.model.inspection import Understood
from detailer.model.plate import Plate
from detailer.readback.drawn.marks import TracedMark, count_of
from detailer.readback.drawn.traces import Trace, misfit
from detailer.readback.labels import MarkLabel
from detailer.readback.record import Record
from detailer.readback.schedule import ScheduleRow, compare, compare_counts
from detailer.readback.views import DrawingView

_SPACING_TOLERANCE, _SIDESTEP = 10.0, 60.0
"""mm by which drawn bars may miss their spacing, and by which a single one may have given way to another."""


def listed(
    view: DrawingView, labels: Sequence[MarkLabel], schedule: Mapping[str, ScheduleRow], record: Record
) -> list[MarkLabel]:
    """Compares the callouts with the schedule, and gives those that have a row."""
    for label in labels:
        place = view.place(label.centre)
        if label.called:
            compare(label.mark, label.called, place, schedule, record)
            if label.called.rest:
                note = (
                    f'In mark {label.mark}, "{label.called.rest}" is not understood. Put a note in a text of its own.'
                )
                record.fault(CheckId.UNREADABLE_CALLOUT, note, place)
        elif label.mark not in schedule:
            record.fault(CheckId.SCHEDULE_DIFFERS, f"Mark {label.mark} has no row in the schedule.", place)
    compare_counts([(label.mark, count_of(label)) for label in labels], schedule, record)
    return [label for label in labels if label.mark in schedule]


def compare_traces(view: DrawingView, called: TracedMark, plate: Plate, record: Record) -> None:
    """Compares the number, the lengths and the spacing of a mark's lines with its callout and its row."""
    mark, traces = called.row.mark, called.traces

    def fault(note: str, trace: Trace | None, figures: tuple[float, float, str] | None) -> None:
        point = trace.corners[:2].mean(axis=0) if trace else called.label.centre
        at = (round(point[0]), round(point[1])) if trace else None
        record.fault(CheckId.NOT_AS_CALLED, note, view.place(point), figures, plate=plate.id, at=at)

    if len(traces) < called.wanted:
        drawn = called.count * len(traces) // called.wanted
        note = f"Mark {mark} calls out {called.count} bars here, and {drawn} are drawn. Only those were counted."
        fault(note, traces[0] if traces else None, (called.count, drawn, "bars"))
    if not traces:
        return
    worst = max(traces, key=lambda trace: misfit(called.row, trace.legs))
    off, length, drawn_length = misfit(called.row, worst.legs)
    if np.isinf(off):
        fault(f"The line of mark {mark} has another shape than its row of the schedule.", worst, None)
    elif off > 1:
        note = f"Mark {mark} is drawn {drawn_length:.0f} mm long here, where the schedule makes it {length:.0f}."
        fault(note, worst, (round(length), round(drawn_length), "mm"))
    spacing = called.label.called.spacing if called.label.called else ()
    if len(traces) > 1 and (odd := _other_spacing(called, spacing)):
        note = f"Mark {mark} is called out at a spacing of {odd[0]} mm, and drawn at {odd[1]}."
        fault(note, traces[0], (*odd, "mm"))


def _other_spacing(called: TracedMark, spacing: tuple[int, ...]) -> tuple[int, int] | None:
    """The spacing that is called out and the one that is drawn, if they differ.

    Single bars may give way to others, and a link's spacing is the greatest allowed.
    """
    centres = np.array([trace.centre for trace in called.traces])
    gaps = np.diff(np.sort(centres[:, np.ptp(centres, axis=0).argmax()]))
    slack = gaps.mean() / len(gaps) if "link" in called.row.roles else 0.0
    # A column's links are closer at its ends.
    for given, own in zip(spacing, (gaps, gaps[[0, -1]]), strict=False):
        fits = own.max() - _SPACING_TOLERANCE <= given < own.max() + max(slack, _SPACING_TOLERANCE)
        if not fits and (slack or abs(given - np.median(own)) > _SPACING_TOLERANCE + _SIDESTEP / len(own)):
            return given, round(own.max())
    return None


def note_meaning(called: TracedMark, role: str, record: Record) -> None:
    """Notes what a mark was taken for."""
    row, notation = called.row, called.label.called
    shape = f"legs {'/'.join(map(str, row.legs))}" if row.legs else f"L = {row.lengths[0]}"
    meaning = f"mark {row.mark}, {called.count} × Ø{called.diameter}, {shape}, {role}"
    record.understood.append(Understood(notation.text if notation else row.mark, meaning, called.place))


def list_traces(
    view: DrawingView, left: Sequence[tuple[Trace, TracedMark | None]], plate: Plate, record: Record
) -> None:
    """Notes the lines that are left over. One too many in a group fails; any other is only not understood."""
    for trace, kin in left:
        if kin and (extra := [own for own, other in left if other is kin])[0] is trace:
            drawn = kin.count * (kin.wanted + len(extra)) // kin.wanted
            note = f"Mark {kin.row.mark} calls out {kin.count} bars here, and {drawn} are drawn."
            record.fault(CheckId.NOT_AS_CALLED, note, kin.place, (kin.count, drawn, "bars"), plate=plate.id)
        elif not kin:
            text = f"A bar line {sum(trace.legs):.0f} mm long" if trace.legs else "A dot"
            record.pass_over(
                text, "It has no callout, and was not counted.", view.place(trace.corners[:2].mean(axis=0))
            )
