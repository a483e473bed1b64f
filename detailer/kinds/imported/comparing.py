"""A table beside our own analysis of the same plate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
import shapely

from detailer.geometry.arrays import Floats, Mask
from detailer.kinds.imported.reading import PlateTable
from detailer.model.forces import MX, MXY, MY, NX, NY, VX, VY, PlateForces
from detailer.model.imported import Agreement
from detailer.model.loads import SERVICE, Situation

KINDS = {"m": [MX, MY], "v": [VX, VY], "n": [NX, NY]}
_SLIGHT = {"m": 0.03, "v": 0.01, "n": 0.05}
"""MPa, as a root mean square over the plate: a stress too small to compare."""
_PEAK = 3.0
"""Times the mean shear."""
_PASSES = 0.15
"""One of our combinations is missing from the table if it passes all of it by this share of our heaviest."""


@dataclass(frozen=True)
class Counterpart:
    """The nearest of our combinations to one of the table's."""

    index: int
    scale: float


def _distances(a: Floats, b: Floats) -> Floats:
    """Squared, from each of a to each of b."""
    a, b = a.reshape(len(a), -1), b.reshape(len(b), -1)
    return np.asarray(np.maximum((a**2).sum(axis=1)[:, None] + (b**2).sum(axis=1) - 2 * a @ b.T, 0))


def _heaviest(fields: Floats) -> float:
    return float(np.sqrt((fields**2).sum(axis=(1, 2)).max()))


