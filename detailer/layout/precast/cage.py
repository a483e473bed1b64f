"""The bars of a precast wall as they are placed, and the places that are free for more."""

from collections.abc import Iterable
from copy import copy

import numpy as np

from detailer.codes import bond
from detailer.geometry.arrays import UPRIGHT, Floats, Mask
from detailer.geometry.contact import Pieces
from detailer.layout.clash_index import ClashIndex, Clearance
from detailer.layout.precast.choice import Layers
from detailer.model.bars import BarGroup

_STEPS = 10.0 * np.array([1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6])


class WallCage:
    """Points are in the wall's own axes. In a `trial`, when sizes are only being tried, every place is free."""

    def __init__(self, layers: Layers, groups: Iterable[BarGroup], trial: bool) -> None:
        self.layers, self.trial = layers, trial
        self.groups: list[BarGroup] = []
        self._index = ClashIndex(
            lambda diameter: bond.clear_spacing(diameter, layers.wall.materials.aggregate, layers.p)
        )
        self.add(*groups)

    def add(self, *groups: BarGroup) -> None:
        self.groups += groups
        if not self.trial:
            new = [Pieces.of(UPRIGHT.to_local(g.paths), g.diameter, g.mandrel) for g in groups]
            self._index.add(Pieces.joined(new))

    def copy(self) -> "WallCage":
        """A cage to try bars in. The bars so far take up room there, but its `groups` start empty."""
        other = copy(self)
        other.groups, other._index = [], self._index.copy()
        return other

    def free(self, paths: Floats, diameter: int, apart: bool = True) -> Mask:
        """For each path: it meets no bar and, with `apart`, keeps the clear spacing from those that it runs beside."""
        if self.trial or not len(paths):
            return np.ones(len(paths), dtype=bool)
        new = Pieces.of(paths, diameter, self.layers.mandrel(diameter))
        return np.asarray(self._index.clearance(new) == Clearance.CLEAR if apart else ~self._index.blocked(new))

    def free_places(
        self, path: Floats, diameter: int, axis: int, places: Floats, limits: tuple[float, float]
    ) -> Floats:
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
