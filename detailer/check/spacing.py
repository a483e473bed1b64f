"""How far apart the bars of a layer lie, and whether any concrete is left bare."""

import numpy as np
from scipy.spatial import cKDTree

from detailer.check.laps import laps
from detailer.check.reinforced_plate import EC2, MORE_ROOM, ReinforcedPlate
from detailer.design.rules import SHELTER_CLAUSE
from detailer.geometry.arrays import Floats, Mask, along_across
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.plate import Layer


def gaps(member: ReinforcedPlate, layer: Layer) -> tuple[Floats, Floats, Floats]:
    """The gaps between neighbouring bars, save those that reach the rim, where bars end.

    For each: its middle as (along, across), its width, and the greatest allowed.
    """
    rules, raster, given, axis = member.rules, member.raster, member.provided[layer], layer.axis
    ending = [side.line for side in member.plate.sides if abs(side.inward[axis]) > 1e-3]
    ending += [sleeves.outline for sleeves in rules.sleeves]
    rim = raster.near(ending, rules.end_margin) | (raster.face_cells[axis] & member.plate.jointed)
    order = np.lexsort((given.across, given.column))
    column, row, across, leg = (v[order] for v in (given.column, given.row, given.across, given.leg))
    broken = np.cumsum(np.moveaxis(rim | ~(raster.solid & raster.field), axis, 0), axis=1)
    before = broken[column[:-1], row[:-1]] - np.moveaxis(rim, axis, 0)[column[:-1], row[:-1]]
    pair = np.flatnonzero((column[1:] == column[:-1]) & (broken[column[1:], row[1:]] == before))
    middle = (row[pair] + row[pair + 1]) // 2
    peak = np.moveaxis(member.demand.peaks[layer], axis, 0)[column[pair], middle]
    limit = np.where(peak, *(rules.greatest_spacing(layer.face, at_peak) for at_peak in (True, False)))
    points = np.column_stack([raster.centres[axis][column[pair]], (across[pair] + across[pair + 1]) / 2])
    # A bar past a lap, and a loop that stands in for a bar, lie beside their line by a bar's thickness.
    looped = member.legs.role("loop", "corner")[leg]
    beside = looped[pair] | looped[pair + 1] | (len(laps(member, layer)[0]) > 0)
    shift = beside * member.legs.diameter[member.lying.legs].max(initial=0)
    return points, np.round(np.diff(across)[pair] - shift, 1), limit


def _bare(member: ReinforcedPlate) -> list[Finding]:
    """Concrete that can hold a bar has one near: of each layer in the field, and of any along the rim."""
    rules, raster, findings = member.rules, member.raster, []
    everything: list[Floats] = []
    for layer, given in member.provided.items():
        points = along_across(np.column_stack([raster.centres[layer.axis][given.column], given.across]), layer.axis)
        everything.append(points)
        reach = rules.greatest_spacing(layer.face) + rules.end_margin
        # A strip needs bars across it only if it is wide enough for them to be anchored.
        start, stop = raster.runs(raster.solid, layer.axis).ends
        cells = raster.counted[layer.axis] & raster.solid & (stop - start > 2 * reach)
        start, stop = raster.runs(raster.solid, 1 - layer.axis).ends
        findings += _nearest(member, layer, points, cells & (stop - start > reach), reach)
    lying = member.lying
    for share in np.linspace(0, 1, 9):
        everything.append(lying.start + share * (lying.end - lying.start))
    reach = rules.greatest_spacing("top") + rules.end_margin
    roomy = raster.inside(rules.inset(rules.narrowest_strip / 2))
    return findings + _nearest(member, None, np.concatenate(everything), roomy, reach)


def _nearest(member: ReinforcedPlate, layer: Layer | None, bars: Floats, cells: Mask, reach: float) -> list[Finding]:
    check = CheckId.BARE_IN_LAYER if layer else CheckId.BARE_CONCRETE
    points = member.raster.points[cells][::5]
    distance = np.minimum(cKDTree(bars, leafsize=64, balanced_tree=False, compact_nodes=False).query(points)[0], 1e5)
    return member.worst(
        check, f"{EC2} 9.3.1.1", "mm", distance, reach, points=points, layer=layer,
        remedy=MORE_ROOM,
    )  # fmt: skip


def spacing(member: ReinforcedPlate) -> list[Finding]:
    clause, findings = f"{EC2} 9.3.1.1" + (f"; {SHELTER_CLAUSE}" if member.rules.shelter else ""), []
    for layer in Layer:
        points, width, limit = gaps(member, layer)
        findings += member.worst(
            CheckId.BAR_SPACING, clause, "mm", width, limit, points=along_across(points, layer.axis), layer=layer,
            remedy="Closer spacings in [detailing], and in this layer if the project gives its bars.",
        )  # fmt: skip
    return findings + _bare(member)
