"""The least thickness at which a plate would need no shear links: an estimate from the forces at its present one.

The thicker plate has the same main bars and more weight, and its sections lie further from the supports.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from detailer.check.punching import PunchingLoad, concrete_stresses, punching_loads, steel_near
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.check.shear import ShearSections, any_checked, concrete_use, one_way, overloaded_sections
from detailer.codes import shear
from detailer.codes.combinations import PERMANENT
from detailer.codes.materials import CONCRETE_WEIGHT
from detailer.geometry.arrays import Floats, Mask, Values
from detailer.model.calculation import Calculation
from detailer.model.check_ids import CheckId
from detailer.model.element import LoadNote
from detailer.model.findings import Finding
from detailer.model.forces import VX, VY
from detailer.model.loads import Combination

STEP = 10
"""mm between the thicknesses that are tried."""
MOST_TIMES = 3
"""No plate is tried at more than this many times its thickness."""
NEAR_LIMIT = 0.8
"""Sections whose concrete is less used than this are left out."""
REDISTRIBUTION = 1.05
"""On the forces: a plate that grows stiffer draws more from the plates and spans beside it."""
WALL_RESTRAINT = 0.1
"""More on a shelter wall's forces for each time that its thickness is added: it takes more of the roof's moment."""
MOST_OF_SPAN = 0.625
"""The share of a span's weight that its fixed end takes if the other is pinned."""
TABLE_WEIGHT_FACTOR = 1.35
"""On the own weight in a combination of an imported table, whose factors are not known."""

_CONCRETE_ALONE = (CheckId.SHEAR_WITHOUT_LINKS, CheckId.PUNCHING, CheckId.THICKNESS_FOR_LINKS)

Holds = Callable[[float], bool]
"""Whether the concrete alone is enough in a plate that is so many mm thicker."""


