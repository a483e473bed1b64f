"""The stages that every cast-in-place element goes through: forces, demand, bars, findings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from detailer.check import examine, subjects_of
from detailer.check.calculation import calculation_of
from detailer.design.demand import Demand
from detailer.design.required import required_mass
from detailer.design.rules import Rules
from detailer.elements import notes
from detailer.layout.element import Layout, lay_out
from detailer.model.brief import Brief, GivenBars
from detailer.model.element import Basis, Element, LoadNote, SupportNote
from detailer.model.findings import Finding, Notice
from detailer.model.forces import PlateForces
from detailer.model.geometry import Point
from detailer.model.marks import numbered
from detailer.model.plate import Layer

Progress = Callable[[str], None]


@dataclass(frozen=True, eq=False)
class Analysed:
    forces: Mapping[str, PlateForces]
    """By plate."""
    supports: Sequence[SupportNote]


@dataclass(frozen=True, eq=False)
class Structure:
    """What a kind of structure says of itself. The stages do the rest."""

    brief: Brief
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

    def detail(self, progress: Progress, foresee: Callable[[Element], None] = lambda _: None) -> Element:
        """`foresee` is shown the element before it is checked: as it will be if it holds, but for its findings."""
        brief = self.brief
        progress("forces")
        analysed = self.analyse()
        demands = self.demands(analysed)
        progress("placing bars")
        layout = lay_out(demands, brief.detailing, [self.given.get(r.plate.id, GivenBars()) for r in self.rules])
        foresee(draft := self._draft(analysed, demands, layout))
        progress("checking")
        subjects = subjects_of(demands, draft.groups)
        findings = examine(subjects) + [_given_bars(*entry) for entry in layout.unplaced.items()]
        basis = replace(draft.basis, unconfirmed=self.rules[0].parameters.unconfirmed())
        calculation = calculation_of(subjects, findings, self.loads)
        found = tuple(replace(finding, working=None) for finding in findings)
        return replace(draft, findings=found, basis=basis, calculation=calculation)

    def _draft(self, analysed: Analysed, demands: Sequence[Demand], layout: Layout) -> Element:
        brief, first, groups = self.brief, self.rules[0], numbered(layout.groups)
        notices = (*self.notices, *notes.notices(self.rules, groups, analysed.supports))
        for rules in self.rules:  # the one value that only the checker reads, so that the draft lists it too
            _ = rules.durable_cover
        basis = Basis(
            consequence=brief.consequence,
            execution_class=3 if brief.consequence == "CC3" else 2,
            layers=tuple(note for plan in layout.plans for note in notes.layers(plan)),
            loads=tuple(self.loads),
            lengths=notes.lengths(first, groups),
            supports=tuple(analysed.supports),
            local_loads=self.local_loads,
            rock=bool(first.shelter and first.shelter.in_rock),
            level=brief.level,
            unconfirmed=first.parameters.unconfirmed(),
            overrides=tuple(sorted(brief.parameters.items())),
            spalling_mesh=self.spalling_mesh,
            annex=first.parameters.annex,
        )
        required = sum(
            required_mass(demand, {layer: plan.depth(layer) for layer in Layer})
            for demand, plan in zip(demands, layout.plans, strict=True)
        )
        plates = tuple(rules.plate for rules in self.rules)
        return Element(brief.id, brief.kind, brief.count, plates, groups, (), notices, basis, required, self.volume)


def _given_bars(plate: str, unplaced: int) -> Finding:
    remedy = "Give each zone inside the concrete, at the base mesh's spacing or a multiple of it."
    return Finding("Given bars that found no room", "EN 1992-1-1 8.2", "bars", unplaced, 0, plate=plate, remedy=remedy)
