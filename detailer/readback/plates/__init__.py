"""Checks our own drawing of a slab, a wall or a shelter."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.inspection import Inspection
from detailer.model.spec import ElementSpec
from detailer.readback.beside import as_thinner
from detailer.readback.calculated import Calculated
from detailer.readback.judging import MOST_THICKER, judge, observations
from detailer.readback.notes import compare_notes
from detailer.readback.plates.reading import Reading, list_lines, read
from detailer.readback.plates.rebuilding import rebuilt
from detailer.readback.record import Record
from detailer.readback.views import Sheets

FOR_FULL_STRENGTH = (
    CheckId.LAP_LENGTH,
    CheckId.END_BAR_LAP,
    CheckId.LAP_STAGGER,
    CheckId.EDGE_BARS,
    CheckId.DIAGONAL_LENGTH,
    CheckId.STARTER_LENGTH,
    CheckId.DOWEL_DEPTH,
)
"""The checks whose lengths grow with the diameter."""


def inspect_plates(
    sheets: Sheets, spec: ElementSpec, record: Record, calculated_of: Callable[[str], Calculated]
) -> Inspection:
    calculated = calculated_of(spec.id)
    plates = calculated.plates
    reading = read(sheets, plates, record)
    compare_notes(sheets, calculated.layout, record)
    groups = rebuilt(reading.callouts, reading.covers, calculated, record)
    list_lines(reading.unnamed, groups, record)
    findings, maps = judge(calculated.demands, groups)
    findings = _with_steel_to_spare(reading, calculated, findings, record)
    record.observations += observations(findings, reading.plans)
    if reading.thinner:
        _weaker_reading(reading, calculated, findings, record)
    calculated.remark(record)
    return record.inspection(calculated.structure.spec.id, [sheets.path], plates, groups, maps)


def _judged_as(diameters: Mapping[str, int], reading: Reading, calculated: Calculated) -> list[Finding]:
    """The findings if some marks had other diameters."""
    callouts = [
        replace(drawn, called=replace(drawn.called, diameter=diameters.get(drawn.row.mark, drawn.called.diameter)))
        for drawn in reading.callouts
    ]
    return judge(calculated.demands, rebuilt(callouts, reading.covers, calculated, Record()))[0]


def _with_steel_to_spare(
    reading: Reading, calculated: Calculated, findings: list[Finding], record: Record
) -> list[Finding]:
    """Laps and anchorages are checked for a bar's full strength. One that is thicker than it need be is less stressed
    (EN 1992-1-1 eq. 8.3), so lengths that serve a thinner bar, with which everything holds, serve it too.
    """
    short = {(f.plate, f.name) for f in findings if not f.holds and f.id in FOR_FULL_STRENGTH}
    laid = {group.marks[0].partition(".")[0]: group.diameter for group in calculated.layout.groups}
    drawn = {each.row.mark: each.called.diameter for each in reading.callouts}
    thinner = {mark: laid[mark] for mark, size in drawn.items() if size / MOST_THICKER <= laid.get(mark, size) < size}
    others = _judged_as(thinner, reading, calculated) if short and thinner else []
    if not others or not all(finding.holds for finding in others):
        return findings
    for mark, size in thinner.items():
        record.remarks.append(f"Mark {mark} is lapped and anchored for the Ø{size} that is needed, not for its size.")
    return [f for f in findings if (f.plate, f.name) not in short] + [f for f in others if (f.plate, f.name) in short]


def _weaker_reading(reading: Reading, calculated: Calculated, findings: Sequence[Finding], record: Record) -> None:
    """Someone may build by the detail that gives a bar thinner than the plan does, so that must hold too."""
    failed = {(finding.plate, finding.name) for finding in findings if not finding.holds}
    for finding in _judged_as({mark: size for mark, (size, _) in reading.thinner.items()}, reading, calculated):
        if not finding.holds and (finding.plate, finding.name) not in failed:
            record.observations.append(as_thinner(finding, reading.thinner))
