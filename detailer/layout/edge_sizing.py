"""What each step of an edge's detail gives and costs, against what that edge needs."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from detailer.codes import bond
from detailer.design.remembered import remembered
from detailer.geometry.arrays import Floats, Mask
from detailer.geometry.rounding import ceil_to, floor_to
from detailer.layout.catalogue.edges import (
    FACING,
    EdgeCase,
    EndBars,
    least_reach,
    mandrel_of,
    steps_of,
    straight_ends,
)
from detailer.layout.choices import EdgeStep, EndBar
from detailer.layout.families import PlateLayers, family_of, thickest_in_slots
from detailer.layout.joints import BEHIND_MESH, PlateJoint
from detailer.layout.needs import PlateNeeds
from detailer.model.bars import Spaced
from detailer.model.plate import FACES, Face, Layer
from detailer.model.shapes import bar_area, bar_mass

UNMET = 1e7
"""What a mm²/mm that is missing costs, so that the strongest step wins where none is enough."""
LABOUR = 0.3
"""kg of steel that fixing one end bar is worth."""
WHOLE_EDGE = 0.6
"""A supported edge that needs U-bars along more than this share gets them all along."""
LEAST_ANCHORED = 0.3
"""Of its anchorage length, how far an end bar runs past the last place that needs it: 8.4.4(1)."""
STATION = 10.0
"""Cells are gathered by their distance from the edge, in steps of this."""


@dataclass(frozen=True)
class Offer:
    """One step of one edge's detail, and what it would cost."""

    step: EdgeStep
    cost: float
    sizes: frozenset[Hashable]
    """Its bars, each as what it must have in common with another to share a mark."""
    corner: int
    """The diameter of its corner bars, which the other plate must agree to; 0 without any."""


@dataclass(frozen=True)
class EndBarStrength:
    """How a row of end bars gains its strength. Distances are from the edge."""

    area: float
    """mm²/mm."""
    straight: float
    """Where its legs leave the bend."""
    share: float
    """Of its strength, what the bend anchors."""
    length: float
    """Its anchorage length."""
    reach: float
    """The least that it runs to."""

    def given(self, distances: Floats, reach: float = np.inf) -> Floats:
        """mm²/mm, if it runs to `reach`."""
        behind = (self.share + (distances - self.straight) / self.length) * (distances >= self.straight)
        ahead = 1.0 if reach == np.inf else np.minimum((reach - distances) / self.length, 1)
        return np.asarray(np.maximum(np.minimum(behind, ahead), 0) * self.area)

    def given_at(self, distance: float) -> float:
        """The same at one distance, if it runs on far enough."""
        behind = self.share + (distance - self.straight) / self.length
        return min(behind, 1.0) * self.area if distance >= self.straight else 0.0


