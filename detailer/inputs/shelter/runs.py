"""Walls and partitions in plan: straight runs, and how their ends meet."""

import math
from dataclasses import dataclass

import numpy as np
from shapely import Polygon

from detailer.geometry.arrays import Floats, Point
from detailer.model.plate import Joint

SHARPEST = math.radians(44.5)
"""The least angle between two runs that meet: 45°, with room for rounded coordinates."""
IN_LINE = 1e-4
"""Radians. The analysis takes such plates as parallel."""
LEAST_BEARING = 2.0
LEAST_CLEAR = 200.0
"""mm of a run between its joints."""


@dataclass(frozen=True)
class WallEnd:
    """Places along a run's own x."""

    clear: float
    """Where its full section ends."""
    node: float
    """Where its mid-plane meets the other's."""
    outline: float
    meets: str = ""
    joint: Joint | None = None

    @staticmethod
    def free(x: float) -> "WallEnd":
        return WallEnd(x, x, x)


@dataclass(frozen=True, eq=False)
class WallRun:
    id: str
    origin: Floats
    """On the mid-plane, at x = 0."""
    tangent: Floats
    length: float
    """As typed."""
    thickness: float
    ends: tuple[WallEnd, WallEnd]
    backwards: bool = False
    """It was typed against its x."""

    @staticmethod
    def between(name: str, start: Point, end: Point, thickness: float, offset: float = 0.0) -> "WallRun":
        """With free ends, and its mid-plane `offset` to the right of the line."""
        length = math.dist(start, end)
        tangent = np.subtract(end, start) / length
        origin = start + offset * np.array([tangent[1], -tangent[0]])
        return WallRun(name, origin, tangent, length, thickness, (WallEnd.free(0.0), WallEnd.free(length)))

    @property
    def normal(self) -> Floats:
        """To the right: outwards in a wall."""
        return np.array([self.tangent[1], -self.tangent[0]])

    @property
    def clear_length(self) -> float:
        return self.ends[1].clear - self.ends[0].clear

    def at(self, x: float, z: float = 0.0) -> Point:
        a, b = self.origin + x * self.tangent + z * self.normal
        return round(float(a), 6) + 0.0, round(float(b), 6) + 0.0

    def local(self, point: Point) -> Point:
        """x and z."""
        offset = point - self.origin
        return float(offset @ self.tangent), float(offset @ self.normal)

    def box(self, low: float, high: float) -> Polygon:
        half = self.thickness / 2
        return Polygon([self.at(low, half), self.at(high, half), self.at(high, -half), self.at(low, -half)])

    def turn_to(self, other: "WallRun") -> float:
        """Radians, positive to the left."""
        return math.atan2(-float(self.normal @ other.tangent), float(self.tangent @ other.tangent))

    def crossing(self, other: "WallRun", z: float = 0.0) -> float:
        """The x at which this run's mid-plane meets the plane at the other's z."""
        return (z - other.local(self.at(0))[1]) / float(self.tangent @ other.normal)


def mitres(own: float, other: float, turn: float) -> bool:
    """Whether runs of these thicknesses make a corner. If not, the thicker one's end stands out of the other."""
    return min(own, other) >= max(own, other) * math.cos(turn) - 0.5


def corner(node: float, side: int, own: float, other: float, turn: float, meets: str, joint: Joint) -> WallEnd:
    """The end of a run at a mitred corner; `side` is -1 at its start and 1 at its end.

    The mitre points of the two faces lie evenly about the node. At an acute corner the run's box stops where it
    would break through the other's far face.
    """
    sine = abs(math.sin(turn))
    between = abs(other - own * math.cos(turn)) / sine
    clear = node - side * between / 2
    bearing = max(min(between, other / sine), LEAST_BEARING)
    return WallEnd(round(clear, 6), round(node, 6), round(clear + side * bearing, 6), meets, joint)
