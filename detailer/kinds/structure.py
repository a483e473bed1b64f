"""The stages that every cast-in-place element goes through: forces, demand, bars, findings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from detailer.check import examine, reinforced_plates
from detailer.check.calculation import calculation_of
from detailer.design.demand import Demand
from detailer.design.required import required_mass
from detailer.design.rules import Rules
from detailer.geometry.arrays import Point
from detailer.kinds import notes
from detailer.kinds.issued_plates import choices_of, issued_layouts
from detailer.kinds.revisions import changed_mass, kept_issue
from detailer.layout.element import Layout, lay_out
from detailer.model.check_ids import CheckId
from detailer.model.element import Basis, Element, LoadNote, SupportNote
from detailer.model.findings import Finding, Notice
from detailer.model.forces import PlateForces
from detailer.model.imported import Imported
from detailer.model.marks import numbered
from detailer.model.plate import Layer
from detailer.model.spec import ElementSpec, GivenBars

Progress = Callable[[str], None]

_SLIGHT = 0.15
"""The share of the steel that may change before a layout from scratch is tried too."""


@dataclass(frozen=True, eq=False)
class Analysed:
    forces: Mapping[str, PlateForces]
    """By plate."""
    supports: Sequence[SupportNote]
    notices: Sequence[Notice] = ()
    imported: Imported | None = None


@dataclass(frozen=True, eq=False)
class Structure:
    """What a kind of structure says of itself. The stages do the rest."""

    spec: ElementSpec
    rules: Sequence[Rules]
    """One for each plate, all with the same Parameters."""
    analyse: Callable[[], Analysed]
    volume: float
    given: Mapping[str, GivenBars] = field(default_factory=dict)
    """By plate."""
    loads: Sequence[LoadNote] = ()
    local_loads: tuple[tuple[Point, ...], ...] = ()
    notices: Sequence[Notice] = ()
    spalling_mesh: float = 0.0

    def demands(self, analysed: Analysed) -> list[Demand]:
        return [Demand(rules, analysed.forces[rules.plate.id]) for rules in self.rules]

    @property
    def givens(self) -> list[GivenBars]:
        return [self.given.get(rules.plate.id, GivenBars()) for rules in self.rules]

    def detail(self, progress: Progress, foresee: Callable[[Element], None] = lambda _: None) -> Element:
        """`foresee` may be shown the element before it is checked: as it will be if it holds, but for its findings."""
        progress("forces")
        analysed = self.analyse()
        return self._detailed(analysed, self.demands(analysed), progress, foresee)

    def drafted(self, analysed: Analysed, demands: Sequence[Demand]) -> Element:
        """With the bars and marks of `detail`, but checked only where an issue makes the bars depend on that."""
        if kept_issue(self.spec.detailing):
            return self._detailed(analysed, demands, lambda _: None, lambda _: None)
        return self._draft(analysed, demands, lay_out(demands, self.spec.detailing, self.givens))

    def _detailed(
        self, analysed: Analysed, demands: Sequence[Demand], progress: Progress, foresee: Callable[[Element], None]
    ) -> Element:
        """Of two layouts that hold, the issued one may be heavier by half of the steel that it saves changing."""
        issue, kept = kept_issue(self.spec.detailing), None
        for layout in issued_layouts(demands, self.spec.detailing, self.givens, issue) if issue else ():
            progress("checking the issued bars")
            kept = self._checked(self._draft(analysed, demands, layout), demands, layout)
            if kept.holds:
                break
        if issue and kept and kept.holds and changed_mass(kept, issue) < _SLIGHT * kept.mass:
            return kept
        progress("placing bars")
        layout = lay_out(demands, self.spec.detailing, self.givens)
        draft = self._draft(analysed, demands, layout)
        if not kept:
            foresee(draft)
        progress("checking")
        fresh = self._checked(draft, demands, layout)
        if not (issue and kept and kept.holds):
            return fresh
        return min(kept, fresh, key=lambda each: (not each.holds, each.mass + changed_mass(each, issue) / 2))

    def _checked(self, draft: Element, demands: Sequence[Demand], layout: Layout) -> Element:
        members = reinforced_plates(demands, draft.groups)
        findings = examine(members) + [_given_bars(*entry) for entry in layout.unplaced.items()]
        basis = replace(draft.basis, unconfirmed=self.rules[0].parameters.unconfirmed())
        calculation = calculation_of(members, findings, self.loads)
        found = tuple(replace(finding, working=None) for finding in findings)
        choices = choices_of(layout, self.spec.detailing, self.givens, kept_issue(self.spec.detailing))
        return replace(draft, findings=found, basis=basis, calculation=calculation, choices=choices)

    def _draft(self, analysed: Analysed, demands: Sequence[Demand], layout: Layout) -> Element:
        spec, first, past = self.spec, self.rules[0], self.spec.detailing.past
        groups = numbered(layout.groups, past)
        notices = (*analysed.notices, *self.notices, *notes.notices(self.rules, groups, analysed.supports))
        for rules in self.rules:  # the one value that only the checker reads, so that the draft lists it too
            _ = rules.durable_cover
        basis = Basis(
            consequence=spec.consequence,
            execution_class=3 if spec.consequence == "CC3" else 2,
            layers=tuple(note for plan in layout.plans for note in notes.layers(plan)),
            loads=tuple(self.loads),
            lengths=notes.lengths(first, groups),
            supports=tuple(analysed.supports),
            local_loads=self.local_loads,
            rock=bool(first.shelter and first.shelter.in_rock),
            level=spec.level,
            unconfirmed=first.parameters.unconfirmed(),
            overrides=tuple(sorted(spec.parameters.items())),
            spalling_mesh=self.spalling_mesh,
            annex=first.parameters.annex,
        )
        required = sum(
            required_mass(demand, {layer: plan.depth(layer) for layer in Layer})
            for demand, plan in zip(demands, layout.plans, strict=True)
        )
        plates = tuple(rules.plate for rules in self.rules)
        return Element(
            spec.id, spec.kind, spec.count, plates, groups, (), notices, basis, required, self.volume,
            past=past, imported=analysed.imported,
        )  # fmt: skip


def _given_bars(plate: str, unplaced: int) -> Finding:
    remedy = "Give each zone inside the concrete, at the base mesh's spacing or a multiple of it."
    return Finding(CheckId.GIVEN_BARS, "EN 1992-1-1 8.2", "bars", unplaced, 0, plate=plate, remedy=remedy)
