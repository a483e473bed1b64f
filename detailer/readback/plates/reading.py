"""Everything that is read in our own drawing of cast-in-place plates, before any bar is judged."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from detailer.design.rules import Rules
from detailer.model.bars import BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Understood
from detailer.model.plate import Layer, Plate
from detailer.readback.cage import BarRun
from detailer.readback.judging import PlanView
from detailer.readback.labels import MarkLabel, labels_of
from detailer.readback.lines import distances
from detailer.readback.notation import with_depths
from detailer.readback.plates.bar_tables import TabledRun, tabled_bars
from detailer.readback.plates.callouts import PlanCallout, drawn_in
from detailer.readback.plates.figures import PlanLine, figures_of, links_in
from detailer.readback.plates.layers import covers_of, list_stale
from detailer.readback.plates.plans import plans_of, require_plans
from detailer.readback.plates.runs import runs_in
from detailer.readback.record import Record
from detailer.readback.schedule import ScheduleRow, compare, compare_counts, compare_series, meaning_of, schedule_of
from detailer.readback.side_views import (
    MarkedCallout,
    Thinner,
    compare_dimensions,
    compare_sketches,
    fixed_texts,
    list_off_the_sheets,
    side_callouts,
    thinner_marks,
)
from detailer.readback.tables import RuledTable, tables_of
from detailer.readback.unread import list_texts, names_in
from detailer.readback.views import Sheets

_MOVED = 150.0
"""mm on paper that a callout's text may have been moved from its mark."""
_ON_A_BAR = 30.0
"""mm within which a line with no callout shows a part of a bar that was counted."""
_NO_MARK = "It has no mark, and was not counted."


@dataclass(frozen=True, eq=False)
class Reading:
    """What a drawing says of its bars."""

    plans: list[PlanView]
    tabled: list[TabledRun]
    runs: dict[str, list[BarRun]]
    """By plate: those of the plans and of the tables."""
    covers: dict[str, dict[Layer, float] | None]
    """By plate: the cover of each layer, or None if the table of layers does not give all four."""
    thinner: Thinner
    unnamed: list[tuple[PlanView, PlanLine]]
    """The bar lines that no callout speaks of."""


def read(sheets: Sheets, rules: Sequence[Rules], record: Record) -> Reading:
    """Reads the plans and the tables, and compares them with the schedule and with the other views."""
    plates, by_plate = [each.described for each in rules], {each.plate.id: each for each in rules}
    tables = list(chain.from_iterable(map(tables_of, sheets.papers)))
    schedule, names = schedule_of(tables, record), names_in(plates)
    plans, others = plans_of(sheets, plates, record)
    tabled = tabled_bars(tables, rules, schedule, record)
    first_format = not tabled.counted
    plans = [replace(plan, frames_holes=not first_format) for plan in plans]
    require_plans(plates, plans, tabled, record)
    runs = {plate.id: [each.run for each in tabled.runs if each.plate == plate.id] for plate in plates}
    counted, repeats, unnamed = tabled.counted, list[MarkedCallout](), list[tuple[PlanView, PlanLine]]()
    for plan in plans:
        found, left = _read_plan(plan, schedule, names, record)
        own = [drawn for drawn in found if not drawn.called.repeated]
        runs[plan.plate.id] += runs_in(plan, own, by_plate[plan.plate.id], tabled.stepped, record)
        counted += [drawn.marked for drawn in own]
        repeats += [drawn.marked for drawn in found if drawn not in own]
        unnamed += [(plan, figure) for figure in left]
    if first_format:
        runs = _in_their_meshes(runs)
    tabled.stepped.require_callouts(record)
    compare_counts([(each.mark, each.called.bars) for each in counted], schedule, record)
    compare_series([(each.mark, each.called) for each in counted], schedule, record)
    list_stale(tables, {each.called for each in counted}, record)
    ours = fixed_texts(sheets, tables)
    for view in (*others, *sheets.papers):
        repeats += side_callouts(view, schedule, ours, names, record)
    compare_sketches(sheets, schedule, record)
    list_off_the_sheets(sheets, names, record)
    thinner = thinner_marks(repeats, counted, schedule, record)
    return Reading(plans, tabled.runs, runs, _covers(plates, tables, record), thinner, unnamed)


