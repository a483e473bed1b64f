"""The stages that every cast-in-place element goes through: forces, demand, bars, findings."""

import gc
from collections.abc import Sequence
from dataclasses import replace

from detailer.check import examine, reinforced_plates
from detailer.check.calculation import calculation_of
from detailer.check.remedies import naming_openings
from detailer.check.thickness import naming_thickness
from detailer.design.demand import Demand
from detailer.design.required import required_mass
from detailer.kinds import notes
from detailer.kinds.issued_plates import PlacedBars, choices_of, issued_bars, laid_out
from detailer.kinds.registry import OnDraft, Progress
from detailer.kinds.revisions import changed_mass, kept_issue
from detailer.kinds.structure import Analysed, Structure
from detailer.layout.arrangements import USUAL, Arrangement, first_that_holds
from detailer.model.check_ids import CheckId
from detailer.model.element import Basis, Element, LayerNote
from detailer.model.findings import Finding
from detailer.model.marks import numbered
from detailer.model.plate import Layer, Plate

_SLIGHT = 0.15
"""The share of the steel that may change before a layout from scratch is tried too."""


def detail_structure(structure: Structure, progress: Progress, on_draft: OnDraft) -> Element:
    """Analyses a structure, places its bars and checks them."""
    progress("forces")
    analysed = structure.analyse()
    return _detailed(structure, analysed, structure.demands(analysed), progress, on_draft)


def _detailed(
    structure: Structure, analysed: Analysed, demands: Sequence[Demand], progress: Progress, on_draft: OnDraft
) -> Element:
    """Of two layouts that hold, the issued one may be heavier by half of the steel that it saves changing."""
    issue, kept = kept_issue(structure.spec.detailing), None
    for bars in issued_bars(demands, structure.spec.detailing, structure.givens, issue) if issue else ():
        progress("checking the issued bars")
        kept = _checked(structure, _draft(structure, analysed, demands, bars), demands, bars)
        if kept.holds:
            break
    if issue and kept and kept.holds and changed_mass(kept, issue) < _SLIGHT * kept.mass:
        return kept

    def arranged(arrangement: Arrangement) -> Element:
        progress("placing bars" if arrangement == USUAL else "placing bars in another arrangement")
        bars = laid_out(demands, structure.spec.detailing, structure.givens, arrangement=arrangement)
        draft = _draft(structure, analysed, demands, bars)
        if arrangement == USUAL and not kept:
            on_draft(draft)
        progress("checking")
        gc.collect(1)  # the layout's rounds leave large arrays in cycles, whose memory the check can use
        return _checked(structure, draft, demands, bars)

    fresh = first_that_holds(arranged, lambda element: element.findings)
    if not (issue and kept and kept.holds):
        return fresh
    return min(kept, fresh, key=lambda each: (not each.holds, each.mass + changed_mass(each, issue) / 2))


def _checked(structure: Structure, draft: Element, demands: Sequence[Demand], bars: PlacedBars) -> Element:
    without_links = [plate for plate, given in structure.given.items() if not given.links]
    members = reinforced_plates(demands, draft.groups, without_links)
    findings = examine(members) + [_given_bars(*entry) for entry in bars.unplaced.items()]
    basis = replace(draft.basis, unconfirmed=structure.rules[0].parameters.unconfirmed())
    calculation = calculation_of(members, findings, structure.loads)
    findings = naming_thickness(findings, calculation)
    if all(given.additional for given in structure.givens):
        findings = naming_openings(findings, draft.plates)
    found = tuple(replace(finding, working=None) for finding in findings)
    choices = choices_of(bars, structure.rules, structure.spec.detailing, structure.givens)
    return replace(draft, findings=found, basis=basis, calculation=calculation, choices=choices)


def _draft(structure: Structure, analysed: Analysed, demands: Sequence[Demand], bars: PlacedBars) -> Element:
    spec, first, past = structure.spec, structure.rules[0], structure.spec.detailing.past
    groups = numbered(bars.groups, past)
    notices = (*analysed.notices, *structure.notices, *notes.notices(structure.rules, groups, analysed.supports))
    for rules in structure.rules:  # the values that only the checker reads, so that the draft lists them too
        _ = rules.durable_cover, rules.greatest_spacing("top", True)
    basis = Basis(
        consequence=spec.consequence,
        execution_class=3 if spec.consequence == "CC3" else 2,
        layers=tuple(bars.layers),
        loads=tuple(structure.loads),
        lengths=notes.lengths(first, groups),
        supports=tuple(analysed.supports),
        local_loads=structure.local_loads,
        shelter=first.shelter is not None,
        rock=bool(first.shelter and first.shelter.in_rock),
        level=spec.level,
        unconfirmed=first.parameters.unconfirmed(),
        overrides=tuple(sorted(spec.parameters.items())),
        spalling_mesh=structure.spalling_mesh,
        annex=first.parameters.annex,
    )
    required = sum(required_mass(demand, _depths(demand.rules.plate, bars.layers)) for demand in demands)
    plates = tuple(rules.described for rules in structure.rules)
    return Element(
        spec.id, spec.kind, spec.count, plates, groups, (), notices, basis, required, structure.volume,
        past=past, imported=analysed.imported,
    )  # fmt: skip


def _depths(plate: Plate, layers: Sequence[LayerNote]) -> dict[Layer, float]:
    """d of the base bars."""
    return {n.layer: plate.thickness - n.cover - n.base.diameter / 2 for n in layers if n.plate == plate.id}


def _given_bars(plate: str, unplaced: int) -> Finding:
    remedy = "Give each zone inside the concrete, at the base mesh's spacing or a multiple of it."
    return Finding(CheckId.GIVEN_BARS, "EN 1992-1-1 8.2", "bars", unplaced, 0, plate=plate, remedy=remedy)
