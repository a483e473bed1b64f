"""Where another office's drawing shows a plate, and on which layers."""

from dataclasses import dataclass

from detailer.geometry.arrays import Point
from detailer.model.plate import Face


@dataclass(frozen=True)
class MappedView:
    """Layers and the file are names that may have * and ? in them, in any letter case."""

    element: str
    plate: str
    origin: Point
    """Where the plate's own origin is, in the drawing's unit."""
    bars: tuple[tuple[str, Face | None], ...]
    """Each layer with the face of the bars whose callouts name none."""
    ranges: tuple[str, ...] = ()
    texts: tuple[str, ...] = ("*",)
    concrete: tuple[str, ...] = ()
    file: str = "*"
    unit: float | None = None
    """mm in the drawing's unit; None to find it from the outline."""
    angle: float = 0.0
    """Of the plate's x axis in the drawing, in degrees anticlockwise."""
    mirrored: bool = False
    """Seen from the other side: before it is turned by `angle`, its x runs to the left."""
    outermost: int | None = None
    """The axis of the bars nearest to the faces."""
    key: str = ""
    """Its table in the project file, for messages."""
