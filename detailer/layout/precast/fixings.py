"""Vertical ties, dowels, and the loops of the vertical joints."""

import math
from collections.abc import Iterator

import numpy as np

from detailer.codes import bond, connections, precast
from detailer.codes.materials import CONCRETES
from detailer.geometry.arrays import Floats
from detailer.layout.precast.cage import WallCage
from detailer.layout.precast.choice import down, up
from detailer.layout.precast.links import HOOK_REACH, closed, hooked_side
from detailer.model.precast import Part
from detailer.model.shapes import bar_area

_LOOP_SPACINGS = (600, 500, 400, 300, 250, 200, 150)
_WIRE_LOOPS = ((6, 600), (8, 600), (6, 300), (8, 400))
_LOOP_OUT = 80.0
"""Into the joint, where the neighbour's loops overlap it round the joint's bar."""
_MOST = 12
_APART = 150.0
"""Between the parts at the foot, and from them to a jamb."""


def _in_piers(cage: WallCage) -> Floats:
    """The x at which a bar can stand in the middle of the thickness, from the foot to the top."""
    layers, places = cage.layers, []
    for pier in layers.wall.piers:
        aside = layers.edge if pier.column else min(_APART, pier.width / 4)
        left, right = pier.left + aside, pier.right - aside
        if pier.column and hooked_side(pier) > 0:
            right = pier.right - layers.cover - HOOK_REACH
        elif pier.column:
            left = pier.left + layers.cover + HOOK_REACH
        if up(left) > right:  # the links then do without hooks
            left = right = up((pier.left + pier.right) / 2)
        places.append(np.arange(up(left), right + 1, 10.0 if pier.column or layers.wall.length < 2000 else 50.0))
    return np.concatenate(places)


def _upright(xs: Floats, low: float, high: float) -> Floats:
    return np.array([[(x, low, 0), (x, high, 0)] for x in xs]).reshape(-1, 2, 3)


def _spread(free: Floats, count: int, length: float, apart: float) -> Floats:
    """The free places nearest to the middles of equal parts of the wall."""
    found = []
    for wanted in (np.arange(count) + 0.5) * length / count:
        if len(free):
            found.append(free[np.abs(free - wanted).argmin()])
            free = free[np.abs(free - found[-1]) >= apart]
    return np.sort(found)


def _sizes(cage: WallCage, least: int) -> list[int]:
    diameters = cage.layers.wall.detailing.diameters
    return [size for size in diameters if least <= size <= 25] or [max(diameters)]


def ties(cage: WallCage) -> list[Part]:
    """The fewest, and at least two, that carry the force; then the thinnest."""
    layers, wall, demand = cage.layers, cage.layers.wall, cage.layers.demand
    top, places, tried = wall.height + wall.projection, _in_piers(cage), []
    low = top - down(top - layers.cover - 15)
    free = {size: places[cage.free(_upright(places, low, top), size)] for size in _sizes(cage, 12)}
    for count in range(max(2, math.ceil(wall.length / layers.p["tie_spacing_vertical"])), _MOST):
        for size in free:
            if len(xs := _spread(free[size], count, wall.length, 100)):
                used = demand.tie_forces(xs).max() / (bar_area(size) * demand.accidental.fyk)
                gap = max(np.diff(xs).max(initial=0), 2 * xs[0], 2 * (wall.length - xs[-1]))
                tried.append((max(used, gap / layers.p["tie_spacing_vertical"], 1.0), count, size, xs.tolist()))
        if tried and min(tried)[0] <= 1:
            break
    if not tried:
        return []
    *_, size, chosen = min(tried)
    cage.add(layers.group("tie", size, _upright(np.array(chosen), low, top)))
    return [Part("tie_anchor", tuple((x, 0.0) for x in chosen), size)]


def dowels(cage: WallCage) -> list[Part]:
    """The pockets for the dowels below lie in line with them, where the foot has concrete."""
    layers, wall, demand = cage.layers, cage.layers.wall, cage.layers.demand
    for size, paths in _dowel_rows(cage):
        xs = paths[:, 0, 0]
        if demand.dowel_force(xs) <= connections.dowel(size, demand.accidental.fck, demand.accidental.fyk, layers.p):
            cage.add(layers.group("dowel", size, paths))
            feet = [x for x in xs.tolist() if not any(h.door and h.left <= x <= h.right for h in wall.holes)]
            return [Part("pocket", tuple((x, 0.0) for x in feet), size)] if feet else []
    return []


