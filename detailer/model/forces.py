"""The forces in a plate, whichever program found them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from shapely import Polygon

from detailer.geometry.arrays import Floats
from detailer.model.loads import Combination

COMPONENTS = ("mx", "my", "mxy", "vx", "vy", "nx", "ny", "nxy", "w")
"""Nmm/mm, N/mm and mm, in the plate's axes.

`mx` stresses the bars along x, and is positive when it stretches the bottom or inner face. `mxy` makes a
tensor with `mx` and `my`; vx = dmx/dx + dmxy/dy. Tension is positive. `w` is positive towards the bottom
or inner face, for uncracked concrete with its short-term modulus.
"""
MX, MY, MXY, VX, VY, NX, NY, NXY, W = range(9)


@dataclass(frozen=True, eq=False)
class Reaction:
    """What one straight line of support, or one column, does to the plate."""

    name: str
    kind: Literal["simple", "fixed", "line", "column"]
    points: Floats
    """(n, 2), in order along the line; a column has one."""
    lengths: Floats
    """(n,): the length of support that each point stands for; 1 for a column."""
    values: Floats
    """(combination, n, 4), per length: force along the plate's x, y and z, and the clamping moment.

    A support that carries a positive load pushes along +z. The moment has the sign of the plate's own.
    """


@dataclass(frozen=True, eq=False)
class PlateForces:
    combinations: tuple[Combination, ...]
    at: Callable[[Floats], Floats]
    """Points (n, 2) to forces (combination, n, COMPONENTS)."""
    reactions: tuple[Reaction, ...]
    region: Polygon
    """Where the forces are known. Holes that the analysis left out are part of it."""
    concentrated: tuple[Polygon, ...] = ()
    """Where line, point and patch loads act."""
    punches: tuple[tuple[Polygon, Floats], ...] = ()
    """The footprint of each point load, with its force in each combination."""
