"""Closed links in narrow piers and in lintels."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from detailer.check.precast.reinforced_wall import widest_gap
from detailer.codes import bond, precast
from detailer.geometry.arrays import Floats
from detailer.layout.precast.cage import WallCage
from detailer.layout.precast.choice import Layers, down, up
from detailer.model.precast import Lintel, Pier

HOOK_REACH = 100.0
"""From a link's hooked end to where a bar may pass through it."""
_TRIES = 3


def closed(layers: Layers, diameter: int, length: float, width: float, hooks: bool = True) -> Floats:
    """Corners (along, across) from outer sizes, about its middle, closed at the positive end.

    Where hooks would cross the bars inside it, the bar runs round that end twice and ends in right angles.
    """
    a, b, radius = (length - diameter) / 2, (width - diameter) / 2, (layers.mandrel(diameter) + diameter) / 2
    outer = radius + diameter / 2
    if hooks and min(length, width) >= 12.5 * diameter:
        back = radius * math.tan(math.radians(67.5))
        past, tail = back - radius, (back + up(bond.link_tail(diameter, True) + outer) - outer) / math.sqrt(2)
        first, last = (a + past, b), (a, b + past)
        middle = [first, (-a, b), (-a, -b), (a, -b), last]
        return np.array([np.subtract(first, tail), *middle, np.subtract(last, tail)])
    end = a - min(up(bond.link_tail(diameter, False) + outer), down(length - outer)) + diameter / 2
    return np.array([(end, -b), (a, -b), (a, b), (-a, b), (-a, -b), (a, -b), (a, b), (end, b)])


def hooked_side(pier: Pier) -> int:
    """Towards the opening, which leaves a wall's end free for its tie."""
    return 1 if pier.before is None else -1


def column_links(cage: WallCage, pier: Pier, bars: int) -> None:
    """Hooked, unless the diagonals leave the hooks no room at the spacing that is needed."""
    layers = cage.layers
    widest = precast.column_link_spacing(bars, min(pier.width, layers.wall.thickness))
    pitches = down(widest), down(precast.END_LINKS * widest)
    for hooks in (True, False):
        along, across = closed(layers, layers.link, down(pier.width - 2 * layers.cover), 2 * layers.outer, hooks).T
        path = np.column_stack([(pier.left + pier.right) / 2 + hooked_side(pier) * along, 0 * along, across])
        levels, kept = _levels(cage, path, max(pier.width, layers.wall.thickness), pitches)
        if kept:
            break
    if levels:
        cage.add(layers.group("link", layers.link, path + np.array(levels)[:, None, None] * (0, 1, 0), spacing=pitches))


def _levels(cage: WallCage, path: Floats, reach: float, pitches: tuple[int, int]) -> tuple[list[float], bool]:
    """Each at the highest free place within its pitch; and whether there always was one."""
    layers, height = cage.layers, cage.layers.wall.height
    first, (pitch, close) = layers.cover + layers.link / 2, pitches

    def within(low: float, high: float) -> bool:
        middle = (low + high) / 2
        return high - low <= (close if min(middle, height - middle) < reach else pitch)

    tried = np.arange(first, height - first + 1, 10.0)
    free = tried[cage.free(path + tried[:, None, None] * (0, 1, 0), layers.link, apart=False)].tolist()
    levels = free[:1]
    while levels and height - levels[-1] > (close + first) / 2 and free[-1] > levels[-1]:
        later = [y for y in free if y > levels[-1]]
        levels.append(max((y for y in later if within(levels[-1], y)), default=later[0]))
    if len(levels) > 2 and levels[-1] - levels[-2] < 4 * layers.link:
        between = [y for y in free if levels[-3] < y <= levels[-1] - 4 * layers.link and within(y, levels[-1])]
        levels[-2] = max(between, default=levels[-2])
    reached = bool(levels) and max(levels[0], height - levels[-1]) <= pitch / 2
    return levels, reached and all(within(*pair) for pair in pairwise(levels))


def lintel_links(cage: WallCage, lintel: Lintel, pitch: int) -> None:
    """No further apart than `pitch`: where they have to give way to other bars, there are more."""
    layers, hole, tried = cage.layers, lintel.hole, []
    for hooks in (True, False):
        along, across = closed(layers, layers.link, down(lintel.depth - 2 * layers.cover), layers.link_width, hooks).T
        path = np.column_stack([0 * along, hole.top + lintel.depth / 2 + along, across])
        for xs in _rows(cage, path, (hole.left, hole.right), pitch):
            tried.append((widest_gap(xs, hole.left, hole.right), path + xs[:, None, None] * (1, 0, 0)))
            if tried[-1][0] <= pitch:
                break
        if tried[-1][0] <= pitch:
            break
    if len(paths := min(tried, key=lambda pair: pair[0])[1]):
        cage.add(layers.group("link", layers.link, paths, spacing=(pitch,)))


def _rows(cage: WallCage, path: Floats, ends: tuple[float, float], pitch: int) -> Iterator[Floats]:
    """The most even first."""
    width = ends[1] - ends[0]
    for count in range(math.ceil(width / pitch), math.ceil(width / pitch) + _TRIES):
        wanted = np.round(ends[0] + (np.arange(count) + 0.5) * width / count, 1)
        yield cage.free_places(path, cage.layers.link, 0, wanted, (ends[0] + 5, ends[1] - 5))
    yield _packed(cage, path, ends, pitch)


def _packed(cage: WallCage, path: Floats, ends: tuple[float, float], pitch: int) -> Floats:
    """Each at the furthest free place within the pitch."""
    tried = np.arange(ends[0] + 5, ends[1], 5.0)
    free = tried[cage.free(path + tried[:, None, None] * (1, 0, 0), cage.layers.link, apart=False)]
    xs = [ends[0] - pitch / 2]
    while ends[1] - xs[-1] > pitch / 2 and len(later := free[free >= xs[-1] + cage.layers.link]):
        xs.append(float(later[later <= xs[-1] + pitch].max(initial=later[0])))
    return np.array(xs[1:])
