"""What `check_drawings` returns. These classes are public, and check.json has the same fields."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, kw_only=True)
class DrawingPlace:
    file: Path
    space: str
    """Model, or a layout's name."""
    view: str
    """The sheet and the view's title, as far as they are known."""
    at: tuple[float, float]
    """In the drawing's own unit."""


@dataclass(frozen=True, kw_only=True)
class DrawingFinding:
    """A check of the bars at its worst place, or a disagreement within the drawing or with the project."""

    number: int | None
    """Of its cloud and note; None if it holds."""
    name: str
    clause: str
    kind: str
    """strength, service, detailing or drawing."""
    holds: bool
    required: float | None
    provided: float | None
    at_most: bool
    """`required` is an upper limit, as of a spacing or a crack width."""
    unit: str
    utilisation: float | None
    plate: str
    at: tuple[float, float] | None
    """mm, in the plate's axes."""
    combination: str
    note: str
    """What is wrong, or what would help."""
    place: DrawingPlace | None
    id: str = ""
    """Which check it is, such as "bending". Unlike the name, it never changes."""


@dataclass(frozen=True, kw_only=True)
class DrawingText:
    number: int | None
    """Of its cloud and note; None if it was understood."""
    text: str
    note: str
    """What it was taken for, or why it was not understood."""
    place: DrawingPlace


@dataclass(frozen=True, kw_only=True)
class CheckedElement:
    id: str
    drawings: tuple[Path, ...]
    findings: tuple[DrawingFinding, ...]
    """Those that fail come first."""
    unread: tuple[DrawingText, ...]
    """What looks like reinforcement but was not understood. It is not counted."""
    understood: tuple[DrawingText, ...]
    remarks: tuple[str, ...]
    """What was assumed or not checked."""
    table_doubted: bool = False
    """Its forces come from a table that may be wrong. The remarks say why."""

    @property
    def failures(self) -> tuple[DrawingFinding, ...]:
        return tuple(finding for finding in self.findings if not finding.holds)

    @property
    def holds(self) -> bool:
        return bool(self.findings) and not self.failures


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    elements: tuple[CheckedElement, ...]
    unchecked: tuple[str, ...]
    """The project's elements that none of the drawings shows."""
    files: tuple[Path, ...] = ()
    """Those that were written."""

    @property
    def holds(self) -> bool:
        return bool(self.elements) and all(element.holds for element in self.elements)
