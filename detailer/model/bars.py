"""Bars in three dimensions, in the groups that a drawing calls out."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from detailer.geometry.arrays import Box, Floats
from detailer.model.materials import Steel
from detailer.model.plate import Face
from detailer.model.shapes import Shape, bar_area, shapes_of

Role = Literal[
    "base", "additional", "jamb", "edge", "diagonal", "loop", "corner", "link", "chair", "dowel", "starter",
    "sleeve", "tie", "joint-loop", "joint-dowel", "lifting", "mesh",
]  # fmt: skip
"""What a bar is for.

base, additional   straight bars of a layer, along the plate's x or y
jamb, edge         straight bars inside the mesh, along a side of an opening or a free edge, at any slope;
                   edge bars also run along a joint, inside its loops
diagonal           straight bars inside the mesh, across a re-entrant corner
loop               U-bars along x or y at an edge, a leg beside the bars of each face
corner             bent round a joint of two plates, a leg lapped with the bars of each
link               one leg through the thickness, hooked round the outermost bar of each face
chair              stands on a slab's lower mesh and carries the upper; holds a wall's meshes apart
dowel              straight, square to an edge, out into the rock
joint-dowel        straight and upright, through the joint between precast members
starter            runs out of the plate into a fixed support, or into the floor that supports a wall
sleeve             inside the mesh beside a sleeve, in place of the bars that are cut there: straight, or bent
                   into the next plate where it replaces corner bars
tie                holds members together in an accident
joint-loop         runs out of a precast wall's end into the vertical joint
lifting            a precast wall's lifting loop
mesh               wires of a welded mesh, under the mesh's mark; they are in no list of bars
"""

PROTRUDING: tuple[Role, ...] = ("dowel", "starter")
MAIN: tuple[Role, ...] = ("base", "additional")


@dataclass(frozen=True)
class Spaced:
    """Bars of one size at one spacing, as in T16 k150."""

    diameter: int
    spacing: int

    @property
    def area(self) -> float:
        """mm²/mm."""
        return bar_area(self.diameter) / self.spacing

    def text(self, steel: Steel) -> str:
        return f"{steel.letter}{self.diameter} k{self.spacing}"


@dataclass(frozen=True, eq=False)
class BarGroup:
    """Bars with one callout: of one shape, or straight and of stepped length."""

    plate: str
    role: Role
    steel: Steel
    diameter: int
    mandrel: int
    """0 for straight bars."""
    paths: Floats
    """(bar, corner, 3): the centre lines' corners in the global axes, the bars in order across the group."""
    face: Face | None = None
    """None for bars that belong to both faces, or to neither: loops, links, chairs, a central bar."""
    spacing: tuple[int, ...] = ()
    """Nominal: none for one bar, one for a row, along x and along y for links and chairs.

    Single links, chairs, dowels and starters stand a little off it where other bars are in the way.
    """
    zone: Box | None = None
    """In the plate's axes: the rectangle that links or chairs fill. Denser zones of links cut into it."""
    galvanised: bool = False
    marks: tuple[str, ...] = ()
    """One for each bar, once the element is numbered: all "12", or "10.1", "10.2", ... when stepped."""

    @cached_property
    def shapes(self) -> list[Shape]:
        return shapes_of(self.paths, self.diameter, self.mandrel)

    @cached_property
    def stepped(self) -> bool:
        return len(set(self.shapes)) > 1

    @cached_property
    def mass(self) -> float:
        return sum(shape.mass for shape in self.shapes)
