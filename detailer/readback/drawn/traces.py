"""The lines and dots of bars, and whether one can be the picture of a row of the schedule."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from detailer.drawing.placing import square_to
from detailer.geometry.arrays import Floats, norm
from detailer.inputs.dxf import Stroke
from detailer.readback.lines import length_of, unit
from detailer.readback.schedule import ScheduleRow

_STRAIGHT, _BENT = 5.0, 12.0
"""mm by which a line may miss its listed length, or leg. A leg is an outer size, which a thicker bar changes."""
_SQUARE = 0.02
"""Of a right angle."""
LINK_LEGS = 6
"""A closed link has at least as many."""


@dataclass(frozen=True, eq=False)
class Trace:
    """The line or the dot of one bar."""

    points: Floats
    """One for a dot, which is a bar seen end on."""
    layer: str
    column: str = ""
    """The name of the column that a dot stands in."""

    @cached_property
    def geometry(self) -> shapely.Geometry:
        return shapely.LineString(self.points) if len(self.points) > 1 else shapely.Point(self.points[0])

    @cached_property
    def box(self) -> Floats:
        return np.array([self.points.min(axis=0), self.points.max(axis=0)])

    @cached_property
    def centre(self) -> Floats:
        return np.asarray(self.box.mean(axis=0))

    @cached_property
    def along(self) -> Floats:
        """The direction of its longest piece."""
        steps = np.diff(self.points, axis=0)
        return unit(steps[norm(steps).argmax()]) if len(steps) else np.zeros(2)

    @property
    def axis(self) -> int:
        """The axis that it runs along most: 0 for x."""
        return int(np.abs(self.along).argmax())

    @cached_property
    def flat(self) -> bool:
        """Whether it is straight, or its bends are seen edge on."""
        return len(self.points) > 1 and bool(np.ptp(self.points @ square_to(self.along)) < 1)

    @cached_property
    def corners(self) -> Floats:
        """The corners of the bar's centre line, its bends made sharp."""
        if self.flat:
            reach = self.points @ self.along
            return self.points[[int(reach.argmin()), int(reach.argmax())]]
        return _sharpened(self.points) if len(self.points) > 1 else self.points

    @cached_property
    def legs(self) -> tuple[float, ...]:
        return tuple(norm(np.diff(self.corners, axis=0)).round(1).tolist())


def _sharpened(points: Floats) -> Floats:
    """A line with its bends of 90° made sharp. Two may follow each other with no straight piece between."""
    steps = np.diff(points, axis=0)
    turned = np.unwrap(np.arctan2(steps[:, 1], steps[:, 0]))
    quarters = ((turned - turned[0]) / (math.pi / 2)).tolist()
    legs: list[tuple[int, Floats]] = []
    for point, before, now in zip(points, [0.0, *quarters], quarters, strict=False):
        whole = round(now) if abs(now - round(now)) < _SQUARE else round((before + now) / 2)
        touched = abs(now - whole) < _SQUARE or (before - whole) * (now - whole) < -(_SQUARE**2)
        if touched and (not legs or legs[-1][0] != whole):
            legs.append((whole, point))
    if len(legs) < 2 or any(abs(a - b) != 1 for (a, _), (b, _) in pairwise(legs)):
        return points
    ways = [np.array([math.cos(angle), math.sin(angle)]) for angle in (turned[0] + q * math.pi / 2 for q, _ in legs)]
    inner = [a + way * ((b - a) @ way) for way, ((_, a), (_, b)) in zip(ways, pairwise(legs), strict=False)]
    return np.array([points[0], *inner, points[-1]])


def centre_legs(row: ScheduleRow) -> list[float]:
    """The lengths of a row's legs from corner to corner of the centre line, for bends of 90°."""
    last = len(row.legs) - 1
    return [leg - row.diameter * ((i > 0) + (i < last)) / 2 for i, leg in enumerate(row.legs)]


def misfit(row: ScheduleRow, legs: Sequence[float]) -> tuple[float, float, float]:
    """By how many tolerances a trace's legs miss the row at worst, and there the listed and the drawn length."""
    own = centre_legs(row) or [row.lengths[0]]
    if not legs:
        return math.inf if row.legs else 0.0, 0.0, 0.0
    if len(legs) == 1 and len(own) > 2:  # edge on, it shows its longest leg, or either side of a link
        sides = own[1:-1] if len(own) >= LINK_LEGS else [max(own)]
        own = [min(sides, key=lambda side: abs(side - legs[0]))]
    if len(legs) != len(own):
        return math.inf, sum(own), sum(legs)
    tolerance = _BENT if row.legs else _STRAIGHT
    return min(max((abs(a - b) / tolerance, a, b) for a, b in zip(own, way, strict=True)) for way in (legs, legs[::-1]))


def traces_of(strokes: Iterable[Stroke]) -> list[Trace]:
    """The traces of some strokes. In a view that has been exploded, lines are joined again where they meet."""
    traces = []
    for stroke in (stroke for stroke in strokes if length_of(stroke.points) > 1):
        points = stroke.points[np.append(True, norm(np.diff(stroke.points, axis=0)) > 1e-3)]
        traces.append(Trace(points, stroke.layer.lower()))
    if any(len(trace.points) > 2 for trace in traces):
        return traces
    joined: list[Trace] = []
    for trace in traces:  # EXPLODE leaves the pieces in their order
        last = joined[-1] if joined else None
        if last and last.layer == trace.layer and math.dist(last.points[-1], trace.points[0]) < 0.05:
            joined[-1] = Trace(np.vstack([last.points, trace.points[1:]]), last.layer)
        else:
            joined.append(trace)
    return joined
