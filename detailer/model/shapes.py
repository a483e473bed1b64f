"""From a bar's centre line to the shape that is ordered: outer legs, bends and cut length."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from detailer.geometry.arrays import Floats, dot
from detailer.geometry.bends import legs_and_turns

STEEL_DENSITY = 7.85e-6
"""kg/mm³."""


def bar_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def bar_mass(diameter: float, length: float) -> float:
    return bar_area(diameter) * length * STEEL_DENSITY


@dataclass(frozen=True, order=True)
class Shape:
    """A plane bar. Past 90°, a leg is measured to the tangent that is square to it."""

    legs: tuple[int, ...]
    """Outer dimensions."""
    angles: tuple[int, ...]
    """Changes of direction in degrees; opposite turns have opposite signs, and the first is positive."""
    diameter: int
    mandrel: int
    """0 for a straight bar."""

    @cached_property
    def cut_length(self) -> int:
        """Along the centre line."""
        radius = (self.mandrel + self.diameter) / 2
        bends = [math.radians(abs(angle)) for angle in self.angles]
        return round(sum(self.legs) + sum(radius * a - 2 * _outer(a, radius, self.diameter) for a in bends))

    @cached_property
    def mass(self) -> float:
        return bar_mass(self.diameter, self.cut_length)

    def corners(self) -> Floats:
        """The centre line's corners in its own plane, (legs + 1, 2), the first leg along +x."""
        radius = (self.mandrel + self.diameter) / 2
        bends = [math.radians(abs(angle)) for angle in self.angles]
        shift = [0.0, *(radius * math.tan(a / 2) - _outer(a, radius, self.diameter) for a in bends), 0.0]
        lengths = np.add(self.legs, shift[:-1]) + shift[1:]
        headings = np.radians(np.cumsum([0, *self.angles]))
        steps = lengths[:, None] * np.column_stack([np.cos(headings), np.sin(headings)])
        return np.vstack([[0.0, 0.0], np.cumsum(steps, axis=0)])


def _outer(angle: float, radius: float, diameter: float) -> float:
    """What a bend adds to the outer dimension of a leg, past the leg's straight part."""
    return (radius + diameter / 2) * math.tan(min(angle, math.pi / 2) / 2)


def shapes_of(paths: Floats, diameter: int, mandrel: int) -> list[Shape]:
    """The shape of each plane path of (n, k, 3), the same from whichever end it runs."""
    lengths, units, turns = legs_and_turns(paths)
    if paths.shape[1] == 2:
        return [_shape((round(length),), (), diameter, 0) for length in lengths[:, 0].tolist()]
    radius = (mandrel + diameter) / 2
    gain = (radius + diameter / 2) * np.tan(np.minimum(turns, np.pi / 2) / 2) - radius * np.tan(turns / 2)
    lengths[:, 1:] += gain
    lengths[:, :-1] += gain
    normals = np.cross(units[:, :-1], units[:, 1:])
    angles = np.degrees(turns) * np.sign(dot(normals, normals[:, :1]))
    rows = zip(np.rint(lengths).astype(int).tolist(), np.rint(angles).astype(int).tolist(), strict=True)
    return [_shape(tuple(legs), tuple(turned), diameter, mandrel) for legs, turned in rows]


@lru_cache(maxsize=4096, typed=True)
def _shape(legs: tuple[int, ...], angles: tuple[int, ...], diameter: int, mandrel: int) -> Shape:
    """Equal bars share one shape, so that its length and mass are worked out once."""
    back = tuple(angle if angles[-1] > 0 else -angle for angle in reversed(angles))
    return Shape(*max((legs, angles), (legs[::-1], back)), diameter, mandrel)
