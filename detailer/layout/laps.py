"""Where bars longer than the stock are lapped: away from the peaks of moment, and staggered."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from detailer.check.laps import FIELD_PEAK
from detailer.codes.bond import LAP_STAGGER
from detailer.design.demand import Demand
from detailer.geometry.arrays import Floats
from detailer.geometry.rounding import ceil_to
from detailer.model.plate import Layer

Laps = tuple[float, ...]
"""The middles of one line's laps."""

Lengths = defaultdict[int, set[float]]
"""By diameter: the lengths of an element's straight bars so far."""

LAP_STEP = 100
LAP_GROWTH = 200.0
"""How much longer a lap may grow at either end, so that a bar gets a round length or another's mark."""
AT_PEAK = 20.0
"""The cost of a lap at the moment's peak. One that has no fault costs under 4."""
NEW_MARK = 1.0
UNSTAGGERED = 100.0
CLEAR_OF_END = 300.0
PEAK_MARGIN = 0.03


@dataclass(frozen=True)
class Span:
    """What one line of straight bars must cover."""

    line: int
    across: float
    low: float
    high: float
    end_bars: tuple[float, float]
    """How far from each end its end bars lie in the slot of a lap."""


@dataclass(frozen=True, eq=False)
class LapSearch:
    """For one span of one layer."""

    span: Span
    stations: Floats
    stress: Floats
    """The layer's moment near the line at each station, over its peak."""
    lap: int
    stock: float
    lengths: Collection[float]
    """Of bars of this diameter that the element has anyway."""

    @property
    def fewest(self) -> int:
        length = self.span.high - self.span.low
        return 0 if length <= self.stock else math.ceil((length - self.lap) / max(self.stock - self.lap, LAP_STEP)) - 1

    def mirrored(self, places: Floats) -> Floats:
        return self.span.low + self.span.high - places

    @property
    def _apart(self) -> float:
        return LAP_STAGGER * self.lap + LAP_GROWTH

    def _cost(self, places: Floats, beside: Laps) -> Floats:
        stress = np.max([np.interp(places + t * self.lap, self.stations, self.stress) for t in (-0.5, 0, 0.5)], axis=0)
        over = stress - FIELD_PEAK + PEAK_MARGIN
        unstaggered = np.abs(places[:, None] - np.array(beside)).min(axis=1, initial=np.inf) < self._apart
        return np.asarray(0.5 + stress**2 + (AT_PEAK + 100 * over) * (over > 0) + UNSTAGGERED * unstaggered)

    @property
    def _limits(self) -> tuple[float, float]:
        first, last = (max(reach + LAP_GROWTH, CLEAR_OF_END) + self.lap / 2 for reach in self.span.end_bars)
        return self.span.low + first, self.span.high - last

    def pieces(self, laps: Laps) -> Floats:
        """The lengths of the bars."""
        return np.asarray(np.diff([self.span.low + self.lap / 2, *laps, self.span.high - self.lap / 2]) + self.lap)

    def _possible(self, laps: Laps) -> bool:
        first, last = self._limits
        return bool(first <= laps[0] and laps[-1] <= last and self.pieces(laps).max() <= self.stock)

    def best(self, count: int, beside: Laps, second: Laps) -> tuple[Laps, float]:
        """`count` laps and their cost. They repeat the `second` line back, or mirror the line `beside`, if those
        serve: the bars then share their marks.
        """
        for laps in (second, tuple(self.mirrored(np.array(beside[::-1])).tolist())):
            if (
                len(laps) == count
                and self._possible(laps)
                and (cost := self._cost(np.array(laps), beside).sum()) < AT_PEAK
            ):
                return laps, float(cost)
        first, last = self._limits
        places = np.arange(math.ceil(first / LAP_STEP), math.floor(last / LAP_STEP) + 1, dtype=np.float64) * LAP_STEP
        costs = self._cost(places, beside)
        pieces = places + self.lap / 2 - self.span.low, self.span.high - places + self.lap / 2
        for piece in pieces if count == 1 else ():
            spare = np.array(list(self.lengths)) - piece[:, None]
            costs += NEW_MARK * ~((spare >= 0) & (spare <= LAP_GROWTH - LAP_STEP)).any(axis=1)
        if count == 1 and not beside:  # the next line will mirror this one
            too_near = np.abs(places - self.mirrored(places)) < self._apart
            costs += np.minimum(self._cost(self.mirrored(places), ()) + AT_PEAK * too_near, AT_PEAK / 4)
        return self._cheapest(places, costs, count)

    def _cheapest(self, places: Floats, costs: Floats, count: int) -> tuple[Laps, float]:
        """By dynamic programming. Of places that are as good, those nearest an even division keep the bars short."""
        span, half, steps = self.span, self.lap / 2, places - places[:, None]
        own = costs + 1e-6 * np.abs(places - np.linspace(span.low, span.high, count + 2)[1:-1, None])
        total, came_from = np.where(places + half - span.low <= self.stock, own[0], np.inf), []
        for k in range(1, count if len(places) else 0):
            possible = (steps > self.lap + 3 * LAP_GROWTH) & (steps <= self.stock - self.lap)
            ways = np.where(possible, total[:, None], np.inf)
            came_from.append(ways.argmin(axis=0))
            total = ways.min(axis=0) + own[k]
        total = np.where(span.high - places + half <= self.stock, total, np.inf)
        if not np.isfinite(total).any():
            return (), np.inf
        path = [int(total.argmin())]
        for step in reversed(came_from):
            path.append(int(step[path[-1]]))
        return tuple(places[path[::-1]].tolist()), float(total.min())


