"""Families of plates, and the depths of the layers that the plates of a family share.

Sharing them gives the plates the same U-bars, links and chairs.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from detailer.codes.materials import DIAMETERS
from detailer.design.remembered import remembered
from detailer.design.rules import Rules
from detailer.geometry.rounding import ceil_to, floor_to
from detailer.layout.choices import PlateChoices
from detailer.model.plate import FACES, Face, Layer, Plate

THICK_PLATE = 500.0
HOOK_OVER_PAIR = 1.35
"""A link's mandrel over the width of the two bars that it goes round."""


def family_of(plate: Plate) -> Hashable:
    """The walls of one thickness are a family, and each slab is one by itself."""
    return plate.thickness if plate.wall else plate.id


def is_partition(plate: Plate) -> bool:
    """Whether a wall meets other plates only in T joints."""
    return plate.wall and plate.jointed and all(not (edge.joint and edge.joint.convex) for edge in plate.edges)


@remembered
def thickest_in_slots(rules: Rules, spacing: float) -> float:
    """The thickest bar for which a pair on each line and a pair midway keep their clear spacing."""
    half = spacing / 2
    return min(half / 3, (half - rules.clear_spacing(0)) / 2)


@dataclass(frozen=True, eq=False)
class PlateLayers:
    """Where the layers of one plate lie. Distances are from its mid-plane."""

    rules: Rules
    outermost: int
    thickest: Mapping[Layer, int]
    """The diameter of the family's thickest bar in each layer."""
    slot: tuple[int, int]
    """For each axis, how far beside a bar its lap or U-bar lies."""
    link: int
    """The links' diameter. They go round the outermost bars, which lie further in to leave room."""

    @cached_property
    def height(self) -> int:
        """Of the whole cage: a link's outer dimension."""
        outer, inner = (self._thickest_of(axis) for axis in (self.outermost, 1 - self.outermost))
        cover = self.rules.cover_to(max(self.link, outer - self.link, inner - outer // 2))
        return floor_to(self.rules.plate.thickness - 2 * cover, 10)

    def _thickest_of(self, axis: int) -> int:
        return max(self.thickest[Layer.of(face, axis)] for face in FACES)

    @property
    def link_mandrel(self) -> int:
        """Wide enough for a hook to go round two bars side by side."""
        pair = self.slot[self.outermost] + self._thickest_of(self.outermost)
        return max(self.rules.mandrel(self.link), ceil_to(HOOK_OVER_PAIR * pair, 2))

    @cached_property
    def _surfaces(self) -> dict[Layer, float]:
        height = self.height
        if self.link:
            # Two bars side by side sit lower in a hook than one. Whole centimetres keep U-bars exact.
            radius = (self.link_mandrel - self._thickest_of(self.outermost)) / 2
            drop = radius - math.sqrt(radius**2 - (self.slot[self.outermost] / 2) ** 2)
            height = floor_to(height - 2 * (self.link + drop), 10)
        outer = {face: self.thickest[Layer.of(face, self.outermost)] for face in FACES}
        return {layer: height / 2 - (0 if layer.axis == self.outermost else outer[layer.face]) for layer in Layer}

    def surface(self, layer: Layer) -> float:
        """To the outside of a layer's bars."""
        return self._surfaces[layer]

    def z(self, layer: Layer, diameter: float) -> float:
        """Of the centre of a bar in a layer."""
        return layer.side * (self.surface(layer) - diameter / 2)

    @remembered
    def depth(self, layer: Layer) -> float:
        """d of the layer's thickest bar."""
        return self.rules.plate.thickness / 2 + self.surface(layer) - self.thickest[layer] / 2

    def core(self, face: Face) -> float:
        """To the inside of a face's mesh."""
        layer = Layer.of(face, 1 - self.outermost)
        return self.surface(layer) - self.thickest[layer]

    @cached_property
    def core_height(self) -> float:
        return sum(self.core(face) for face in FACES)

    @remembered
    def u_width(self, axis: int) -> int:
        """The outer width of a U-bar that has a leg in each of the axis's layers."""
        return floor_to(sum(self.surface(Layer.of(face, axis)) for face in FACES), 10)

    @property
    def u_intrusion(self) -> float:
        """How far inside each mesh the legs of the inner layers' U-bars lie, since their width is rounded down."""
        axis = 1 - self.outermost
        return (sum(self.surface(Layer.of(face, axis)) for face in FACES) - self.u_width(axis)) / 2

    def lean(self, axis: int, diameter: int) -> float:
        """How far aside a U-bar's second leg lies, in a plate that is too thin to stand it in."""
        height = max(self.u_width(axis) - diameter, 0)
        width = max(height, ceil_to(self.rules.mandrel(diameter) + 2 * diameter, 10) - diameter)
        return math.sqrt(width**2 - height**2)

    def u_fits(self, diameter: int, width: float) -> bool:
        return self.rules.mandrel(diameter) + 2 * diameter <= width

    @remembered
    def u_sizes(self, axis: int) -> list[int]:
        """The diameters of the U-bars that can stand in the plate. Past 16 mm the mandrel doubles, and suits only a
        thick one.
        """
        sizes = [size for size in DIAMETERS if size <= 16 or self.rules.plate.thickness >= THICK_PLATE]
        return [size for size in sizes if self.u_fits(size, self.u_width(axis))]


def layers_of(rules: Mapping[str, Rules], choices: Mapping[str, PlateChoices]) -> dict[str, PlateLayers]:
    """The layers of every plate of an element, by its id."""
    families = defaultdict[Hashable, list[str]](list)
    for name, own in choices.items():
        families[family_of(rules[name].plate), own.outermost].append(name)
    found = {}
    for names in families.values():
        thickest = {layer: max(choices[name].thickest(layer) for name in names) for layer in Layer}
        along_x, along_y = (max(thickest[Layer.of(face, axis)] for face in FACES) for axis in (0, 1))
        link = max(choices[name].link for name in names)
        for name in names:
            found[name] = PlateLayers(rules[name], choices[name].outermost, thickest, (along_x, along_y), link)
    return {name: _with_room_in_joints(found[name], found) for name in choices}


def _with_room_in_joints(layers: PlateLayers, everyone: Mapping[str, PlateLayers]) -> PlateLayers:
    """A wall's end bars also pass beside the bars of the plates that it meets, which may be thicker than its own."""
    if not layers.rules.plate.wall:
        return layers
    levels = [each.slot[0] for each in everyone.values() if each.rules.plate.wall]
    uprights = [slot for each in everyone.values() if not each.rules.plate.wall for slot in each.slot]
    own_level, own_upright = layers.slot
    level = max(own_level, math.ceil((own_level + max(levels)) / 2))
    upright = max(own_upright, math.ceil((own_upright + max(uprights, default=0)) / 2))
    return replace(layers, slot=(level, upright))
