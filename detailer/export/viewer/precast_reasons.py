"""What called for the bars of precast walls and floors, and how much their members are used."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely

from detailer.export.viewer.patches import HALF_WIDTH, Patch
from detailer.export.viewer.reasons import Reason, among
from detailer.geometry.arrays import UPRIGHT, Box, Floats
from detailer.model.bars import BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.element import Element
from detailer.model.findings import Finding
from detailer.model.precast import Pier, WallSpec

_EDGE = 150.0
"""mm from the top or the foot within which bars carry the wall as it is lifted."""
_NEAR = 500.0
"""mm from a tie's line within which its bars lie."""
_HALF = 0.5
"""A rule places edge and jamb bars. A check that half of them would meet has not sized them."""
_BY_ROLE = {
    "lifting": (CheckId.LIFTING_STEEL, CheckId.LIFTING_ANCHORAGE),
    "dowel": (CheckId.TOP_DOWELS,),
    "tie": (CheckId.PANEL_TIES, CheckId.PANEL_TIE_SPACING),
    "diagonal": (CheckId.CORNER_DIAGONALS,),
}
_REINFORCED_PIER = CheckId.PIER_END, CheckId.PIER_MIDDLE, CheckId.COLUMN_BOTH_WAYS
_OF_PIER = CheckId.PLAIN_PIER, *_REINFORCED_PIER
_OF_LINTEL = (
    CheckId.LINTEL_BOTTOM_BARS, CheckId.LINTEL_TOP_BARS, CheckId.LINTEL_LINKS, CheckId.LINTEL_WITHOUT_LINKS,
    CheckId.LINTEL_STRUTS, CheckId.LINTEL_COMPRESSION, CheckId.LINTEL_BEARING,
)  # fmt: skip


def tie_reasons(element: Element) -> list[Iterator[Reason]]:
    """For each group of a floor's bars."""
    return [_of_tie_bars(element, group) for group in element.groups]


def wall_reasons(element: Element) -> list[Iterator[Reason]]:
    """For each group of a wall's bars."""
    return [_of_wall_bars(element, group) for group in element.groups]


def _of_tie_bars(element: Element, group: BarGroup) -> Iterator[Reason]:
    """Of the ties that bars of this mark carry, those that these bars are at."""
    assert element.ties
    carried = [verdict for verdict in element.ties.verdicts if set(group.marks) & set(verdict.marks)]
    bars = shapely.multilinestrings(shapely.linestrings(element.ties.floor.turned(group.paths)[..., :2]))
    here = [v for v in carried if shapely.intersects(bars, [s.band(-_NEAR, _NEAR, _NEAR) for s in v.tie.sites]).any()]
    return (Reason(verdict.finding) for verdict in here or carried)


def _of_wall_bars(element: Element, group: BarGroup) -> Iterator[Reason]:
    assert element.production
    wall, found, paths = element.production.wall, element.findings, UPRIGHT.to_local(group.paths)[..., :2]
    if group.role in _BY_ROLE:
        yield from among(found, *_BY_ROLE[group.role])
    elif group.role == "joint-loop":
        sides = ("left",) * bool(paths[..., 0].min() < 0) + ("right",) * bool(paths[..., 0].max() > wall.length)
        for side in sides:
            yield from among(found, CheckId.VERTICAL_JOINT, part=side)
    elif group.role == "link":
        yield from _links(wall, found, paths.mean(axis=1))
    elif group.role in ("mesh", "base"):
        ways = ("vertical", "horizontal")
        yield from _field(wall, found, ways if group.role == "mesh" else ways[:1] if _upright(paths) else ways[1:])
    elif group.role in ("edge", "jamb"):
        yield from among(found, CheckId.EDGE_BARS)
        yield from (replace(each, sizing=each.utilisation > _HALF) for each in _trims(wall, found, paths))


def _piers(wall: WallSpec, paths: Floats) -> list[Pier]:
    low, high = paths[..., 0].min(axis=1), paths[..., 0].max(axis=1)
    return [pier for pier in wall.piers if ((low < pier.right) & (high > pier.left)).any()]


