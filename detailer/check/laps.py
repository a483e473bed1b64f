"""Laps: of main bars with each other, and of loops, starters and corner bars with the mesh. EN 1992-1-1 8.7."""

import numpy as np

from detailer.check.reinforced_plate import EC2, MORE_ROOM, ReinforcedPlate
from detailer.codes import bond
from detailer.design.remembered import remembered
from detailer.design.rules import SHELTER_CLAUSE
from detailer.geometry.arrays import Floats, Ints, Mask, along_across
from detailer.model.bars import MAIN
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.plate import Layer

CLAUSE = f"{EC2} 8.7"
FIELD_PEAK = 0.9
LONGER_STOCK = "A longer stock length or thinner bars in [detailing]."


def _points(along: Floats, across: Floats, axis: int) -> Floats:
    return along_across(np.column_stack([along, across]), axis)


def _lap_lengths(member: ReinforcedPlate, legs: Ints) -> Floats:
    kinds, index = np.unique(member.legs.diameter[legs] * np.where(member.legs.poor[legs], -1, 1), return_inverse=True)
    return np.array([member.rules.lap(abs(kind), kind < 0) for kind in kinds.tolist()])[index]


@remembered
def laps(member: ReinforcedPlate, layer: Layer) -> tuple[Ints, Ints]:
    """Pairs among a layer's bars: a main bar, and the one in contact with it that carries on past its end."""
    bars = member.layers[layer]
    main = np.flatnonzero((member.legs.role(*MAIN) & member.own)[bars.legs])
    low, high, across = (values[main] for values in bars.extent(layer.axis))
    base, size = member.legs.role("base")[bars.legs][main], member.legs.diameter[bars.legs][main]
    beside = np.abs(across[:, None] - across) <= np.maximum(size, 26) + 0.1
    onward = (low > low[:, None]) & (low < high[:, None]) & (high > high[:, None])
    first, second = np.nonzero(beside & onward & (base[:, None] == base))
    return main[first], main[second]


def _main_bars(member: ReinforcedPlate, layer: Layer) -> list[Finding]:
    bars, axis = member.layers[layer], layer.axis
    low, high, across = bars.extent(axis)
    first, second = laps(member, layer)
    needed, centre = _lap_lengths(member, bars.legs[first]), (high[first] + low[second]) / 2
    points = _points(centre, across[first], axis)
    findings = member.worst(
        CheckId.LAP_LENGTH, CLAUSE, "mm", needed, high[first] - low[second], points=points, layer=layer,
        remedy=LONGER_STOCK,
    )  # fmt: skip
    base = (member.legs.role("base") & member.own)[bars.legs]
    for ends, lapped in ((high, first), (low, second)):
        tips = _points(ends, across, axis)
        loose = base.copy()
        loose[lapped] = False
        loose[loose] = ~member.rules.at_edge(tips[loose])
        findings += member.worst(
            CheckId.SHORT_BASE_BARS, f"{EC2} 9.3.1.2", "bars", float(loose.sum()), 0.0, layer=layer,
            points=tips[np.argsort(~loose)[:1]], remedy=MORE_ROOM,
        )  # fmt: skip
    main = (member.legs.role(*MAIN) & member.own)[bars.legs]
    stagger = np.full(len(first), 1e5)
    for k in np.flatnonzero(~_compressed(member, layer, low[second], high[first], across[first])):
        beyond = (
            main
            & (base == base[first[k]])
            & (low < centre[k])
            & (high > centre[k])
            & (across > max(across[first[k]], across[second[k]]) + 1)
        )
        beyond &= across < across[first[k]] + 2 * member.rules.greatest_spacing(layer.face) - 30
        if beyond.any():
            neighbour = np.flatnonzero(beyond)[across[beyond].argmin()]
            stagger[k] = np.abs(centre[(first == neighbour) | (second == neighbour)] - centre[k]).min(initial=1e5)
    findings += member.worst(
        CheckId.LAP_STAGGER, f"{CLAUSE}.2", "mm", bond.LAP_STAGGER * needed, stagger, points=points, layer=layer,
        remedy=LONGER_STOCK,
    )  # fmt: skip
    if member.rules.shelter and layer.face == "bottom":
        findings += _off_peak(member, layer, points[base[first]])
    return findings


