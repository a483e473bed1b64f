"""Chooses a plate's main bars, and asks more of itself wherever the checker finds the placed ones short."""

from collections import Counter
from dataclasses import replace
from functools import cached_property
from itertools import product

import numpy as np

from detailer.check.deflection import sags
from detailer.check.flexure import SteelCheck, shortfalls
from detailer.check.joints import transfers
from detailer.check.punching import punches
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.check.shear import one_way
from detailer.codes.bending import relative_moment, relative_moment_limit
from detailer.codes.shear import THINNEST_WITH_LINKS
from detailer.design import required
from detailer.design.demand import Demand
from detailer.design.extent import small_holes
from detailer.design.trimming import Trim, trims
from detailer.geometry.arrays import Box, Floats, Mask
from detailer.layout.endings import Endings, Key
from detailer.layout.plan import Plan
from detailer.layout.search import Search
from detailer.layout.space import Space
from detailer.layout.trims import Trimmer
from detailer.model.bars import Spaced
from detailer.model.plate import FACES, Face, Layer
from detailer.model.shapes import bar_area
from detailer.model.spec import Detailing, GivenBars


class Planner:
    def __init__(
        self, demand: Demand, given: GivenBars, anchors: tuple[float | None, float | None], detailing: Detailing
    ) -> None:
        self.demand, self.detailing, self.given = demand, detailing, given
        self.rules, self.raster = demand.rules, demand.raster
        self.link, self._sheared = 0, False
        self.raised = {layer: np.zeros(self.raster.shape) for layer in Layer}
        """mm²/mm that the checks of earlier tries called for."""
        self.required = {layer: required.for_strength(demand, layer, self.rules.depth) for layer in Layer}
        self.trims, self.more_trims = trims(self.rules), Counter[Trim]()
        self._tried = self.more_trims.copy()
        self.diameters = self._search({}).diameters
        self.endings = Endings(demand, self.diameters)
        weights = [
            sum((self.required[Layer.of(f, axis)] ** 2 * self.raster.areas).sum() for f in FACES) for axis in (0, 1)
        ]
        outermost = int(weights[1] > weights[0]) if given.outermost is None else given.outermost
        guess = Spaced(self.diameters[min(len(self.diameters) - 1, int(self.rules.plate.thickness // 150))], 150)
        self.plan = Plan(
            self.rules, outermost, dict.fromkeys(Layer, guess), dict.fromkeys(Layer, ()), given.zones, {}, 0, anchors
        )
        self._depths: dict[Layer, float] = {}
        self._credit = {layer: self._given_area(layer) for layer in Layer}
        """mm²/mm that other bars than the base and the zones give."""
        self._choose()
        self._depths = {}  # the first guess of the bars' size has served
        self._credit_trims()

    def _credit_trims(self) -> None:
        """Edge and jamb bars work in bending too, a little further in than they would lie in an empty mesh."""
        space = Space(self.rules)
        Trimmer(self.plan, space, self.diameters).place([t for t in self.trims if not t.diagonal], self.more_trims)
        if space.groups:
            for layer, given in ReinforcedPlate.of(self.demand, space.groups).provided.items():
                situation = self.demand.situations[-1]
                self._credit[layer] += 0.85 * given.anchored(situation) * given.depth[situation] / self.rules.depth

    @cached_property
    def crushed(self) -> bool:
        """Whether the concrete crushes whatever the steel, so that trying more of it is of no use."""
        strengths = {situation: self.rules.strengths(situation) for situation in self.demand.situations}
        return any(
            relative_moment(envelope.crushing.max(), self.rules.depth, strengths[situation].fcd)
            > 1.1 * relative_moment_limit(strengths[situation].fyd)
            for (_, situation), envelope in self.demand.bending.items()
        )

    def _search(self, least: dict[Layer, float]) -> Search:
        return Search(self.demand, self.detailing, self.given, self.required, least, self.link > 0)

    def _box(self, box: Box) -> Mask:
        x, y = self.raster.centres
        return np.outer((x >= box[0]) & (x <= box[2]), (y >= box[1]) & (y <= box[3]))

    def _given_area(self, layer: Layer) -> Floats:
        """What the engineer's zones give, where they are anchored."""
        area = np.zeros(self.raster.shape)
        for zone in (zone for zone in self.given.zones if zone.layer == layer):
            reach = np.zeros(2)
            reach[layer.axis] = self.rules.anchorage(zone.bars.diameter, self.rules.poor_bond(layer))
            area += zone.bars.area * self._box(tuple(np.add(zone.box, [*reach, *-reach])))
        return area

    def laid(self, layer: Layer) -> Floats:
        """mm²/mm that the plan means each cell to have."""
        base, extra = self.plan.base[layer], np.zeros(self.raster.shape)
        for zone in self.plan.zones[layer]:
            extra = np.maximum(extra, self._box(zone.box) * bar_area(zone.diameter) / base.spacing)
        return base.area + extra

    def meant(self, layer: Layer) -> Floats:
        """`laid`, with what edge bars, starters and corner bars add."""
        return self.laid(layer) + self._credit[layer] + self.endings.credit(self.plan, layer)

    def choose(self) -> Plan:
        """The plan for all that is asked so far. Its own bars' depths may ask for more: then it is made again."""
        for _ in range(3):
            self._choose()
            if all(self.plan.depth(layer) >= self._depths[layer] - 1 for layer in Layer):
                break
        return self.plan

    def _choose(self) -> None:
        before, least, whole = replace(self.plan, link=self.link), {}, {}
        # The least steel grows with d, which is greatest with the thinnest bars.
        thinnest = {layer: self.given.base.get(layer, Spaced(self.diameters[0], 150)) for layer in Layer}
        lightest = replace(before, base=thinnest, zones=dict.fromkeys(Layer, ()), given=(), endings={})
        for layer in Layer:
            d = self._depths[layer] = min(before.depth(layer), self._depths.get(layer, np.inf))
            cracks = required.for_cracks(self.demand, layer, d, before.thickness(layer), before.base[layer].spacing / 2)
            whole[layer] = np.maximum(required.for_strength(self.demand, layer, d), cracks) - self._credit[layer]
            area = whole[layer] - self.endings.credit(before, layer)
            zoned = self.raster.counted[layer.axis] & ~self.endings.at_joint(before, layer)
            self.required[layer] = np.maximum(area, self.raised[layer]) * zoned
            least[layer] = self.rules.least_steel(lightest.depth(layer))
        search = self._search(least)
        choices = search.best(0) | search.best(1)
        base, zones = {k: c.base for k, c in choices.items()}, {k: c.zones for k, c in choices.items()}
        self.plan = replace(before, base=base, zones=zones, endings={})
        estimates: dict[Key, float] = {}
        for layer in Layer:
            for key, need in self.endings.estimate(self.plan, layer, whole[layer], self.laid(layer)).items():
                estimates[key] = max(need, estimates.get(key, 0.0))
        for _ in range(2):  # the outer loops' size decides how wide the inner ones can be
            self.plan = replace(self.plan, endings=self.endings.choose(self.plan, estimates))
        self.plan = replace(self.plan, endings=self.endings.lengthened(self.plan, whole))

    def mend(self, member: ReinforcedPlate) -> float:
        """Asks for more wherever the main bars fall short. Returns by how much they did, 0 if they hold."""
        self._tried = self.more_trims.copy()
        failing = shortfalls(member)
        for check in failing:
            self._mend_layer(member, check)
        short = sum(min(check.findings(member)[0].utilisation, 3) - 1 for check in failing)
        short += self._mend_edges(member)
        # Sag and shear are judged only once the bars are anchored, so those that are not rank far worse.
        return 1 + 20 * short if short else self._mend_sag(member) + self._mend_shear(member)

    def _mend_layer(self, member: ReinforcedPlate, check: SteelCheck) -> None:
        layer, cells = check.layer, check.failing
        shortfall = np.maximum(check.needed - check.area, 0.002 * check.needed)
        cells = cells & ~self._more_trims(layer, cells, slanting=True)
        # The bars are there but not anchored: that is for the end bars, if stronger ones exist.
        unanchored = cells & ((member.provided[layer].area >= check.needed) | self.endings.at_joint(self.plan, layer))
        cells = cells & ~self.endings.raise_for(self.plan, layer, unanchored, shortfall)
        laid, needed = self.laid(layer), check.needed - self._credit[layer] - self.endings.credit(self.plan, layer)
        meant = self.raster.across[layer.axis].mean(laid)
        self._raise(layer, np.where(cells, np.where(meant < needed * 0.999, needed, meant + shortfall), 0.0))
        self._more_trims(layer, cells & (self.required[layer] > laid + 1e-9), slanting=False)

    def _more_trims(self, layer: Layer, cells: Mask, slanting: bool) -> Mask:
        """One more bar along each edge that the cells lie at. Returns the cells that will gain.

        Along a slanting edge or a small hole that is the best remedy, since the layer's own bars end there.
        """
        helped, small = np.zeros(cells.shape, dtype=bool), {hole.name for hole in small_holes(self.rules)}
        for trim in self.trims if self.given.additional and cells.any() else ():
            cosine = abs(trim.line.tangent[layer.axis])
            if (
                not trim.diagonal
                and cosine > 0.5
                and (cosine < 0.9998 or trim.line.name in small) == slanting
                and self._tried[trim] < 2
            ):
                near = cells & self.raster.near([trim.line.line], self.rules.edge_reach)
                if near.any():
                    self.more_trims[trim] = self._tried[trim] + 1
                    helped |= near
        return helped

    def _raise(self, layer: Layer, area: Floats) -> None:
        """A section's steel is the mean over its width, so the cells beside a short one are raised too."""
        runs = self.raster.across[layer.axis].runs
        self.raised[layer] = np.maximum(self.raised[layer], runs.greatest(area, self.rules.averaging_width / 3))

    def _mend_edges(self, member: ReinforcedPlate) -> float:
        short = 0.0
        for bearing in (bearing for bearing in self.demand.bearings if bearing.chain.kind != "simple"):
            index = self.endings.chains.index(bearing.edge)
            for transfer in (t for t in transfers(member, bearing) if t.utilisation > 1):
                ratio = min(transfer.utilisation, 1.5)
                short += ratio - 1
                faces = FACES if transfer.face is None and not bearing.chain.joint else (transfer.face,)
                for axis, face in product((0, 1), faces):
                    self.endings.add(self.plan, (index, axis, face), factor=ratio)
        return short

    def _mend_sag(self, member: ReinforcedPlate) -> float:
        """Steel stiffens a cracked slab, up to a point; past it only a thicker slab helps."""
        soft = [sag for sag in sags(member) if sag.limit < sag.value < 1.6 * sag.limit]
        for sag in soft if self.given.additional else ():
            for layer in Layer:
                peak = self.demand.service[layer][0] * sag.bay
                share = peak / max(max(self.demand.service[other][0][sag.bay].max() for other in Layer), 1e-9)
                more = member.provided[layer].anchored() * max(sag.value / sag.limit, 1.05) ** 2
                self._raise(layer, np.where(share > 0.5, np.minimum(more, 0.012 * self.rules.depth), 0.0))
        return max((sag.value / sag.limit - 1 for sag in soft), default=0.0)

    def _mend_shear(self, member: ReinforcedPlate) -> float:
        """V_Rd,c grows with the cube root of the steel. In a slab that mends a small excess more cheaply than
        links do; and it is all that can help a slab too thin for links, or punching past their limit.
        """
        rules, short = self.rules, 0.0
        if rules.shelter or not self.given.additional:
            return short
        linkable = rules.plate.thickness >= THINNEST_WITH_LINKS
        small = (1.0 if self.link or self._sheared else 1.12) if linkable else 1.6
        excess = one_way(member).excess
        places: list[tuple[Mask, tuple[Face, ...], float]] = []
        if 1 < excess.max() < small:
            places.append((excess > 1, FACES, float(excess.max())))
        for punch in punches(member):
            limit = rules.parameters["punching_link_limit"] if linkable else 1.0
            over = punch.excess if punch.excess < small else punch.excess / limit
            if 1 < over < 1.6:
                places.append((self.raster.inside(punch.footprint.buffer(3 * rules.depth)), (punch.face,), over))
        self._sheared = True
        for cells, faces, over in places:
            short += over - 1
            for layer in (Layer.of(face, axis) for face in faces for axis in (0, 1)):
                stretched = (
                    self.demand.bending[layer, "normal"].moment
                    > 0.2 * self.demand.bending[layer.opposite, "normal"].moment
                )
                area = np.maximum(member.provided[layer].anchored(), self.laid(layer)) * over**3 * 1.05
                wanted = np.minimum(area, 0.02 * rules.depth) * (cells & stretched)
                self._raise(layer, self.raster.along[layer.axis].greatest(wanted, rules.depth))
        return short
