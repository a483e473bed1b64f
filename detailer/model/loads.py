"""Loads, load cases and combinations. A positive load presses on the top or outer face."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from shapely import Polygon

from detailer.geometry.arrays import Point, Vector

Situation = Literal["normal", "reduced", "accidental", "shelter", "characteristic", "quasi-permanent"]
SERVICE: tuple[Situation, ...] = ("characteristic", "quasi-permanent")


@dataclass(frozen=True)
class AreaLoad:
    """A pressure in MPa on the part of `region` that is in the analysis; on the whole plate without one."""

    plate: str
    pressure: float
    region: Polygon | None = None


@dataclass(frozen=True)
class LineLoad:
    """N/mm on the part of the line that is in the analysis or on its boundary."""

    plate: str
    intensity: float
    start: Point
    end: Point


@dataclass(frozen=True)
class PointLoad:
    """N, spread evenly over the part of `footprint` that is in the analysis. None of it is lost."""

    plate: str
    force: float
    footprint: Polygon


PlateLoad = AreaLoad | LineLoad | PointLoad


@dataclass(frozen=True)
class Weight:
    """The concrete's own weight times a vector in the global axes: gravity is (0, 0, -1)."""

    direction: Vector
    carried: tuple[PlateLoad, ...] = ()
    """The weights of what moves with the concrete. They act along the same vector, at the mid-plane."""


Load = PlateLoad | Weight


@dataclass(frozen=True)
class LoadCase:
    name: str
    loads: tuple[Load, ...]


@dataclass(frozen=True)
class Combination:
    name: str
    situation: Situation
    factors: Mapping[str, float]
    """By the name of the load case."""
    dynamic: bool = False
    """Blast, rebound or shock."""
    sideways: float = 0.0
    """The horizontal shock, in g."""
