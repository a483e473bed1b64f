"""From what the plates need to what is chosen for them: meshes first, then openings, and then edges."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from detailer.design.remembered import remembered
from detailer.geometry.arrays import Box, Floats, Mask
from detailer.layout.catalogue.edges import stands_on_footing, takes_corner_bars
from detailer.layout.choices import EdgeKey, EdgeStep, PlateChoices, Zone
from detailer.layout.edge_sizing import EdgeNeed, edges_with_end_bars
from detailer.layout.edge_steps import choose_steps
from detailer.layout.families import PlateLayers, family_of, is_partition, layers_of, thickest_in_slots
from detailer.layout.mesh import ZONE_GROWTH
from detailer.layout.mesh_sizing import LayerDemand, choose_meshes, layer_choices
from detailer.layout.needs import PlateNeeds
from detailer.layout.trim_sizing import TrimSizing, lane_of, sleeve_steps
from detailer.model.bars import Spaced
from detailer.model.plate import FACES, Layer
from detailer.model.shapes import bar_area, bar_mass

Choices = dict[str, PlateChoices]

MOST_PASSES = 3
WIDEST_CORNER_PIER = 1000.0
"""mm, with the corner that it stands at."""
LOST_IN_PIER = 190.0
"""What the covers and the rounding take from the two legs that pass the corner's face."""
HALF_ANCHORED = 0.6
"""Where straight bars at a wall's joint have less than this share of their strength, more of them are of no use."""


def grid_spacing(plates: Sequence[PlateNeeds]) -> int | None:
    """The one spacing of joined plates, whose bars must pass between each other. None for a single plate."""
    if not plates[0].plate.jointed:
        return None
    limit = min(needs.rules.greatest_spacing(face) for needs in plates for face in FACES)
    given = [bars.spacing for needs in plates if needs.plate.wall for bars in needs.given.base.values()]
    if len(set(given)) == 1 and len(given) == len(Layer) * sum(needs.plate.wall for needs in plates):
        return given[0]
    allowed = plates[0].detailing.spacings
    return max((spacing for spacing in allowed if spacing <= limit), default=min(allowed))


