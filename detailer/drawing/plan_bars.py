"""Bars in a plan or an elevation: one bar of each group, its range line, its dimensions and its callout."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailer.drawing.bar_figures import BarFigures
from detailer.drawing.callouts import INSIDE_MESHES, Callout, layer_of
from detailer.drawing.canvas import Canvas
from detailer.drawing.datums import Datums
from detailer.drawing.link_strips import draw_links
from detailer.drawing.occupancy import ACROSS_LINE, Obstacle, stroke
from detailer.drawing.placing import Spots, best_spot, cheapest, reading
from detailer.drawing.plan_groups import Lap, PlanGroup, laps, plan_group
from detailer.drawing.text_placement import reserve
from detailer.geometry.arrays import Box, Floats, Ints, norm
from detailer.model.plate import Plate

# Bent bars that cross each other are hard to tell apart.
_ACROSS_BENT = [price + 15 * (kind is Obstacle.BAR) for kind, price in zip(Obstacle, ACROSS_LINE, strict=True)]
_FRACTIONS = np.array([0.5, 0.35, 0.65, 0.2, 0.8])


class PlanBars:
    """Draws the groups of one view."""

    def __init__(self, canvas: Canvas, plate: Plate, datums: Datums, window: Box | None) -> None:
        self.canvas, self.plate, self.datums, self.window = canvas, plate, datums, window
        self.figures = BarFigures(plate, datums)
        self.shown: dict[PlanGroup, int] = {}
        self.laps: list[Lap] = []

    def draw(self, callouts: Sequence[Callout]) -> None:
        links = [callout for callout in callouts if callout.group.role == "link"]
        draw_links(self.canvas, self.plate, self.datums, self.window, links)
        found = (
            plan_group(callout, self.plate, self.canvas.scale or 1, self.window)
            for callout in callouts
            if callout not in links
        )
        # The narrowest groups have the least choice of a bar to show, so they choose first.
        rows = sorted((row for row in found if row), key=lambda row: float(np.ptp(row.offsets)))
        self.laps = laps(rows)
        first = _setting_out(rows)
        for row in rows:
            with self.canvas.marking(row.callout.label.mark):
                self._row(row, row in first)
        for lap in self.laps:
            self._lap(lap)

    def _row(self, row: PlanGroup, sets_out: bool) -> None:
        canvas, group, label = self.canvas, row.group, row.callout.label
        if group.role in INSIDE_MESHES:
            self._trimmers(row)
            return
        i = self.shown[row] = self._choose_bar(row)
        start, end = row.ends[i]
        if norm(end - start) < 0.05:
            canvas.dots(start[None], 0.5, layer_of(group))
        else:
            canvas.line(row.shape(i), layer_of(group))
        spots = [label.beside(start, end)]
        ticket = reserve(canvas.occupancy, label, spots[0])
        span = row.ends[i].mean(axis=0)[None]
        if len(row.ends) > 1:
            span = self._range(row, i)
            if len(span) == 2 and norm(span[1] - span[0]) > label.size[0] and group.role != "base":
                spots.append(label.beside(span[0], span[1], cost=10))
        if ticket is not None:
            canvas.occupancy.release(ticket)
        canvas.label(label, start + _FRACTIONS[:, None] * (end - start), Spots.joined(spots), bar=row.along)
        self.figures.row(row, i, span[[0, -1]], sets_out)

    def _trimmers(self, row: PlanGroup) -> None:
        """The few bars beside an edge are all drawn."""
        label, middle = row.callout.label, len(row.ends) // 2
        self.shown[row] = middle
        for ends in row.ends:
            self.canvas.line(ends, layer_of(row.group))
        outermost = [row.ends[i] for i in sorted({0, len(row.ends) - 1})]
        anchors = [a + f * (b - a) for f in (0.5, 0.25, 0.75, 0.08, 0.92) for a, b in outermost]
        self.canvas.label(label, anchors, Spots.joined([label.beside(a, b) for a, b in outermost]), bar=row.along)
        self.figures.trimmers(row, middle)

    def _choose_bar(self, row: PlanGroup) -> int:
        """The bar that keeps clear of other lines and has room for its callout."""
        count, occupancy, label = len(row.ends), self.canvas.occupancy, row.callout.label
        bars, costs = self._near_partner(row)
        if not len(bars):
            bars = np.arange(count) if count <= 13 else np.arange(13) * (count - 1) // 12
            costs = 8 * np.abs((bars + 0.5) / count - 0.45) + 6.0 * ((bars == 0) | (bars == count - 1))
        ends = row.ends[bars]
        lengths = norm(ends[:, 1] - ends[:, 0])
        costs += 60 * occupancy.crowding(ends[:, 0], ends[:, 1], 8.0) + 15 * (1 - lengths / (lengths.max() + 1e-9))

        def more(k: int) -> float:
            line = stroke(*ends[k].tolist())
            if row.group.mandrel:
                corners = row.shape(int(bars[k]), rounded=False)
                (left, bottom), (right, top) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
                line = left, bottom, right, top, None, -1
            place = best_spot(occupancy, label.size, label.beside(ends[k, 0], ends[k, 1], places=3))
            room = min(place.cost, 60) / 2 if place else 0.0
            return room + occupancy.cost(line, _ACROSS_BENT if row.group.mandrel else ACROSS_LINE)

        hopeful = np.argsort(costs, kind="stable")[:7]
        return int(bars[hopeful[cheapest(costs[hopeful], lambda k: more(hopeful[k]))]])

    def _near_partner(self, row: PlanGroup) -> tuple[Ints, Floats]:
        """The bars next to a shown one that the row is lapped to: close, but not hidden behind it."""
        for lap in self.laps:
            other = {lap.first: lap.second, lap.second: lap.first}.get(row)
            if other in self.shown:
                apart = np.abs(row.offsets - other.offsets[self.shown[other]])
                bars = np.flatnonzero((apart > 1.2) & (apart < 14))
                if len(bars):
                    return bars, 12 * apart[bars]
        return np.empty(0, dtype=np.intp), np.empty(0)

    def _range(self, row: PlanGroup, i: int) -> Floats:
        """Draws the line from the first bar to the last, with the dot on bar i. Uneven or fanned bars get ticks."""
        options = _range_options(row)
        starts, ends, occupancy = options[:, 0], options[:, -1], self.canvas.occupancy
        costs = 50 * occupancy.crowding(starts, ends, 6.0) + 0.5 * np.arange(len(options))
        if not row.parallel:  # the line follows a curved edge, and is clearest outside it
            middles = shapely.points(options[:, options.shape[1] // 2] * row.scale)
            costs += 50 * (shapely.distance(middles, self.plate.outline) < 4 * row.scale)
        points = options[
            cheapest(costs, lambda k: occupancy.cost(stroke(starts[k].tolist(), ends[k].tolist()), ACROSS_LINE))
        ]
        line = shapely.get_coordinates(shapely.simplify(shapely.linestrings(points), 0.05, preserve_topology=False))
        self.canvas.line(line, "range")
        for k in (0, -1) if row.group.spacing and row.parallel else range(len(points)):
            tick = 1.3 * reading(row.ends[k, 1] - row.ends[k, 0] + 1e-6 * row.along)
            self.canvas.line([points[k] - tick, points[k] + tick], "range")
        self.canvas.dots(points[i][None], 0.65, "range")
        return np.asarray(line)

    def _lap(self, lap: Lap) -> None:
        i, j = self.shown[lap.first], self.shown[lap.second]
        true = lap.length(*min(lap.pairs, key=lambda pair: abs(pair[0] - i)))
        apart = abs(lap.first.offsets[i] - lap.second.offsets[j])
        if abs(lap.length(i, j) - true) * lap.first.scale > 0.5 or apart > 15:
            i, j = lap.pairs[len(lap.pairs) // 2]
            for row, k in ((lap.first, i), (lap.second, j)):
                # Only the lapped ends, so that each group still has one whole bar.
                tip, sign = (row.ends[k, 1], -1) if row is lap.first else (row.ends[k, 0], 1)
                with self.canvas.marking(row.callout.label.mark):
                    self.canvas.line([tip, tip + sign * (lap.length(i, j) + 3) * row.along], layer_of(row.group))
        start, end = lap.first.ends[i, 1], lap.second.ends[j, 0]
        side = 1.0 if (end - start) @ lap.first.across >= 0 else -1.0
        apart = abs(float((end - start) @ lap.first.across))
        self.datums.beside(start, end, lap.first.along, [3 * side, -(apart + 3) * side, 8 * side])


def _setting_out(rows: Sequence[PlanGroup]) -> list[PlanGroup]:
    """The first base bars of each layer, and any that do not carry on the spacing of those before them."""
    found: list[PlanGroup] = []
    for row in sorted((row for row in rows if row.group.role == "base"), key=lambda row: row.offsets.min()):
        alike = (o for o in found if o.group.face == row.group.face and o.along @ row.along > 0.9999)
        if not any(_in_step(row, other) for other in alike):
            found.append(row)
    return found


def _in_step(row: PlanGroup, other: PlanGroup) -> bool:
    """Staggered laps make two rows of every second bar, and a lapped bar lies beside its partner."""
    step = min((*row.group.spacing, *other.group.spacing), default=0) / 2
    apart = abs(row.offsets[0] - other.offsets[0]) * row.scale
    return bool(step and abs((apart + step / 2) % step - step / 2) <= 1.5 * row.group.diameter)


def _range_options(row: PlanGroup) -> Floats:
    """(option, bar, 2): where a range line could cross each bar. Square to the bars wherever it can be."""
    fractions = np.array([0.3, 0.7, 0.4, 0.6, 0.2, 0.8, 0.5, 0.12, 0.88, 0.25, 0.75])
    first, last = row.reach[:, 0].max(), row.reach[:, 1].min()
    if row.parallel and last - first > 2:
        stations = first + fractions * (last - first)
        return np.asarray(stations[:, None, None] * row.along + row.offsets[:, None] * row.across)
    return np.asarray(row.ends[:, 0] + fractions[:, None, None] * (row.ends[:, 1] - row.ends[:, 0]))
