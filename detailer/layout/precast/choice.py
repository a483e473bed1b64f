"""The sizes that the search chooses, and where they put each layer in the wall's thickness."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from detailer.codes import bond
from detailer.design.precast import WallDemand
from detailer.geometry.arrays import UPRIGHT
from detailer.model.bars import BarGroup, Role
from detailer.model.materials import Steel
from detailer.model.plate import Face
from detailer.model.spec import Detailing

_THIN, _ROOMY = 6, 120.0
_PLAY = 1.5
"""Between a link and its bars, which the rounding of its sides leaves a little into its bends."""


@dataclass(frozen=True)
class Field:
    """What covers each face."""

    upright: int
    level: int
    spacing: int
    welded: bool


@dataclass(frozen=True)
class LintelBars:
    bottom: tuple[int, int]
    """The diameter, and the number of rows of two."""
    top: int
    links: int
    """Their spacing; 0 for none."""
    bent: bool = False
    """The bars turn into a narrow jamb at the wall's end."""


@dataclass(frozen=True)
class Choice:
    field: Field | None
    edges: tuple[int, int]
    """The diameters along the bottom and the top."""
    piers: tuple[int, ...]
    """The diameter along the sides of each."""
    lintels: tuple[LintelBars, ...]


def down(length: float, step: int = 10) -> int:
    return math.floor(length / step + 1e-6) * step


def up(length: float, step: int = 10) -> int:
    return math.ceil(length / step - 1e-6) * step


class Layers:
    """From each face inwards: level wires and columns' links; upright wires and bars, and lintels' links; level bars
    and joint loops; diagonals. Ties, dowels and lifting loops share the middle. Depths are from the mid-plane."""

    def __init__(self, demand: WallDemand, choice: Choice) -> None:
        self.demand, self.choice, self.wall, self.p = demand, choice, demand.wall, demand.p
        wall, field = self.wall, choice.field
        self.cover, self.link = wall.materials.cover, min(wall.detailing.diameters)
        self.thinnest = _THIN if wall.detailing.diameters == Detailing.diameters else self.link
        """For links and loops whose bends find no room, unless the engineer has named the diameters."""
        if wall.thickness - 2 * self.cover < _ROOMY:
            self.link = self.thinnest
        self.edge = math.floor(self.cover + 1.5 * self.link + self.mandrel(self.link) / 2)
        """From an edge to its bars, which then lie where a link's bend begins."""
        self.outer = down(wall.thickness - 2 * self.cover) / 2
        first = max(field.level if field else 0, (self.link + _PLAY) * any(pier.column for pier in wall.piers))
        self.upright = min(self.outer - first, self._deepest(max(choice.piers)))
        inside = min(self.upright - max(choice.piers), self.outer - field.level - field.upright if field else math.inf)
        thickest = max([*choice.edges, *(size for bars in choice.lintels for size in (bars.bottom[0], bars.top))])
        self.level = min(inside, self._deepest(thickest), self.upright - self.link)
        self.link_width = down(2 * (self.level + self.link))
        if choice.lintels:
            self.level = self.link_width / 2 - self.link - _PLAY
        self.diagonal = min(self.level - thickest, down(2 * self.level) / 2 - self.link)

    def _deepest(self, diameter: int) -> float:
        return self.wall.thickness / 2 - self.end_cover(diameter)

    def end_cover(self, diameter: int) -> float:
        return max(self.cover, diameter + self.p["cover_deviation"])

    def mandrel(self, diameter: int) -> int:
        return bond.least_mandrel(diameter, self.p)

    def clear(self, diameter: float) -> float:
        return float(bond.clear_spacing(diameter, self.wall.materials.aggregate, self.p))

    def group(
        self, role: Role, diameter: int, paths: ArrayLike, *, spacing: Sequence[int] = (), steel: Steel | None = None,
        face: Face | None = None,
    ) -> BarGroup:  # fmt: skip
        """From paths in the wall's axes."""
        points = np.asarray(paths, dtype=float)
        mandrel = self.mandrel(diameter) if points.shape[1] > 2 else 0
        steel = steel or self.wall.materials.steel
        return BarGroup(self.wall.id, role, steel, diameter, mandrel, UPRIGHT.to_global(points), face, tuple(spacing))
