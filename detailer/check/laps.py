"""Laps: of main bars with each other, and of loops, starters and corner bars with the mesh. EN 1992-1-1 8.7."""

import numpy as np

from detailer.check.subject import EC2, Subject
from detailer.codes import bond
from detailer.design.rules import SHELTER_CLAUSE
from detailer.model.bars import MAIN
from detailer.model.findings import Finding
from detailer.model.geometry import Floats, Ints, Mask
from detailer.model.plate import Layer

CLAUSE = f"{EC2} 8.7"
FIELD_PEAK = 0.9


def _points(along: Floats, across: Floats, axis: int) -> Floats:
    return np.column_stack([along, across])[:, :: 1 - 2 * axis]


def _lap_lengths(subject: Subject, legs: Ints) -> Floats:
    kinds, index = np.unique(
        subject.legs.diameter[legs] * np.where(subject.legs.poor[legs], -1, 1), return_inverse=True
    )
    return np.array([subject.rules.lap(abs(kind), kind < 0) for kind in kinds.tolist()])[index]


def laps(subject: Subject, layer: Layer) -> tuple[Ints, Ints]:
    """Pairs among a layer's bars: a main bar, and the one in contact with it that carries on past its end."""
    bars = subject.layers[layer]
    main = np.flatnonzero((subject.legs.role(*MAIN) & subject.own)[bars.legs])
    low, high, across = (values[main] for values in bars.extent(layer.axis))
    base, size = subject.legs.role("base")[bars.legs][main], subject.legs.diameter[bars.legs][main]
    beside = np.abs(across[:, None] - across) <= np.maximum(size, 26) + 0.1
    onward = (low > low[:, None]) & (low < high[:, None]) & (high > high[:, None])
    first, second = np.nonzero(beside & onward & (base[:, None] == base))
    return main[first], main[second]


def _main_bars(subject: Subject, layer: Layer) -> list[Finding]:
    bars, axis, name = subject.layers[layer], layer.axis, subject.name(layer)
    low, high, across = bars.extent(axis)
    first, second = laps(subject, layer)
    needed, centre = _lap_lengths(subject, bars.legs[first]), (high[first] + low[second]) / 2
    points = _points(centre, across[first], axis)
    findings = subject.worst(
        f"Lap length, {name}",
        CLAUSE,
        "mm",
        needed,
        high[first] - low[second],
        points=points,
        remedy="A longer lap.",
    )
    base = (subject.legs.role("base") & subject.own)[bars.legs]
    for ends, lapped in ((high, first), (low, second)):
        tips = _points(ends, across, axis)
        loose = base & ~subject.rules.at_edge(tips) & ~np.isin(np.arange(len(base)), lapped)
        findings += subject.worst(
            f"Base bars that stop short, {name}", f"{EC2} 9.3.1.2", "bars", float(loose.sum()), 0.0,
            points=tips[np.argsort(~loose)[:1]], remedy="Run every base bar to the edge, or lap it.",
        )  # fmt: skip
    main = (subject.legs.role(*MAIN) & subject.own)[bars.legs]
    stagger = np.full(len(first), 1e5)
    for k in np.flatnonzero(~_compressed(subject, layer, low[second], high[first], across[first])):
        beyond = (
            main
            & (base == base[first[k]])
            & (low < centre[k])
            & (high > centre[k])
            & (across > max(across[first[k]], across[second[k]]) + 1)
        )
        beyond &= across < across[first[k]] + 2 * subject.rules.greatest_spacing(layer.face) - 30
        if beyond.any():
            neighbour = np.flatnonzero(beyond)[across[beyond].argmin()]
            stagger[k] = np.abs(centre[(first == neighbour) | (second == neighbour)] - centre[k]).min(initial=1e5)
    findings += subject.worst(
        f"Stagger of laps, {name}", f"{CLAUSE}.2", "mm", bond.LAP_STAGGER * needed, stagger, points=points,
        remedy="Move the laps of neighbouring bars apart, or allow a longer stock length.",
    )  # fmt: skip
    if subject.rules.shelter and layer.face == "bottom":
        findings += _off_peak(subject, layer, points[base[first]])
    return findings


def _compressed(subject: Subject, layer: Layer, low: Floats, high: Floats, across: Floats) -> Mask:
    """Which laps lie wholly where only the other face is ever stretched. They need no stagger, 8.7.2(4)."""
    demand, raster, axis = subject.demand, subject.raster, layer.axis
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


def _off_peak(subject: Subject, layer: Layer, points: Floats) -> list[Finding]:
    cell = tuple(np.searchsorted(subject.raster.borders[axis], points[:, axis]) - 1 for axis in (0, 1))
    return subject.worst(
        f"Share of the field moment's peak at laps, {subject.name(layer)}", SHELTER_CLAUSE, "-",
        subject.demand.stress(layer)[cell],
        FIELD_PEAK, points=points,
        remedy="Move the laps off the field moment's peak, or allow a longer stock length.",
    )  # fmt: skip


def _end_bars(subject: Subject, layer: Layer) -> list[Finding]:
    """A leg that ends in the field laps a base bar or a loop that carries on, for the thinner one's force."""
    legs, bars, axis = subject.legs, subject.layers[layer], layer.axis
    low, high, across = bars.extent(axis)
    chosen, findings = legs.role("loop", "corner", "starter")[bars.legs], []
    j, size = np.flatnonzero(legs.role("base", "loop")[bars.legs]), legs.diameter[bars.legs]
    lengths = _lap_lengths(subject, bars.legs)
    for free, tips in ((legs.index == 0, bars.start), (legs.remaining == 0, bars.end)):
        i = np.flatnonzero(chosen & free[bars.legs] & ~subject.rules.at_edge(tips))[:, None]
        if not len(i):
            continue
        gap = np.hypot(across[i] - across[j], bars.z[i] - bars.z[j]) - (size[i] + size[j]) / 2
        needed = np.minimum(lengths[i], lengths[j]) + bond.lap_addition(size[i], gap)
        onward = (low[j] < tips[i, axis] - 1) & (high[j] > tips[i, axis] + 1)
        overlap = np.where(onward, np.minimum(high[i], high[j]) - np.maximum(low[i], low[j]), 0.0)
        needed, overlap = np.column_stack([lengths[i], needed]), np.pad(overlap, ((0, 0), (1, 0)))
        best = np.arange(len(i)), (overlap / needed).argmax(axis=1)
        findings += subject.worst(
            f"Lap of end bars, {subject.name(layer)}", CLAUSE, "mm", needed[best], overlap[best],
            points=tips[i[:, 0]], remedy="Longer legs.",
        )  # fmt: skip
    return findings


def lapping(subject: Subject) -> list[Finding]:
    return [finding for layer in Layer for check in (_main_bars, _end_bars) for finding in check(subject, layer)]
