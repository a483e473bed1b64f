"""A project as the engineer described it, validated and in N and mm."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, Protocol

from detailer.geometry.arrays import Box
from detailer.model.bars import Spaced
from detailer.model.imported import ForceTable
from detailer.model.issued import History, IssueHistory
from detailer.model.loads import PlateLoad
from detailer.model.mapping import MappedView
from detailer.model.plate import Layer, Plate
from detailer.model.style import Style


@dataclass(frozen=True)
class ProjectInfo:
    """What the title block shows, and the grid."""

    name: str
    number: str = ""
    address: str = ""
    designer: str = ""
    checker: str = ""
    date: str = ""
    language: Literal["fi", "en"] = "fi"
    grid_x: tuple[tuple[str, float], ...] = ()
    """Named lines at these x, for slabs."""
    grid_y: tuple[tuple[str, float], ...] = ()
    style: Style = Style()


@dataclass(frozen=True)
class Detailing:
    """What the search may choose from."""

    diameters: tuple[int, ...] = (8, 10, 12, 16, 20, 25)
    spacings: tuple[int, ...] = (100, 125, 150, 175, 200, 250, 300)
    stock_length: int = 12000
    mark_cost: float = 15.0
    """The kg of steel that one mark less is worth."""
    mark_cost_given: bool = field(default=False, compare=False)
    """Unless the project gives it, that is only the least: a mark of a large element is worth more."""
    keep_issued: bool = True
    """Whether the layout keeps to the issued bars while they hold."""
    past: IssueHistory | None = field(default=None, compare=False, repr=False)
    """What has been issued of the element; None until the project is first issued."""


@dataclass(frozen=True)
class GivenZone:
    """Additional bars that the engineer placed. They run from end to end of the box."""

    layer: Layer
    bars: Spaced
    box: Box


@dataclass(frozen=True)
class GivenBars:
    base: Mapping[Layer, Spaced] = field(default_factory=dict)
    zones: tuple[GivenZone, ...] = ()
    additional: bool = True
    """Whether the program may add zones of its own."""
    outermost: int | None = None
    """The axis of the bars nearest to the faces."""
    links: bool = True
    """Whether the program may add shear links."""


@dataclass(frozen=True)
class Action:
    """A characteristic load."""

    kind: Literal["permanent", "imposed", "snow"]
    load: PlateLoad
    category: str = ""
    """Of an imposed load: A, B, C, D, E or H."""
    shaken: bool | None = None
    """Whether a shelter's shock moves it. None leaves that to the shelter's class."""


class ElementSpec(Protocol):
    """What the description of every kind of element has."""

    @property
    def id(self) -> str: ...
    @property
    def kind(self) -> str: ...
    @property
    def count(self) -> int: ...
    @property
    def consequence(self) -> str: ...
    @property
    def detailing(self) -> Detailing: ...
    @property
    def parameters(self) -> Mapping[str, float]: ...
    @property
    def level(self) -> float | None: ...


@dataclass(frozen=True)
class PlateSpec:
    """An element of one plate."""

    id: str
    kind: str
    plate: Plate
    actions: tuple[Action, ...] = ()
    """On top of the plate's own weight."""
    count: int = 1
    consequence: Literal["CC1", "CC2", "CC3"] = "CC2"
    bars: GivenBars = GivenBars()
    detailing: Detailing = Detailing()
    parameters: Mapping[str, float] = field(default_factory=dict)
    """The project's overrides of national values."""
    mesh_size: float | None = None
    """Of the finite elements; chosen from the plate's size if None."""
    level: float | None = None
    """Height above datum, mm: of a slab's top face, or of y = 0 in a wall."""
    annex: str = "FI"
    """Whose national values hold."""
    forces: ForceTable | None = None
    """From another program, in place of our analysis."""


@dataclass(frozen=True)
class Project:
    info: ProjectInfo
    elements: tuple[ElementSpec, ...]
    files: tuple[Path, ...] = field(default=(), compare=False)
    """Everything that it was read from: the project file, then the files that it names."""
    history: History = field(default=History(), compare=False)
    views: tuple[MappedView, ...] = ()
    """Where other people's drawings show its plates."""
