"""`[[drawing_view]]`: where another office's drawing shows a plate, for `detailer check`."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import Field

from detailer.inputs.table import Keys, Table, nearest
from detailer.inputs.values import ONE_OR_LIST, Flag, Rule, Text, number, one_of, shown, within
from detailer.kinds.registry import kind_named
from detailer.model.mapping import MappedView
from detailer.model.plate import Face
from detailer.model.spec import ElementSpec

_UNITS = {"mm": 1.0, "cm": 10.0, "m": 1000.0}
_AXES = {"x": 0, "y": 1, "h": 0, "v": 1}
_FACES: dict[str, Face | None] = {"bars": None, "bottom": "bottom", "top": "top", "inner": "bottom", "outer": "top"}


def _origin(value: Any) -> tuple[float, float]:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError(f"{shown(value)} is not a point. Write [x, y] as the drawing has it, with decimal points.")
    return number(value[0], -1e11, 1e11), number(value[1], -1e11, 1e11)


Layers = Annotated[list[Text], ONE_OR_LIST]
_POINT = {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2}


class ViewKeys(Keys):
    element: Text = ""
    """The id of the element that the view shows. It may be left out if the project has only one."""
    plate: Text = ""
    """Of a shelter: roof, floor, wall-1, partition-1, ..."""
    file: Text = "*"
    """The name of the drawing that has the view; * and ? stand for any signs."""
    origin: Annotated[tuple[float, float], Rule(_origin, schema=_POINT)] = Field(examples=["[12000, 8000]"])
    """Where the plate's x = 0, y = 0 is in the drawing, in the drawing's own unit."""
    unit: Annotated[str, one_of(list(_UNITS))] | None = None
    """Of the drawing. By default, the one in which the plate's outline is found."""
    angle: Annotated[float, within(-360, 360, "degrees")] = 0.0
    """Of the plate's x axis in the drawing, in degrees anticlockwise."""
    mirrored: Flag = False
    """The plate is seen from below, or from inside."""
    outermost: Annotated[str, one_of(list(_AXES))] | None = None
    """The direction of the bars nearest to the faces. Without it, each is taken as the inner layer."""
    bars: Layers = []
    """The layers of bars whose callouts name their face."""
    bottom: Layers = []
    """The layers of a slab's bottom bars."""
    top: Layers = []
    """The layers of a slab's top bars."""
    inner: Layers = []
    """The layers of a wall's inner bars."""
    outer: Layers = []
    """The layers of a wall's outer bars."""
    ranges: Layers = []
    """The layers of range lines. On a layer of bars, a range line is known by the ticks or arrows at its ends."""
    texts: Layers = ["*"]
    """The layers of callouts."""
    concrete: Layers = []
    """The layers of the outline and the openings, which are then compared with the project's."""


def read_views(root: Table, elements: Sequence[ElementSpec]) -> tuple[MappedView, ...]:
    """An element that has problems of its own is not among `elements`, so names are looked up only if none has."""
    sound = not root.problems
    found = [_view(table, elements if sound else ()) for table in root.children("drawing_view")]
    return tuple(view for view in found if view)


def _view(table: Table, elements: Sequence[ElementSpec]) -> MappedView | None:
    keys = table.read(ViewKeys)
    if keys is None:
        return None
    bars = tuple((layer, face) for key, face in _FACES.items() for layer in getattr(keys, key))
    if not bars:
        table.error((), 'names no layer of bars. Add `bars`, `bottom`, `top`, `inner` or `outer`, as in `top = "YP"`.')
    by_id = {element.id: element for element in elements}
    if not elements or not (name := _one(table, "element", keys.element, list(by_id))):
        return None
    plates = [plate.id for plate in kind_named(by_id[name].kind).plates(by_id[name])]
    if not plates:
        table.error("element", "is precast, and only our own drawings of it can be read. Remove this view.")
        return None
    return MappedView(
        name, _one(table, "plate", keys.plate, plates), keys.origin, bars, tuple(keys.ranges), tuple(keys.texts),
        tuple(keys.concrete), keys.file, _UNITS.get(keys.unit or ""), keys.angle, keys.mirrored,
        _AXES.get(keys.outermost or ""), f"drawing_view[{int(table.path[-1]) + 1}]",
    )  # fmt: skip


def _one(table: Table, key: str, name: str, names: list[str]) -> str:
    """The name as the project has it, which may be left out if there is only one."""
    if not name and len(names) == 1:
        return names[0]
    if known := [each for each in names if each.casefold() == name.casefold()]:
        return known[0]
    hint = f'Did you mean "{guess}"? ' if (guess := nearest(name, names)) else ""
    problem = f"{shown(name)} is not known." if name else "is missing."
    table.error(key, f"{problem} {hint}Give one of {', '.join(names[:20])}.")
    return ""
