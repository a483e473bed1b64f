"""What was found in a drawing that was checked against the calculation."""

from dataclasses import dataclass
from pathlib import Path

from detailer.geometry.arrays import Point
from detailer.model.bars import BarGroup
from detailer.model.calculation import PlateCalculation
from detailer.model.check_ids import CheckId
from detailer.model.drawn_remedies import DRAWN_REMEDIES
from detailer.model.findings import Finding
from detailer.model.plate import Plate

MODEL_SPACE = "Model"


@dataclass(frozen=True)
class Place:
    """A point of a drawing."""

    drawing: Path
    at: Point
    """In the drawing's unit."""
    space: str = MODEL_SPACE
    """Or a layout's name."""
    size: float = 1.0
    """How much of that unit a millimetre on paper is there."""
    view: str = ""
    """Its sheet and its title, as far as they are known."""


@dataclass(frozen=True)
class Observation:
    """A check of the bars, or a disagreement within the drawing or with the project."""

    id: CheckId
    name: str
    clause: str
    kind: str
    """strength, service, detailing or drawing."""
    holds: bool
    required: float | None = None
    provided: float | None = None
    unit: str = ""
    utilisation: float | None = None
    plate: str = ""
    at: Point | None = None
    """In the plate's axes."""
    combination: str = ""
    note: str = ""
    """What is wrong, or what would help."""
    place: Place | None = None
    layer: str = ""

    @staticmethod
    def of(finding: Finding, place: Place | None) -> "Observation":
        return Observation(
            finding.id, finding.name, finding.clause, finding.kind, bool(finding.holds), float(finding.demand),
            float(finding.capacity), finding.unit, float(finding.utilisation), finding.plate,
            None if finding.at is None else (float(finding.at[0]), float(finding.at[1])), finding.combination,
            "" if finding.holds else DRAWN_REMEDIES.get(finding.id, finding.remedy), place, finding.layer,
        )  # fmt: skip


@dataclass(frozen=True)
class Unread:
    """Something that looks like reinforcement, and was not counted."""

    text: str
    reason: str
    place: Place


@dataclass(frozen=True)
class Understood:
    """A callout, and what it was taken for."""

    text: str
    meaning: str
    place: Place


@dataclass(frozen=True, eq=False)
class Inspection:
    """Of one element."""

    element: str
    drawings: tuple[Path, ...]
    observations: tuple[Observation, ...]
    unread: tuple[Unread, ...]
    understood: tuple[Understood, ...]
    remarks: tuple[str, ...]
    """What was assumed or not checked."""
    plates: tuple[Plate, ...]
    groups: tuple[BarGroup, ...]
    """The bars as they were read."""
    maps: tuple[PlateCalculation, ...] = ()
    table_doubted: bool = False

    @property
    def holds(self) -> bool:
        return all(observation.holds for observation in self.observations)
