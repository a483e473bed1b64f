"""Judges the bars that were read, as the main view gives them and as the other views do."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

from detailer.inputs.dxf import Writing
from detailer.model.bars import BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.inspection import Observation
from detailer.model.plate import Plate
from detailer.readback.drawn.marks import TracedMark
from detailer.readback.heavier_bars import Sizes, excused, needed_sizes
from detailer.readback.judging import CLASHES, NOT_SEEN
from detailer.readback.record import Record
from detailer.readback.schedule import ScheduleRow
from detailer.readback.side_views import (
    MarkedCallout,
    Thinner,
    compare_dimensions,
    compare_sketches,
    list_off_the_sheets,
    record_thinner,
    side_callouts,
    thinner_marks,
)
from detailer.readback.views import DrawingView, Sheets
from detailer.readback.vocabulary import wordings

DEPTHS = "Depths that the main view does not show are taken by rule, and not read from the sections."

JudgeOfCalled = Callable[[Sequence[TracedMark]], Sequence[Finding]]
"""Gives every finding of an element that has these bars."""


def values_in(key: str, text: str) -> dict[str, str]:
    """What a text has in the braces of one of our wordings; nothing if it is not worded so."""
    for wording in sorted(wordings(key)):
        form = re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.*?)", re.escape(wording)).replace(r"\ ", r"\s*")
        if found := re.search(form + "$" * wording.endswith("}"), text, re.IGNORECASE):
            return {name: value.strip() for name, value in found.groupdict().items()}
    return {}


def read_beside(
    sheets: Sheets, others: Sequence[DrawingView], schedule: Mapping[str, ScheduleRow], ours: Collection[Writing],
    names: Collection[str], record: Record,
) -> list[MarkedCallout]:  # fmt: skip
    """Reads the sections, details and sketches, and gives their callouts."""
    repeats = [
        each for view in (*others, *sheets.papers) for each in side_callouts(view, schedule, ours, names, record)
    ]
    list_off_the_sheets(sheets, names, record)
    compare_sketches(sheets, schedule, record)
    for view in sheets.views:
        compare_dimensions(view, record)
    return repeats


def thinner_than_called(
    repeats: Sequence[MarkedCallout], called: Sequence[TracedMark], schedule: Mapping[str, ScheduleRow], record: Record
) -> Thinner:
    """Compares the callouts of the other views with those of the main view."""
    counted = [MarkedCallout(each.row.mark, each.label.called, each.place) for each in called if each.label.called]
    return thinner_marks(repeats, counted, schedule, record)


def judge_drawn(
    judge: JudgeOfCalled, called: Sequence[TracedMark], groups: Sequence[BarGroup], thinner: Thinner, view: DrawingView,
    plate: Plate, record: Record,
) -> list[Finding]:  # fmt: skip
    """Notes and gives the findings of the bars that were read, which are `groups`."""

    def seen(read: Sequence[TracedMark]) -> list[Finding]:
        return [finding for finding in judge(read) if finding.id not in NOT_SEEN]

    findings = _with_heavier_bars_excused(seen, called, groups, plate, record)
    middle = plate.outline.centroid.coords[0]
    record.observations += [Observation.of(finding, view.place(finding.at or middle)) for finding in findings]
    record.remarks += [DEPTHS, CLASHES]
    record_thinner(thinner, lambda sizes: seen(_resized(called, sizes)), record)
    return findings


def _with_heavier_bars_excused(
    judge: JudgeOfCalled, called: Sequence[TracedMark], groups: Sequence[BarGroup], plate: Plate, record: Record
) -> list[Finding]:
    """The findings, with the embedment of straight bars judged for the sizes that are needed if that makes all hold.

    The cut ends of such a bar pass on no bond, so the needed size's cover is enough there, but not along its sides.
    """
    findings = list(judge(called))
    straight = [group for group in groups if not group.mandrel and group.role != "mesh"]

    def suspects(finding: Finding) -> list[BarGroup]:
        return straight if _of_embedment(finding) or finding.id is CheckId.DURABLE_COVER else []

    if not (needed := needed_sizes(findings, [plate], suspects, lambda sizes: judge(_resized(called, sizes)))):
        return findings
    for mark, size in needed.sizes.items():
        record.remarks.append(f"Mark {mark} is anchored and ended as the Ø{size} that is needed, not for its size.")
    shorter = [_ended_as(each, needed.sizes.get(each.row.mark, each.diameter)) for each in called]
    covers = [finding for finding in judge(shorter) if finding.id is CheckId.DURABLE_COVER]
    return excused(findings, [*filter(_of_embedment, needed.findings), *covers])


def _of_embedment(finding: Finding) -> bool:
    """Whether a check can fail because a bar is too short for its diameter."""
    return finding.kind == "strength" or finding.id is CheckId.JOINT_TIE_ANCHORAGE


def _resized(called: Sequence[TracedMark], sizes: Sizes) -> list[TracedMark]:
    return [replace(c, row=replace(c.row, diameter=sizes[c.row.mark])) if c.row.mark in sizes else c for c in called]


def _ended_as(called: TracedMark, size: int) -> TracedMark:
    """Cut back at both ends by as much as it is thicker, so that the cover of its ends is judged for that size."""
    length = called.row.lengths[0] - 2 * (called.diameter - size)
    return replace(called, row=replace(called.row, lengths=(length, length)))
