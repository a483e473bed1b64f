"""What is chosen for a plate. The catalogue turns these choices into sets of bars."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from detailer.geometry.arrays import Box
from detailer.model.bars import Spaced
from detailer.model.plate import FACES, Face, Layer
from detailer.model.shapes import bar_area
from detailer.model.spec import GivenZone

EndKind = Literal["loop", "corner", "starter"]
EdgeKey = tuple[int, int]
"""The index of a chain of the plate's edges, and the axis of the bars that end at it."""
TrimKey = tuple[str, int]
"""The name of an opening or a free edge, and the axis that its side follows most; 2 for its diagonals."""


@dataclass(frozen=True)
class Zone:
    """Additional bars, one between each two base bars, from end to end of the box."""

    diameter: int
    box: Box


class EndBar(NamedTuple):
    """One bar at the end of each line of the mesh: beside the base bar, or midway between two."""

    kind: EndKind
    diameter: int
    midway: bool = False
    face: Face | None = None
    """Of a starter or a corner bar. A U-bar serves both faces."""


@dataclass(frozen=True)
class EdgeStep:
    """The step of strength that an edge's detail takes."""

    bars: tuple[EndBar, ...] = ()
    reach: int = 0
    """How far from the edge its corner bars or starters, or else its U-bars, must run for the moments there."""
    parts: tuple[tuple[float, float], ...] = ()
    """From and to across the lines, if only some of a supported edge needs U-bars."""


@dataclass(frozen=True)
class TrimStep:
    """The bars of each face along one side of an opening, a sleeve or a free edge."""

    count: int
    diameter: int
    reach: int = 0
    """How far past the ends of the side they are needed at full strength."""

    @property
    def area(self) -> float:
        """mm² on each face."""
        return self.count * bar_area(self.diameter)


@dataclass(frozen=True, eq=False)
class PlateChoices:
    outermost: int
    """The axis whose bars are nearest to both faces."""
    base: Mapping[Layer, Spaced]
    link: int = 0
    """The diameter of the links that the meshes leave room for."""
    zones: Mapping[Layer, tuple[Zone, ...]] = field(default_factory=dict)
    given: tuple[GivenZone, ...] = ()
    edges: Mapping[EdgeKey, EdgeStep] = field(default_factory=dict)
    trims: Mapping[TrimKey, TrimStep] = field(default_factory=dict)
    sleeves: Mapping[TrimKey, TrimStep] = field(default_factory=dict)
    """By the name of each group of sleeves, and each axis whose bars it cuts."""
    lapping: tuple[int, int] = (0, 0)
    """For each axis, the least diameter of the U-bars in piers and lintels, if they need one of their own."""

    def thickest(self, layer: Layer) -> int:
        """The diameter of the thickest bar in a layer."""
        ends = [bar for (_, axis), step in self.edges.items() if axis == layer.axis for bar in step.bars]
        return max(
            [self.base[layer].diameter, self.lapping[layer.axis]]
            + [zone.diameter for zone in self.zones.get(layer, ())]
            + [zone.bars.diameter for zone in self.given if zone.layer == layer]
            + [bar.diameter for bar in ends if bar.face in (None, layer.face)]
        )

    def spacing(self, axis: int, face: Face | None = None) -> int:
        """Of the lines of a face. U-bars and links follow those of the bottom or inner one."""
        return self.base[Layer.of(face or FACES[0], axis)].spacing
