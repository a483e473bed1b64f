"""Checks our own drawing of a slab, a wall or a shelter."""

from collections.abc import Sequence
from dataclasses import replace

from detailer.model.findings import Finding
from detailer.model.inspection import Inspection
from detailer.readback.calculated import Calculated
from detailer.readback.judging import CLASHES, judge, observations
from detailer.readback.notes import compare_notes
from detailer.readback.plates.reading import Reading, list_lines, read
from detailer.readback.plates.rebuilding import rebuilt
from detailer.readback.record import Record
from detailer.readback.views import Sheets


def inspect_plates(sheets: Sheets, calculated: Calculated, record: Record) -> Inspection:
    plates = calculated.plates
    reading = read(sheets, plates, record)
    compare_notes(sheets, calculated.layout, record)
    groups = rebuilt(reading.callouts, reading.covers, calculated, record)
    list_lines(reading.unnamed, groups, record)
    findings, maps = judge(calculated.demands, groups)
    record.observations += observations(findings, reading.plans)
    if reading.thinner:
        _weaker_reading(reading, calculated, findings, record)
    record.remarks += [CLASHES, *calculated.remarks]
    return record.inspection(calculated.structure.brief.id, [sheets.path], plates, groups, maps)


def _weaker_reading(reading: Reading, calculated: Calculated, findings: Sequence[Finding], record: Record) -> None:
    """Someone may build by the detail that gives a bar thinner than the plan does, so that must hold too."""
    callouts = [
        replace(drawn, called=replace(drawn.called, diameter=reading.thinner[drawn.row.mark][0]))
        if drawn.row.mark in reading.thinner
        else drawn
        for drawn in reading.callouts
    ]
    groups = rebuilt(callouts, reading.covers, calculated, Record())
    failed = {(finding.plate, finding.name) for finding in findings if not finding.holds}
    for finding in judge(calculated.demands, groups)[0]:
        if not finding.holds and (finding.plate, finding.name) not in failed:
            sizes = ", ".join(f"mark {mark} as Ø{size}" for mark, (size, _) in reading.thinner.items())
            (seen,), place = observations([finding], reading.plans), next(iter(reading.thinner.values()))[1]
            note = f"It fails with the bars as a section, a detail or a sketch gives them: {sizes}. Correct those."
            record.observations.append(replace(seen, note=note, place=place))
