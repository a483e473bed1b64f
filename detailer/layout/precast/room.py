"""The bars placed so far, and whether there is room for more."""

from collections.abc import Iterable
from copy import copy

import numpy as np

from detailer.geometry.arrays import UPRIGHT, Floats, Mask
from detailer.geometry.contact import TOUCH, Pieces, alongside, gaps, neighbours
from detailer.layout.precast.choice import Layers
from detailer.model.bars import BarGroup

_STEPS = 10.0 * np.array([1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6])


class Room:
    """While sizes are only being tried, `trial` finds room everywhere."""

    def __init__(self, layers: Layers, groups: Iterable[BarGroup], trial: bool) -> None:
        self.layers, self.trial = layers, trial
        self.groups: list[BarGroup] = []
        self._pieces = Pieces.joined([])
        self.add(*groups)

    def add(self, *groups: BarGroup) -> None:
        self.groups += groups
        if not self.trial:
            new = (Pieces.of(UPRIGHT.to_local(g.paths), g.diameter, g.mandrel) for g in groups)
            self._pieces = Pieces.joined([self._pieces, *new])

    def copy(self) -> "Room":
        """To try something in."""
        other = copy(self)
        other.groups = []
        return other

    def free(self, paths: Floats, diameter: int, apart: bool = True) -> Mask:
        """For each path: it meets no bar and, with `apart`, keeps the clear spacing from those that it runs beside."""
        result = np.ones(len(paths), dtype=bool)
        if self.trial or not len(paths):
            return result
        new = Pieces.of(paths, diameter, self.layers.mandrel(diameter))
        i, j = neighbours(new, self._pieces)
        result[new.bar[i[gaps(new[i], self._pieces[j]) < -TOUCH]]] = False
        if apart and len(new.long.bar):
            clear = self.layers.clear(diameter)
            beside = alongside(new.long, self._pieces.long, lambda size: np.asarray(np.maximum(size, clear)))[0]
            result[new.long.bar[beside]] = False
        return result

    def nudged(self, path: Floats, diameter: int, axis: int, places: Floats, limits: tuple[float, float]) -> Floats:
        """The free place nearest to each of `places`, for a bar that is moved along an axis. Some may find none."""
        found, way = np.full(len(places), np.nan), np.eye(3)[axis]
        for steps, apart in ((np.zeros(1), True), (_STEPS[:6], True), (np.r_[0, _STEPS], False)):
            if not len(waiting := np.flatnonzero(np.isnan(found))):
                break
            tried = places[waiting, None] + steps
            free = self.free(path + tried.reshape(-1, 1, 1) * way, diameter, apart).reshape(tried.shape)
            free &= (limits[0] <= tried) & (tried <= limits[1])
            found[waiting] = np.where(free.any(axis=1), tried[np.arange(len(tried)), free.argmax(axis=1)], np.nan)
        found = np.sort(found[~np.isnan(found)])
        return np.asarray(found[np.diff(found, prepend=-np.inf) >= diameter])
