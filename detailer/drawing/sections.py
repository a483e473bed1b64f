"""Draws a cut: the concrete, the bars with their marks, and the dimensions."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil

import numpy as np
import shapely

from detailer.drawing.callouts import size_text
from detailer.drawing.canvas import Canvas
from detailer.drawing.cut_view import CutView
from detailer.drawing.cutting import FAR, Cut, CutBars, cut_bars, cut_concrete, cut_prism, footprints
from detailer.drawing.labels import Label
from detailer.drawing.placing import LEVEL, UPRIGHT, spots_at
from detailer.drawing.plan_concrete import draw_level
from detailer.drawing.primitives import Panel
from detailer.drawing.surroundings import draw_supports
from detailer.drawing.wording import Words
from detailer.geometry.arrays import Floats
from detailer.model.bars import MAIN, PROTRUDING, BarGroup
from detailer.model.element import Element
from detailer.model.plate import Plate

_LONGEST = (880.0, 640.0)
"""On paper, across the sheet and up it."""
_AT_EDGES = {"loop", "jamb", "edge", *PROTRUDING}
_THINNEST, _SHORT = 8.0, 400.0
"""On paper: the thickness in which layers can be told apart, and the length up to which 1:25 is taken for 1:50."""
_LARGEST_DETAIL = (2700.0, 600.0)
"""The length and the thickness of concrete that is drawn at 1:10."""


def section_scale(plate: Plate, plan_scale: int) -> int:
    """For both sections: large enough to tell the layers apart, as far as the largest sheet allows."""
    size = np.ptp(np.reshape(plate.outline.bounds, (2, 2)), axis=0)
    room = np.array(_LONGEST) if plate.wall else _LONGEST[0]
    clear = [s for s in (10, 20, 25, 50) if s <= plan_scale and plate.thickness / s >= _THINNEST] or [10]
    if clear[-1] == 50 and size.max() / 25 <= _SHORT:
        clear.pop()
    return next((s for s in (10, 20, 25) if s >= clear[-1] and (size / s <= room).all()), 50)


def section_panels(element: Element, cut: Cut, scale: int, words: Words) -> list[Panel]:
    """A section, in as many lengths as the largest sheet needs."""
    concrete, axis = cut_concrete(cut.frame, element.plates), int(cut.upright)
    if not concrete.area:
        return []
    low, high = concrete.bounds[axis], concrete.bounds[axis + 2]
    count = ceil((high - low) / scale / _LONGEST[axis])
    limits = [-FAR, *np.linspace(low, high, count + 1)[1:-1].round(-2).tolist(), FAR]
    panels = []
    for i, (start, end) in enumerate(zip(limits, limits[1:], strict=False), 1):
        part = replace(cut, window=(-FAR, start, FAR, end) if axis else (start, -FAR, end, FAR))
        name = words("views.section", name=cut.name)
        title = name + (words("views.part", part=i, parts=count) if count > 1 else "")
        canvas = _Section(element, part, scale, concrete, words).draw()
        panels.append(canvas.finish(name, f"{title.upper()}  1:{scale}"))
    return panels


def detail_scale(cuts: Sequence[Cut]) -> int:
    """For all the details of a plate."""
    sizes = [(cut.window[cut.upright + 2] - cut.window[cut.upright], cut.plate.thickness) for cut in cuts]
    return 10 if (np.reshape(sizes, (-1, 2)) <= _LARGEST_DETAIL).all() else 20


def detail_panel(element: Element, cut: Cut, scale: int, words: Words) -> Panel:
    canvas = _Section(element, cut, scale, cut_concrete(cut.frame, element.plates), words).draw()
    return canvas.finish(cut.name, f"{words('views.detail', name=cut.name).upper()}  1:{scale}", cut.caption)


class _Section(CutView):
    """A section or a detail of one plate. `along` and `across` are the plate's directions in the view."""

    def __init__(self, element: Element, cut: Cut, scale: int, concrete: shapely.Geometry, words: Words):
        super().__init__(element, cut, scale, concrete)
        self.words = words
        self.along, self.across = (UPRIGHT, LEVEL) if cut.upright else (LEVEL, UPRIGHT)
        self.half = cut.plate.thickness / 2 / scale

    def draw(self) -> Canvas:
        if not self.concrete.area:
            return self.canvas
        found = cut_bars(self.cut, self.element.groups, self.whole)
        self.draw_concrete()
        anchors = [self.draw_bars(bars) for bars in found]
        out = [np.abs(bars.lines @ self.across).max() for bars in found if len(bars.lines)]
        reach = max(max(out, default=0) - self.cut.plate.thickness / 2 + 100, 8 * self.scale, 200)
        draw_supports(self.canvas, self.cut, self.element.basis.rock, reach, self.words)
        self._thickness(found)
        if self.cut.caption:
            self._detail_dimensions(found)
            self._inner_dimensions(found)
        else:
            self._chain()
        self._faces()
        # The meshes differ between the edges that a detail stands for, and are named in the plans.
        unnamed = MAIN if self.cut.roles & _AT_EDGES else ()
        named = [i for i, bars in enumerate(found) if bars.group.role not in unnamed]
        self.draw_marks([found[i] for i in named], [anchors[i] for i in named], self._text)
        return self.canvas

    def _at(self, along: float, across: float) -> Floats:
        return np.asarray(along * self.along + across * self.across)

    def _span(self, shape: shapely.Geometry) -> tuple[float, float]:
        reach = self.canvas.paper(shapely.get_coordinates(shape)) @ self.along
        return float(reach.min()), float(reach.max())

    def _text(self, group: BarGroup) -> str:
        if not self.cut.caption:
            return ""
        role = f"{self.words(f'roles.{group.role}')} " * (group.role != "base")
        return role + size_text(group) + (f" {self.words('schedule.galvanised')}" if group.galvanised else "")

    def _thickness(self, found: Sequence[CutBars]) -> None:
        """At the end where the concrete is broken off; in a detail, with the cover of each face."""
        first, last = self._span(self.concrete)
        broken_first = first > self._span(self.whole)[0] + 0.1 and (
            abs(first * self.scale - self.cut.window[self.cut.upright]) < 1
        )
        broken_last = abs(last * self.scale - self.cut.window[self.cut.upright + 2]) < 1
        end, sign = (first, -1) if broken_first and not broken_last else (last, 1)
        bounds = np.reshape(self.canvas.occupancy.bounds, (2, 2)) @ self.along
        line = (bounds.max() if sign > 0 else bounds.min()) + 7 * sign
        faces = self._at(end, -self.half), self._at(end, self.half)
        meshes = [
            (np.concatenate([bars.dots, *bars.lines]) @ self.across, bars.group.diameter / 2)
            for bars in found
            if bars.group.role in MAIN and bars.group.plate == self.cut.plate.id
        ]
        if self.cut.caption and meshes:
            low = min(float(depths.min()) - radius for depths, radius in meshes) / self.scale
            high = max(float(depths.max()) + radius for depths, radius in meshes) / self.scale
            for face, depth in zip(faces, (low, high), strict=True):
                if depth * (face @ self.across) > 0:
                    self.canvas.dimension(face, self._at(end, depth), self._at(line, 0), self.across)
            line += 7 * sign
        self.canvas.dimension(*faces, self._at(line, 0), self.across)

    def _edges(self) -> list[float]:
        """Where the concrete starts and stops along the cut, and the faces of its supports."""
        plate = self.cut.plate
        bases = [plate.concrete, plate.clear, *(footprint for _, footprint in footprints(plate))]
        cuts = [cut_prism(self.cut.frame, plate, base, -1, 1) for base in bases]
        found = {round(at, 4) for cut in cuts for part in shapely.get_parts(cut) for at in self._span(part)}
        first, last = self._span(self.concrete)
        return sorted(at for at in found if first - 0.01 <= at <= last + 0.01)

    def _chain(self) -> None:
        canvas, plate = self.canvas, self.cut.plate
        edges = sorted({*self._edges(), *(round(at, 4) for at in self._span(self.concrete))})
        side = float((np.reshape(canvas.occupancy.bounds, (2, 2)) @ self.across).min())
        line = min(side - 7, -self.half - 20)
        canvas.chain(np.array([self._at(at, line + 4) for at in edges]), self._at(0, line), self.along)
        level = self.element.basis.level
        if level is not None and not plate.wall:
            draw_level(canvas, self._at(edges[0] - 20, self.half), level, 19)
        elif level is not None and self.cut.upright:
            for at in (edges[0], edges[-1]):
                height = self.cut.in_plate(self._at(at, 0)[None] * self.scale)[0, 1]
                draw_level(canvas, self._at(at, line - 26), level + height, 20)

    def _detail_dimensions(self, found: Sequence[CutBars]) -> None:
        """The bearing, and how far loops, dowels and starters reach from the concrete's surface."""
        edges = self._edges()
        chains: list[list[Floats]] = [[self._at(at, self.half) for at in edges]]
        done: set[object] = set()
        for bars in found:
            if bars.group.role in ("loop", *PROTRUDING) and len(bars.lines) and edges:
                chains.append(self._reaches(bars, edges, done))
        # Loops from two opposite edges are as long as each other.
        unlike = {tuple(np.diff(np.sort(np.array(c) @ self.along)).round(1)): c for c in chains if len(c) > 1}
        lip = (25 if self.element.basis.rock and len(edges) > 1 else 10) * 10 / self.scale
        for i, chain in enumerate(unlike.values(), 1):
            self.canvas.chain(np.array(chain), self._at(0, self.half + lip + 7 * i), self.along)

    def _reaches(self, bars: CutBars, edges: Sequence[float], done: set[object]) -> list[Floats]:
        """Dimensions the tips of a bar that stand out of a face. Returns the chain from the edge to its other tips."""
        line = self.canvas.paper(bars.lines[0])
        tips = [tip for tip in line[[0, -1]] if self.window.contains(shapely.Point(tip * self.scale))]
        # Of two legs, the one nearer to the dimension line is measured.
        tips.sort(key=lambda tip: float(tip @ self.across))
        out = [tip for tip in tips if abs(tip @ self.across) > self.half]
        inside = {round(tip @ self.along, 1): tip for tip in tips if abs(tip @ self.across) <= self.half}
        key = bars.group.role if out else frozenset(inside)
        if key in done:
            return []
        done.add(key)
        for tip in out:
            face = self._at(tip @ self.along, np.copysign(self.half, tip @ self.across))
            beyond = max(edges) + 7 if tip @ self.along > np.mean(edges) else min(edges) - 7
            self.canvas.dimension(face, tip, self._at(beyond, 0), self.across)
        if not inside or (out and self.cut.plate.wall):
            return []
        return [self._at(self._nearest_end(line @ self.along), self.half), *inside.values()]

    def _nearest_end(self, stations: Floats) -> float:
        """Of the concrete, to the bend of a bar or the middle of a straight one."""
        back = stations.mean() if len(stations) == 2 else stations[len(stations) // 2]
        ends = [at for part in shapely.get_parts(self.whole) for at in self._span(part)]
        return min(ends, key=lambda at: abs(back - at))

    def _inner_dimensions(self, found: Sequence[CutBars]) -> None:
        """How far the bars along an edge lie from it, and dowels from the faces."""
        canvas = self.canvas
        done: set[str] = set()
        ends = np.array([at for part in shapely.get_parts(self.whole) for at in self._span(part)])
        for bars in (bars for bars in found if bars.group.role in self.cut.roles):
            if bars.group.role in ("jamb", "edge") and len(bars.dots) and "trim" not in done:
                dots = canvas.paper(bars.dots)
                apart = np.abs((dots @ self.along)[:, None] - ends)
                dot, end = np.unravel_index(apart.argmin(), apart.shape)
                if apart.min() * self.scale < 300:
                    done.add("trim")
                    line = np.copysign(self.half + 6, dots[dot] @ self.across)
                    edge = self._at(float(ends[end]), np.copysign(self.half, line))
                    canvas.dimension(edge, dots[dot], self._at(0, line), self.along)
            elif bars.group.role == "starter" and self.cut.plate.wall and len(bars.lines):
                self._in_support(canvas.paper(bars.lines[0])[[0, -1]])
            elif bars.group.role == "dowel" and len(bars.lines) and f"dowel {bars.group.face}" not in done:
                done.add(f"dowel {bars.group.face}")
                tips = canvas.paper(bars.lines[0])
                tip = tips[shapely.distance(shapely.points(bars.lines[0]), self.whole).argmax()]
                surface = float(ends[np.abs(ends - tip @ self.along).argmin()])
                face = self._at(surface, np.copysign(self.half, tip @ self.across))
                line = surface + np.copysign(14, tip @ self.along - surface)
                canvas.dimension(face, self._at(line, tip @ self.across), self._at(line, 0), self.across)

    def _in_support(self, tips: Floats) -> None:
        """How far a starter that stands out of a wall's face lies from the nearer face of what it is cast into."""
        tip = tips[np.abs(tips @ self.across).argmax()]
        at, out = float(tip @ self.along), float(tip @ self.across)
        if abs(out) > self.half and (edges := self._edges()):
            face = self._at(min(edges, key=lambda edge: abs(edge - at)), out)
            self.canvas.dimension(face, tip, self._at(0, out + np.copysign(6, out)), self.along)

    def _faces(self) -> None:
        """Names the faces of a wall, which a cut does not tell apart."""
        plate = self.cut.plate
        if not plate.wall:
            return
        outer = float(np.sign(self.cut.seen(np.array([[0.0, 0.0, 1.0]]))[0] @ self.across))
        first, last = self._span(max(shapely.get_parts(self.concrete), key=lambda part: part.area))
        stations = first + (last - first) * np.array([0.5, 0.65, 0.35, 0.8, 0.2])
        for side, face in ((outer, "outer"), (-outer, "inner")):
            anchors = np.array([self._at(at, side * self.half) for at in stations])
            spots = spots_at(anchors + side * 2.8 * self.across, self.along, np.arange(5.0))
            self.canvas.label(Label(self.words(f"faces.{face}")), anchors, spots)
