"""How deep a precast wall's bars lie, which its elevation does not show.

The sections show one order from each face inwards: level wires and columns' links; upright wires and bars; level bars,
inside the lintels' links; diagonals and corner bars, inside the joints' loops. Each layer is taken to lie hard against
the one outside it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from detailer.design.precast import WallDemand
from detailer.geometry.rounding import floor_to
from detailer.model.bars import Role
from detailer.readback.drawn import placing
from detailer.readback.drawn.marks import TracedMark
from detailer.readback.drawn.traces import LINK_LEGS

_PLAY = 1.5
"""mm between a link and the bars in its bends."""
_ROUNDED_TO = 10
"""mm: the widths of links, and so of the layers inside them, are round figures."""
_IN_THE_FACES: tuple[Role, ...] = ("edge", "jamb")

Bars = Sequence[tuple[TracedMark, Role]]
"""The marks that have lines, with their roles."""


@dataclass(frozen=True)
class Depths:
    """How far the outside of each layer is from the mid-plane."""

    level_wires: float
    upright_wires: float
    upright: float
    level: float
    diagonal: float

    def centre(self, role: Role, axis: int, diameter: int) -> float:
        """How far the middle of a bar or wire along an axis is from the mid-plane."""
        if role in ("mesh", "base"):
            outside = self.upright_wires if axis else self.level_wires
        elif role in _IN_THE_FACES:
            outside = self.upright if axis else self.level
        else:
            outside = self.diagonal
        return max(outside - diameter / 2, 0.0)


def depths_of(bars: Bars, mesh_size: int, demand: WallDemand) -> Depths:
    """The layers of a wall that has these bars, and meshes of this wire; 0 if it has no mesh."""
    wall = demand.wall
    half, cover = wall.thickness / 2, wall.materials.cover

    def thickest(roles: Sequence[Role], axis: int) -> int:
        return max((each.diameter for each, role in bars if role in roles and each.traces[0].axis == axis), default=0)

    def covered(diameter: int) -> float:
        return half - max(cover, diameter + demand.p["cover_deviation"])

    level_wire, upright_wire = (max(thickest(["base"], axis), mesh_size) for axis in (0, 1))
    level_bar, upright_bar = (thickest(_IN_THE_FACES, axis) for axis in (0, 1))
    column_link = thickest(["link"], 0)
    outer = min(floor_to(2 * (half - cover), _ROUNDED_TO) / 2, covered(level_wire))
    upright = min(outer - max(level_wire, column_link + _PLAY if column_link else 0), covered(upright_bar))
    level = min(upright - upright_bar, outer - level_wire - upright_wire, covered(level_bar))
    if links := [each for each, role in bars if role == "link" and each.traces[0].axis and _is_closed(each)]:
        level = min(covered(level_bar), *map(_inside_link, links))
    inside_loops = floor_to(2 * level, _ROUNDED_TO) / 2 - thickest(["joint-loop"], 0)
    diagonal = min(level - level_bar, inside_loops)
    return Depths(outer, min(outer - level_wire, covered(upright_wire)), upright, level, diagonal)


def _is_closed(link: TracedMark) -> bool:
    return len(link.row.legs) >= LINK_LEGS


def _inside_link(link: TracedMark) -> float:
    """How far from the mid-plane the bars in a link's bends reach."""
    across = placing.link(link.row, link.traces[0].legs[0])[2:-2, 1]
    return float(across.max()) - link.row.diameter / 2 - _PLAY
