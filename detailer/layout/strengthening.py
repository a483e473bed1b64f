"""Where the checker finds the placed bars short, steps up the detail or the zone that it names."""

from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np

from detailer.check.deflection import sags
from detailer.check.edges import replaced
from detailer.check.flexure import SteelCheck, shortfalls
from detailer.check.joints import footing_transfer, transfers
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.design.trimming import Trim, trims
from detailer.geometry.arrays import Floats, Ints, Mask, along_across
from detailer.layout.bar_sets import in_space
from detailer.layout.catalogue.line_ends import LineEnds
from detailer.layout.catalogue.openings import counting_area, key_of, trim_steps
from detailer.layout.catalogue.sleeves import MOST_SLEEVE_BARS, sleeve_sizes
from detailer.layout.catalogue.u_bars import lapping_bar
from detailer.layout.choices import TrimStep
from detailer.layout.grid import SQUARE
from detailer.layout.needs import PlateNeeds
from detailer.layout.plate_layout import PlateLayout
from detailer.layout.shear_steel import WORTH_WEIGHING, ShearSteel
from detailer.layout.trim_sizing import lane_of
from detailer.model.plate import Chain, Layer
from detailer.model.shapes import bar_area
from detailer.model.sleeves import SleeveGroup

LEAST_STEP = 0.02
"""The share by which a place that is short is raised at the least."""
GREATEST_RATIO = 1.5
"""A place that is shorter than this is raised by no more in one round: it more likely lacks a bar than a size."""
MOST_TRIM_STEPS = 3
WELL_ANCHORED = 0.35
"""The share of their strength from which jamb bars alone are trusted to make up a shortfall."""
ROUGHLY_ALONG = 0.5
"""The cosine from which the bars along a slanting edge help a layer."""
SQUARELY = 0.6
"""Bars that meet an edge at a greater sine than this are the ones to strengthen it with."""
NOT_ANCHORED = 20.0
"""Sag and shear are judged only once the bars are anchored, so bars that are not rank this much worse."""
STIFFENING_LIMIT = 1.6
"""A sag further past its limit than this needs a thicker plate, not more steel."""
GREATEST_RATIO_IN_SAG = 0.012
"""Of steel to concrete, past which more steel is not added to stiffen a slab."""


