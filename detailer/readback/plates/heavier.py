"""The heavier-bar rule in cast-in-place plates: which checks it may excuse, and when a lap is stressed too much.

A thick bar among thin ones takes more of their force than the needed size would, and may be as highly stressed as they
are. So a short lap must also suit the stress that the drawn bars have there (EN 1992-1-1 eq. 8.3).
"""

from collections.abc import Collection, Sequence

import numpy as np

from detailer.check.flexure import bending_checks
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.geometry.arrays import Floats
from detailer.model.bars import MAIN, BarGroup, Role
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.plate import Layer
from detailer.readback.cage import TRIMMERS
from detailer.readback.heavier_bars import MOST_THICKER, Judge, excused, needed_sizes
from detailer.readback.record import Record

_FOR_FULL_STRENGTH: dict[CheckId, tuple[Role, ...]] = {
    CheckId.LAP_LENGTH: MAIN,
    CheckId.LAP_STAGGER: MAIN,
    CheckId.END_BAR_LAP: ("base", "loop", "corner", "starter"),
    CheckId.EDGE_BARS: TRIMMERS,
    CheckId.DIAGONAL_LENGTH: TRIMMERS,
    CheckId.STARTER_LENGTH: ("starter",),
}
"""The checks whose lengths follow from a bar's stress, and the bars that each is about. A dowel's depth in the rock
is a rule in its own diameters, and is not among them."""
_LAPS = (CheckId.LAP_LENGTH, CheckId.END_BAR_LAP)


def with_heavier_bars_excused(
    findings: list[Finding], members: Sequence[ReinforcedPlate], judged_as: Judge, record: Record
) -> list[Finding]:
    """The members' findings, with laps and anchorages judged for the sizes that are needed if that makes all hold."""
    groups, by_plate = members[0].as_ordered.legs.groups, {member.plate.id: member for member in members}

    def suspects(finding: Finding) -> list[BarGroup]:
        return [group for group in groups if group.role in _FOR_FULL_STRENGTH.get(finding.id, ())]

    if not (needed := needed_sizes(findings, [member.plate for member in members], suspects, judged_as)):
        return findings
    short = (finding for finding in findings if finding.id in _LAPS and not finding.holds)
    if not all(_suits_its_stress(lap, by_plate[lap.plate], needed.sizes) for lap in short):
        return findings
    for mark, size in needed.sizes.items():
        record.remarks.append(f"Mark {mark} is lapped and anchored for the Ø{size} that is needed, not for its size.")
    return excused(findings, needed.findings)


def _suits_its_stress(lap: Finding, member: ReinforcedPlate, marks: Collection[str]) -> bool:
    """Whether the shortest lap of a layer would serve at every lapped end that these marks have in that layer."""
    layer = next(layer for layer in Layer if member.name(layer) == lap.layer)
    return lap.utilisation * max(_stress_at_laps(member, layer, marks), 1 / MOST_THICKER) <= 1


def _stress_at_laps(member: ReinforcedPlate, layer: Layer, marks: Collection[str]) -> float:
    """The greatest σ_sd / f_yd within a full lap of those ends of some marks that lie in the field."""
    legs, bars, axis = member.as_ordered.legs, member.as_ordered.layers[layer], layer.axis
    stress, borders, greatest = np.moveaxis(_stress(member, layer), axis, 0), member.raster.borders, 0.0
    chosen = legs.of_group([group.marks[0] in marks for group in legs.groups])[bars.legs] > 0
    for free, tips, way in ((legs.index == 0, bars.start, 1), (legs.remaining == 0, bars.end, -1)):
        for i in np.flatnonzero(chosen & free[bars.legs] & ~member.rules.at_edge(tips)):
            leg = bars.legs[i]
            reach = way * bars.unit[i, axis] * member.rules.lap(legs.diameter[leg], legs.poor[leg])
            first, last = np.searchsorted(borders[axis][1:-1], sorted((tips[i, axis], tips[i, axis] + reach)))
            row = np.searchsorted(borders[1 - axis][1:-1], tips[i, 1 - axis])
            # One more cell at each end, since both bars count within the lap.
            greatest = max(greatest, float(stress[max(first - 1, 0) : last + 2, row].max()))
    return greatest


def _stress(member: ReinforcedPlate, layer: Layer) -> Floats:
    """σ_sd / f_yd at each cell: the steel that bending needs over the steel that is there."""
    needed = np.max([np.where(check.cells, check.needed, 0.0) for check in bending_checks(member, layer)], axis=0)
    return np.asarray(needed / np.maximum(member.provided[layer].area, 1e-9))
