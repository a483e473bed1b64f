"""Reads the bars of one mapped view."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from detailer.design.rules import Rules
from detailer.model.geometry import Floats
from detailer.model.inspection import Understood
from detailer.readback.cage import Run
from detailer.readback.foreign.pairing import Callout, pair
from detailer.readback.foreign.placing import Placed
from detailer.readback.foreign.runs import Doubt, blank, line_runs, link_run, mesh_runs
from detailer.readback.foreign.shapes import Bar, shapes_of
from detailer.readback.lines import SQUARE, distances
from detailer.readback.notation import Notation
from detailer.readback.record import Record

_SYMBOL = 1500.0
"""mm: a cross of shorter lines is the sign of a mesh, and not its extent."""


class ViewReader:
    def __init__(self, at: Placed, rules: Rules, record: Record) -> None:
        self.at, self.rules, self.record, self.shapes = at, rules, record, shapes_of(at)
        self.used: set[Bar] = set()
        self.all_over: set[str] = set()
        """The faces that have a mesh with no outline."""

    def runs(self, callouts: Sequence[Callout]) -> Iterator[Run]:
        of_lines = [c for c in callouts if not (c.called[0].both_ways or c.called[0].role in ("link", "chair"))]
        pair(of_lines, self.shapes, self.at.view.scale)
        self.used = {bar for callout in of_lines for bar in callout.bars}
        for callout in sorted(callouts, key=lambda callout: callout.called[0].diameter):
            place = self.at.view.place(callout.writing.at)
            try:
                if callout.doubt:
                    raise Doubt(callout.doubt)
                runs = [run for called in callout.called for run in self._of(callout, called) if len(run.ends)]
                if not runs:
                    raise Doubt("Its bars would not lie in the concrete.")
            except Doubt as doubt:
                self.record.pass_over(callout.text, f"{doubt} It was not counted.", place)
                continue
            self.record.understood.append(Understood(callout.text, "; ".join(map(self._meaning, runs)), place))
            yield from runs
        for bar in (bar for bar in self.shapes.bars if bar not in self.used):
            text, place = f"A bar line {bar.length:.0f} mm long", self.at.view.place(bar.ends.mean(axis=0))
            self.record.pass_over(text, "It has no callout, and was not counted.", place)

    def _of(self, callout: Callout, called: Notation) -> list[Run]:
        run = blank(called, callout.bars[0].face if callout.bars else callout.face, self.rules)
        if called.role == "chair":
            raise Doubt("Chairs carry nothing.")
        if callout.bars and not called.both_ways:
            return list(line_runs(called, run, callout.bars, callout.span.ends if callout.span else None, self.rules))
        area = self._area(callout)
        if called.role == "link":
            if area is None or self.at.mapped.outermost is None:
                raise Doubt("Links need an outline round their zone, and `outermost` in the view's mapping.")
            return [link_run(run, area, self.shapes.dots, self.rules)]
        if area is not None:
            return list(mesh_runs(run, area, self.rules))
        inside = self.at.plate.concrete.contains(shapely.Point(callout.point))
        if called.role == "additional" or not inside or self.all_over & set(run.faces):
            raise Doubt("The extent of this mesh is not drawn.")
        runs = list(mesh_runs(run, self.at.plate.outline, self.rules))
        self.all_over |= set(run.faces)
        self.record.remarks.append(f'"{callout.text}" has no outline, and was taken to cover all {self.at.plate.id}.')
        return runs

    def _area(self, callout: Callout) -> shapely.Geometry | None:
        """The zone that a callout is in or points at; or the rectangle of its diagonal, or of its two lines."""
        point, height = shapely.Point(callout.point), callout.writing.height
        free = [bar for bar in self.shapes.bars if bar not in self.used]
        apart = distances([callout.point, *callout.writing.ends], [bar.ends for bar in free]).min(axis=0)
        near = [free[int(apart.argmin())]] if apart.min(initial=np.inf) < 3 * height else []
        if zones := [zone for zone in self.shapes.zones if zone.distance(point) < height]:
            zone = min(zones, key=lambda zone: zone.area)
            self.used |= {bar for bar in near if zone.buffer(height).contains(shapely.linestrings(bar.ends))}
            return zone
        if not near:
            return None
        if np.abs(near[0].along).max() < SQUARE:
            self.used.add(near[0])
            return _box(near[0].ends)
        return self._crossed(near[0], free)

    def _crossed(self, bar: Bar, free: Sequence[Bar]) -> shapely.Geometry | None:
        line = shapely.linestrings(bar.ends)
        others = [b for b in free if abs(b.along @ bar.along) < 0.03 and line.intersects(shapely.linestrings(b.ends))]
        if len(others) != 1:
            raise Doubt("A mesh needs an outline, a diagonal, or one bar line each way.")
        self.used |= {bar, others[0]}
        return _box(np.vstack([bar.ends, others[0].ends])) if max(bar.length, others[0].length) > _SYMBOL else None

    def _meaning(self, run: Run) -> str:
        wall = self.at.plate.wall
        faces = " and ".join({"bottom": "inner", "top": "outer"}[face] if wall else face for face in run.faces)
        (x0, y0), (x1, y1) = run.ends.min(axis=(0, 1)), run.ends.max(axis=(0, 1))
        spacing = f" k{'×'.join(map(str, run.spacing))}" if run.spacing else ""
        kind = f"along {'xy'[run.axis]}" if run.role == "additional" else run.role
        parts = f"{self.at.plate.id}: {len(run.ends)} × Ø{run.diameter}{spacing}", kind, faces
        return ", ".join(filter(None, (*parts, f"x {x0:.0f}...{x1:.0f}, y {y0:.0f}...{y1:.0f}")))


def _box(points: Floats) -> shapely.Geometry:
    return shapely.box(*points.min(axis=0), *points.max(axis=0))
