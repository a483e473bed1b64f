"""Where bars longer than the stock are lapped: away from the peaks, and staggered."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from detailer.codes.bond import LAP_STAGGER
from detailer.geometry.arrays import Floats

GRID = 100
Cuts = tuple[float, ...]
"""The middles of a bar's laps."""


@dataclass(frozen=True, eq=False)
class Splicer:
    stations: Floats
    stress: Floats
    """The layer's moment near the bar at each station, over its peak."""
    lap: int
    stock: int

    def fewest(self, length: float) -> int:
        """The least number of laps."""
        return 0 if length <= self.stock else int(np.ceil((length - self.lap) / max(self.stock - self.lap, GRID))) - 1

    def _cost(self, places: Floats, neighbour: Cuts) -> Floats:
        stress = np.max([np.interp(places + t * self.lap, self.stations, self.stress) for t in (-0.5, 0, 0.5)], axis=0)
        beside = np.abs(places[:, None] - np.array(neighbour)).min(axis=1, initial=np.inf) < LAP_STAGGER * self.lap
        return np.asarray(0.5 + stress**2 + (20.0 + 100 * (stress - 0.87)) * (stress > 0.87) + 100.0 * beside)

    def cuts(self, low: float, high: float, keep_off: Sequence[float], count: int, neighbour: Cuts,
             habit: Cuts) -> tuple[Cuts, float]:  # fmt: skip
        """`count` laps and their cost: those of `habit` if they still do, so that bars share marks.

        No lap comes within `keep_off` of an end, where loops lie beside the bar.
        """
        half, longest = self.lap / 2, self.stock - self.lap
        first, last = low + max(keep_off[0], 300) + half, high - max(keep_off[1], 300) - half
        if (
            len(habit) == count
            and first <= habit[0] <= low + self.stock - half
            and high - self.stock + half <= habit[-1] <= last
        ):
            cost = float(self._cost(np.array(habit), neighbour).sum())
            if cost < 20:
                return habit, cost
        places = np.arange(np.ceil(first / GRID), np.floor(last / GRID) + 1) * GRID
        own, steps = self._cost(places, neighbour), places - places[:, None]
        # Among places that are as good, the one nearest an even division keeps the bars easy to handle.
        even = np.linspace(low, high, count + 2)[1:-1, None]
        own = own + 1e-6 * np.abs(places - even)
        total, came = np.where(places + half - low <= self.stock, own[0], np.inf), []
        for k in range(1, count if len(places) else 0):
            ways = np.where((steps > self.lap + 200) & (steps <= longest), total[:, None], np.inf)
            came.append(ways.argmin(axis=0))
            total = ways.min(axis=0) + own[k]
        total = np.where(high - places + half <= self.stock, total, np.inf)
        if not np.isfinite(total).any():
            return (), np.inf
        path = [int(total.argmin())]
        for step in reversed(came):
            path.append(int(step[path[-1]]))
        return tuple(places[path[::-1]].tolist()), float(total.min())
