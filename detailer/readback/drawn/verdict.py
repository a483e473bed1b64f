"""Judges the bars that were read, as the main view gives them and as the other views do."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from detailer.inputs.dxf import Writing
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.inspection import Observation, Place
from detailer.model.plate import Plate
from detailer.readback.beside import (
    as_thinner,
    compare_dimensions,
    compare_sketches,
    list_off_the_sheets,
    side_callouts,
    thinner_marks,
)
from detailer.readback.drawn.hints import Hints
from detailer.readback.drawn.naming import Called
from detailer.readback.judging import CLASHES, MOST_THICKER, NOT_SEEN
from detailer.readback.record import Record
from detailer.readback.schedule import Listed
from detailer.readback.views import Sheets, View
from detailer.readback.vocabulary import wordings

DEPTHS = "Depths that the main view does not show are those of the program's own layout, not of the sections."


Judge = Callable[[Sequence[Called]], Sequence[Finding]]
Thinner = Mapping[str, tuple[int, Place]]


def values_in(key: str, text: str) -> dict[str, str]:
    """What a text has in the braces of one of our wordings; nothing if it is not worded so."""
    for wording in sorted(wordings(key)):
        form = re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.*?)", re.escape(wording)).replace(r"\ ", r"\s*")
        if found := re.search(form + "$" * wording.endswith("}"), text, re.IGNORECASE):
            return {name: value.strip() for name, value in found.groupdict().items()}
    return {}


def read_beside(
    sheets: Sheets, others: Sequence[View], called: Sequence[Called], schedule: Mapping[str, Listed],
    ours: Collection[Writing], names: Collection[str], record: Record,
) -> Thinner:  # fmt: skip
    """Reads the sections, details and sketches, and gives the marks that they have thinner than the schedule."""
    repeats = [
        each for view in (*others, *sheets.papers) for each in side_callouts(view, schedule, ours, names, record)
    ]
    list_off_the_sheets(sheets, names, record)
    compare_sketches(sheets, schedule, record)
    for view in sheets.views:
        compare_dimensions(view, record)
    spacings: dict[str, list[tuple[int, ...]]] = {}
    for each in called:
        spacings.setdefault(each.row.mark, []).append(each.label.called.spacing if each.label.called else ())
    return thinner_marks(repeats, spacings, schedule, record)


def with_steel_to_spare(judge: Judge, called: Sequence[Called], hints: Hints, record: Record) -> list[Finding]:
    """The findings, with no blame on a straight bar for being thicker than it need be.

    An embedment that serves a thinner bar, with which everything holds, serves it too (EN 1992-1-1 eq. 8.3). Its cut
    ends pass on no bond, so there the thinner bar's cover is enough.
    """
    findings = list(judge(called))
    laid = {group.marks[0]: group.diameter for group in hints.groups}
    spare = {
        each: laid[each.row.mark]
        for each in called
        if not each.row.legs and each.diameter / MOST_THICKER <= laid.get(each.row.mark, 0) < each.diameter
    }
    if not spare or all(finding.holds or finding.id in NOT_SEEN for finding in findings):
        return findings
    thinner = {f.name: f for f in judge([_as(c, diameter=spare[c]) if c in spare else c for c in called])}
    if not all(finding.holds or finding.id in NOT_SEEN for finding in thinner.values()):
        return findings
    cut = {each: (each.row.lengths[0] - 2 * (each.diameter - size),) * 2 for each, size in spare.items()}
    others = {name: f for name, f in thinner.items() if f.kind == "strength" or f.id is CheckId.JOINT_TIE_ANCHORAGE}
    others |= {
        f.name: f
        for f in judge([_as(c, lengths=cut[c]) if c in cut else c for c in called])
        if f.id is CheckId.DURABLE_COVER
    }
    for each, size in spare.items():
        record.remarks.append(
            f"Mark {each.row.mark} is anchored and ended as the Ø{size} that is needed, not for its size."
        )
    return [finding if finding.holds else others.get(finding.name, finding) for finding in findings]


def _as(called: Called, **changes: Any) -> Called:
    return replace(called, row=replace(called.row, **changes))


def record_findings(findings: Sequence[Finding], view: View, plate: Plate, record: Record) -> None:
    """One that has no place of its own is shown at the middle of the plate."""
    for finding in (finding for finding in findings if finding.id not in NOT_SEEN):
        record.observations.append(Observation.of(finding, view.place(finding.at or plate.outline.centroid.coords[0])))
    record.remarks += [DEPTHS, CLASHES]


def weaker_reading(judge: Judge, called: Sequence[Called], thinner: Thinner, record: Record) -> None:
    """Someone may build by the detail that gives a bar thinner than the plan does, so that must hold too."""
    if not thinner:
        return
    weaker = [_as(each, diameter=thinner[each.row.mark][0]) if each.row.mark in thinner else each for each in called]
    known = {seen.name for seen in record.observations if not seen.holds}
    for finding in judge(weaker):
        if not (finding.holds or finding.id in NOT_SEEN or finding.name in known):
            record.observations.append(as_thinner(finding, thinner))
