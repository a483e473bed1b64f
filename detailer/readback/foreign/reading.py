"""Reads the bars of one mapped view."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats
from detailer.model.inspection import Understood
from detailer.model.plate import Face
from detailer.readback.cage import BarRun
from detailer.readback.foreign.pairing import ForeignCallout, pair
from detailer.readback.foreign.placing import PlacedView
from detailer.readback.foreign.runs import Doubt, blank, line_runs, link_run, mesh_runs
from detailer.readback.foreign.shapes import BarLine, shapes_of
from detailer.readback.lines import SQUARE, distances
from detailer.readback.notation import Notation
from detailer.readback.record import Record

_SYMBOL = 1500.0
"""mm: a cross of shorter lines is the sign of a mesh, and not its extent."""


class ViewReader:
    """Turns the callouts of one mapped view into runs of bars."""

    def __init__(self, at: PlacedView, rules: Rules, record: Record) -> None:
        self.at, self.rules, self.record, self.shapes = at, rules, record, shapes_of(at)
        self.used: set[BarLine] = set()
        self.filled: set[tuple[shapely.Geometry, object]] = set()
        """The areas that have a mesh, each with its face, or links."""

    def runs(self, callouts: Sequence[ForeignCallout]) -> Iterator[BarRun]:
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

    def _of(self, callout: ForeignCallout, called: Notation) -> list[BarRun]:
        run = blank(called, callout.bars[0].face if callout.bars else callout.face, self.rules)
        if called.role == "chair":
            raise Doubt("Chairs carry nothing.")
        if callout.bars and not called.both_ways:
            return list(line_runs(called, run, callout.bars, callout.span.ends if callout.span else None, self.rules))
        if called.axis is not None:
            raise Doubt("It names one direction, and both.")
        area = self._area(callout, run.faces)
        if called.role == "link" and (area is None or self.at.mapped.outermost is None):
            raise Doubt("Links need an outline round their zone, and `outermost` in the view's mapping.")
        if area is None:
            self._require_whole_plate(callout, called, run.faces)
        key = self.at.plate.outline if area is None else area
        if self.filled & (kinds := {(key, called.role == "link" or face) for face in run.faces or (None,)}):
            raise Doubt("Another callout has filled the same area.")
        if called.role == "link":
            runs = [link_run(run, key, self.shapes.dots, self.rules)]
        else:
            runs = list(mesh_runs(run, key, self.rules))
        self.filled |= kinds
        if area is None:
            name = self.at.plate.id
            self.record.remarks.append(f'"{callout.text}" has no outline, and was taken to cover all {name}.')
        return runs

    def _free(self, faces: Sequence[Face]) -> list[BarLine]:
        """The lines that no callout has, and that may be of these faces."""
        return [bar for bar in self.shapes.bars if bar not in self.used and (not faces or bar.face in (None, *faces))]

    def _require_whole_plate(self, callout: ForeignCallout, called: Notation, faces: Sequence[Face]) -> None:
        """A mesh covers the plate only if nothing is drawn that could be its extent."""
        point, plate = shapely.Point(callout.point), self.at.plate
        strokes = (stroke for stroke in self.at.view.picture.strokes if len(stroke.points) > 3)
        closed = (shapely.Polygon(s.points) for s in strokes if s.closed or np.allclose(s.points[0], s.points[-1]))
        framed = any(each.convex_hull.contains(point) and each.area < 0.9 * plate.outline.area for each in closed)
        if called.role == "additional" or framed or self._free(faces) or not plate.concrete.contains(point):
            raise Doubt("The extent of this mesh is not known. Draw a closed outline round it, on a layer of its bars.")

    def _area(self, callout: ForeignCallout, faces: Sequence[Face]) -> shapely.Geometry | None:
        """The zone that a callout is in or points at, or the rectangle of its diagonal or of its two lines."""
        point, height, free = shapely.Point(callout.point), callout.writing.height, self._free(faces)
        apart = distances([callout.point, *callout.writing.ends], [bar.ends for bar in free]).min(axis=0)
        near = free[int(apart.argmin())] if apart.min(initial=np.inf) < 3 * height else None
        zones = [zone for zone, face in self.shapes.zones if not faces or face in (None, *faces)]
        zones = [zone for zone in zones if zone.distance(point) < height]
        if near and np.abs(near.along).max() < SQUARE:
            self.used.add(near)
            zones.append(_box(near.ends))
        elif near and not zones:
            return self._crossed(near, free)
        return min(zones, key=lambda zone: zone.area, default=None)

    def _crossed(self, bar: BarLine, free: Sequence[BarLine]) -> shapely.Geometry | None:
        line = shapely.linestrings(bar.ends)
        others = [b for b in free if abs(b.along @ bar.along) < 0.03 and line.intersects(shapely.linestrings(b.ends))]
        if len(others) != 1:
            raise Doubt("A mesh needs an outline, a diagonal, or one bar line each way.")
        self.used |= {bar, others[0]}
        return _box(np.vstack([bar.ends, others[0].ends])) if max(bar.length, others[0].length) > _SYMBOL else None

    def _meaning(self, run: BarRun) -> str:
        faces = " and ".join(map(self.at.plate.face_name, run.faces))
        (x0, y0), (x1, y1) = run.ends.min(axis=(0, 1)), run.ends.max(axis=(0, 1))
        spacing = f" k{'×'.join(map(str, run.spacing))}" if run.spacing else ""
        kind = f"along {'xy'[run.axis]}" if run.role == "additional" else run.role
        parts = f"{self.at.plate.id}: {len(run.ends)} × Ø{run.diameter}{spacing}", kind, faces
        return ", ".join(filter(None, (*parts, f"x {x0:.0f}...{x1:.0f}, y {y0:.0f}...{y1:.0f}")))


def _box(points: Floats) -> shapely.Geometry:
    return shapely.box(*points.min(axis=0), *points.max(axis=0))
