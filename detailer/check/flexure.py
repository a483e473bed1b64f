"""The main steel of each layer against bending, least amounts, anchorage at supports and cracking."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from detailer.check import workings
from detailer.check.clauses import bending_capacity, in_plane_resistance
from detailer.check.subject import EC2, Explain, Kind, Subject
from detailer.codes import bending, service
from detailer.design.extent import small_holes
from detailer.design.required import lever_arm
from detailer.design.rules import SHELTER_CLAUSE, once
from detailer.model.findings import Finding
from detailer.model.geometry import Floats, Ints, Mask, Values
from detailer.model.plate import Layer

THICKER = "a thicker plate, a shorter span or one more support"


@dataclass(frozen=True, eq=False)
class SteelCheck:
    """A check over the cells of one layer, of the sort that more steel can mend."""

    layer: Layer
    name: str
    clause: str
    unit: str
    kind: Kind
    cells: Mask
    demand: Values
    capacity: Values
    area: Floats
    """mm²/mm that the check counted."""
    needed: Floats
    """mm²/mm that it would just hold with."""
    remedy: str
    combination: Ints | str = ""
    explain: Explain | None = None

    @property
    def failing(self) -> Mask:
        return np.asarray(self.cells & (self.demand > self.capacity))

    def findings(self, subject: Subject) -> list[Finding]:
        return subject.worst(
            f"{self.name}, {subject.name(self.layer)}", self.clause, self.unit, self.demand, self.capacity,
            kind=self.kind, cells=self.cells, combination=self.combination, remedy=self.remedy, explain=self.explain,
        )  # fmt: skip


def steel_checks(subject: Subject) -> Iterator[SteelCheck]:
    for layer in Layer:
        yield from bending_checks(subject, layer)
        yield _least_steel(subject, layer)
        yield cracks(subject, layer)
        if layer.face == "bottom":
            yield _anchored_at_supports(subject, layer)


@once
def shortfalls(subject: Subject) -> list[SteelCheck]:
    return [check for check in steel_checks(subject) if check.failing.any()]


def bending_checks(subject: Subject, layer: Layer) -> Iterator[SteelCheck]:
    given = subject.provided[layer]
    for situation in subject.demand.situations:
        s, envelope = subject.rules.strengths(situation), subject.demand.bending[layer, situation]
        force, d = given.force[situation], given.depth[situation]
        z = lever_arm(subject.demand, layer, situation, d)
        capacity = bending_capacity(force, d, z, s)
        yield SteelCheck(
            layer, "Bending", f"{EC2} 6.1, 8.4, 9.2.1.3", "kNm/m", "strength",
            subject.raster.counted[layer.axis] & (envelope.moment > 10), envelope.moment / 1000, capacity / 1000,
            force / s.fyd, envelope.moment / z / s.fyd,
            f"More or better anchored bars in this layer, a wider bearing, or {THICKER}.", envelope.combination,
            partial(workings.layer_bending, subject, layer, situation),
        )  # fmt: skip


def _at_rim(subject: Subject, layer: Layer) -> Floats:
    """The share of a least amount that a section must have.

    A mesh that has it in the field may begin part of a spacing from the edge; how far, the spacing rule says.
    """
    window, rules = subject.raster.across[layer.axis], subject.rules
    start, stop = window.runs.ends
    at_edge = (window.low < start + 150) | (window.high > stop - 150)
    at_edge &= stop - start > rules.averaging_width + 400  # a narrow plate has no field to make up for it
    return np.asarray(1 - at_edge * min(rules.greatest_spacing(layer.face) / 2, 120) / rules.averaging_width)


def _least_steel(subject: Subject, layer: Layer) -> SteelCheck:
    """Bars stop short of a slanting free edge or a hole, so sections that reach one are left to the rest."""
    rules, raster, given = subject.rules, subject.raster, subject.provided[layer]
    slanting = [s.line for s in subject.plate.sides if s.kind == "free" and np.abs(s.tangent).max() < 0.9998]
    ragged = raster.near([*slanting, *(hole.polygon for hole in small_holes(rules))], rules.end_margin)
    cells = raster.counted[layer.axis] & ~raster.ledges & (raster.across[layer.axis].mean(ragged.astype(float)) < 1e-6)
    if not rules.shelter:
        cells &= subject.demand.bending[layer, "normal"].moment > 10
    depth = rules.plate.thickness / 2 + np.abs(given.bars.z[subject.own[given.bars.legs]]).max(initial=0)
    least = rules.least_steel(depth) * _at_rim(subject, layer)
    clause = f"{EC2} 9.2.1.1" + (f"; {SHELTER_CLAUSE}" if rules.shelter else "")
    return SteelCheck(
        layer, "Least steel", clause, "mm²/m", "detailing", cells, least * 1000, given.area * 1000,
        given.area, least, "A heavier base mesh in this layer.",
    )  # fmt: skip


def _anchored_at_supports(subject: Subject, layer: Layer) -> SteelCheck:
    least = subject.rules.least_anchored * _at_rim(subject, layer)
    area = subject.provided[layer].anchored(subject.demand.situations[-1])
    return SteelCheck(
        layer, "Field bars anchored at supports", f"{EC2} 9.3.1.2", "mm²/m", "detailing",
        subject.raster.face_cells[layer.axis] & ~subject.raster.ledges, least * 1000, area * 1000, area, least,
        "A wider bearing, or U-bars at this edge.",
    )  # fmt: skip


def cracks(subject: Subject, layer: Layer) -> SteelCheck:
    rules, given = subject.rules, subject.provided[layer]
    h, fck = rules.plate.thickness, rules.plate.materials.fck
    peak, lasting = subject.demand.service[layer]
    cracked, area = peak > service.cracking_moment(h, fck), given.anchored()
    width = np.zeros(area.shape)
    if cracked.any():
        values = (v[cracked] for v in (lasting, area, *given.size_and_spacing, given.depth["normal"]))
        moment, steel, diameter, spacing, d = values
        width[cracked] = np.minimum(service.crack_width(moment, steel, diameter, spacing, d, h, fck, rules.creep), h)
    return SteelCheck(
        layer, "Crack width", f"{EC2} 7.3.4", "mm", "service", subject.raster.counted[layer.axis], width,
        rules.crack_limit, area, area * np.minimum(width / rules.crack_limit, 4) ** 0.7,
        f"More and thinner bars in this layer, or {THICKER}.", explain=partial(workings.cracks, subject, layer),
    )  # fmt: skip


def section_limits(subject: Subject) -> list[Finding]:
    """What no amount of steel mends: the concrete crushing before the steel yields, and too much steel."""
    rules, raster, findings = subject.rules, subject.raster, []
    for (layer, situation), envelope in subject.demand.bending.items():
        s = rules.strengths(situation)
        mu = bending.relative_moment(envelope.crushing, subject.provided[layer].depth[situation], s.fcd)
        findings += subject.worst(
            "Steel yields before the concrete crushes (μ)", f"{EC2} 6.1", "-", mu,
            bending.relative_moment_limit(s.fyd), kind="strength", cells=raster.counted[layer.axis],
            combination=envelope.combination, remedy=f"Stronger concrete, {THICKER}.",
            explain=partial(workings.yielding, subject, layer, situation),
        )  # fmt: skip
    for situation in subject.demand.situations:
        sliding, combination = subject.demand.sliding(situation)
        findings += subject.worst(
            "Struts in the plate's plane", f"{EC2} 6.2.2(6), F.1", "kN/m", sliding,
            in_plane_resistance(rules.plate.thickness, rules.strengths(situation)), kind="strength",
            cells=raster.field & (sliding > 1), combination=combination, remedy="A thicker plate or stronger concrete.",
            explain=partial(workings.in_plane, subject, situation, sliding),
        )  # fmt: skip
    greatest = rules.parameters["steel_ratio_max"] * rules.plate.thickness
    for layer, given in subject.provided.items():
        findings += subject.worst(
            "Greatest steel", f"{EC2} 9.2.1.1(3)", "mm²/m", given.area * 1000, greatest * 1000,
            cells=raster.counted[layer.axis], remedy="A thicker plate.",
        )  # fmt: skip
    return findings
