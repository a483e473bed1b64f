"""A plate's forces as the design takes them: the table's combinations, and what it lacks from our own analysis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product

import numpy as np

from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats
from detailer.kinds.imported.comparing import FieldComparison
from detailer.kinds.imported.judging import MOST
from detailer.kinds.imported.reactions import ReactionSampler, bare_reactions, column_sampler, line_sampler
from detailer.kinds.imported.reading import PlateTable
from detailer.model.forces import MX, MXY, NX, NXY, VX, VY, PlateForces, Reaction, W
from detailer.model.imported import FROM_TABLE
from detailer.model.loads import SERVICE, Combination, Situation


@dataclass(frozen=True)
class Variant:
    """One combination to design for. An envelope gives several, with its extremes as if they acted together."""

    source: int
    bending: int
    """1 for the greatest moments and -1 for the least; 0 where there is only one value."""
    membrane: int
    twist: int

    def name(self, of: str) -> str:
        sides = [
            f"{'max' if side > 0 else 'min'} {kind}"
            for kind, side in (("m", self.bending), ("n", self.membrane))
            if side
        ]
        return f"{of} ({', '.join(sides + ['-xy'] * (self.twist < 0))})" if sides else of

    def pick(self, low: Floats, high: Floats) -> Floats:
        """(..., 8). Twist and shear have their greatest size, with one sign all over so that no mean cancels them."""
        values, size = high.copy(), np.maximum(high, -low)
        if self.bending:
            values[..., MX:MXY] = (high if self.bending > 0 else low)[..., MX:MXY]
            values[..., [MXY, VX, VY]] = size[..., [MXY, VX, VY]] * (self.twist, 1, self.twist)
        if self.membrane:
            values[..., NX:NXY] = (high if self.membrane > 0 else low)[..., NX:NXY]
            values[..., NXY] = size[..., NXY] * self.twist
        return values

    def reaction(self, low: Floats, high: Floats) -> Floats:
        """(station, 4), in the support's axes. One that pulls in the plate's plane has the least first value."""
        values = np.where(np.array([-self.membrane, 0, self.bending, self.bending]) > 0, high, low)
        if self.membrane:
            values[:, 1] = np.maximum(high, -low)[:, 1]
        return values


class Combiner:
    """`loaded` has our combinations, the region and the local loads, and our forces if there is a `comparison`."""

    def __init__(
        self, rules: Rules, reading: PlateTable, loaded: PlateForces, comparison: FieldComparison | None
    ) -> None:
        self.reading, self.loaded, self.comparison = reading, loaded, comparison
        self._sources = reading.table.combinations
        present = {each.situation for each in self._sources}
        self.borrowed: list[Situation] = [s for s in (*rules.situations, *SERVICE) if s not in present]
        """The situations that the table has no combination for."""
        self._own = [i for i, each in enumerate(loaded.combinations) if each.situation in self.borrowed]
        self.coarse = reading.coverage.spacing > 0.7 * rules.averaging_width
        """Its points are too far apart to give the means that the design takes of a peak."""
        self._bounds = np.array([reading.low, reading.high])
        self.borrows_membrane = self._borrow_membrane()

    def _at_least_one(self, situation: Situation) -> float:
        """By how much our forces are raised where the table's are greater, in steps of a twentieth."""
        size = self.comparison.size(situation) if self.comparison and situation in self.comparison.situations else 1.0
        return min(max(math.ceil(20 * size - 0.5) / 20, 1.0), MOST)

    @cached_property
    def service_factor(self) -> float:
        return self._at_least_one("normal")

    def _borrow_membrane(self) -> bool:
        """A table of bending alone gets the envelope of our forces in the plane."""
        if self.reading.membrane or not self.comparison:
            return False
        own = self.loaded.at(self.reading.samples.points)[..., NX:W]
        for i, each in enumerate(self._sources):
            values = own[self.comparison.own_in(each.situation)] * self._at_least_one(each.situation)
            self._bounds[:, i, :, NX:] = values.min(axis=0), values.max(axis=0)
        return bool(own.any())

    @cached_property
    def variants(self) -> list[Variant]:
        skew = any(edge.joint and abs(edge.inward.prod()) > 1e-3 for edge in self.reading.plate.edges)
        found = []
        for i, (each, low, high) in enumerate(zip(self._sources, *self._bounds, strict=True)):
            bending = (1, -1) if each.envelope else (0,)
            ultimate = each.situation not in SERVICE
            membrane = (0,) if np.array_equal(low[:, NX:], high[:, NX:]) else (1, -1) if ultimate else (1,)
            twists = (1, -1) if skew and ultimate and len(bending) * len(membrane) > 1 else (1,)
            found += [Variant(i, *sides) for sides in product(bending, membrane, twists)]
        return found

    @cached_property
    def _scales(self) -> Floats:
        """Of our own combinations that are borrowed."""
        return np.array(
            [self.service_factor if self.loaded.combinations[i].situation in SERVICE else 1 for i in self._own]
        )

    def forces(self) -> PlateForces:
        values = np.array([variant.pick(*self._bounds[:, variant.source]) for variant in self.variants])
        plate, loaded = self.reading.plate, self.loaded

        def at(points: Floats) -> Floats:
            points = np.asarray(points, dtype=float).reshape(-1, 2)
            own = loaded.at(points)
            table = np.dstack([self.reading.field.at(values, points), self._deflections(own[..., W])])
            return np.concatenate([table, own[self._own] * self._scales[:, None, None]])

        reactions = loaded.reactions if self.comparison else bare_reactions(plate, len(loaded.combinations))
        return replace(
            loaded,
            combinations=self._combinations(),
            at=at,
            reactions=tuple(self._reaction(reaction) for reaction in reactions),
            punches=tuple((footprint, self._point_load(force)) for footprint, force in loaded.punches),
        )

    def _combinations(self) -> tuple[Combination, ...]:
        found = []
        for variant in self.variants:
            each = self._sources[variant.source]
            found.append(Combination(variant.name(each.name), each.situation, FROM_TABLE, each.situation == "shelter"))
        for i, scale in zip(self._own, self._scales.tolist(), strict=True):
            own = self.loaded.combinations[i]
            found.append(replace(own, factors={case: scale * factor for case, factor in own.factors.items()}))
        names = [each.name for each in found]
        return tuple(
            replace(each, name=f"{each.name} ({each.situation})") if names.count(each.name) > 1 else each
            for each in found
        )

    def _deflections(self, own: Floats) -> Floats:
        """Ours, scaled to the table's moments: another program's would hold its own stiffness and settlements."""
        found = np.zeros((len(self.variants), own.shape[1]))
        if comparison := self.comparison:
            for row, variant in zip(found, self.variants, strict=True):
                counterpart, situation = (
                    comparison.counterparts[variant.source],
                    self._sources[variant.source].situation,
                )
                row[:] = counterpart.scale * own[counterpart.index]
                if side := variant.bending:
                    row[:] = side * (side * own[comparison.own_in(situation)]).max(axis=0) * comparison.size(situation)
        return found

    def _point_load(self, own: Floats) -> Floats:
        """The greatest of its situation in every combination; in the last, the greatest the other way if it has one."""
        situations = [self._sources[variant.source].situation for variant in self.variants]
        found = []
        for i, situation in enumerate(situations):
            values = own[[each.situation == situation for each in self.loaded.combinations]]
            weak, strong = sorted((values.min(initial=0), values.max(initial=0)), key=abs)
            found.append(
                weak if weak and situation in situations[:i] and situation not in situations[i + 1 :] else strong
            )
        return np.concatenate([found, own[self._own] * self._scales])

    def _reaction(self, own: Reaction) -> Reaction:
        plate, region = self.reading.plate, self.loaded.region
        values = np.zeros((len(self.variants), len(own.points), 4))
        for envelope in {each.envelope for each in self._sources} if len(own.points) else ():
            if own.kind == "column":
                column = min(plate.columns, key=lambda c: (c.name != own.name, math.dist(c.centre, own.points[0])))
                sampler = column_sampler(plate, region, column, envelope, self.comparison is None)
            else:
                sampler = line_sampler(plate, region, own)
            low, high = self._sampled(sampler, own)
            for row, variant in zip(values, self.variants, strict=True):
                if self._sources[variant.source].envelope == envelope:
                    row[:] = variant.reaction(low[variant.source], high[variant.source]) @ sampler.turn
        return replace(own, values=np.concatenate([values, own.values[self._own] * self._scales[:, None, None]]))

    def _sampled(self, sampler: ReactionSampler, own: Reaction) -> Sequence[Floats]:
        """The least and the greatest reaction in each of the table's combinations."""
        bounds = self._bounds.reshape(-1, *self._bounds.shape[2:])
        found = np.array(sampler.read(*np.split(sampler.sample(partial(self.reading.field.at, bounds)), 2)))
        if comparison := self.comparison:
            samples = sampler.sample(self.loaded.at)
            missed = own.values @ sampler.turn.T - sampler.read(samples, samples)[0]
            for i, (each, counterpart) in enumerate(zip(self._sources, comparison.counterparts, strict=True)):
                among = missed[comparison.own_in(each.situation)] * comparison.size(each.situation)
                enveloped = np.repeat([each.envelope or self.borrows_membrane, each.envelope], 2)
                found[:, i] += np.where(
                    enveloped, [among.min(axis=0), among.max(axis=0)], counterpart.scale * missed[counterpart.index]
                )
        return list(found)
