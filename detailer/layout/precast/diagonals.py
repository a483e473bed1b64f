"""Diagonal bars across the corners of openings, and bent bars round the wall's own corners."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from detailer.check.precast.detailing import DIAGONAL_ROOM, corners_of
from detailer.geometry.arrays import Floats
from detailer.layout.precast.cage import WallCage
from detailer.layout.precast.links import HOOK_REACH
from detailer.model.precast import Hole

_LENGTHS = (1000, 800, 600, 400)
_LEAST_SIDE = 150.0
_CORNER_LEG = 500.0


def diagonals(cage: WallCage, short: bool = False) -> bool:
    """A pair at each corner; or, if that leaves some corner bare, single bars that pass each other, and then thinner
    ones. `short` ones leave room for a tie in a narrow pier. Whether every corner that needs one has it."""
    layers, tries = cage.layers, []
    sizes = dict.fromkeys((layers.choice.edges[0], min(layers.wall.detailing.diameters), layers.thinnest))
    for size, paired in product(sizes, (True, False)):
        trial = cage.copy()
        bare = [width for hole in layers.wall.holes for width in _place(trial, hole, size, paired, short)]
        tries.append((sum(width >= DIAGONAL_ROOM for width in bare), len(bare), trial.groups))
        if not bare or not (paired or tries[-1][0]):
            break
    missing, _, groups = min(tries, key=lambda each: each[:2])
    cage.add(*groups)
    return not missing


def _place(cage: WallCage, hole: Hole, size: int, paired: bool, short: bool) -> list[float]:
    """The width of the concrete at each corner that stays bare."""
    layers, bare = cage.layers, []
    depths = [z for z in (layers.diagonal - size / 2, layers.diagonal - 1.5 * size) if z >= size / 2]
    for x, y, way_x, way_y, width in corners_of(layers.wall, hole):
        if short and width < DIAGONAL_ROOM:
            continue
        lines = list(_lines(cage, hole, np.array([x, y]), np.array([way_x, way_y]), short))
        singles = [(side * way_x * way_y * z,) for side in (1, -1) for z in depths]
        for zs in [*((-z, z) for z in depths if paired), *singles, (0.0,)] if lines else ():
            paths = np.array([[[(*end, z) for end in line] for z in zs] for line in lines])
            free = cage.free(paths.reshape(-1, 2, 3), size, apart=False).reshape(-1, len(zs)).all(axis=1)
            if free.any():
                cage.add(layers.group("diagonal", size, paths[free.argmax()]))
                break
        else:
            bare += [width] * bool(lines)
    return bare


def _lines(cage: WallCage, hole: Hole, corner: Floats, way: Floats, short: bool) -> Iterator[Floats]:
    """The longest first. One end runs over or under the opening, and the other beside it."""
    layers, wall = cage.layers, cage.layers.wall
    pier = wall.piers[wall.holes.index(hole) + int(way[0] > 0)]
    aside = layers.cover + 10
    depth = wall.height - hole.top - HOOK_REACH if way[1] > 0 else hole.bottom - 10
    if pier.column:  # clear of the links' hooks, whose bars cannot give way to it
        aside += 10
    inwards = min(depth - layers.cover, hole.width + 100) - aside
    outwards = min(pier.width - layers.cover - 10, hole.height + 100) - aside
    reach = math.sqrt(2) * inwards, math.sqrt(2) * outwards
    if short and pier.column and reach[0] + _LEAST_SIDE >= _LENGTHS[-1]:
        reach = reach[0], min(reach[1], _LEAST_SIDE)
    unit = way * (1, -1) / math.sqrt(2)
    for length in (length for length in _LENGTHS if length <= sum(reach) and min(reach) >= _LEAST_SIDE):
        for wanted in (length / 2, _LEAST_SIDE, length - _LEAST_SIDE)[: 1 if length > _LENGTHS[-2] else 3]:
            first = min(max(wanted, length - reach[1]), reach[0])
            yield corner + way * aside + np.outer([-first, length - first], unit)


def corner_bars(cage: WallCage) -> None:
    """A pair laps the edge bars at each corner where it finds room. A column's links hold its corners."""
    layers, wall, size = cage.layers, cage.layers.wall, cage.layers.choice.edges[0]
    depth, edge = layers.diagonal - size / 2, layers.edge
    far = edge - size / 2 + _CORNER_LEG
    if 2 * depth - size < layers.clear(size) or wall.height < 2 * far:
        return
    for pier, x, way_x in ((wall.piers[0], 0.0, 1), (wall.piers[-1], wall.length, -1)):
        for y, way_y in ((0.0, 1), (wall.height, -1)):
            corners = [(x + way_x * a, y + way_y * b) for a, b in ((edge, far), (edge, edge), (far, edge))]
            paths = np.array([[(*corner, z) for corner in corners] for z in (-depth, depth)])
            if not pier.column and pier.width >= far + edge and cage.free(paths, size, apart=False).all():
                cage.add(layers.group("corner", size, paths))
