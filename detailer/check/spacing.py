"""How far apart the bars of a layer lie, and whether any concrete is left bare."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from detailer.check.crossings import Crossings
from detailer.check.laps import laps
from detailer.check.reinforced_plate import EC2, MORE_ROOM, ReinforcedPlate
from detailer.design.rules import SHELTER_CLAUSE
from detailer.geometry.arrays import Floats, Ints, Mask, along_across
from detailer.geometry.line_points import LinePoints
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.plate import Layer

TRIED_EVERY = 5
"""One in so many cells is tried for its distance from the bars."""
NO_BAR = 1e5
"""mm: the distance that is reported where there is no bar at all."""


def _crossings(member: ReinforcedPlate, layer: Layer) -> Crossings:
    """In the order of their places, with the legs numbered as in the whole element."""
    bars = member.working_in(layer)
    found = Crossings.of(member.raster, layer.axis, bars.start, bars.end, member.legs.role("edge")[bars.legs])
    return replace(found, leg=bars.legs[found.leg]).by_place()


def _gaps(member: ReinforcedPlate, layer: Layer, crossings: Crossings) -> tuple[Floats, Floats, Floats]:
    """The gaps between neighbouring bars, save those that reach the rim, where bars end.

    For each: its middle as (along, across), its width, and the greatest allowed.
    """
    rules, raster, axis = member.rules, member.raster, layer.axis
    ending = [side.line for side in member.plate.sides if abs(side.inward[axis]) > 1e-3]
    ending += [sleeves.outline for sleeves in rules.sleeves]
    rim = raster.near(ending, rules.end_margin) | (raster.face_cells[axis] & member.plate.jointed)
    column, row, across, cell = crossings.column, crossings.row, crossings.across, crossings.cell
    broken = np.cumsum(rim | ~(raster.solid & raster.field), axis=1 - axis).take(cell)
    pair = np.flatnonzero((column[1:] == column[:-1]) & (broken[1:] == (broken - rim.take(cell))[:-1]))
    middle = (row[pair] + row[pair + 1]) // 2
    peak = member.demand.peaks[layer].take(raster.cell_numbers(axis, column[pair], middle))
    limit = np.where(peak, *(rules.greatest_spacing(layer.face, at_peak) for at_peak in (True, False)))
    points = np.column_stack([raster.centres[axis][column[pair]], (across[pair] + across[pair + 1]) / 2])
    # A bar past a lap, and a loop that stands in for a bar, lie beside their line by a bar's thickness.
    looped = member.legs.role("loop", "corner")[crossings.leg]
    beside = looped[pair] | looped[pair + 1] | (len(laps(member, layer)[0]) > 0)
    shift = beside * member.legs.diameter[member.lying.legs].max(initial=0)
    return points, np.round(np.diff(across)[pair] - shift, 1), limit


def _bare(member: ReinforcedPlate, crossings: Mapping[Layer, Crossings]) -> list[Finding]:
    """Concrete that can hold a bar has one near: of each layer in the field, and of any along the rim."""
    rules, raster, findings = member.rules, member.raster, []
    for layer in Layer:
        reach = rules.greatest_spacing(layer.face) + rules.end_margin
        # A strip needs bars across it only if it is wide enough for them to be anchored.
        start, stop = raster.runs(raster.solid, layer.axis).ends
        cells = raster.counted[layer.axis] & raster.solid & (stop - start > 2 * reach)
        start, stop = raster.runs(raster.solid, 1 - layer.axis).ends
        tried = _tried(cells & (stop - start > reach))
        distance = _to_crossings(member, layer, crossings[layer], tried, np.full(len(tried), NO_BAR))
        findings += _furthest(member, layer, tried, distance, reach)
    lying, tried = member.lying, _tried(raster.inside(rules.inset(rules.narrowest_strip / 2)))
    on_legs = (lying.start + np.linspace(0, 1, 9)[:, None, None] * (lying.end - lying.start)).reshape(-1, 2)
    tree = cKDTree(on_legs, leafsize=64, balanced_tree=False, compact_nodes=False)
    distance = np.minimum(tree.query(raster.points.reshape(-1, 2)[tried])[0], NO_BAR)
    for layer in Layer:
        distance = _to_crossings(member, layer, crossings[layer], tried, distance)
    return findings + _furthest(member, None, tried, distance, rules.greatest_spacing("top") + rules.end_margin)


def _tried(cells: Mask) -> Ints:
    return np.flatnonzero(cells)[::TRIED_EVERY]


def _to_crossings(member: ReinforcedPlate, layer: Layer, crossings: Crossings, cells: Ints, limit: Floats) -> Floats:
    """The distance from each cell to the nearest crossing, or its `limit` if that is less."""
    centres, axis, index = member.raster.centres, layer.axis, np.unravel_index(cells, member.raster.shape)
    bars = LinePoints(centres[axis], crossings.column, crossings.across)
    return bars.distances(index[axis], centres[1 - axis][index[1 - axis]], limit)


def _furthest(
    member: ReinforcedPlate, layer: Layer | None, cells: Ints, distance: Floats, reach: float
) -> list[Finding]:
    check = CheckId.BARE_IN_LAYER if layer else CheckId.BARE_CONCRETE
    points = member.raster.points.reshape(-1, 2)[cells]
    return member.worst(check, f"{EC2} 9.3.1.1", "mm", distance, reach, points=points, layer=layer, remedy=MORE_ROOM)


def spacing(member: ReinforcedPlate) -> list[Finding]:
    clause, findings = f"{EC2} 9.3.1.1" + (f"; {SHELTER_CLAUSE}" if member.rules.shelter else ""), []
    crossings = {layer: _crossings(member, layer) for layer in Layer}
    for layer in Layer:
        points, width, limit = _gaps(member, layer, crossings[layer])
        findings += member.worst(
            CheckId.BAR_SPACING, clause, "mm", width, limit, points=along_across(points, layer.axis), layer=layer,
            remedy="Closer spacings in [detailing], and in this layer if the project gives its bars.",
        )  # fmt: skip
    return findings + _bare(member, crossings)
