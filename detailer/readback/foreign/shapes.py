"""The lines of another office's view: bars with their bends, range lines, and the outlines of zones."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from detailer.drawing.placing import square_to
from detailer.geometry.arrays import Floats, norm
from detailer.inputs.dxf import Stroke
from detailer.model.plate import Face
from detailer.readback.foreign.placing import PlacedView, matches, matching
from detailer.readback.lines import length_of, unit

_SMALL = 6.0
"""mm on paper: ticks, arrows and the flags at a bar's ends are no larger."""
_AROUND = 12.0
"""mm on paper round a plate in which a range line may lie."""


@dataclass(frozen=True, eq=False)
class BarLine:
    """The line of one bar, with its bends."""

    ends: Floats
    """(2, 2) of its main leg; the back of a U comes first."""
    face: Face | None
    """By its layer."""
    hooks: tuple[float, float] = (0.0, 0.0)
    """The legs that are bent square from each end."""
    second: float = 0.0
    """The other leg of a U."""

    @property
    def along(self) -> Floats:
        return unit(self.ends[1] - self.ends[0])

    @property
    def length(self) -> float:
        return float(norm(self.ends[1] - self.ends[0]))


@dataclass(frozen=True, eq=False)
class RangeLine:
    """A line over which bars are spread."""

    ends: Floats
    face: Face | None


@dataclass(frozen=True, eq=False)
class Shapes:
    """What is drawn of bars in one view."""

    bars: list[BarLine]
    ranges: list[RangeLine]
    zones: list[tuple[shapely.Polygon, Face | None]]
    dots: Floats


def face_of(layer: str, at: PlacedView) -> Face | None:
    """The face that the mapping gives to a layer, if it gives one."""
    faces = {face for name, face in at.mapped.bars if face and matches(layer, [name])}
    return faces.pop() if len(faces) == 1 else None


def shapes_of(at: PlacedView) -> Shapes:
    """The bars, range lines, zones and dots that lie on the plate, or reach it."""
    picture, small = at.view.picture, _SMALL * at.view.scale
    names = (*(name for name, _ in at.mapped.bars), *at.mapped.ranges)
    near = at.plate.outline.envelope.buffer(_AROUND * at.view.scale)
    strokes = [
        stroke
        for stroke in matching(picture.strokes, names)
        if length_of(stroke.points) > 0 and near.intersects(shapely.linestrings(stroke.points))
    ]
    ticks = [stroke.points for stroke in strokes if np.ptp(stroke.points, axis=0).max() < small]
    dots = [disc.centre for disc in matching(picture.discs, names) if disc.radius < small / 2]
    found = Shapes([], [], [], np.reshape(dots, (-1, 2)))
    for stroke in strokes:
        if np.ptp(stroke.points, axis=0).max() >= small:
            _sort_into(found, stroke, ticks, at)
    for measure in matching(picture.measures, names):
        if length_of(measure.ends) > 1 and near.intersects(shapely.linestrings(measure.ends)):
            found.ranges.append(RangeLine(measure.ends, face_of(measure.layer, at)))
    return Shapes(_once(found.bars), found.ranges, found.zones, found.dots)


def _sort_into(found: Shapes, stroke: Stroke, ticks: Sequence[Floats], at: PlacedView) -> None:
    """Adds a stroke as a zone if it is closed, as a range line if its layer or its ticks say so, and else as a bar."""
    face, points = face_of(stroke.layer, at), _corners(stroke)
    ticked = len(points) == 2 and all(_ticked(points, end, ticks) for end in (0, 1))
    if len(points) > 2 and (stroke.closed or norm(points[0] - points[-1]) < 1):
        found.zones.append((shapely.make_valid(shapely.Polygon(points)), face))
    elif ticked or not matches(stroke.layer, [name for name, _ in at.mapped.bars]):
        found.ranges.append(RangeLine(points[[0, -1]], face))
    elif at.plate.outline.intersects(shapely.linestrings(points)):
        found.bars.append(_bar(points, face))


def _corners(stroke: Stroke) -> Floats:
    return np.asarray(shapely.get_coordinates(shapely.simplify(shapely.linestrings(stroke.points), 0.5)))


def _ticked(line: Floats, end: int, marks: Sequence[Floats]) -> bool:
    """Whether small strokes at an end reach to both sides of the line. A bar's flag is on one side only."""
    across, tip = square_to(unit(line[1] - line[0])), shapely.points(line[end])
    sides = [(points - line[end]) @ across for points in marks if shapely.linestrings(points).distance(tip) < 5]
    return bool(sides) and min(map(min, sides)) < -5 and max(map(max, sides)) > 5


def _bar(points: Floats, face: Face | None) -> BarLine:
    steps = np.diff(points, axis=0)
    k = int(norm(steps).argmax())
    along = unit(steps[k])
    reach, aside = (points - points[k]) @ along, (points - points[k]) @ square_to(along)
    first, last = unit(steps[[0, -1]]) @ along
    if first * last < -0.99 and k in (0, len(steps) - 1):  # a U, whose tips point the same way
        tip, other = (0, -1) if k == 0 else (-1, 0)
        back = reach.max() if k == 0 else reach.min()
        return BarLine(points[k] + np.outer([back, reach[tip]], along), face, second=abs(float(back - reach[other])))
    square = [abs(first) < 0.05, abs(last) < 0.05]
    low, high = reach.min() if square[0] else 0.0, reach.max() if square[1] else reach[k + 1]
    hooks = abs(float(aside[0])) * square[0], abs(float(aside[-1])) * square[1]
    return BarLine(points[k] + np.outer([low, high], along), face, hooks)


def _once(bars: Sequence[BarLine]) -> list[BarLine]:
    """The bars without those whose line lies on top of another's."""
    return list({(bar.face, *np.sort(bar.ends, axis=0).round().ravel().tolist()): bar for bar in bars}.values())
