"""How many bars lie along each opening, free edge and sleeve, and how thick they are."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.design.extent import small_holes
from detailer.design.trimming import Trim, trims
from detailer.geometry.arrays import Floats, Mask
from detailer.geometry.rounding import ceil_to
from detailer.layout.catalogue.core_bars import faces_of
from detailer.layout.catalogue.openings import key_of, trim_bars, trim_steps
from detailer.layout.catalogue.sleeves import MOST_SLEEVE_BARS, sleeve_sizes
from detailer.layout.choices import PlateChoices, TrimKey, TrimStep
from detailer.layout.families import THICK_PLATE, PlateLayers
from detailer.layout.needs import PlateNeeds
from detailer.model.bars import Spaced
from detailer.model.plate import FACES, Layer
from detailer.model.shapes import bar_area

CORE_SHARE = 0.72
"""How much of its area a bar between the meshes is worth in bending, where it lies deeper than they do."""
FURTHEST_TRIM_REACH = 1500.0
TYPICAL_SLOT = 30
"""Of a set's slots, one about as far in as its bars end up lying."""
CREDIT_SHARE = 0.9
"""Of what the bars would give there, what is counted on."""


def lane_of(needs: PlateNeeds, trim: Trim, past: float) -> Mask:
    """The cells whose sections have the bars of a trim in them, up to `past` beyond its ends."""
    line, width = trim.line, needs.rules.averaging_width
    relative = needs.raster.points - line.start
    along, across = relative @ line.tangent, relative @ line.inward
    return np.asarray(
        (along > -past) & (along < line.length + past) & (across > -width / 6) & (across < width / 2 + 50)
    )


@dataclass(frozen=True, eq=False)
class TrimSizing:
    """For the openings and free edges of one plate."""

    needs: PlateNeeds
    layers: PlateLayers

    def opening_trims(self, axis: int) -> list[Trim]:
        """The sides of openings that run along an axis, if their bars may be added to."""
        names = {opening.name for opening in self.needs.plate.openings} if self.needs.given.additional else set()
        return [t for t in trims(self.needs.rules) if t.line.name in names and abs(t.line.tangent[axis]) > 0.9998]

    def steps(self, trim: Trim, base: int) -> list[TrimStep]:
        return trim_steps(self.layers, self.needs.diameters, base, trim.line.name)

    def chosen(self, base: Mapping[Layer, Spaced], lack: Mapping[Layer, Floats]) -> dict[TrimKey, TrimStep]:
        """The lightest step that makes up for what the mesh lacks beside an opening, or replaces what a hole cuts."""
        rules = self.needs.rules
        areas, reaches = defaultdict[TrimKey, float](float, self.needs.trims), defaultdict[TrimKey, float](float)
        for key, area, reach in (wanted for axis in (0, 1) for wanted in self._for_lack(axis, lack)):
            areas[key], reaches[key] = max(areas[key], area), max(reaches[key], reach)
        holes, found = {hole.name: hole for hole in small_holes(rules)}, {}
        for trim in trims(rules):
            key, area = key_of(trim), areas[key_of(trim)]
            if not trim.diagonal and (hole := holes.get(trim.line.name)):
                area = max(area, max(bars.area for bars in base.values()) * (hole.size + 2 * rules.cover) / 2)
            thick = self.needs.plate.thickness >= THICK_PLATE or not trim.diagonal  # a diagonal only controls cracks
            steps = self.steps(trim, max(bars.diameter for bars in base.values()) if thick else 0)
            step = next((step for step in steps if step.area >= area), steps[-1])
            found[key] = replace(step, reach=ceil_to(reaches[key], 100))
            if (issued := self.needs.issued and self.needs.issued.trims.get(key)) and issued.area >= step.area:
                found[key] = replace(issued, reach=max(issued.reach, found[key].reach))
        return found

    def _for_lack(self, axis: int, lack: Mapping[Layer, Floats]) -> Iterator[tuple[TrimKey, float, float]]:
        """For the sides along an axis: mm² on each face, and how far past their ends. Where the bars of several lie in
        one section, the longest side's come first, and the others' make up the rest.
        """
        raster, own = self.needs.raster, np.max([lack[Layer.of(face, axis)] for face in FACES], axis=0)
        section = np.maximum(own, 0) * (raster.across[axis].high - raster.across[axis].low) / CORE_SHARE
        for trim in sorted(self.opening_trims(axis), key=lambda trim: -round(trim.line.length)):
            if (cells := lane_of(self.needs, trim, FURTHEST_TRIM_REACH) & (section > 0)).any():
                along = (raster.points[cells] - trim.line.start) @ trim.line.tangent
                area = float(section[cells].max())
                yield key_of(trim), area, max(-along.min(), along.max() - trim.line.length)
                section[cells] -= min(area, self.steps(trim, self.needs.diameters[0])[-1].area)

    def credit(self, steps: Mapping[TrimKey, TrimStep]) -> dict[Layer, Floats]:
        """mm²/mm that edge and jamb bars give in bending, a little further in than they would lie in an empty mesh."""
        key = frozenset(steps.items())
        if key not in self.needs.credits:
            sets = [own for own in trim_bars(self.layers, steps) if own.role != "diagonal"]
            groups = [
                group
                for own in sets
                for group in own.groups(own.paths + own.slots[min(TYPICAL_SLOT, len(own.slots) - 1), :, None])
            ]
            self.needs.credits[key] = dict.fromkeys(Layer, np.zeros(self.needs.raster.shape))
            for layer, given in ReinforcedPlate.of(self.needs.demand, groups).provided.items() if groups else ():
                situation = self.needs.demand.situations[-1]
                self.needs.credits[key][layer] = (
                    CREDIT_SHARE * given.anchored(situation) * given.depth[situation] / self.needs.rules.depth
                )
        return self.needs.credits[key]


