"""Places the straight bars along one axis: the base meshes, their laps and the zones."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from detailer.design.demand import Demand
from detailer.geometry.arrays import Floats
from detailer.geometry.rounding import ceil_to, floor_to
from detailer.layout.ends import EndBars
from detailer.layout.lines import End, Lines, Stretch
from detailer.layout.plan import Zone
from detailer.layout.space import Space, moves, outwards
from detailer.layout.splices import Cuts, Splicer
from detailer.model.bars import Role
from detailer.model.plate import FACES, Layer
from detailer.model.spec import GivenZone

CURTAILED = -1
"""The chain of an end that stops in the field."""


@dataclass(frozen=True)
class Piece:
    """One straight bar."""

    line: int
    across: float
    low: float
    high: float


class Mesh:
    def __init__(self, lines: Lines, space: Space, demand: Demand, required: Mapping[Layer, Floats]) -> None:
        self.lines, self.space, self.demand, self.required = lines, space, demand, required
        self.raster = demand.raster
        self.plan, self.rules, self.axis = lines.plan, lines.plan.rules, lines.axis
        self.layers = [Layer.of(face, self.axis) for face in FACES]
        self.ends = EndBars(lines, space)
        self.shifted: set[Stretch] = set()
        """The stretches whose last bar lies a step beside the line."""

    def place_base(self) -> None:
        """Both faces of a line get as many laps, so that the last bars of both lie beside the same loop."""
        for _, alike in groupby(self.layers, key=lambda layer: self.plan.base[layer].spacing):
            layers = list(alike)
            spacing = self.plan.base[layers[0]].spacing
            stretches = [s for s in self.lines.stretches(spacing) if not self.ends.closed(s)]
            sizes = {layer: self.plan.base[layer].diameter for layer in layers}
            cuts = self._lapped(stretches, sizes)
            self.shifted |= {s for s, laps in zip(stretches, cuts[layers[0]], strict=True) if len(laps) % 2}
            for layer in layers:
                self._place("base", layer, sizes[layer], spacing, stretches, cuts[layer])

    def place_zones(self, layer: Layer) -> None:
        base, taken = self.plan.base[layer], defaultdict[int, list[tuple[float, float]]](list)
        short = np.moveaxis(self.required[layer] > base.area, self.axis, 0)
        for zone in sorted(self.plan.zones[layer], key=lambda zone: -zone.diameter):
            stretches = []
            for stretch in self._in_zone(layer, zone, self.lines.stretches(base.spacing, midway=True)):
                low, high = (end.at for end in stretch.ends)
                columns = slice(*np.searchsorted(self.raster.centres[self.axis], (low + 100, high - 100)))
                rows = np.abs(self.raster.centres[1 - self.axis] - stretch.across) < base.spacing + 50
                if short[columns][:, rows].any() and all(b + 20 < low or a - 20 > high for a, b in taken[stretch.line]):
                    taken[stretch.line].append((low, high))
                    stretches.append(stretch)
            cuts = self._lapped(stretches, {layer: zone.diameter})[layer]
            self._place("additional", layer, zone.diameter, base.spacing, stretches, cuts)

    def _in_zone(self, layer: Layer, zone: Zone, stretches: Sequence[Stretch]) -> list[Stretch]:
        """The parts of the lines that serve a zone, anchored past it and in round lengths."""
        axis, spacing = self.axis, self.plan.base[layer].spacing
        before, after = zone.past or (self.rules.anchorage(zone.diameter, self.rules.poor_bond(layer)),) * 2
        start, stop = zone.box[axis] - before, zone.box[axis + 2] + after
        length = ceil_to(stop - start + 50, 100)
        low = round((start + stop - length) / 100) * 50
        near = [s for s in stretches if zone.box[1 - axis] - spacing / 2 < s.across < zone.box[3 - axis] + spacing / 2]
        return _within(near, low, low + length, 300, 20 * zone.diameter + 200)

    def place_given(self, zone: GivenZone) -> int:
        """The engineer's bars, each at the nearest free place. Returns how many found none."""
        axis, size, spacing = self.axis, zone.bars.diameter, zone.bars.spacing
        low, high = zone.box[1 - axis], zone.box[3 - axis]
        midway = self.lines.places(self.plan.base[zone.layer].spacing, midway=True)
        count = max(1, int((high - low) // spacing))
        first = (low + high - (count - 1) * spacing) / 2
        first = midway[np.abs(midway - first).argmin()] if len(midway) else first
        lines = self.lines.cut(first + spacing * np.arange(count, dtype=np.float64), self.lines.region)
        stretches = _within(lines, zone.box[axis], zone.box[axis + 2], 0, 100)
        cuts = self._lapped(stretches, {zone.layer: size})[zone.layer]
        lost = self._place("additional", zone.layer, size, spacing, stretches, cuts, searched=True)
        return lost + (count if not stretches else 0)

    def fill(self, layer: Layer, gaps: Floats) -> None:
        """A short bar into each gap that loops left when they moved aside. `gaps` are points (along, across)."""
        gaps, size = gaps[np.argsort(gaps[:, 1])], self.plan.base[layer].diameter
        past = self.rules.anchorage(size, self.rules.poor_bond(layer)) / 2
        for gap in np.split(gaps, np.flatnonzero(np.diff(gaps[:, 1]) > 50) + 1):
            lines = self.lines.cut(gap[:, 1].mean(keepdims=True) + self.lines.step / 2, self.lines.region)
            lines = [s for s in lines if ((gap[:, 0] > s.ends[0].at) & (gap[:, 0] < s.ends[1].at)).any()]
            low, high = floor_to(gap[:, 0].min() - past, 100), ceil_to(gap[:, 0].max() + past, 100)
            stretches = _within(lines, low, high, 0, 100)
            self._place("additional", layer, size, 0, stretches, [()] * len(stretches), searched=True)

    def _lapped(self, stretches: Sequence[Stretch], sizes: Mapping[Layer, int]) -> dict[Layer, list[Cuts]]:
        if all(stretch.length <= self.rules.stock_length for stretch in stretches):
            return {layer: [()] * len(stretches) for layer in sizes}
        stress = {layer: np.moveaxis(self.demand.stress(layer), self.axis, 0) for layer in sizes}
        found: dict[Layer, dict[Stretch, Cuts]] = {layer: {} for layer in sizes}
        by_line = defaultdict[int, list[Stretch]](list)
        for stretch in stretches:
            low, high = (end.at for end in stretch.ends)
            splicers = {layer: self._splicer(layer, size, stress[layer], stretch) for layer, size in sizes.items()}
            one, two = (
                [s for s in by_line[stretch.line - k] if s.ends[0].at < high and s.ends[1].at > low] for k in (1, 2)
            )
            fewest, keep_off = (
                max(s.fewest(stretch.length) for s in splicers.values()),
                self.ends.reaches(stretch),
            )
            tries = []
            for count in range(fewest, fewest + 3) if fewest else ():
                tries.append({
                    layer: splicer.cuts(low, high, keep_off, count, tuple(c for s in one for c in found[layer][s]),
                                        found[layer][two[0]] if two else ())
                    for layer, splicer in splicers.items()
                })  # fmt: skip
                if sum(cost for _, cost in tries[-1].values()) < 20:
                    break
            best = min(tries, key=lambda laps: sum(cost for _, cost in laps.values()), default=None)
            for layer in sizes:
                found[layer][stretch] = best[layer][0] if best else ()
            by_line[stretch.line].append(stretch)
        return {layer: [cuts[stretch] for stretch in stretches] for layer, cuts in found.items()}

    def _lap(self, layer: Layer, diameter: int) -> int:
        return ceil_to(self.rules.lap(diameter, self.rules.poor_bond(layer)), 100)

    def _splicer(self, layer: Layer, diameter: int, stress: Floats, stretch: Stretch) -> Splicer:
        rows = np.abs(self.raster.centres[1 - self.axis] - stretch.across) < self.rules.averaging_width
        stress = stress[:, rows].max(axis=1, initial=0)
        lap, stock = self._lap(layer, diameter), self.rules.stock_length
        return Splicer(self.raster.centres[self.axis], stress, lap, stock)

    def _place(self, role: Role, layer: Layer, diameter: int, spacing: int, stretches: Sequence[Stretch],
               cuts: Sequence[Cuts], searched: bool = False) -> int:  # fmt: skip
        """Lays the stretches as groups of like bars. Returns how many searched bars found no room."""
        half, lost = self._lap(layer, diameter) / 2, 0
        families: dict[tuple[int, Hashable], list[Piece]] = defaultdict(list)
        for stretch, laps in zip(stretches, cuts, strict=True):
            first, last = self.lines.straight(stretch)
            starts = [first, *(End(cut - half, CURTAILED, 1.0) for cut in laps)]
            stops = [*(End(cut + half, CURTAILED, 1.0) for cut in laps), last]
            for k, (start, stop) in enumerate(zip(starts, stops, strict=True)):
                every, ends = 2 if laps else 1, [(end.chain, end.at if end.square else None) for end in (start, stop)]
                across = stretch.across - self.lines.step * (k % 2)
                if stop.at - start.at >= (150 if role == "base" or searched else 20 * diameter + 200):
                    piece = Piece(stretch.line, across, *_rounded(start, stop))
                    families[every, (k, *ends, stretch.line % every)].append(piece)
        for (every, _), pieces in families.items():
            for run in _consecutive(pieces, every):
                low, high, across = np.array([(piece.low, piece.high, piece.across) for piece in run]).T
                paths = self.lines.paths(low, high, across, self.plan.z(layer, diameter))
                if searched:
                    paths, lost = self._nearest_free(paths, diameter, layer), lost + len(paths)
                    lost -= len(paths)
                self.space.add(role, paths, diameter, face=layer.face, spacing=(spacing * every,), fitted=searched)
        return lost

    def _nearest_free(self, paths: Floats, diameter: int, layer: Layer) -> Floats:
        sideways = moves((np.eye(3)[1 - self.axis], outwards(self.plan.base[layer].spacing / 2, 2.5), 1.0))
        inner = paths[:, None] + sideways  # a bar's end may touch the cover that its side may not
        inner[..., self.axis] += (diameter, -diameter)
        covered = self.space.within_cover(inner.reshape(-1, 2, 3), diameter).reshape(inner.shape[:2])
        paths, placed = self.space.fit(paths, sideways * covered[..., None, None], diameter, 0, "one", covered=False)
        return np.asarray(paths[placed])


def _within(stretches: Sequence[Stretch], low: float, high: float, snap: float, shortest: float) -> list[Stretch]:
    """The stretches cut to an interval; one that would stop within `snap` of its end runs on to it."""
    result = []
    for stretch in stretches:
        start, stop = stretch.ends
        start = start if low < start.at + snap else End(low, CURTAILED, 1.0)
        stop = stop if high > stop.at - snap else End(high, CURTAILED, 1.0)
        if stop.at - start.at >= shortest:
            result.append(Stretch(stretch.line, stretch.across, (start, stop)))
    return result


def _rounded(start: End, stop: End) -> tuple[float, float]:
    """A length in whole centimetres, or in steps of five at a slanting edge, so that bars share marks."""
    length = stop.at - start.at
    spare = length - floor_to(length, 10 if start.square and stop.square else 50)
    fixed = [(end.chain == CURTAILED, end.square) for end in (start, stop)]
    share = 0.5 if fixed[0] == fixed[1] else float(fixed[0] < fixed[1])
    return start.at + spare * share, stop.at - spare * (1 - share)


def _consecutive(pieces: Sequence[Piece], every: int) -> list[list[Piece]]:
    runs: list[list[Piece]] = []
    for piece in pieces:
        for run in reversed(runs):
            if run[-1].line + every == piece.line and run[-1].low < piece.high and piece.low < run[-1].high:
                run.append(piece)
                break
        else:
            runs.append([piece])
    return runs
