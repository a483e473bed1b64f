"""A precast wall as it was described, its piers and lintels, and what its factory needs to know."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Literal

from detailer.geometry.arrays import UPRIGHT, Box, Point
from detailer.model.materials import Materials, Steel
from detailer.model.meshes import Mesh
from detailer.model.plate import Edge, Face, Opening, Plate
from detailer.model.spec import Detailing

JointKind = Literal["loops", "wire-loops", "none"]

DENSITY = 2500.0
"""kg/m³."""
COLUMN_RATIO = 4
"""EN 1992-1-1 5.3.1(7): a member narrower than this many thicknesses is a column."""
DEEPEST_BEAM = 1000.0


@dataclass(frozen=True)
class LineLoads:
    """Characteristic, in N/mm."""

    permanent: float = 0.0
    imposed: float = 0.0
    snow: float = 0.0

    @property
    def total(self) -> float:
        return self.permanent + self.imposed + self.snow

    def __add__(self, other: "LineLoads") -> "LineLoads":
        return LineLoads(self.permanent + other.permanent, self.imposed + other.imposed, self.snow + other.snow)


@dataclass(frozen=True)
class WallLoads:
    eccentric: LineLoads = LineLoads()
    centric: LineLoads = LineLoads()
    eccentricity: float = 0.0
    wind: float = 0.0
    """MPa, either way."""
    category: str = "A"
    storey: LineLoads = LineLoads()
    """The part of the loads that comes from the floor on this wall."""
    joint_shear: float = 0.0
    """Design value, N/mm."""
    openings_above: bool = False
    """The wall above has the same openings, so that its loads come down the piers."""
    storey_assumed: bool = False
    """`storey` was not given, and leaves the centric load out."""


@dataclass(frozen=True)
class Hole:
    name: str
    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def door(self) -> bool:
        return self.bottom == 0

    @property
    def box(self) -> Box:
        return self.left, self.bottom, self.right, self.top


@dataclass(frozen=True)
class Pier:
    """Concrete that runs the wall's whole height."""

    name: str
    left: float
    right: float
    before: Hole | None
    after: Hole | None
    column: bool

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def holes(self) -> tuple[Hole, ...]:
        return tuple(hole for hole in (self.before, self.after) if hole)


@dataclass(frozen=True)
class Lintel:
    hole: Hole
    depth: float
    """Of the beam. Over a low opening it is less than the concrete there."""
    bearings: tuple[float, float]

    @property
    def span(self) -> float:
        return self.hole.width + sum(self.bearings) / 2

    @property
    def top(self) -> float:
        return self.hole.top + self.depth


@dataclass(frozen=True)
class WallSpec:
    id: str
    length: float
    height: float
    thickness: float
    materials: Materials
    mesh_steel: Steel
    grout: str = "C25/30"
    holes: tuple[Hole, ...] = ()
    """From the left; none is above another."""
    loads: WallLoads = WallLoads()
    joints: tuple[JointKind, JointKind] = ("loops", "loops")
    vertical_ties: bool = True
    projection: float = 400.0
    """Of the dowels and ties above the top."""
    count: int = 1
    same_as: tuple[str, ...] = ()
    """The ids of a table's identical rows, which `count` includes."""
    storey: tuple[int, int] | None = None
    """In a wall line: which storey, and of how many."""
    consequence: str = "CC2"
    detailing: Detailing = Detailing()
    parameters: Mapping[str, float] = field(default_factory=dict)
    level: float | None = None
    annex: str = "FI"
    kind: Literal["precast_wall"] = "precast_wall"

    @cached_property
    def plate(self) -> Plate:
        corners = _corners((0, 0, self.length, self.height))
        edges = tuple(Edge(a, b, name=str(i)) for i, (a, b) in enumerate(pairwise((*corners, corners[0])), 1))
        openings = tuple(Opening(hole.name, "door" if hole.door else "hole", _corners(hole.box)) for hole in self.holes)
        return Plate(self.id, True, self.thickness, self.materials, edges, openings, frame=UPRIGHT)

    @cached_property
    def piers(self) -> tuple[Pier, ...]:
        found = []
        for number, (before, after) in enumerate(pairwise([None, *self.holes, None]), 1):
            left, right = before.right if before else 0.0, after.left if after else self.length
            found.append(Pier(f"P{number}", left, right, before, after, right - left < COLUMN_RATIO * self.thickness))
        return tuple(found)

    @cached_property
    def lintels(self) -> tuple[Lintel, ...]:
        found = []
        for hole, (a, b) in zip(self.holes, pairwise(self.piers), strict=True):
            useful, there = min(max(hole.width, 500.0), DEEPEST_BEAM), self.height - hole.top
            depth = there if there <= useful + 200 else useful
            left, right = (min(pier.width / len(pier.holes), depth, hole.width / 2) for pier in (a, b))
            found.append(Lintel(hole, depth, (left, right)))
        return tuple(found)

    def area(self, left: float, right: float, above: float = 0.0) -> float:
        """Of the concrete's face between two x, and above a level."""
        cut = (
            max(min(hole.right, right) - max(hole.left, left), 0) * max(hole.top - max(hole.bottom, above), 0)
            for hole in self.holes
        )
        return (right - left) * (self.height - above) - sum(cut)

    @property
    def volume(self) -> float:
        """m³."""
        return self.area(0, self.length) * self.thickness / 1e9

    @property
    def mass(self) -> float:
        return self.volume * DENSITY

    @cached_property
    def centre(self) -> Point:
        """Of gravity."""
        whole, net = self.length * self.height, self.area(0, self.length)
        x = whole * self.length - sum(h.width * h.height * (h.left + h.right) for h in self.holes)
        y = whole * self.height - sum(h.width * h.height * (h.bottom + h.top) for h in self.holes)
        return x / 2 / net, y / 2 / net


def _corners(box: Box) -> tuple[Point, ...]:
    left, bottom, right, top = box
    return (left, bottom), (right, bottom), (right, top), (left, top)


@dataclass(frozen=True)
class Part:
    """What is cast in and is no bar."""

    kind: Literal["wire_loop", "pocket", "tie_anchor"]
    places: tuple[Point, ...]
    size: int
    """The diameter of the wire, or of the bar that it receives."""
    spacing: int = 0


@dataclass(frozen=True)
class LaidMesh:
    mark: str
    face: Face
    box: Box


@dataclass(frozen=True, eq=False)
class Production:
    """Forces are in kN, and kN/m in a joint."""

    wall: WallSpec
    field_bars: str
    """On each face, as in K6-150; empty in a plain wall."""
    meshes: tuple[Mesh, ...]
    laid: tuple[LaidMesh, ...]
    mesh_lap: int
    parts: tuple[Part, ...]
    sling_force: float
    sling_angle: float
    lifting_fck: float
    transport_height: float
    tie_force: float
    hold_force: float
    """Across the wall, at its top and again at its foot."""
    joint_shear: float