def thickness_without_links(member: ReinforcedPlate, loads: Sequence[LoadNote]) -> float | None:
    """None if the plate needs no links as it is, and infinite if no thickness helps. `loads` are those on it."""
    h = member.plate.thickness
    punching = [(load, *steel_near(member, load.footprint, load.face)) for load in punching_loads(member)]
    punched = any(np.greater(*concrete_stresses(member, *each)) for each in punching)
    if not punched and one_way(member).excess.max() <= 1:
        return None
    weight = _weight(member, loads)
    widths = _carried_widths(member, weight)
    in_punching = [_in_punching(member, *each, weight) for each in punching]
    tried, more = [step - h for step in range((int(h) // STEP + 1) * STEP, int(MOST_TIMES * h) + 1, STEP)], 0.0
    # In a thicker plate a bar must run further past a section to count, which may call for a thicker plate still.
    while True:
        overloaded = overloaded_sections(member, NEAR_LIMIT, member.rules.depth + more)
        conditions: list[Holds] = [partial(_in_shear, member, list(overloaded), widths), *in_punching]
        if more and all(holds(more) for holds in conditions):
            return h + more
        more = _least([each for each in tried if each > more], conditions)
        if math.isinf(more):
            return more


def _least(tried: Sequence[float], conditions: Sequence[Holds]) -> float:
    first = bisect_left(tried, True, key=lambda more: all(holds(more) for holds in conditions))
    return tried[first] if first < len(tried) else math.inf


@dataclass(frozen=True)
class _Weight:
    """The combination that is nearest to the permanent loads alone. It shows where a slab's own weight goes."""

    index: int
    pressure: float
    """MPa that it has all over the slab, at the least."""


def _weight(member: ReinforcedPlate, loads: Sequence[LoadNote]) -> _Weight:
    combinations = member.demand.forces.combinations
    ordinary = [i for i, each in enumerate(combinations) if each.factors.get(PERMANENT) and not each.dynamic]
    lasting = member.demand.indices("quasi-permanent")[0]
    index = min(ordinary, key=lambda i: len(combinations[i].factors), default=lasting)
    even = sum(load.value for load in loads if load.key == "permanent" and load.load is None) / 1e3
    pressure = member.plate.thickness * CONCRETE_WEIGHT + max(even, 0.0)
    return _Weight(index, pressure * combinations[index].factors.get(PERMANENT, 1.0))


def _weight_factor(member: ReinforcedPlate, combination: Combination) -> float:
    """On the weight that acts square to the plate. For a wall that is the horizontal shock."""
    if member.plate.wall:
        return combination.sideways
    return abs(combination.factors.get(PERMANENT, TABLE_WEIGHT_FACTOR))


def _thinned(ratio: Values, d: Values, more: float) -> Floats:
    """ρ_l of the same bars in a plate that is thicker by `more`."""
    return np.asarray(ratio * d / (d + more))


def _carried_widths(member: ReinforcedPlate, weight: _Weight) -> Floats:
    """The width of plate whose weight passes through each section near the limit. A wall spans its height at most."""
    plate, raster = member.plate, member.raster
    if plate.wall:
        return np.full(raster.shape, plate.clear.bounds[3] - plate.clear.bounds[1])
    widths, cells = np.zeros(raster.shape), raster.field & (concrete_use(member)[1] > NEAR_LIMIT)
    if cells.any():
        forces = member.demand.forces.at(raster.samples[cells])[weight.index]
        widths[cells] = np.hypot(forces[:, VX], forces[:, VY]) / weight.pressure
    if plate.jointed:  # the walls that stand on a roof are in those forces too, but grow no heavier with it
        left, low, right, high = plate.clear.bounds
        return widths.clip(max=MOST_OF_SPAN * float(min(right - left, high - low)))
    return widths


def _in_shear(member: ReinforcedPlate, overloaded: Sequence[ShearSections], widths: Floats, more: float) -> bool:
    """Whether the concrete alone carries the shear in a plate that is thicker by `more`."""
    failing = np.zeros(member.raster.shape, dtype=bool)
    for sections in overloaded:
        failing[sections.cells] |= ~_carried(member, sections, widths[sections.cells], more)
    return not (failing.any() and any_checked(member.demand, member.rules.depth + more, failing))


def _carried(member: ReinforcedPlate, sections: ShearSections, widths: Floats, more: float) -> Mask:
    """Which of the sections need no links in a plate that is thicker by `more`."""
    plate, combination = member.plate, sections.combination
    s, h = member.rules.strengths(combination.situation), plate.thickness
    force = sections.force + _weight_factor(member, combination) * CONCRETE_WEIGHT * widths * more
    growth = force / np.maximum(sections.force, 1e-9)
    ratio = _thinned(sections.ratio, sections.depth, more)
    stress = sections.compression * h / (h + more) * np.where(sections.compression < 0, growth, 1)
    concrete = shear.concrete_resistance(sections.depth + more, ratio, s, stress)
    restraint = WALL_RESTRAINT if plate.wall and plate.jointed else 0.0
    return np.asarray((REDISTRIBUTION + restraint * more / h) * force <= concrete)


def _in_punching(member: ReinforcedPlate, load: PunchingLoad, d: float, ratio: float, weight: _Weight) -> Holds:
    area = load.forces[weight.index] / weight.pressure if load.column else 0.0
    per_thickness = _weight_factor(member, member.demand.forces.combinations[load.index]) * CONCRETE_WEIGHT * area

    def holds(more: float) -> bool:
        growth = 1 + per_thickness * more / load.force
        heavier = replace(load, forces=REDISTRIBUTION * growth * load.forces)
        stress, concrete = concrete_stresses(member, heavier, d + more, float(_thinned(ratio, d, more)))
        return stress <= concrete

    return holds


def naming_thickness(findings: Sequence[Finding], calculation: Calculation) -> list[Finding]:
    """The findings, with that thickness as the remedy where the concrete fails and can have no links."""
    thicknesses = {plate.plate: plate.thickness_without_links for plate in calculation.plates}
    result = []
    for finding in findings:
        thickness = thicknesses.get(finding.plate)
        if finding.id in _CONCRETE_ALONE and not finding.holds and thickness:
            result.append(replace(finding, remedy=_remedy(thickness)))
        else:
            result.append(finding)
    return result


def _remedy(thickness: float) -> str:
    if math.isinf(thickness):
        return "Links in a plate of at least 200 mm, or one more support. A thicker plate alone may not be enough."
    return f"A thickness of {thickness:.0f} mm, which needs no links with these main bars."
