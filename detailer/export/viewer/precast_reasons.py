"""What called for the bars of precast walls and floors."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely

from detailer.export.viewer.reasons import Reason, named
from detailer.geometry.arrays import UPRIGHT, Floats
from detailer.model.bars import BarGroup
from detailer.model.element import Element
from detailer.model.findings import Finding
from detailer.model.precast import Lintel, Pier, WallSpec

_EDGE = 150.0
"""mm from the top or the foot within which bars carry the wall as it is lifted."""
_NEAR = 500.0
"""mm from a tie's line within which its bars lie."""
_HALF = 0.5
"""A rule places edge and jamb bars. A check that half of them would meet has not sized them."""
_BY_ROLE = {
    "lifting": ("Lifting loop, steel", "Lifting loop, anchorage"),
    "dowel": ("Dowels at the top",),
    "tie": ("Vertical ties", "Spacing of vertical ties"),
    "diagonal": ("Corners without a diagonal",),
}


def tie_reasons(element: Element, group: BarGroup) -> Iterator[Reason]:
    """Of the ties that bars of this mark carry, those that these bars are at."""
    assert element.ties
    carried = [verdict for verdict in element.ties.verdicts if set(group.marks) & set(verdict.marks)]
    bars = shapely.multilinestrings(shapely.linestrings(element.ties.floor.turned(group.paths)[..., :2]))
    here = [v for v in carried if shapely.intersects(bars, [s.band(-_NEAR, _NEAR, _NEAR) for s in v.tie.sites]).any()]
    return (Reason(verdict.finding) for verdict in here or carried)


def wall_reasons(element: Element, group: BarGroup) -> Iterator[Reason]:
    assert element.production
    wall, found, paths = element.production.wall, element.findings, UPRIGHT.to_local(group.paths)[..., :2]
    if group.role in _BY_ROLE:
        yield from named(found, *_BY_ROLE[group.role])
    elif group.role == "joint-loop":
        sides = ("left",) * bool(paths[..., 0].min() < 0) + ("right",) * bool(paths[..., 0].max() > wall.length)
        yield from named(found, *(f"Vertical joint, {side}" for side in sides))
    elif group.role == "link":
        yield from _links(wall, found, paths.mean(axis=1))
    elif group.role in ("mesh", "base"):
        ways = ("vertical", "horizontal")
        yield from _field(wall, found, ways if group.role == "mesh" else ways[:1] if _upright(paths) else ways[1:])
    elif group.role in ("edge", "jamb"):
        yield from named(found, "Length without an edge or jamb bar")
        yield from (replace(each, sizing=each.utilisation > _HALF) for each in _trims(wall, found, paths))


def of_lintel(lintel: Lintel, *parts: str) -> list[str]:
    return [f"Lintel {lintel.hole.name}{when}, {part}".rstrip() for when in ("", " when lifted") for part in parts]


def of_pier(pier: Pier) -> tuple[str, ...]:
    return f"Reinforced pier {pier.name},", f"Pier {pier.name} as a column,"


def _piers(wall: WallSpec, paths: Floats) -> list[Pier]:
    low, high = paths[..., 0].min(axis=1), paths[..., 0].max(axis=1)
    return [pier for pier in wall.piers if ((low < pier.right) & (high > pier.left)).any()]


def _links(wall: WallSpec, found: Sequence[Finding], middles: Floats) -> Iterator[Reason]:
    for lintel in wall.lintels:
        hole = lintel.hole
        if ((middles[:, 0] >= hole.left) & (middles[:, 0] <= hole.right) & (middles[:, 1] > hole.top)).any():
            yield from named(found, *of_lintel(lintel, "links"), f"Link spacing, lintel {hole.name}")
    if abs(middles[0, 0] - middles[-1, 0]) < 1:  # a column's lie one above another
        for pier in _piers(wall, middles[:, None]):
            yield from named(found, f"Link spacing, pier {pier.name}", f"Link spacing at the ends, pier {pier.name}")


def _upright(paths: Floats) -> bool:
    return bool(abs(paths[0, -1, 1] - paths[0, 0, 1]) > abs(paths[0, -1, 0] - paths[0, 0, 0]))


def _field(wall: WallSpec, found: Sequence[Finding], ways: Sequence[str]) -> Iterator[Reason]:
    """The field has one size all over the wall, so any of its piers may govern."""
    for pier, way in ((pier, way) for pier in wall.piers if not pier.column for way in ways):
        yield from named(found, f"Least {way} steel, pier {pier.name}", *of_pier(pier) * (way == "vertical"))
        yield from named(found, f"Spacing of {way} bars, pier {pier.name}", sizing=False)
    yield from named(found, "Lap of meshes", sizing=False)


def _trims(wall: WallSpec, found: Sequence[Finding], paths: Floats) -> Iterator[Reason]:
    if _upright(paths):
        for pier in _piers(wall, paths):
            yield from named(found, *of_pier(pier), *[f"Least vertical steel, pier {pier.name}"] * pier.column)
        return
    level, left, right = paths[..., 1].mean(), paths[..., 0].min(), paths[..., 0].max()
    for lintel in wall.lintels:
        hole = lintel.hole
        if left < (hole.left + hole.right) / 2 < right and hole.top < level < lintel.top:
            low = level < hole.top + lintel.depth / 2
            yield from named(found, *of_lintel(lintel, "bottom bars" if low else "top bars"))
            yield from named(found, *[f"Least steel of lintel {hole.name}"] * bool(low))
    if level < _EDGE or level > wall.height - _EDGE:
        yield from named(found, f"Wall when lifted, {'sagging' if level < _EDGE else 'hogging'}")
