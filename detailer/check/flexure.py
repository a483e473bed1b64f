"""The main steel of each layer against bending, least amounts, anchorage at supports and cracking."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from detailer.check import workings
from detailer.check.clauses import bending_capacity, in_plane_resistance
from detailer.check.reinforced_plate import EC2, Explain, Kind, ReinforcedPlate
from detailer.codes import bending, service
from detailer.design.demand import Demand
from detailer.design.extent import small_holes
from detailer.design.remembered import remembered
from detailer.design.required import lever_arm
from detailer.design.rules import SHELTER_CLAUSE
from detailer.geometry.arrays import Floats, Ints, Mask, Values
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.plate import Layer

THICKER = "a thicker plate, a shorter span or one more support"


@dataclass(frozen=True, eq=False)
class SteelCheck:
    """A check over the cells of one layer, of the sort that more steel can mend."""

    layer: Layer
    id: CheckId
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

    def findings(self, member: ReinforcedPlate) -> list[Finding]:
        return member.worst(
            self.id, self.clause, self.unit, self.demand, self.capacity, layer=self.layer,
            kind=self.kind, cells=self.cells, combination=self.combination, remedy=self.remedy, explain=self.explain,
        )  # fmt: skip


def steel_checks(member: ReinforcedPlate) -> Iterator[SteelCheck]:
    for layer in Layer:
        yield from bending_checks(member, layer)
        yield _least_steel(member, layer)
        yield cracks(member, layer)
        if layer.face == "bottom":
            yield _anchored_at_supports(member, layer)


@remembered
def shortfalls(member: ReinforcedPlate) -> list[SteelCheck]:
    return [check for check in steel_checks(member) if check.failing.any()]


def bending_checks(member: ReinforcedPlate, layer: Layer) -> Iterator[SteelCheck]:
    given = member.provided[layer]
    thicker = THICKER.capitalize() if member.plate.jointed else f"A wider bearing, {THICKER}"
    for situation in member.demand.situations:
        s, envelope = member.rules.strengths(situation), member.demand.bending[layer, situation]
        force, d = given.force[situation], given.depth[situation]
        z = lever_arm(member.demand, layer, situation, d)
        capacity = bending_capacity(force, d, z, s)
        yield SteelCheck(
            layer, CheckId.BENDING, f"{EC2} 6.1, 8.4, 9.2.1.3", "kNm/m", "strength",
            member.raster.counted[layer.axis] & (envelope.moment > 10), envelope.moment / 1000, capacity / 1000,
            force / s.fyd, envelope.moment / z / s.fyd,
            f"{thicker}; or heavier bars in this layer, if the project gives them.",
            envelope.combination, partial(workings.layer_bending, member, layer, situation),
        )  # fmt: skip


@remembered
def _at_rim(demand: Demand, layer: Layer) -> Mask:
    """The sections that reach the edge of a plate that is wide enough to have a field."""
    window = demand.raster.across[layer.axis]
    start, stop = window.runs.ends
    at_edge = (window.low < start + 150) | (window.high > stop - 150)
    return np.asarray(at_edge & (stop - start > demand.rules.averaging_width + 400))


def _share_of_least(member: ReinforcedPlate, layer: Layer) -> Floats:
    """The share of a least amount that a section must have.

    A mesh that has it in the field may begin part of a spacing from the edge; how far, the spacing rule says.
    """
    rules = member.rules
    excused = min(rules.greatest_spacing(layer.face) / 2, 120) / rules.averaging_width
    return np.asarray(1 - _at_rim(member.demand, layer) * excused)


@remembered
def _whole_sections(demand: Demand, axis: int) -> Mask:
    """Bars stop short of a slanting free edge or a hole. These are the sections that reach neither."""
    rules, raster = demand.rules, demand.raster
    slanting = [s.line for s in rules.plate.sides if s.kind == "free" and np.abs(s.tangent).max() < 0.9998]
    holes = [*(hole.polygon for hole in small_holes(rules)), *(sleeves.outline for sleeves in rules.sleeves)]
    ragged = raster.near([*slanting, *holes], rules.end_margin)
    return raster.counted[axis] & ~raster.ledges & (raster.across[axis].mean(ragged.astype(float)) < 1e-6)


def _least_steel(member: ReinforcedPlate, layer: Layer) -> SteelCheck:
    """Only whole sections are checked; the others are left to the rest of the checks."""
    rules, given, cells = member.rules, member.provided[layer], _whole_sections(member.demand, layer.axis)
    if not rules.shelter:
        cells = cells & (member.demand.bending[layer, "normal"].moment > 10)
    bars = member.layers[layer]
    depth = rules.plate.thickness / 2 + np.abs(bars.z[member.own[bars.legs]]).max(initial=0)
    least = rules.least_steel(depth) * _share_of_least(member, layer)
    clause = f"{EC2} 9.2.1.1" + (f"; {SHELTER_CLAUSE}" if rules.shelter else "")
    return SteelCheck(
        layer, CheckId.LEAST_STEEL, clause, "mm²/m", "detailing", cells, least * 1000, given.area * 1000,
        given.area, least,
        "Thicker bars or closer spacings in [detailing], and in this layer if the project gives its bars.",
    )  # fmt: skip


def _anchored_at_supports(member: ReinforcedPlate, layer: Layer) -> SteelCheck:
    least = member.rules.least_anchored * _share_of_least(member, layer)
    area = member.provided[layer].anchored(member.demand.situations[-1])
    return SteelCheck(
        layer, CheckId.ANCHORED_AT_SUPPORTS, f"{EC2} 9.3.1.2", "mm²/m", "detailing",
        member.raster.face_cells[layer.axis] & ~member.raster.ledges, least * 1000, area * 1000, area, least,
        "Thicker plates at this joint." if member.plate.jointed else "A wider bearing, or a thicker plate.",
    )  # fmt: skip


def cracks(member: ReinforcedPlate, layer: Layer) -> SteelCheck:
    rules, given = member.rules, member.provided[layer]
    h, fck = rules.plate.thickness, rules.plate.materials.fck
    peak, lasting = member.demand.service[layer]
    cracked, area = peak > service.cracking_moment(h, fck), given.anchored()
    width, needed = np.zeros((2, *area.shape))
    if cracked.any():
        values = (v[cracked] for v in (lasting, area, *given.size_and_spacing, given.depth["normal"]))
        moment, steel, diameter, spacing, d = values
        width[cracked] = np.minimum(service.crack_width(moment, steel, diameter, spacing, d, h, fck, rules.creep), h)
        needed[cracked] = steel * np.minimum(width[cracked] / rules.crack_limit, 4) ** 0.7
    return SteelCheck(
        layer, CheckId.CRACK_WIDTH, f"{EC2} 7.3.4", "mm", "service", member.raster.counted[layer.axis], width,
        rules.crack_limit, area, needed, f"Closer spacings in [detailing] or in the given bars, or {THICKER}.",
        explain=partial(workings.cracks, member, layer),
    )  # fmt: skip


def section_limits(member: ReinforcedPlate) -> list[Finding]:
    """What no amount of steel mends: the concrete crushing before the steel yields, and too much steel."""
    rules, raster, findings = member.rules, member.raster, []
    for (layer, situation), envelope in member.demand.bending.items():
        s = rules.strengths(situation)
        mu = bending.relative_moment(envelope.crushing, member.provided[layer].depth[situation], s.fcd)
        findings += member.worst(
            CheckId.YIELDING, f"{EC2} 6.1", "-", mu,
            bending.relative_moment_limit(s.fyd), kind="strength", cells=raster.counted[layer.axis],
            combination=envelope.combination, remedy=f"Stronger concrete, {THICKER}.",
            explain=partial(workings.yielding, member, layer, situation),
        )  # fmt: skip
    for situation in member.demand.situations:
        sliding, combination = member.demand.sliding[situation]
        findings += member.worst(
            CheckId.IN_PLANE_STRUTS, f"{EC2} 6.2.2(6), F.1", "kN/m", sliding,
            in_plane_resistance(rules.plate.thickness, rules.strengths(situation)), kind="strength",
            cells=raster.field & (sliding > 1), combination=combination, remedy="A thicker plate or stronger concrete.",
            explain=partial(workings.in_plane, member, situation, sliding),
        )  # fmt: skip
    greatest = rules.parameters["steel_ratio_max"] * rules.plate.thickness
    for layer, given in member.provided.items():
        findings += member.worst(
            CheckId.GREATEST_STEEL, f"{EC2} 9.2.1.1(3)", "mm²/m", given.area * 1000, greatest * 1000,
            cells=raster.counted[layer.axis], remedy="A thicker plate.",
        )  # fmt: skip
    return findings
