"""The bars that the engineer has fixed."""

import re
from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import shapely
from pydantic import Field, SkipValidation

from detailer.codes.materials import DIAMETERS
from detailer.inputs.figures import extent, in_metres
from detailer.inputs.table import Keys, Table
from detailer.inputs.values import Coordinate, Flag, Length, Rule, Text, shown, word
from detailer.model.bars import Spaced
from detailer.model.plate import Layer, Plate
from detailer.model.spec import GivenBars, GivenZone

Value = TypeVar("Value")

LEAST_GAP = 20
"""mm between bars: EN 1992-1-1 8.2."""
WIDEST = 1000

_NOTATION = re.compile(r"([A-Z]) ?(\d{1,3}) ?[-–]? ?K ?(\d{1,5})", re.ASCII)


def parse_bars(value: Any) -> tuple[str, Spaced]:
    """The steel's letter and the bars, from a text such as T10 k200."""
    found = _NOTATION.fullmatch(" ".join(value.upper().split())) if isinstance(value, str) else None
    if not found:
        raise ValueError(f'{shown(value)} is not a bar size and spacing. Write them as in "T10 k200".')
    diameter, spacing = int(found[2]), int(found[3])
    if diameter not in DIAMETERS:
        raise ValueError(f"there is no {diameter} mm bar. Give one of {', '.join(map(str, DIAMETERS))}.")
    if spacing - diameter < LEAST_GAP:
        least = diameter + LEAST_GAP
        raise ValueError(f"{shown(value)} leaves under {LEAST_GAP} mm between bars. Give at least k{least}, in mm.")
    if spacing > WIDEST:
        raise ValueError(f"the bars of {shown(value)} are too far apart. Give at most k{WIDEST}, in mm.")
    return found[1], Spaced(diameter, spacing)


def _notation(value: Any) -> Any:
    parse_bars(value)
    return value


Notation = Annotated[str, Rule(_notation, schema={"examples": ["T10 k200"]})]


class ZoneKeys(Keys):
    """Additional bars, from end to end of a rectangle."""

    layer: Text = Field(examples=['"top_x"'])
    """bottom_x, bottom_y, top_x or top_y; in a wall inner_h, inner_v, outer_h or outer_v."""
    bars: Notation = Field(examples=['"T10 k200"'])
    """The size and the spacing."""
    x: Coordinate
    """The left side, mm."""
    y: Coordinate
    """The lower side, mm."""
    width: Length
    """Along x, mm."""
    height: Length
    """Along y, mm."""


class BarKeys(Keys):
    """Bars fixed by the engineer. The most particular key wins."""

    base: Notation | None = None
    """The bars of every face and direction."""
    additional: Flag = True
    """With false the program adds no zones of its own: it only checks."""
    links: Flag = True
    """With false the program adds no shear links. A plate that needs them then fails."""
    outermost: Text | None = None
    """The bars nearest to the faces: x or y; in a wall h or v."""
    zones: SkipValidation[list[ZoneKeys]] = []


class SlabBarKeys(BarKeys):
    bottom: Notation | None = None
    """The bottom face, both ways."""
    top: Notation | None = None
    """The top face, both ways."""
    bottom_x: Notation | None = None
    """The bottom bars along x."""
    bottom_y: Notation | None = None
    """The bottom bars along y."""
    top_x: Notation | None = None
    """The top bars along x."""
    top_y: Notation | None = None
    """The top bars along y."""


class WallBarKeys(BarKeys):
    inner: Notation | None = None
    """The inner face, both ways."""
    outer: Notation | None = None
    """The outer face, both ways."""
    inner_h: Notation | None = None
    """The horizontal bars of the inner face."""
    inner_v: Notation | None = None
    """The vertical bars of the inner face."""
    outer_h: Notation | None = None
    """The horizontal bars of the outer face."""
    outer_v: Notation | None = None
    """The vertical bars of the outer face."""


def read_bars(table: Table, wall: bool, plate: Plate | None) -> GivenBars:
    """A layer's own key comes before its face's, and that before `base`."""
    keys: BarKeys | None = table.read(WallBarKeys) if wall else table.read(SlabBarKeys)
    zones = [_zone(entry, wall, plate) for entry in table.children("zones")]
    if keys is None:
        return GivenBars()
    names = {layer: (layer.key(wall), layer.key(wall).partition("_")[0], "base") for layer in Layer}
    typed = {key: _spaced(table, key, plate) for key in table.data if any(key in n for n in names.values())}
    base = {layer: found[0] for layer in Layer if (found := [typed[key] for key in names[layer] if key in typed])}
    axes = ["h", "v"] if wall else ["x", "y"]
    outermost = None
    if keys.outermost is not None:
        outermost = _checked(table, "outermost", lambda value: axes.index(word(value, axes)))
    return GivenBars(base, tuple(filter(None, zones)), keys.additional, outermost, keys.links)


def _checked(table: Table, key: str, convert: Callable[[Any], Value]) -> Value | None:
    try:
        return convert(table.data[key])
    except ValueError as error:
        table.error(key, str(error))
        return None


def _spaced(table: Table, key: str, plate: Plate | None) -> Spaced:
    letter, bars = parse_bars(table.data[key])
    if plate and letter != (steel := plate.materials.steel).letter:
        table.error(
            key,
            f'{letter} is not the letter of {steel.grade}. Write "{bars.text(steel)}", or change the steel.',
        )
    return bars


def _zone(table: Table, wall: bool, plate: Plate | None) -> GivenZone | None:
    if (keys := table.read(ZoneKeys)) is None:
        return None
    layers = {layer.key(wall): layer.value for layer in Layer}
    layer = _checked(table, "layer", lambda value: Layer(word(value, layers)))
    bars = _spaced(table, "bars", plate)
    box = keys.x, keys.y, keys.x + keys.width, keys.y + keys.height
    if layer is None or plate is None or in_metres(table, box[:2], plate):
        return None
    if shapely.box(*box).intersection(plate.concrete).area < 1:
        table.error((), f"is outside the concrete or in an opening. Move it: {extent(plate)}.")
    return GivenZone(layer, bars, box)
