"""Checks our own drawing of a slab, a wall or a shelter."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from detailer.check import reinforced_plates
from detailer.model.bars import MAIN, BarGroup, Role
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.inspection import Inspection, Observation
from detailer.model.spec import ElementSpec
from detailer.readback.cage import TRIMMERS
from detailer.readback.calculated import CalculatedElement
from detailer.readback.heavier_bars import Judge, Sizes, excused, needed_sizes
from detailer.readback.judging import findings_of, judge, observations, roles_of
from detailer.readback.notes import compare_notes
from detailer.readback.plates.reading import Reading, list_lines, read
from detailer.readback.plates.rebuilding import rebuilt
from detailer.readback.record import Record
from detailer.readback.side_views import record_thinner
from detailer.readback.views import Sheets

_FOR_FULL_STRENGTH: dict[CheckId, tuple[Role, ...]] = {
    CheckId.LAP_LENGTH: MAIN,
    CheckId.LAP_STAGGER: MAIN,
    CheckId.END_BAR_LAP: ("base", "loop", "corner", "starter"),
    CheckId.EDGE_BARS: TRIMMERS,
    CheckId.DIAGONAL_LENGTH: TRIMMERS,
    CheckId.STARTER_LENGTH: ("starter",),
    CheckId.DOWEL_DEPTH: ("dowel",),
}
"""The checks whose lengths grow with the diameter, and the bars that each is about."""


def inspect_plates(
    sheets: Sheets, spec: ElementSpec, record: Record, calculated_of: Callable[[str], CalculatedElement]
) -> Inspection:
    """Reads the bars, and checks them against the calculation."""
    calculated = calculated_of(spec.id)
    reading = read(sheets, calculated.structure.rules, record)
    compare_notes(sheets, calculated.structure, record)
    demands = calculated.demands

    def judged_as(sizes: Sizes) -> list[Finding]:
        return findings_of(reinforced_plates(demands, rebuilt(reading, demands, sizes, Record())))

    groups = rebuilt(reading, demands, {}, record)
    list_lines(reading.unnamed, groups, record)
    findings, maps = judge(demands, groups)
    findings = _with_heavier_bars_excused(findings, groups, calculated, judged_as, record)
    record.observations += _observations(findings, reading)
    record_thinner(reading.thinner, judged_as, record)
    calculated.remark(record)
    return record.inspection(spec.id, [sheets.path], calculated.plates, groups, maps)


def _with_heavier_bars_excused(
    findings: list[Finding], groups: Sequence[BarGroup], calculated: CalculatedElement, judged_as: Judge, record: Record
) -> list[Finding]:
    """The findings, with laps and anchorages judged for the sizes that are needed if that makes them all hold."""

    def suspects(finding: Finding) -> list[BarGroup]:
        return [group for group in groups if group.role in _FOR_FULL_STRENGTH.get(finding.id, ())]

    if not (needed := needed_sizes(findings, calculated.plates, suspects, judged_as)):
        return findings
    for mark, size in needed.sizes.items():
        record.remarks.append(f"Mark {mark} is lapped and anchored for the Ø{size} that is needed, not for its size.")
    return excused(findings, needed.findings)


def _observations(findings: Sequence[Finding], reading: Reading) -> Iterator[Observation]:
    """The findings with their places. One of a wall that has no elevation is shown at a row of its bars."""
    for finding, seen in zip(findings, observations(findings, reading.plans), strict=True):
        rows = [] if seen.place else [each for each in reading.tabled if each.plate == finding.plate]
        row = max(rows, key=lambda each: each.run.role in roles_of(finding), default=None)
        yield replace(seen, place=row.place) if row else seen