def _compressed(member: ReinforcedPlate, layer: Layer, low: Floats, high: Floats, across: Floats) -> Mask:
    """Which laps lie wholly where only the other face is ever stretched. They need no stagger, 8.7.2(4)."""
    if not len(low):
        return np.zeros(0, dtype=bool)
    demand, raster, axis = member.demand, member.raster, layer.axis
    own, other = (
        np.any([demand.bending[each, situation].moment > 10 for situation in demand.situations], axis=0)
        for each in (layer, layer.opposite)
    )
    doubtful = np.moveaxis(own | ~other, axis, 0)
    first, last, row = (
        np.searchsorted(raster.borders[k][1:-1], at) for k, at in ((axis, low), (axis, high), (1 - axis, across))
    )
    count = doubtful.cumsum(axis=0)
    return np.asarray(~doubtful[first, row] & (count[last, row] == count[first, row]))


def _off_peak(member: ReinforcedPlate, layer: Layer, points: Floats) -> list[Finding]:
    cell = tuple(np.searchsorted(member.raster.borders[axis], points[:, axis]) - 1 for axis in (0, 1))
    return member.worst(
        CheckId.LAP_AT_PEAK, SHELTER_CLAUSE, "-", member.demand.stress(layer)[cell], FIELD_PEAK, points=points,
        layer=layer,
        remedy=LONGER_STOCK,
    )  # fmt: skip


def _end_bars(member: ReinforcedPlate, layer: Layer) -> list[Finding]:
    """A leg that ends in the field laps a base bar or a loop that carries on, for the thinner one's force."""
    legs, bars, axis = member.legs, member.layers[layer], layer.axis
    low, high, across = bars.extent(axis)
    chosen, findings = legs.role("loop", "corner", "starter")[bars.legs], []
    j, size = np.flatnonzero(legs.role("base", "loop", "jamb")[bars.legs]), legs.diameter[bars.legs]
    lengths = _lap_lengths(member, bars.legs)
    for free, tips in ((legs.index == 0, bars.start), (legs.remaining == 0, bars.end)):
        i = np.flatnonzero(chosen & free[bars.legs])
        i = i[~member.rules.at_edge(tips[i])]
        if not len(i):
            continue
        row, onward = np.nonzero((low[j] < tips[i, axis, None] - 1) & (high[j] > tips[i, axis, None] + 1))
        a, b = i[row], j[onward]
        gap = np.sqrt((across[a] - across[b]) ** 2 + (bars.z[a] - bars.z[b]) ** 2) - (size[a] + size[b]) / 2
        # A row for each leg and a column for each bar that it may lap, after a first one that stands for none.
        needed, overlap = np.repeat(lengths[i, None], len(j) + 1, axis=1), np.zeros((len(i), len(j) + 1))
        needed[row, onward + 1] = np.minimum(lengths[a], lengths[b]) + bond.lap_addition(size[a], gap)
        overlap[row, onward + 1] = np.minimum(high[a], high[b]) - np.maximum(low[a], low[b])
        best = np.arange(len(i)), (overlap / needed).argmax(axis=1)
        findings += member.worst(
            CheckId.END_BAR_LAP, CLAUSE, "mm", needed[best], overlap[best], layer=layer,
            points=tips[i], remedy=MORE_ROOM,
        )  # fmt: skip
    return findings


def lapping(member: ReinforcedPlate) -> list[Finding]:
    return [finding for layer in Layer for check in (_main_bars, _end_bars) for finding in check(member, layer)]