class FieldComparison:
    """Fields are (combination, sample, component), weighted so that the norm of one is its root mean square."""

    def __init__(self, reading: PlateTable, own: PlateForces) -> None:
        self.reading, self.own, cells = reading, own, reading.samples
        fields = cells.means(reading.low), cells.means(reading.high), own.at(cells.centres)[..., :8]
        # At columns and inner corners no two meshes agree. Such places are known by their shear, and count for little.
        shears = [np.abs(each[..., KINDS["v"]]).max(axis=(0, 2)) for each in fields]
        peaks = np.max([shear / (np.average(shear, weights=cells.areas) + 1e-12) for shear in shears], axis=0)
        areas = cells.areas / (1 + (peaks / _PEAK) ** 4)
        self._weights = np.sqrt(areas / areas.sum())[:, None]
        self._low, self._high, self._own = (each * self._weights for each in fields)
        self.situations = list(dict.fromkeys(each.situation for each in reading.table.combinations))

    def own_in(self, situation: Situation) -> list[int]:
        return [i for i, each in enumerate(self.own.combinations) if each.situation == situation]

    def _fields(self, situation: Situation, kind: str, twist: bool = False) -> tuple[Floats, Floats]:
        """The table's and ours. An envelope is two fields, and has the two of our own envelope to match."""
        combinations = self.reading.table.combinations
        mine = [i for i, each in enumerate(combinations) if each.situation == situation]
        enveloped = [i for i in mine if combinations[i].envelope]
        table, own = np.concatenate([self._high[mine], self._low[enveloped]]), self._own[self.own_in(situation)]
        if enveloped:
            own = np.concatenate([own[: len(own) * (enveloped != mine)], [own.max(axis=0), own.min(axis=0)]])
        more = [MXY] * twist
        first, second = (np.dstack([each[..., KINDS[kind]], 2**0.5 * np.abs(each[..., more])]) for each in (table, own))
        return first, second

    def slight(self, kind: str) -> float:
        h = self.reading.plate.thickness
        return _SLIGHT[kind] * (h * h / 6 if kind == "m" else h)

    def heaviest(self, situation: Situation, kind: str) -> tuple[float, float]:
        table, own = self._fields(situation, kind)
        return _heaviest(table), _heaviest(own)

    def size(self, situation: Situation, kind: str = "m") -> float:
        """The table's forces over ours; 1 if neither has any to speak of."""
        table, own = self.heaviest(situation, kind)
        return 1.0 if max(table, own) < self.slight(kind) else table / max(own, self.slight(kind) / 2)

    @cached_property
    def agreements(self) -> list[Agreement]:
        kinds = [kind for kind in KINDS if kind != "n" or self.reading.membrane]
        pairs = [(situation, kind) for situation in self.situations for kind in kinds]
        return [self._agreement(*pair) for pair in pairs if max(self.heaviest(*pair)) >= self.slight(pair[1])]

    def _agreement(self, situation: Situation, kind: str) -> Agreement:
        table, own = self._fields(situation, kind, twist=kind == "m")
        a, b = (each.reshape(len(each), -1) for each in (table, own))
        explained = (np.maximum(a @ b.T, 0) ** 2 / np.maximum((b**2).sum(axis=1), 1e-12)).max(axis=1).sum()
        difference = np.sqrt(max(1 - explained / max((a**2).sum(), 1e-12), 0))
        unit = 1e-3 if kind == "m" else 1.0
        peaks = (float(np.abs(each[..., :2] / self._weights).max()) * unit for each in (table, own))
        return Agreement(situation, kind, next(peaks), next(peaks), self.size(situation, kind), float(difference))

    def misfit(self, kind: str, places: Mask, sign: float = 1.0, swapped: bool = False) -> float:
        """The squared share of the table on these places that none of our combinations matches, were it so changed.

        All have one scale. With a scale for each, a blast of the wrong sign would pass for a rebound.
        """
        samples, missed, whole = places[self.reading.samples.nodes[:, 0]], 0.0, 1e-12
        for situation in self.situations:
            if min(self.heaviest(situation, kind)) >= self.slight(kind):
                table, own = (each[:, samples] for each in self._fields(situation, kind))
                table = sign * table[..., :: -1 if swapped else 1] / self.size(situation, kind)
                missed += _distances(table, own).min(axis=1).sum()
                whole += (table**2).sum()
        return float(missed / whole)

    @cached_property
    def counterparts(self) -> list[Counterpart]:
        """For each of the table's combinations. Normal forces count as the moments that would give like stresses."""
        scales = np.array([1, 1, 0, 0, 0, *[self.reading.plate.thickness / 6 * self.reading.membrane] * 2, 0])
        sizes, found = {situation: self.size(situation) for situation in self.situations}, []
        for each, low, high in zip(self.reading.table.combinations, self._low, self._high, strict=True):
            indices, table = self.own_in(each.situation), max(high, low, key=np.linalg.norm) * scales
            own = self._own[indices] * scales
            best = int(_distances(table[None], sizes[each.situation] * own).argmin())
            scale = (table * own[best]).sum() / max((own[best] ** 2).sum(), (self.slight("m") / 100) ** 2)
            found.append(Counterpart(indices[best], max(float(scale), 0.0)))
        return found

    @cached_property
    def lacking(self) -> list[str]:
        """Our ultimate combinations that bend or stretch the plate as none of the table's does, the worst first."""
        found = []
        ultimate = [each for each in self.situations if each not in SERVICE]
        for kind, situation in product("mn" if self.reading.membrane else "m", ultimate):
            table, indices = self._fields(situation, kind)[0], self.own_in(situation)
            own = self._own[indices][..., KINDS[kind]]
            # A table that is smaller all over is told of as such.
            table = table / min(max(self.size(situation), 1e-3), 1.0)
            least = table.min(axis=0).clip(max=0) if kind == "m" else -np.inf
            excess = np.sqrt(((own - own.clip(least, table.max(axis=0).clip(min=0))) ** 2).sum(axis=(1, 2)))
            limit = max(_PASSES * _heaviest(own), self.slight(kind))
            found += [(kind, -e, i) for i, e in zip(indices, excess, strict=True) if e > limit]
        return list(dict.fromkeys(self.own.combinations[i].name for *_, i in sorted(found)))

    def mirrored(self, axes: Sequence[int]) -> "FieldComparison | None":
        """With our forces mirrored along these axes, if the plate then lies on itself. Good for mx and my alone."""
        region, signs = self.own.region, np.where(np.isin([0, 1], axes), -1, 1)
        shift = np.reshape(region.bounds, (2, 2)).sum(axis=0) * (signs < 0)
        if not shapely.contains_xy(region, *(shift + signs * self.reading.samples.centres).T).all():
            return None
        return FieldComparison(self.reading, replace(self.own, at=lambda points: self.own.at(shift + signs * points)))
