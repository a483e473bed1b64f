"""Two lifting loops, evenly about the centre of gravity."""

import math
from collections.abc import Iterator

import numpy as np

from detailer.check.precast.detailing import DIAGONAL_ROOM, corners_of
from detailer.check.precast.lifting import ABOVE_SOFFIT
from detailer.codes import connections, precast
from detailer.geometry.arrays import Floats
from detailer.layout.precast.choice import Layers, down, up
from detailer.layout.precast.links import HOOK_REACH
from detailer.model.bars import BarGroup

_DIAMETERS = (10, 12, 16, 20, 25, 32)
_BEST = 0.29
"""Of the length, from the centre: an even beam's sagging and hogging are then equal."""
_CLOSEST = 0.1
_EYE = 100.0
"""The clear height under a loop, for the crane's hook."""
_BY_CORNER = 100.0
_INTO_LINTEL = 1000.0
"""mm of a worse place that it is worth to keep a loop out of a lintel."""


def lifting_loops(layers: Layers) -> list[BarGroup]:
    """Of the thinnest bar that is strong enough and finds its anchorage."""
    wall, centre = layers.wall, round(layers.wall.centre[0])
    force = layers.demand.sling_force((centre - 1000, centre + 1000)) * 1.005  # the places are rounded
    for size in (size for size in _DIAMETERS if connections.lifting_loop(size, layers.p) >= force):
        if size / 2 > layers.level - max(layers.choice.edges):
            break
        if found := min(_places(layers, size, force), default=None):
            _, reach, depths = found
            places = zip((centre - reach, centre + reach), depths, strict=True)
            paths = [_loop(layers, size, depth) + (x, wall.height, 0) for x, depth in places]
            sets = [paths] if depths[0] == depths[1] else [paths[:1], paths[1:]]
            return [layers.group("lifting", size, some, steel=precast.SMOOTH) for some in sets]
    return []


def _sizes(layers: Layers, size: int) -> tuple[float, float, float, float]:
    """Along the centre line: the widths of the eye and of a hook, the eye's height, and a hook's tail."""
    bend = layers.mandrel(size) + 2 * size
    return (
        up(max(bend, 80 + 2 * size)) - size,
        up(bend) - size,
        up(_EYE + size) - size / 2,
        up(bend / 2 + 5 * size) - size / 2,
    )


def _loop(layers: Layers, size: int, depth: float) -> Floats:
    eye, hook, high, tail = _sizes(layers, size)
    low = size / 2 - depth
    half = [(eye / 2, high), (eye / 2, low), (eye / 2 + hook, low), (eye / 2 + hook, low + tail)]
    return np.array([(-x, y, 0) for x, y in reversed(half)] + [(x, y, 0) for x, y in half])


def _places(layers: Layers, size: int, force: float) -> Iterator[tuple[float, float, list[float]]]:
    """A cost, the distance from the centre, and the depth of each loop."""
    wall, centre = layers.wall, round(layers.wall.centre[0])
    eye, hook, _, tail = _sizes(layers, size)
    bends = (4 - math.pi) * (layers.mandrel(size) + size) / 2
    bonded = max(precast.lifting_anchorage(force, size, layers.p) - hook - tail + 1.5 * bends + size, tail + _EYE)
    full, half = up(max(bonded, layers.p["lifting_depth"] * size), 50), eye / 2 + hook + size / 2 + layers.cover + 10
    last = int(min(centre, wall.length - centre) - half)
    jambs = {x for hole in wall.holes for x, *_, room in corners_of(wall, hole) if room >= DIAGONAL_ROOM}
    for reach in range(up(max(_CLOSEST * wall.length, half), 25), last + 1, 25):
        spans = [(x - half, x + half) for x in (centre - reach, centre + reach)]
        depths = [_depth(layers, span, full) for span in spans]
        uprights = [(a + b) / 2 + way * out for a, b in spans for way in (-1, 1) for out in (eye / 2, eye / 2 + hook)]
        if min(depths) >= bonded and _clear_of_links(layers, uprights, size):
            over = sum(hole.left < b and a < hole.right for hole in wall.holes for a, b in spans)
            over += 3 * sum(_by_hooks(layers, span) for span in spans)
            if layers.diagonal - size / 2 < layers.choice.edges[0]:  # no diagonal can pass the loop
                over += 10 * sum(a - _BY_CORNER < x < b + _BY_CORNER for x in jambs for a, b in spans)
            yield abs(reach - _BEST * wall.length) + _INTO_LINTEL * (over + (min(depths) < full)), reach, depths


def _clear_of_links(layers: Layers, uprights: list[float], size: int) -> bool:
    """Of the ends of the columns' links, which cross the wall's middle."""
    aside, least = layers.cover + layers.link / 2, (size + layers.link) / 2 + 6
    ends = (x for pier in layers.wall.piers if pier.column for x in (pier.left + aside, pier.right - aside))
    return all(abs(x - upright) >= least for x in ends for upright in uprights)


def _by_hooks(layers: Layers, span: tuple[float, float]) -> bool:
    """So near a column's side that its links may have to do without hooks."""
    a, b = span
    columns = (p for p in layers.wall.piers if p.column and p.left < b - layers.cover and a + layers.cover < p.right)
    return any(a < pier.left + HOOK_REACH or pier.right - HOOK_REACH < b for pier in columns)


def _depth(layers: Layers, span: tuple[float, float], full: float) -> float:
    """Less than `full` only down among a lintel's links; 0 where no loop can stand."""
    wall, (a, b) = layers.wall, span
    pairs = zip(wall.lintels, layers.choice.lintels, strict=True)
    under = [(lintel, bars) for lintel, bars in pairs if lintel.hole.left < b and a < lintel.hole.right]
    floor = max((lintel.hole.top for lintel, _ in under), default=0.0)
    depth = min(full, down(wall.height - floor - layers.cover - 2 * layers.link - 5))
    held = [bars.links and lintel.top == wall.height and depth >= lintel.depth - ABOVE_SOFFIT for lintel, bars in under]
    return depth if depth == full or (held and all(held)) else 0