class Strengthening:
    """One plate in one round."""

    def __init__(
        self, needs: PlateNeeds, layout: PlateLayout, member: ReinforcedPlate, everyone: Mapping[str, "Strengthening"]
    ) -> None:
        self.needs, self.layout, self.member, self.everyone = needs, layout, member, everyone
        self.rules, self.raster = needs.rules, needs.raster

    def run(self) -> float:
        """Raises the needs. Returns by how much the bars fell short, 0 if they hold."""
        failing = shortfalls(self.member)
        for check in failing:
            self._layer(check)
        short = sum(min(check.findings(self.member)[0].utilisation, 3) - 1 for check in failing)
        short += self._edges() + self._cut_bars()
        shear = ShearSteel(self.needs, self.layout, self.member)
        if short:
            self.needs.rounds_short += 1
            if not self.layout.layers.link and shear.worst > WORTH_WEIGHING:
                shear.leave_room_for_links()
            return 1 + NOT_ANCHORED * short
        if places := shear.places_for_main_steel():
            for layer, area in shear.main_steel(places).items():
                self._raise(layer, area)
                self._sleeves(layer.axis, area > 0)
        else:
            shear.leave_room_for_links()
        return self._sag() + sum(place.worst - 1 for place in places)

    def _layer(self, check: SteelCheck) -> None:
        layer, planned = check.layer, self.needs.planned[check.layer]
        shortfall = np.maximum(check.needed - check.area, LEAST_STEP * (1 + 2 * self.needs.rounds_short) * check.needed)
        cells = check.failing & ~self._sleeves(layer.axis, check.failing, once=True)
        cells &= ~self._trims(layer, cells, shortfall)
        cells &= ~self._piers(layer.axis, cells)
        wanted = np.maximum(check.needed, planned + np.minimum(shortfall, (GREATEST_RATIO - 1) * planned))
        self._raise(layer, np.where(cells, wanted, 0.0))

    def _raise(self, layer: Layer, area: Floats) -> None:
        """A section's steel is the mean over its width, so the cells beside a short one are raised too."""
        runs = self.raster.across[layer.axis].runs
        self.needs.raised[layer] = np.maximum(
            self.needs.raised[layer], runs.greatest(area, self.rules.averaging_width / 3)
        )

    def _in_lanes(self, group: SleeveGroup, axis: int) -> Mask:
        """The cells whose sections have cut bars in them, or bars that a cut leaves short of their anchorage."""
        reach = np.full(2, self.rules.averaging_width / 2 + self.layout.choices.spacing(axis) / 2)
        reach[axis] = self.rules.anchorage(self.layout.layers.slot[axis], poor=True)
        low, high = np.reshape(group.box, (2, 2))
        return np.asarray(((self.raster.points > low - reach) & (self.raster.points < high + reach)).all(axis=-1))

    def _sleeves(self, axis: int, cells: Mask, once: bool = False) -> Mask:
        """One more bar on each side of each sleeve that the cells lie at; with `once`, only of one that has not had any
        yet. Returns the cells that will gain.
        """
        helped = np.zeros_like(cells)
        for group in (group for group in self.rules.sleeves if group.cuts(np.eye(2)[axis])):
            key = group.name, axis
            step, near = self.layout.choices.sleeves[key], cells & self._in_lanes(group, axis)
            strongest = MOST_SLEEVE_BARS * bar_area(sleeve_sizes(self.layout.layers, self.needs.diameters)[-1])
            if near.any() and step.area < strongest and not (once and 0 < self.needs.sleeves[key] <= step.area):
                self.needs.sleeves[key] = max(self.needs.sleeves[key], step.area + 1)
                helped |= near & (step.count < MOST_SLEEVE_BARS)
        return helped

    def _cut_bars(self) -> float:
        """More bars at each sleeve that cuts more than they replace, as one through a lap does."""
        short = 0.0
        for group, layer in product(self.rules.sleeves, Layer):
            if group.cuts(np.eye(2)[layer.axis]):
                key, findings = (group.name, layer.axis), replaced(self.member.as_ordered, group, layer)
                if (ratio := max((finding.utilisation for finding in findings), default=0)) > 1:
                    self.needs.sleeves[key] = max(self.needs.sleeves[key], self.layout.choices.sleeves[key].area + 1)
                    short += min(ratio, GREATEST_RATIO) - 1
        return short

    def _piers(self, axis: int, cells: Mask) -> Mask:
        """Thicker U-bars in the piers or lintels, if cells in one are short. Returns the cells that will gain."""
        layout, helped, ends = self.layout, np.zeros_like(cells), LineEnds(self.layout, axis)
        spacing, sizes = layout.choices.spacing(axis), []
        for stretch in layout.stretches(axis, spacing) if cells.any() else ():
            if ends.lapped(stretch.extent):
                along, across = np.moveaxis(along_across(self.raster.points, axis), -1, 0)
                own = (along > stretch.extent.ends[0].at) & (along < stretch.extent.ends[1].at)
                if (own := own & cells & (np.abs(across - stretch.across) < spacing)).any():
                    helped |= own
                    sizes.append(lapping_bar(ends, stretch.extent).diameter)
        thicker = [
            n for n in self.needs.diameters if n in layout.layers.u_sizes(axis) and n > min(sizes, default=np.inf)
        ]
        if not thicker or not self.needs.given.additional:
            return np.zeros_like(cells)
        self.needs.lapping[axis] = max(self.needs.lapping[axis], thicker[0])
        return helped

    def _trims(self, layer: Layer, cells: Mask, shortfall: Floats) -> Mask:
        """More bars along each opening or slanting edge that the cells lie at. Returns the cells that will gain."""
        needs, helped = self.needs, np.zeros_like(cells)
        whole_height = needs.plate.jointed and needs.plate.wall and layer.axis == 1
        for trim in self._trims_along(layer.axis) if needs.given.additional and cells.any() else ():
            step = self.layout.choices.trims[key_of(trim)]
            near = cells & lane_of(needs, trim, np.inf if whole_height else self.rules.depth + step.reach)
            if near.any() and self._step_up(trim, step, float(shortfall[near].max()) * self.rules.averaging_width):
                # Where the bars are hardly anchored, or one step was not enough, the mesh and its end bars help too.
                anchored = needs.trim_credit[layer] > WELL_ANCHORED * step.area / self.rules.averaging_width
                helped |= near & anchored & (len(needs.stepped[key_of(trim)]) == 1)
        return helped

    def _trims_along(self, axis: int) -> Iterator[Trim]:
        """The sides of openings, and the slanting free edges, that run more or less along an axis."""
        names = {opening.name for opening in self.needs.plate.openings}
        for trim in trims(self.rules):
            cosine = abs(trim.line.tangent[axis])
            if not trim.diagonal and cosine >= ROUGHLY_ALONG and (cosine < SQUARE or trim.line.name in names):
                yield trim

    def _step_up(self, trim: Trim, step: TrimStep, lacking: float) -> bool:
        """Asks for a step that has `lacking` mm² more, or twice the area at the most. False if there is none."""
        needs, layers, key = self.needs, self.layout.layers, key_of(trim)
        base = max(bars.diameter for bars in self.layout.choices.base.values())
        counting = counting_area(layers, trim, step)
        steps = trim_steps(layers, needs.diameters, base, trim.line.name)
        stronger = [each for each in steps if each.area > step.area and counting_area(layers, trim, each) > counting]
        if not stronger or len(needs.stepped[key] | {step}) > MOST_TRIM_STEPS:
            return False
        needs.stepped[key].add(step)
        wanted = next((each for each in stronger if each.area >= step.area + min(lacking, step.area)), stronger[-1])
        needs.trims[key] = max(needs.trims[key], wanted.area)
        return True

    def _edges(self) -> float:
        demand, short = self.needs.demand, 0.0
        found = [(b, t) for b in demand.bearings if b.chain.kind != "simple" for t in transfers(self.member, b)]
        for bearing, transfer in (*found, *((b, footing_transfer(self.member, b)) for b in demand.footings)):
            if transfer.utilisation > 1:
                ratio = min(transfer.utilisation, GREATEST_RATIO)
                failing = (transfer.demand > transfer.capacity).any(axis=0)
                points, inward = bearing.chain.at(bearing.stations[failing])
                rest = ~self._at_sleeves(bearing.edge, points + inward * (bearing.chain.bearing + 1))
                self._at_jambs(points[rest] + inward[rest] * (bearing.chain.bearing + 1), inward[rest])
                squarely = np.abs(inward[rest]).max(axis=0, initial=0) > SQUARELY
                for axis in np.flatnonzero(squarely).tolist():
                    key = self.needs.plate.chains.index(bearing.edge), axis, transfer.face
                    given = max(self.needs.planned_passing[key], self.needs.must_pass(key, self.layout.layers))
                    self.needs.passing[key] = given * (ratio + LEAST_STEP) + 1e-4
                short += ratio - 1
        return short

    def _at_jambs(self, points: Floats, inward: Floats) -> None:
        """More jamb bars, if they pass a joint near these points of its face. The lintel's own bars are short there."""
        if self.needs.plate.jointed and len(points):
            cells, axis = self._cells_at(points), int(np.abs(inward[0]).argmax())
            self._trims(Layer.of("bottom", axis), cells, np.zeros(self.raster.shape))

    def _cells_at(self, points: Floats) -> Mask:
        cells = np.zeros(self.raster.shape, dtype=bool)
        cells[self._indices_of(points)] = True
        return cells

    def _indices_of(self, points: Floats) -> tuple[Ints, ...]:
        return tuple(np.searchsorted(self.raster.borders[k][1:-1], points[:, k]) for k in (0, 1))

    def _at_sleeves(self, chain: Chain, points: Floats) -> Mask:
        """More bars round the sleeves, in either plate, that cut the bars of a joint at these points of its face.

        Returns the points that will gain.
        """
        helped, places = np.zeros(len(points), dtype=bool), self.needs.plate.frame.to_global(in_space(points))
        for each in (self, *([self.everyone[chain.name]] if chain.joint and chain.joint.convex else [])):
            own, edge = each.needs.plate.frame.to_local(places)[:, :2], chain
            if each is not self:
                edge = each.needs.plate.chains[self.layout.joint(self.needs.plate.chains.index(chain)).other_chain]
            side = edge.sides[0]
            own += np.outer(edge.bearing + 1 - (own - side.start) @ side.inward, side.inward)
            helped |= each._sleeves(int(np.abs(side.inward).argmax()), each._cells_at(own))[each._indices_of(own)]
        return helped

    def _sag(self) -> float:
        """Steel stiffens a cracked slab, up to a point; past it only a thicker slab helps."""
        service = self.needs.demand.service
        soft = [sag for sag in sags(self.member) if sag.limit < sag.value < STIFFENING_LIMIT * sag.limit]
        for sag in soft if self.needs.given.additional else ():
            greatest = max(max(service[layer][0][sag.bay].max() for layer in Layer), 1e-9)
            for layer in Layer:
                more = self.member.provided[layer].anchored() * max(sag.value / sag.limit, 1.05) ** 2
                more = np.minimum(more, GREATEST_RATIO_IN_SAG * self.rules.depth)
                self._raise(layer, np.where(service[layer][0] * sag.bay > greatest / 2, more, 0.0))
        return max((sag.value / sag.limit - 1 for sag in soft), default=0.0)
