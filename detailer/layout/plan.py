"""The choices that fix a plate's main bars, and the order of layers that follows from them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from detailer.design.rules import Rules
from detailer.geometry.arrays import Box
from detailer.geometry.rounding import floor_to
from detailer.model.bars import Spaced
from detailer.model.plate import FACES, Face, Layer
from detailer.model.spec import GivenZone


@dataclass(frozen=True)
class Zone:
    """Additional bars, one between each two base bars."""

    diameter: int
    box: Box
    """Where they are needed."""
    past: tuple[int, int] | None = None
    """How far they run before the box and after it; a full anchorage length if not given."""


@dataclass(frozen=True)
class EndBar:
    """One bar at the end of each line of bars: beside the base bar, or midway between two."""

    kind: Literal["loop", "starter", "corner"]
    diameter: int
    midway: bool = False
    face: Face | None = None
    """Of a starter or a corner bar."""
    reach: int = 0
    """How far from the edge it stands in for additional bars."""
    only: tuple[tuple[float, float], ...] = ()
    """From and to across the lines, if it is needed along a part of the edge only."""


@dataclass(frozen=True, eq=False)
class Plan:
    """The bars of an axis lie on lines one base spacing apart, with a second set of lines midway.

    Each line has room for two bars side by side: one on it, and a lap, loop or starter a `step` before it.
    Links pass through the gaps that are left.
    """

    rules: Rules
    outermost: int
    """The axis whose bars are nearest to both faces."""
    base: Mapping[Layer, Spaced]
    zones: Mapping[Layer, tuple[Zone, ...]]
    given: tuple[GivenZone, ...]
    endings: Mapping[tuple[int, int], tuple[EndBar, ...]]
    """By the index of a chain of the plate's edges, and axis."""
    link: int = 0
    """The links' diameter. They lie outside the mesh, which moves in to make room."""
    anchors: tuple[float | None, float | None] = (None, None)
    """For each axis, where one of its lines must lie to match the plates joined to this one."""

    def thickness(self, layer: Layer) -> int:
        """Of the layer's thickest bar."""
        return self._thicknesses[layer]

    @cached_property
    def _thicknesses(self) -> dict[Layer, int]:
        return {layer: self._thickest(layer) for layer in Layer}

    def _thickest(self, layer: Layer) -> int:
        ends = [bar for (_, axis), bars in self.endings.items() if axis == layer.axis for bar in bars]
        return max(
            [self.base[layer].diameter]
            + [zone.diameter for zone in self.zones[layer]]
            + [zone.bars.diameter for zone in self.given if zone.layer == layer]
            + [bar.diameter for bar in ends if bar.face in (None, layer.face)]
        )

    def step(self, axis: int) -> int:
        return max(self.thickness(Layer.of(face, axis)) for face in FACES)

    def spacing(self, axis: int) -> int:
        """Of the lines that loops and links follow."""
        return self.base[Layer.of("bottom", axis)].spacing

    @property
    def height(self) -> int:
        """Of the whole cage: a link's outer dimension."""
        outer = self.step(self.outermost)
        cover = self.rules.cover_to(max(self.link, outer - self.link, self.step(1 - self.outermost) - outer // 2))
        return floor_to(self.rules.plate.thickness - 2 * cover, 10)

    @property
    def link_mandrel(self) -> int:
        """Wide enough for the hook to go round two bars side by side."""
        return max(self.rules.mandrel(self.link), 2 * math.ceil(1.35 * self.step(self.outermost)))

    @cached_property
    def _surfaces(self) -> dict[Layer, float]:
        height = self.height
        if self.link:
            half = self.step(self.outermost) / 2
            radius = self.link_mandrel / 2 - half
            # Two bars side by side sit lower in the hook than one. Whole centimetres keep loops exact.
            height = floor_to(height - 2 * (self.link + radius - math.sqrt(radius**2 - half**2)), 10)
        outer = {face: self.thickness(Layer.of(face, self.outermost)) for face in FACES}
        return {layer: height / 2 - (0 if layer.axis == self.outermost else outer[layer.face]) for layer in Layer}

    def surface(self, layer: Layer) -> float:
        """How far the outside of a layer's bars is from the mid-plane."""
        return self._surfaces[layer]

    def z(self, layer: Layer, diameter: float) -> float:
        return layer.side * (self.surface(layer) - diameter / 2)

    def depth(self, layer: Layer) -> float:
        """d of the layer's thickest bar."""
        return self.rules.plate.thickness / 2 + self.surface(layer) - self.thickness(layer) / 2

    def core(self, face: Face) -> float:
        """How far the inside of a face's mesh is from the mid-plane."""
        layer = Layer.of(face, 1 - self.outermost)
        return self.surface(layer) - self.thickness(layer)

    def loop_width(self, axis: int) -> int:
        return self._loop_widths[axis]

    @cached_property
    def _loop_widths(self) -> list[int]:
        return [floor_to(sum(self.surface(Layer.of(face, axis)) for face in FACES), 10) for axis in (0, 1)]


def thickest_with_midway(rules: Rules, spacing: float) -> float:
    """The thickest bar for which pairs on both sets of lines keep their clear spacing."""
    half = spacing / 2
    return min(half / 3, (half - rules.clear_spacing(0)) / 2)