def sleeve_steps(
    required: Mapping[PlateNeeds, Mapping[Layer, Floats]],
    layers: Mapping[str, PlateLayers],
    choices: Mapping[str, PlateChoices],
) -> dict[str, dict[TrimKey, TrimStep]]:
    """By plate. The element has one size of sleeve bar: the thinnest of which no hole needs too many.

    Each side has half of what the hole takes from its busiest layer.
    """
    areas: dict[tuple[PlateNeeds, TrimKey], float] = {}
    for needs, layer in product(required, Layer):
        for group in (group for group in needs.rules.sleeves if group.cuts(np.eye(2)[layer.axis])):
            near, base = needs.raster.near([group.outline], needs.rules.depth), choices[needs.plate.id].base[layer]
            taken = max(float(required[needs][layer][near].max(initial=0)), base.area)
            width = float(np.ptp(group.box[1 - layer.axis :: 2]))
            cut = math.ceil((width + base.diameter) / base.spacing) * bar_area(base.diameter)
            faces = len(faces_of(layers[needs.plate.id], 12))
            area = max(width * taken / CORE_SHARE, cut) / faces
            key = group.name, layer.axis
            issued = needs.issued.sleeves.get(key) if needs.issued else None
            others = areas.get((needs, key), 0), needs.sleeves[key], issued.area if issued else 0
            areas[needs, key] = max(area, *others)
    thinnest = dict.fromkeys(required, 0)
    for (needs, _), area in areas.items():
        sizes = sleeve_sizes(layers[needs.plate.id], needs.diameters)
        size = next((size for size in sizes if MOST_SLEEVE_BARS * bar_area(size) >= area), sizes[-1])
        thinnest[needs] = max(thinnest[needs], size)
    found = defaultdict[str, dict[TrimKey, TrimStep]](dict)
    for (needs, key), area in areas.items():
        size = min(max(thinnest.values()), sleeve_sizes(layers[needs.plate.id], needs.diameters)[-1])
        found[needs.plate.id][key] = TrimStep(min(math.ceil(area / bar_area(size) - 1e-9), MOST_SLEEVE_BARS), size)
    return found
