"""The ties of a floor: what each must carry and where, and what became of it. Places are in the floor's (u, v)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from shapely import Geometry, Polygon

from detailer.geometry.arrays import Point
from detailer.model.calculation import Worked
from detailer.model.findings import Finding
from detailer.model.floor import Floor, LineSegment

TieKind = Literal[
    "ring", "internal", "chord", "joint", "edge_wall", "edge_column", "vertical_wall", "vertical_column",
    "vertical_seat", "wall_hold", "splice", "unit_bearing", "beam_bearing", "stair",
]  # fmt: skip
ALONG_A_LINE: tuple[TieKind, ...] = ("ring", "internal", "chord")


@dataclass(frozen=True)
class Site(LineSegment):
    """Where a tie acts: a line, or a point on one."""

    out: int = 0
    """At an edge, the sign of the direction across the line that leaves the floor."""

    @property
    def centre(self) -> Point:
        return self.point(self.middle)


@dataclass(frozen=True)
class Tie:
    """The force acts at each of its sites."""

    kind: TieKind
    places: tuple[str, ...]
    """The names of its grid lines or members."""
    sites: tuple[Site, ...]
    force: float
    worked: Worked
    width: float | None = None
    """s."""
    span: float | None = None
    """z."""
    name: str = ""


@dataclass(frozen=True)
class Loss:
    """What follows if one wall or column is taken away."""

    name: str
    kind: Literal["wall", "column"]
    site: Site
    """The length of support that is lost."""
    area: float
    limit: float
    catenary: float | None
    """None at the end of a line, where the floor has nothing to hang from."""
    worked: Worked
    capacity: float = 0.0
    """Of the bars that were placed over it."""

    @property
    def key(self) -> bool:
        return self.area > self.limit

    @property
    def hangs(self) -> bool:
        return self.catenary is not None and self.catenary <= self.capacity


@dataclass(frozen=True)
class Verdict:
    tie: Tie
    finding: Finding
    bars: tuple[int, ...]
    """The diameter of each bar that carries it where it is weakest."""
    marks: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Deck:
    """The units as they lie. The rest of the floor is grout."""

    units: tuple[Polygon, ...]
    joints: Geometry
    """The lines between units that lie side by side."""
    recesses: Geometry
    """What is left open in the units for bars."""


@dataclass(frozen=True, eq=False)
class TiePlan:
    floor: Floor
    deck: Deck
    verdicts: tuple[Verdict, ...]
    losses: tuple[Loss, ...]
    workings: Mapping[str, Worked]
    """Of the checks that are not ties, by the finding's name."""
    anchorage: float
    """Of a joint tie, in the units."""
