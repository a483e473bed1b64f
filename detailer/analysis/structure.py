"""What is analysed: plates on their mid-planes, and what holds them."""

from dataclasses import dataclass
from typing import Literal

from shapely import Polygon

from detailer.geometry.arrays import Frame, Point

POISSON = 0.2


@dataclass(frozen=True)
class LineRestraint:
    """Holds the plate's z along a line. Only the part within the region or on its boundary acts."""

    name: str
    start: Point
    end: Point
    kind: Literal["simple", "fixed", "line"]
    """A fixed line also holds the rotation about itself; "line" is a simple support in the interior."""
    in_plane: tuple[bool, bool] = (False, False)
    """Whether it also holds the plate's own x and y."""
    hard: bool = True
    """Whether it also holds the rotation that would bend the line itself."""


@dataclass(frozen=True)
class PadRestraint:
    """A pinned column. Its reaction is uniform, and the mean deflection over its footprint is zero."""

    name: str
    footprint: Polygon


@dataclass(frozen=True)
class Shell:
    id: str
    frame: Frame
    region: Polygon
    """The mid-plane in the plate's own axes, with its holes."""
    thickness: float
    modulus: float
    lines: tuple[LineRestraint, ...] = ()
    pads: tuple[PadRestraint, ...] = ()

    @property
    def rigidity(self) -> float:
        return self.modulus * self.thickness**3 / (12 * (1 - POISSON**2))

    @property
    def shear_stiffness(self) -> float:
        return 5 / 6 * self.modulus / (2 * (1 + POISSON)) * self.thickness
