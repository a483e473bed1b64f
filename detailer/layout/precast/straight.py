"""The bars along the wall's edges and round its openings, a pair at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from detailer.codes import bond
from detailer.geometry.arrays import Box
from detailer.layout.precast.choice import Layers, down, up
from detailer.model.bars import BarGroup, Role

_SHORTEST = 150.0
_WIDE_BEND, _TAIL = 12, 20
"""Diameters: the mandrel of a bend that anchors a lintel's bar, and the straight length after it."""
_NEAR_END = 400.0
"""A bar that would stop this near an edge runs on to it, and so shares a mark with others."""


@dataclass(frozen=True)
class Run:
    """Two bars, one near each face."""

    role: Role
    axis: int
    at: float
    start: float
    end: float
    diameter: int
    away: int = 0
    """The way from its opening into the concrete."""
    bent: tuple[float, float] = (0.0, 0.0)
    """How far a level bar's start and end turn up, or down if negative."""

    def box(self, margin: float) -> Box:
        low, high = self.at - self.diameter / 2 - margin, self.at + self.diameter / 2 + margin
        start, end = self.start - margin, self.end + margin
        return (start, low, end, high) if self.axis == 0 else (low, start, high, end)


def runs_of(layers: Layers) -> list[Run]:
    level = _merged(layers, list(_level(layers)))
    return [_cut(layers, run) for run in _upright(layers)] + [_bent(layers, run, level) for run in level]


def group_of(layers: Layers, run: Run) -> BarGroup:
    depth = (layers.level, layers.upright)[run.axis] - run.diameter / 2
    ends = [(along, run.at) if run.axis == 0 else (run.at, along) for along in (run.start, run.end)]
    first, last = ([(x, y + leg)] * bool(leg) for (x, y), leg in zip(ends, run.bent, strict=True))
    group = layers.group(run.role, run.diameter, [[(*end, z) for end in first + ends + last] for z in (-depth, depth)])
    return replace(group, mandrel=_WIDE_BEND * run.diameter) if any(run.bent) else group


def _bent(layers: Layers, run: Run, level: list[Run]) -> Run:
    """A lintel's bars turn down into a narrow jamb at the wall's end, where no other level bar is in the way."""
    wall, size, cut = layers.wall, run.diameter, _cut(layers, run)
    ends, legs = [cut.start, cut.end], [0.0, 0.0]
    aside, radius = layers.cover + layers.link + size / 2 + 2, (_WIDE_BEND + 1) * size / 2
    for end in (0, 1) if wall.holes else ():
        pier, lintel, x = wall.piers[-end], wall.lintels[-end], end * wall.length
        there = [other.at for other in level if (other.start, other.end)[end] == x and other.at < run.at]
        leg = down(min(run.at - max(there, default=0) - 3 * size, radius + _TAIL * size)) - size / 2
        reaches = (run.start, run.end)[end] == x and run.at > lintel.hole.top and leg >= radius + 5 * size
        if layers.choice.lintels[-end].bent and pier.column and reaches and aside + radius <= pier.width:
            ends[end], legs[end] = abs(x - aside), -leg
    if not any(legs):
        return cut
    outer = size / 2 * sum(map(bool, legs))
    spare = ends[1] - ends[0] + outer - down(ends[1] - ends[0] + outer)
    start = ends[0] + (spare / 2 if all(legs) else spare * (not legs[0]))
    return replace(run, start=start, end=start + ends[1] - ends[0] - spare, bent=(legs[0], legs[1]))


def _anchorage(layers: Layers, diameter: int) -> float:
    return up(bond.anchorage_length(diameter, layers.demand.normal, poor=True), 50)


def _upright(layers: Layers) -> Iterator[Run]:
    height = layers.wall.height
    for pier, size in zip(layers.wall.piers, layers.choice.piers, strict=True):
        for hole, x in ((pier.before, pier.left + layers.edge), (pier.after, pier.right - layers.edge)):
            start, end = 0.0, height
            if hole and not pier.column:
                start, end = hole.bottom - _anchorage(layers, size), hole.top + _anchorage(layers, size)
                start, end = start * (start > _NEAR_END), end if end < height - _NEAR_END else height
            yield Run("jamb" if hole else "edge", 1, x, start, end, size)


def _level(layers: Layers) -> Iterator[Run]:
    wall, choice, edge = layers.wall, layers.choice, layers.edge
    feet = [0.0, *(x for hole in wall.holes if hole.door for x in (hole.left, hole.right)), wall.length]
    for start, end in zip(feet[::2], feet[1::2], strict=True):
        if end - start - 2 * layers.cover >= _SHORTEST:
            yield Run("edge", 0, edge, start, end, choice.edges[0], -1)
    tops = [bars.top for lintel, bars in zip(wall.lintels, choice.lintels, strict=True) if lintel.top == wall.height]
    yield Run("edge", 0, wall.height - edge, 0, wall.length, max([choice.edges[1], *tops]))
    for lintel, bars in zip(wall.lintels, choice.lintels, strict=True):
        hole, (size, rows) = lintel.hole, bars.bottom
        levels = [(hole.top + edge + row * up(size + layers.clear(size), 5), size, 1) for row in range(rows)]
        if lintel.top < wall.height:
            levels.append((lintel.top - edge, bars.top, -1))
        if hole.bottom >= 2 * edge + 50:
            levels.append((hole.bottom - edge, choice.edges[0], -1))
        for y, diameter, away in levels:
            reach = _anchorage(layers, diameter)
            crossed = [other for other in wall.holes if other.bottom - edge < y < other.top + edge]
            start = max([0.0, hole.left - reach, *(other.right for other in crossed if other.right < hole.left)])
            end = min([wall.length, hole.right + reach, *(other.left for other in crossed if other.left > hole.right)])
            yield Run("jamb", 0, y, start, end, diameter, away)


def _merged(layers: Layers, runs: list[Run]) -> list[Run]:
    """Bars of neighbouring openings that would lie in each other become one."""
    done: list[Run] = []
    for run in sorted(runs, key=lambda run: run.start):
        for i, old in enumerate(done):
            size = max(old.diameter, run.diameter)
            meets = run.start < old.end and abs(run.at - old.at) < size + layers.clear(size) - 1
            if meets and old.role == run.role == "jamb" and old.away == run.away:
                at = max(old.at, run.at) if run.away > 0 else min(old.at, run.at)
                done[i] = replace(old, at=at, end=max(old.end, run.end), diameter=size)
                break
        else:
            done.append(run)
    return done


def _cut(layers: Layers, run: Run) -> Run:
    """Less the cover at each end, to a length that can be ordered."""
    length = down(run.end - run.start - 2 * layers.end_cover(run.diameter))
    start = (run.start + run.end - length) / 2
    return replace(run, start=start, end=start + length)
