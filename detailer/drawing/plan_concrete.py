"""The concrete in a plan or an elevation: outline, openings, supports, grid, dimension chains, cut marks."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from detailer.drawing import lettering
from detailer.drawing.canvas import TITLE_HEIGHT, Canvas
from detailer.drawing.cutting import Cut, footprints
from detailer.drawing.labels import Label, point
from detailer.drawing.occupancy import Obstacle
from detailer.drawing.placing import LEVEL, UPRIGHT, reading, spots_at, square_to
from detailer.drawing.references import ORIGIN_RADIUS, origin_symbol, pointing_to, reference
from detailer.drawing.setting_out import origin_of
from detailer.drawing.wording import Words, level_text
from detailer.geometry.arrays import Box, Floats, norm
from detailer.model.element import Basis
from detailer.model.plate import Opening, Plate
from detailer.model.sleeves import without_sleeves
from detailer.model.spec import ProjectInfo

_FIRST_CHAIN = 12.0
_CHAIN_PITCH = 7.0
_NEARBY = np.array([(x, y) for y in (0, 1, -1, 2, -2) for x in (0, 1, -1)], dtype=float)
_DIAGONALS = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)]) / np.sqrt(2)
_IN_A_ROW = 300.0
"""The widest gap between sleeves that are named together."""


def draw_level(canvas: Canvas, at: Floats, level: float, length: float) -> None:
    """A triangle standing on a line that runs to the right from `at`, and the height above datum."""
    label = Label(level_text(level))
    canvas.line([at, at + (length, 0)], "dimension")
    canvas.line(at + np.array([(1.5, 0), (0, 2), (3, 2)]), "dimension", closed=True)
    canvas.label(label, at + (1.5, 2), spots_at(at[None] + (3.4 + label.size[0] / 2, 2.3), LEVEL), turn=False)


def opening_size(opening: Opening) -> str:
    """Nothing unless it is round or a rectangle."""
    left, bottom, right, top = opening.polygon.bounds
    if opening.diameter:
        return f"Ø{opening.diameter:.0f}"
    full = opening.polygon.area > 0.999 * (right - left) * (top - bottom)
    return f"{right - left:.0f}×{top - bottom:.0f}" if full else ""


class PlanConcrete:
    """Draws all of a plan but its bars. `window` is the part that is shown of a plate too large for one view."""

    def __init__(self, canvas: Canvas, plate: Plate, info: ProjectInfo, window: Box | None) -> None:
        self.canvas, self.plate, self.words = canvas, plate, Words(info.language)
        self.part, self.openings = window, [o for o in plate.openings if o not in plate.sleeves]
        self.window = shapely.box(*window) if window else plate.outline.envelope.buffer(3000)
        self.region = plate.concrete.intersection(self.window) if window else plate.concrete
        self.limits = np.reshape(self.region.bounds, (2, 2))
        self.grid = [
            (lettering.one_line(name), axis, at)
            for axis, lines in enumerate(() if plate.wall else (info.grid_x, info.grid_y))
            for name, at in lines
            if self.limits[0, axis] - 1000 <= at <= self.limits[1, axis] + 1000
        ]

    def grid_lines(self, box: Floats) -> list[Floats]:
        lines = [box.copy() for _ in self.grid]
        for line, (_, axis, at) in zip(lines, self.grid, strict=True):
            line[:, axis] = self.canvas.paper(at)
        return lines

    def datums(self) -> list[Floats]:
        """On paper: what a fixer can measure from besides the edges."""
        return [*self.grid_lines(self.canvas.paper(self.limits)), *self._axes(self.openings)]

    def _axes(self, openings: Sequence[Opening]) -> list[Floats]:
        """Of the round holes."""
        holes = [hole for hole in openings if hole.diameter and self.window.contains(hole.polygon)]
        boxes = [self.canvas.paper(hole.polygon.bounds).reshape(2, 2) for hole in holes]
        return [box.mean(axis=0) + np.outer([-1, 1], way * (box[1] - box[0]) / 2) for box in boxes for way in np.eye(2)]

    def outline(self) -> shapely.Geometry:
        return self.plate.concrete

    def levels(self) -> list[float]:
        """The heights in a wall that are given above datum."""
        tops = {max(s.start[1], s.end[1]) + s.width / 2 for s in self.plate.line_supports}
        return sorted({*self.limits[:, 1].tolist(), *tops})

    def draw(self) -> None:
        canvas, plate = self.canvas, self.plate
        # The dashed faces run along every edge, just where the callouts of loops and short bars belong.
        canvas.kinds["support"] = Obstacle.DASHED
        canvas.outline(shapely.line_merge(self.outline().boundary.intersection(self.window)), "concrete")
        canvas.outline(self.window.boundary.intersection(plate.concrete), "break")
        faces = plate.clear.boundary.difference(plate.outline.boundary.buffer(1)).intersection(self.region)
        if faces.length:
            canvas.outline(shapely.line_merge(faces), "support")
        for _, footprint in footprints(plate):
            canvas.outline(footprint.boundary.intersection(self.window), "support")
        for line in self.grid_lines(canvas.paper(self.limits)):
            canvas.line(line, "grid")
        for row in without_sleeves(plate).openings:
            if row not in plate.openings:  # a long row of sleeves, which is reinforced as an opening
                canvas.outline(row.polygon.boundary.intersection(self.window), "support")
        for line in self._axes(plate.openings):
            canvas.line(line, "opening")
        for opening in plate.openings:
            if self.window.intersects(opening.polygon) and not opening.diameter:
                self._cross(opening)

    def _cross(self, opening: Opening) -> None:
        left, bottom, right, top = opening.polygon.bounds
        hole = opening.polygon.intersection(self.window).intersection(self.plate.outline)
        for ends in (((left, bottom), (right, top)), ((left, top), (right, bottom))):
            self.canvas.outline(shapely.LineString(ends).intersection(hole), "opening")

    def name_openings(self) -> None:
        for opening in self.openings:
            if not self.window.intersects(opening.polygon):
                continue
            left, bottom, right, top = opening.polygon.bounds
            size = opening_size(opening)
            label, name = (Label(lettering.one_line(f"{opening.name} {more}")) for more in (size, ""))
            room = 0.9 * self.canvas.paper(right - left)
            if name.size[0] < room < label.size[0] and not opening.diameter:
                label = name
            middle = self.canvas.paper(opening.polygon.intersection(self.window).centroid.coords[0])
            steps = _NEARBY * self.canvas.paper([(right - left) / 8, (top - bottom) / 5.5])
            self.canvas.label(label, middle, spots_at(middle + steps, LEVEL, norm(_NEARBY)))

    def name_sleeves(self, details: Mapping[str, str]) -> None:
        """Each with its size, its y and its detail. A row of equal ones has one text."""
        origin = origin_of(self.plate)
        for row in _sleeve_rows([hole for hole in self.plate.sleeves if self.window.contains(hole.polygon)]):
            names = ("–" if len(row) > 2 else ", ").join(dict.fromkeys((row[0].name, row[-1].name)))
            x, y = row[len(row) // 2].polygon.centroid.coords[0]
            rim = (x, y) + row[0].size / 2 * _DIAGONALS
            text = f"{names} {opening_size(row[0])}, y = {y - origin[1]:.0f}"
            label = pointing_to(lettering.one_line(text), details.get(row[0].name, ""))
            self.canvas.label(label, self.canvas.paper(rim), turn=False)

    def mark_origin(self) -> None:
        """The corner from which the tables measure."""
        if self.window.contains(shapely.Point(origin := origin_of(self.plate))):
            at = self.canvas.paper(origin)
            self.canvas.items += origin_symbol(point(at))
            self.canvas.occupancy.add(shapely.Point(at).buffer(ORIGIN_RADIUS), Obstacle.BAR)

    def name_supports(self, details: Mapping[str, str]) -> None:
        """The edges, each with its typical detail, and the supports, by the names that the tables use."""
        canvas, plate = self.canvas, self.plate
        for name in dict.fromkeys(edge.name for edge in plate.edges):
            edges = [edge for edge in plate.edges if edge.name == name]
            edge = edges[len(edges) // 2]
            text = self.words("views.edge", name=name, kind=self.words(f"supports.{edge.kind}"))
            self.name_line(pointing_to(text, details.get(name, "")), edge.line, -edge.inward, 0)
        for support in plate.line_supports:
            line = shapely.LineString([support.start, support.end])
            side = square_to(reading(np.subtract(support.end, support.start)))
            self.name_line(Label(lettering.one_line(support.name)), line, side, support.width / 2)
        for column in plate.columns:
            if self.window.contains(column.footprint):
                corners = canvas.paper(column.footprint.exterior.coords)
                canvas.label(Label(lettering.one_line(column.name)), corners[:: len(corners) // 4][:4])

    def name_line(self, label: Label, line: shapely.LineString, side: Floats, offset: float) -> None:
        seen = line.intersection(self.window)
        if seen.length:
            points = shapely.line_interpolate_point(seen, [0.5, 0.3, 0.7, 0.15, 0.85], normalized=True)
            anchors = self.canvas.paper(shapely.get_coordinates(points) + offset * side)
            spots = spots_at(anchors + 2.8 * side, reading(square_to(side)), np.arange(5.0))
            self.canvas.label(label, anchors, spots)

    def draw_loads(self, basis: Basis) -> None:
        for i, corners in enumerate(basis.local_loads, 1):
            shape = shapely.LineString(corners) if len(corners) == 2 else shapely.LinearRing(corners)
            seen = shape.intersection(self.window)
            if seen.length:
                self.canvas.outline(seen, "load")
                anchors = self.canvas.paper(shapely.get_coordinates(seen))[:4]
                self.canvas.label(Label(self.words("loads.local", number=i)), anchors)

    def surround(self, box: Floats, level: float | None, full: bool = True) -> Floats:
        """Draws the dimension chains, levels and grid bubbles outside `box`; returns the box round them.

        Unless `full`, only the sizes are given, of the whole and of the grid.
        """
        canvas, outer = self.canvas, box.copy()
        for axis, direction in enumerate((LEVEL, UPRIGHT)):
            other, ends = 1 - axis, self.limits[:, axis].tolist()
            grid = [at for _, a, at in self.grid if a == axis]
            near = [self.corners(axis) if full else [], [*ends, *grid] if grid else [], ends]
            for side, sign, chains in ((0, -1, near), (1, 1, self._inner_chains(axis) if full else [])):
                stations = dict.fromkeys(tuple(sorted({round(at, 1) for at in chain})) for chain in chains)
                finest_first = sorted((chain for chain in stations if len(chain) > 1), key=len, reverse=True)
                for i, chain in enumerate(finest_first):
                    outer[side, other] = box[side, other] + sign * (_FIRST_CHAIN + _CHAIN_PITCH * i)
                    points = np.full((len(chain), 2), outer[side, other] - sign * _CHAIN_PITCH)
                    points[:, axis] = canvas.paper(chain)
                    canvas.chain(points, np.full(2, outer[side, other]), direction)
        if level is not None and self.plate.wall and full:
            for y in self.levels():
                draw_level(canvas, np.array([outer[1, 0] + 4, canvas.paper(y)]), level + y, 20)
        for (name, axis, _), line in zip(self.grid, self.grid_lines(canvas.paper(self.limits)), strict=True):
            side, outward = ((1, UPRIGHT), (0, -LEVEL))[axis]
            end = line[side].copy()
            end[1 - axis] = outer[side, 1 - axis] + 7 * outward[1 - axis]
            canvas.line([line[side], end], "grid")
            canvas.bubble(name, end, outward)
        return outer

    def corners(self, axis: int) -> list[float]:
        """Of the outline. The joints between the facets of an arch are no corners."""
        edges = self.plate.edges
        pairs = zip((edges[-1], *edges), edges, strict=False)
        corners = [b.start for a, b in pairs if a.name != b.name or abs(a.turn_to(b)) > 0.5]
        if len(corners) > 16:
            corners = [e.start for i, e in enumerate(edges) if abs(edges[i - 1].turn_to(e)) > 0.5]
        return self.seen([corner[axis] for corner in corners], axis)

    def _inner_chains(self, axis: int) -> list[list[float]]:
        """One chain each for the openings, the sleeves and the supports, if there are any."""
        openings: list[float] = []
        for opening in self.openings:
            low, high = opening.polygon.bounds[axis::2]
            corners = [point[axis] for point in opening.outline] if len(opening.outline) < 9 else [low, high]
            if self.window.intersects(opening.polygon):
                openings += [(low + high) / 2] if opening.diameter else corners
        rows = _sleeve_rows(self.plate.sleeves) if axis == 0 else []
        sleeves = [hole.polygon.centroid.x for row in rows for hole in (row[0], row[-1])]
        faces = self.plate.clear.bounds[axis::2] if self.plate.jointed else ()
        chains = [[*chain, *faces] for chain in (openings, sleeves) if chain]
        return [self.seen(chain, axis) for chain in (*chains, self._support_stations(axis)) if chain]

    def _support_stations(self, axis: int) -> list[float]:
        """None if the grid places them all."""
        supports = [column.centre[axis] for column in self.plate.columns]
        for support in self.plate.line_supports:
            if abs(support.start[axis] - support.end[axis]) < 1:
                supports += support.footprint.bounds[axis::2]
        grid = {round(at) for _, a, at in self.grid if a == axis}
        return [] if {round(at) for at in supports} <= grid else supports

    def seen(self, stations: Sequence[float], axis: int) -> list[float]:
        low, high = self.limits[:, axis].tolist()
        return [low, high, *(at for at in stations if low < at < high)]

    def mark_section(self, cut: Cut, outer: Floats) -> None:
        """A stroke, an arrow and the letter at each end of the cut, outside the dimension chains."""
        origin, direction, looking = _trace(cut)
        if not self.region.envelope.intersects(shapely.LineString(origin + np.outer([-1e6, 1e6], direction))):
            return
        origin = self.canvas.paper(origin)
        reach = np.sort((outer - origin) @ direction)
        for at, sign in zip(reach, (-1, 1), strict=True):
            start = origin + (at + 5 * sign) * direction
            label = reference(cut.name, self.words("views.section", name=cut.name), TITLE_HEIGHT)
            self._cut_mark(label, start, start + 5 * sign * direction, looking)

    def mark_detail(self, cut: Cut) -> None:
        ends = cut.in_plate(np.reshape(cut.window, (2, 2)))[:, :2]
        if self.window.contains(shapely.Point(ends.mean(axis=0))):
            outside = shapely.distance(shapely.points(ends), self.plate.concrete)
            start, end = self.canvas.paper(ends[np.argsort(outside, kind="stable")])
            unit = (end - start) / norm(end - start)
            end = end - unit * max(float(self.canvas.paper(outside.max())) - 5, 0)
            self.canvas.line([start, end], "cut")
            self.canvas.line([start, start + 2.5 * unit], "section")
            self._cut_mark(reference(cut.name, cut.name), end - 2 * unit, end + 2 * unit, _trace(cut)[2])

    def _cut_mark(self, label: Label, start: Floats, end: Floats, looking: Floats) -> None:
        canvas, height, unit = self.canvas, label.height, (end - start) / norm(end - start)
        tip = end + 1.4 * height * looking
        canvas.line([start, end], "section")
        canvas.line([end, tip], "leader")
        back = tip - 0.6 * height * looking
        canvas.line([back + 0.2 * height * unit, tip, back - 0.2 * height * unit], "leader", closed=True)
        half = np.array(label.size) / 2 + 1
        middle = (end + tip) / 2
        places = [tip + looking * half, end - looking * half, middle + unit * half, middle - unit * half]
        places += [tip + (looking + way * unit) * half for way in (1, -1)] + [end + (unit - looking) * half]
        spots = spots_at(np.array(places), LEVEL, np.arange(7.0))
        canvas.label(label, end, spots, turn=False)


def _sleeve_rows(sleeves: Sequence[Opening]) -> list[list[Opening]]:
    """Equal sleeves that stand side by side at one close and even step."""
    rows: list[list[Opening]] = []
    for hole in sorted(sleeves, key=lambda hole: (round(hole.polygon.centroid.y), hole.polygon.centroid.x)):
        row = [*(rows[-1] if rows else ()), hole]
        steps = np.diff([each.polygon.centroid.coords[0] for each in row], axis=0)
        even = len(steps) and np.abs(steps - (steps[0, 0], 0)).max() < 1
        if even and row[0].size == hole.size and steps[0, 0] <= hole.size + _IN_A_ROW:
            rows[-1].append(hole)
        else:
            rows.append([hole])
    return rows


def _trace(cut: Cut) -> tuple[Floats, Floats, Floats]:
    """In the plate's plane: a point of the cut, its direction, and the direction in which it is seen."""
    axes = cut.frame.axes @ cut.plate.frame.axes.T
    return cut.plate.frame.to_local(cut.frame.origin)[:2], axes[int(cut.upright), :2], -axes[2, :2]
