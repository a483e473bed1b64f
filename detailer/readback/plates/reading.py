"""Everything that is read in our own drawing of cast-in-place plates, before any bar is judged."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from detailer.model.bars import BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Place, Understood
from detailer.model.plate import Plate
from detailer.readback.beside import (
    compare_dimensions,
    compare_sketches,
    fixed_texts,
    list_off_the_sheets,
    side_callouts,
    thinner_marks,
)
from detailer.readback.judging import Plan
from detailer.readback.labels import Label, labels_of
from detailer.readback.leftovers import list_texts, names_in
from detailer.readback.lines import distances
from detailer.readback.plates.callouts import Drawn, drawn_in, is_field
from detailer.readback.plates.figures import Figure, figures_of, links_in
from detailer.readback.plates.layers import covers_of, list_stale
from detailer.readback.plates.plans import plans_of
from detailer.readback.plates.rebuilding import Covers
from detailer.readback.record import Record
from detailer.readback.schedule import Listed, compare, compare_counts, schedule_of
from detailer.readback.tables import tables_of
from detailer.readback.views import Sheets

_MOVED = 150.0
"""mm on paper that a callout's text may have been moved from its mark."""
_NO_MARK = "It has no mark, and was not counted."


@dataclass(frozen=True, eq=False)
class Reading:
    plans: list[Plan]
    callouts: list[Drawn]
    """Those that count bars."""
    covers: Covers
    thinner: dict[str, tuple[int, Place]]
    """The marks that a section, a detail or a sketch gives thinner than the schedule does."""
    unnamed: list[tuple[Plan, Figure]]
    """The bar lines that no callout speaks of."""


def read(sheets: Sheets, plates: Sequence[Plate], record: Record) -> Reading:
    tables = [table for paper in sheets.papers for table in tables_of(paper)]
    schedule = schedule_of(tables, record)
    plans, others = plans_of(sheets, plates, record)
    names, callouts, unnamed = names_in(plates), list[Drawn](), list[tuple[Plan, Figure]]()
    for plan in plans:
        labels = labels_of(plan.view, schedule, _MOVED)
        found, left = drawn_in(plan, labels, figures_of(plan.view), schedule)
        _check_labels(plan, labels, found, schedule, record)
        list_texts(plan.view, {label.writing for label in labels if label.writing}, names, _NO_MARK, record)
        compare_dimensions(plan.view, record)
        callouts += found
        unnamed += [(plan, figure) for figure in left]
    counted = [drawn for drawn in callouts if not drawn.called.repeated]
    compare_counts([(d.row.mark, d.count * max(len(d.called.faces), 1)) for d in counted], schedule, record)
    repeats = [(d.row.mark, d.called, d.place) for d in callouts if d.called.repeated]
    ours, spacings = fixed_texts(sheets, tables), defaultdict(list)
    for view in (*others, *sheets.papers):
        repeats += side_callouts(view, schedule, ours, names, record)
    for drawn in counted:
        spacings[drawn.row.mark].append(drawn.called.spacing)
    compare_sketches(sheets, schedule, record)
    list_stale(tables, {drawn.called for drawn in counted}, record)
    list_off_the_sheets(sheets, names, record)
    covers = {plate.id: covers_of(plate, tables) for plate in plates}
    if unknown := [name for name, own in covers.items() if own is None]:
        note = f"The table of layers should give the direction and the cover of all four, in {', '.join(unknown)}."
        record.fault(CheckId.INCOMPLETE_NOTES, note, None)
    return Reading(plans, counted, covers, thinner_marks(repeats, spacings, schedule, record), unnamed)


def _check_labels(
    plan: Plan, labels: Sequence[Label], found: Sequence[Drawn], schedule: Mapping[str, Listed], record: Record
) -> None:
    for label in labels:
        place = plan.view.place(label.centre)
        if not label.called:
            record.fault(CheckId.UNREADABLE_CALLOUT, f"Mark {label.mark} has no text that gives its bars.", place)
        elif not label.called.repeated:
            compare(label.mark, label.called, place, schedule, record)
        if label.called and label.called.rest:
            note = f'In mark {label.mark}, "{label.called.rest}" is not understood. Put a note in a text of its own.'
            record.fault(CheckId.UNREADABLE_CALLOUT, note, place)
    for drawn in (drawn for drawn in found if not drawn.called.repeated):
        links = is_field(drawn.called, drawn.row, "link")
        if not (drawn.figures or links or is_field(drawn.called, drawn.row, "chair")):
            note = f'Mark {drawn.row.mark}, "{drawn.called.text}", has no line of its own, and was not counted.'
            record.fault(CheckId.CALLOUT_WITHOUT_BAR, note, drawn.place, plate=plan.plate.id)
        else:
            record.understood.append(Understood(drawn.called.text, _meaning(drawn), drawn.place))
    if len(dots := links_in(plan.view)) and not any(is_field(d.called, d.row, "link") for d in found):
        record.pass_over(f"{len(dots)} dots", "No callout of links speaks of them.", plan.view.place(dots[0]))


def _meaning(drawn: Drawn) -> str:
    row, plate = drawn.row, drawn.plan.plate
    faces = " and ".join(map(plate.face_name, drawn.called.faces))
    shape = f"legs {'/'.join(map(str, row.legs))}" if row.legs else "straight"
    return ", ".join(
        filter(None, (f"{plate.id}: mark {row.mark}", f"{drawn.count} × Ø{drawn.called.diameter}", shape, faces))
    )


def list_lines(unnamed: Sequence[tuple[Plan, Figure]], groups: Sequence[BarGroup], record: Record) -> None:
    """A line that only shows the lapped end of a bar that was counted is in order."""
    for plan, figure in unnamed:
        straight = [g.paths for g in groups if g.plate == plan.plate.id and g.paths.shape[1] == 2]
        bars = plan.plate.frame.to_local(np.concatenate([np.zeros((0, 2, 3)), *straight]))[..., :2]
        if figure.span is not None or distances(figure.leg, list(bars)).max(axis=0).min(initial=np.inf) > 30:
            text = f"A bar line {figure.reach:.0f} mm long"
            record.pass_over(text, "It has no callout, and was not counted.", plan.view.place(figure.leg.mean(axis=0)))
