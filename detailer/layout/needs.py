"""What the bars of one plate must give: what its forces ask, and what the checker has asked for beyond that."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from detailer.check.joints import cast_apart
from detailer.check.supports import joint_resistance
from detailer.codes import bending, bond
from detailer.codes.shear import SURFACES, THINNEST_WITH_LINKS
from detailer.design import required
from detailer.design.demand import Demand
from detailer.design.reactions import Bearing
from detailer.design.remembered import remembered
from detailer.geometry.arrays import Floats, Ints, Mask, along_across
from detailer.geometry.plane import nearest_side
from detailer.layout.catalogue.edges import straight_ends
from detailer.layout.choices import PlateChoices, TrimKey, TrimStep
from detailer.layout.families import PlateLayers
from detailer.layout.plate_layout import ends_of
from detailer.model.plate import FACES, Face, Layer
from detailer.model.spec import Detailing, GivenBars

Passage = tuple[int, int, Face | None]
"""The index of a chain, the axis of the bars that pass it, and their face."""

SERVED_SHARE, LONGEST_REACH = 0.35, 3000.0
"""Corner bars and starters stand in for additional bars over this share of a line, and this far at the most."""
MARGIN = 1.02
"""On what is required, for what the estimate of the bars leaves out. It mostly spares a second round."""
THICKEST_SHARE = 0.1
"""Of the plate's thickness: the thickest main bar."""
THIN_PARTITION = 250.0
CRUSHING_MARGIN = 1.1
LINK_SIZES = ((500, 8), (700, 10), (1000, 12), (np.inf, 16))
"""The thickness under which each is the usual diameter of link."""
TRUST_IN_TRIMS = 2
"""In how many rounds a plate may be short before its mesh is sized without the help of its jamb bars."""


@dataclass(frozen=True, eq=False)
class NearestEnds:
    """For each cell, of the bars along one axis that pass through it."""

    chain: Ints
    """The edge that they end at soonest."""
    distance: Floats
    length: Floats