@dataclass(frozen=True, eq=False)
class EdgeNeed:
    """What the end bars of one edge and axis must give."""

    needs: PlateNeeds
    everyone: Mapping[str, PlateLayers]
    base: Mapping[Layer, Spaced]
    index: int
    axis: int
    lack: Mapping[Layer, Floats]
    """mm²/mm that the straight bars and the jamb bars leave unanchored, at each cell."""

    @cached_property
    def case(self) -> EdgeCase:
        needs, layers = self.needs, self.everyone[self.needs.plate.id]
        limit = thickest_in_slots(needs.rules, self._spacing(None))
        sizes = [size for size in needs.diameters if size <= limit] or needs.diameters[:1]
        stretched = [face for face in FACES if needs.must_pass((self.index, self.axis, face), layers)]
        return EdgeCase(layers, needs.plate.chains[self.index], self.axis, sizes, stretched)

    def _spacing(self, face: Face | None) -> int:
        return self.base[Layer.of(face or "bottom", self.axis)].spacing

    @cached_property
    def _sine(self) -> float:
        """Of the angle between the corner bars and the edge. A wall under a skew roof has the roof's."""
        chain, plate = self.case.chain, self.needs.plate
        if plate.wall and chain.name in self.everyone and not self.everyone[chain.name].rules.plate.wall:
            return float(np.abs(plate.frame.axes[2, :2]).max())
        return max(abs(float(side.inward[self.axis])) for side in chain.sides)

    @remembered
    def _near(self, face: Face, own: bool) -> Mask:
        """The cells at which a face's end bars count: where they lap, and where bars of its `own` can run to."""
        needs, ends, layer = self.needs, self.needs.ends[self.axis], Layer.of(face, self.axis)
        begin = straight_ends(self.case.layers, self.case.chain, looped=True)[1]
        lapping = begin + needs.rules.anchorage(self.case.layers.thickest[layer], needs.rules.poor_bond(layer))
        near = (ends.chain == self.index) & (ends.distance < lapping)
        return np.asarray(near | needs.served(self.index, self.axis) if own else near)

    @cached_property
    def _profiles(self) -> dict[tuple[Face, bool], tuple[Floats, Floats]]:
        """For each face, without and with bars of its own: distances from the edge, and the greatest lack at each."""
        found = {}
        for face in FACES:
            lack = self.lack[Layer.of(face, self.axis)]
            short = lack > 0
            for own in (False, True):
                cells = np.flatnonzero(self._near(face, own) & short)
                steps = np.ceil(self.needs.ends[self.axis].distance.take(cells) / STATION).astype(np.intp)
                greatest = np.zeros(steps.max(initial=-1) + 1)
                np.maximum.at(greatest, steps, lack.take(cells))
                found[face, own] = STATION * np.flatnonzero(greatest).astype(float), greatest[greatest > 0]
        return found

    @remembered
    def _anchorage(self, bar: EndBar) -> EndBarStrength:
        case, rules, size = self.case, self.needs.rules, bar.diameter
        mandrel, s = mandrel_of(bar, case.layers, self.axis, case.chain), rules.governing
        length = rules.anchorage(size, rules.poor_bond(Layer.of(bar.face or "top", self.axis)))
        reach = least_reach(bar, case.layers, self.base, self.axis, case.chain)
        skew = self._sine if bar.kind == "corner" and self.needs.plate.wall else 1.0
        area = bar_area(size) / self._spacing(bar.face) * skew
        if not mandrel or (case.chain.joint and case.chain.joint.shallow):
            return EndBarStrength(area, 0.0, 1.0, length, reach)
        bend = float(bond.bend_force(size, mandrel, min(self._spacing(bar.face) / 2, 100), s))
        return EndBarStrength(
            area, self._back(bar) + size + mandrel / 2, bend / (bar_area(size) * s.fyd), length, reach
        )

    @cached_property
    def _joint(self) -> PlateJoint:
        return PlateJoint(self.case.layers, self.case.chain, self.everyone)

    def _back(self, bar: EndBar) -> float:
        """From the edge to the outside of an end bar's bend."""
        case = self.case
        if not case.chain.joint or not (case.plate.wall or bar.kind == "corner"):
            return self.needs.rules.cover_to(bar.diameter)
        joint, other = self._joint, self._joint.other
        if bar.kind == "corner" or (joint.is_corner and other.rules.plate.wall):
            level = other.surface(Layer.of("top", joint.other_axis))
        else:
            level = other.core("top") - BEHIND_MESH
        return other.rules.plate.thickness / 2 - level

    @remembered
    def _at_stations(self, bar: EndBar, face: Face, own: bool, leading: bool) -> Floats:
        """What a row of end bars gives along a profile. One that is not `leading` has only its least reach."""
        anchorage = self._anchorage(bar)
        return anchorage.given(self._profiles[face, own][0], np.inf if leading else anchorage.reach)

    def passing(self, bars: EndBars, face: Face | None) -> float:
        """mm²/mm that the bars take through the edge: on a face for its moment, or with no face for its shear."""
        return sum(self._passed_by(bar)[face] for bar in bars)

    @remembered
    def _passed_by(self, bar: EndBar) -> dict[Face | None, float]:
        joint = self.case.chain.joint
        area = self._anchorage(bar).given_at(self.case.chain.bearing + 0.5)
        if bar.kind == "corner" and not self.needs.plate.wall:
            area *= self._sine**2
        if joint:
            own = bar.kind == "corner" or (bar.kind == "starter" and not joint.convex)
            in_bending = area * (1.0 if own else self.needs.rules.loop_efficiency)
        else:
            in_bending = area if bar.face else 0.0
        return {
            None: area * (1 if bar.face else 2),
            **{face: in_bending * (bar.face in (None, face)) for face in FACES},
        }

    @cached_property
    def _passing(self) -> dict[Face | None, float]:
        return {face: self.needs.must_pass((self.index, self.axis, face), self.case.layers) for face in (*FACES, None)}

    def _must_pass(self, bars: EndBars, face: Face | None) -> float:
        """At a skew corner, the axis that has no corner bars leaves the closing moment to the one that has."""
        joint = self.case.chain.joint
        left_to_other = joint and face and joint.convex == face and not any(bar.face == face for bar in bars)
        return 0.0 if left_to_other else self._passing[face]

    @remembered
    def _on_face(self, bars: EndBars, face: Face, leading: EndBars) -> tuple[float, float]:
        """What a face's end bars leave unanchored at the worst distance, and how far the leading ones must run."""
        own = any(bar.face == face for bar in bars)
        stations, lack = self._profiles[face, own]
        if not len(stations):
            return 0.0, 0.0
        for bar in (bar for bar in bars if bar not in leading):
            lack = lack - self._at_stations(bar, face, own, False)
        if (worst := float(lack.max())) <= 0 or not leading:
            return max(worst, 0.0), 0.0
        given = reduce(np.add, (self._at_stations(bar, face, own, True) for bar in leading))
        missing, most = max(float((lack - given).max()), 0.0), given.max()
        if not most:
            return missing, 0.0
        length = max(self._anchorage(bar).length for bar in leading)
        share = np.minimum(np.maximum(lack / most, LEAST_ANCHORED), 1)
        return missing, float((stations + length * share)[lack > 0].max())

    def offer(self, bars: EndBars) -> Offer:
        """Corner bars and starters lead: they are lengthened as the moments ask. Without any, the U-bars are."""
        leading = tuple(bar for bar in bars if bar.face) or bars
        missing = sum(max(self._must_pass(bars, face) - self.passing(bars, face), 0) for face in (*FACES, None))
        reach = 0.0
        for face in FACES:
            own = [tuple(bar for bar in some if bar.face in (None, face)) for some in (bars, leading)]
            lacking, needed = self._on_face(own[0], face, own[1])
            missing, reach = missing + lacking, max(reach, needed)
        step = EdgeStep(bars, ceil_to(reach, 50), self._parts if bars else ())
        sizes = frozenset(size for bar in bars for size in self._sizes(bar))
        corner = max((bar.diameter for bar in bars if bar.kind == "corner"), default=0)
        return Offer(step, self._steel(step, leading) + UNMET * missing, sizes, corner)

    def _sizes(self, bar: EndBar) -> list[Hashable]:
        """One for each mark that the bar is likely to bring: a wall's openings shorten some of its end bars."""
        plate = self.needs.plate
        size = bar.kind, bar.diameter, (family_of(plate), self.axis) if bar.kind == "loop" else ()
        return [size, (*size, "shortened")] if plate.wall and plate.openings and bar.kind != "starter" else [size]

    @cached_property
    def _width(self) -> float:
        """Of the edge, across the lines."""
        return float(np.ptp(self.case.chain.line.bounds[1 - self.axis :: 2]))

    def _steel(self, step: EdgeStep, leading: Sequence[EndBar]) -> float:
        """kg, with the labour."""
        across = self._width
        across = min(across, sum(high - low for low, high in step.parts)) if step.parts else across
        total = 0.0
        for bar in step.bars:
            anchorage, least = self._anchorage(bar).length, self._anchorage(bar).reach
            leg = max(least, step.reach if bar in leading else 0)
            length = {"loop": 2 * leg + self.needs.plate.thickness, "corner": leg, "starter": leg + anchorage}[bar.kind]
            total += (bar_mass(bar.diameter, length) + LABOUR) * across / self._spacing(bar.face)
        return float(total)

    @cached_property
    def _parts(self) -> tuple[tuple[float, float], ...]:
        """The parts of an ordinary slab's simple edge that need U-bars, such as its corners; none for all of it."""
        needs, chain = self.needs, self.case.chain
        if needs.rules.shelter or chain.kind != "simple":
            return ()
        wanting = np.any(
            [self._near(face, False) & (self.lack[Layer.of(face, self.axis)] > 0) for face in FACES], axis=0
        )
        places, width = needs.raster.centres[1 - self.axis][wanting.any(axis=self.axis)], needs.rules.averaging_width
        runs = [run for run in np.split(places, np.flatnonzero(np.diff(places) > 3 * width) + 1) if len(run)]
        past = max(width / 2, 2.0 * self._spacing(None))
        parts = tuple((float(floor_to(run[0] - past, 100)), float(ceil_to(run[-1] + past, 100))) for run in runs)
        return parts if sum(high - low - past for low, high in parts) < WHOLE_EDGE * self._width else ()

    def offers(self) -> list[Offer]:
        """The steps that are enough, or else the strongest; of each size of corner bar, since the other plate must
        agree to one. An issued step that is still enough is the only one.
        """
        offers = [self.offer(bars) for bars in steps_of(self.case)]
        issued = self.needs.issued.edges.get((self.index, self.axis)) if self.needs.issued else None
        best = defaultdict[int, float](lambda: np.inf)
        for offer in offers:
            best[offer.corner] = min(best[offer.corner], offer.cost)
        margin = 4 * self.needs.detailing.mark_cost
        return [
            Offer(issued, 0.0, offer.sizes, offer.corner)
            if issued
            and offer.step.bars == issued.bars
            and offer.step.reach <= issued.reach
            and offer.cost < UNMET / 1e3
            else offer
            for offer in offers
            if offer.cost <= best[offer.corner] + margin or (issued and offer.step.bars == issued.bars)
        ]

    def planned(self, step: EdgeStep, face: Face) -> Floats:
        """mm²/mm that a step gives at each cell."""
        area, cells = np.zeros(self.needs.raster.shape), self._near(face, any(bar.face == face for bar in step.bars))
        distance, leading = self.needs.ends[self.axis].distance[cells], [bar for bar in step.bars if bar.face]
        for bar in (bar for bar in step.bars if bar.face in (None, face)):
            reach = max(self._anchorage(bar).reach, step.reach if bar.face or not leading else 0)
            area[cells] += self._anchorage(bar).given(np.ceil(distance / STATION) * STATION, reach)
        return area


def edges_with_end_bars(needs: PlateNeeds) -> Iterator[tuple[int, int]]:
    """Each chain's index with each axis whose bars end at it."""
    for index, chain in enumerate(needs.plate.chains):
        for axis in (0, 1):
            if max(abs(side.inward[axis]) for side in chain.sides) >= FACING:
                yield index, axis
