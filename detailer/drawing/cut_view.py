"""What every section and detail draws: the cut concrete, and the bars with their marks."""

import math
from collections.abc import Callable, Sequence

import numpy as np
import shapely

from detailer.drawing.callouts import layer_of, mark_of
from detailer.drawing.canvas import Canvas
from detailer.drawing.cutting import Cut, CutBars
from detailer.drawing.labels import Label
from detailer.drawing.occupancy import Obstacle
from detailer.drawing.placing import square_to
from detailer.geometry.arrays import Floats, norm
from detailer.model.bars import MAIN, BarGroup
from detailer.model.element import Element

_AMONG_DOTS = np.array([0.58, 0.25, 0.78, 0.1, 0.9])


class CutView:
    """A section or a detail being drawn."""

    def __init__(
        self, element: Element, cut: Cut, scale: int, concrete: shapely.Geometry, window: shapely.Geometry | None = None
    ) -> None:
        """`window` is the part that is shown, if that is less than the cut's own box."""
        self.element, self.cut, self.scale = element, cut, scale
        self.canvas, self.whole = Canvas(scale), concrete
        self.window = window or shapely.box(*cut.window)
        self.concrete = concrete.intersection(self.window)
        shapely.prepare(self.window)
        if cut.caption:
            self.canvas.margin = 24.0

    def draw_concrete(self) -> None:
        canvas = self.canvas
        canvas.outline(shapely.line_merge(self.whole.boundary.intersection(self.window)), "concrete")
        canvas.occupancy.add(shapely.transform(self.concrete, canvas.paper), Obstacle.SOLID)
        canvas.broken_off(self.window.boundary.intersection(self.whole))

    def draw_bars(self, bars: CutBars) -> Floats:
        """Draws a group's bars, and returns points that a leader could start from."""
        with self.canvas.marking(mark_of(bars.group)):
            return self._bars(bars)

    def _bars(self, bars: CutBars) -> Floats:
        canvas, group, anchors = self.canvas, bars.group, []
        if len(bars.dots) and len(dots := canvas.paper(bars.dots[shapely.intersects_xy(self.window, *bars.dots.T)])):
            canvas.dots(dots, max(group.diameter / 2 / self.scale, 0.3), layer_of(group))
            anchors.append(dots[list(dict.fromkeys((len(dots) * _AMONG_DOTS).astype(int).tolist()))])
        for line in bars.lines:
            whole = shapely.linestrings(line)
            seen = whole if self.window.contains(whole) else self.window.intersection(whole)
            if not seen.length or (group.role in ("link", "chair") and seen.length < 0.8 * whole.length):
                continue
            canvas.outline(seen, layer_of(group))
            anchors.insert(0, canvas.paper(self._pointed_at(group, line, seen)))
            if group.role in ("additional", "loop", "corner", "starter"):
                self._end_ticks(group, line)
        return np.concatenate([np.empty((0, 2)), *anchors])[:9]

    def _pointed_at(self, group: BarGroup, line: Floats, seen: shapely.Geometry) -> Floats:
        """The legs of loops and corner bars lie behind the main bars, so only their bends can be pointed at."""
        if group.role in ("loop", "corner") and len(line) > 2:
            back = (line[len(line) // 2 - 1] + line[len(line) // 2]) / 2
            bends = np.array([back, line[5], line[-6]] if group.role == "loop" else [back])
            if len(bends := bends[shapely.intersects_xy(self.window, *bends.T)]):
                return np.asarray(bends)
        shares = [0.5, 0.45, 0.55] if group.role == "link" else [0.42, 0.3, 0.7, 0.12, 0.88, 0.04, 0.96]
        return np.asarray(shapely.get_coordinates(shapely.line_interpolate_point(seen, shares, normalized=True)))

    def _end_ticks(self, group: BarGroup, line: Floats) -> None:
        """Shows where a bar ends when another lies in front of it."""
        plate = next(plate for plate in self.element.plates if plate.id == group.plate)
        inside = line.mean(axis=0) if len(line) > 2 else self.cut.frame.to_local(plate.frame.origin)[:2]
        for tip, before in ((line[0], line[1]), (line[-1], line[-2])):
            if shapely.contains_xy(self.window, *tip.tolist()) and (length := norm(before - tip)) > 1:
                back, at = (before - tip) / length, self.canvas.paper(tip)
                inward = square_to(back) * np.sign((inside - tip) @ square_to(back))
                self.canvas.line([at, at + (back + inward) * min(1.2, plate.thickness / 8 / self.scale)], "range")

    def draw_marks(
        self, found: Sequence[CutBars], anchors: Sequence[Floats], text: Callable[[BarGroup], str], apart: float = 60
    ) -> None:
        """A mark is repeated only in another plate, on a single plate's other face, or `apart` mm of paper away."""
        done: list[tuple[object, Floats]] = []
        for bars, points in zip(found, anchors, strict=True):
            group = bars.group
            # The faces of a shelter's plates are told apart in their plans and in the table of layers.
            key = mark_of(group), group.face if len(self.element.plates) == 1 else group.plate * (group.role in MAIN)
            if len(points) and not any(key == k and math.dist(points[0], at) < apart for k, at in done):
                done.append((key, points[0]))
                self.canvas.label(Label(text(group), mark_of(group)), points, turn=False, optional=not self.cut.caption)
