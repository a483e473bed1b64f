"""Where the checker finds the placed bars short, steps up the detail or the zone that it names."""

from collections.abc import Mapping

import numpy as np

from detailer.check.deflection import sags
from detailer.check.flexure import SteelCheck, shortfalls
from detailer.check.joints import footing_transfer, transfers
from detailer.check.punching import punches
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.check.shear import LinkNeed, one_way
from detailer.design.trimming import trims
from detailer.geometry.arrays import Floats, Ints, Mask, along_across
from detailer.layout.bar_sets import in_space
from detailer.layout.catalogue.line_ends import LineEnds
from detailer.layout.catalogue.links import LINK_LABOUR, enough, link_shape, patterns
from detailer.layout.catalogue.openings import counting_area, key_of, trim_steps
from detailer.layout.catalogue.sleeves import MOST_SLEEVE_BARS, sleeve_sizes
from detailer.layout.catalogue.u_bars import lapping_bar
from detailer.layout.needs import PlateNeeds
from detailer.layout.plate_layout import PlateLayout
from detailer.layout.sizing import lane_of
from detailer.model.plate import FACES, Chain, Face, Layer
from detailer.model.shapes import STEEL_DENSITY, bar_area, bar_mass
from detailer.model.sleeves import SleeveGroup

LEAST_STEP = 0.02
"""The share by which a place that is short is raised at the least."""
GREATEST_RATIO = 1.5
"""A place that is shorter than this is raised by no more in one round: it more likely lacks a bar than a size."""
MOST_TRIM_STEPS = 3
WELL_ANCHORED = 0.35
SQUARELY = 0.6
"""Bars that meet an edge at a greater sine than this are the ones to strengthen it with."""
NOT_ANCHORED = 20.0
"""Sag and shear are judged only once the bars are anchored, so bars that are not rank this much worse."""
STIFFENING_LIMIT = 1.6
"""A sag or a shear further past its limit than this needs a thicker plate, not more steel."""
WORTH_WEIGHING = 1.25
"""V_Ed / V_Rd,c past which main steel never costs less than links: it grows with the cube."""
STEEL_SURCHARGE = 2.5
"""The steel that is placed for each kg that shear needs more, with its anchorage and in whole bands."""
GREATEST_RATIO_IN_SHEAR, GREATEST_RATIO_IN_SAG = 0.02, 0.012


