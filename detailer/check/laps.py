"""Laps: of main bars with each other, and of loops and starters with the mesh. EN 1992-1-1 8.7."""

import numpy as np
import shapely

from detailer.check.subject import EC2, Subject
from detailer.codes import bond
from detailer.design.rules import SHELTER_CLAUSE
from detailer.model.bars import MAIN
from detailer.model.findings import Finding
from detailer.model.geometry import Floats, Ints, Mask
from detailer.model.plate import Layer

CLAUSE = f"{EC2} 8.7"
FIELD_PEAK = 0.9
"""The share of a layer's greatest moment from which a place counts as its peak."""


def _points(along: Floats, across: Floats, axis: int) -> Floats:
    return np.column_stack([along, across])[:, :: 1 - 2 * axis]


def _at_edge(subject: Subject, points: Floats) -> Mask:
    """Whether a bar that ends here has reached an edge, allowing for cover and the bends that lie along it."""
    return ~np.asarray(shapely.contains_xy(subject.rules.inset(subject.rules.edge_reach), *points.T))


def _lap_lengths(subject: Subject, legs: Ints) -> Floats:
    sizes, poor = subject.legs.diameter[legs], subject.legs.poor[legs]
    return np.array([subject.rules.lap(size, bad) for size, bad in zip(sizes, poor, strict=True)])


def laps(subject: Subject, layer: Layer) -> tuple[Ints, Ints]:
    """Pairs among a layer's bars: a main bar, and the one in contact with it that carries on past its end."""
    bars = subject.provided[layer].bars
    main = np.flatnonzero(subject.legs.role(*MAIN)[bars.legs])
    low, high, across = (values[main] for values in bars.extent(layer.axis))
    base, size = subject.legs.role("base")[bars.legs][main], subject.legs.diameter[bars.legs][main]
    beside = np.abs(across[:, None] - across) <= np.maximum(size, 26) + 0.1
    onward = (low > low[:, None]) & (low < high[:, None]) & (high > high[:, None])
    first, second = np.nonzero(beside & onward & (base[:, None] == base))
    return main[first], main[second]


def _main_bars(subject: Subject, layer: Layer) -> list[Finding]:
    bars, axis, name = subject.provided[layer].bars, layer.axis, subject.name(layer)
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
    base = subject.legs.role("base")[bars.legs]
    for ends, lapped in ((high, first), (low, second)):
        tips = _points(ends, across, axis)
        loose = base & ~_at_edge(subject, tips) & ~np.isin(np.arange(len(base)), lapped)
        findings += subject.worst(
            f"Base bars that stop short, {name}", f"{EC2} 9.3.1.2", "bars", float(loose.sum()), 0.0,
            points=tips[np.argsort(~loose)[:1]], remedy="Run every base bar to the edge, or lap it.",
        )  # fmt: skip
    main = subject.legs.role(*MAIN)[bars.legs]
    stagger = np.full(len(first), 1e5)
    for k in range(len(first)):
        beyond = main & (low < centre[k]) & (high > centre[k]) & (across > max(across[first[k]], across[second[k]]) + 1)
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


def _off_peak(subject: Subject, layer: Layer, points: Floats) -> list[Finding]:
    moment = subject.demand.bending[layer, "shelter"].moment
    cell = tuple(np.searchsorted(subject.raster.borders[axis], points[:, axis]) - 1 for axis in (0, 1))
    return subject.worst(
        f"Moment at laps, {subject.name(layer)}", SHELTER_CLAUSE, "kNm/m", moment[cell] / 1000,
        FIELD_PEAK * moment.max() / 1000, points=points,
        remedy="Move the laps off the field moment's peak, or allow a longer stock length.",
    )  # fmt: skip


def _end_bars(subject: Subject, layer: Layer) -> list[Finding]:
    """A leg that ends in the field hands its force to a bar that carries on past that end."""
    legs, bars, axis = subject.legs, subject.provided[layer].bars, layer.axis
    low, high, across = bars.extent(axis)
    # A starter of neither face stands square to the plate, and what lies in the plate is only its foot.
    lapped = legs.of_group([g.role == "loop" or (g.role == "starter" and g.face is not None) for g in legs.groups])
    chosen, findings = lapped[bars.legs] > 0, []
    for free, tips in ((legs.index == 0, bars.start), (legs.remaining == 0, bars.end)):
        i = np.flatnonzero(chosen & free[bars.legs] & ~_at_edge(subject, tips))
        tip, size = tips[i, axis][:, None], legs.diameter[bars.legs]
        overlap = np.minimum(high[i, None], high) - np.maximum(low[i, None], low)
        gap = np.hypot(across[i, None] - across, bars.z[i, None] - bars.z) - (size[i, None] + size) / 2
        overlap = np.where((low < tip - 1) & (high > tip + 1), overlap - bond.lap_addition(size[i, None], gap), 0.0)
        findings += subject.worst(
            f"Lap of loops and starters, {subject.name(layer)}", CLAUSE, "mm", _lap_lengths(subject, bars.legs[i]),
            overlap.max(axis=1, initial=0.0), points=tips[i], remedy="Longer legs.",
        )  # fmt: skip
    return findings


def lapping(subject: Subject) -> list[Finding]:
    return [finding for layer in Layer for check in (_main_bars, _end_bars) for finding in check(subject, layer)]