def first_guess(needs: PlateNeeds, reversed_layers: bool = False) -> PlateChoices:
    """Sizes that only give the first depths. The bars that work hardest lie outermost, or the others if the
    layers are reversed.
    """
    demand, outermost = needs.demand, needs.issued.outermost if needs.issued else needs.given.outermost
    if outermost is None:
        moments = {layer: np.max([demand.bending[layer, s].moment for s in demand.situations], 0) for layer in Layer}
        work = [sum((moments[Layer.of(face, k)] ** 2 * needs.raster.areas).sum() for face in FACES) for k in (0, 1)]
        outermost = int((work[1] > work[0]) != reversed_layers)
    guess = Spaced(needs.diameters[min(len(needs.diameters) - 1, int(needs.plate.thickness // 150))], 150)
    return PlateChoices(outermost, dict.fromkeys(Layer, guess), needs.link, given=needs.given.zones)


def choose(plates: Sequence[PlateNeeds], before: Choices) -> Choices:
    """The choices for all that is asked so far. They are made again while their bars lie deeper than assumed."""
    rules = {needs.plate.id: needs.rules for needs in plates}
    choices = {needs.plate.id: replace(before[needs.plate.id], link=needs.link) for needs in plates}
    for _ in range(MOST_PASSES):
        layers = layers_of(rules, choices)
        choices = _Sizing(plates, layers, choices).choices()
        after = layers_of(rules, choices)
        if all(after[name].depth(layer) >= layers[name].depth(layer) - 2.5 for name in rules for layer in Layer):
            break
    return choices


def _inside(needs: PlateNeeds, box: Box) -> Mask:
    x, y = needs.raster.centres
    return np.outer((x >= box[0]) & (x <= box[2]), (y >= box[1]) & (y <= box[3]))


def _with_fewer_sizes(
    needs: PlateNeeds, base: Mapping[Layer, Spaced], zones: Mapping[Layer, tuple[Zone, ...]]
) -> dict[Layer, tuple[Zone, ...]]:
    """A small zone takes the diameter of a thicker one of about its length, whose mark it can then share."""

    def length(layer: Layer, zone: Zone) -> float:
        return zone.box[layer.axis + 2] - zone.box[layer.axis]

    def shared(layer: Layer, zone: Zone) -> Zone:
        count = (zone.box[3 - layer.axis] - zone.box[1 - layer.axis]) / base[layer].spacing
        own = bar_mass(zone.diameter, length(layer, zone))
        for other, thicker in [(each, found) for each in Layer for found in zones[each]]:
            fits = zone.diameter < thicker.diameter <= thickest_in_slots(needs.rules, base[layer].spacing)
            more = count * (bar_mass(thicker.diameter, max(length(other, thicker), length(layer, zone))) - own)
            if (
                fits
                and abs(length(other, thicker) - length(layer, zone)) < ZONE_GROWTH
                and more < needs.detailing.mark_cost / 2
            ):
                return replace(zone, diameter=thicker.diameter)
        return zone

    return {layer: tuple(shared(layer, zone) for zone in zones[layer]) for layer in Layer}


def _as_issued(zone: Zone, needs: PlateNeeds, layer: Layer) -> Zone:
    """The issued zone that has all of this one in it, if there is one."""
    for old in needs.issued.zones.get(layer, ()) if needs.issued else ():
        if old.diameter >= zone.diameter and shapely.box(*old.box).buffer(1).covers(shapely.box(*zone.box)):
            return old
    return zone


class _Sizing:
    """One pass, with the depths of the choices before it."""

    def __init__(self, plates: Sequence[PlateNeeds], layers: Mapping[str, PlateLayers], before: Choices) -> None:
        self.plates, self.layers, self.before = plates, layers, before
        self.required = {
            needs: {
                layer: needs.required(layers[needs.plate.id], layer, before[needs.plate.id].base[layer].spacing)
                - self._given(needs, layer)
                for layer in Layer
            }
            for needs in plates
        }

    def choices(self) -> Choices:
        found: Choices = {}
        alike = defaultdict[Hashable, list[PlateNeeds]](list)
        for needs in self.plates:
            own = self.before[needs.plate.id]
            fixed = tuple(needs.fixed_base.get(layer) for layer in Layer)
            family = needs.plate.id if needs.raised_for_shear or not needs.counts_on_trims else family_of(needs.plate)
            alike[family, is_partition(needs.plate), own.outermost, fixed].append(needs)
        edges = []
        for plates in alike.values():
            base = self._base(plates)
            for needs in plates:
                found[needs.plate.id], lack = self._plate(needs, base)
                edges += [EdgeNeed(needs, self.layers, base, *key, lack) for key in edges_with_end_bars(needs)]
        steps = choose_steps(edges, self.plates[0].detailing.mark_cost)
        sleeves = sleeve_steps(self.required, self.layers, found)
        for needs in self.plates:
            name, mine = needs.plate.id, {edge: step for edge, step in steps.items() if edge.needs is needs}
            found[name] = replace(found[name], edges=self._note_planned(needs, mine), sleeves=sleeves[name])
        return {needs.plate.id: found[needs.plate.id] for needs in self.plates}

    def _given(self, needs: PlateNeeds, layer: Layer) -> Floats:
        """What the engineer's zones give, where they are anchored."""
        area = np.zeros(needs.raster.shape)
        for zone in (zone for zone in needs.given.zones if zone.layer == layer):
            anchorage = needs.rules.anchorage(zone.bars.diameter, needs.rules.poor_bond(layer)) * np.eye(2)[layer.axis]
            area += zone.bars.area * _inside(needs, tuple(np.add(zone.box, [*anchorage, *-anchorage])))
        return area

    @remembered
    def _edge_help(self, needs: PlateNeeds, layer: Layer) -> Floats:
        """The most that end bars can add at each cell. At a wall's joints nothing else can."""
        layers, plate, axis = self.layers[needs.plate.id], needs.plate, layer.axis
        spacing = self.before[plate.id].spacing(axis, layer.face)
        sizes = [size for size in needs.diameters if size <= thickest_in_slots(needs.rules, spacing)] or [0]
        added = np.zeros(needs.raster.shape)
        unanchored = needs.anchored_share(layers, layer, layers.thickest[layer]) < HALF_ANCHORED
        for index, chain in enumerate(plate.chains):
            joint = chain.joint
            turning = joint and (joint.shallow or (takes_corner_bars(chain, axis) and joint.convex == layer.face))
            fixed = chain.kind == "fixed" and needs.must_pass((index, axis, layer.face), layers)
            if turning or fixed or stands_on_footing(plate, chain):
                added[needs.served(index, axis)] = bar_area(sizes[-1]) / spacing * (0.8 if turning else 1.0)
            if plate.wall and plate.shares(chain.sides[0]):
                added[(needs.ends[axis].chain == index) & unanchored] = np.inf
        return added

    def _base(self, plates: Sequence[PlateNeeds]) -> dict[Layer, Spaced]:
        """One mesh for these plates. The bars round their openings are counted on for the peaks there."""
        demands = defaultdict[Layer, list[LayerDemand]](list)
        for needs, layer in ((needs, layer) for needs in plates for layer in Layer):
            helped = self._edge_help(needs, layer).copy()
            trimming = TrimSizing(needs, self.layers[needs.plate.id])
            for trim in trimming.opening_trims(layer.axis) if needs.counts_on_trims else ():
                strongest = trimming.steps(trim, needs.diameters[0])[-1].area
                helped += lane_of(needs, trim, needs.rules.depth) * strongest / needs.rules.averaging_width / 2
            demands[layer].append(LayerDemand(needs, self.layers[needs.plate.id], self.required[needs][layer], helped))
        chosen = [choose_meshes(demands, axis, grid_spacing(self.plates)) for axis in (0, 1)]
        return {layer: chosen[layer.axis][layer].base for layer in Layer}

    def _plate(self, needs: PlateNeeds, base: Mapping[Layer, Spaced]) -> tuple[PlateChoices, dict[Layer, Floats]]:
        """All but its edges and sleeves, and what its straight bars then leave to the end bars."""
        layers, required = self.layers[needs.plate.id], self.required[needs]
        helped = {layer: self._edge_help(needs, layer) for layer in Layer}
        trimming = TrimSizing(needs, layers)
        steps = trimming.chosen(base, {k: (required[k] - base[k].area) * (helped[k] == 0) for k in Layer})
        credit, zones, lack = trimming.credit(steps), {}, {}
        needs.trim_credit = credit
        for layer in Layer:
            demand = LayerDemand(needs, layers, required[layer] - credit[layer], helped[layer])
            zones[layer] = layer_choices([demand], layer, base[layer].spacing, base[layer])[0].zones[0]
        zones = _with_fewer_sizes(needs, base, zones)
        for layer in Layer:
            zones[layer] = tuple(dict.fromkeys(_as_issued(zone, needs, layer) for zone in zones[layer]))
            straight = base[layer].area * needs.anchored_share(layers, layer, base[layer].diameter)
            for zone in zones[layer]:
                area = bar_area(zone.diameter) / base[layer].spacing * _inside(needs, zone.box)
                straight += area * needs.anchored_share(layers, layer, zone.diameter)
            least = needs.rules.least_anchored * needs.raster.face_cells[layer.axis] * (layer.face == "bottom")
            wanted = np.maximum(required[layer] - credit[layer], least * ~needs.raster.ledges)
            lack[layer] = (wanted - straight) * needs.raster.counted[layer.axis]
            needs.planned[layer] = straight + credit[layer] + self._given(needs, layer)
        return replace(
            self.before[needs.plate.id], base=base, zones=zones, trims=steps, lapping=self._lapping(needs)
        ), lack

    def _note_planned(self, needs: PlateNeeds, steps: Mapping[EdgeNeed, EdgeStep]) -> dict[EdgeKey, EdgeStep]:
        """Adds the end bars to what is planned, and returns the steps by their keys."""
        needs.planned_passing.clear()
        for edge, step in steps.items():
            for face in FACES:
                needs.planned[Layer.of(face, edge.axis)] += edge.planned(step, face)
            for side in (*FACES, None):
                needs.planned_passing[edge.index, edge.axis, side] = edge.passing(step.bars, side)
        return {(edge.index, edge.axis): step for edge, step in steps.items()}

    def _lapping(self, needs: PlateNeeds) -> tuple[int, int]:
        """The U-bars of a narrow pier at a corner are anchored only by legs as long as the pier and the corner."""
        layers, ends, sizes = self.layers[needs.plate.id], needs.ends[0], list(needs.lapping)
        spacing = self.before[needs.plate.id].spacing(0)
        narrow = needs.raster.face_cells[0] & ~needs.raster.ledges & (ends.length < WIDEST_CORNER_PIER)
        if needs.plate.wall and needs.plate.jointed and narrow.any():
            wanted = np.max([self.required[needs][Layer.of(face, 0)][narrow] for face in FACES], axis=0)
            wanted, legs = np.maximum(wanted, needs.rules.least_anchored), ends.length[narrow] - LOST_IN_PIER
            options = [size for size in needs.diameters if size in layers.u_sizes(0)]
            given = [bar_area(n) / spacing * legs / needs.rules.anchorage(n, poor=True) for n in options]
            enough = (size for size, own in zip(options, given, strict=True) if (own >= wanted).all())
            sizes[0] = max(sizes[0], next(enough, max(options, default=0)))
        return sizes[0], sizes[1]
