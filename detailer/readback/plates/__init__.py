"""Checks our own drawing of a slab, a wall or a shelter."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from detailer.model.findings import Finding
from detailer.model.inspection import Inspection, Observation
from detailer.model.spec import ElementSpec
from detailer.readback.calculated import CalculatedElement
from detailer.readback.heavier_bars import Sizes
from detailer.readback.judging import findings_of, judge, observations, roles_of
from detailer.readback.notes import compare_notes
from detailer.readback.plates.heavier import with_heavier_bars_excused
from detailer.readback.plates.reading import Reading, list_lines, read
from detailer.readback.plates.rebuilding import rebuilt
from detailer.readback.record import Record
from detailer.readback.side_views import record_thinner
from detailer.readback.views import Sheets

_AT_A_DEPTH = ("jamb", "sleeve")
"""The bars inside the meshes that work in bending."""
_NO_DEPTH = "Jamb and sleeve bars that are given no depth were taken to lie behind the bars that cross them."


def inspect_plates(
    sheets: Sheets, spec: ElementSpec, record: Record, calculated_of: Callable[[str], CalculatedElement]
) -> Inspection:
    """Reads the bars, and checks them against the calculation."""
    calculated = calculated_of(spec.id)
    reading = read(sheets, calculated.structure.rules, record)
    compare_notes(sheets, calculated.structure, record)
    demands = calculated.demands

    groups = rebuilt(reading, demands, {}, record)
    list_lines(reading.unnamed, groups, record)
    members = calculated.reinforced(groups)
    findings, maps = judge(members)
    if any(run.role in _AT_A_DEPTH and not run.depths for runs in reading.runs.values() for run in runs):
        record.remarks.append(_NO_DEPTH)

    def judged_as(sizes: Sizes) -> list[Finding]:
        return findings_of(calculated.reinforced(rebuilt(reading, demands, sizes, Record())))

    findings = with_heavier_bars_excused(findings, members, judged_as, record)
    record.observations += _observations(findings, reading)
    record_thinner(reading.thinner, judged_as, record)
    calculated.remark(record)
    return record.inspection(spec.id, [sheets.path], calculated.plates, groups, maps)


def _observations(findings: Sequence[Finding], reading: Reading) -> Iterator[Observation]:
    """The findings with their places. One of a wall that has no elevation is shown at a row of its bars."""
    for finding, seen in zip(findings, observations(findings, reading.plans), strict=True):
        rows = [] if seen.place else [each for each in reading.tabled if each.plate == finding.plate]
        row = max(rows, key=lambda each: each.run.role in roles_of(finding), default=None)
        yield replace(seen, place=row.place) if row else seen
