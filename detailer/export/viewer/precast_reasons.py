"""What called for the bars of precast walls and floors, and how much each of their members is used."""

from collections.abc import Iterator, Sequence

from detailer.export.viewer.reasons import Reason, named
from detailer.model.bars import BarGroup
from detailer.model.element import Element
from detailer.model.findings import Finding
from detailer.model.geometry import UPRIGHT, Box, Floats
from detailer.model.precast import Lintel, Pier, WallBrief

_EDGE = 150.0
"""mm from the top or the foot within which bars carry the wall as it is lifted."""
_TIE = 150.0
"""Half the width in which a tie is shown."""
_BY_ROLE = {
    "lifting": ("Lifting loop, steel", "Lifting loop, anchorage"),
    "dowel": ("Dowels at the top",),
    "tie": ("Vertical ties", "Spacing of vertical ties"),
    "diagonal": ("Corners without a diagonal",),
}


def tie_reasons(element: Element, group: BarGroup) -> Iterator[Reason]:
    assert element.ties
    return (Reason(verdict.finding) for verdict in element.ties.verdicts if set(group.marks) & set(verdict.marks))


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
        yield from _field(wall, found, paths)
    else:
        yield from _trims(wall, found, paths)


def _of_lintel(lintel: Lintel, *parts: str) -> list[str]:
    return [f"Lintel {lintel.hole.name}{when}, {part}" for when in ("", " when lifted") for part in parts]


def _of_pier(pier: Pier) -> tuple[str, ...]:
    return f"Reinforced pier {pier.name},", f"Pier {pier.name} as a column,"


def _piers(wall: WallBrief, paths: Floats) -> list[Pier]:
    low, high = paths[..., 0].min(axis=1), paths[..., 0].max(axis=1)
    return [pier for pier in wall.piers if ((low < pier.right) & (high > pier.left)).any()]


def _links(wall: WallBrief, found: Sequence[Finding], middles: Floats) -> Iterator[Reason]:
    for lintel in wall.lintels:
        hole = lintel.hole
        if ((middles[:, 0] >= hole.left) & (middles[:, 0] <= hole.right) & (middles[:, 1] > hole.top)).any():
            yield from named(found, *_of_lintel(lintel, "links"), f"Link spacing, lintel {hole.name}")
    if abs(middles[0, 0] - middles[-1, 0]) < 1:  # a column's lie one above another
        for pier in _piers(wall, middles[:, None]):
            yield from named(found, f"Link spacing, pier {pier.name}", f"Link spacing at the ends, pier {pier.name}")


def _upright(paths: Floats) -> bool:
    return bool(abs(paths[0, -1, 1] - paths[0, 0, 1]) > abs(paths[0, -1, 0] - paths[0, 0, 0]))


def _field(wall: WallBrief, found: Sequence[Finding], paths: Floats) -> Iterator[Reason]:
    """The field has one size all over the wall, so bars above and below openings follow the piers."""
    way = "vertical" if _upright(paths) else "horizontal"
    for pier in [pier for pier in _piers(wall, paths) or wall.piers if not pier.column]:
        yield from named(found, f"Least {way} steel, pier {pier.name}", *_of_pier(pier) * _upright(paths))
        yield from named(found, f"Spacing of {way} bars, pier {pier.name}", sizing=False)
    yield from named(found, "Lap of meshes", sizing=False)


def _trims(wall: WallBrief, found: Sequence[Finding], paths: Floats) -> Iterator[Reason]:
    yield from named(found, "Length without an edge or jamb bar")
    if _upright(paths):
        for pier in _piers(wall, paths):
            yield from named(found, *_of_pier(pier), *[f"Least vertical steel, pier {pier.name}"] * pier.column)
        return
    level, left, right = paths[..., 1].mean(), paths[..., 0].min(), paths[..., 0].max()
    for lintel in wall.lintels:
        hole = lintel.hole
        if left < (hole.left + hole.right) / 2 < right and hole.top < level < lintel.top:
            low = level < hole.top + lintel.depth / 2
            yield from named(found, *_of_lintel(lintel, "bottom bars" if low else "top bars"))
            yield from named(found, *[f"Least steel of lintel {hole.name}"] * bool(low))
    if level < _EDGE or level > wall.height - _EDGE:
        yield from named(found, f"Wall when lifted, {'sagging' if level < _EDGE else 'hogging'}")


def members_used(element: Element) -> Iterator[tuple[Box, Finding]]:
    """Each pier, lintel and tie, with its most used check of strength."""
    if element.production:
        wall = element.production.wall
        strength = [finding for finding in element.findings if finding.kind == "strength"]
        members = [
            ((pier.left, 0.0, pier.right, wall.height), (f"Plain pier {pier.name},", *_of_pier(pier)))
            for pier in wall.piers
        ] + [
            ((each.hole.left, each.hole.top, each.hole.right, each.top), tuple(n[:-1] for n in _of_lintel(each, "")))
            for each in wall.lintels
        ]
        for box, names in members:
            if own := [each.finding for each in named(strength, *names)]:
                yield box, max(own, key=lambda finding: finding.utilisation)
    for verdict in element.ties.verdicts if element.ties else ():
        for site in verdict.tie.sites if element.ties else ():
            bounds = site.band(-_TIE, _TIE, _TIE).bounds
            assert element.ties
            yield (*element.ties.floor.xy(bounds[:2]), *element.ties.floor.xy(bounds[2:])), verdict.finding