class PlateNeeds:
    """Areas are mm²/mm of anchored steel, unless they are of single bars."""

    def __init__(self, demand: Demand, given: GivenBars, detailing: Detailing, issued: PlateChoices | None) -> None:
        self.demand, self.given, self.detailing = demand, given, detailing
        self.rules, self.raster, self.plate = demand.rules, demand.raster, demand.rules.plate
        self.raised = {layer: np.zeros(self.raster.shape) for layer in Layer}
        """What the checker has called for, at each cell."""
        self.planned = {layer: np.zeros(self.raster.shape) for layer in Layer}
        """What the last choices were thought to give."""
        self.passing: dict[Passage, float] = defaultdict(float)
        """What the shear in a casting joint, or the checker, has asked to pass each edge."""
        self.planned_passing: dict[Passage, float] = defaultdict(float)
        self.trims: dict[TrimKey, float] = defaultdict(float)
        """mm² on each face."""
        self.sleeves: dict[TrimKey, float] = defaultdict(float)
        """mm² on each side and face, by the name of their group and the axis."""
        self.lapping = list(issued.lapping if issued else (0, 0))
        """For each axis, the least diameter of the U-bars in piers and lintels."""
        self.link = self.usual_link if self._likely_linked else 0
        """The diameter of the links to leave room for."""
        self.link = issued.link if issued else self.link
        self.rounds_short = 0
        """In how many rounds its bars have been short. Each asks for a longer step than the last."""
        self.weighed = 0
        """How often more main steel has been weighed against links."""
        self.keeps_scraps = False
        """Whether it needs even the sets that are a mark of one or two bars."""
        self.raised_for_shear = False
        """Whether it has more main steel in place of links, which the rest of its family need not share."""
        self.stepped = defaultdict[TrimKey, set[TrimStep]](set)
        """The steps of each trim that the checker has found too light."""
        self.issued = issued
        """The choices to keep to while they hold."""
        self.fixed_base = {**(issued.base if issued else {}), **given.base}
        self.credits: dict[frozenset[tuple[TrimKey, TrimStep]], dict[Layer, Floats]] = {}
        """What the bars along the openings and free edges give in bending, for each choice of them."""
        self.trim_credit = dict.fromkeys(Layer, np.zeros(self.raster.shape))
        """That of the last choice."""
        for bearing in (*filter(cast_apart, demand.bearings), *demand.footings):
            key = self.plate.chains.index(bearing.edge), 1, None
            self.passing[key] = max(self.passing[key], _against_sliding(bearing))

    @remembered
    def _for_moment(self, chain: int, face: Face, d: float) -> float:
        """What the moment at an edge's face asks of bars at a depth."""
        area = 0.0
        for bearing in (own for own in self.demand.bearings if own.edge == self.plate.chains[chain]):
            strengths = [self.rules.strengths(combination.situation) for combination in bearing.combinations]
            fcd, fyd = np.array([(s.fcd, s.fyd) for s in strengths]).T
            moment = bearing.face_moments()[FACES.index(face)].max(axis=1)
            area = float((moment / bending.lever_arm(moment / (d**2 * fcd), d) / fyd).max())
        return area

    def must_pass(self, passage: Passage, layers: PlateLayers) -> float:
        """What the bars must take through an edge: on a face for its moment, and with no face for its shear."""
        chain, axis, face = passage
        if face is None or self.plate.chains[chain].kind not in ("fixed", "joint"):
            return self.passing[passage]
        return max(self.passing[passage], self._for_moment(chain, face, layers.depth(Layer.of(face, axis))) * MARGIN)

    @property
    def _likely_linked(self) -> bool:
        """A shelter's walls and roof seldom do without links. A thin partition mostly does, and needs all its depth."""
        loaded = any(envelope.moment.any() for envelope in self.demand.bending.values())
        return bool(self.rules.shelter) and loaded and self.plate.thickness >= THIN_PARTITION

    @cached_property
    def diameters(self) -> list[int]:
        """Those that the main bars may have, from the thinnest."""
        thinnest, thickest = self.rules.diameters
        allowed = sorted(self.detailing.diameters)
        thickest = min(thickest, THICKEST_SHARE * self.plate.thickness)
        return [size for size in allowed if thinnest <= size <= thickest] or allowed[:1]

    @property
    def link_sizes(self) -> list[int]:
        """None where the plate may have no links."""
        if not self.given.links or self.plate.thickness < THINNEST_WITH_LINKS:
            return []
        return [size for size in self.diameters if size <= LINK_SIZES[-1][1]] or self.diameters[:1]

    @property
    def usual_link(self) -> int:
        usual = next(size for thickness, size in LINK_SIZES if self.plate.thickness < thickness)
        return min(self.link_sizes, key=lambda size: abs(size - usual), default=0)

    @cached_property
    def crushed(self) -> bool:
        """Whether the concrete crushes whatever the steel, so that trying more of it is of no use."""
        strengths = {situation: self.rules.strengths(situation) for situation in self.demand.situations}
        return any(
            bending.relative_moment(envelope.crushing.max(), self.rules.depth, strengths[situation].fcd)
            > CRUSHING_MARGIN * bending.relative_moment_limit(strengths[situation].fyd)
            for (_, situation), envelope in self.demand.bending.items()
        )

    @property
    def counts_on_trims(self) -> bool:
        """Whether the bars along openings are counted on in bending. Where that keeps failing, the mesh does it all."""
        return self.rounds_short < TRUST_IN_TRIMS

    def required(self, layers: PlateLayers, layer: Layer, spacing: int) -> Floats:
        """For strength and for cracks at the layer's depth, at the cells that are checked."""
        wanted = self._for_forces(layer, layers.depth(layer), layers.thickest[layer], spacing)
        return np.asarray(np.maximum(wanted, self.raised[layer]) * self.raster.counted[layer.axis])

    @remembered
    def _for_forces(self, layer: Layer, d: float, diameter: int, spacing: int) -> Floats:
        strength = required.for_strength(self.demand, layer, d)
        cracks = required.for_cracks(self.demand, layer, d, diameter, spacing / 2)
        return np.asarray(np.maximum(strength, cracks) * MARGIN)

    @cached_property
    def ends(self) -> tuple[NearestEnds, ...]:
        """For each axis."""
        raster, found = self.raster, []
        sides = ends_of([side for chain in self.plate.chains for side in chain.sides])
        chain_of = np.array([index for index, chain in enumerate(self.plate.chains) for _ in chain.sides])
        for axis in (0, 1):
            start, stop = raster.runs(raster.solid, axis).ends
            here = raster.points[..., axis]
            end = np.where(here - start < stop - here, start, stop)
            places = np.moveaxis(np.stack([end, raster.points[..., 1 - axis]], axis=-1), axis, 1).reshape(-1, 2)
            new = np.concatenate([[True], (places[1:] != places[:-1]).any(axis=1)])  # the cells of a line share ends
            nearest = chain_of[nearest_side(along_across(places[new], axis), *sides)][new.cumsum() - 1]
            chain = np.moveaxis(nearest.reshape(raster.shape[1 - axis], -1), 1, axis)
            found.append(NearestEnds(np.ascontiguousarray(chain), np.abs(end - here), stop - start))
        return tuple(found)

    @remembered
    def served(self, chain: int, axis: int) -> Mask:
        """The cells that a chain's starters or corner bars can be lengthened to."""
        ends = self.ends[axis]
        return np.asarray(
            (ends.chain == chain) & (ends.distance < np.minimum(SERVED_SHARE * ends.length, LONGEST_REACH))
        )

    def anchored_share(self, layers: PlateLayers, layer: Layer, diameter: int) -> Floats:
        """How much of their strength straight bars have at each cell, so near their ends."""
        ends, chains = self.ends[layer.axis], self.plate.chains
        begin = [straight_ends(layers, chain, looped=True)[chain.kind not in ("simple", "fixed")] for chain in chains]
        held = ends.distance - np.array(begin)[ends.chain]
        share = np.minimum(held / self.rules.anchorage(diameter, self.rules.poor_bond(layer)), 1)
        return np.where(held >= bond.least_anchorage(diameter), share, 0.0)


def _against_sliding(bearing: Bearing) -> float:
    """The steel of both faces that the shear and the pull across a casting joint need."""
    rules, nothing = bearing.rules, np.zeros(len(bearing.stations))
    bare = joint_resistance(rules, bearing, dict.fromkeys(rules.situations, nothing))
    shear = np.maximum(np.hypot(bearing.pressing, bearing.sliding) - bare, 0)
    ties = (shear / SURFACES["rough"][1] + np.maximum(bearing.parting, 0)).max(axis=1)
    return float(max(tie / rules.strengths(c.situation).fyd for tie, c in zip(ties, bearing.combinations, strict=True)))
