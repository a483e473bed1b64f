"""The table that stands for an outline's points."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, WrapValidator

from detailer.geometry.arrays import Point
from detailer.inputs.table import Keys, Table
from detailer.inputs.values import ONE_OR_LIST, FilePath, Instead, Ring, Text, number, one_of, shown, within

UNITS = {"mm": 1.0, "cm": 10.0, "m": 1000.0}


def _spot(value: Any) -> Point:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError(f"{shown(value)} is not a point. Write [x, y] as CAD shows them, with decimal points.")
    return number(value[0], -1e11, 1e11), number(value[1], -1e11, 1e11)


Spot = Annotated[Point, BeforeValidator(_spot)]


class DxfLayerKeys(Keys):
    """Takes the figure from an architect's DXF."""

    file: FilePath | None = None
    """The DXF file, from this file's folder. Openings default to that of the element's outline."""
    layer: Annotated[list[Text], ONE_OR_LIST] = Field(examples=['"LAATTA"'])
    """The layer that holds the lines, or a list of layers."""
    at: Spot | None = None
    """A point inside the figure that is meant, in the drawing's coordinates."""
    unit: Annotated[str, one_of(list(UNITS))] | None = None
    """The drawing's unit, where the figure's size and the header leave doubt."""
    origin: Spot | None = None
    """The point of the drawing that becomes (0, 0)."""
    angle: Annotated[float, within(-360, 360, "degrees")] | None = None
    """The direction in the drawing that becomes x, in degrees anticlockwise."""


def is_drawn(table: Table) -> bool:
    return isinstance(table.data.get("outline"), dict)


_OR_TABLE = WrapValidator(lambda value, typed: [] if isinstance(value, dict) else typed(value))

DrawnRing = Annotated[Ring, _OR_TABLE, Instead(DxfLayerKeys)]
"""Points; or none, where a table of LayerKeys stands for them."""