def _links(wall: WallSpec, found: Sequence[Finding], middles: Floats) -> Iterator[Reason]:
    for lintel in wall.lintels:
        hole = lintel.hole
        if ((middles[:, 0] >= hole.left) & (middles[:, 0] <= hole.right) & (middles[:, 1] > hole.top)).any():
            yield from among(found, CheckId.LINTEL_LINKS, CheckId.LINTEL_LINK_SPACING, part=hole.name)
    if abs(middles[0, 0] - middles[-1, 0]) < 1:  # a column's lie one above another
        for pier in _piers(wall, middles[:, None]):
            yield from among(found, CheckId.COLUMN_LINK_SPACING, CheckId.COLUMN_END_LINK_SPACING, part=pier.name)


def _upright(paths: Floats) -> bool:
    return bool(abs(paths[0, -1, 1] - paths[0, 0, 1]) > abs(paths[0, -1, 0] - paths[0, 0, 0]))


def _field(wall: WallSpec, found: Sequence[Finding], ways: Sequence[str]) -> Iterator[Reason]:
    """The field has one size all over the wall, so any of its piers may govern."""
    for pier, way in ((pier, way) for pier in wall.piers if not pier.column for way in ways):
        if way == "vertical":
            yield from among(found, CheckId.PIER_LEAST_VERTICAL, *_REINFORCED_PIER, part=pier.name)
            yield from among(found, CheckId.PIER_VERTICAL_SPACING, part=pier.name, sizing=False)
        else:
            yield from among(found, CheckId.PIER_LEAST_HORIZONTAL, part=pier.name)
            yield from among(found, CheckId.PIER_HORIZONTAL_SPACING, part=pier.name, sizing=False)
    yield from among(found, CheckId.MESH_LAP, sizing=False)


def _trims(wall: WallSpec, found: Sequence[Finding], paths: Floats) -> Iterator[Reason]:
    if _upright(paths):
        for pier in _piers(wall, paths):
            yield from among(found, *_REINFORCED_PIER, CheckId.COLUMN_LEAST_STEEL, part=pier.name)
        return
    level, left, right = paths[..., 1].mean(), paths[..., 0].min(), paths[..., 0].max()
    for lintel in wall.lintels:
        hole = lintel.hole
        if left < (hole.left + hole.right) / 2 < right and hole.top < level < lintel.top:
            if level < hole.top + lintel.depth / 2:
                yield from among(found, CheckId.LINTEL_BOTTOM_BARS, CheckId.LINTEL_LEAST_STEEL, part=hole.name)
            else:
                yield from among(found, CheckId.LINTEL_TOP_BARS, part=hole.name)
    if level < _EDGE or level > wall.height - _EDGE:
        yield from among(found, CheckId.LIFTED_SAGGING if level < _EDGE else CheckId.LIFTED_HOGGING)


def wall_patches(element: Element) -> Iterator[Patch]:
    """Each pier and lintel with its most used check of strength."""
    assert element.production
    wall, findings = element.production.wall, element.findings
    members: list[tuple[Box, str, tuple[CheckId, ...]]] = []
    members += [((p.left, 0.0, p.right, wall.height), p.name, _OF_PIER) for p in wall.piers]
    members += [((b.hole.left, b.hole.top, b.hole.right, b.top), b.hole.name, _OF_LINTEL) for b in wall.lintels]
    for box, name, checks in members:
        if own := [finding for finding in findings if finding.id in checks and finding.part == name]:
            yield box, max(own, key=lambda finding: finding.utilisation)


def tie_patches(element: Element) -> Iterator[Patch]:
    """A tie has the utilisation of its weakest site at all of them."""
    plan = element.ties
    assert plan
    for verdict in plan.verdicts:
        for site in verdict.tie.sites:
            bounds = site.band(-HALF_WIDTH, HALF_WIDTH, HALF_WIDTH).bounds
            yield (*plan.floor.xy(bounds[:2]), *plan.floor.xy(bounds[2:])), verdict.finding
