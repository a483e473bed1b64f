"""Checks our own drawing of a slab, a wall or a shelter."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from detailer.model.bars import MAIN, BarGroup, Role
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.inspection import Inspection, Observation
from detailer.model.spec import ElementSpec
from detailer.readback.cage import TRIMMERS
from detailer.readback.calculated import CalculatedElement
from detailer.readback.heavier_bars import Judge, Sizes, excused, key_of, needed_sizes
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
_MOST_GAINED = 1.3
"""The utilisation beyond which no depth of the jamb bars could make a check hold."""
_AGAINST_THE_MESHES = "Jamb and sleeve bars were taken to lie as near the faces as they can. Deeper, a check fails."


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
    findings, maps = judge(calculated.reinforced(groups))
    if tight := _tight_if_it_helps(reading, calculated, findings):
        reading, groups = tight, rebuilt(tight, demands, {}, Record())
        findings, maps = judge(calculated.reinforced(groups))
        record.remarks.append(_AGAINST_THE_MESHES)

    def judged_as(sizes: Sizes) -> list[Finding]:
        return findings_of(calculated.reinforced(rebuilt(reading, demands, sizes, Record())))

    findings = _with_heavier_bars_excused(findings, groups, calculated, judged_as, record)
    record.observations += _observations(findings, reading)
    record_thinner(reading.thinner, judged_as, record)
    calculated.remark(record)
    return record.inspection(spec.id, [sheets.path], calculated.plates, groups, maps)


def _tight_if_it_helps(reading: Reading, calculated: CalculatedElement, findings: Sequence[Finding]) -> Reading | None:
    """The reading with its jamb and sleeve bars hard against the meshes, if fewer checks fail so and no others.

    A plan does not give the depth of these bars, and they are first taken to lie behind others.
    """
    failing = [finding for finding in findings if not finding.holds]
    if not any(finding.kind != "detailing" and 1 < finding.utilisation < _MOST_GAINED for finding in failing):
        return None
    runs = {plate: [replace(run, tight=True) for run in own] for plate, own in reading.runs.items()}
    tight = replace(reading, runs=runs)
    others = findings_of(calculated.reinforced(rebuilt(tight, calculated.demands, {}, Record())))
    return tight if {key_of(each) for each in others if not each.holds} < set(map(key_of, failing)) else None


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
