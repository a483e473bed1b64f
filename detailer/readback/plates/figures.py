"""The bar lines of one of our own plans, each with the range line that its dot ties it to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from detailer.drawing.placing import square_to
from detailer.geometry.arrays import Floats, norm
from detailer.readback.labels import matched
from detailer.readback.lines import distances, heading_at, length_of, unit
from detailer.readback.views import DrawingView, on
from detailer.readback.vocabulary import BARS, layers

_TICK = 2.7
"""mm on paper: a shorter line on the layer of ranges is a tick."""
_RANGE_DOT = 0.58
"""mm on paper: the dot on a range line is larger than this, and a link's is smaller."""
_DOT_TO_BAR, _DOT_TO_RANGE, _ANY = 2.5, 0.2, 10.0
"""mm on paper from a dot to its bar and to its range line, at most; and more than either."""
_CROSSING = 0.9985
"""The cosine under which a range line crosses a bar, and does not run along it."""


@dataclass(frozen=True, eq=False)
class PlanLine:
    """A bar line, with the range line over which such bars lie."""

    line: Floats
    """The bar that is drawn; a bent one is folded into the plan."""
    layer: str
    span: Floats | None = None
    """The range line."""
    dot: Floats | None = None
    ticks: tuple[Floats, ...] = ()
    """The middles of those on the range line."""

    def at_ticks(self) -> list["PlanLine"]:
        """A bar at each tick: that is how bars with no one spacing are shown."""
        assert self.dot is not None
        return [PlanLine(self.line + tick - self.dot, self.layer, dot=tick) for tick in self.ticks]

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
        """How far it is from the first bar to the last, square to them."""
        return 0.0 if self.span is None else abs(float((self.span[-1] - self.span[0]) @ square_to(self.along)))


def _dots(view: DrawingView, large: bool) -> Floats:
    """The centres of the large dots of range lines, or of the small ones of links. An exploded dot is on layer 0."""
    names = layers("range", *BARS) | {"0"}
    discs = [d for d in view.picture.discs if d.filled and d.layer.lower() in names and d.radius < view.scale]
    return np.reshape([d.centre for d in discs if (d.radius > _RANGE_DOT * view.scale) == large], (-1, 2))


def links_in(view: DrawingView) -> Floats:
    """Where the links of a plan stand."""
    return _dots(view, large=False)


def figures_of(view: DrawingView) -> list[PlanLine]:
    """Every bar line of a plan, with its range line if it has one."""
    figures = [
        PlanLine(stroke.points[np.append(True, norm(np.diff(stroke.points, axis=0)) > 1e-6)], stroke.layer)
        for stroke in on(view.picture.strokes, *BARS)
        if length_of(stroke.points) > 1
    ]
    ranges = [stroke.points for stroke in on(view.picture.strokes, "range") if length_of(stroke.points) > 1]
    short = [length_of(line) < _TICK * view.scale for line in ranges]
    ticks = np.reshape([line for line, tick in zip(ranges, short, strict=True) if tick and len(line) == 2], (-1, 2, 2))
    tied = _tied_by_dots(figures, ranges, view)
    for j, (k, dot) in tied.items():
        figure = replace(figures[j], span=ranges[k], dot=dot)
        own = np.abs(unit(ticks[:, 1] - ticks[:, 0]) @ figure.along) > 0.99
        own &= distances(ticks.mean(axis=1), [ranges[k]])[:, 0] < 1
        figures[j] = replace(figure, ticks=tuple(ticks[own].mean(axis=1)))
    used = {k for k, _ in tied.values()}
    return _without_dots(figures, [line for k, line in enumerate(ranges) if not short[k] and k not in used])


def _tied_by_dots(
    figures: Sequence[PlanLine], ranges: Sequence[Floats], view: DrawingView
) -> dict[int, tuple[int, Floats]]:
    """For the index of each bar line that has a dot on it: the index of the range line there, and the dot."""
    dots = _dots(view, large=True)
    to_bars = distances(dots, [figure.line for figure in figures]) / view.scale
    to_ranges = distances(dots, ranges) / view.scale
    costs = np.full(to_bars.shape, np.inf)
    crossing: dict[tuple[int, int], list[int]] = {}
    for i, j in np.argwhere(to_bars < _DOT_TO_BAR).tolist():
        along = replace(figures[j], dot=dots[i]).along
        near = np.flatnonzero(to_ranges[i] < _DOT_TO_RANGE).tolist()
        crossing[i, j] = [k for k in near if abs(heading_at(ranges[k], dots[i]) @ along) < _CROSSING]
        if crossing[i, j]:
            costs[i, j] = to_bars[i, j]
    pairs = matched(costs, _ANY)
    costs = np.full((len(pairs), len(ranges)), np.inf)
    for n, (i, j) in enumerate(pairs):
        costs[n, crossing[i, j]] = to_ranges[i, crossing[i, j]]
    return {pairs[n][1]: (k, dots[pairs[n][0]]) for n, k in matched(costs, _ANY)}


def _without_dots(figures: list[PlanLine], ranges: list[Floats]) -> list[PlanLine]:
    """The figures, with each range line that has lost its dot given to the one free bar that it crosses."""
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
            figures[i] = PlanLine(figures[i].line, figures[i].layer, span, point)
    return figures