def _read_plan(
    plan: PlanView, schedule: Mapping[str, ScheduleRow], names: Collection[str], record: Record
) -> tuple[list[PlanCallout], list[PlanLine]]:
    """The callouts of a plan with their lines, and the lines that are left over."""
    labels = [
        replace(label, called=label.called and with_depths(label.called))
        for label in labels_of(plan.view, schedule, _MOVED)
    ]
    found, left = drawn_in(plan, labels, figures_of(plan.view), schedule)
    _check_labels(plan, labels, found, schedule, record)
    list_texts(plan.view, {label.writing for label in labels if label.writing}, names, _NO_MARK, record)
    compare_dimensions(plan.view, record)
    return found, left


def _in_their_meshes(runs: Mapping[str, Sequence[BarRun]]) -> dict[str, list[BarRun]]:
    return {plate: [_in_its_mesh(run, own) for run in own] for plate, own in runs.items()}


def _in_its_mesh(run: BarRun, runs: Sequence[BarRun]) -> BarRun:
    """A run with its spacing. In format 1 a single base bar is called out with none, but was checked at its layer's."""
    if run.role != "base" or run.spacing:
        return run
    alike = (other for other in runs if other.role == "base" and other.spacing and other.axis == run.axis)
    return replace(
        run, spacing=min((other.spacing for other in alike if set(run.faces) & set(other.faces)), default=())
    )


def _covers(
    plates: Sequence[Plate], tables: Sequence[RuledTable], record: Record
) -> dict[str, dict[Layer, float] | None]:
    covers = {plate.id: covers_of(plate, tables) for plate in plates}
    if unknown := [name for name, own in covers.items() if own is None]:
        note = f"The table of layers should give the direction and the cover of all four, in {', '.join(unknown)}."
        record.fault(CheckId.INCOMPLETE_NOTES, note, None)
    return covers


def _check_labels(
    plan: PlanView,
    labels: Sequence[MarkLabel],
    found: Sequence[PlanCallout],
    schedule: Mapping[str, ScheduleRow],
    record: Record,
) -> None:
    """Compares a plan's callouts with the schedule, and notes those that have no text or no line."""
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
        links = drawn.is_of("link")
        if not (drawn.figures or links or drawn.is_of("chair")):
            note = f'Mark {drawn.row.mark}, "{drawn.called.text}", has no line of its own, and was not counted.'
            record.fault(CheckId.CALLOUT_WITHOUT_BAR, note, drawn.place, plate=plan.plate.id)
        else:
            record.understood.append(
                Understood(drawn.called.text, meaning_of(plan.plate, drawn.row, drawn.marked.called), drawn.place)
            )
    if len(dots := links_in(plan.view)) and not any(d.is_of("link") for d in found):
        record.pass_over(f"{len(dots)} dots", "No callout of links speaks of them.", plan.view.place(dots[0]))


def list_lines(unnamed: Sequence[tuple[PlanView, PlanLine]], groups: Sequence[BarGroup], record: Record) -> None:
    """Lists the bar lines that have no callout, save those that only show the lapped end of a counted bar."""
    for plan, figure in unnamed:
        straight = [g.paths for g in groups if g.plate == plan.plate.id and g.paths.shape[1] == 2]
        bars = plan.plate.frame.to_local(np.concatenate([np.zeros((0, 2, 3)), *straight]))[..., :2]
        if figure.span is not None or distances(figure.leg, list(bars)).max(axis=0).min(initial=np.inf) > _ON_A_BAR:
            text = f"A bar line {figure.reach:.0f} mm long"
            record.pass_over(text, "It has no callout, and was not counted.", plan.view.place(figure.leg.mean(axis=0)))
