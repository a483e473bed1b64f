"""A civil-defence shelter as the engineer described it, with its plates in place. z = 0 is the floor's top."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from shapely import Polygon

from detailer.model.imported import ForceTable
from detailer.model.loads import AreaLoad
from detailer.model.plate import Plate
from detailer.model.spec import Action, Detailing, GivenBars

Base = Literal["pinned", "fixed", "suspended"]

ROOF, FLOOR = "roof", "floor"


@dataclass(frozen=True)
class Earth:
    """A permanent pressure on a wall's outer face, in MPa: linear from the floor's top to the ceiling."""

    wall: str
    bottom: float
    top: float


@dataclass(frozen=True)
class ShelterSpec:
    id: str
    shelter_class: Literal["S1", "S2"]
    base: Base
    height: float
    """Clear."""
    roof: Plate
    floor: Plate
    walls: tuple[Plate, ...]
    partitions: tuple[Plate, ...]
    extents: Mapping[str, Polygon]
    """By plate, in its own axes: its mid-plane out to those of the plates that it meets, with the openings in."""
    rooms: tuple[Polygon, ...]
    """In plan, between the faces of walls and partitions."""
    actions: tuple[Action, ...] = ()
    """On the roof, on top of its own weight."""
    floor_actions: tuple[Action, ...] = ()
    """On the whole of a suspended floor."""
    earth: tuple[Earth, ...] = ()
    above_ground: frozenset[str] = frozenset()
    """The walls of an S2 shelter that take the greater blast."""
    ground: Literal["soil", "rock"] = "rock"
    """What an S2 shelter stands on."""
    bars: Mapping[str, GivenBars] = field(default_factory=dict)
    """By plate."""
    count: int = 1
    consequence: Literal["CC1", "CC2", "CC3"] = "CC2"
    detailing: Detailing = Detailing()
    parameters: Mapping[str, float] = field(default_factory=dict)
    mesh_size: float | None = None
    level: float | None = None
    """Of the floor's top above datum, mm."""
    annex: str = "FI"
    kind: Literal["shelter"] = "shelter"
    forces: ForceTable | None = None
    """From another program, in place of our analysis."""

    @property
    def plates(self) -> tuple[Plate, ...]:
        return (self.roof, self.floor, *self.walls, *self.partitions)

    def shakes(self, action: Action) -> bool:
        """Whether the shock moves a load. In S1, line and point loads are the building's above, and it does not."""
        if action.shaken is not None:
            return action.shaken
        return self.shelter_class != "S1" or isinstance(action.load, AreaLoad)

    @property
    def area(self) -> float:
        """m² of all the rooms."""
        return float(sum(room.area for room in self.rooms)) / 1e6