def link_needs(member: ReinforcedPlate) -> list[LinkNeed]:
    needs = [one_way(member).need, *(punch.need for punch in punches(member) if punch.need)]
    return [need for need in needs if need.density.any()]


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
        short = sum(min(check.findings(self.member)[0].utilisation, 3) - 1 for check in failing) + self._edges()
        if short:
            self.needs.rounds_short += 1
            if not self.layout.layers.link and self._worst_shear() > WORTH_WEIGHING:
                self._room_for_links()
            return 1 + NOT_ANCHORED * short
        if not (sheared := self._shear()):
            self._room_for_links()
        return self._sag() + sheared

    def _worst_shear(self) -> float:
        """V_Ed / V_Rd,c."""
        return max([float(one_way(self.member).excess.max()), *(punch.excess for punch in punches(self.member))])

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
        needs, choices, helped = self.needs, self.layout.choices, np.zeros_like(cells)
        names = {opening.name for opening in needs.plate.openings}
        base = max(bars.diameter for bars in choices.base.values())
        for trim in trims(self.rules) if needs.given.additional and cells.any() else ():
            cosine = abs(trim.line.tangent[layer.axis])
            if trim.diagonal or cosine < 0.5 or (cosine > 0.9998 and trim.line.name not in names):
                continue
            key, step = key_of(trim), choices.trims[key_of(trim)]
            whole_height = needs.plate.jointed and needs.plate.wall and layer.axis == 1
            near = cells & lane_of(needs, trim, np.inf if whole_height else self.rules.depth + step.reach)
            if not near.any() or len(needs.stepped[key] | {step}) > MOST_TRIM_STEPS:
                continue
            layers, steps = self.layout.layers, trim_steps(self.layout.layers, needs.diameters, base, trim.line.name)
            stronger = [s for s in steps if counting_area(layers, trim, s) > counting_area(layers, trim, step)]
            if stronger := [each for each in stronger if each.area > step.area]:
                needs.stepped[key].add(step)
                more = min(float(shortfall[near].max()) * self.rules.averaging_width, step.area)
                wanted = next((each for each in stronger if each.area >= step.area + more), stronger[-1])
                needs.trims[key] = max(needs.trims[key], wanted.area)
                # Where the bars are hardly anchored, or one step was not enough, the mesh and its end bars help too.
                anchored = needs.trim_credit[layer] > WELL_ANCHORED * step.area / self.rules.averaging_width
                helped |= near & anchored & (len(needs.stepped[key]) == 1)
        return helped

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

    def _shear(self) -> float:
        """V_Rd,c grows with the cube root of the main steel. More of that is taken where links are forbidden or of no
        help, and once where it is the cheaper.
        """
        needs, excess = self.needs, one_way(self.member).excess
        if not needs.given.additional:
            return 0.0
        with_links = self.rules.parameters["punching_link_limit"] if needs.link_sizes else 1.0
        forced: list[tuple[Mask, tuple[Face, ...], Floats | float]] = []
        optional: list[tuple[Mask, tuple[Face, ...], Floats | float]] = []
        if excess.max() > 1:
            (optional if needs.link_sizes else forced).append((excess > 1, FACES, excess))
        for punch in (punch for punch in punches(self.member) if punch.excess > 1):
            cells = self.raster.inside(punch.footprint.buffer(3 * self.rules.depth))
            over = punch.excess / with_links
            (forced if over > 1 else optional).append((cells, (punch.face,), over if over > 1 else punch.excess))
        places = [place for place in forced if np.max(place[2]) < STIFFENING_LIMIT]
        if (
            optional
            and not forced
            and needs.weighed < 2
            and max(np.max(place[2]) for place in optional) < WORTH_WEIGHING
        ):
            needs.weighed += 1
            places = optional if self._steel_cost(optional) < self._link_cost() else []
        for layer, area in self._for_shear(places).items():
            self._raise(layer, area)
            self._sleeves(layer.axis, area > 0)
        needs.raised_for_shear |= bool(forced)
        return sum(float(np.max(over)) - 1 for _, _, over in places)

    def _for_shear(self, places: "list[tuple[Mask, tuple[Face, ...], Floats | float]]") -> dict[Layer, Floats]:
        """The anchored steel of the stretched face that would let the concrete carry the shear at these places."""
        bending, situation, found = self.needs.demand.bending, self.needs.demand.situations[-1], dict[Layer, Floats]()
        for cells, faces, over in places:
            for layer in (Layer.of(face, axis) for face in faces for axis in (0, 1)):
                stretched = bending[layer, situation].moment > 0.2 * bending[layer.opposite, situation].moment
                area = np.maximum(self.member.provided[layer].anchored(), self.needs.planned[layer]) * over**3 * 1.05
                wanted = np.minimum(area, GREATEST_RATIO_IN_SHEAR * self.rules.depth) * (cells & stretched)
                wanted = self.raster.along[layer.axis].greatest(wanted, self.rules.depth)
                found[layer] = np.maximum(found.get(layer, 0.0), wanted)
        return found

    def _steel_cost(self, places: "list[tuple[Mask, tuple[Face, ...], Floats | float]]") -> float:
        """kg, with a mark for each layer that gets more."""
        more = [np.maximum(area - self.needs.planned[layer], 0) for layer, area in self._for_shear(places).items()]
        steel = sum(float((area * self.raster.areas).sum()) for area in more) * STEEL_DENSITY * STEEL_SURCHARGE
        return steel + self.needs.detailing.mark_cost * sum(area.any() for area in more) / 2

    def _link_cost(self) -> float:
        """kg, with their labour and their mark."""
        needs = link_needs(self.member)
        if not needs:
            return 0.0
        cells, size = (
            np.any([need.density > 0 for need in needs], axis=0),
            self.layout.layers.link or self.needs.usual_link,
        )
        pattern = (enough(self.layout, needs, size) or patterns(self.layout, 0.0))[0]
        count = 2 * float(self.raster.areas[cells].sum()) / pattern.area(self.layout)
        each = (
            link_shape(self.layout.layers).mass
            if self.layout.layers.link
            else bar_mass(size, self.layout.layers.height + 200)
        )
        shared = self.needs.plate.jointed and self.needs.plate.wall  # the other walls' links have the same mark
        return count * (each + LINK_LABOUR) + self.needs.detailing.mark_cost * (not shared)

    def _room_for_links(self) -> None:
        """Asks for room for links, or for thicker ones where the closest pattern would be too little."""
        needs, wanted = self.needs, link_needs(self.member)
        if not wanted or not needs.link_sizes:
            return
        sizes = [size for size in needs.link_sizes if size >= max(self.layout.layers.link, needs.usual_link)]
        roomy = (size for size in sizes if enough(self.layout, wanted, size))
        needs.link = next(roomy, needs.link_sizes[-1])