def lap_length(demand: Demand, layer: Layer, diameters: Mapping[Layer, int]) -> int:
    """In one of the layers that are lapped together. Those of one diameter have one length."""
    rules, size = demand.rules, diameters[layer]
    return ceil_to(rules.lap(size, any(rules.poor_bond(own) for own in diameters if diameters[own] == size)), 50)


def laps_of(
    demand: Demand, spans: Sequence[Span], diameters: Mapping[Layer, int], lengths: Lengths
) -> dict[Layer, list[Laps]]:
    """The laps of each span in one or both layers of an axis. The lapped bars' lengths are added to `lengths`.

    Both layers get as many, so that their last bars lie in the same slot and one U-bar serves them.
    """
    rules, raster = demand.rules, demand.raster
    found: dict[Layer, list[Laps]] = {layer: [() for _ in spans] for layer in diameters}
    long = [i for i, span in enumerate(spans) if span.high - span.low > rules.stock_length]
    # Rounded, so that noise does not choose between the two ends of a symmetric span.
    stress = {layer: np.moveaxis(demand.stress(layer).round(6), layer.axis, 0) for layer in diameters if long}
    by_line = defaultdict[int, list[int]](list)
    for i in long:
        span, searches = spans[i], {}
        for layer, diameter in diameters.items():
            near = np.abs(raster.centres[1 - layer.axis] - span.across) < rules.averaging_width
            along, lap = stress[layer][:, near].max(axis=1, initial=0), lap_length(demand, layer, diameters)
            stations = raster.centres[layer.axis]
            searches[layer] = LapSearch(span, stations, along, lap, rules.stock_length, lengths[diameter])
        beside, second = (
            [j for j in by_line[span.line - back] if spans[j].low < span.high and spans[j].high > span.low]
            for back in (1, 2)
        )
        earlier = {
            layer: (tuple(at for j in beside for at in laps[j]), laps[second[0]] if second else ())
            for layer, laps in found.items()
        }
        for layer, laps in _best_count(searches, earlier, len(set(diameters.values())) == 1).items():
            found[layer][i] = laps
            lengths[diameters[layer]] |= set(searches[layer].pieces(laps).tolist())
        by_line[span.line].append(i)
    return found


def _best_count(
    searches: Mapping[Layer, LapSearch], earlier: Mapping[Layer, tuple[Laps, Laps]], alike: bool
) -> dict[Layer, Laps]:
    """The fewest laps that have no fault, or else the least faulty of up to two more.

    Layers of `alike` bars are lapped in the same places if that is no fault, and so share their marks.
    """
    fewest, tried = max(search.fewest for search in searches.values()), []
    first, *_ = searches
    both = replace(searches[first], stress=np.max([search.stress for search in searches.values()], axis=0))
    for count in range(fewest, fewest + 3):
        if alike and len(set(earlier.values())) == 1 and (shared := both.best(count, *earlier[first]))[1] < AT_PEAK:
            return dict.fromkeys(searches, shared[0])
        best = {layer: search.best(count, *earlier[layer]) for layer, search in searches.items()}
        tried.append((sum(cost for _, cost in best.values()), count, {layer: own[0] for layer, own in best.items()}))
        if tried[-1][0] < AT_PEAK:
            break
    return min(tried)[2]
