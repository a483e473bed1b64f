"""The order of casting, and what an upright cut shows of it: casting joints, the spalling mesh and the footings."""

from enum import IntEnum

import numpy as np
import shapely

from detailer.drawing.cut_view import CutView
from detailer.drawing.cutting import FAR
from detailer.drawing.labels import Label
from detailer.drawing.wording import Words
from detailer.geometry.arrays import Floats
from detailer.model.plate import Plate
from detailer.model.shelter import FLOOR, ROOF


class Stage(IntEnum):
    """A casting."""

    FLOOR = 0
    WALLS = 1
    ROOF = 2


def stage_of(plate: Plate) -> Stage:
    return Stage.WALLS if plate.wall else Stage.FLOOR if plate.id == FLOOR else Stage.ROOF


def heights(view: CutView, plate: str) -> tuple[float, float]:
    """Of the underside and the top of the roof or the floor, in the view's axes."""
    slab = next(each for each in view.element.plates if each.id == plate)
    middle = float(view.cut.frame.to_local(slab.frame.origin)[1])
    return middle - slab.thickness / 2, middle + slab.thickness / 2


def _level(y: float) -> shapely.LineString:
    return shapely.LineString([(-FAR, y), (FAR, y)])


def _pieces(view: CutView, shape: shapely.Geometry) -> list[Floats]:
    parts = shapely.get_parts(shape.intersection(view.window))
    return [view.canvas.paper(shapely.get_coordinates(part)[[0, -1]]) for part in parts if part.length > 20]


def draw_casting_joints(view: CutView, words: Words, named: bool) -> None:
    """Where a wall stands on the floor, and where the roof lies on it."""
    inside = view.whole.buffer(-1, join_style="mitre")
    for y in (heights(view, FLOOR)[1], heights(view, ROOF)[0]):
        for ends in _pieces(view, _level(y).intersection(inside)):
            view.canvas.line(ends, "casting")
            if named:
                anchors = ends[0] + np.outer([0.04, 0.96, 0.5], ends[1] - ends[0])
                view.canvas.label(Label(words("shelter.casting_joint")), anchors, turn=False)


def draw_spalling_mesh(view: CutView, words: Words) -> None:
    """In the cover of the ceiling, from wall to wall."""
    if not view.element.basis.spalling_mesh:
        return
    ceiling, cover = heights(view, ROOF)[0], view.element.plates[0].materials.cover
    rise = (0, cover - 10)
    under = shapely.transform(_level(ceiling + 5).intersection(view.whole), lambda points: points - (0, 10))
    pieces = _pieces(view, shapely.transform(under.difference(view.whole), lambda points: points + rise))
    for ends in pieces:
        view.canvas.line(ends, "spalling")
    if pieces:
        start, end = max(pieces, key=lambda ends: abs(ends[1, 0] - ends[0, 0]))
        anchors = start + np.outer([0.6, 0.8, 0.4, 0.25], end - start)
        view.canvas.label(Label(words("shelter.spalling")), anchors, turn=False)


def draw_footing(view: CutView, left: float, right: float, depth: float) -> Floats:
    """Two dashed lines under the floor; returns their lower ends. The footing itself is another's design."""
    top = heights(view, FLOOR)[0]
    for x in (left, right):
        view.canvas.line(view.canvas.paper([(x, top), (x, top - depth)]), "support")
    return view.canvas.paper([(left, top - depth), (right, top - depth)])
