"""The stages that every element of one plate goes through: forces, demand, bars, findings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from detailer.analysis import LineRestraint, PadRestraint, Shell, analyse, default_mesh_size
from detailer.check import check
from detailer.codes.materials import modulus
from detailer.design.demand import Demand
from detailer.design.extent import carrying
from detailer.design.required import required_mass
from detailer.design.rules import Rules
from detailer.elements import notes
from detailer.elements.loading import Loading, footprint
from detailer.layout import lay_out
from detailer.model.brief import PlateBrief
from detailer.model.element import Basis, Element, LoadNote
from detailer.model.findings import Finding, Notice
from detailer.model.forces import PlateForces
from detailer.model.loads import PointLoad
from detailer.model.marks import numbered
from detailer.model.plate import Edge, Layer

Progress = Callable[[str], None]


@dataclass(frozen=True, eq=False)
class SinglePlate:
    brief: PlateBrief
    rules: Rules
    loading: Loading
    in_plane: Callable[[Edge], tuple[bool, bool]] = lambda _: (False, False)
    """Whether a support line holds the plate along x and along y."""
    loads: Sequence[LoadNote] = ()
    """Beside the brief's own."""
    notices: Sequence[Notice] = ()

    def _shell(self) -> Shell:
        plate = self.rules.plate
        lines = [
            LineRestraint(
                edge.name,
                edge.start,
                edge.end,
                "fixed" if edge.kind == "fixed" else "simple",
                self.in_plane(edge),
            )
            for edge in plate.support_lines
        ]
        lines += [
            LineRestraint(support.name, support.start, support.end, "line") for support in plate.line_supports
        ]
        pads = tuple(PadRestraint(column.name, column.footprint) for column in plate.columns)
        return Shell(
            plate.id,
            plate.frame,
            carrying(self.rules),
            plate.thickness,
            modulus(plate.materials.fck),
            tuple(lines),
            pads,
        )

    def _forces(self) -> PlateForces:
        shell, cases, combinations = self._shell(), self.loading.cases, self.loading.combinations
        solution = analyse([shell], cases, self.brief.mesh_size or default_mesh_size([shell]))
        points: dict[bytes, tuple[PointLoad, list[float]]] = {}
        for case in cases:
            for load in (load for load in case.loads if isinstance(load, PointLoad)):
                total = points.setdefault(load.footprint.wkb, (load, [0.0] * len(combinations)))[1]
                total[:] = [
                    t + load.force * c.factors.get(case.name, 0.0)
                    for t, c in zip(total, combinations, strict=True)
                ]
        places = [footprint(action.load) for action in self.brief.actions]
        return replace(
            solution.forces(shell.id, combinations),
            concentrated=tuple(place.buffer(1) for place in places if place is not None),
            punches=tuple((load.footprint, np.array(total)) for load, total in points.values()),
        )

    def forces(self) -> dict[str, PlateForces]:
        return {self.rules.plate.id: self._forces()}

    def demand(self) -> Demand:
        return Demand(self.rules, self._forces())

    def detail(self, progress: Progress) -> Element:
        brief, rules = self.brief, self.rules
        progress("forces")
        demand = self.demand()
        progress("placing bars")
        layout = lay_out(demand, brief.detailing, brief.bars)
        groups = numbered(layout.groups)
        progress("checking")
        findings = check([demand], groups)
        if brief.bars.zones:
            findings.append(Finding(
                "Given bars that found no room", "EN 1992-1-1 8.2", "bars", layout.unplaced, 0, plate=rules.plate.id,
                remedy="Give each zone inside the concrete, at the base mesh's spacing or a multiple of it.",
            ))  # fmt: skip
        supports = notes.supports(demand)
        loads, places = notes.loads(rules.plate, brief.actions)
        basis = Basis(
            brief.consequence, 3 if brief.consequence == "CC3" else 2, notes.layers(layout.plan), (*loads, *self.loads),
            notes.lengths(rules, groups), supports, places, bool(rules.shelter and rules.shelter.in_rock), brief.level,
            rules.parameters.unconfirmed(), tuple(sorted(brief.parameters.items())),
        )  # fmt: skip
        required = required_mass(demand, {layer: layout.plan.depth(layer) for layer in Layer})
        notices = (*self.notices, *notes.notices(rules, groups, supports))
        return Element(
            brief.id,
            brief.kind,
            brief.count,
            (rules.plate,),
            groups,
            tuple(findings),
            notices,
            basis,
            required,
        )