def _dowel_rows(cage: WallCage) -> Iterator[tuple[int, Floats]]:
    """In the piers if that will do, and else over the openings too; the fewest first."""
    layers, wall = cage.layers, cage.layers.wall
    tied = np.array([x for group in cage.groups if group.role == "tie" for x in group.paths[:, 0, 0]])
    ends = zip((2 * layers.edge, wall.length - 2 * layers.edge), (wall.piers[0], wall.piers[-1]), strict=True)
    piers = np.r_[_in_piers(cage), [x for x, pier in ends if pier.width >= 3 * layers.edge]]
    top = wall.height + wall.projection
    for size in dict.fromkeys(_sizes(cage, 16) + _sizes(cage, 0)[::-1]):
        low = top - up(wall.projection + precast.DOWEL_DEPTH * size)
        over = [np.arange(up(hole.left, 50), hole.right, 50.0) for hole in wall.holes if hole.top + layers.edge < low]
        for places in (piers, np.concatenate([piers, *over])):
            places = places[(np.abs(places[:, None] - tied) >= _APART).all(axis=1)]
            free = places[cage.free(_upright(places, low, top), size)]
            for count in range(2, 3 + int(wall.length // 2000)):
                if len(xs := _spread(free, count, wall.length, _APART)) == count:
                    yield size, _upright(xs, low, top)


def joints(cage: WallCage) -> Iterator[Part]:
    wall = cage.layers.wall
    for end, kind in enumerate(wall.joints):
        if kind == "loops":
            _loops(cage, end)
        elif kind == "wire-loops":
            yield _wire_loops(cage, end)


def _levels(height: float, spacing: int) -> Floats:
    count = max(math.ceil(height / spacing), 2)
    pitch = up(height / count)
    return np.asarray(down((height - (count - 1) * pitch) / 2) + pitch * np.arange(count, dtype=float))


def _wire_loops(cage: WallCage, end: int) -> Part:
    layers, wall = cage.layers, cage.layers.wall
    held = {kind: connections.wire_loop_joint(*kind, CONCRETES[wall.grout], layers.p) for kind in _WIRE_LOOPS}
    size, spacing = next((kind for kind in held if held[kind] >= layers.demand.joint_shear), _WIRE_LOOPS[-1])
    return Part(
        "wire_loop", tuple((end * wall.length, y) for y in _levels(wall.height, spacing).tolist()), size, spacing
    )


def _loops(cage: WallCage, end: int) -> None:
    """The right end's lie a little higher, to pass those of a neighbour's left end."""
    layers, wall, size, s = cage.layers, cage.layers.wall, cage.layers.link, cage.layers.demand.accidental
    width, there = down(2 * layers.level), wall.piers[-end].width - layers.cover
    if width < layers.mandrel(size) + 2 * size:
        size = layers.thinnest
    reach = up(bond.anchorage_length(size, s, poor=True) + _LOOP_OUT)
    if reach - _LOOP_OUT + size <= there:
        b = (width - size) / 2
        along, across = np.array([(reach, b), (size / 2, b), (size / 2, -b), (reach, -b)]).T
    else:
        length = down(there + _LOOP_OUT)
        along, across = closed(layers, size, length, width, hooks=False).T
        along = along + length / 2
    x = wall.length + _LOOP_OUT - along if end else along - _LOOP_OUT
    path, each = np.column_stack([x, 0 * x, across]), 2 * bar_area(size) / wall.height
    needed = layers.demand.joint_shear / connections.loop_joint(each, CONCRETES[wall.grout], s.fyk, layers.p)
    levels = wanted = np.zeros(0)
    for spacing in _LOOP_SPACINGS:
        if len(wanted := _levels(wall.height, spacing) + 20 * end) >= needed or spacing == _LOOP_SPACINGS[-1]:
            levels = cage.free_places(path, size, 1, wanted, (layers.edge, wall.height - layers.edge))
            if len(levels) >= max(needed, 2):
                break
    if len(levels):
        cage.add(
            layers.group(
                "joint-loop", size, path + levels[:, None, None] * (0, 1, 0), spacing=(round(wanted[1] - wanted[0]),)
            )
        )
