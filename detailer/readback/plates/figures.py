"""The bar lines of one of our own plans, each with the range line that its dot ties it to."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from detailer.drawing.placing import square_to
from detailer.geometry.arrays import Floats, norm
from detailer.readback.labels import matched
from detailer.readback.lines import distances, heading_at, length_of, unit
from detailer.readback.views import View, on
from detailer.readback.vocabulary import BARS, layers

_TICK = 2.7
_RANGE_DOT = 0.58
"""mm on paper: the dot on a range line is larger than this, and a link's is smaller."""


@dataclass(frozen=True, eq=False)
class Figure:
    line: Floats
    """The bar that is drawn; a bent one is folded into the plan."""
    layer: str
    span: Floats | None = None
    """The range line."""
    dot: Floats | None = None
    ticks: tuple[Floats, ...] = ()
    """The middles of those on the range line."""

    def at_ticks(self) -> list["Figure"]:
        """A bar at each tick: that is how bars with no one spacing are shown."""
        assert self.dot is not None
        return [Figure(self.line + tick - self.dot, self.layer, dot=tick) for tick in self.ticks]

    @cached_property
    def bent(self) -> bool:
        return bool(length_of(self.line) > norm(self.line[-1] - self.line[0]) + 1)

    @cached_property
    def leg(self) -> Floats:
        """The head and the tip of the leg that truly lies where it is drawn. A bend is at the head."""
        if not self.bent:
            return np.asarray(self.line[[0, -1]])
        tips, ways = self.line[[0, -1]], unit(self.line[[1, -2]] - self.line[[0, -1]])
        reaches = ((self.line - tips[:, None]) * ways[:, None]).sum(axis=2).max(axis=1)
        if self.dot is None:  # it is folded up, or to the left
            costs = tips @ (-1e-4, 1e-4) - reaches.round()
        else:
            costs = np.abs(((self.dot - tips) * square_to(ways)).sum(axis=1))
        k = int(costs.argmin())
        return np.array([tips[k] + reaches[k] * ways[k], tips[k]])

    @cached_property
    def along(self) -> Floats:
        return unit(self.leg[1] - self.leg[0])

    @property
    def reach(self) -> float:
        return float(norm(self.leg[1] - self.leg[0]))

    @property
    def width(self) -> float:
        """From the first bar to the last, square to them."""
        return 0.0 if self.span is None else abs(float((self.span[-1] - self.span[0]) @ square_to(self.along)))


def _dots(view: View, large: bool) -> Floats:
    """An exploded dot is on layer 0."""
    names = layers("range", *BARS) | {"0"}
    discs = [d for d in view.picture.discs if d.filled and d.layer.lower() in names and d.radius < view.scale]
    return np.reshape([d.centre for d in discs if (d.radius > _RANGE_DOT * view.scale) == large], (-1, 2))


def links_in(view: View) -> Floats:
    return _dots(view, large=False)


def figures_of(view: View) -> list[Figure]:
    bars = [stroke for stroke in on(view.picture.strokes, *BARS) if length_of(stroke.points) > 1]
    lines = [s.points[np.append(True, norm(np.diff(s.points, axis=0)) > 1e-6)] for s in bars]
    ranges = [stroke.points for stroke in on(view.picture.strokes, "range") if length_of(stroke.points) > 1]
    dots = _dots(view, large=True)
    to_bars, to_ranges = distances(dots, lines) / view.scale, distances(dots, ranges) / view.scale
    costs = np.full((len(dots), len(lines)), np.inf)
    crossing: dict[tuple[int, int], list[int]] = {}
    for i, j in np.argwhere(to_bars < 2.5).tolist():
        along = Figure(lines[j], "", dot=dots[i]).along
        near = np.flatnonzero(to_ranges[i] < 0.2).tolist()
        crossing[i, j] = [k for k in near if abs(heading_at(ranges[k], dots[i]) @ along) < 0.9985]
        costs[i, j] = to_bars[i, j] if crossing[i, j] else np.inf
    pairs = matched(costs, 10.0)
    costs = np.full((len(pairs), len(ranges)), np.inf)
    for n, (i, j) in enumerate(pairs):
        costs[n, crossing[i, j]] = to_ranges[i, crossing[i, j]]
    tied = {pairs[n][1]: (k, dots[pairs[n][0]]) for n, k in matched(costs, 10.0)}
    free = [k for k, line in enumerate(ranges) if length_of(line) > _TICK * view.scale]
    free = [k for k in free if k not in {used for used, _ in tied.values()}]
    ticks = np.reshape([line for line in ranges if len(line) == 2 and length_of(line) < _TICK * view.scale], (-1, 2, 2))
    figures = []
    for j, (line, stroke) in enumerate(zip(lines, bars, strict=True)):
        figures.append(Figure(line, stroke.layer))
        if j in tied:
            span, dot = ranges[tied[j][0]], tied[j][1]
            along = Figure(line, "", dot=dot).along
            own = np.abs(unit(ticks[:, 1] - ticks[:, 0]) @ along) > 0.99
            own &= distances(ticks.mean(axis=1), [span])[:, 0] < 1
            figures[j] = Figure(line, stroke.layer, span, dot, tuple(ticks[own].mean(axis=1)))
    return _without_dots(figures, [ranges[k] for k in free])


def _without_dots(figures: list[Figure], ranges: list[Floats]) -> list[Figure]:
    """A range line that has lost its dot belongs to the one bar without a range that it crosses squarely."""
    for span in ranges:
        across = unit(span[-1] - span[0])
        crossed = []
        for i, figure in enumerate(figures):
            point = span[0] + ((figure.leg[0] - span[0]) @ across) * across
            square = figure.span is None and abs(figure.along @ across) < 0.02
            if square and distances(point, [span, figure.leg]).max() < 1:
                crossed.append((i, point))
        if len(crossed) == 1:
            ((i, point),) = crossed
            figures[i] = Figure(figures[i].line, figures[i].layer, span, point)
    return figures
